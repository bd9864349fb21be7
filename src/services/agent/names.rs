//! An agent's names and identifiers, and the one rule that chooses its label.

use super::address::Address;
use super::identifiers::is_identifier;
use super::identity::Identity;
use super::joins::is_used;
use super::kind::Kind;
use super::reader::{Agents, id_of};
use super::{Node, iri};
use crate::infer::as_node;
use crate::store::Mark;
use crate::vocab::ns::{dcterms, k, shorten, skos};
use oxrdf::vocab::rdfs;
use oxrdf::{LiteralRef, NamedNodeRef, TermRef, TripleRef};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

/// Nobody has more labels than this that matter, and a page must not read millions for a link.
const MAX_LABELS: usize = 2000;

const PREFERRED_LABEL: NamedNodeRef = iri!("http://www.w3.org/2004/02/skos/core#prefLabel");

const TITLE: NamedNodeRef = iri!("http://purl.org/dc/terms/title");

const VARIANTS: [NamedNodeRef; 4] = [
    k::VARIANT_NAME,
    skos::ALT_LABEL,
    k::APPELLATION,
    iri!("http://www.w3.org/2004/02/skos/core#hiddenLabel"),
];

/// The properties that give a nomen or a `k:Identifier` its text.
const TEXTS: [NamedNodeRef; 3] = [k::NAME_STRING, dcterms::IDENTIFIER, rdfs::LABEL];

/// The family name and the given name, for a person who has no other.
const NAME_PARTS: [[NamedNodeRef; 2]; 4] = [
    [iri!("http://xmlns.com/foaf/0.1/familyName"), iri!("http://xmlns.com/foaf/0.1/givenName")],
    [iri!("http://schema.org/familyName"), iri!("http://schema.org/givenName")],
    [iri!("https://schema.org/familyName"), iri!("https://schema.org/givenName")],
    [iri!("https://id.kb.se/vocab/familyName"), iri!("https://id.kb.se/vocab/givenName")],
];

/// Whether the property gives its subject a name or an identifier.
pub(crate) fn is_naming(property: NamedNodeRef) -> bool {
    [rdfs::LABEL, PREFERRED_LABEL, k::PREFERRED_NAME].contains(&property)
        || VARIANTS.contains(&property)
        || NAME_PARTS.as_flattened().contains(&property)
        || is_identifier(property)
}

/// Whether the property gives the text of a name or an identifier that is a node.
pub(crate) fn is_text(property: NamedNodeRef) -> bool {
    TEXTS.contains(&property)
}

/// How a description gives a preferred name, the best way first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Standing {
    StatedLabel,
    PreferredLabel,
    InferredLabel,
    Nomen,
}

fn literal(term: TermRef<'_>) -> Option<LiteralRef<'_>> {
    match term {
        TermRef::Literal(text) if !text.value().trim().is_empty() => Some(text),
        _ => None,
    }
}

/// VIAF has names that lost their blanks: `AlbertGore` beside `Al Gore`.
fn is_run_together<'n>(name: &str, mut others: impl Iterator<Item = &'n str>) -> bool {
    let is_seam = |pair: &[u8]| pair[0].is_ascii_lowercase() && pair[1].is_ascii_uppercase();
    let seam = name.as_bytes().windows(2).rposition(is_seam).filter(|_| !name.contains(' '));
    seam.is_some_and(|seam| {
        others.any(|other| {
            other.contains(' ') && other.split([' ', ',']).any(|word| word == &name[seam + 1..])
        })
    })
}

