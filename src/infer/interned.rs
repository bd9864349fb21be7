//! A term as the key of a set or a map.

use indexmap::Equivalent;
use oxrdf::{Term, TermRef};
use std::hash::{Hash, Hasher};

/// A term that can be looked up by a borrowed one.
#[derive(PartialEq, Eq)]
pub(crate) struct Interned(pub Term);

impl Hash for Interned {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.as_ref().hash(state);
    }
}

impl Equivalent<Interned> for TermRef<'_> {
    fn equivalent(&self, other: &Interned) -> bool {
        *self == other.0.as_ref()
    }
}
