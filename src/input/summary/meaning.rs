//! What the rules make of a property or a class.

use crate::infer::Rules;
use crate::input::record::Kind;
use crate::vocab::ns::{k, owl};
use crate::vocab::{self, Vocabulary};
use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, TermRef, Triple, TripleRef};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Link,
    /// Its object may tell the kind of its subject, as with `rdf:type`.
    Typing,
    /// Known, and neither of those.
    Other,
    Unknown,
}

/// A statement between two nodes that no axiom is about.
fn probe(property: NamedNodeRef<'_>) -> TripleRef<'_> {
    TripleRef::new(rdf::NIL, property, rdf::FIRST)
}

pub(super) fn meaning(property: NamedNodeRef, rules: &Rules) -> Meaning {
    let vocabulary = Vocabulary::in_force();
    let is_designator = |iri: NamedNodeRef| {
        iri == k::RELATED_AGENT
            || vocabulary.term(iri).is_some_and(|term| term.designator.is_some())
    };
    let is_link = rules.implies(probe(property), |triple| is_designator(triple.predicate));
    let restricts =
        |axiom: &Triple| axiom.predicate == owl::ON_PROPERTY && axiom.object == property.into();
    if is_link {
        Meaning::Link
    } else if property == rdf::TYPE || vocab::alignments().iter().any(restricts) {
        Meaning::Typing
    } else if rules.concerns(probe(property)) || vocabulary.term(property).is_some() {
        Meaning::Other
    } else {
        Meaning::Unknown
    }
}

/// Whether this property and class make their subject a node that stands for a link.
pub(super) fn gives_designator(property: NamedNodeRef, class: NamedNodeRef, rules: &Rules) -> bool {
    rules.implies(TripleRef::new(rdf::NIL, property, class), |triple| {
        triple.predicate == k::DESIGNATOR
    })
}

/// The kind of agent that this property and class give their subject.
pub(super) fn kind_given(
    property: NamedNodeRef,
    class: NamedNodeRef,
    rules: &Rules,
) -> Option<Kind> {
    let statement = TripleRef::new(rdf::NIL, property, class);
    let mut kinds = Vec::new();
    let mut take = |triple: TripleRef| {
        if let (rdf::TYPE, TermRef::NamedNode(class)) = (triple.predicate, triple.object) {
            kinds.extend(Kind::of_class(class));
        }
    };
    take(statement);
    rules.consequences(statement, take);
    kinds.into_iter().reduce(Kind::narrower)
}
