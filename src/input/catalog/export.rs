//! Records that come as RDF, in an export that is read together with newer records and no store.

use std::cell::OnceCell;

use oxrdf::{
    Dataset, GraphNameRef, NamedNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef, Quad, QuadRef,
    Term, TermRef,
};

use super::notes::record_key;
use crate::error::Result;
use crate::input::edit::Existing;
use crate::input::record::Minter;
use crate::vocab::ns::PLACEHOLDER_GRAPH;

/// The quads that records may replace, held back until the end of the input.
#[derive(Default)]
pub(crate) struct Export {
    quads: Vec<Quad>,
    /// Built only if there are records to ask for it.
    index: OnceCell<Dataset>,
}

impl Export {
    /// Keeps a quad that records may change, and gives any other back.
    pub(crate) fn hold(&mut self, quad: Quad) -> Option<Quad> {
        let held = record_key(&quad.graph_name).is_some()
            || quad.graph_name == PLACEHOLDER_GRAPH.into()
            || matches!(&quad.subject, NamedOrBlankNode::NamedNode(node) if Minter::is_placeholder(node.as_str()))
            || matches!(&quad.object, Term::NamedNode(node) if Minter::is_placeholder(node.as_str()));
        if !held {
            return Some(quad);
        }
        self.quads.push(quad);
        None
    }

    pub(crate) fn into_quads(self) -> impl Iterator<Item = Quad> {
        self.quads.into_iter()
    }
}

impl Existing for Export {
    fn quads(
        &self,
        subject: Option<NamedOrBlankNodeRef>,
        predicate: Option<NamedNodeRef>,
        object: Option<TermRef>,
        graph: Option<GraphNameRef>,
    ) -> Result<Vec<Quad>> {
        let index = self.index.get_or_init(|| self.quads.iter().collect());
        Ok(index
            .quads_for_pattern(subject, predicate, object, graph)
            .map(QuadRef::into_owned)
            .collect())
    }

    fn uses(&self, predicate: NamedNodeRef) -> Result<bool> {
        Ok(self.quads.iter().any(|quad| quad.predicate == predicate))
    }
}
