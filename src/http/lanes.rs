//! The queues through which work is admitted.

use super::config::Config;
use super::problem::{Problem, Reply};
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

const QUEUE_WAIT: Duration = Duration::from_secs(2);
const WAITING_PER_SLOT: usize = 16;
const DUMP_SLOTS: usize = 8;

#[derive(Clone, Copy)]
pub(super) enum Lane {
    /// Queries, pages, and uploads that store nothing.
    Read,
    /// One at a time, as the store's writer is.
    Write,
    /// Whole graphs and dumps. They have no time limit, so they must not take the queries' slots.
    Dump,
}

pub(super) struct Lanes([Queue; 3]);

struct Queue {
    slots: usize,
    running: Arc<Semaphore>,
    waiting: Semaphore,
    patience: Duration,
    name: &'static str,
}

impl Lanes {
    pub fn new(config: &Config) -> Self {
        let queue = |slots: usize, waiting, patience, name| Queue {
            slots,
            running: Arc::new(Semaphore::new(slots)),
            waiting: Semaphore::new(waiting),
            patience,
            name,
        };
        Self([
            queue(
                config.max_queries,
                config.max_queries * WAITING_PER_SLOT,
                QUEUE_WAIT,
                "queries at once (--max-queries)",
            ),
            queue(1, 64, config.timeout, "write at once"),
            queue(
                DUMP_SLOTS,
                DUMP_SLOTS * WAITING_PER_SLOT,
                QUEUE_WAIT,
                "downloads of whole graphs at once",
            ),
        ])
    }

    pub async fn admit(&self, lane: Lane) -> Reply<OwnedSemaphorePermit> {
        self.0[lane as usize].admit().await
    }

    pub fn running(&self, lane: Lane) -> usize {
        let queue = &self.0[lane as usize];
        queue.slots - queue.running.available_permits()
    }
}

impl Queue {
    async fn admit(&self) -> Reply<OwnedSemaphorePermit> {
        let busy = || {
            Problem::busy(format!(
                "the server is at its limit of {} {}; try again shortly",
                self.slots, self.name
            ))
        };
        let _place = self.waiting.try_acquire().map_err(|_| busy())?;
        let slot =
            tokio::time::timeout(self.patience, Arc::clone(&self.running).acquire_owned()).await;
        slot.ok().and_then(Result::ok).ok_or_else(busy)
    }
}
