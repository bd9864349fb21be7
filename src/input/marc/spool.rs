//! The records of a load, in a temporary file, and their mapping on a second thread.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Seek, Write};
use std::ops::Range;
use std::sync::mpsc;
use std::thread;

use super::catalog::Catalog;
use super::identity::Identity;
use super::mapper::{Mapper, OpenLink};
use super::record::Record;
use super::statements::Statements;
use super::summary::Summary;
use crate::budget;
use crate::error::{Error, Result};

const BUFFER: usize = 1 << 16;
const BATCH_STATEMENTS: usize = 4096;
const BATCHES: usize = 4;

pub(super) struct Spool {
    file: BufWriter<File>,
    records: usize,
}

/// A record that is mapped, but for where its links lead.
pub(super) struct Mapped {
    pub(super) index: usize,
    pub(super) identity: Identity,
    pub(super) links: Vec<OpenLink>,
    /// Its statements in the batch.
    pub(super) rows: Range<usize>,
}

#[derive(Default)]
struct Batch {
    statements: Statements,
    records: Vec<Mapped>,
}

fn failed(error: io::Error) -> Error {
    Error::io(error).at("the temporary file for MARC records")
}

impl Spool {
    pub(super) fn new() -> Result<Self> {
        Ok(Self {
            file: BufWriter::with_capacity(BUFFER, tempfile::tempfile().map_err(failed)?),
            records: 0,
        })
    }

    pub(super) fn push(&mut self, record: &Record) -> Result<()> {
        self.records += 1;
        record.pack(&mut self.file).map_err(failed)
    }

    pub(super) fn each(
        &mut self,
        mut visit: impl FnMut(usize, &Record) -> Result<()>,
    ) -> Result<()> {
        self.file.flush().and_then(|()| self.file.rewind()).map_err(failed)?;
        let mut input = BufReader::with_capacity(BUFFER, self.file.get_ref());
        let mut record = Record::default();
        (0..self.records).try_for_each(|index| {
            budget::check()?;
            record.unpack(&mut input).map_err(failed)?;
            visit(index, &record)
        })
    }

    /// Visits the current version of each record in turn, while another thread maps the next ones.
    pub(super) fn each_mapped(
        &mut self,
        mapper: &Mapper,
        catalog: &Catalog,
        summary: &mut Summary,
        mut visit: impl FnMut(&Mapped, &Statements) -> Result<()>,
    ) -> Result<()> {
        thread::scope(|scope| {
            let (send_full, full) = mpsc::channel::<Batch>();
            // Batches go back to be emptied, so that memory is freed by the thread that took it.
            let (send_used, used) = mpsc::channel();
            (1..BATCHES).for_each(|_| drop(send_used.send(Batch::default())));
            let mapping = thread::Builder::new().spawn_scoped(scope, move || {
                let mut batch = Batch::default();
                self.each(|index, record| {
                    if !catalog.is_current(index) {
                        summary.skip_older_version(record.see_also().count());
                        return Ok(());
                    }
                    let (identity, first) = (mapper.identity(record), batch.statements.len());
                    let links = mapper.describe(record, &identity, &mut batch.statements, summary);
                    batch.records.push(Mapped {
                        index,
                        identity,
                        links,
                        rows: first..batch.statements.len(),
                    });
                    if batch.statements.len() >= BATCH_STATEMENTS {
                        send_full.send(std::mem::take(&mut batch)).ok();
                        batch = used.recv().map_err(Error::io)?;
                        batch.statements.clear();
                        batch.records.clear();
                    }
                    Ok(())
                })?;
                send_full.send(batch).map_err(Error::io)
            })?;
            // An early return drops the channels, which stops the other thread.
            for batch in full {
                budget::check()?;
                batch.records.iter().try_for_each(|record| visit(record, &batch.statements))?;
                send_used.send(batch).ok();
            }
            mapping.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}
