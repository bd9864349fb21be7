//! Folds the index's delta into a new base, on a thread of its own. Writes go on meanwhile.

use super::index::Index;
use super::shared::{Shared, Writer};
use crate::budget::Budget;
use crate::error::Result;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// A full disk would otherwise start a merge after every write.
const PAUSE_AFTER_FAILURE: Duration = Duration::from_secs(60);

/// The last clone of a store drops it, which stops a merge under way.
#[derive(Default)]
pub(super) struct Merger(Mutex<Option<Merge>>);

struct Merge {
    budget: Budget,
    thread: JoinHandle<()>,
}

impl Merger {
    pub fn start_if_due(&self, shared: &Arc<Shared>, writer: &Writer) {
        let mut running = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let index = shared.read(|version| version.index.clone());
        let is_idle = running.as_ref().is_none_or(|merge| merge.thread.is_finished());
        let Some(index) = index.filter(|index| is_idle && index.is_worth_merging()) else { return };
        let on_disk = writer.disk.as_ref().map(|disk| (disk.folder.base(), disk.journal.end()));
        let budget = Budget::unlimited();
        let work = {
            let (shared, budget) = (Arc::clone(shared), budget.clone());
            move || {
                let on_disk = on_disk.as_ref().map(|(base, end)| (base.as_path(), *end));
                let _ = budget.run(|| merge(&shared, index, on_disk).or_else(pause));
            }
        };
        let thread = thread::Builder::new().name("merge".to_owned()).spawn(work);
        *running = thread.ok().map(|thread| Merge { budget, thread });
    }

    pub fn stop(&self) {
        if let Some(merge) = self.0.lock().unwrap_or_else(PoisonError::into_inner).take() {
            merge.budget.cancel();
            let _ = merge.thread.join();
        }
    }
}

impl Drop for Merger {
    fn drop(&mut self) {
        self.stop();
    }
}

/// `on_disk` has the base's file, and the end of the journal at the version `earlier`.
fn merge(shared: &Shared, earlier: Arc<Index>, on_disk: Option<(&Path, u64)>) -> Result<()> {
    let merged = earlier.merged(on_disk.map(|(base, _)| base))?;
    let mut writer = shared.writer()?;
    shared.publish(&writer, |version| {
        let latest = version.index.as_ref();
        version.index = latest.map(|latest| Arc::new(latest.rebased(&earlier, merged)));
    });
    if let Some((disk, (_, end))) = writer.disk.as_mut().zip(on_disk) {
        disk.journal.trim(end)?;
    }
    Ok(())
}

fn pause(error: crate::Error) -> Result<()> {
    crate::budget::check()?;
    tracing::warn!(%error, "the read index cannot be merged, and will be tried again");
    let start = Instant::now();
    super::shared::wait_for("the next merge", || {
        (start.elapsed() > PAUSE_AFTER_FAILURE).then_some(())
    })
}
