//! Properties or classes, the axioms between them, and what each one reaches through those.

use oxrdf::{NamedOrBlankNode, NamedOrBlankNodeRef};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::OnceLock;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    /// From a statement to what follows from it.
    Up,
    /// From a statement to what would imply it.
    Down,
}

/// One axiom, seen from one of its terms.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    to: usize,
    swaps: bool,
    axiom: usize,
}

/// A row of the rule table.
struct Reach {
    node: usize,
    swaps: bool,
    /// It is reached with no swap on the way, so it holds for a literal too.
    takes_literals: bool,
}

struct Node {
    term: NamedOrBlankNode,
    edges: [Vec<Edge>; 2],
    /// Filled on first use: a long chain of axioms then costs only as much of it as the data uses.
    reach: [OnceLock<Vec<Reach>>; 2],
}

#[derive(Default)]
pub(super) struct Hierarchy {
    /// An IRI has a colon and a blank-node label has none, so one map holds both.
    positions: FxHashMap<String, usize>,
    nodes: Vec<Node>,
}

fn key(term: NamedOrBlankNodeRef<'_>) -> &str {
    match term {
        NamedOrBlankNodeRef::NamedNode(node) => node.as_str(),
        NamedOrBlankNodeRef::BlankNode(node) => node.as_str(),
    }
}

impl Hierarchy {
    /// Records that a statement with `from` implies one with `to`.
    pub fn add(
        &mut self,
        from: NamedOrBlankNodeRef,
        to: NamedOrBlankNodeRef,
        swaps: bool,
        axiom: usize,
    ) {
        let (from, to) = (self.intern(from), self.intern(to));
        self.nodes[from].edges[Direction::Up as usize].push(Edge { to, swaps, axiom });
        self.nodes[to].edges[Direction::Down as usize].push(Edge { to: from, swaps, axiom });
    }

    fn intern(&mut self, term: NamedOrBlankNodeRef) -> usize {
        *self.positions.entry(key(term).to_owned()).or_insert_with(|| {
            self.nodes.push(Node {
                term: term.into_owned(),
                edges: Default::default(),
                reach: Default::default(),
            });
            self.nodes.len() - 1
        })
    }

    pub fn contains(&self, term: NamedOrBlankNodeRef) -> bool {
        self.positions.contains_key(key(term))
    }

    /// The terms that one axiom leads up to: each with whether the ends swap, and the axiom's number.
    pub fn steps(
        &self,
        term: NamedOrBlankNodeRef,
    ) -> impl Iterator<Item = (NamedOrBlankNodeRef<'_>, bool, usize)> + use<'_> {
        let node = self.positions.get(key(term)).map(|position| &self.nodes[*position]);
        let edges = node.into_iter().flat_map(|node| &node.edges[Direction::Up as usize]);
        edges.map(|edge| (self.nodes[edge.to].term.as_ref(), edge.swaps, edge.axiom))
    }

    /// The terms that any number of axioms lead to, each with whether the ends swap.
    pub fn reach(
        &self,
        term: NamedOrBlankNodeRef,
        direction: Direction,
        for_literal: bool,
    ) -> impl Iterator<Item = (NamedOrBlankNodeRef<'_>, bool)> + use<'_> {
        let rows = self.positions.get(key(term)).map(|&start| {
            self.nodes[start].reach[direction as usize]
                .get_or_init(|| self.compile(start, direction))
        });
        let rows = rows.into_iter().flatten().filter(move |row| row.takes_literals || !for_literal);
        rows.map(|row| (self.nodes[row.node].term.as_ref(), row.swaps))
    }

    fn compile(&self, start: usize, direction: Direction) -> Vec<Reach> {
        let direct: FxHashSet<_> = self.walk(start, direction, false).into_iter().collect();
        let all = self.walk(start, direction, true).into_iter().skip(1);
        all.map(|(node, swaps)| Reach {
            node,
            swaps,
            takes_literals: direct.contains(&(node, swaps)),
        })
        .collect()
    }

    /// Breadth first, starting with `start` itself. Each state is visited once, so cycles end.
    fn walk(&self, start: usize, direction: Direction, through_swaps: bool) -> Vec<(usize, bool)> {
        let mut states = vec![(start, false)];
        let mut seen = FxHashSet::from_iter([(start, false)]);
        let mut next = 0;
        while let Some(&(node, swapped)) = states.get(next) {
            next += 1;
            for edge in &self.nodes[node].edges[direction as usize] {
                let state = (edge.to, swapped != edge.swaps);
                if (through_swaps || !edge.swaps) && seen.insert(state) {
                    states.push(state);
                }
            }
        }
        states
    }
}
