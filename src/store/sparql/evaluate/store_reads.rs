//! The look-ups that Oxigraph's store answers: those under `GRAPH` or `FROM`, and all of them while
//! there is no index. Every quad is decoded, so they are far slower than the index's.

use super::value::{Dictionary, Value};
use crate::budget::{self, checkpoint, or_unwind};
use crate::infer::as_node;
use crate::store::graphs::Graphs;
use crate::store::index::Mark;
use crate::store::pattern::Pattern;
use crate::store::snapshot::no_graphs;
use crate::store::sparql::dataset::{Data, Dataset};
use oxrdf::{GraphName, Quad, TermRef};
use spareval::InternalQuad;

pub(super) type Found<'a> = Box<dyn Iterator<Item = InternalQuad<Value>> + 'a>;

#[derive(Clone, Copy)]
pub(super) struct StoreReads<'a> {
    graphs: &'a Graphs,
    dataset: &'a Dataset,
    dictionary: Dictionary<'a>,
}

// A failure of the store unwinds, because the evaluator would swallow it inside EXISTS.
impl<'a> StoreReads<'a> {
    pub fn new(data: Data<'a>, dataset: &'a Dataset) -> Self {
        or_unwind(budget::require_patience());
        let graphs = or_unwind(data.graphs.ok_or_else(no_graphs));
        Self { graphs, dataset, dictionary: Dictionary(data.index) }
    }

    /// `graph` is as Oxigraph's evaluator gives it: `Some(None)` for the default graph, and `None`
    /// for any named one.
    pub fn quads(self, triple: [Option<&Value>; 3], graph: Option<Option<&Value>>) -> Found<'a> {
        let is_default = matches!(graph, Some(None));
        let quads = self.matching(triple, graph).into_iter().flatten();
        Box::new(quads.map(move |quad| {
            let graph_name = match quad.graph_name {
                GraphName::NamedNode(name) if !is_default => Some(name.into()),
                GraphName::BlankNode(name) if !is_default => Some(name.into()),
                _ => None,
            };
            let value = |term| self.dictionary.of_canonical(term);
            InternalQuad {
                subject: value(quad.subject.into()),
                predicate: value(quad.predicate.into()),
                object: value(quad.object),
                graph_name: graph_name.map(value),
            }
        }))
    }

    /// `None` where a term cannot stand in its place.
    fn matching(
        self,
        triple: [Option<&Value>; 3],
        graph: Option<Option<&Value>>,
    ) -> Option<Box<dyn Iterator<Item = Quad> + 'a>> {
        let [subject, predicate, object] =
            triple.map(|value| value.map(|value| self.dictionary.term(value)));
        let subject = subject.map_or(Some(None), |subject| as_node(subject).map(Some))?;
        let predicate = match predicate {
            Some(TermRef::NamedNode(predicate)) => Some(predicate),
            Some(_) => return None,
            None => None,
        };
        let pattern = Pattern::new(subject, predicate, object);
        Some(match (graph, &self.dataset.default) {
            (Some(Some(name)), _) => {
                Box::new(self.visible(pattern.in_graph(as_node(self.dictionary.term(name))?)))
            }
            (None, _) => {
                Box::new(self.visible(pattern).filter(|quad| !quad.graph_name.is_default_graph()))
            }
            (Some(None), None) => Box::new(self.visible(pattern).filter(move |quad| {
                or_unwind(self.graphs.is_first_of(quad, |graph| self.shows(graph)))
            })),
            (Some(None), Some(names)) => {
                let parts = names.iter().map(|name| self.visible(pattern.in_graph(name)));
                Box::new(Vec::from_iter(parts).into_iter().flatten().filter(move |quad| {
                    let is_merged = |graph: &GraphName| names.contains(graph) && self.shows(graph);
                    names.len() == 1 || or_unwind(self.graphs.is_first_of(quad, is_merged))
                }))
            }
        })
    }

    fn visible(self, pattern: Pattern) -> impl Iterator<Item = Quad> + use<'a> {
        checkpoint();
        self.graphs.quads(pattern).map(or_unwind).filter(move |quad| self.shows(&quad.graph_name))
    }

    fn shows(self, graph: &GraphName) -> bool {
        checkpoint();
        Mark::of(graph).has(self.dataset.kinds)
    }

    pub fn names(self) -> impl Iterator<Item = Value> + use<'a> {
        let names = self.graphs.names().map(or_unwind);
        let shown = names.filter(move |name| self.shows(&name.clone().into()));
        shown.map(move |name| self.dictionary.of_canonical(name.into()))
    }

    pub fn has_graph(self, name: &Value) -> bool {
        as_node(self.dictionary.term(name)).is_some_and(|name| {
            self.shows(&name.into_owned().into()) && or_unwind(self.graphs.has_graph(name))
        })
    }
}
