//! Loading in bulk, into a store that nobody else can see yet. A load that fails leaves that store
//! half done, and its owner throws it away.

use super::Store;
use super::census::Census;
use super::change::{canonical, stated_rules};
use super::spool::{Seen, Spool};
use super::upload::Stated;
use super::view::{Pattern, is_inferred, rows};
use crate::error::{Error, Result};
use crate::infer::Rules;
use crate::input::{Edit, Notices, ReadOptions, Reader, Source};
use crate::vocab::ns::{INFERRED_GRAPH, VOCABULARY_GRAPH, is_reserved};
use crate::vocab::published_triples;
use oxrdf::{GraphName, GraphNameRef, NamedNode, Quad, QuadRef, Triple, TripleRef};
use rustc_hash::FxHashSet;
use std::path::Path;
use std::sync::{Arc, PoisonError, mpsc};
use std::time::{Duration, Instant};
use std::{mem, thread};

/// It sets the size of the loader's batches. Small ones sort faster, and leave more to compact.
const LOADER_MEGABYTES: usize = 400;
const HANDOVER_QUADS: usize = 4096;
const QUADS_PER_TRANSACTION: usize = 20_000;
const PROGRESS_INTERVAL: Duration = Duration::from_secs(5);

type Sink<'a> = &'a mut dyn FnMut(Quad) -> Result<()>;

/// How to load documents.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// How to read them.
    pub read: ReadOptions,
    /// The graph for statements that name none, instead of the default graph.
    pub graph: Option<NamedNode>,
}

pub(super) struct Bulk<'a> {
    store: &'a Store,
    /// Where spools go, for a store on disk.
    scratch: Option<&'a Path>,
    /// While the store holds only what this load put there: a filter of that.
    seen: Option<Seen>,
}

impl<'a> Bulk<'a> {
    pub fn new(store: &'a Store, scratch: Option<&'a Path>) -> Result<Self> {
        if !store.engine().contains_named_graph(VOCABULARY_GRAPH)? {
            store.engine().extend(
                published_triples().iter().map(|triple| triple.clone().in_graph(VOCABULARY_GRAPH)),
            )?;
            store.engine().insert_named_graph(INFERRED_GRAPH)?;
        }
        let seen = (store.state().census.all.total() == 0).then(|| {
            let mut seen = Seen::new();
            published_triples().iter().for_each(|triple| _ = seen.insert(triple.as_ref()));
            seen
        });
        Ok(Self { store, scratch, seen })
    }

    pub fn load(
        mut self,
        sources: Vec<Source>,
        options: &LoadOptions,
        notices: Notices,
    ) -> Result<()> {
        if let Some(graph) = &options.graph {
            super::require_writable(graph)?;
        }
        // The reader's notices and the load's progress go to the same place.
        let notices = std::sync::Mutex::new(notices);
        let tell = |notice| notices.lock().unwrap_or_else(PoisonError::into_inner)(notice);
        let mut reader_notices = tell;
        let mut reader = Reader::new(&options.read, &mut reader_notices);
        self.state_all(&tell, |sink| {
            sources.into_iter().try_for_each(|source| {
                reader.read(source, &mut |mut quad| {
                    if let (GraphName::DefaultGraph, Some(graph)) =
                        (&quad.graph_name, &options.graph)
                    {
                        quad.graph_name = graph.clone().into();
                    }
                    sink(quad)
                })
            })
        })?;

        let (mut removals, mut insertions) = (Spool::new(self.scratch)?, Spool::new(self.scratch)?);
        reader.finish(&Stated(&self.store.snapshot()), &mut |edit| match edit {
            Edit::Remove(quad) => removals.push(quad.as_ref()),
            Edit::Insert(quad) => insertions.push(quad.as_ref()),
        })?;
        in_batches(removals, |batch| self.store.write(None, |change| change.withdraw(batch)))?;
        self.state_all(&tell, |sink| insertions.replay(sink))?;
        self.finish()
    }

    /// Copies what another store states, and derives the rest afresh.
    pub fn copy(mut self, old: &oxigraph::store::Store, notices: Notices) -> Result<()> {
        let notices = std::cell::RefCell::new(notices);
        self.state_all(&|notice| notices.borrow_mut()(notice), |sink| {
            rows(old.iter()).try_for_each(|quad| {
                quad.and_then(
                    |quad| if is_reserved(&quad.graph_name) { Ok(()) } else { sink(quad) },
                )
            })
        })?;
        for name in old.named_graphs() {
            let name = name?;
            if !self.store.engine().contains_named_graph(&name)? {
                self.store.engine().insert_named_graph(&name)?;
            }
        }
        self.finish()
    }

    fn finish(self) -> Result<()> {
        let census = Census::take(self.store.engine())?;
        let mut state = self.store.0.state.write().unwrap_or_else(PoisonError::into_inner);
        state.census = census;
        state.revision = super::fresh_revision();
        Ok(())
    }

    /// States the quads that `produce` gives, then derives what follows from them.
    fn state_all(
        &mut self,
        tell: &dyn Fn(String),
        produce: impl FnOnce(Sink) -> Result<()>,
    ) -> Result<()> {
        let old_rules = Arc::clone(&self.store.state().rules);
        let (mut premises, mut maybe_known) =
            (Spool::new(self.scratch)?, Spool::new(self.scratch)?);
        let mut axioms = FxHashSet::default();
        let seen = &mut self.seen;
        ingest(self.store, Progress::new("stated", tell), |sink| {
            produce(&mut |mut quad| {
                quad.object = canonical(quad.object);
                let triple = TripleRef::from(quad.as_ref());
                if seen.as_mut().is_none_or(|seen| seen.insert(triple)) {
                    maybe_known.push(quad.as_ref())?;
                }
                if old_rules.concerns(triple) {
                    premises.push(triple.in_graph(GraphNameRef::DefaultGraph))?;
                }
                if old_rules.would_change(triple) {
                    axioms.insert(triple.into_owned());
                }
                sink(quad)
            })
        })?;
        self.reconcile(maybe_known)?;
        let rules = if axioms.is_empty() {
            old_rules
        } else {
            stated_rules(|pattern| self.store.live(pattern))?
        };
        self.store.0.state.write().unwrap_or_else(PoisonError::into_inner).rules =
            Arc::clone(&rules);
        self.derive(&rules, premises, &axioms, tell)
    }

