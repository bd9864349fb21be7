//! A change under way. It is held apart from the store, so one that is refused leaves nothing behind.

use super::graphs::Graphs;
use super::index::{Id, Index, Mark};
use super::pattern::{Pattern, canonical};
use crate::budget;
use crate::error::{Error, ErrorKind, Result};
use crate::infer::is_axiom;
use crate::input::Withheld;
use crate::vocab::ns::{INFERRED_GRAPH, is_reserved};
use oxrdf::{GraphName, GraphNameRef, NamedOrBlankNodeRef, Quad, TripleRef};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

pub(crate) struct Change {
    /// The dataset as the change has left it so far. Its inferences lag until [`Self::settle`].
    pub index: Index,
    pub graphs: Graphs,
    pub(super) withheld: Withheld,
    /// The triples whose marks have been set.
    pub(super) remarked: FxHashSet<[Id; 3]>,
    /// Those stated or withdrawn since the inferred graph was last brought up to date.
    unsettled: FxHashSet<[Id; 3]>,
    /// Known to exist, which spares each statement of an upload a look-up.
    last_graph: GraphName,
}

/// Each triple whose place in the inferred graph is in doubt, and whether it is known to follow.
type Doubts = FxHashMap<[Id; 3], bool>;

/// Fails for the graphs that only Kindred writes to.
pub(crate) fn require_writable<'a>(graph: impl Into<GraphNameRef<'a>>) -> Result<()> {
    let graph = graph.into();
    if is_reserved(graph) {
        return Err(Error::new(
            ErrorKind::Forbidden,
            format!("{graph} is filled by Kindred and cannot be written to"),
        ));
    }
    Ok(())
}

impl Change {
    pub(super) fn new(index: Index, graphs: Graphs, withheld: Withheld) -> Self {
        Self {
            index,
            graphs,
            withheld,
            remarked: FxHashSet::default(),
            unsettled: FxHashSet::default(),
            last_graph: GraphName::DefaultGraph,
        }
    }

    pub(super) fn insert(&mut self, mut quad: Quad) -> Result<()> {
        budget::check()?;
        require_writable(&quad.graph_name)?;
        quad.object = canonical(quad.object);
        let triple = self.index.intern(quad.as_ref().into())?;
        let mark = self.index.mark(triple);
        let kind = Mark::of(&quad.graph_name);
        if mark.has(kind) && self.graphs.contains(quad.as_ref())? {
            return Ok(());
        }
        if quad.graph_name != self.last_graph {
            match &quad.graph_name {
                GraphName::NamedNode(name) => self.create_graph(name.into())?,
                GraphName::BlankNode(name) => self.create_graph(name.into())?,
                GraphName::DefaultGraph => {}
            }
            self.last_graph = quad.graph_name.clone();
        }
        self.graphs.changes().flip(quad.as_ref(), true);
        self.restate(triple, mark | kind);
        Ok(())
    }

    pub fn remove(&mut self, mut quad: Quad) -> Result<()> {
        budget::check()?;
        require_writable(&quad.graph_name)?;
        quad.object = canonical(quad.object);
        let Some(triple) = self.index.ids(quad.as_ref().into()) else { return Ok(()) };
        let mark = self.index.mark(triple);
        let kind = Mark::of(&quad.graph_name);
        if !mark.has(kind) || !self.graphs.contains(quad.as_ref())? {
            return Ok(());
        }
        self.graphs.changes().flip(quad.as_ref(), false);
        if self.graphs.holding(quad.as_ref().into(), kind).next().transpose()?.is_none() {
            self.restate(triple, mark - kind);
        }
        Ok(())
    }

    /// Removes the triple from every graph of the user's that states it.
    pub fn remove_everywhere(&mut self, mut quad: Quad) -> Result<()> {
        quad.object = canonical(quad.object);
        let graphs = self.graphs.holding(quad.as_ref().into(), Mark::STATED);
        let graphs: Vec<_> = graphs.collect::<Result<_>>()?;
        graphs
            .into_iter()
            .try_for_each(|graph_name| self.remove(Quad { graph_name, ..quad.clone() }))
    }

