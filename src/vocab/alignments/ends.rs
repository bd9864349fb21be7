//! What an alignment asks of the two ends of a statement. OWL has no words for this.

use crate::vocab::ns::{k, skos};
use crate::vocab::{model::Kind, vocabulary::Vocabulary};
use oxrdf::{NamedNodeRef, NamedOrBlankNodeRef, TermRef};

#[derive(Clone, Copy, PartialEq, Eq)]
enum End {
    Iri,
    Blank,
    Text,
}

/// What kinds of term a statement has at its ends.
#[derive(Clone, Copy)]
pub(crate) struct Ends {
    subject: End,
    object: End,
}

impl Ends {
    pub const IRIS: Self = Self { subject: End::Iri, object: End::Iri };
    /// How many combinations there are.
    pub const COUNT: usize = 6;

    pub fn of(subject: NamedOrBlankNodeRef, object: TermRef) -> Self {
        let end = |term: TermRef| match term {
            TermRef::NamedNode(_) => End::Iri,
            TermRef::BlankNode(_) => End::Blank,
            TermRef::Literal(_) => End::Text,
        };
        Self { subject: end(subject.into()), object: end(object) }
    }

    /// A number below [`Self::COUNT`].
    pub fn index(self) -> usize {
        3 * self.subject as usize + self.object as usize
    }

    /// The ends the other way round. Text never becomes a subject.
    pub fn swapped(self) -> Option<Self> {
        (self.object != End::Text).then_some(Self { subject: self.object, object: self.subject })
    }
}

/// The statements that an axiom applies to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Condition {
    Always,
    TextObject,
    NodeObject,
    IriObject,
    BlankObject,
    BlankSubject,
    /// From a blank node to an IRI, which is how GND's relationship nodes repeat a link.
    RelationshipNode,
    NoRelationshipNode,
}

impl Condition {
    pub fn holds(self, Ends { subject, object }: Ends) -> bool {
        let is_relationship_node = subject == End::Blank && object == End::Iri;
        match self {
            Self::Always => true,
            Self::TextObject => object == End::Text,
            Self::NodeObject => object != End::Text,
            Self::IriObject => object == End::Iri,
            Self::BlankObject => object == End::Blank,
            Self::BlankSubject => subject == End::Blank,
            Self::RelationshipNode => is_relationship_node,
            Self::NoRelationshipNode => !is_relationship_node,
        }
    }

    /// The condition on an alignment of their property to ours.
    pub(super) fn on(theirs: NamedNodeRef, ours: NamedNodeRef, vocabulary: &Vocabulary) -> Self {
        let is_in = |namespace: &str| theirs.as_str().contains(namespace);
        let is_text = vocabulary.term(ours).is_some_and(|term| term.kind == Kind::Datatype);
        if is_text || ours == skos::ALT_LABEL {
            // The BnF gives a year as an IRI, and Wikidata an unknown date as a node.
            Self::TextObject
        } else if !vocabulary.is_at_or_below(ours, k::RELATED_AGENT) {
            Self::Always
        } else if is_in(GND) {
            Self::NoRelationshipNode
        } else if is_in("//rdaregistry.info/") && !is_in("/object/") {
            // These elements may name the other agent in text, which is no link and no fault.
            Self::NodeObject
        } else if is_in(MADS) {
            Self::IriObject
        } else {
            Self::Always
        }
    }

    /// The condition on an axiom of `blank-nodes.ttl`.
    pub(super) fn on_blank_node(theirs: NamedNodeRef) -> Self {
        if theirs.as_str().contains(MADS) { Self::BlankObject } else { Self::BlankSubject }
    }
}

/// The GND Ontology and AgRelOn, under http and https.
const GND: &str = "//d-nb.info/standards/elementset/";
const MADS: &str = "//www.loc.gov/mads/";
