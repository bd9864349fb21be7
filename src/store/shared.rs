//! What the clones of a store share: the latest version for readers, and the one writer's state.

use super::engine::Engine;
use super::folder::Folder;
use super::history::Moment;
use super::index::{Index, Journal};
use crate::budget;
use crate::error::{Error, Result};
use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock, TryLockError};
use std::time::{Duration, SystemTime};

pub(super) struct Shared {
    /// Locked only to copy or to replace it. It comes first, so that the engine closes before the
    /// folder's lock is released.
    version: RwLock<Version>,
    /// Held for the whole of a change: on disk, Oxigraph detects no conflicts.
    writer: Mutex<Writer>,
    pub folder: Option<PathBuf>,
}

#[derive(Clone)]
pub(super) struct Version {
    pub index: Option<Arc<Index>>,
    pub engine: Option<Arc<Engine>>,
    pub moment: Moment,
    pub revision: u64,
    pub writes: Writes,
}

/// Whether the store takes writes, and if not, why.
#[derive(Clone)]
pub(super) enum Writes {
    Taken,
    /// Until the index is built, or the inferences are derived again.
    Later,
    /// RocksDB refuses every write after one has failed, until it is opened again.
    AfterReopening(Error),
    Refused(Error),
}

#[derive(Default)]
pub(super) struct Writer {
    /// After the last commit that was tried.
    pub moment: Moment,
    pub disk: Option<Disk>,
}

pub(super) struct Disk {
    pub folder: Folder,
    pub journal: Journal,
}

/// Random rather than counted, so that a crash or a restored backup never reuses one.
pub(super) fn fresh_revision() -> u64 {
    RandomState::new().hash_one(SystemTime::now())
}

/// Tries until `attempt` gives a value, or this thread's budget is spent.
pub(super) fn wait_for<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> Result<T> {
    loop {
        if let Some(value) = attempt() {
            return Ok(value);
        }
        budget::check().map_err(|error| error.at(format!("waiting for {what}")))?;
        std::thread::sleep(Duration::from_millis(1));
    }
}

impl Shared {
    pub fn new(version: Version, disk: Option<Disk>) -> Self {
        Self {
            folder: disk.as_ref().map(|disk| disk.folder.path().to_owned()),
            writer: Mutex::new(Writer { moment: version.moment.clone(), disk }),
            version: RwLock::new(version),
        }
    }

    pub fn read<T>(&self, part: impl FnOnce(&Version) -> T) -> T {
        part(&self.version.read().unwrap_or_else(PoisonError::into_inner))
    }

    /// Only the holder of the writer's lock may change the version.
    pub fn publish(&self, _: &Writer, change: impl FnOnce(&mut Version)) {
        let mut version = self.read(Version::clone);
        change(&mut version);
        // The old version is freed after the lock is, since that can take a while.
        std::mem::swap(
            &mut *self.version.write().unwrap_or_else(PoisonError::into_inner),
            &mut version,
        );
    }

    pub fn writer(&self) -> Result<MutexGuard<'_, Writer>> {
        wait_for("another write", || match self.writer.try_lock() {
            Ok(writer) => Some(writer),
            Err(TryLockError::Poisoned(writer)) => Some(writer.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        })
    }
}
