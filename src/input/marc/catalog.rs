//! An index of the records read, and the rules by which a link finds its record.

use std::convert::Infallible;
use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashMap;

use super::identifiers::AUTHORITIES;
use super::identity::{Identity, Skipped};
use super::tracing::Target;

/// The ways in which a record answers to a key.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Claim {
    Identifier,
    FormerIdentifier,
    /// The identifier of a deleted record.
    DeletedIdentifier,
    Heading,
}

/// A record that answers to a key.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Holder {
    /// Empty for a deleted record.
    pub(crate) agent: String,
    /// Its place among the records read; none for one that was stored before.
    pub(crate) index: Option<usize>,
}

impl Identity {
    /// Everything that this record answers to.
    pub(super) fn claims(&self) -> impl Iterator<Item = (Claim, &str)> {
        let (claim, heading) = match &self.agent {
            Ok(agent) => (Some(Claim::Identifier), Some(agent.heading.key.as_str())),
            Err(Skipped::Deleted) => (Some(Claim::DeletedIdentifier), None),
            Err(_) => (None, None),
        };
        let current = self.identifiers.iter().filter_map(move |key| Some((claim?, key.as_str())));
        let former = self.former_identifiers.iter().filter(move |_| heading.is_some());
        let former = former.map(|key| (Claim::FormerIdentifier, key.as_str()));
        current.chain(former).chain(heading.map(|key| (Claim::Heading, key)))
    }
}

/// 96 bits of a key: too many to collide by chance, and far smaller than the key.
type Digest = [u32; 3];

fn digest(key: impl Hash) -> Digest {
    let mut hasher = DefaultHasher::new();
    key.hash(&mut hasher);
    let first = hasher.finish();
    hasher.write_u8(0);
    [first as u32, (first >> 32) as u32, hasher.finish() as u32]
}

struct Slot {
    version: u64,
    /// Empty if the record describes none.
    agent: Box<str>,
    /// No later version has been seen.
    current: bool,
    /// Another current record describes the same agent.
    shared: bool,
}

/// About 200 bytes for each record, whatever its size.
#[derive(Default)]
pub(crate) struct Catalog {
    slots: Vec<Slot>,
    latest: FxHashMap<Digest, u32>,
    claims: Vec<(Digest, u32)>,
}

impl Catalog {
    /// Of two versions the newer wins, and on a tie the one added later.
    pub(crate) fn add(&mut self, identity: &Identity) {
        let index = self.slots.len() as u32;
        let agent = identity.agent.as_ref().map_or("", |agent| &agent.iri).into();
        self.slots.push(Slot { version: identity.version, agent, current: true, shared: false });
        let latest = self.latest.entry(digest(&identity.key)).or_insert(index);
        if self.slots[*latest as usize].version > identity.version {
            return self.supersede(index as usize);
        }
        let earlier = std::mem::replace(latest, index);
        self.slots[earlier as usize].current = earlier == index;
        self.claims.extend(identity.claims().map(|claim| (digest(claim), index)));
    }

    pub(super) fn supersede(&mut self, index: usize) {
        self.slots[index].current = false;
    }

    pub(crate) fn is_current(&self, index: usize) -> bool {
        self.slots.get(index).is_some_and(|slot| slot.current)
    }

    /// Whether a record read here takes the place of the stored one with this key.
    pub(super) fn replaces(&self, record_key: &str) -> bool {
        self.latest.get(&digest(record_key)).is_some_and(|index| self.is_current(*index as usize))
    }

    /// Call this after the last change and before [`Catalog::holders`].
    pub(crate) fn seal(&mut self) {
        self.claims.retain(|(_, index)| self.slots[*index as usize].current);
        self.claims.sort_unstable();
        let mut first_records: FxHashMap<&str, usize> = FxHashMap::default();
        let mut shared = Vec::new();
        for (index, slot) in self.slots.iter().enumerate() {
            if slot.current
                && !slot.agent.is_empty()
                && let Some(other) = first_records.insert(&slot.agent, index)
            {
                shared.extend([index, other]);
            }
        }
        shared.into_iter().for_each(|index| self.slots[index].shared = true);
    }

    pub(super) fn shares_its_agent(&self, index: usize) -> bool {
        self.slots[index].shared
    }

    /// The agents among these records that a link may mean.
    pub(crate) fn candidates(&self, target: &Target) -> Vec<Holder> {
        let Ok(found) = resolve::<Infallible>(target, |claim, key| Ok(self.holders(claim, key)));
        found
    }

    pub(super) fn holders(&self, claim: Claim, key: &str) -> Vec<Holder> {
        let wanted = digest((claim, key));
        let start = self.claims.partition_point(|(digest, _)| *digest < wanted);
        let matching = self.claims[start..].iter().take_while(|(digest, _)| *digest == wanted);
        let holder = |index: usize| Holder {
            agent: self.slots[index].agent.to_string(),
            index: Some(index),
        };
        matching.map(|(_, index)| holder(*index as usize)).collect()
    }
}

/// The agents that a link may mean: one if it is resolved, more if it is ambiguous.
pub(super) fn resolve<E>(
    target: &Target,
    mut holders: impl FnMut(Claim, &str) -> Result<Vec<Holder>, E>,
) -> Result<Vec<Holder>, E> {
    let distinct = |mut found: Vec<Holder>| {
        found.sort_unstable();
        found.dedup_by(|a, b| a.agent == b.agent);
        found
    };
    for claim in [Claim::Identifier, Claim::FormerIdentifier] {
        let mut found = Vec::new();
        for identifier in &target.identifiers {
            found.extend(holders(claim, identifier)?);
        }
        let found = distinct(found);
        // Other records may cite an LC or GND number; the record that it belongs to comes first.
        let owner = target
            .authority_iris()
            .find_map(|(_, iri)| found.iter().find(|holder| holder.agent == iri));
        if let Some(owner) = owner {
            return Ok(vec![owner.clone()]);
        }
        if found.len() > 1 {
            let mut named = distinct(holders(Claim::Heading, &target.heading.key)?);
            named.retain(|holder| {
                found.binary_search_by_key(&&holder.agent, |other| &other.agent).is_ok()
            });
            return Ok(if named.is_empty() { found } else { named });
        }
        if !found.is_empty() {
            return Ok(found);
        }
    }
    let mut named = distinct(holders(Claim::Heading, &target.heading.key)?);
    // A namesake with another number from the same authority is someone else, unless the number is dead.
    for (identifier, iri) in target.authority_iris() {
        if !named.is_empty() && holders(Claim::DeletedIdentifier, identifier)?.is_empty() {
            let namespace = AUTHORITIES
                .iter()
                .map(|(_, namespace)| namespace)
                .find(|namespace| iri.starts_with(**namespace));
            named.retain(|holder| {
                !namespace.is_some_and(|namespace| holder.agent.starts_with(namespace))
            });
        }
    }
    Ok(named)
}
