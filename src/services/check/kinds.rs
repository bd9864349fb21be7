//! Sets of the vocabulary's classes, quick to compare.

use crate::vocab::{Term as Definition, Vocabulary};
use oxrdf::NamedNodeRef;

/// A set of the vocabulary's classes, a bit for each.
pub(super) type Classes = u128;

pub(super) fn classes<'a>(members: impl Iterator<Item = &'a Definition>) -> Classes {
    let bit = |member: &Definition| {
        Vocabulary::in_force().classes().position(|class| class.iri == member.iri)
    };
    members.filter_map(bit).fold(0, |set, bit| set | 1 << bit)
}

/// The kinds that an end may have.
#[derive(Clone, Copy)]
pub(super) struct Kinds {
    within: Classes,
    against: Classes,
}

impl Kinds {
    pub fn new(kinds: &[NamedNodeRef]) -> Self {
        let vocabulary = Vocabulary::in_force();
        Self {
            within: classes(vocabulary.classes_within(kinds)),
            against: classes(vocabulary.classes_against(kinds)),
        }
    }

    pub fn include(self, classes: Classes) -> bool {
        classes & self.within != 0
    }

    pub fn rule_out(self, classes: Classes) -> bool {
        !self.include(classes) && classes & self.against != 0
    }
}
