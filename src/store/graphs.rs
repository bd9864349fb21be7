//! One state of the graphs, read from Oxigraph over any number of look-ups.
//!
//! Oxigraph isolates one iterator. On disk a transaction would isolate several, but in memory it
//! takes the writer's lock. So each look-up reads the live store and undoes the commits made since.
//! No reader waits for a writer, and no writer for a reader.

use super::engine::Engine;
use super::history::Moment;
use super::index::Mark;
use super::overlay::Overlay;
use super::pattern::{Pattern, Rows};
use crate::error::Result;
use crate::vocab::ns::is_reserved;
use oxrdf::{GraphName, NamedOrBlankNode, NamedOrBlankNodeRef, Quad, QuadRef, TripleRef};
use std::cell::RefCell;
use std::sync::Arc;

pub(crate) struct Graphs {
    engine: Arc<Engine>,
    /// How this state differs from the engine's.
    overlay: RefCell<Arc<Overlay>>,
    /// The commits that the overlay has yet to undo. They stay in memory for as long as this does.
    later: RefCell<Moment>,
}

impl Graphs {
    pub(super) fn at(engine: Arc<Engine>, moment: Moment) -> Self {
        Self { engine, overlay: RefCell::default(), later: RefCell::new(moment) }
    }

    /// For the one writer, which no commit can overtake.
    pub(super) fn latest(engine: Arc<Engine>) -> Self {
        Self::at(engine, Moment::default())
    }

    pub(super) fn changes(&mut self) -> &mut Overlay {
        Arc::make_mut(self.overlay.get_mut())
    }

    /// Call it after reading the engine: every commit that the engine showed is recorded by then.
    pub(super) fn overlay(&self) -> Arc<Overlay> {
        let mut overlay = self.overlay.borrow_mut();
        while let Some(commit) = self.later.borrow_mut().advance() {
            Arc::make_mut(&mut overlay).undo(&commit);
        }
        Arc::clone(&overlay)
    }

    /// The matching quads of every graph, the reserved ones included. The iterator stands alone: a
    /// long reader can drop `self`, and so keep no commit in memory.
    pub fn quads(&self, pattern: Pattern) -> Rows<Quad> {
        let live = self.engine.quads(pattern);
        let overlay = self.overlay();
        if overlay.is_empty() {
            return live;
        }
        let added = overlay.matching(pattern).into_iter().map({
            let overlay = Arc::clone(&overlay);
            move |numbers| Ok(overlay.quad(numbers).into_owned())
        });
        let differs = move |quad: &Quad| overlay.get(quad.as_ref()).is_some();
        Box::new(live.filter(move |quad| !quad.as_ref().is_ok_and(&differs)).chain(added))
    }

    /// Like [`Self::quads`], without the reserved graphs.
    pub(super) fn stated(&self, pattern: Pattern) -> impl Iterator<Item = Result<Quad>> + use<> {
        let is_kindreds = |quad: &Quad| is_reserved(&quad.graph_name);
        self.quads(pattern).filter(move |quad| !quad.as_ref().is_ok_and(is_kindreds))
    }

    pub fn contains(&self, quad: QuadRef) -> Result<bool> {
        let live = self.engine.contains(quad)?;
        Ok(self.overlay().get(quad).unwrap_or(live))
    }

    pub fn names(&self) -> Rows<NamedOrBlankNode> {
        let live = self.engine.named_graphs();
        let overlay = self.overlay();
        let added = overlay.graphs().filter(|(_, exists)| *exists);
        let added: Vec<_> = added.map(|(name, _)| Ok(name.into_owned())).collect();
        let differs = move |name: &NamedOrBlankNode| overlay.has_graph(name.as_ref()).is_some();
        Box::new(live.filter(move |name| !name.as_ref().is_ok_and(&differs)).chain(added))
    }

    pub fn has_graph(&self, name: NamedOrBlankNodeRef) -> Result<bool> {
        let live = self.engine.has_graph(name)?;
        Ok(self.overlay().has_graph(name).unwrap_or(live))
    }

    /// The graphs with any of these marks that hold the triple.
    pub fn holding(
        &self,
        triple: TripleRef,
        kinds: Mark,
    ) -> impl Iterator<Item = Result<GraphName>> + use<> {
        let graphs = self.quads(Pattern::exactly(triple)).map(|quad| Ok(quad?.graph_name));
        graphs.filter(move |graph| !graph.as_ref().is_ok_and(|graph| !Mark::of(graph).has(kinds)))
    }

    /// Whether the quad is the one that stands for its triple, when the graphs that pass `is_merged`
    /// are merged.
    pub(super) fn is_first_of(
        &self,
        quad: &Quad,
        is_merged: impl Fn(&GraphName) -> bool,
    ) -> Result<bool> {
        // What is inferred is stated nowhere.
        if Mark::of(&quad.graph_name) == Mark::INFERRED {
            return Ok(true);
        }
        for graph in self.holding(quad.as_ref().into(), Mark::ANY) {
            let graph = graph?;
            if is_merged(&graph) && rank(&graph) < rank(&quad.graph_name) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn rank(graph: &GraphName) -> &str {
    match graph {
        GraphName::DefaultGraph => "",
        GraphName::NamedNode(name) => name.as_str(),
        GraphName::BlankNode(name) => name.as_str(),
    }
}