    pub fn clear_graph(&mut self, graph: GraphNameRef) -> Result<()> {
        require_writable(graph)?;
        let quads = self.graphs.quads(Pattern::default().in_graph(graph));
        let quads: Vec<_> = quads.map(|quad| budget::check().and(quad)).collect::<Result<_>>()?;
        quads.into_iter().try_for_each(|quad| self.remove(quad))
    }

    pub fn create_graph(&mut self, name: NamedOrBlankNodeRef) -> Result<()> {
        require_writable(name)?;
        if !self.graphs.has_graph(name)? {
            self.graphs.changes().flip_graph(name, true);
        }
        Ok(())
    }

    pub fn drop_graph(&mut self, name: NamedOrBlankNodeRef) -> Result<()> {
        self.clear_graph(name.into())?;
        self.last_graph = GraphName::DefaultGraph;
        if self.graphs.has_graph(name)? {
            self.graphs.changes().flip_graph(name, false);
        }
        Ok(())
    }

    fn restate(&mut self, triple: [Id; 3], mark: Mark) {
        self.index.set_mark(triple, mark);
        self.remarked.insert(triple);
        self.unsettled.insert(triple);
    }

    /// Brings the inferred graph up to date with what has been stated and withdrawn.
    pub fn settle(&mut self) -> Result<()> {
        if self.unsettled.is_empty() {
            return Ok(());
        }
        let unsettled = std::mem::take(&mut self.unsettled);
        // What is stated no longer changes, so this copy is read while the inferences are written.
        let mut stated = self.index.clone();
        let old_rules = Arc::clone(&stated.rules);
        if unsettled.iter().any(|triple| is_axiom(stated.triple(*triple))) {
            stated.rules = stated.stated_rules();
            self.index.rules = Arc::clone(&stated.rules);
        }
        let new_rules = &stated.rules;

        let mut doubts = Doubts::default();
        let mut patterns = FxHashSet::default();
        let mut lost = Vec::new();
        let mut gained = Vec::new();
        for ids in unsettled {
            budget::check()?;
            let triple = stated.triple(ids);
            if old_rules.would_change(triple) != new_rules.would_change(triple) {
                patterns.extend(old_rules.premises_using(triple));
                patterns.extend(new_rules.premises_using(triple));
            }
            if old_rules.concerns(triple) || new_rules.concerns(triple) {
                doubts.entry(ids).or_default();
                old_rules.consequences(triple, |consequence| lost.push(consequence));
                if stated.mark(ids).has(Mark::STATED) {
                    new_rules.consequences(triple, |consequence| gained.push(consequence));
                }
                self.doubt(&mut doubts, lost.drain(..), false)?;
                self.doubt(&mut doubts, gained.drain(..), true)?;
            }
        }
        for (predicate, object) in patterns {
            for premise in stated.stated(None, Some(predicate), object) {
                budget::check()?;
                let mut before = FxHashSet::default();
                let mut after = FxHashSet::default();
                old_rules.consequences(premise, |consequence| _ = before.insert(consequence));
                new_rules.consequences(premise, |consequence| _ = after.insert(consequence));
                self.doubt(&mut doubts, before.difference(&after).copied(), false)?;
                self.doubt(&mut doubts, after.difference(&before).copied(), true)?;
            }
        }
        doubts.into_iter().try_for_each(|(triple, follows)| self.decide(triple, follows))
    }

    fn doubt<'a>(
        &mut self,
        doubts: &mut Doubts,
        triples: impl Iterator<Item = TripleRef<'a>>,
        follows: bool,
    ) -> Result<()> {
        for triple in triples {
            *doubts.entry(self.index.intern(triple)?).or_default() |= follows;
        }
        Ok(())
    }

    /// A triple is in the inferred graph exactly when it follows and is stated nowhere.
    fn decide(&mut self, ids: [Id; 3], follows: bool) -> Result<()> {
        budget::check()?;
        let mark = self.index.mark(ids);
        let triple = self.index.triple(ids);
        let belongs = mark - Mark::INFERRED == Mark::NONE
            && (follows || !self.index.premises(triple).is_empty());
        if mark.has(Mark::INFERRED) != belongs {
            self.graphs.changes().flip(triple.in_graph(INFERRED_GRAPH), belongs);
            self.index.set_mark(ids, if belongs { Mark::INFERRED } else { mark - Mark::INFERRED });
            self.remarked.insert(ids);
        }
        Ok(())
    }
}
