//! What a predicate is to a reader, and which links it implies.

use super::identifiers::is_identifier;
use super::joins::is_joining;
use crate::infer::{Rules, THAT, THIS};
use crate::vocab::Vocabulary;
use crate::vocab::ns::{dcterms, k, skos};
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{LiteralRef, NamedNodeRef, TripleRef};
use std::sync::LazyLock;

pub(super) const ABOUT_A_RELATIONSHIP: [NamedNodeRef; 5] = [
    k::RELATIONSHIP_FROM,
    k::RELATIONSHIP_TO,
    k::RELATIONSHIP_START,
    k::RELATIONSHIP_END,
    k::RELATIONSHIP_DATE,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Role {
    Name,
    /// A designator, or a local term below `k:relatedAgent`.
    Link,
    Attribute,
    Identifier,
    Source,
    /// A statement in some other vocabulary.
    Other,
    /// What something else says, with the agent as its object.
    Incoming,
    /// Shown in another form: the type, and aligned terms by what they imply.
    Hidden,
}

pub(crate) struct Meaning<'a> {
    pub predicate: NamedNodeRef<'a>,
    pub role: Role,
    /// It is a designator of the vocabulary, and both its ends are agents.
    pub is_between_agents: bool,
    /// The predicate, and what else follows from it in the same direction.
    pub forwards: Vec<NamedNodeRef<'a>>,
    /// What follows from it in the other direction.
    pub backwards: Vec<NamedNodeRef<'a>>,
}

/// The designators above all others between agents. With their reciprocals inferred, these lead
/// from an agent to each of its neighbours.
pub(super) static BROADEST: LazyLock<Vec<NamedNodeRef<'static>>> = LazyLock::new(|| {
    let vocabulary = Vocabulary::in_force();
    let designators = vocabulary.with_bases().flat_map(Vocabulary::designators);
    let broadest = designators.map(|(term, _)| term).filter(|term| {
        let mut ends = term.subject.iter().chain(&term.object);
        term.parents.is_empty()
            && ends.all(|class| vocabulary.is_at_or_below(class.as_ref(), k::AGENT))
    });
    broadest.map(|term| term.iri.as_ref()).collect()
});

impl<'a> Meaning<'a> {
    pub fn of(rules: &'a Rules, predicate: NamedNodeRef<'a>) -> Self {
        let probe = TripleRef::new(THIS, predicate, THAT);
        let mut forwards = vec![predicate];
        let mut backwards = Vec::new();
        rules.consequences(probe, |triple| {
            if triple.subject == probe.subject && triple.object == probe.object {
                forwards.push(triple.predicate);
            } else if triple.subject == THAT.into() && triple.object == THIS.into() {
                backwards.push(triple.predicate);
            }
        });
        // The alignments to dates and variant names apply to text alone.
        let text = TripleRef::new(THIS, predicate, LiteralRef::new_simple_literal(""));
        rules.consequences(text, |triple| {
            if triple.object == text.object && !forwards.contains(&triple.predicate) {
                forwards.push(triple.predicate);
            }
        });
        let term = Vocabulary::in_force().term(predicate);
        let is_designator = term.is_some_and(|term| term.designator.is_some());
        let role = if [k::PREFERRED_NAME, k::VARIANT_NAME, rdfs::LABEL, skos::ALT_LABEL]
            .contains(&predicate)
        {
            Role::Name
        } else if predicate == rdf::TYPE
            || predicate.as_str().starts_with("urn:kindred:")
            || ABOUT_A_RELATIONSHIP.contains(&predicate)
            || is_joining(predicate) && term.is_some()
        {
            Role::Hidden
        } else if is_designator {
            Role::Link
        } else if forwards.contains(&k::SAME_AS) {
            Role::Hidden
        } else if is_identifier(predicate) {
            Role::Identifier
        } else if term.is_none() && Rules::builtin().concerns(probe) {
            Role::Hidden
        } else if forwards.contains(&k::RELATED_AGENT) {
            Role::Link
        } else if predicate == dcterms::SOURCE {
            Role::Source
        } else if term.is_some() {
            Role::Attribute
        } else {
            Role::Other
        };
        let is_between_agents = is_designator && forwards.iter().any(|p| BROADEST.contains(p));
        Self { predicate, role, is_between_agents, forwards, backwards }
    }

    pub fn implies(&self, predicate: NamedNodeRef) -> bool {
        self.forwards.contains(&predicate)
    }

    /// Whether a link by this makes one by `other` to the same agent not worth showing.
    pub(super) fn covers(&self, other: &Self) -> bool {
        // Of two equivalent terms, Kindred's is shown, or else the first in order.
        let precedence = |term| (Vocabulary::in_force().term(term).is_none(), term);
        self.implies(other.predicate)
            && (!other.implies(self.predicate)
                || precedence(self.predicate) < precedence(other.predicate))
    }
}
