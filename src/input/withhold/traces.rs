//! What a withheld link of a stored record leaves behind, unless another link needs it.

use super::matcher::Match;
use crate::input::catalog::StoredLink;
use crate::vocab::ns::PLACEHOLDER_GRAPH;
use oxrdf::{GraphName, Quad, Term};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Traces {
    /// By the graph of the record, and the object of a statement there.
    statements: FxHashMap<(GraphName, Term), Match>,
    placeholders: FxHashMap<Term, Match>,
}

impl Traces {
    pub fn is_empty(&self) -> bool {
        self.statements.is_empty()
    }

    pub fn add(&mut self, link: &StoredLink, graph: &GraphName, found: &Match) {
        self.statements.extend(link.traces().map(|term| ((graph.clone(), term), found.clone())));
        self.placeholders.extend(link.placeholder().map(|node| (node.into(), found.clone())));
    }

    /// For a link that stays.
    pub fn spare_link(&mut self, link: &StoredLink, graph: &GraphName) {
        for term in link.traces() {
            self.placeholders.remove(&term);
            self.statements.remove(&(graph.clone(), term));
        }
    }

    /// For any other statement that stays.
    pub fn spare_object(&mut self, quad: &Quad) {
        self.placeholders.remove(&quad.object);
    }

    pub fn find(&self, quad: &Quad) -> Option<&Match> {
        if self.is_empty() {
            None
        } else if quad.graph_name == PLACEHOLDER_GRAPH.into() {
            self.placeholders.get(&quad.subject.clone().into())
        } else {
            self.statements.get(&(quad.graph_name.clone(), quad.object.clone()))
        }
    }
}
