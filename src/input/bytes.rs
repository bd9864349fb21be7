//! A document's bytes, with the first of them open to inspection.

use crate::budget;
use crate::error::{Error, Result};
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

const HEAD_BYTES: usize = 64 * 1024;

/// A buffered stream whose first buffer is as full as the stream allows.
pub(crate) struct Peeked<'a> {
    buffer: Vec<u8>,
    consumed: usize,
    /// The line feeds in earlier buffers.
    earlier_lines: usize,
    rest: Box<dyn Read + 'a>,
}

impl<'a> Peeked<'a> {
    pub fn new(mut rest: impl Read + 'a) -> Result<Self> {
        let mut buffer = Vec::with_capacity(HEAD_BYTES);
        rest.by_ref().take(HEAD_BYTES as u64).read_to_end(&mut buffer)?;
        Ok(Self { buffer, consumed: 0, earlier_lines: 0, rest: Box::new(rest) })
    }

    /// Before anything is read: the first 64 KiB.
    pub fn head(&self) -> &[u8] {
        &self.buffer[self.consumed..]
    }

    /// The line that reading has reached, from 1.
    pub fn line(&self) -> usize {
        self.earlier_lines + line_feeds(&self.buffer[..self.consumed]) + 1
    }
}

pub(super) fn line_feeds(bytes: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', bytes).count()
}

impl BufRead for Peeked<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.consumed == self.buffer.len() {
            // A parser may get through any amount of text without giving a statement.
            budget::check()?;
            self.earlier_lines += line_feeds(&self.buffer);
            self.buffer.resize(HEAD_BYTES, 0);
            self.consumed = 0;
            let length = self.rest.read(&mut self.buffer);
            self.buffer.truncate(*length.as_ref().unwrap_or(&0));
            length?;
        }
        Ok(self.head())
    }

    fn consume(&mut self, length: usize) {
        self.consumed += length;
    }
}

impl Read for Peeked<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(out)?;
        self.consume(length);
        Ok(length)
    }
}

/// Counts the bytes that pass.
pub(super) struct Counted<R>(pub R, pub Arc<AtomicU64>);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(out)?;
        self.1.fetch_add(length as u64, Ordering::Relaxed);
        Ok(length)
    }
}

impl<R: Seek> Seek for Counted<R> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.0.seek(position)
    }
}

/// Bounds how much a parser may take in for one record.
pub(super) struct Bounded<'a> {
    pub text: Peeked<'a>,
    /// What a record is called in this format, as in "a row".
    unit: &'static str,
    limit: usize,
    taken: usize,
}

impl<'a> Bounded<'a> {
    pub fn new(text: Peeked<'a>, unit: &'static str, limit: usize) -> Self {
        Self { text, unit, limit, taken: 0 }
    }

    pub fn start_record(&mut self) {
        self.taken = 0;
    }
}

impl BufRead for Bounded<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.taken > self.limit {
            return Err(too_large(self.unit, self.limit).into());
        }
        self.text.fill_buf()
    }

    fn consume(&mut self, length: usize) {
        self.taken += length;
        self.text.consume(length);
    }
}

impl Read for Bounded<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(out)?;
        self.consume(length);
        Ok(length)
    }
}

pub(super) fn too_large(unit: &str, limit: usize) -> Error {
    Error::limit(format!("{unit} is larger than the limit of {} MiB", limit >> 20))
}
