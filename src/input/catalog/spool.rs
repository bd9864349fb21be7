//! The records of a load, in a temporary file, and their mapping on a second thread.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::ops::Range;
use std::sync::mpsc;
use std::thread;

use super::account::{Account, Skip};
use super::describe::state_record;
use super::index::Index;
use super::mapping::Mapping;
use super::provenance::Cataloguing;
use super::statements::Statements;
use crate::budget;
use crate::error::{Error, Result};
use crate::input::record::{Description, Identity, Link, Minter};

/// Removes from a record what must not be stated.
pub(crate) type Trim<'a> = &'a (dyn Fn(&mut Identity, &mut Description) + Sync);

const BUFFER: usize = 1 << 16;
/// Statements, or their like in links.
const BATCH_SIZE: usize = 4096;
const STATEMENTS_PER_LINK: usize = 8;
const BATCHES: usize = 4;

pub(super) struct Spool {
    /// For each record: the number of its mapping, its length, its identity, and the rest.
    file: BufWriter<File>,
    records: usize,
    packed: Vec<u8>,
}

/// A record that is mapped, but for where its links lead.
pub(super) struct Mapped {
    /// Its place among the records read.
    pub position: usize,
    pub mapping: usize,
    pub identity: Identity,
    pub links: Vec<Link>,
    /// Its statements in the batch.
    pub rows: Range<usize>,
}

#[derive(Default)]
struct Batch {
    statements: Statements,
    records: Vec<Mapped>,
    links: usize,
}

fn failed(error: io::Error) -> Error {
    Error::io(error).at("the temporary file for records")
}

impl Spool {
    pub fn new() -> Result<Self> {
        let file = BufWriter::with_capacity(BUFFER, tempfile::tempfile().map_err(failed)?);
        Ok(Self { file, records: 0, packed: Vec::new() })
    }

    pub fn len(&self) -> usize {
        self.records
    }

    pub fn push(
        &mut self,
        mapping: u8,
        identity: &Identity,
        pack: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
    ) -> Result<()> {
        self.records += 1;
        self.packed.clear();
        let write = || {
            postcard::to_io(identity, &mut self.packed).map_err(io::Error::other)?;
            pack(&mut self.packed)?;
            let length = u32::try_from(self.packed.len()).map_err(io::Error::other)?;
            self.file.write_all(&[mapping])?;
            self.file.write_all(&length.to_le_bytes())?;
            self.file.write_all(&self.packed)
        };
        write().map_err(failed)
    }

    /// Visits each record with its position, the number of its mapping, its identity and the rest.
    fn each(
        &mut self,
        mut visit: impl FnMut(usize, usize, Identity, &[u8]) -> Result<()>,
    ) -> Result<()> {
        self.file.flush().and_then(|()| self.file.rewind()).map_err(failed)?;
        let mut input = BufReader::with_capacity(BUFFER, self.file.get_ref());
        for position in 0..self.records {
            budget::check()?;
            let mut header = [0; 5];
            input.read_exact(&mut header).map_err(failed)?;
            let [mapping, length @ ..] = header;
            self.packed.resize(u32::from_le_bytes(length) as usize, 0);
            input.read_exact(&mut self.packed).map_err(failed)?;
            let unpacked = postcard::take_from_bytes(&self.packed).map_err(io::Error::other);
            let (identity, rest) = unpacked.map_err(failed)?;
            visit(position, mapping.into(), identity, rest)?;
        }
        Ok(())
    }

    pub fn each_identity(
        &mut self,
        mut visit: impl FnMut(usize, Identity) -> Result<()>,
    ) -> Result<()> {
        self.each(|position, _, identity, _| visit(position, identity))
    }

    /// Visits the current version of each record in turn, while another thread maps the next ones.
    pub fn each_mapped(
        &mut self,
        mappings: &mut [Box<dyn Mapping>],
        accounts: &mut [Account],
        index: &Index,
        minter: &Minter,
        trim: Trim,
        mut visit: impl FnMut(&Mapped, &Statements) -> Result<()>,
    ) -> Result<Cataloguing> {
        thread::scope(|scope| {
            let (send_full, full) = mpsc::channel::<Batch>();
            // Batches go back to be emptied, so that memory is freed by the thread that took it.
            let (send_used, used) = mpsc::channel();
            (1..BATCHES).for_each(|_| drop(send_used.send(Batch::default())));
            let mapper = thread::Builder::new().spawn_scoped(scope, move || {
                let mut batch = Batch::default();
                let mut cataloguing = Cataloguing::default();
                self.each(|position, number, mut identity, packed| {
                    let mapping = &mut mappings[number];
                    let account = &mut accounts[number];
                    index.amend(position, &mut identity);
                    if !index.is_current(position) {
                        account.skip(Skip::OlderVersion, 1);
                        return mapping.pass_over(packed).map_err(failed);
                    }
                    account.count(&identity);
                    let mut description =
                        mapping.describe(packed, &identity, account).map_err(failed)?;
                    trim(&mut identity, &mut description);
                    let first = batch.statements.len();
                    state_record(
                        &identity,
                        &mut description,
                        minter,
                        &mut cataloguing,
                        &mut batch.statements,
                    );
                    let rows = first..batch.statements.len();
                    let links = description.links;
                    batch.links += links.len();
                    batch.records.push(Mapped { position, mapping: number, identity, links, rows });
                    if batch.statements.len() + batch.links * STATEMENTS_PER_LINK >= BATCH_SIZE {
                        send_full.send(std::mem::take(&mut batch)).ok();
                        batch = used.recv().map_err(Error::io)?;
                        batch.statements.clear();
                        batch.records.clear();
                        batch.links = 0;
                    }
                    Ok(())
                })?;
                send_full.send(batch).map(|()| cataloguing).map_err(Error::io)
            })?;
            // An early return drops the channels, which stops the other thread.
            for batch in full {
                budget::check()?;
                batch.records.iter().try_for_each(|record| visit(record, &batch.statements))?;
                send_used.send(batch).ok();
            }
            mapper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}
