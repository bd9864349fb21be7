//! What to look for among quads, and how the store spells a term.

use crate::error::Result;
use oxrdf::{GraphNameRef, Literal, NamedNodeRef, NamedOrBlankNodeRef, Term, TermRef, TripleRef};
use spareval::ExpressionTerm;

pub(crate) type Rows<T> = Box<dyn Iterator<Item = Result<T>>>;

/// `None` matches anything.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pattern<'a> {
    pub subject: Option<NamedOrBlankNodeRef<'a>>,
    pub predicate: Option<NamedNodeRef<'a>>,
    pub object: Option<TermRef<'a>>,
    pub graph: Option<GraphNameRef<'a>>,
}

impl<'a> Pattern<'a> {
    pub fn new(
        subject: Option<NamedOrBlankNodeRef<'a>>,
        predicate: Option<NamedNodeRef<'a>>,
        object: Option<TermRef<'a>>,
    ) -> Self {
        Self { subject, predicate, object, graph: None }
    }

    /// The triple in any graph.
    pub fn exactly(triple: TripleRef<'a>) -> Self {
        Self::new(Some(triple.subject), Some(triple.predicate), Some(triple.object))
    }

    pub fn in_graph(self, graph: impl Into<GraphNameRef<'a>>) -> Self {
        Self { graph: Some(graph.into()), ..self }
    }
}

/// The term as the store will give it back: `"01"^^xsd:int` is `1`, and `@en-GB` is `@en-gb`.
pub(crate) fn canonical(term: Term) -> Term {
    let Term::Literal(literal) = &term else { return term };
    match literal.language() {
        Some(tag) if tag.bytes().any(|byte| byte.is_ascii_uppercase()) => {
            let tag = tag.to_ascii_lowercase();
            Literal::new_language_tagged_literal_unchecked(literal.value(), tag).into()
        }
        Some(_) => term,
        None => ExpressionTerm::from(term).into(),
    }
}
