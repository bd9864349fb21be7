//! What the graph of a record notes about it, for later loads and for checks.

use std::collections::BTreeSet;

use oxrdf::{GraphName, LiteralRef, NamedNode, NamedNodeRef, Quad, Term};
use percent_encoding::percent_decode_str;
use serde::{Deserialize, Serialize};

use super::filing::SUFFIX_MARK;
use super::statements::{GRAPH_PREFIX, Statements};
use crate::input::record::identifiers::canonical;
use crate::input::record::{Claim, Details, Link, Target};
use crate::vocab::ns::dcterms;

// The namespace is that of stores which held only MARC.
macro_rules! bookkeeping {
    ($name:literal) => {
        NamedNodeRef::new_unchecked(concat!("urn:kindred:marc:", $name))
    };
}

pub(crate) const VERSION: NamedNodeRef<'static> = bookkeeping!("version");
pub(super) const STATUS: NamedNodeRef<'static> = bookkeeping!("status");
pub(super) const ENTRY_DATE: NamedNodeRef<'static> = bookkeeping!("entered");
pub(super) const HARVESTED_AS: NamedNodeRef<'static> = bookkeeping!("harvestedAs");
pub(super) const REPLACED_BY: NamedNodeRef<'static> = bookkeeping!("replacedBy");
/// The IRI of a variant name that comes from a 7XX or a further 1XX, as text.
pub(crate) const EQUIVALENT_NAME: NamedNodeRef<'static> = bookkeeping!("equivalentName");
pub(crate) const LINK: NamedNodeRef<'static> = bookkeeping!("link");
pub(super) const SEEKS: NamedNodeRef<'static> = bookkeeping!("seeks");

pub(crate) fn predicate(claim: Claim) -> NamedNodeRef<'static> {
    match claim {
        Claim::Identifier => dcterms::IDENTIFIER,
        Claim::FormerIdentifier => bookkeeping!("formerIdentifier"),
        Claim::DeletedIdentifier => bookkeeping!("deletedIdentifier"),
        Claim::OtherHeading => bookkeeping!("otherHeading"),
        Claim::Heading | Claim::Name => crate::vocab::ns::HEADING_KEY,
    }
}

/// One end of a link, and where it leads now.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct End {
    #[serde(flatten)]
    pub target: Target,
    pub object: String,
    pub placeholder: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ResolvedLink {
    pub designators: Vec<String>,
    #[serde(flatten)]
    pub to: End,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub from: Option<End>,
    #[serde(default, skip_serializing_if = "Details::is_empty")]
    pub details: Details,
}

impl ResolvedLink {
    /// Anyone who may write can write a note too, so a value that is not a link is passed over.
    pub fn parse(json: &str) -> Option<Self> {
        let link: Self = serde_json::from_str(json).ok()?;
        let ends = link.ends().flat_map(|end| end.target.iri.iter().chain([&end.object]));
        let is_sound = ends.chain(&link.designators).all(|iri| NamedNodeRef::new(iri).is_ok());
        is_sound.then_some(link)
    }

    pub fn ends(&self) -> impl Iterator<Item = &End> {
        self.from.iter().chain([&self.to])
    }

    fn keys(&self) -> impl Iterator<Item = &String> {
        self.ends().flat_map(|end| end.target.keys())
    }

    pub fn unresolved(&self) -> Link {
        let mut to = self.to.target.clone();
        for identifier in to.identifiers.iter_mut().filter(|text| text.starts_with('(')) {
            // Kindred 0.1 kept the case of a source's code.
            *identifier = canonical(identifier, None).unwrap_or_default();
        }
        Link {
            from: self.from.as_ref().map(|from| from.target.clone()),
            designators: self.designators.clone(),
            to,
            details: self.details.clone(),
        }
    }
}

/// The note that a record's graph keeps of one link.
pub(crate) struct StoredLink(ResolvedLink);

impl StoredLink {
    pub fn read(quad: &Quad) -> Option<Self> {
        let json = text(&quad.object).filter(|_| quad.predicate == LINK)?;
        serde_json::from_str(json).ok().map(Self)
    }

    pub fn wording(&mut self) -> (&mut Vec<String>, &mut Details) {
        (&mut self.0.designators, &mut self.0.details)
    }

    pub fn text(&self) -> Option<String> {
        serde_json::to_string(&self.0).ok()
    }

    /// What stands in for the target, if no record has been found for it.
    pub fn placeholder(&self) -> Option<NamedNode> {
        NamedNode::new(&self.0.to.object).ok().filter(|_| self.0.to.placeholder)
    }

    /// The objects of the other statements that the link gives the graph.
    pub fn traces(&self) -> impl Iterator<Item = Term> {
        let keys = self.0.keys().map(|key| LiteralRef::new_simple_literal(key).into());
        keys.chain(NamedNode::new(&self.0.to.object).map(Term::from))
    }
}

/// The key of the record that a graph holds, if it holds one.
pub(crate) fn record_key(graph: &GraphName) -> Option<&str> {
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

/// Notes the links that another record could change, and what they look for.
pub(super) fn note_links(links: &[ResolvedLink], graph: &mut Statements) {
    let open = links.iter().filter(|link| link.keys().next().is_some());
    for link in BTreeSet::from_iter(open.filter_map(|link| serde_json::to_string(link).ok())) {
        graph.note(LINK, &link);
    }
    for key in BTreeSet::from_iter(links.iter().flat_map(ResolvedLink::keys)) {
        graph.note(SEEKS, key);
    }
}

/// What the name of a record's graph says.
pub(crate) struct RecordName<'a> {
    pub key: &'a str,
    /// Escaped, and empty if there is none.
    pub source: &'a str,
    pub number: String,
}

impl<'a> RecordName<'a> {
    pub fn key(graph: &str) -> Option<&str> {
        graph.strip_prefix(GRAPH_PREFIX)
    }

    pub fn of(graph: &'a str) -> Option<Self> {
        let key = Self::key(graph)?;
        let (source, number) = key.split_once('/').unwrap_or(("", key));
        let number = percent_decode_str(number.split(SUFFIX_MARK).next()?).decode_utf8().ok()?;
        Some(Self { key, source, number: number.into_owned() })
    }
}
