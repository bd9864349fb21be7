//! An index of the records read.

use std::collections::hash_map::Entry;
use std::convert::Infallible;
use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet};

use super::filing::{Warnings, add_suffix, file};
use super::resolve::{Holder, resolve};
use crate::input::record::{Claim, Identity, Kind, Target, Traits};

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

/// About 200 bytes for each record, and more for one with traits.
#[derive(Default)]
pub(crate) struct Index {
    slots: Vec<Slot>,
    latest: FxHashMap<Digest, u32>,
    claims: Vec<(Digest, u32)>,
    /// These four are by position, and hold only the records that have such a thing.
    traits: FxHashMap<u32, Traits>,
    suffixes: FxHashMap<u32, String>,
    replacements: FxHashMap<u32, Vec<String>>,
    found_under_former_key: FxHashSet<u32>,
    warnings: Warnings,
}

impl Index {
    pub(crate) fn add(&mut self, identity: &Identity) {
        let Ok(()) = self.add_beside::<Infallible>(identity, |_| Ok(None));
    }

    /// Of two versions the newer wins, and on a tie the one added later. `stored` gives the traits
    /// of the record that an earlier load left under a key.
    pub(super) fn add_beside<E>(
        &mut self,
        identity: &Identity,
        mut stored: impl FnMut(&str) -> Result<Option<Traits>, E>,
    ) -> Result<(), E> {
        let filing = file(identity, |key| match self.latest.get(&digest(key)) {
            Some(position) => Ok(Some(self.traits.get(position).cloned().unwrap_or_default())),
            None => stored(key),
        })?;
        self.warnings.note(identity, &filing);
        let position = self.slots.len() as u32;
        self.traits.extend(identity.clues.traits.clone().map(|traits| (position, traits)));
        if !identity.clues.replaced_by.is_empty() {
            self.replacements.insert(position, identity.clues.replaced_by.clone());
        }
        if filing.suffix.is_empty() {
            self.insert(identity);
        } else {
            let mut filed = identity.clone();
            add_suffix(&mut filed, &filing.suffix);
            self.insert(&filed);
            self.suffixes.insert(position, filing.suffix);
        }
        Ok(())
    }

    /// Makes an identity, as its record gives it, that under which the record is filed.
    pub(crate) fn amend(&self, position: usize, identity: &mut Identity) {
        if let Some(suffix) = self.suffixes.get(&(position as u32)) {
            add_suffix(identity, suffix);
        }
        identity
            .clues
            .former_key
            .take_if(|_| !self.found_under_former_key.contains(&(position as u32)));
    }

    /// Lets a record replace the stored one with this other key, unless a record read here has it.
    pub(super) fn take_over(&mut self, position: usize, former_key: &str) {
        if let Entry::Vacant(free) = self.latest.entry(digest(former_key)) {
            free.insert(position as u32);
            self.found_under_former_key.insert(position as u32);
        }
    }

    /// Whether some record's number may be another's too.
    pub(super) fn has_local_numbers(&self) -> bool {
        !self.traits.is_empty()
    }

    pub(crate) fn warnings(&self) -> impl Iterator<Item = String> {
        self.warnings.report()
    }

    fn insert(&mut self, identity: &Identity) {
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
        self.traits = FxHashMap::default();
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

    /// Whether another record read here describes the same agent.
    pub(super) fn shares_agent(&self, position: usize) -> bool {
        self.slots[position].shared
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
            replaced_by: self.replacements.get(&(position as u32)).cloned().unwrap_or_default(),
        };
        matching.map(|(_, position)| holder(*position as usize)).collect()
    }
}
