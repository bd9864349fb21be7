//! Building an index from scratch. The triples wait in a file until they are sorted.

use super::Index;
use super::base::Base;
use super::mark::Mark;
use super::order::{Row, Sorted, next_id, rotated};
use super::term::{Id, Spelling};
use super::texts::Texts;
use crate::error::Result;
use crate::infer::Rules;
use hashbrown::HashTable;
use oxrdf::{TermRef, TripleRef};
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::Path;
use std::sync::Arc;

const ROWS_IN_MEMORY: usize = 1 << 21;

/// Terms, numbered as they come.
pub(crate) struct Terms {
    texts: Texts,
    /// With part of each term's digest, so that growing the table need not read the text.
    ids: HashTable<(Id, u32)>,
}

fn spread(digest: u32) -> u64 {
    u64::from(digest).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Terms {
    fn find(&self, term: Spelling, digest: u32) -> Option<Id> {
        let is_it = |&(id, its_digest): &(Id, u32)| {
            its_digest == digest && Spelling::read(self.texts.get(id)) == term
        };
        self.ids.find(spread(digest), is_it).map(|(id, _)| *id)
    }

    pub fn id(&self, term: TermRef) -> Option<Id> {
        let term = Spelling::of(term);
        self.find(term, term.digest() as u32)
    }

    pub fn intern(&mut self, term: TermRef) -> Result<Id> {
        let term = Spelling::of(term);
        let digest = term.digest() as u32;
        if let Some(id) = self.find(term, digest) {
            return Ok(id);
        }
        let id = next_id(self.texts.len())?;
        self.texts.push(term)?;
        self.ids.insert_unique(spread(digest), (id, digest), |(_, digest)| spread(*digest));
        Ok(id)
    }

    pub fn intern_triple(&mut self, triple: TripleRef) -> Result<[Id; 3]> {
        Ok([
            self.intern(triple.subject.into())?,
            self.intern(triple.predicate.into())?,
            self.intern(triple.object)?,
        ])
    }

    pub fn term(&self, id: Id) -> TermRef<'_> {
        Spelling::read(self.texts.get(id)).term()
    }

    pub fn triple(&self, ids: [Id; 3]) -> TripleRef<'_> {
        super::as_triple(ids.map(|id| self.term(id)))
    }

    /// Writes the index of these triples, and of `more`, to `path` or else into memory.
    pub fn write(
        &self,
        triples: Sorted,
        more: &[Row],
        path: Option<&Path>,
        rules: Arc<Rules>,
        revision: u64,
    ) -> Result<Index> {
        let count = self.texts.len();
        let base = Base::create(path, |mut writer| {
            writer.terms((0..count as Id).map(|id| self.texts.get(id)))?;
            for rotation in 0..3 {
                let order = Sorted::collect(count, |sink| {
                    let rows = triples.rows().chain(more.iter().copied());
                    rows.filter(|(_, mark)| *mark != Mark::NONE)
                        .for_each(|(ids, mark)| sink((rotated(ids, rotation), mark)));
                    Ok(())
                })?;
                writer.order(order.rows())?;
            }
            writer.finish(revision)
        })?;
        Ok(Index::over(base, rules))
    }
}

pub(crate) struct Builder {
    pub terms: Terms,
    /// Each triple with the bits of its mark.
    rows: Vec<[u32; 4]>,
    /// Where full batches of rows go. It has no name, so it goes when the process does.
    overflow: Option<File>,
    overflowed_batches: usize,
}

impl Builder {
    /// With no folder for scratch files, everything stays in memory.
    pub fn new(scratch: Option<&Path>) -> Result<Self> {
        let overflow = || scratch.map(tempfile::tempfile_in).transpose();
        let terms = Terms { texts: Texts::new(overflow()?), ids: HashTable::new() };
        Ok(Self { terms, rows: Vec::new(), overflow: overflow()?, overflowed_batches: 0 })
    }

    /// A triple may come any number of times. It gets all the marks that it comes with.
    pub fn add(&mut self, triple: TripleRef, mark: Mark) -> Result<()> {
        let ids = self.terms.intern_triple(triple)?;
        self.push((ids, mark))
    }

    /// Takes in all of an index. It must come before anything else, since it keeps its numbers.
    pub fn start_from(&mut self, index: &Index) -> Result<()> {
        for id in 0..index.terms() as Id {
            self.terms.intern(index.term(id))?;
        }
        index.rows([None; 3]).try_for_each(|row| self.push(row))
    }

    fn push(&mut self, ([subject, predicate, object], mark): Row) -> Result<()> {
        self.rows.push([subject, predicate, object, mark.bits().into()]);
        if let Some(file) = self.overflow.as_mut().filter(|_| self.rows.len() == ROWS_IN_MEMORY) {
            file.write_all(bytemuck::cast_slice(&self.rows))?;
            self.rows.clear();
            self.overflowed_batches += 1;
        }
        Ok(())
    }

    pub fn sort(mut self) -> Result<(Terms, Sorted)> {
        let sorted = Sorted::collect(self.terms.texts.len(), |sink| {
            let mut give = |rows: &[[u32; 4]]| {
                for &[subject, predicate, object, bits] in rows {
                    sink(([subject, predicate, object], Mark::from_bits(bits as u8)));
                }
            };
            if let Some(file) = self.overflow.as_mut().filter(|_| self.overflowed_batches > 0) {
                let mut batch = vec![[0; 4]; ROWS_IN_MEMORY];
                file.rewind()?;
                for _ in 0..self.overflowed_batches {
                    file.read_exact(bytemuck::cast_slice_mut(&mut batch))?;
                    give(&batch);
                }
            }
            give(&self.rows);
            Ok(())
        })?;
        Ok((self.terms, sorted))
    }

    pub fn finish(self, path: Option<&Path>, rules: Arc<Rules>, revision: u64) -> Result<Index> {
        let (terms, triples) = self.sort()?;
        terms.write(triples, &[], path, rules, revision)
    }
}