impl<'a> Agents<'a> {
    /// The value itself if it is text, or else the texts of a nomen or an identifier.
    pub fn texts_of(&self, value: TermRef<'a>) -> Vec<LiteralRef<'a>> {
        let Some(node) = as_node(value) else { return Vec::from_iter(literal(value)) };
        let texts =
            |property| Vec::from_iter(self.index.objects(node, property).filter_map(literal));
        TEXTS.into_iter().map(texts).find(|texts| !texts.is_empty()).unwrap_or_default()
    }

    /// Lower is better. Text with no language counts as English, which comes after the reader's own.
    pub(super) fn language_rank(&self, text: LiteralRef) -> usize {
        let tag = text.language().filter(|tag| *tag != "mul").unwrap_or("en");
        let primary = |tag: &'_ str| tag.find('-').unwrap_or(tag.len());
        let wanted = self.languages.iter().map(String::as_str).chain(["en"]);
        let ranks = wanted.enumerate().find_map(|(position, wanted)| {
            let closeness = if wanted.eq_ignore_ascii_case(tag) {
                0
            } else if wanted[..primary(wanted)].eq_ignore_ascii_case(&tag[..primary(tag)]) {
                1 + usize::from(tag.contains('-'))
            } else {
                return None;
            };
            Some(3 * position + closeness)
        });
        ranks.unwrap_or(usize::MAX)
    }

    /// Each text once, the best first: by the reader's language, the description, the way it is
    /// given, and how often it is.
    pub fn preferred_names(&self, agent: &Identity<'a>) -> Vec<LiteralRef<'a>> {
        let mut found = Vec::new();
        for (position, &node) in agent.members.iter().enumerate() {
            let labels = self.index.marked(Some(node), Some(rdfs::LABEL), None).take(MAX_LABELS);
            for (label, mark) in labels {
                let standing = if mark != Mark::INFERRED {
                    Standing::StatedLabel
                } else if self.index.contains(TripleRef { predicate: PREFERRED_LABEL, ..label }) {
                    Standing::PreferredLabel
                } else {
                    Standing::InferredLabel
                };
                found.extend(literal(label.object).map(|text| (position, standing, text)));
            }
            let nomens = self.index.objects(node, k::PREFERRED_NAME).take(MAX_LABELS);
            let texts = nomens.flat_map(|nomen| self.texts_of(nomen));
            found.extend(texts.map(|text| (position, Standing::Nomen, text)));
        }
        if found.iter().all(|(.., text)| *text == found[0].2) {
            return Vec::from_iter(found.first().map(|(.., text)| *text));
        }
        let mut uses = FxHashMap::<&str, usize>::default();
        found.iter().for_each(|(.., text)| *uses.entry(text.value()).or_default() += 1);
        let is_person = agent.kind == Some(Kind::Person);
        found.sort_by_cached_key(|&(position, standing, text)| {
            let value = text.value();
            let is_garbled = is_person && is_run_together(value, uses.keys().copied());
            (is_garbled, self.language_rank(text), position, standing, Reverse(uses[value]), value)
        });
        let texts = found.into_iter().map(|(.., text)| text);
        texts.filter(|text| uses.remove(text.value()).is_some()).collect()
    }

    /// Each text once, and none of `preferred`.
    pub fn variant_names(
        &self,
        agent: &Identity<'a>,
        preferred: &[LiteralRef<'a>],
    ) -> Vec<LiteralRef<'a>> {
        let used = || VARIANTS.into_iter().filter(|p| is_used(self.index, *p)).collect();
        let properties = self.variants.get_or_init(used);
        let values = agent.members.iter().flat_map(|node| {
            properties.iter().flat_map(move |property| self.index.objects(*node, *property))
        });
        let mut texts = Vec::from_iter(values.flat_map(|value| self.texts_of(value)));
        if !texts.is_empty() {
            texts.sort_by_cached_key(|text| (self.language_rank(*text), text.value()));
            let mut seen = FxHashSet::from_iter(preferred.iter().map(|text| text.value()));
            texts.retain(|text| seen.insert(text.value()));
        }
        texts
    }

    /// What to call the agent, or any other node that has a name.
    pub fn label(&self, agent: &Identity<'a>) -> Option<String> {
        let first = |texts: Vec<LiteralRef>| Some(texts.first()?.value().to_owned());
        let own_text = || {
            let texts = [k::NAME_STRING, TITLE].map(|text| self.index.objects(agent.head(), text));
            let texts =
                texts.into_iter().flatten().filter(|_| agent.kind.is_none()).filter_map(literal);
            let best = texts.min_by_key(|text| (self.language_rank(*text), text.value()));
            best.map(|text| text.value().to_owned())
        };
        first(self.preferred_names(agent))
            .or_else(own_text)
            .or_else(|| self.name_from_parts(agent))
            .or_else(|| first(self.variant_names(agent, &[])))
    }

    fn name_from_parts(&self, agent: &Identity<'a>) -> Option<String> {
        let mut ways =
            agent.descriptions.iter().flat_map(|node| NAME_PARTS.map(|way| (*node, way)));
        ways.find_map(|(node, properties)| {
            let parts = properties.into_iter().filter_map(|property| {
                self.index.objects(node, property).filter_map(literal).map(LiteralRef::value).min()
            });
            Some(Vec::from_iter(parts).join(", ")).filter(|name| !name.is_empty())
        })
    }

    pub fn label_of<'n>(&self, node: impl Into<Node<'n>>) -> Option<String> {
        self.label(&self.identity(self.find(node)?))
    }

    /// Its label, or failing that its number or its IRI.
    pub fn name<'n>(&self, node: impl Into<Node<'n>>) -> String {
        let node = node.into();
        self.label_of(node).unwrap_or_else(|| match (Address::of(node), node) {
            (Some(address), _) => address.in_words(),
            (None, Node::NamedNode(iri)) => shorten(iri.as_str()),
            (None, Node::BlankNode(_)) => "(unnamed)".to_owned(),
        })
    }

    /// The agent's IRIs, and the outside ones that it cites though they could not be joined to it.
    pub fn addresses(&self, agent: &Identity<'a>) -> Vec<Node<'a>> {
        let mut addresses = agent.members.clone();
        for &node in agent.members.iter().filter(|_| self.joins.has_same_as) {
            let is_cited = |other: &Node<'a>| {
                let is_agent = |spelling| Kind::of(self.index, spelling).is_some();
                !agent.has(*other)
                    && self.index.stated(Some(node), None, Some((*other).into())).next().is_some()
                    && !self.joins.spellings(*other).into_iter().any(is_agent)
            };
            let others = self.index.objects(node, k::SAME_AS).take(MAX_LABELS);
            addresses.extend(others.filter_map(as_node).filter(is_cited));
        }
        addresses
    }

    /// What the descriptions give as identifiers, with the authority in front where that is known.
    pub fn identifiers(&self, agent: &Identity<'a>) -> Vec<String> {
        let mut identifiers = Vec::new();
        for &node in &agent.members {
            for &(property, authority) in self.identifying() {
                for value in self.index.objects(node, property) {
                    let texts = self.texts_of(value);
                    if let (true, Some(Node::NamedNode(iri))) = (texts.is_empty(), as_node(value)) {
                        identifiers.push(id_of(iri));
                    }
                    identifiers.extend(texts.iter().map(|text| match authority {
                        Some(code) => format!("({code}){}", text.value()),
                        None => text.value().to_owned(),
                    }));
                }
            }
        }
        identifiers.sort_unstable();
        identifiers.dedup();
        identifiers
    }
}
