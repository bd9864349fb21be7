//! Moves each `GRAPH` down to the look-ups that it covers, so that later passes need not know it.
//!
//! Oxigraph does the same, but forgets the graph around `VALUES`, `MINUS` and subqueries, and lets
//! the inside see the graph's variable.

use super::walk::{self, join};
use crate::store::sparql::program::{GRAPH_VARIABLE, Hook};
use oxrdf::Variable;
use spargebra::algebra::GraphPattern;
use spargebra::term::NamedNodePattern;
use std::mem;

#[derive(Default)]
struct Pusher {
    made: usize,
}

pub(super) fn push_down(pattern: &mut GraphPattern) {
    Pusher::default().pattern(pattern, None);
}

fn within(graph: &NamedNodePattern, inner: GraphPattern) -> GraphPattern {
    GraphPattern::Graph { name: graph.clone(), inner: Box::new(inner) }
}

/// One row for the graph, or for each graph.
fn existence(graph: &NamedNodePattern) -> GraphPattern {
    within(graph, GraphPattern::default())
}

impl Pusher {
    /// Afterwards every row of the pattern binds the variable of `graph`.
    fn pattern(&mut self, pattern: &mut GraphPattern, graph: Option<&NamedNodePattern>) {
        use GraphPattern as P;
        if let P::Graph { name, inner } = pattern {
            let own = self.graph(name, mem::take(inner));
            *pattern = graph.into_iter().map(existence).fold(own, join);
            return;
        }
        let Some(graph) = graph else {
            return walk::each_inner(pattern, |inner| self.pattern(inner, None));
        };
        match pattern {
            P::Bgp { patterns } => {
                let alone = patterns.drain(..).map(|triple| P::Bgp { patterns: vec![triple] });
                let look_ups = alone.map(|triple| within(graph, triple));
                *pattern = look_ups.reduce(join).unwrap_or_else(|| existence(graph));
            }
            P::Path { .. } => *pattern = within(graph, mem::take(pattern)),
            P::Values { .. } => *pattern = join(mem::take(pattern), existence(graph)),
            P::Slice { .. } | P::Distinct { .. } | P::Reduced { .. } | P::Project { .. } => {
                self.subquery(pattern, graph);
                let right = Box::new(mem::take(pattern));
                *pattern = P::Lateral { left: Box::new(existence(graph)), right };
            }
            _ => walk::each_inner(pattern, |inner| self.pattern(inner, Some(graph))),
        }
    }

    fn graph(&mut self, name: &NamedNodePattern, mut inner: GraphPattern) -> GraphPattern {
        let NamedNodePattern::Variable(variable) = name else {
            self.pattern(&mut inner, Some(name));
            return inner;
        };
        self.made += 1;
        let hidden = Variable::new_unchecked(format!("{GRAPH_VARIABLE}{}", self.made));
        self.pattern(&mut inner, Some(&hidden.clone().into()));
        let same = Hook::Same.triple(Some(&hidden), Some(variable));
        join(inner, GraphPattern::Bgp { patterns: vec![same] })
    }

    /// It is evaluated once for each graph, whose variable it is handed.
    fn subquery(&mut self, pattern: &mut GraphPattern, graph: &NamedNodePattern) {
        let GraphPattern::Project { inner, variables } = pattern else {
            return walk::each_inner(pattern, |inner| self.subquery(inner, graph));
        };
        if let NamedNodePattern::Variable(variable) = graph {
            variables.push(variable.clone());
        }
        self.pattern(inner, Some(graph));
    }
}
