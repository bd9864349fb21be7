//! How far a load has come, for another thread to show.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

#[derive(Clone, Debug, Default)]
pub(crate) struct Progress(Arc<Mutex<Option<Stage>>>);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Stage {
    /// What is being done, such as "inferring".
    pub name: &'static str,
    pub began: Instant,
    /// In triples.
    pub done: u64,
    pub total: Option<u64>,
}

/// The stages whose share is known from the reader's counts, and not from triples.
impl Stage {
    pub const READING: &str = "reading";
    pub const STORING_RECORDS: &str = "storing records";
}

impl Progress {
    fn current(&self) -> MutexGuard<'_, Option<Stage>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn begin(&self, name: &'static str, total: Option<usize>) {
        let total = total.map(|total| total as u64);
        *self.current() = Some(Stage { name, began: Instant::now(), done: 0, total });
    }

    pub(super) fn advance(&self, triples: usize) {
        self.current().iter_mut().for_each(|stage| stage.done += triples as u64);
    }

    pub fn stage(&self) -> Option<Stage> {
        *self.current()
    }
}
