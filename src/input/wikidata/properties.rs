//! What Wikidata's properties and classes mean. The alignments decide, as they do for its RDF.

use std::sync::LazyLock;

use oxrdf::{NamedNode, NamedNodeRef, NamedOrBlankNode};
use rustc_hash::FxHashMap;

use crate::input::record::Kind;
use crate::vocab::ns::k;
use crate::vocab::{self, Vocabulary};

pub(super) const ENTITY: &str = "http://www.wikidata.org/entity/";
pub(super) const DIRECT: &str = "http://www.wikidata.org/prop/direct/";

pub(super) const INSTANCE_OF: u32 = 31;
pub(super) const SUBCLASS_OF: u32 = 279;
pub(super) const START_TIME: u32 = 580;
pub(super) const END_TIME: u32 = 582;
pub(super) const POINT_IN_TIME: u32 = 585;
/// Kinship to subject, position held, subject has role, and object has role.
pub(super) const ROLES: [u32; 4] = [1039, 39, 2868, 3831];
/// Reference URL, and stated in.
pub(super) const SOURCES: [u32; 2] = [854, 248];
/// No list has all of Wikidata's classes of bodies, but only a body has a headquarters, a chief
/// executive, a subsidiary, a chairperson, a parent organization, a legal form or a ROR ID.
pub(super) const ONLY_OF_BODIES: [u32; 7] = [159, 169, 355, 488, 749, 1454, 6782];

/// The properties whose values are other authorities' numbers for the same agent.
const AUTHORITIES: [(u32, &str); 10] = [
    (213, "isni"),
    (214, "viaf"),
    (227, "gnd"),
    (244, "lccn"),
    (245, "ulan"),
    (268, "bnf"),
    (269, "idref"),
    (496, "orcid"),
    (3430, "snac"),
    (6782, "ror"),
];

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Link(NamedNodeRef<'static>),
    /// A link only with `--assume-agents`.
    AssumedLink(NamedNodeRef<'static>),
    /// One of Kindred's, by its local name.
    Attribute(&'static str),
    /// Another vocabulary's property for text, such as a variant name.
    Text(NamedNodeRef<'static>),
    Identifier(&'static str),
}

static MEANINGS: LazyLock<FxHashMap<u32, Meaning>> = LazyLock::new(|| {
    let mut meanings =
        FxHashMap::from_iter(AUTHORITIES.map(|(number, name)| (number, Meaning::Identifier(name))));
    for axiom in vocab::alignments().iter().chain(vocab::assumed_alignments()) {
        if let NamedOrBlankNode::NamedNode(property) = &axiom.subject
            && let Some(number) =
                property.as_str().strip_prefix(DIRECT).and_then(|name| number(name, 'P'))
            && let Some(meaning) = aligned_meaning(property.as_ref())
        {
            meanings.entry(number).or_insert(meaning);
        }
    }
    meanings
});

fn aligned_meaning(property: NamedNodeRef) -> Option<Meaning> {
    let is_link = |ours| Vocabulary::in_force().is_at_or_below(ours, k::RELATED_AGENT);
    let Some(ours) = vocab::aligned_term(property) else {
        return vocab::assumed_term(property)
            .filter(|ours| is_link(*ours))
            .map(Meaning::AssumedLink);
    };
    Some(match Vocabulary::in_force().term(ours).filter(|term| !term.reused) {
        _ if is_link(ours) => Meaning::Link(ours),
        Some(term) => Meaning::Attribute(&term.name),
        None => Meaning::Text(ours),
    })
}

/// The number of an entity whose id starts with this letter.
pub(super) fn number<T: std::str::FromStr>(id: &str, letter: char) -> Option<T> {
    id.strip_prefix(letter)?.parse().ok()
}

pub(super) fn meaning(property: u32) -> Option<Meaning> {
    MEANINGS.get(&property).copied()
}

pub(super) fn item_iri(item: u64) -> String {
    format!("{ENTITY}Q{item}")
}

pub(super) fn direct_iri(property: u32) -> String {
    format!("{DIRECT}P{property}")
}

/// The kind of the instances of a class.
pub(super) fn kind_of(class: u64) -> Option<Kind> {
    let [property, class] =
        [direct_iri(INSTANCE_OF), item_iri(class)].map(NamedNode::new_unchecked);
    vocab::aligned_class(property.as_ref(), class.as_ref()).and_then(Kind::of_class)
}
