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
use super::settings::Settings;
use super::shared::{Version, Writes, fresh_revision};
use crate::budget::{self, Budget};
use crate::error::Result;
use crate::infer::{AXIOM_PATTERNS, Rules};
use crate::vocab::ns::{INFERRED_GRAPH, VOCABULARY_GRAPH};
use oxrdf::{GraphName, NamedOrBlankNodeRef, Quad, QuadRef};
use rustc_hash::FxHashSet;
use std::path::Path;
use std::sync::Arc;
use std::{fs, thread};

const QUADS_PER_TRANSACTION: usize = 20_000;
/// RocksDB's own compaction keeps up with a smaller load. After a larger one, writes would wait for it.
const MIN_QUADS_TO_COMPACT: usize = 5_000_000;

pub(super) struct Bulk<'a> {
    engine: Arc<Engine>,
    builder: Builder,
    progress: &'a Progress,
    /// The vocabulary graph, if the engine has yet to get it.
    vocabulary: Vec<Quad>,
    /// Triples that have left a graph, and may or may not be in another.
    withdrawn: Vec<[Id; 3]>,
    /// How many triples there were, and how many quads have been stated since.
    before: usize,
    stated: usize,
}

/// Where a store is built.
pub(super) struct Site<'a> {
    pub engine: Arc<Engine>,
    /// For scratch files. With none, everything stays in memory.
    pub scratch: Option<&'a Path>,
    pub settings: &'a Settings,
}

/// The rules of the axioms in any graph but the inferred one, and among `more`.
pub(super) fn stated_rules(engine: &Arc<Engine>, more: &[Quad]) -> Result<Arc<Rules>> {
    let mut axioms = Vec::new();
    for (predicate, object) in AXIOM_PATTERNS {
        for quad in engine.quads(Pattern::new(None, Some(predicate), object.map(Into::into))) {
            axioms.extend(Some(quad?).filter(|quad| Mark::of(&quad.graph_name) != Mark::INFERRED));
        }
    }
    Ok(Rules::with_axioms(axioms.iter().chain(more).map(|quad| quad.as_ref().into())))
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
    builder.finish(base, stated_rules(engine, &[])?, revision)
}

fn scan(engine: &Arc<Engine>, progress: &Progress) -> impl Iterator<Item = Result<Quad>> {
    progress.begin("reading the store", None);
    engine.quads(Pattern::default()).map(|quad| {
        progress.advance(1);
        budget::check().and(quad)
    })
}

impl<'a> Bulk<'a> {
    /// For an empty engine.
    pub fn new(site: Site, progress: &'a Progress) -> Result<Self> {
        let mut builder = Builder::new(site.scratch)?;
        let mut vocabulary = Vec::new();
        for mut triple in site.settings.vocabulary()? {
            triple.object = canonical(triple.object);
            builder.add(triple.as_ref(), Mark::VOCABULARY)?;
            vocabulary.push(triple.in_graph(VOCABULARY_GRAPH));
        }
        Ok(Self { vocabulary, ..Self::over(site.engine, builder, progress) })
    }

    /// For an engine that holds what the index does.
    pub fn adding_to(index: &Index, site: Site, progress: &'a Progress) -> Result<Self> {
        let mut builder = Builder::new(site.scratch)?;
        builder.start_from(index)?;
        Ok(Self { before: index.parts().0, ..Self::over(site.engine, builder, progress) })
    }

    /// For an engine whose vocabulary is another. It also mends what format 1 could hold: language
    /// tags in upper case, which no query can match.
    pub fn rederiving(site: Site, progress: &'a Progress) -> Result<Self> {
        let engine = Arc::clone(&site.engine);
        let mut bulk = Self::new(site, progress)?;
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

    fn over(engine: Arc<Engine>, builder: Builder, progress: &'a Progress) -> Self {
        Self {
            engine,
            builder,
            progress,
            vocabulary: Vec::new(),
            withdrawn: Vec::new(),
            before: 0,
            stated: 0,
        }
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

    pub fn create_graph(&mut self, name: NamedOrBlankNodeRef) -> Result<()> {
        let mut created = Overlay::default();
        created.flip_graph(name, true);
        self.engine.apply(&created)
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
        let rules = stated_rules(&engine, &self.vocabulary)?;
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
                self.vocabulary.iter().cloned().try_for_each(&mut *sink)?;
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
            if self.stated > self.before / 4 && self.stated > MIN_QUADS_TO_COMPACT {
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
