//! The texts of a load's terms, by number. Most are not read again until the index is written, so
//! those of a large load move to a file.

use super::term::{Id, Spelling};
use crate::error::Result;
use memmap2::{Mmap, MmapOptions};
use std::fs::File;
use std::io::{Seek, Write};
use std::sync::atomic::{AtomicUsize, Ordering};

const TERMS_PER_BLOCK: usize = if cfg!(test) { 4 } else { 1 << 18 };
/// The first blocks stay in memory: they have the common terms, and all those of a small load.
const HELD_BLOCKS: usize = 4;
const READS_BETWEEN_RELEASES: usize = if cfg!(test) { 3 } else { 1 << 13 };

enum Block {
    Held(String),
    Mapped(Mmap),
}

#[derive(Default)]
pub(super) struct Texts {
    full: Vec<Block>,
    last: String,
    /// Where each text ends in its block.
    ends: Vec<usize>,
    /// It has no name, so it goes when the process does.
    overflow: Option<File>,
    mapped_reads: AtomicUsize,
}

impl Texts {
    pub fn new(overflow: Option<File>) -> Self {
        Self { overflow, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn push(&mut self, term: Spelling) -> Result<()> {
        term.write(&mut self.last);
        self.ends.push(self.last.len());
        if !self.ends.len().is_multiple_of(TERMS_PER_BLOCK) {
            return Ok(());
        }
        let Some(file) = self.overflow.as_mut().filter(|_| self.full.len() >= HELD_BLOCKS) else {
            self.full.push(Block::Held(std::mem::take(&mut self.last)));
            return Ok(());
        };
        let offset = file.stream_position()?;
        file.write_all(self.last.as_bytes())?;
        // SAFETY: nobody else has the file, and this part of it is never written again.
        let map = unsafe { MmapOptions::new().offset(offset).len(self.last.len()).map(&*file) }?;
        self.full.push(Block::Mapped(map));
        self.last.clear();
        self.release();
        Ok(())
    }

    pub fn get(&self, id: Id) -> &str {
        let id = id as usize;
        let start = if id.is_multiple_of(TERMS_PER_BLOCK) { 0 } else { self.ends[id - 1] };
        let range = start..self.ends[id];
        match self.full.get(id / TERMS_PER_BLOCK) {
            None => &self.last[range],
            Some(Block::Held(text)) => &text[range],
            Some(Block::Mapped(map)) => {
                let reads = self.mapped_reads.fetch_add(1, Ordering::Relaxed);
                if reads.is_multiple_of(READS_BETWEEN_RELEASES) {
                    self.release();
                }
                // SAFETY: these bytes were written from one `str`.
                unsafe { str::from_utf8_unchecked(&map[range]) }
            }
        }
    }

    /// Hands the pages that have been read back to the system's cache.
    fn release(&self) {
        #[cfg(unix)]
        for block in &self.full {
            if let Block::Mapped(map) = block {
                // SAFETY: the mapping is shared and read-only, so its pages come back unchanged.
                let _ = unsafe { map.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use oxrdf::Literal;

    #[test]
    fn texts_come_back_from_memory_and_from_the_file() {
        let terms: Vec<_> = (0..50).map(|length| Literal::from("é".repeat(length * 90))).collect();
        let mut texts = Texts::new(Some(tempfile::tempfile().unwrap()));
        for term in &terms {
            texts.push(Spelling::of(term.as_ref().into())).unwrap();
        }
        assert!(matches!(texts.full[..], [Block::Held(_), .., Block::Mapped(_)]));
        for (id, term) in (0..).zip(&terms) {
            assert_eq!(Spelling::read(texts.get(id)).term(), term.as_ref().into());
        }
    }
}
