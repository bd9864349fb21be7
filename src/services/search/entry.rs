//! What the store says of one agent's names, and which agents a commit may have renamed.

use super::{Kind, id_of};
use crate::infer::as_node;
use crate::store::{Index, Mark};
use crate::vocab::ns::{CONTROL_NUMBER, expand, k};
use oxrdf::vocab::rdfs;
use oxrdf::{
    LiteralRef, NamedNode, NamedNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef, TermRef, TripleRef,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::LazyLock;

/// With more statements than this, asking for each property beats reading them all.
const MAX_SCAN: usize = 500;

/// What a property says of an agent. Its value may be the text, or a node that has the text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Class,
    Label,
    Preferred,
    Variant,
    Identifier,
}

const IDENTIFIER: NamedNodeRef = NamedNodeRef::new_unchecked("http://purl.org/dc/terms/identifier");

/// The properties that give a nomen or a `k:Identifier` its text.
const TEXTS: [NamedNodeRef; 3] = [k::NAME_STRING, IDENTIFIER, rdfs::LABEL];

/// Variant names given as text cannot be aligned to `k:variantName`, so they are listed here.
static ROLES: LazyLock<FxHashMap<String, Role>> = LazyLock::new(|| {
    let gnd = |names: &str| -> Vec<String> {
        let iris = names.split_whitespace().map(|name| expand(&format!("gndo:{name}")));
        iris.flat_map(|iri| [iri.replacen("https", "http", 1), iri]).collect()
    };
    let rda = |elements: &str| -> Vec<String> {
        let forms =
            |element| ["", "datatype/", "object/"].map(|form| format!("rdaa:{form}{element}"));
        elements.split_whitespace().flat_map(forms).collect()
    };
    let listed = |names: &str| names.split_whitespace().map(str::to_owned).collect();
    let mut roles = FxHashMap::default();
    let mut add =
        |role, names: Vec<String>| roles.extend(names.iter().map(|name| (expand(name), role)));
    add(Role::Class, listed("rdf:type"));
    add(Role::Label, listed("rdfs:label"));
    add(
        Role::Variant,
        listed(
            "k:variantName skos:altLabel skos:hiddenLabel foaf:nick rico:hasOrHadAgentName
         schema:alternateName https://schema.org/alternateName",
        ),
    );
    add(Role::Variant, gnd(
        "variantName variantNameForThePerson variantNameForTheFamily variantNameForTheCorporateBody
         variantNameForTheConferenceOrEvent variantNameForThePlaceOrGeographicName abbreviatedName
         abbreviatedNameForTheCorporateBody abbreviatedNameForTheConferenceOrEvent
         abbreviatedNameForThePlaceOrGeographicName",
    ));
    add(
        Role::Variant,
        rda("P50025 P50054 P50103 P50404 P50406 P50408 P50410 P50412 P50415 P50416"),
    );
    add(Role::Preferred, listed("k:preferredName skos:prefLabel"));
    add(
        Role::Identifier,
        listed(
            "dcterms:identifier k:assignedIdentifier rico:identifier
         schema:identifier https://schema.org/identifier",
        ),
    );
    add(Role::Identifier, listed(CONTROL_NUMBER.as_str()));
    add(Role::Identifier, gnd("gndIdentifier"));
    add(Role::Identifier, rda("P50006 P50052 P50094 P50383 P50384"));
    roles
});

fn role(property: NamedNodeRef) -> Option<Role> {
    ROLES.get(property.as_str()).copied()
}

pub(crate) fn is_identifier(property: NamedNodeRef) -> bool {
    role(property) == Some(Role::Identifier)
}

/// The names, identifiers and classes of a node.
pub(crate) struct Entry {
    pub node: NamedOrBlankNode,
    pub classes: Vec<NamedNode>,
    /// Labels, then preferred names. Each text is here or among the variants once.
    pub preferred: Vec<String>,
    pub variants: Vec<String>,
    pub identifiers: Vec<String>,
    pub is_placeholder: bool,
}

