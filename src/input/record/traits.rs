//! Whether two records with one number are versions of one record, or describe different agents.
//!
//! A library's own numbers are unique only in that library, and many start at 1.

use std::hash::BuildHasher;
use std::mem::discriminant;

use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::text::naco;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Likeness {
    Same,
    /// The heading has changed beyond recognition, and nothing else tells.
    Unsure,
    Different,
}

/// A digest of one thing that a record says.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
enum Fact {
    Name(u32),
    Word(u32),
    Variant(u32),
    Identifier { scheme: u32, number: u32 },
    Born(u32),
    Entered(u32),
}

impl Fact {
    fn is_of_one_matter_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Identifier { scheme: a, .. }, Self::Identifier { scheme: b, .. }) => a == b,
            _ => discriminant(self) == discriminant(other),
        }
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Traits {
    facts: Vec<Fact>,
    pub version: u64,
    /// The record has no number, and is filed under its heading.
    pub is_numberless: bool,
    /// The record says whose number it has, or that it revises another.
    pub vouches_for_number: bool,
}

fn digest(text: &str) -> u32 {
    FxBuildHasher.hash_one(text) as u32
}

fn normalized(name: &str) -> String {
    let mut words = String::with_capacity(name.len());
    naco(name, false, &mut words);
    words
}

impl Traits {
    pub fn add_heading(&mut self, label: &str) {
        let words = normalized(label);
        self.facts.push(Fact::Name(digest(&words)));
        self.facts.extend(words.split(' ').map(|word| Fact::Word(digest(word))));
    }

    pub fn add_variant(&mut self, label: &str) {
        self.facts.push(Fact::Variant(digest(&normalized(label))));
    }

    /// The number that is in doubt proves nothing, and is left out.
    pub fn add_identifier(&mut self, identifier: &str, control_number: &str) {
        if let Some((scheme, number)) = identifier.rsplit_once([')', '/'])
            && number != control_number
        {
            self.facts.push(Fact::Identifier { scheme: digest(scheme), number: digest(number) });
        }
    }

    pub fn add_birth(&mut self, date: &str) {
        self.facts.extend(date.trim().get(..4).map(|year| Fact::Born(digest(year))));
    }

    /// The day on which the record was made, which no revision changes.
    pub fn add_entry_date(&mut self, date: &str) {
        self.facts.push(Fact::Entered(digest(date)));
    }

    fn words(&self) -> impl Iterator<Item = &Fact> {
        self.facts.iter().filter(|fact| matches!(fact, Fact::Word(_)))
    }

    fn has_name(&self) -> bool {
        self.words().next().is_some()
    }

    /// Whether the word that one name is entered under is in the other. A forename says too little.
    pub fn shares_an_entry_word_with(&self, other: &Self) -> bool {
        let is_in = |one: &Self, other: &Self| {
            one.words().next().is_some_and(|word| other.facts.contains(word))
        };
        is_in(self, other) || is_in(other, self)
    }

    fn shares_a_word_with(&self, other: &Self) -> bool {
        self.words().any(|word| other.facts.contains(word))
    }

    /// Whether the other has this name as a variant, or as its heading with or without additions.
    fn is_named_by(&self, other: &Self) -> bool {
        self.has_name() && self.words().all(|word| other.facts.contains(word))
            || self.is_variant_in(other)
    }

    fn is_variant_in(&self, other: &Self) -> bool {
        self.facts.iter().any(|fact| match fact {
            Fact::Name(name) => other.facts.contains(&Fact::Variant(*name)),
            _ => false,
        })
    }

    fn shares_an_identifier_with(&self, other: &Self) -> bool {
        let mut identifiers =
            self.facts.iter().filter(|fact| matches!(fact, Fact::Identifier { .. }));
        identifiers.any(|identifier| other.facts.contains(identifier))
    }

    /// Whether the two say different things of a matter that passes the test.
    fn clashes(&self, other: &Self, is_matter: impl Fn(&Fact) -> bool) -> bool {
        let mut unshared =
            self.facts.iter().filter(|fact| is_matter(fact) && !other.facts.contains(fact));
        unshared.any(|ours| other.facts.iter().any(|theirs| ours.is_of_one_matter_with(theirs)))
    }

    /// How this record stands to one that was read before it.
    pub fn likeness(&self, earlier: &Self) -> Likeness {
        if self.shares_an_identifier_with(earlier) {
            return Likeness::Same;
        }
        let is_entry = |fact: &Fact| matches!(fact, Fact::Entered(_));
        let by_number = self.clashes(earlier, |fact| matches!(fact, Fact::Identifier { .. }));
        let by_birth = self.clashes(earlier, |fact| matches!(fact, Fact::Born(_)));
        let by_entry = self.clashes(earlier, is_entry);
        let by_name = self.clashes(earlier, |fact| matches!(fact, Fact::Name(_)));
        let clashes = [by_number, by_birth, by_entry].into_iter().filter(|clash| *clash).count();
        if !self.is_numberless && (self.is_named_by(earlier) || earlier.is_named_by(self)) {
            let is_revision = earlier.is_variant_in(self)
                || self.facts.iter().any(|fact| is_entry(fact) && earlier.facts.contains(fact));
            // One fact may have been corrected. A father and a son differ in more.
            let is_namesake = clashes > 1 || by_number && by_name && !is_revision;
            return if is_namesake { Likeness::Different } else { Likeness::Same };
        }
        if clashes > 0 {
            return Likeness::Different;
        }
        if self.is_numberless || !self.has_name() || !earlier.has_name() {
            return Likeness::Same;
        }
        let is_simultaneous = self.version == earlier.version && self.version != 0;
        let is_vouched_for = self.vouches_for_number || earlier.vouches_for_number;
        if !is_simultaneous && (is_vouched_for || self.shares_a_word_with(earlier)) {
            Likeness::Unsure
        } else {
            Likeness::Different
        }
    }
}
