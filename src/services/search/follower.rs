//! One thread builds the index and follows the store's commits.
//!
//! A search first takes a [`Ticket`], and waits until that thread has taken in every commit that
//! came before it. That wait is the caller's, so that it need not hold a thread meanwhile.

use super::entry::{Entry, Touched};
use super::index::Index;
use super::{Query, Results, rank};
use crate::budget::{self, Budget};
use crate::error::{Error, Result};
use crate::services::agent::Agents;
use crate::store::{self, Moment, Store};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use tantivy::Searcher;

/// How long commits may pile up in memory while nobody searches.
const IDLE: Duration = Duration::from_secs(1);
/// How often the thread looks whether the store has its read index yet.
const PATIENCE: Duration = Duration::from_millis(25);

/// The index of a store. Clones share it, and it runs until it is closed.
#[derive(Clone)]
pub(crate) struct Search(Arc<Shared>);

/// Stands for the writes that had been acknowledged when it was taken.
#[derive(Clone, Copy)]
pub(crate) struct Ticket(u64);

struct Shared {
    store: Store,
    state: Mutex<State>,
    changed: Condvar,
    /// Cancelled to give up a build.
    building: Budget,
}

#[derive(Default)]
struct State {
    /// The index and the revision it reflects, or why there is none. `None` before the first build.
    current: Option<Result<(Searcher, u64)>>,
    /// Counts the tickets that found the index behind the store.
    asked: u64,
    /// `asked` as it was when the last finished round began.
    answered: u64,
    is_closing: bool,
    thread: Option<JoinHandle<()>>,
}

impl Search {
    /// Returns at once. The index is kept in the folder, or else in memory.
    pub fn start(store: Store, folder: Option<PathBuf>) -> Result<Self> {
        let shared = Arc::new(Shared {
            store,
            state: Mutex::default(),
            changed: Condvar::new(),
            building: Budget::unlimited(),
        });
        let followed = Arc::clone(&shared);
        let thread = thread::Builder::new().name("search".to_owned());
        let thread = thread.spawn(move || followed.follow(folder.as_deref()))?;
        shared.state().thread = Some(thread);
        Ok(Self(shared))
    }

    pub fn ticket(&self) -> Ticket {
        let revision = self.0.store.revision();
        let mut state = self.0.state();
        if matches!(&state.current, Some(Ok((_, indexed))) if *indexed == revision) {
            return Ticket(0);
        }
        state.asked += 1;
        self.0.changed.notify_all();
        Ticket(state.asked)
    }

    pub fn has_reached(&self, ticket: Ticket) -> bool {
        self.0.state().answered >= ticket.0
    }

    /// Answers from the index as it is. See [`Self::ticket`].
    pub fn find(&self, query: Query) -> Result<Results> {
        let current = self.0.state().current.clone();
        let (searcher, _) = current.ok_or_else(Self::not_ready)??;
        rank::find(&searcher, query)
    }

    /// Whether the text is short enough to be a query.
    pub fn takes(text: &str) -> bool {
        text.chars().count() <= super::text::MAX_CHARACTERS
    }

    pub fn not_ready() -> Error {
        Error::busy("the search index is still being built; try again shortly")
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

    fn follow(&self, folder: Option<&Path>) {
        while self.store.is_catching_up() && !self.state().is_closing {
            thread::sleep(PATIENCE);
        }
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
        self.building.run(|| {
            if let Some(mut follower) = follower {
                // Stopping half way would leave the next start nothing to go on.
                match Budget::unlimited().run(|| follower.catch_up(&self.store)) {
                    Ok(()) => return Ok(follower),
                    Err(error) => tracing::warn!(%error, "the search index cannot be updated"),
                }
            }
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
    /// Takes in what has been loaded or written since the index in the folder was closed.
    fn open(store: &Store, folder: &Path) -> Result<Self> {
        let (data, moment) = store.index_and_moment()?;
        let (index, revision) = Index::open(folder)?;
        let mut follower = Self { index, moment, revision };
        if revision != data.revision {
            let mut touched = Touched::default();
            let changes = store.changes_between(revision, data.revision)?;
            changes.iter().for_each(|triple| touched.note(triple.as_ref()));
            follower.refresh(touched, &data)?;
        }
        Ok(follower)
    }

    fn build(store: &Store, folder: Option<&Path>) -> Result<Self> {
        let start = Instant::now();
        let mut agents = 0_u64;
        let (data, moment) = store.index_and_moment()?;
        let mut index = Index::create(folder)?;
        let reader = Agents::new(&data);
        for entry in reader.all().filter_map(|agent| Entry::read(&reader, &agent)) {
            budget::check()?;
            index.add(&entry)?;
            agents += 1;
        }
        index.commit(data.revision)?;
        let milliseconds = start.elapsed().as_millis();
        tracing::info!(agents, milliseconds, "built the search index");
        Ok(Self { index, moment, revision: data.revision })
    }

    fn catch_up(&mut self, store: &Store) -> Result<()> {
        let (data, moment) = store.index_and_moment()?;
        if data.revision == self.revision {
            self.moment = moment;
            return Ok(());
        }
        let mut behind = std::mem::replace(&mut self.moment, moment);
        let mut touched = Touched::default();
        while !behind.is(&self.moment) {
            let commit = behind.advance().ok_or_else(|| Error::io("the store was opened again"))?;
            commit.quads().for_each(|(quad, _)| touched.note(quad.into()));
        }
        self.refresh(touched, &data)
    }

    fn refresh(&mut self, touched: Touched, data: &store::Index) -> Result<()> {
        let mut has_changed = false;
        let agents = Agents::new(data);
        for node in touched.into_nodes(&agents) {
            has_changed |= self.index.remove(node.as_ref())?;
            let agent = agents.find(&node).map(|node| agents.identity(node));
            let agent = agent.filter(|agent| agent.head() == node.as_ref());
            if let Some(entry) = agent.and_then(|agent| Entry::read(&agents, &agent)) {
                self.index.add(&entry)?;
                has_changed = true;
            }
        }
        self.revision = data.revision;
        if has_changed { self.index.commit(self.revision) } else { Ok(()) }
    }
}
