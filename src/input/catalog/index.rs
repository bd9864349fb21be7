//! An index of the records read, and the rules by which a link finds its record.

use std::convert::Infallible;
use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::FxHashMap;

use crate::input::record::identifiers::AUTHORITIES;
use crate::input::record::{Claim, Identity, Kind, NoAgent, Target};

/// A record that answers to a key.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Holder {
    /// Empty for a deleted record.
    pub(crate) agent: String,
    /// Its place among the records read; none for one that was stored before.
    pub(crate) position: Option<usize>,
    pub(crate) kind: Kind,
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

fn name_digest(identity: &Identity) -> Option<Digest> {
    identity.name_key().map(|key| digest((Claim::Name, key.as_str())))
}

struct Slot {
    version: u64,
    /// Empty if the record describes none.
    agent: Box<str>,
    kind: Kind,
    /// Part of the digest of its name.
    name: u32,
    /// No later version has been seen.
    current: bool,
    /// Another current record describes the same agent.
    shared: bool,
}

/// About 200 bytes for each record, whatever its size.
#[derive(Default)]
pub(crate) struct Index {
    slots: Vec<Slot>,
    latest: FxHashMap<Digest, u32>,
    claims: Vec<(Digest, u32)>,
    /// Some record states links of agents that are not its own.
    has_loose_links: bool,
}

impl Index {
    /// Of two versions the newer wins, and on a tie the one added later.
    pub(crate) fn add(&mut self, identity: &Identity) {
        let position = self.slots.len() as u32;
        let agent = identity.agent.as_ref().map_or("", |agent| &agent.iri).into();
        let kind = identity.agent.as_ref().map_or(Kind::Agent, |agent| agent.heading.kind);
        let name = name_digest(identity);
        self.slots.push(Slot {
            version: identity.version,
            agent,
            kind,
            name: name.unwrap_or_default()[0],
            current: true,
            shared: false,
        });
        self.has_loose_links |= matches!(identity.agent, Err(NoAgent::OnlyLinks));
        let latest = self.latest.entry(digest(&identity.key)).or_insert(position);
        if self.slots[*latest as usize].version > identity.version {
            return self.supersede(position as usize);
        }
        let earlier = std::mem::replace(latest, position);
        self.slots[earlier as usize].current = earlier == position;
        self.claims
            .extend(identity.claims().map(digest).chain(name).map(|claim| (claim, position)));
    }

    pub(super) fn has_another_agent_as(&self, identity: &Identity) -> bool {
        let earlier = self.latest.get(&digest(&identity.key));
        let name = name_digest(identity).unwrap_or_default()[0];
        earlier.is_some_and(|earlier| self.slots[*earlier as usize].name != name)
    }

    pub(super) fn supersede(&mut self, position: usize) {
        self.slots[position].current = false;
    }

    pub(crate) fn is_current(&self, position: usize) -> bool {
        self.slots.get(position).is_some_and(|slot| slot.current)
    }

    /// Whether a record read here takes the place of the stored one with this key.
    pub(super) fn replaces(&self, record_key: &str) -> bool {
        self.latest
            .get(&digest(record_key))
            .is_some_and(|position| self.is_current(*position as usize))
    }

    /// Call this after the last change and before [`Index::holders`].
    pub(crate) fn seal(&mut self) {
        self.claims.retain(|(_, position)| self.slots[*position as usize].current);
        self.claims.sort_unstable();
        let mut first_records: FxHashMap<&str, usize> = FxHashMap::default();
        let mut shared = Vec::new();
        for (position, slot) in self.slots.iter().enumerate() {
            if slot.current
                && !slot.agent.is_empty()
                && let Some(other) = first_records.insert(&slot.agent, position)
            {
                shared.extend([position, other]);
            }
        }
        shared.into_iter().for_each(|position| self.slots[position].shared = true);
    }

    /// Whether another record may state one of this record's triples.
    pub(super) fn may_share_triples(&self, position: usize) -> bool {
        self.slots[position].shared || self.has_loose_links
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
        let holder = |position: usize| Holder {
            agent: self.slots[position].agent.to_string(),
            position: Some(position),
            kind: self.slots[position].kind,
        };
        matching.map(|(_, position)| holder(*position as usize)).collect()
    }
}

fn host(iri: &str) -> Option<&str> {
    iri.split('/').nth(2)
}

fn distinct(mut found: Vec<Holder>) -> Vec<Holder> {
    found.sort_unstable();
    found.dedup_by(|a, b| a.agent == b.agent);
    found
}

/// The agents that a link may mean: one if it is resolved, more if it is ambiguous.
pub(super) fn resolve<E>(
    target: &Target,
    mut holders: impl FnMut(Claim, &str) -> Result<Vec<Holder>, E>,
) -> Result<Vec<Holder>, E> {
    for claim in [Claim::Identifier, Claim::FormerIdentifier] {
        let mut found = Vec::new();
        for identifier in target.possible_identifiers() {
            found.extend(holders(claim, identifier)?);
        }
        if found.is_empty() {
            continue;
        }
        let found = distinct(found);
        // Other records may cite an LC or GND number; the record that it belongs to comes first.
        let owner =
            target.own_iris().find_map(|iri| found.iter().find(|holder| holder.agent == iri));
        if let Some(owner) = owner {
            return Ok(vec![owner.clone()]);
        }
        if found.len() > 1 {
            let mut named = namesakes(target, &mut holders)?;
            named.retain(|holder| {
                found.binary_search_by_key(&&holder.agent, |other| &other.agent).is_ok()
            });
            return Ok(if named.is_empty() { found } else { named });
        }
        return Ok(found);
    }
    let mut named = namesakes(target, &mut holders)?;
    // A namesake with another number from the same authority is someone else, unless the number is dead.
    for (identifier, iri) in target.authority_iris() {
        if !named.is_empty() && holders(Claim::DeletedIdentifier, identifier)?.is_empty() {
            let mut namespaces = AUTHORITIES.iter().map(|(_, namespace)| namespace);
            let namespace = namespaces.find(|namespace| iri.starts_with(**namespace));
            named.retain(|holder| {
                !namespace.is_some_and(|namespace| holder.agent.starts_with(namespace))
            });
        }
    }
    if let Some(iri) = &target.iri {
        named.retain(|holder| host(&holder.agent) != host(iri));
    }
    Ok(named)
}

/// The agents of the target's name and kind.
fn namesakes<E>(
    target: &Target,
    holders: &mut impl FnMut(Claim, &str) -> Result<Vec<Holder>, E>,
) -> Result<Vec<Holder>, E> {
    if target.key.is_empty() {
        return Ok(Vec::new());
    }
    let mut named = distinct(holders(target.name_claim(), &target.key)?);
    let is_of_its_kind = |holder: &Holder| holder.kind.agrees_with(target.kind);
    if !target.is_kind_guessed || named.iter().any(is_of_its_kind) {
        named.retain(is_of_its_kind);
    }
    Ok(named)
}
