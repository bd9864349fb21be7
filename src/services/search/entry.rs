//! What the store says of one agent's names, and which agents a commit may have renamed.

use super::{Kind, id_of};
use crate::budget;
use crate::error::Result;
use crate::infer::as_node;
use crate::store::{Delta, Pattern, View, is_inferred};
use crate::vocab::ns::{CONTROL_NUMBER, PLACEHOLDER_GRAPH, expand, k};
use oxrdf::vocab::rdfs;
use oxrdf::{Literal, NamedNode, NamedNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef, Quad, Term};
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
    pub fn read(view: &dyn View, node: NamedOrBlankNodeRef) -> Result<Self> {
        let mut classes = Vec::new();
        let mut texts: Vec<(Role, Literal)> = Vec::new();
        let (mut is_named_by_link, mut is_described) = (false, false);
        for quad in statements(view, node)? {
            let Some(role) = role(quad.predicate.as_ref()) else { continue };
            if quad.graph_name.as_ref() == PLACEHOLDER_GRAPH.into() {
                is_named_by_link = true;
            } else if role != Role::Identifier && !is_inferred(&quad.graph_name) {
                is_described = true;
            }
            match (role, quad.object) {
                (Role::Class, Term::NamedNode(class)) => classes.push(class),
                (Role::Class, _) => {}
                (_, Term::Literal(text)) => texts.push((role, text)),
                (Role::Label, _) => {}
                (_, value) => {
                    let mut found = texts_of(view, &value)?;
                    if let (Role::Identifier, Term::NamedNode(iri), true) =
                        (role, value, found.is_empty())
                    {
                        found.push(iri.into_string().into());
                    }
                    texts.extend(found.into_iter().map(|text| (role, text)));
                }
            }
        }
        // The label must not depend on the order of the store.
        let is_foreign =
            |text: &Literal| text.language().is_some_and(|tag| tag.split('-').next() != Some("en"));
        texts.sort_by(|(a, x), (b, y)| {
            (a, is_foreign(x), x.value()).cmp(&(b, is_foreign(y), y.value()))
        });
        let mut seen = FxHashSet::default();
        texts.retain(|(role, text)| {
            !text.value().trim().is_empty()
                && seen.insert((*role == Role::Identifier, text.value().to_owned()))
        });
        let with = |roles: &[Role]| {
            let texts = texts.iter().filter(|(role, _)| roles.contains(role));
            texts.map(|(_, text)| text.value().to_owned()).collect()
        };
        Ok(Self {
            node: node.into_owned(),
            classes,
            preferred: with(&[Role::Label, Role::Preferred]),
            variants: with(&[Role::Variant]),
            identifiers: with(&[Role::Identifier]),
            is_placeholder: is_named_by_link && !is_described,
        })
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

fn statements(view: &dyn View, node: NamedOrBlankNodeRef) -> Result<Vec<Quad>> {
    let about = |property| view.quads(Pattern::new(Some(node), property, None));
    let all = about(None).take(MAX_SCAN).collect::<Result<Vec<_>>>()?;
    if all.len() < MAX_SCAN {
        return Ok(all);
    }
    ROLES.keys().flat_map(|iri| about(Some(NamedNodeRef::new_unchecked(iri)))).collect()
}

/// The texts of a nomen or an identifier.
pub(crate) fn texts_of(view: &dyn View, value: &Term) -> Result<Vec<Literal>> {
    let Some(node) = as_node(value.as_ref()) else { return Ok(Vec::new()) };
    let mut texts = Vec::new();
    for property in TEXTS {
        for quad in view.quads(Pattern::new(Some(node), Some(property), None)) {
            if let Term::Literal(text) = quad?.object {
                texts.push(text);
            }
        }
        if !texts.is_empty() {
            break;
        }
    }
    Ok(texts)
}

/// The nodes whose entries some commits may have changed.
#[derive(Default)]
pub(super) struct Touched {
    nodes: FxHashSet<NamedOrBlankNode>,
    /// Their text has changed, so whatever they name has too.
    retexted: FxHashSet<NamedOrBlankNode>,
}

impl Touched {
    pub fn note(&mut self, delta: &Delta) {
        for quad in delta.added.iter().chain(&delta.removed) {
            if role(quad.predicate.as_ref()).is_some() {
                self.nodes.insert(quad.subject.clone());
            }
            if TEXTS.contains(&quad.predicate.as_ref()) {
                self.retexted.insert(quad.subject.clone());
            }
        }
    }

    pub fn into_nodes(mut self, view: &dyn View) -> Result<FxHashSet<NamedOrBlankNode>> {
        for value in &self.retexted {
            budget::check()?;
            for quad in view.quads(Pattern::new(None, None, Some(value.as_ref().into()))) {
                let quad = quad?;
                if role(quad.predicate.as_ref()).is_some_and(|role| role > Role::Label) {
                    self.nodes.insert(quad.subject);
                }
            }
        }
        Ok(self.nodes)
    }
}
