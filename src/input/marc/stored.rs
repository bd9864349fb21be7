//! How a record is kept as data: one named graph, with what a later load needs to know about it.

use std::collections::BTreeSet;

use oxrdf::{GraphName, LiteralRef, NamedNode, NamedNodeRef, NamedOrBlankNode, Quad, Term};
use serde::{Deserialize, Serialize};

use super::catalog::Claim;
use super::identity::version;
use super::statements::{Object, Statements};
use super::tracing::Target;
use crate::error::Result;
use crate::input::Existing;
use crate::vocab::ns::CONTROL_NUMBER;

pub(super) const GRAPH_PREFIX: &str = "urn:kindred:record:";

macro_rules! bookkeeping {
    ($name:literal) => {
        NamedNodeRef::new_unchecked(concat!("urn:kindred:marc:", $name))
    };
}

pub(super) const VERSION: NamedNodeRef<'static> = bookkeeping!("version");
pub(super) const STATUS: NamedNodeRef<'static> = bookkeeping!("status");
const LINK: NamedNodeRef<'static> = bookkeeping!("link");
const SEEKS: NamedNodeRef<'static> = bookkeeping!("seeks");

impl Claim {
    pub(super) fn predicate(self) -> NamedNodeRef<'static> {
        match self {
            Self::Identifier => NamedNodeRef::new_unchecked("http://purl.org/dc/terms/identifier"),
            Self::FormerIdentifier => bookkeeping!("formerIdentifier"),
            Self::DeletedIdentifier => bookkeeping!("deletedIdentifier"),
            Self::Heading => bookkeeping!("heading"),
        }
    }
}

/// A 5XX and where it leads now.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Link {
    pub(super) designators: Vec<String>,
    #[serde(flatten)]
    pub(super) target: Target,
    pub(super) object: String,
    pub(super) placeholder: bool,
}

/// The key of the record that a graph holds, if it holds one.
pub(super) fn record_key(graph: &GraphName) -> Option<&str> {
    match graph {
        GraphName::NamedNode(name) => name.as_str().strip_prefix(GRAPH_PREFIX),
        _ => None,
    }
}

pub(super) fn text(term: &Term) -> Option<&str> {
    match term {
        Term::Literal(literal) => Some(literal.value()),
        _ => None,
    }
}

/// The links of a record, and what is needed to resolve them again.
pub(super) fn link_statements(
    record_key: &str,
    agent: NamedNodeRef<'_>,
    links: &[Link],
) -> Statements {
    let mut graph = Statements::default();
    graph.begin(record_key);
    let node = NamedNodeRef::new_unchecked;
    let triples = links
        .iter()
        .flat_map(|link| link.designators.iter().map(|designator| (designator, &link.object)));
    for (designator, object) in BTreeSet::from_iter(triples) {
        graph.state(agent, node(designator), Object::Node(node(object)));
    }
    for link in
        BTreeSet::from_iter(links.iter().filter_map(|link| serde_json::to_string(link).ok()))
    {
        graph.note(LINK, &link);
    }
    for key in BTreeSet::from_iter(links.iter().flat_map(|link| link.target.keys())) {
        graph.note(SEEKS, key);
    }
    graph
}

/// The graph of one record, as an earlier load left it.
pub(super) struct RecordGraph {
    pub(super) quads: Vec<Quad>,
}

impl RecordGraph {
    fn values<'a>(&'a self, predicate: NamedNodeRef<'a>) -> impl Iterator<Item = &'a str> {
        self.quads
            .iter()
            .filter(move |quad| quad.predicate == predicate)
            .filter_map(|quad| text(&quad.object))
    }

    pub(super) fn version(&self) -> u64 {
        self.values(VERSION).map(version).max().unwrap_or_default()
    }

    /// The agent and its control number, unless the record describes none.
    pub(super) fn agent(&self) -> Option<(NamedNodeRef<'_>, &str)> {
        self.quads.iter().find_map(|quad| match &quad.subject {
            NamedOrBlankNode::NamedNode(agent) if quad.predicate == CONTROL_NUMBER => {
                Some((agent.as_ref(), text(&quad.object)?))
            }
            _ => None,
        })
    }

    /// Every key that the record answers to.
    pub(super) fn keys(&self) -> impl Iterator<Item = &str> {
        let claims =
            [Claim::Identifier, Claim::FormerIdentifier, Claim::DeletedIdentifier, Claim::Heading];
        claims.into_iter().flat_map(|claim| self.values(claim.predicate()))
    }

    /// Anyone who may write can write here too, so a value that is not a link is passed over.
    pub(super) fn links(&self) -> Vec<Link> {
        let links = self.values(LINK).filter_map(|json| serde_json::from_str::<Link>(json).ok());
        let is_iri = |iri: &String| NamedNodeRef::new(iri).is_ok();
        links.filter(|link| is_iri(&link.object) && link.designators.iter().all(is_iri)).collect()
    }
}

/// The records of earlier loads. Every look-up names a subject, an object or a graph.
#[derive(Clone, Copy)]
pub(super) struct Stored<'a> {
    /// None if there are no records, which spares a first load all look-ups.
    existing: Option<&'a dyn Existing>,
}

impl<'a> Stored<'a> {
    pub(super) fn new(existing: &'a dyn Existing) -> Result<Self> {
        Ok(Self { existing: existing.uses(VERSION)?.then_some(existing) })
    }

    pub(super) fn is_empty(self) -> bool {
        self.existing.is_none()
    }

    pub(super) fn graph(self, record_key: &str) -> Result<RecordGraph> {
        let name = NamedNode::new_unchecked([GRAPH_PREFIX, record_key].concat());
        let quads = self
            .existing
            .map(|existing| existing.quads(None, None, None, Some(name.as_ref().into())));
        Ok(RecordGraph { quads: quads.transpose()?.unwrap_or_default() })
    }

    /// The keys of the records that state `value` with this predicate.
    pub(super) fn records_with(
        self,
        predicate: NamedNodeRef<'_>,
        value: &str,
    ) -> Result<Vec<String>> {
        let mut keys = Vec::new();
        if let Some(existing) = self.existing {
            for quad in existing.quads(
                None,
                Some(predicate),
                Some(LiteralRef::new_simple_literal(value).into()),
                None,
            )? {
                keys.extend(record_key(&quad.graph_name).map(str::to_owned));
            }
        }
        Ok(keys)
    }

    /// The keys of the records with a link that looks for this heading or identifier.
    pub(super) fn records_seeking(self, key: &str) -> Result<Vec<String>> {
        self.records_with(SEEKS, key)
    }

    pub(super) fn about(self, node: NamedNodeRef<'_>) -> Result<Vec<Quad>> {
        self.existing
            .map_or(Ok(Vec::new()), |existing| existing.quads(Some(node.into()), None, None, None))
    }

    pub(super) fn pointing_at(self, node: NamedNodeRef<'_>) -> Result<Vec<Quad>> {
        self.existing
            .map_or(Ok(Vec::new()), |existing| existing.quads(None, None, Some(node.into()), None))
    }
}
