//! How one state of the graphs differs from another: a change under way, a commit, or the undoing of
//! some commits.

use super::pattern::Pattern;
use crate::infer::Interned;
use indexmap::IndexSet;
use oxrdf::{
    GraphNameRef, NamedNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef, QuadRef, Term, TermRef,
};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::BTreeSet;

const DEFAULT_GRAPH: u32 = u32::MAX;

/// Subject, predicate, object and graph.
type Numbers = [u32; 4];

#[derive(Default)]
pub(crate) struct Overlay {
    terms: IndexSet<Interned, FxBuildHasher>,
    /// Each quad that differs, and whether it is there.
    quads: FxHashMap<Numbers, bool>,
    /// The quads that are there. Set `n` has them rotated left by `n`.
    present: [BTreeSet<Numbers>; 4],
    graphs: FxHashMap<NamedOrBlankNode, bool>,
}

impl Clone for Overlay {
    fn clone(&self) -> Self {
        Self {
            terms: self.terms.iter().map(|term| Interned(term.0.clone())).collect(),
            quads: self.quads.clone(),
            present: self.present.clone(),
            graphs: self.graphs.clone(),
        }
    }
}

fn rotated(mut numbers: Numbers, left: usize) -> Numbers {
    numbers.rotate_left(left);
    numbers
}

fn graph_term(graph: GraphNameRef<'_>) -> Option<TermRef<'_>> {
    match graph {
        GraphNameRef::NamedNode(name) => Some(name.into()),
        GraphNameRef::BlankNode(name) => Some(name.into()),
        GraphNameRef::DefaultGraph => None,
    }
}

impl Overlay {
    pub fn is_empty(&self) -> bool {
        self.quads.is_empty() && self.graphs.is_empty()
    }

    pub fn len(&self) -> usize {
        self.quads.len()
    }

    /// Whether the quad is there, if that differs.
    pub fn get(&self, quad: QuadRef) -> Option<bool> {
        let numbers = [
            self.number(quad.subject.into())?,
            self.number(quad.predicate.into())?,
            self.number(quad.object)?,
            self.graph_number(quad.graph_name)?,
        ];
        self.quads.get(&numbers).copied()
    }

    pub fn has_graph(&self, name: NamedOrBlankNodeRef) -> Option<bool> {
        self.graphs.get(&name.into_owned()).copied()
    }

    /// Records that the quad has come or gone. That cancels an earlier record of the opposite.
    pub fn flip(&mut self, quad: QuadRef, is_there: bool) {
        let numbers = [
            self.intern(quad.subject.into()),
            self.intern(quad.predicate.into()),
            self.intern(quad.object),
            graph_term(quad.graph_name).map_or(DEFAULT_GRAPH, |name| self.intern(name)),
        ];
        let is_new = self.quads.remove(&numbers).is_none();
        if is_new {
            self.quads.insert(numbers, is_there);
        }
        for (rotation, present) in self.present.iter_mut().enumerate() {
            match (is_new, is_there) {
                (true, true) => _ = present.insert(rotated(numbers, rotation)),
                (false, false) => _ = present.remove(&rotated(numbers, rotation)),
                _ => {}
            }
        }
    }

    pub fn flip_graph(&mut self, name: NamedOrBlankNodeRef, exists: bool) {
        if self.graphs.remove(&name.into_owned()).is_none() {
            self.graphs.insert(name.into_owned(), exists);
        }
    }

    /// Takes back a later commit too. It need not have reached the store yet, or ever.
    pub fn undo(&mut self, commit: &Self) {
        for (quad, is_there) in commit.quads() {
            if self.get(quad).is_none() {
                self.flip(quad, !is_there);
            }
        }
        for (name, exists) in &commit.graphs {
            self.graphs.entry(name.clone()).or_insert(!exists);
        }
    }

    pub fn quads(&self) -> impl Iterator<Item = (QuadRef<'_>, bool)> {
        self.quads.iter().map(|(numbers, is_there)| (self.quad(*numbers), *is_there))
    }

    pub fn graphs(&self) -> impl Iterator<Item = (NamedOrBlankNodeRef<'_>, bool)> {
        self.graphs.iter().map(|(name, exists)| (name.as_ref(), *exists))
    }

    /// The matching quads that are there, for [`Self::quad`].
    pub fn matching(&self, pattern: Pattern) -> Vec<Numbers> {
        let number = |term: Option<TermRef>| term.map(|term| self.number(term));
        let wanted = [
            number(pattern.subject.map(Into::into)),
            number(pattern.predicate.map(Into::into)),
            number(pattern.object),
            pattern.graph.map(|graph| self.graph_number(graph)),
        ];
        if wanted.contains(&Some(None)) {
            return Vec::new();
        }
        let wanted = wanted.map(Option::flatten);
        let prefix = |rotation: usize| (0..4).map_while(move |step| wanted[(rotation + step) % 4]);
        // A subject or an object narrows the search most.
        let narrowing = |rotation: &usize| -> usize {
            (0..prefix(*rotation).count()).map(|step| [8, 1, 4, 2][(rotation + step) % 4]).sum()
        };
        let rotation = (0..4).max_by_key(narrowing).unwrap_or_default();
        let mut low = [0; 4];
        let mut high = [u32::MAX; 4];
        for (step, number) in prefix(rotation).enumerate() {
            low[step] = number;
            high[step] = number;
        }
        let fits = |numbers: &Numbers| {
            wanted.iter().zip(numbers).all(|(wanted, number)| wanted.is_none_or(|n| n == *number))
        };
        let near = self.present[rotation].range(low..=high);
        near.map(|numbers| rotated(*numbers, 4 - rotation)).filter(fits).collect()
    }

    pub fn quad(&self, [subject, predicate, object, graph]: Numbers) -> QuadRef<'_> {
        let node = |number: u32| match &self.terms[number as usize].0 {
            Term::NamedNode(node) => NamedOrBlankNodeRef::from(node),
            Term::BlankNode(node) => node.into(),
            Term::Literal(_) => unreachable!("only objects are literals"),
        };
        let predicate: NamedNodeRef = match node(predicate) {
            NamedOrBlankNodeRef::NamedNode(predicate) => predicate,
            NamedOrBlankNodeRef::BlankNode(_) => unreachable!("predicates are IRIs"),
        };
        let graph =
            if graph == DEFAULT_GRAPH { GraphNameRef::DefaultGraph } else { node(graph).into() };
        QuadRef::new(node(subject), predicate, &self.terms[object as usize].0, graph)
    }

    fn number(&self, term: TermRef) -> Option<u32> {
        self.terms.get_index_of(&term).map(|number| number as u32)
    }

    fn graph_number(&self, graph: GraphNameRef) -> Option<u32> {
        graph_term(graph).map_or(Some(DEFAULT_GRAPH), |name| self.number(name))
    }

    fn intern(&mut self, term: TermRef) -> u32 {
        let known = self.number(term);
        known.unwrap_or_else(|| self.terms.insert_full(Interned(term.into_owned())).0 as u32)
    }
}
