//! The templates of `CONSTRUCT`, `INSERT` and `DELETE`, filled in from one row at a time.

use super::evaluate::{Dictionary, Row};
use oxrdf::{BlankNode, GraphName, Quad, Term, Variable};
use rustc_hash::FxHashMap;
use spargebra::term::{GraphNamePattern, QuadPattern, TermPattern};

enum Slot {
    Constant(Term),
    /// `None` for a variable that no row has.
    Column(Option<usize>),
    /// A new blank node for each row.
    Blank(usize),
}

pub(super) struct Template {
    /// Subject, predicate and object, and the graph unless it is the default one.
    quads: Vec<([Slot; 3], Option<Slot>)>,
    blank_nodes: usize,
}

impl Template {
    pub fn new(quads: impl IntoIterator<Item = QuadPattern>, columns: &[Variable]) -> Self {
        let columns: FxHashMap<_, _> = columns.iter().zip(0..).collect();
        let mut blank_nodes = FxHashMap::default();
        let mut slot = |term: TermPattern| match term {
            TermPattern::NamedNode(node) => Slot::Constant(node.into()),
            TermPattern::Literal(literal) => Slot::Constant(literal.into()),
            TermPattern::Variable(variable) => Slot::Column(columns.get(&variable).copied()),
            TermPattern::BlankNode(node) => {
                let next = blank_nodes.len();
                Slot::Blank(*blank_nodes.entry(node).or_insert(next))
            }
        };
        let quads = quads.into_iter().map(|quad| {
            let graph = match quad.graph_name {
                GraphNamePattern::NamedNode(name) => Some(name.into()),
                GraphNamePattern::Variable(variable) => Some(variable.into()),
                GraphNamePattern::DefaultGraph => None,
            };
            let triple = [quad.subject, quad.predicate.into(), quad.object].map(&mut slot);
            (triple, graph.map(&mut slot))
        });
        Self { quads: quads.collect(), blank_nodes: blank_nodes.len() }
    }

    /// Passes over a quad that lacks a value, or that RDF does not allow.
    pub fn fill(&self, row: &Row, dictionary: Dictionary) -> impl Iterator<Item = Quad> {
        let blank_nodes = Vec::from_iter((0..self.blank_nodes).map(|_| BlankNode::default()));
        self.quads.iter().filter_map(move |([subject, predicate, object], graph)| {
            crate::budget::checkpoint();
            let term = |slot: &Slot| match slot {
                Slot::Constant(term) => Some(term.clone()),
                Slot::Column(column) => {
                    Some(dictionary.term(row[(*column)?].as_ref()?).into_owned())
                }
                Slot::Blank(number) => Some(blank_nodes[*number].clone().into()),
            };
            let graph_name = match graph.as_ref().map(term) {
                None => GraphName::DefaultGraph,
                Some(Some(Term::NamedNode(name))) => name.into(),
                Some(Some(Term::BlankNode(name))) => name.into(),
                Some(_) => return None,
            };
            Some(Quad {
                subject: term(subject)?.try_into().ok()?,
                predicate: term(predicate)?.try_into().ok()?,
                object: term(object)?,
                graph_name,
            })
        })
    }
}
