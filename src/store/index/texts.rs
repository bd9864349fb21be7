//! The texts of a load's terms, by number. Most are not read again until the index is written, so
//! those of a large load move to a file.

use super::term::{Id, Spelling};
use crate::error::Result;
use memmap2::{Mmap, MmapOptions};
use std::fs::File;
use std::io::{Seek, Write};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

const TERMS_PER_BLOCK: usize = if cfg!(test) { 4 } else { 1 << 18 };
/// The first blocks stay in memory: they have the common terms, and all those of a small load.
const HELD_BLOCKS: usize = 4;
/// The system may map this much of the file for one read.
const PART_BYTES: usize = 2 << 20;
const MAX_RESIDENT_PARTS: usize = if cfg!(test) { 3 } else { 256 };

enum Block {
    Held(String),
    /// With a bit for each part that has been read since the last release.
    Mapped(Mmap, AtomicU64),
}

#[derive(Default)]
pub(super) struct Texts {
    full: Vec<Block>,
    last: String,
    /// Where each text ends in its block.
    ends: Vec<usize>,
    /// It has no name, so it goes when the process does.
    overflow: Option<File>,
    resident_parts: AtomicUsize,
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
        self.full.push(Block::Mapped(map, AtomicU64::default()));
        self.last.clear();
        Ok(())
    }

    pub fn get(&self, id: Id) -> &str {
        let id = id as usize;
        let start = if id.is_multiple_of(TERMS_PER_BLOCK) { 0 } else { self.ends[id - 1] };
        let range = start..self.ends[id];
        match self.full.get(id / TERMS_PER_BLOCK) {
            None => &self.last[range],
            Some(Block::Held(text)) => &text[range],
            Some(Block::Mapped(map, parts)) => {
                let part = 1 << (start / PART_BYTES % 64);
                if parts.load(Ordering::Relaxed) & part == 0
                    && parts.fetch_or(part, Ordering::Relaxed) & part == 0
                    && self.resident_parts.fetch_add(1, Ordering::Relaxed) >= MAX_RESIDENT_PARTS
                {
                    self.release();
                }
                // SAFETY: these bytes were written from one `str`.
                unsafe { str::from_utf8_unchecked(&map[range]) }
            }
        }
    }

    /// Hands the pages that have been read back to the system's cache.
    fn release(&self) {
        self.resident_parts.store(0, Ordering::Relaxed);
        #[cfg(unix)]
        for block in &self.full {
            if let Block::Mapped(map, parts) = block
                && parts.swap(0, Ordering::Relaxed) != 0
            {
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
        assert!(matches!(texts.full[..], [Block::Held(_), .., Block::Mapped(..)]));
        for (id, term) in (0..).zip(&terms) {
            assert_eq!(Spelling::read(texts.get(id)).term(), term.as_ref().into());
        }
    }
}
