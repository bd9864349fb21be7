//! A constraint that one link breaks.

use crate::vocab::Term as Definition;
use crate::vocab::shapes::Constraint;
use oxrdf::{TermRef, TripleRef};
use std::sync::Arc;

/// A constraint that a link breaks, once it is read as one of Kindred's terms.
#[derive(Clone, Debug)]
pub(super) struct Breach {
    pub term: Arc<Definition>,
    pub swapped: bool,
    pub constraint: Constraint,
}

impl Breach {
    pub fn is_same_as(&self, other: &Self) -> bool {
        (&self.term.iri, self.swapped, self.constraint)
            == (&other.term.iri, other.swapped, other.constraint)
    }

    /// The subject and the object of the term, in the stated link.
    pub fn ends<'a>(&self, link: TripleRef<'a>) -> [TermRef<'a>; 2] {
        ends(link, self.swapped)
    }
}

pub(super) fn ends(link: TripleRef<'_>, swapped: bool) -> [TermRef<'_>; 2] {
    if swapped { [link.object, link.subject.into()] } else { [link.subject.into(), link.object] }
}
