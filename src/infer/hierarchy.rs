//! Properties or classes, the axioms between them, and what each one reaches through those.

use super::axioms::key;
use crate::vocab::{Condition, Ends};
use indexmap::IndexSet;
use oxrdf::{NamedOrBlankNode, NamedOrBlankNodeRef};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::sync::OnceLock;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    /// From a statement to what follows from it.
    Up,
    /// From a statement to what may imply it. No [`Condition`] bars the way down.
    Down,
}

/// How one axiom leads from a term to another.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub swaps: bool,
    pub condition: Condition,
    /// The axiom's number.
    pub axiom: usize,
}

impl Step {
    fn is_open(self, direction: Direction, ends: Ends) -> bool {
        (!self.swaps || ends.swapped().is_some())
            && (direction == Direction::Down || self.condition.holds(ends))
    }
}

/// A row of the rule table: the other terms that one leads to, each with whether the ends swap.
pub(super) struct Row {
    reached: Vec<(usize, bool)>,
    /// One of them, or the term itself, is part of a restriction. The row is then not all that follows.
    pub meets_restriction: bool,
}

struct Node {
    term: NamedOrBlankNode,
    steps: [Vec<(usize, Step)>; 2],
    is_in_restriction: bool,
    /// Filled on first use: a long chain of axioms then costs only as much of it as the data uses.
    rows: [[OnceLock<Box<Row>>; Ends::COUNT]; 2],
}

#[derive(Default)]
pub(super) struct Hierarchy {
    positions: FxHashMap<String, usize>,
    nodes: Vec<Node>,
}

impl Hierarchy {
    /// Records that a statement with `from` implies one with `to`.
    pub fn add(&mut self, from: NamedOrBlankNodeRef, to: NamedOrBlankNodeRef, step: Step) {
        let from = self.intern(from);
        let to = self.intern(to);
        self.nodes[from].steps[Direction::Up as usize].push((to, step));
        self.nodes[to].steps[Direction::Down as usize].push((from, step));
    }

    pub fn mark_in_restriction(&mut self, term: NamedOrBlankNodeRef) {
        let position = self.intern(term);
        self.nodes[position].is_in_restriction = true;
    }

    fn intern(&mut self, term: NamedOrBlankNodeRef) -> usize {
        *self.positions.entry(key(term).to_owned()).or_insert_with(|| {
            self.nodes.push(Node {
                term: term.into_owned(),
                steps: Default::default(),
                is_in_restriction: false,
                rows: Default::default(),
            });
            self.nodes.len() - 1
        })
    }

    pub fn contains(&self, term: NamedOrBlankNodeRef) -> bool {
        self.positions.contains_key(key(term))
    }

    /// The terms that one axiom leads to, for a statement with these ends.
    pub fn steps(
        &self,
        term: NamedOrBlankNodeRef,
        direction: Direction,
        ends: Ends,
    ) -> impl Iterator<Item = (NamedOrBlankNodeRef<'_>, Step)> + use<'_> {
        let node = self.positions.get(key(term)).map(|position| &self.nodes[*position]);
        let steps = node.into_iter().flat_map(move |node| &node.steps[direction as usize]);
        steps
            .filter(move |(_, step)| step.is_open(direction, ends))
            .map(|(to, step)| (self.nodes[*to].term.as_ref(), *step))
    }

    /// Where any number of axioms lead, for a statement with these ends.
    pub fn row(&self, term: NamedOrBlankNodeRef, direction: Direction, ends: Ends) -> Option<&Row> {
        let start = *self.positions.get(key(term))?;
        let row = &self.nodes[start].rows[direction as usize][ends.index()];
        Some(row.get_or_init(|| Box::new(self.walk(start, direction, ends))))
    }

    /// The terms of a row, each with whether the ends swap.
    pub fn terms<'a>(
        &'a self,
        row: &'a Row,
    ) -> impl Iterator<Item = (NamedOrBlankNodeRef<'a>, bool)> {
        row.reached.iter().map(|(node, swaps)| (self.nodes[*node].term.as_ref(), *swaps))
    }

    /// Breadth first. Each state is visited once, so cycles end.
    fn walk(&self, start: usize, direction: Direction, ends: Ends) -> Row {
        let mut states = IndexSet::<_, FxBuildHasher>::from_iter([(start, false)]);
        let mut next = 0;
        while let Some(&(node, swapped)) = states.get_index(next) {
            next += 1;
            let ends = ends.swapped().filter(|_| swapped).unwrap_or(ends);
            for (to, step) in &self.nodes[node].steps[direction as usize] {
                if step.is_open(direction, ends) {
                    states.insert((*to, swapped != step.swaps));
                }
            }
        }
        Row {
            meets_restriction: states.iter().any(|(node, _)| self.nodes[*node].is_in_restriction),
            reached: states.into_iter().skip(1).collect(),
        }
    }
}
