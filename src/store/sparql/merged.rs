//! The dataset as Oxigraph's evaluator sees it when the store's own path will not do: to merge
//! graphs that repeat a triple, to hide the inferred graph, to read a change under way, or to stop a
//! sort or a path. It decodes every quad, and checks the budget at each.

use crate::budget::{checkpoint, or_unwind};
use crate::error::Result;
use crate::store::change::canonical;
use crate::store::view::{Pattern, Rows, View, is_inferred};
use oxrdf::{GraphName, GraphNameRef, NamedOrBlankNodeRef, Quad, Term};
use rustc_hash::FxHashSet;
use spareval::{InternalQuad, QueryDatasetSpecification, QueryableDataset};
use std::convert::Infallible;
use std::rc::Rc;

pub(super) struct Merged<'a> {
    view: &'a dyn View,
    /// The graphs that make up the default graph; `None` for all of them.
    default: Option<Rc<FxHashSet<GraphName>>>,
    infer: bool,
}

impl<'a> Merged<'a> {
    /// Takes the merging of the default graph over from `specification`.
    pub fn new(
        view: &'a dyn View,
        specification: &mut QueryDatasetSpecification,
        infer: bool,
    ) -> Self {
        let default = specification
            .default_graph_graphs()
            .map(|graphs| Rc::new(graphs.iter().cloned().collect()));
        specification.set_default_graph(vec![GraphName::DefaultGraph]);
        Self { view, default, infer }
    }

    fn matches(
        &self,
        [subject, predicate, object]: [Option<&Rc<Term>>; 3],
        graph: Option<Option<&Rc<Term>>>,
    ) -> Option<Rows<'a, Quad>> {
        let subject = match subject {
            Some(subject) => Some(as_node(subject)?),
            None => None,
        };
        let predicate = match predicate.map(AsRef::as_ref) {
            Some(Term::NamedNode(predicate)) => Some(predicate.as_ref()),
            Some(_) => return None,
            None => None,
        };
        let pattern =
            Pattern::new(subject, predicate, object.map(|object| object.as_ref().as_ref()));
        let (view, default) = (self.view, self.default.clone());
        Some(match (graph, &default) {
            (Some(Some(name)), _) => view.quads(pattern.in_graph(as_node(name)?)),
            (None, _) => Box::new(view.quads(pattern).filter(|quad| {
                checkpoint();
                !quad.as_ref().is_ok_and(|quad| quad.graph_name.is_default_graph())
            })),
            (Some(None), None) => view.merged(pattern),
            (Some(None), Some(graphs)) => {
                let parts: Vec<_> = graphs
                    .iter()
                    .map(|graph| view.quads(pattern.in_graph(GraphNameRef::from(graph))))
                    .collect();
                let graphs = Rc::clone(graphs);
                Box::new(parts.into_iter().flatten().filter(move |quad| match quad {
                    Ok(quad) if graphs.len() > 1 => {
                        or_unwind(view.is_first_of(quad, &|graph| graphs.contains(graph)))
                    }
                    _ => true,
                }))
            }
        })
    }

    fn shows(infer: bool, graph: &GraphName) -> bool {
        checkpoint();
        infer || !is_inferred(graph)
    }
}

fn as_node(term: &Term) -> Option<NamedOrBlankNodeRef<'_>> {
    crate::infer::as_node(term.as_ref())
}

// A failure of the store unwinds, because the evaluator would swallow it inside EXISTS.
impl<'a> QueryableDataset<'a> for Merged<'a> {
    type InternalTerm = Rc<Term>;
    type Error = Infallible;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Rc<Term>>,
        predicate: Option<&Rc<Term>>,
        object: Option<&Rc<Term>>,
        graph_name: Option<Option<&Rc<Term>>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Rc<Term>>, Infallible>> + use<'a> {
        checkpoint();
        let (infer, is_default) = (self.infer, matches!(graph_name, Some(None)));
        let quads = self
            .matches([subject, predicate, object], graph_name)
            .into_iter()
            .flatten()
            .map(or_unwind);
        quads.filter(move |quad| Self::shows(infer, &quad.graph_name)).map(move |quad| {
            Ok(InternalQuad {
                subject: Rc::new(quad.subject.into()),
                predicate: Rc::new(quad.predicate.into()),
                object: Rc::new(quad.object),
                graph_name: match quad.graph_name {
                    GraphName::NamedNode(name) if !is_default => Some(Rc::new(name.into())),
                    GraphName::BlankNode(name) if !is_default => Some(Rc::new(name.into())),
                    _ => None,
                },
            })
        })
    }

    fn internal_named_graphs(
        &self,
    ) -> impl Iterator<Item = Result<Rc<Term>, Infallible>> + use<'a> {
        let infer = self.infer;
        let names = self.view.named_graphs().map(or_unwind);
        names
            .filter(move |name| Self::shows(infer, &name.clone().into()))
            .map(|name| Ok(Rc::new(name.into())))
    }

    fn contains_internal_graph_name(&self, name: &Rc<Term>) -> Result<bool, Infallible> {
        Ok(as_node(name).is_some_and(|name| {
            Self::shows(self.infer, &name.into_owned().into())
                && or_unwind(self.view.has_graph(name))
        }))
    }

    fn internalize_term(&self, term: Term) -> Result<Rc<Term>, Infallible> {
        checkpoint();
        Ok(Rc::new(canonical(term)))
    }

    fn externalize_term(&self, term: Rc<Term>) -> Result<Term, Infallible> {
        checkpoint();
        Ok(Rc::unwrap_or_clone(term))
    }
}
