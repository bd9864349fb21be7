//! Runs a request's work on a blocking thread: admitted through a short queue, under a budget, and
//! cancelled when the client goes.

use super::call::Call;
pub(super) use super::lanes::Lane;
use super::output::{CancelOnDrop, Output, lost};
use super::problem::{Problem, Reply};
use crate::budget::Budget;
use crate::input::Notices;
use crate::services::search::Search;
use axum::http::{Method, Version};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};
use tokio::sync::OwnedSemaphorePermit;
use tokio::task::spawn_blocking;

/// What [`Call::try_in_place`] allows: about a third of a millisecond.
const BRIEF_STEPS: usize = 2000;
const BRIEF_BYTES: usize = 256 << 10;

/// Polls, at first often, and says whether the condition came to hold in time. It holds no thread.
pub(super) async fn wait_until(limit: Duration, holds: impl Fn() -> bool) -> bool {
    let start = Instant::now();
    while !holds() {
        if start.elapsed() > limit {
            return false;
        }
        tokio::time::sleep((start.elapsed() / 8).min(Duration::from_millis(50))).await;
    }
    true
}

impl Call {
    /// Waits, before the work takes a slot, until search has every write that came before.
    pub async fn wait_for_search(&self) -> Reply<()> {
        let search = &self.app.search;
        let ticket = search.ticket();
        let is_ready = wait_until(self.app.config.timeout, || search.has_reached(ticket)).await;
        if is_ready { Ok(()) } else { Err(Search::not_ready().into()) }
    }

    /// Likewise for a store that is building its index or deriving its inferences again.
    async fn wait_for_store(&self) -> Reply<()> {
        if wait_until(self.app.config.timeout, || !self.app.store.is_catching_up()).await {
            return Ok(());
        }
        Err(Problem::busy("the store is being brought up to date; only /sparql answers meanwhile"))
    }

    async fn admit(&self, lane: Lane) -> Reply<(OwnedSemaphorePermit, Budget)> {
        let slot = self.app.lanes.admit(lane).await?;
        let time = (!matches!(lane, Lane::Dump)).then_some(self.app.config.timeout);
        Ok((slot, Budget::new(time, Some(self.app.config.max_memory))))
    }

    /// Does a little work without changing threads. `None` if it fails, or turns out to be more.
    pub fn try_in_place(
        &self,
        work: impl FnOnce(&Self, &mut Output) -> Reply<()>,
    ) -> Option<Output> {
        let mut output = Output::held();
        let budget = Budget::brief(BRIEF_STEPS, BRIEF_BYTES);
        budget.run(|| Ok(work(self, &mut output))).ok()?.ok()?;
        Some(output)
    }

    /// For work whose result is small enough to hold.
    pub async fn compute<T: Send + 'static>(
        self,
        lane: Lane,
        work: impl FnOnce(&Self) -> Reply<T> + Send + 'static,
    ) -> Reply<T> {
        self.wait_for_store().await?;
        let (slot, budget) = self.admit(lane).await?;
        let _cancel = CancelOnDrop(budget.clone());
        let task = spawn_blocking(move || {
            let _slot = slot;
            budget.run(|| Ok(work(&self)))?
        });
        task.await.map_err(|_| lost())?
    }

    /// For work that writes its result as it goes.
    pub async fn stream(
        self,
        lane: Lane,
        work: impl FnOnce(&Self, &mut Output) -> Reply<()> + Send + 'static,
    ) -> Reply {
        self.wait_for_store().await?;
        self.stream_at_once(lane, work).await
    }

    /// Like [`Self::stream`], for work that needs no index.
    pub async fn stream_at_once(
        self,
        lane: Lane,
        work: impl FnOnce(&Self, &mut Output) -> Reply<()> + Send + 'static,
    ) -> Reply {
        let (slot, budget) = self.admit(lane).await?;
        let cancel = CancelOnDrop(budget.clone());
        let is_http_10 = self.version == Version::HTTP_10 && self.method != Method::HEAD;
        let (mut output, receiver) = Output::streamed(self.app.config.client_timeout, is_http_10);
        spawn_blocking(move || {
            let outcome = budget.run(|| Ok(work(&self, &mut output)));
            drop(slot);
            output.finish(outcome.unwrap_or_else(|error| Err(error.into())));
        });
        receiver.into_response(cancel).await
    }

    /// Streams the result of reading an upload. The body has no place for the reader's notices, so a
    /// header counts them.
    pub async fn stream_with_notices(
        self,
        work: impl FnOnce(&Self, Notices, &mut Output) -> Reply<()> + Send + 'static,
    ) -> Reply {
        let notices = Arc::new(AtomicU64::new(0));
        let count = Arc::clone(&notices);
        let counting = move |call: &Self, output: &mut Output| {
            work(call, &mut |_| _ = count.fetch_add(1, Ordering::Relaxed), output)
        };
        let mut response = self.stream_at_once(Lane::Read, counting).await?;
        response.headers_mut().insert("kindred-notices", notices.load(Ordering::Relaxed).into());
        Ok(response)
    }
}
