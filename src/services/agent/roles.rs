//! What a predicate is to a reader, and which predicates say the same less precisely.

use crate::infer::Rules;
use crate::vocab::Vocabulary;
use crate::vocab::ns::k;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{BlankNodeRef, NamedNode, NamedNodeRef, TripleRef};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Name,
    /// A designator, or a local term below `k:relatedAgent`.
    Link,
    Attribute,
    Source,
    /// A statement in some other vocabulary.
    Other,
    /// Shown in another form: the label, the type, and aligned terms by what they imply.
    Hidden,
}

pub(crate) fn role(rules: &Rules, predicate: NamedNodeRef) -> Role {
    let term = Vocabulary::builtin().term(predicate);
    if predicate == k::PREFERRED_NAME || predicate == k::VARIANT_NAME {
        Role::Name
    } else if predicate == rdfs::LABEL
        || predicate == rdf::TYPE
        || predicate.as_str().starts_with("urn:kindred:")
    {
        Role::Hidden
    } else if term.is_some_and(|term| term.designator.is_some()) {
        Role::Link
    } else if term.is_none() && Rules::builtin().concerns(probe(predicate)) {
        Role::Hidden
    } else if implies(rules, predicate, k::RELATED_AGENT) {
        Role::Link
    } else {
        match term {
            Some(term) if term.name == "dcterms:source" => Role::Source,
            Some(_) => Role::Attribute,
            None => Role::Other,
        }
    }
}

fn probe(predicate: NamedNodeRef<'_>) -> TripleRef<'_> {
    TripleRef::new(BlankNodeRef::new_unchecked("s"), predicate, BlankNodeRef::new_unchecked("o"))
}

fn implies(rules: &Rules, narrow: NamedNodeRef, broad: NamedNodeRef) -> bool {
    let mut follows = false;
    rules.consequences(probe(narrow), |consequence| follows |= consequence == probe(broad));
    follows
}

/// The links among `present` that make a link by `predicate` to the same node not worth showing.
pub(crate) fn narrower<'a>(
    rules: &Rules,
    predicate: NamedNodeRef,
    present: impl IntoIterator<Item = &'a NamedNode>,
) -> Vec<&'a NamedNode> {
    // Of two equivalent terms, Kindred's is shown, or else the first in order.
    let precedence =
        |term: NamedNodeRef| (Vocabulary::builtin().term(term).is_none(), term.as_str().to_owned());
    let is_narrower = |other: NamedNodeRef| {
        implies(rules, other, predicate)
            && role(rules, other) == Role::Link
            && (!implies(rules, predicate, other) || precedence(other) < precedence(predicate))
    };
    present.into_iter().filter(|other| is_narrower(other.as_ref())).collect()
}
