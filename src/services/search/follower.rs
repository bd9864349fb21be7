//! One thread builds the index and follows the store's commits. A search waits until that thread has
//! taken in every commit that came before it.

use super::entry::Touched;
use super::index::Index;
use super::{Entry, Query, Results, rank};
use crate::budget::{self, Budget};
use crate::error::{Error, Result};
use crate::store::{Moment, Store, View};
use crate::vocab::ns::k;
use oxrdf::vocab::rdf;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use tantivy::Searcher;

/// How long commits may pile up in memory while nobody searches.
const IDLE: Duration = Duration::from_secs(1);
/// How often a waiting search looks at its budget.
const PATIENCE: Duration = Duration::from_millis(25);

/// The index of a store. Clones share it, and it runs until it is closed.
#[derive(Clone)]
pub(crate) struct Search(Arc<Shared>);

struct Shared {
    store: Store,
    state: Mutex<State>,
    changed: Condvar,
    /// Cancelled to give up a build.
    building: Budget,
}

#[derive(Default)]
struct State {
    /// The index and the revision it reflects, or why there is none. `None` during a build.
    current: Option<Result<(Searcher, u64)>>,
    /// Counts the searches that found the index behind the store.
    asked: u64,
    /// `asked` as it was when the last finished round began.
    answered: u64,
    is_closing: bool,
    thread: Option<JoinHandle<()>>,
}

impl Search {
    /// Returns at once. The index is kept in the folder, or else in memory.
    pub fn start(store: Store, folder: Option<PathBuf>) -> Result<Self> {
        let (state, changed, building) = (Mutex::default(), Condvar::new(), Budget::unlimited());
        let shared = Arc::new(Shared { store, state, changed, building });
        let followed = Arc::clone(&shared);
        let thread = thread::Builder::new().name("search".to_owned());
        let thread = thread.spawn(move || followed.follow(folder.as_deref()))?;
        shared.state().thread = Some(thread);
        Ok(Self(shared))
    }

    pub fn is_building(&self) -> bool {
        self.0.state().current.is_none()
    }

    /// Sees every write that was acknowledged before the call.
    pub fn find(&self, query: Query) -> Result<Results> {
        rank::find(&self.0.searcher()?, query)
    }

    /// Gives up a build, or records how far the index has come, so that the next start can use it.
    pub fn close(&self) {
        let mut state = self.0.state();
        state.is_closing = true;
        let thread = state.thread.take();
        drop(state);
        self.0.building.cancel();
        self.0.changed.notify_all();
        let _ = thread.map(JoinHandle::join);
    }
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn searcher(&self) -> Result<Searcher> {
        let revision = self.store.snapshot().revision();
        let mut state = self.state();
        if let Some(Ok((searcher, indexed))) = &state.current
            && *indexed == revision
        {
            return Ok(searcher.clone());
        }
        state.asked += 1;
        let ticket = state.asked;
        self.changed.notify_all();
        loop {
            if let Some(current) = state.current.as_ref().filter(|_| state.answered >= ticket) {
                return Ok(current.clone()?.0);
            }
            budget::check().map_err(|error| error.at("waiting for the search index"))?;
            state = self
                .changed
                .wait_timeout(state, PATIENCE)
                .unwrap_or_else(PoisonError::into_inner)
                .0;
        }
    }

    fn follow(&self, folder: Option<&Path>) {
        let mut follower = None;
        loop {
            let (asked, is_closing) = {
                let state = self.state();
                (state.asked, state.is_closing)
            };
            if is_closing {
                return Self::leave(follower.filter(|_| folder.is_some()), &self.store);
            }
            let outcome = self.bring_up_to_date(follower.take(), folder);
            let mut state = self.state();
            state.answered = asked;
            state.current = Some(outcome.map(|current| {
                let current = follower.insert(current);
                (current.index.searcher(), current.revision)
            }));
            self.changed.notify_all();
            // After a failure, only a search is worth another build.
            let pause = if follower.is_some() { IDLE } else { Duration::from_secs(3600) };
            drop(self.changed.wait_timeout_while(state, pause, |state| {
                state.asked == asked && !state.is_closing
            }));
        }
    }

    fn bring_up_to_date(
        &self,
        follower: Option<Follower>,
        folder: Option<&Path>,
    ) -> Result<Follower> {
        if let Some(mut follower) = follower {
            match budget::catching(|| follower.catch_up(&self.store)) {
                Ok(()) => return Ok(follower),
                Err(error) => tracing::warn!(%error, "the search index cannot be updated"),
            }
        }
        self.state().current = None;
        self.building.run(|| {
            let Some(folder) = folder else { return Follower::build(&self.store, None) };
            budget::catching(|| Follower::open(&self.store, folder))
                .or_else(|cause| {
                    tracing::info!(%cause, "building the search index");
                    Follower::build(&self.store, Some(folder))
                })
                .or_else(|error| {
                    budget::check()?;
                    tracing::warn!(%error, folder = %folder.display(), "keeping the search index in memory");
                    Follower::build(&self.store, None)
                })
        })
    }

    fn leave(follower: Option<Follower>, store: &Store) {
        let Some(mut follower) = follower else { return };
        if let Err(error) =
            follower.catch_up(store).and_then(|()| follower.index.commit(follower.revision))
        {
            tracing::warn!(%error, "the search index will be rebuilt at the next start");
        }
    }
}

/// An index, and the point in the store's history that it has reached.
struct Follower {
    index: Index,
    moment: Moment,
    revision: u64,
}

impl Follower {
    fn open(store: &Store, folder: &Path) -> Result<Self> {
        let (snapshot, moment) = store.snapshot_with_moment();
        let revision = snapshot.revision();
        Ok(Self { index: Index::open(folder, revision)?, moment, revision })
    }

    fn build(store: &Store, folder: Option<&Path>) -> Result<Self> {
        let (start, mut agents) = (Instant::now(), 0_u64);
        let mut index = Index::create(folder)?;
        let (snapshot, moment) = store.snapshot_with_moment();
        for triple in snapshot.triples(None, Some(rdf::TYPE), Some(k::AGENT.into())) {
            budget::check()?;
            agents += u64::from(index.add(&Entry::read(&snapshot, triple?.subject.as_ref())?)?);
        }
        let revision = snapshot.revision();
        index.commit(revision)?;
        tracing::info!(
            agents,
            milliseconds = start.elapsed().as_millis(),
            "built the search index"
        );
        Ok(Self { index, moment, revision })
    }

    fn catch_up(&mut self, store: &Store) -> Result<()> {
        let (snapshot, moment) = store.snapshot_with_moment();
        if snapshot.revision() == self.revision {
            return Ok(());
        }
        // This may run past the snapshot. The next round reads those commits again.
        let mut behind = std::mem::replace(&mut self.moment, moment);
        let (mut touched, mut commits) = (Touched::default(), 0);
        while let Some(delta) = behind.advance() {
            touched.note(&delta);
            commits += 1;
        }
        if commits == 0 {
            return Err(Error::io("the store was loaded in bulk"));
        }
        let mut has_changed = false;
        for node in touched.into_nodes(&snapshot)? {
            has_changed |= self.index.remove(&node)?;
            has_changed |= self.index.add(&Entry::read(&snapshot, node.as_ref())?)?;
        }
        self.revision = snapshot.revision();
        if has_changed { self.index.commit(self.revision) } else { Ok(()) }
    }
}
