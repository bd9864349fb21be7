//! The commits since the base was written, so that opening a store need not build its index again.
//!
//! An entry is its length, its CRC-32, the revisions before and after, and each changed triple as
//! its new mark and three terms. It is written just before its commit and never synced: an entry
//! too many is cut off at the next opening, and one too few has the index rebuilt.

use super::Index;
use super::mark::Mark;
use super::term::{Id, Spelling};
use crate::error::{Error, Result};
use oxrdf::TripleRef;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

pub(crate) struct Journal {
    path: PathBuf,
    /// Opened at the first write, so that a folder that cannot be written can still be read.
    file: Option<File>,
    /// Where the last commit that took place ends.
    end: u64,
}

/// The entries of a journal, up to the first that is damaged.
pub(crate) struct Entries(Vec<u8>);

struct Entry<'a> {
    before: u64,
    after: u64,
    triples: &'a [u8],
    end: u64,
}

impl Journal {
    pub fn new(path: PathBuf, end: u64) -> Self {
        Self { path, file: None, end }
    }

    pub fn end(&self) -> u64 {
        self.end
    }

    /// Records that the triples change to what `after` has. Returns the end to [`Self::confirm`].
    pub fn prepare(
        &mut self,
        before: u64,
        after: &Index,
        triples: impl Iterator<Item = [Id; 3]>,
    ) -> io::Result<u64> {
        let mut body = [before, after.revision].map(u64::to_le_bytes).concat();
        for triple in triples {
            body.push(after.mark(triple).bits());
            for term in triple.map(|id| after.written(id)) {
                body.extend((term.len() as u32).to_le_bytes());
                body.extend(term.as_bytes());
            }
        }
        let head = [body.len() as u64, crc32fast::hash(&body).into()].map(u64::to_le_bytes);
        let mut file = match self.file.take() {
            Some(file) => file,
            None => {
                let file = File::options().create(true).append(true).open(&self.path)?;
                file.set_len(self.end)?;
                file
            }
        };
        // After a failure the file is opened again, which cuts off what was written.
        file.write_all(head.as_flattened())?;
        file.write_all(&body)?;
        self.file = Some(file);
        Ok(self.end + (size_of_val(&head) + body.len()) as u64)
    }

    pub fn confirm(&mut self, end: u64) {
        self.end = end;
    }

    /// Drops the entries before this place.
    pub fn trim(&mut self, start: u64) -> io::Result<()> {
        let new = self.path.with_extension("new");
        let mut old = File::open(&self.path)?;
        old.seek(SeekFrom::Start(start))?;
        io::copy(&mut old.take(self.end - start), &mut File::create(&new)?)?;
        fs::rename(new, &self.path)?;
        self.file = None;
        self.end -= start;
        Ok(())
    }
}

impl Entries {
    pub fn read(path: &Path) -> Result<Self> {
        match fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Self(Vec::new())),
            bytes => Ok(Self(bytes?)),
        }
    }

    fn iter(&self) -> impl Iterator<Item = Entry<'_>> {
        let mut rest = self.0.as_slice();
        std::iter::from_fn(move || {
            let length = u64::from_le_bytes(take(&mut rest)?);
            let checksum = u64::from_le_bytes(take(&mut rest)?);
            let mut body = rest.split_off(..usize::try_from(length).ok()?)?;
            (u64::from(crc32fast::hash(body)) == checksum).then_some(())?;
            let before = u64::from_le_bytes(take(&mut body)?);
            let after = u64::from_le_bytes(take(&mut body)?);
            Some(Entry { before, after, triples: body, end: (self.0.len() - rest.len()) as u64 })
        })
    }

    /// Gives `each` every change that leads from one revision to another, and returns where the
    /// last of them ends. Fails when the journal does not have them all.
    pub fn replay(
        &self,
        from: u64,
        to: u64,
        mut each: impl FnMut(TripleRef, Mark) -> Result<()>,
    ) -> Result<u64> {
        let mut revision = from;
        for entry in self.iter() {
            if entry.before == revision && revision != to {
                let mut rest = entry.triples;
                while let Some((triple, mark)) = next_change(&mut rest) {
                    each(triple, mark)?;
                }
                revision = entry.after;
            }
            if revision == to && entry.after == to {
                return Ok(entry.end);
            }
        }
        if revision == to { Ok(0) } else { Err(Error::io("it is not of this state of the data")) }
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    bytes.split_off(..N)?.try_into().ok()
}

fn next_change<'a>(bytes: &mut &'a [u8]) -> Option<(TripleRef<'a>, Mark)> {
    let [bits] = take(bytes)?;
    let mut term = || {
        let length = u32::from_le_bytes(take(bytes)?) as usize;
        Some(Spelling::read(str::from_utf8(bytes.split_off(..length)?).ok()?).term())
    };
    Some((super::as_triple([term()?, term()?, term()?]), Mark::from_bits(bits)))
}