impl Entry {
    pub fn read(index: &Index, node: NamedOrBlankNodeRef) -> Self {
        let mut classes = Vec::new();
        let mut texts: Vec<(Role, LiteralRef)> = Vec::new();
        let mut is_named_by_link = false;
        let mut is_described = false;
        for (triple, mark) in statements(index, node) {
            let Some(role) = role(triple.predicate) else { continue };
            is_named_by_link |= mark.has(Mark::PLACEHOLDER);
            is_described |= role != Role::Identifier && mark.has(Mark::DATA);
            match (role, triple.object) {
                (Role::Class, TermRef::NamedNode(class)) => classes.push(class.into_owned()),
                (Role::Class, _) => {}
                (_, TermRef::Literal(text)) => texts.push((role, text)),
                (Role::Label, _) => {}
                (_, value) => {
                    let mut found = texts_of(index, value);
                    if let (Role::Identifier, TermRef::NamedNode(iri), true) =
                        (role, value, found.is_empty())
                    {
                        found.push(iri.as_str().into());
                    }
                    texts.extend(found.into_iter().map(|text| (role, text)));
                }
            }
        }
        // The label must not depend on the order of the store.
        let is_foreign = |text: &LiteralRef| {
            text.language().is_some_and(|tag| tag.split('-').next() != Some("en"))
        };
        texts.sort_by(|(a, x), (b, y)| {
            (a, is_foreign(x), x.value()).cmp(&(b, is_foreign(y), y.value()))
        });
        let mut seen = FxHashSet::default();
        texts.retain(|(role, text)| {
            !text.value().trim().is_empty()
                && seen.insert((*role == Role::Identifier, text.value()))
        });
        let with = |roles: &[Role]| {
            let texts = texts.iter().filter(|(role, _)| roles.contains(role));
            texts.map(|(_, text)| text.value().to_owned()).collect()
        };
        Self {
            node: node.into_owned(),
            classes,
            preferred: with(&[Role::Label, Role::Preferred]),
            variants: with(&[Role::Variant]),
            identifiers: with(&[Role::Identifier]),
            is_placeholder: is_named_by_link && !is_described,
        }
    }

    /// `None` for what is not an agent.
    pub fn kind(&self) -> Option<Kind> {
        Kind::ALL.into_iter().find(|kind| self.classes.iter().any(|class| *class == kind.class()))
    }

    pub fn names(&self) -> impl Iterator<Item = &String> {
        self.preferred.iter().chain(&self.variants)
    }

    /// The best name, or else the IRI.
    pub fn label(&self) -> String {
        self.names().next().cloned().unwrap_or_else(|| id_of(&self.node))
    }
}

fn statements<'a>(index: &'a Index, node: NamedOrBlankNodeRef) -> Vec<(TripleRef<'a>, Mark)> {
    let about = |property| index.marked(Some(node), property, None);
    let all = Vec::from_iter(about(None).take(MAX_SCAN));
    if all.len() < MAX_SCAN {
        return all;
    }
    ROLES.keys().flat_map(|iri| about(Some(NamedNodeRef::new_unchecked(iri)))).collect()
}

/// The texts of a nomen or an identifier.
pub(crate) fn texts_of<'a>(index: &'a Index, value: TermRef) -> Vec<LiteralRef<'a>> {
    let Some(node) = as_node(value) else { return Vec::new() };
    let texts = |property| {
        let objects = index.objects(node, property);
        Vec::from_iter(objects.filter_map(|text| match text {
            TermRef::Literal(text) => Some(text),
            _ => None,
        }))
    };
    TEXTS.into_iter().map(texts).find(|texts| !texts.is_empty()).unwrap_or_default()
}

/// The nodes whose entries some commits may have changed.
#[derive(Default)]
pub(super) struct Touched {
    nodes: FxHashSet<NamedOrBlankNode>,
    /// Their text has changed, so whatever they name has too.
    retexted: FxHashSet<NamedOrBlankNode>,
}

impl Touched {
    pub fn note(&mut self, triple: TripleRef) {
        if role(triple.predicate).is_some() {
            self.nodes.insert(triple.subject.into_owned());
        }
        if TEXTS.contains(&triple.predicate) {
            self.retexted.insert(triple.subject.into_owned());
        }
    }

    pub fn into_nodes(mut self, index: &Index) -> FxHashSet<NamedOrBlankNode> {
        for value in &self.retexted {
            for triple in index.triples(None, None, Some(value.as_ref().into())) {
                if role(triple.predicate).is_some_and(|role| role > Role::Label) {
                    self.nodes.insert(triple.subject.into_owned());
                }
            }
        }
        self.nodes
    }
}
