//! The one writer. A change commits together with its consequences, or not at all.

use super::Store;
use super::change::Change;
use super::graphs::Graphs;
use super::index::Index;
use super::shared::{Writer, Writes, fresh_revision};
use super::snapshot::{no_graphs, no_index};
use crate::budget;
use crate::error::{Error, Result};
use oxrdf::TripleRef;
use std::sync::{Arc, MutexGuard};

/// Sees the dataset before and after a change, with the triples that may differ, just before the
/// commit. It may refuse the change.
pub(crate) type Guard<'a> = &'a dyn Fn(&Index, &Index, &[TripleRef]) -> Result<()>;

impl Store {
    /// Applies a change whole, or on any error not at all.
    pub(crate) fn write<T>(
        &self,
        guard: Option<Guard>,
        apply: impl FnOnce(&mut Change) -> Result<T>,
    ) -> Result<T> {
        let mut writer = self.ready_writer()?;
        let before = self.index()?;
        let mut change = self.draft()?;
        let value = budget::catching(|| {
            let value = apply(&mut change)?;
            change.settle()?;
            if let Some(guard) = guard {
                let changed = change.remarked.iter().map(|triple| change.index.triple(*triple));
                guard(&before, &change.index, &Vec::from_iter(changed))?;
            }
            budget::check().map(|()| value)
        })?;
        self.commit(&mut writer, change).map(|()| value)
    }

    /// A change on top of the latest state, which nothing commits.
    pub(crate) fn draft(&self) -> Result<Change> {
        let snapshot = self.snapshot();
        let index = snapshot.index.ok_or_else(no_index)?;
        let graphs: Graphs = snapshot.graphs.ok_or_else(no_graphs)?;
        Ok(Change::new(Index::clone(&index), graphs, self.withheld.clone()))
    }

    pub(super) fn ready_writer(&self) -> Result<MutexGuard<'_, Writer>> {
        let mut writer = self.shared.writer()?;
        match self.shared.read(|version| version.writes.clone()) {
            Writes::Taken => {}
            Writes::Later => return Err(no_index()),
            Writes::AfterReopening(_) => self.reopen(&mut writer)?,
            Writes::Refused(cause) => return Err(cause),
        }
        Ok(writer)
    }

    pub(super) fn commit(&self, writer: &mut Writer, change: Change) -> Result<()> {
        let Change { mut index, graphs, remarked, .. } = change;
        let changes = graphs.overlay();
        drop(graphs);
        if changes.is_empty() {
            return Ok(());
        }
        let engine = self.shared.read(|version| version.engine.clone()).ok_or_else(no_graphs)?;
        let before = std::mem::replace(&mut index.revision, fresh_revision());
        let not_made = |error: Error| error.at("the change was not made");
        let journal_end = match &mut writer.disk {
            Some(disk) => disk
                .journal
                .prepare(before, &index, remarked.into_iter())
                .map_err(|error| not_made(error.into()))?,
            None => 0,
        };
        writer.moment.record(Arc::clone(&changes));
        if let Err(error) = engine.commit(&changes, before, index.revision) {
            if writer.disk.is_some() {
                let writes = Writes::AfterReopening(error.clone());
                self.shared.publish(writer, |version| version.writes = writes);
            }
            return Err(error.at("the change was not acknowledged"));
        }
        let synced = writer.disk.as_mut().map_or(Ok(()), |disk| {
            disk.journal.confirm(journal_end);
            disk.folder.sync_log()
        });
        // After a failed sync the system may have dropped what it could not write, and a later sync
        // would succeed without it.
        let synced = synced.map_err(|error| {
            Error::io(format!(
                "a change may not be on the disk ({error}); no write is taken until Kindred is started again"
            ))
        });
        self.shared.publish(writer, |version| {
            version.revision = index.revision;
            version.index = Some(Arc::new(index));
            version.moment = writer.moment.clone();
            if let Err(cause) = &synced {
                version.writes = Writes::Refused(cause.clone());
            }
        });
        self.merger.start_if_due(&self.shared, writer);
        synced
    }
}
