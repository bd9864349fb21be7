//! Changing a store that nobody else can see yet, in bulk, and building its index on the way. A
//! failure leaves that store half done, and its owner throws it away.

use super::derive::derive;
use super::engine::Engine;
use super::graphs::Graphs;
use super::history::Moment;
use super::index::{Builder, Id, Index, Mark};
use super::ingest::{Sink, ingest};
use super::overlay::Overlay;
use super::pattern::{Pattern, canonical};
use super::progress::Progress;
use super::shared::{Version, Writes, fresh_revision};
use crate::budget::{self, Budget};
use crate::error::Result;
use crate::infer::{AXIOM_PATTERNS, Rules};
use crate::vocab::ns::{INFERRED_GRAPH, VOCABULARY_GRAPH};
use crate::vocab::published_triples;
use oxrdf::{GraphName, Quad, QuadRef};
use rustc_hash::FxHashSet;
use std::path::Path;
use std::sync::Arc;
use std::{fs, thread};

const QUADS_PER_TRANSACTION: usize = 20_000;

pub(super) struct Bulk<'a> {
    engine: Arc<Engine>,
    builder: Builder,
    progress: &'a Progress,
    /// The engine has yet to get the vocabulary graph.
    lacks_vocabulary: bool,
    /// Triples that have left a graph, and may or may not be in another.
    withdrawn: Vec<[Id; 3]>,
    /// How many triples there were, and how many quads have been stated since.
    before: usize,
    stated: usize,
}

/// The rules of the axioms that are stated, in any graph of the user's.
pub(super) fn stated_rules(engine: &Arc<Engine>) -> Result<Arc<Rules>> {
    let mut axioms = Vec::new();
    for (predicate, object) in AXIOM_PATTERNS {
        for quad in engine.quads(Pattern::new(None, Some(predicate), object.map(Into::into))) {
            axioms.extend(Some(quad?).filter(|quad| Mark::of(&quad.graph_name).has(Mark::STATED)));
        }
    }
    Ok(Rules::with_axioms(axioms.iter().map(|quad| quad.as_ref().into())))
}

/// The index of what the engine holds, in the file `base` or else in memory.
pub(super) fn index_of(
    engine: &Arc<Engine>,
    base: Option<&Path>,
    revision: u64,
    progress: &Progress,
) -> Result<Index> {
    let folder = base.and_then(Path::parent);
    if let Some(folder) = folder {
        let _ = fs::remove_dir_all(folder);
        fs::create_dir_all(folder)?;
    }
    let mut builder = Builder::new(folder)?;
    for quad in scan(engine, progress) {
        let quad = quad?;
        builder.add(quad.as_ref().into(), Mark::of(&quad.graph_name))?;
    }
    progress.begin("indexing", None);
    builder.finish(base, stated_rules(engine)?, revision)
}

fn scan(engine: &Arc<Engine>, progress: &Progress) -> impl Iterator<Item = Result<Quad>> {
    progress.begin("reading the store", None);
    engine.quads(Pattern::default()).map(|quad| {
        progress.advance(1);
        budget::check().and(quad)
    })
}

fn vocabulary() -> impl Iterator<Item = Quad> {
    published_triples().iter().cloned().map(|mut triple| {
        triple.object = canonical(triple.object);
        triple.in_graph(VOCABULARY_GRAPH)
    })
}

impl<'a> Bulk<'a> {
    /// For an empty engine. Scratch files go to `scratch`; with none, everything stays in memory.
    pub fn new(
        engine: Arc<Engine>,
        scratch: Option<&Path>,
        progress: &'a Progress,
    ) -> Result<Self> {
        let mut builder = Builder::new(scratch)?;
        vocabulary().try_for_each(|quad| builder.add(quad.as_ref().into(), Mark::VOCABULARY))?;
        Ok(Self::over(engine, builder, progress, true))
    }

    /// For an engine that holds what the index does.
    pub fn adding_to(
        index: &Index,
        engine: Arc<Engine>,
        scratch: Option<&Path>,
        progress: &'a Progress,
    ) -> Result<Self> {
        let mut builder = Builder::new(scratch)?;
        builder.start_from(index)?;
        Ok(Self { before: index.parts().0, ..Self::over(engine, builder, progress, false) })
    }

    /// For an engine whose vocabulary is another. It also mends what format 1 could hold: language
    /// tags in upper case, which no query can match.
    pub fn rederiving(
        engine: Arc<Engine>,
        scratch: Option<&Path>,
        progress: &'a Progress,
    ) -> Result<Self> {
        let mut bulk = Self::new(Arc::clone(&engine), scratch, progress)?;
        let mut edits = Edits::new(&engine);
        let mut respelled = Vec::new();
        for quad in scan(&engine, progress) {
            let quad = quad?;
            let mark = Mark::of(&quad.graph_name);
            let object = canonical(quad.object.clone());
            if mark == Mark::VOCABULARY || object != quad.object {
                edits.remove(quad.as_ref())?;
                respelled.extend(mark.has(Mark::STATED).then_some(Quad { object, ..quad }));
            } else {
                bulk.builder.add(quad.as_ref().into(), mark)?;
                bulk.before += 1;
            }
        }
        edits.finish()?;
        bulk.state(|sink| respelled.into_iter().try_for_each(sink))?;
        Ok(bulk)
    }

