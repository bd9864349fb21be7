//! The dataset, its one writer, and bounded queries.

mod bulk;
mod census;
mod change;
mod disk;
mod export;
mod folder;
mod history;
mod snapshot;
pub(crate) mod sparql;
mod spool;
mod upload;
mod view;

pub use bulk::LoadOptions;
pub(crate) use census::{Census, Uses};
pub(crate) use change::{Change, Guard, canonical, require_writable};
pub use export::Part;
pub(crate) use history::{Delta, Moment};
pub(crate) use snapshot::Snapshot;
pub(crate) use upload::Destination;
pub(crate) use view::{Pattern, Rows, View, is_inferred};

use crate::budget;
use crate::error::Result;
use crate::infer::Rules;
use crate::input::Source;
use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard};

/// A dataset whose inferred graph is exact after every change. Clones share it.
///
/// ```
/// use kindred::{Answer, LoadOptions, Source, Store};
///
/// let store = Store::in_memory(Source::sample(), &LoadOptions::default(), |notice| eprintln!("{notice}"))?;
/// let answer = store.query("ASK { sample:anne-mccaffrey k:child sample:todd-mccaffrey }")?;
/// assert_eq!(answer, Answer::Boolean(true));
/// # Ok::<_, kindred::Error>(())
/// ```
#[derive(Clone)]
pub struct Store(Arc<Inner>);

struct Inner {
    /// First, so that it closes before the folder's lock is released.
    engine: oxigraph::store::Store,
    /// Held for the whole of a change: on disk, Oxigraph detects no conflicts.
    writer: Mutex<Option<folder::Folder>>,
    /// Locked for writing only during a commit, so whoever reads it sees an engine that agrees.
    state: RwLock<State>,
}

struct State {
    rules: Arc<Rules>,
    /// At least the number of statements that repeat a triple of another graph.
    repeats: u64,
    census: Census,
    revision: u64,
    moment: Moment,
    /// A look-up costs far more there, which the planner weighs.
    is_on_disk: bool,
}

impl Store {
    /// A store in memory that holds the documents. `notices` gets warnings and progress.
    pub fn in_memory(
        sources: Vec<Source>,
        options: &LoadOptions,
        mut notices: impl FnMut(String) + Send,
    ) -> Result<Self> {
        let store = Self::over(oxigraph::store::Store::new()?, Census::default(), 0, 0)?;
        budget::on_deep_stack(|| {
            bulk::Bulk::new(&store, None)?.load(sources, options, &mut notices)
        })?;
        Ok(store)
    }

    fn over(
        engine: oxigraph::store::Store,
        census: Census,
        repeats: u64,
        revision: u64,
    ) -> Result<Self> {
        let rules = change::stated_rules(|pattern| live(&engine, pattern))?;
        let state = State {
            rules,
            repeats,
            census,
            revision,
            moment: Moment::default(),
            is_on_disk: false,
        };
        Ok(Self(Arc::new(Inner { engine, writer: Mutex::new(None), state: RwLock::new(state) })))
    }

    fn engine(&self) -> &oxigraph::store::Store {
        &self.0.engine
    }

    fn state(&self) -> RwLockReadGuard<'_, State> {
        self.0.state.read().unwrap_or_else(PoisonError::into_inner)
    }

    /// One look-up in the latest state. Several that must agree need a [`Snapshot`].
    fn live(&self, pattern: Pattern) -> Rows<'static, oxrdf::Quad> {
        live(self.engine(), pattern)
    }

    /// Reads the counts. Commits wait meanwhile, so `read` must be quick and not use the store.
    pub(crate) fn census<T>(&self, read: impl FnOnce(&Census) -> T) -> T {
        read(&self.state().census)
    }
}

fn live(
    engine: &oxigraph::store::Store,
    Pattern { subject, predicate, object, graph }: Pattern,
) -> Rows<'static, oxrdf::Quad> {
    view::rows(engine.quads_for_pattern(subject, predicate, object, graph))
}

/// Random rather than counted, so that a crash or a restored backup never reuses one.
fn fresh_revision() -> u64 {
    RandomState::new().hash_one(std::time::SystemTime::now())
}
