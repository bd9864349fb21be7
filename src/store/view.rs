//! Reading the dataset by pattern, the same way in a snapshot and in a change under way.

use crate::error::{Error, Result};
use crate::infer::Rules;
use crate::vocab::ns::INFERRED_GRAPH;
use oxigraph::store::StorageError;
use oxrdf::{
    GraphName, GraphNameRef, NamedNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef, Quad, TermRef,
    Triple, TripleRef,
};

pub(crate) type Rows<'a, T> = Box<dyn Iterator<Item = Result<T>> + 'a>;

/// The quads to look for. `None` matches anything.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pattern<'a> {
    pub subject: Option<NamedOrBlankNodeRef<'a>>,
    pub predicate: Option<NamedNodeRef<'a>>,
    pub object: Option<TermRef<'a>>,
    pub graph: Option<GraphNameRef<'a>>,
}

impl<'a> Pattern<'a> {
    pub fn new(
        subject: Option<NamedOrBlankNodeRef<'a>>,
        predicate: Option<NamedNodeRef<'a>>,
        object: Option<TermRef<'a>>,
    ) -> Self {
        Self { subject, predicate, object, graph: None }
    }

    /// The triple in any graph.
    pub fn exactly(triple: TripleRef<'a>) -> Self {
        Self::new(Some(triple.subject), Some(triple.predicate), Some(triple.object))
    }

    pub fn in_graph(self, graph: impl Into<GraphNameRef<'a>>) -> Self {
        Self { graph: Some(graph.into()), ..self }
    }
}

impl From<StorageError> for Error {
    fn from(error: StorageError) -> Self {
        let error = std::io::Error::from(error);
        error.downcast().unwrap_or_else(|error| Self::io(format!("the store failed: {error}")))
    }
}

pub(super) fn rows<'a, T>(rows: impl Iterator<Item = Result<T, StorageError>> + 'a) -> Rows<'a, T> {
    Box::new(rows.map(|row| Ok(row?)))
}

/// One consistent state of the dataset, with its inferences.
pub(crate) trait View {
    /// The matching quads of every graph, the reserved ones included.
    fn quads(&self, pattern: Pattern) -> Rows<'_, Quad>;

    fn named_graphs(&self) -> Rows<'_, NamedOrBlankNode>;

    fn has_graph(&self, name: NamedOrBlankNodeRef) -> Result<bool>;

    fn rules(&self) -> &Rules;

    /// Whether some triple may be stated in more than one graph.
    fn has_repeats(&self) -> bool;

    /// The graphs that state the triple; the inferred graph states nothing.
    fn graphs_stating(&self, triple: TripleRef) -> Result<Vec<GraphName>> {
        let graphs = self.quads(Pattern::exactly(triple)).map(|quad| Ok(quad?.graph_name));
        graphs.filter(|graph: &Result<GraphName>| !graph.as_ref().is_ok_and(is_inferred)).collect()
    }

    /// Whether a graph that passes `counts` states the triple. It stops at the first, of however many.
    fn is_stated_in(&self, triple: TripleRef, counts: &dyn Fn(&GraphName) -> bool) -> Result<bool> {
        for quad in self.quads(Pattern::exactly(triple)) {
            let graph = quad?.graph_name;
            if !is_inferred(&graph) && counts(&graph) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the quad is the one that stands for its triple when the graphs that pass `merged`
    /// are merged.
    fn is_first_of(&self, quad: &Quad, merged: &dyn Fn(&GraphName) -> bool) -> Result<bool> {
        if !self.has_repeats() || is_inferred(&quad.graph_name) {
            return Ok(true);
        }
        let precedes = |graph: &GraphName| merged(graph) && rank(graph) < rank(&quad.graph_name);
        Ok(!self.is_stated_in(quad.as_ref().into(), &precedes)?)
    }

    /// The matching triples of all graphs merged, each once, with the graph of one statement of it.
    fn merged(&self, pattern: Pattern) -> Rows<'_, Quad> {
        Box::new(self.quads(pattern).filter_map(|quad| {
            quad.and_then(|quad| Ok(self.is_first_of(&quad, &|_| true)?.then_some(quad)))
                .transpose()
        }))
    }

    /// The matching triples, stated or inferred, each once.
    fn triples(
        &self,
        subject: Option<NamedOrBlankNodeRef>,
        predicate: Option<NamedNodeRef>,
        object: Option<TermRef>,
    ) -> Rows<'_, Triple> {
        Box::new(self.merged(Pattern::new(subject, predicate, object)).map(|quad| Ok(quad?.into())))
    }

    /// Every statement of the user's from which the triple follows.
    fn premises(&self, triple: TripleRef) -> Result<Vec<Quad>> {
        // A link has hundreds of possible premises, but they differ only in their predicate.
        let mut ends = Vec::new();
        self.rules().premises(triple, |premise| {
            if !ends.iter().rev().take(4).any(|known| *known == (premise.subject, premise.object)) {
                ends.push((premise.subject, premise.object));
            }
        });
        let mut premises = indexmap::IndexSet::new();
        for (subject, object) in ends {
            for quad in self.quads(Pattern::new(Some(subject), None, Some(object))) {
                let quad = quad?;
                let mut implies = false;
                if !crate::vocab::ns::is_reserved(&quad.graph_name) {
                    self.rules().consequences(quad.as_ref().into(), |consequence| {
                        implies |= consequence == triple
                    });
                }
                if implies {
                    premises.insert(quad);
                }
            }
        }
        Ok(premises.into_iter().collect())
    }
}

pub(crate) fn is_inferred(graph: &GraphName) -> bool {
    graph.as_ref() == INFERRED_GRAPH.into()
}

fn rank(graph: &GraphName) -> &str {
    match graph {
        GraphName::DefaultGraph => "",
        GraphName::NamedNode(name) => name.as_str(),
        GraphName::BlankNode(name) => name.as_str(),
    }
}
