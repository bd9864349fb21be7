//! What reading asks of a store, and what it gives back.

use crate::error::Result;
use oxrdf::{GraphNameRef, NamedNodeRef, NamedOrBlankNodeRef, Quad, QuadRef, TermRef};

/// The statements that were there before a load, for input that amends them.
pub(crate) trait Existing {
    /// The stated quads that match; `None` matches anything.
    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef>,
        predicate: Option<NamedNodeRef>,
        object: Option<TermRef>,
        graph: Option<GraphNameRef>,
    ) -> Result<Vec<Quad>>;

    /// Whether any statement has this predicate.
    fn uses(&self, predicate: NamedNodeRef) -> Result<bool> {
        Ok(!self.quads(None, Some(predicate), None, None)?.is_empty())
    }
}

/// A change that is known only when all the input has been read. Every removal applies before any
/// insertion, whatever their order.
pub(crate) enum Edit {
    Insert(Quad),
    Remove(Quad),
}

/// A statement of the input.
pub(crate) enum Incoming<'a> {
    Quad(Quad),
    /// No statement of the input is an axiom, and no other has this triple, unless it links two
    /// agents. If it gives a class, no other gives its subject one.
    Sole(QuadRef<'a>),
}

impl Incoming<'_> {
    pub fn into_quad(self) -> Quad {
        match self {
            Self::Quad(quad) => quad,
            Self::Sole(quad) => quad.into_owned(),
        }
    }
}

/// Takes warnings and summaries, each a finished line or paragraph for a person.
pub(crate) type Notices<'a> = &'a mut (dyn FnMut(String) + Send);