    /// Takes newly stated triples out of the inferred graph, and counts those now stated twice.
    fn reconcile(&self, maybe_known: Spool) -> Result<()> {
        in_batches(maybe_known, |batch| {
            let mut transaction = self.store.engine().start_transaction()?;
            let mut repeats = 0;
            for quad in &batch {
                let mut is_repeat = false;
                // Three are enough to hold this quad, the inferred one and one more.
                for other in self.store.live(Pattern::exactly(quad.as_ref().into())).take(3) {
                    let other = other?;
                    is_repeat |= other != *quad && !is_inferred(&other.graph_name);
                }
                repeats += u64::from(is_repeat);
                let inferred = QuadRef { graph_name: INFERRED_GRAPH.into(), ..quad.as_ref() };
                if transaction.contains(inferred)? {
                    transaction.remove(inferred);
                }
            }
            self.store.0.state.write().unwrap_or_else(PoisonError::into_inner).repeats += repeats;
            Ok(transaction.commit()?)
        })
    }

    fn derive(
        &mut self,
        rules: &Rules,
        premises: Spool,
        new_axioms: &FxHashSet<Triple>,
        tell: &dyn Fn(String),
    ) -> Result<()> {
        let (store, seen) = (self.store, &self.seen);
        // What this pass infers is not in the filter, so a later pass has to look everything up.
        let mut has_inferred = false;
        ingest(store, Progress::new("inferred", tell), |sink| {
            let mut derive = |premise: Quad| {
                let mut consequences = Vec::new();
                rules.consequences(premise.as_ref().into(), |consequence| {
                    consequences.push(consequence)
                });
                for consequence in consequences {
                    let may_be_known =
                        seen.as_ref().is_none_or(|seen| seen.may_contain(consequence));
                    if !may_be_known
                        || store.live(Pattern::exactly(consequence)).next().transpose()?.is_none()
                    {
                        has_inferred = true;
                        sink(consequence.in_graph(INFERRED_GRAPH).into_owned())?;
                    }
                }
                Ok(())
            };
            premises.replay(&mut derive)?;
            let touched: FxHashSet<_> =
                new_axioms.iter().flat_map(|axiom| rules.premises_using(axiom.as_ref())).collect();
            for (predicate, class) in touched {
                for quad in store.live(Pattern::new(None, Some(predicate), class)) {
                    quad.and_then(|quad| {
                        if is_reserved(&quad.graph_name) { Ok(()) } else { derive(quad) }
                    })?;
                }
            }
            Ok(())
        })?;
        self.seen.take_if(|_| has_inferred);
        Ok(())
    }
}

fn in_batches(spool: Spool, mut apply: impl FnMut(Vec<Quad>) -> Result<()>) -> Result<()> {
    let mut batch = Vec::new();
    spool.replay(&mut |quad| {
        batch.push(quad);
        if batch.len() < QUADS_PER_TRANSACTION { Ok(()) } else { apply(mem::take(&mut batch)) }
    })?;
    if batch.is_empty() { Ok(()) } else { apply(batch) }
}

/// Feeds Oxigraph's bulk loader, on another thread, with what `produce` gives.
fn ingest(
    store: &Store,
    mut progress: Progress,
    produce: impl FnOnce(Sink) -> Result<()>,
) -> Result<()> {
    let (sender, receiver) = mpsc::sync_channel::<Vec<Quad>>(16);
    thread::scope(|scope| {
        let loading = scope.spawn(|| {
            let mut loader = store
                .engine()
                .bulk_loader()
                .with_num_threads(2)
                .with_max_memory_size_in_megabytes(LOADER_MEGABYTES);
            loader.load_quads(receiver.into_iter().flatten())?;
            loader.commit()
        });
        let mut batch = Vec::with_capacity(HANDOVER_QUADS);
        let hand_over = |batch| sender.send(batch).map_err(|_| Error::io("the loader has stopped"));
        let produced = produce(&mut |quad| {
            batch.push(quad);
            if batch.len() == HANDOVER_QUADS {
                progress.advance(HANDOVER_QUADS);
                hand_over(mem::replace(&mut batch, Vec::with_capacity(HANDOVER_QUADS)))?;
            }
            Ok(())
        });
        let produced = produced.and_then(|()| hand_over(batch));
        drop(sender);
        loading.join().unwrap_or_else(|payload| std::panic::resume_unwind(payload))?;
        produced
    })
}

struct Progress<'a> {
    what: &'static str,
    tell: &'a dyn Fn(String),
    count: usize,
    told: Instant,
}

impl<'a> Progress<'a> {
    fn new(what: &'static str, tell: &'a dyn Fn(String)) -> Self {
        Self { what, tell, count: 0, told: Instant::now() }
    }

    fn advance(&mut self, quads: usize) {
        self.count += quads;
        if self.told.elapsed() >= PROGRESS_INTERVAL {
            (self.tell)(format!("{} triples {} so far", self.count, self.what));
            self.told = Instant::now();
        }
    }
}