    fn over(
        engine: Arc<Engine>,
        builder: Builder,
        progress: &'a Progress,
        lacks_vocabulary: bool,
    ) -> Self {
        let withdrawn = Vec::new();
        Self { engine, builder, progress, lacks_vocabulary, withdrawn, before: 0, stated: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.before + self.stated == 0
    }

    /// What has been stated so far. Its inferences are not up to date.
    pub fn graphs(&self) -> Graphs {
        Graphs::latest(Arc::clone(&self.engine))
    }

    /// States the quads that `produce` gives.
    pub fn state(&mut self, produce: impl FnOnce(Sink) -> Result<()>) -> Result<()> {
        ingest(&self.engine, self.progress, |sink| {
            produce(&mut |mut quad| {
                quad.object = canonical(quad.object);
                self.builder.add(quad.as_ref().into(), Mark::of(&quad.graph_name))?;
                self.stated += 1;
                sink(quad)
            })
        })
    }

    /// Removes the quads, and each named graph that this empties: that of a record that is gone.
    pub fn withdraw(&mut self, quads: impl Iterator<Item = Result<Quad>>) -> Result<()> {
        let mut edits = Edits::new(&self.engine);
        let mut graphs = FxHashSet::default();
        for quad in quads {
            let mut quad = quad?;
            quad.object = canonical(quad.object);
            edits.remove(quad.as_ref())?;
            self.withdrawn.push(self.builder.terms.intern_triple(quad.as_ref().into())?);
            graphs.insert(quad.graph_name);
        }
        edits.finish()?;
        let mut emptied = Overlay::default();
        for graph in &graphs {
            if let GraphName::NamedNode(name) = graph
                && self.engine.quads(Pattern::default().in_graph(name)).next().is_none()
            {
                emptied.flip_graph(name.into(), false);
            }
        }
        self.engine.apply(&emptied)
    }

    /// Brings the inferred graph up to date, and writes the index to `base` or else into memory.
    pub fn finish(self, base: Option<&Path>) -> Result<Version> {
        let graphs = self.graphs();
        let Self { engine, progress, .. } = self;
        progress.begin("inferring", None);
        let (mut terms, mut triples) = self.builder.sort()?;
        for triple in self.withdrawn {
            let Some(position) = triples.position(triple) else { continue };
            let mut mark = triples.mark_at(position) - Mark::STATED;
            for graph in graphs.holding(terms.triple(triple), Mark::STATED) {
                mark = mark | Mark::of(&graph?);
            }
            triples.set_mark_at(position, mark);
        }
        let rules = stated_rules(&engine)?;
        let derived = derive(&rules, &mut terms, &mut triples)?;
        let revision = fresh_revision();
        let inferred = |triple: &[Id; 3]| terms.triple(*triple).in_graph(INFERRED_GRAPH);

        let store_inferences = || {
            progress.begin("storing inferences", Some(derived.added.len()));
            let mut edits = Edits::new(&engine);
            derived.removed.iter().try_for_each(|triple| edits.remove(inferred(triple)))?;
            edits.changes.flip_graph(INFERRED_GRAPH.into(), true);
            edits.finish()?;
            ingest(&engine, progress, |sink| {
                vocabulary().filter(|_| self.lacks_vocabulary).try_for_each(&mut *sink)?;
                derived.added.iter().try_for_each(|(triple, _)| sink(inferred(triple).into_owned()))
            })?;
            progress.begin("indexing", None);
            engine.set_revision(revision)
        };
        let index = thread::scope(|scope| {
            let budget = Budget::current();
            let write = || terms.write(triples, &derived.added, base, rules, revision);
            let indexing = scope.spawn(move || budget.share(write));
            store_inferences()?;
            indexing.join().unwrap_or_else(|payload| std::panic::resume_unwind(payload))
        })?;
        drop((terms, derived));
        if base.is_some() {
            engine.flush()?;
            // Compacting rewrites the whole store, which pays only after a load that is large beside it.
            if self.stated > self.before / 4 && std::env::var_os("COMPACT").is_some() {
                progress.begin("compacting", None);
                engine.compact()?;
            }
        }
        Ok(Version {
            index: Some(Arc::new(index)),
            engine: Some(engine),
            moment: Moment::default(),
            revision,
            writes: Writes::Taken,
        })
    }
}

/// Removals, in transactions of a bounded size.
struct Edits<'a> {
    engine: &'a Engine,
    changes: Overlay,
}

impl<'a> Edits<'a> {
    fn new(engine: &'a Engine) -> Self {
        Self { engine, changes: Overlay::default() }
    }

    fn remove(&mut self, quad: QuadRef) -> Result<()> {
        if self.changes.get(quad).is_none() {
            self.changes.flip(quad, false);
        }
        if self.changes.len() < QUADS_PER_TRANSACTION {
            return Ok(());
        }
        self.engine.apply(&std::mem::take(&mut self.changes))
    }

    fn finish(self) -> Result<()> {
        self.engine.apply(&self.changes)
    }
}
