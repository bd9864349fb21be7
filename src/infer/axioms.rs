//! Which triples are axioms, and what each says.

use crate::vocab::ns::owl;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNodeRef, NamedOrBlankNodeRef, TermRef, TripleRef};

/// The predicate of each kind of axiom, and its object where that is fixed.
pub(crate) const AXIOM_PATTERNS: [(NamedNodeRef<'static>, Option<NamedNodeRef<'static>>); 9] = [
    (rdfs::SUB_PROPERTY_OF, None),
    (owl::EQUIVALENT_PROPERTY, None),
    (owl::INVERSE_OF, None),
    (rdfs::SUB_CLASS_OF, None),
    (owl::EQUIVALENT_CLASS, None),
    (rdf::TYPE, Some(owl::SYMMETRIC_PROPERTY)),
    (owl::ON_PROPERTY, None),
    (owl::HAS_VALUE, None),
    (owl::SOME_VALUES_FROM, Some(owl::THING)),
];

/// What an axiom says about its subject. The last three are the parts of a restriction.
pub(super) enum Axiom<'a> {
    Property { above: NamedOrBlankNodeRef<'a>, swaps: bool, both_ways: bool },
    Class { above: NamedOrBlankNodeRef<'a>, both_ways: bool },
    OnProperty(NamedOrBlankNodeRef<'a>),
    HasValue(TermRef<'a>),
    HasAnyValue,
}

impl<'a> Axiom<'a> {
    pub fn read(triple: TripleRef<'a>) -> Option<Self> {
        let property = |swaps, both_ways| {
            Some(Self::Property { above: as_node(triple.object)?, swaps, both_ways })
        };
        let class = |both_ways| Some(Self::Class { above: as_node(triple.object)?, both_ways });
        match triple.predicate {
            rdfs::SUB_PROPERTY_OF => property(false, false),
            owl::EQUIVALENT_PROPERTY => property(false, true),
            owl::INVERSE_OF => property(true, true),
            rdfs::SUB_CLASS_OF => class(false),
            owl::EQUIVALENT_CLASS => class(true),
            rdf::TYPE if triple.object == owl::SYMMETRIC_PROPERTY.into() => {
                Some(Self::Property { above: triple.subject, swaps: true, both_ways: false })
            }
            owl::ON_PROPERTY => as_node(triple.object).map(Self::OnProperty),
            owl::HAS_VALUE => Some(Self::HasValue(triple.object)),
            owl::SOME_VALUES_FROM if triple.object == owl::THING.into() => Some(Self::HasAnyValue),
            _ => None,
        }
    }
}

/// Whether stating the triple adds a rule, or a part of one.
pub(crate) fn is_axiom(triple: TripleRef) -> bool {
    Axiom::read(triple).is_some()
}

/// The term, unless it is a literal.
pub(crate) fn as_node(term: TermRef<'_>) -> Option<NamedOrBlankNodeRef<'_>> {
    match term {
        TermRef::NamedNode(node) => Some(node.into()),
        TermRef::BlankNode(node) => Some(node.into()),
        TermRef::Literal(_) => None,
    }
}

/// An IRI has a colon and a blank-node label has none, so one map can hold both by this key.
pub(super) fn key(term: NamedOrBlankNodeRef<'_>) -> &str {
    match term {
        NamedOrBlankNodeRef::NamedNode(node) => node.as_str(),
        NamedOrBlankNodeRef::BlankNode(node) => node.as_str(),
    }
}
