//! The nodes that stand for agents whose records are not at hand.
//!
//! Each is stated once, however many links point at it. Where the links spell it differently, the
//! first spelling in sort order is used, so that the order of loading does not matter.

use std::collections::BTreeMap;

use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Literal, NamedNode, NamedNodeRef, Quad};

use super::notes::{End, ResolvedLink, record_key, text};
use super::stored::Stored;
use crate::error::Result;
use crate::input::record::{Kind, Target};
use crate::vocab::ns::{PLACEHOLDER_GRAPH, is_reserved};

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Spelling {
    /// A spelling that tells the kind comes before any that does not.
    lacks_kind: bool,
    label: String,
    kind: Kind,
}

impl Spelling {
    fn new(label: String, kind: Kind) -> Self {
        Self { lacks_kind: kind == Kind::Agent, label, kind }
    }
}

fn spelling(end: &End) -> Spelling {
    Spelling::new(end.target.label.clone(), end.target.kind)
}

/// What this load does to one placeholder.
#[derive(Default)]
pub(super) struct Change {
    /// The first spelling among the links that were written.
    offered: Option<Spelling>,
    /// A link that was taken away.
    pub(super) released: Option<Box<Target>>,
}

#[derive(Default)]
pub(super) struct Placeholders {
    pub(super) changes: BTreeMap<String, Change>,
}

impl Placeholders {
    pub(super) fn point(&mut self, end: &End) {
        if end.placeholder {
            let offered = &mut self.changes.entry(end.object.clone()).or_default().offered;
            *offered = offered.take().into_iter().chain([spelling(end)]).min();
        }
    }

    pub(super) fn release(&mut self, end: &End) {
        if end.placeholder {
            self.changes.entry(end.object.clone()).or_default().released =
                Some(Box::new(end.target.clone()));
        }
    }
}

/// A placeholder's statements before and after the load.
pub(super) struct Restated {
    pub(super) old: Vec<Quad>,
    /// Empty if no link points at it any more.
    pub(super) new: Vec<Quad>,
}

impl Change {
    pub(super) fn is_pointed_at(&self) -> bool {
        self.offered.is_some()
    }

    /// `is_rewritten` tells the records whose links have all been passed to `point` or `release`.
    pub(super) fn restate(
        &self,
        node: NamedNodeRef<'_>,
        stored: Stored<'_>,
        is_rewritten: impl Fn(&str) -> bool,
    ) -> Result<Restated> {
        let mut old = stored.about(node)?;
        old.retain(|quad| {
            quad.graph_name == PLACEHOLDER_GRAPH.into()
                && [rdf::TYPE, rdfs::LABEL].contains(&quad.predicate.as_ref())
        });
        let label = old.iter().find_map(|quad| text(&quad.object)).map(str::to_owned);
        let is_stated = |kind: &Kind| old.iter().any(|quad| quad.object == kind.class().into());
        let kind = Kind::ALL.into_iter().find(is_stated);
        let before = label.zip(kind).map(|(label, kind)| Spelling::new(label, kind));

        let mut best = self.offered.clone();
        if self.released.is_none() {
            best = best.into_iter().chain(before).min();
        } else {
            for quad in stored.pointing_at(node)?.into_iter().chain(stored.about(node)?) {
                // No link that stays comes before the old spelling, so the search can end there.
                if best.is_some() && best <= before {
                    break;
                }
                if let Some(key) = record_key(&quad.graph_name).filter(|key| !is_rewritten(key)) {
                    let links = stored.graph(key)?.links();
                    let staying = links
                        .iter()
                        .flat_map(ResolvedLink::ends)
                        .filter(|end| end.placeholder && end.object == node.as_str());
                    best = best.into_iter().chain(staying.map(spelling)).min();
                }
            }
        }
        let new = best.into_iter().flat_map(|Spelling { label, kind, .. }| {
            [
                Quad::new(node, rdf::TYPE, kind.class(), PLACEHOLDER_GRAPH),
                Quad::new(node, rdfs::LABEL, Literal::from(label), PLACEHOLDER_GRAPH),
            ]
        });
        Ok(Restated { old, new: new.collect() })
    }
}

/// What users have said about a placeholder, or with it as the object.
pub(super) fn users_statements(node: NamedNodeRef<'_>, stored: Stored<'_>) -> Result<Vec<Quad>> {
    let mut quads = stored.about(node)?;
    quads.retain(|quad| quad.object != node.into());
    quads.extend(stored.pointing_at(node)?);
    quads.retain(|quad| {
        let graph = &quad.graph_name;
        !is_reserved(graph) && *graph != PLACEHOLDER_GRAPH.into() && record_key(graph).is_none()
    });
    Ok(quads)
}

/// The same statement about the agent that the placeholder turned out to be.
pub(super) fn moved(mut quad: Quad, placeholder: NamedNodeRef<'_>, agent: &NamedNode) -> Quad {
    if quad.subject == placeholder.into() {
        quad.subject = agent.clone().into();
    }
    if quad.object == placeholder.into() {
        quad.object = agent.clone().into();
    }
    quad
}
