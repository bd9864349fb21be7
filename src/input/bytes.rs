//! A document's bytes: unpacked within limits, with the first of them open to inspection.

use crate::budget;
use crate::error::{Error, Result};
use flate2::read::MultiGzDecoder;
use std::io::{self, BufRead, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

const HEAD_BYTES: usize = 64 * 1024;
/// A server that compresses a `.gz` file again makes two layers.
const MAX_GZIP_LAYERS: usize = 2;
/// Real RDF and MARC pack at under 100 to 1.
const MAX_GZIP_RATIO: u64 = 400;
/// Up to here any ratio passes.
const GZIP_ALLOWANCE: u64 = 64 << 20;

/// A buffered stream whose first buffer is as full as the stream allows.
pub(crate) struct Peeked {
    buffer: Vec<u8>,
    consumed: usize,
    rest: Box<dyn Read + Send>,
}

impl Peeked {
    pub fn new(mut rest: Box<dyn Read + Send>) -> Result<Self> {
        let mut buffer = Vec::with_capacity(HEAD_BYTES);
        rest.by_ref().take(HEAD_BYTES as u64).read_to_end(&mut buffer)?;
        Ok(Self { buffer, consumed: 0, rest })
    }

    /// Before anything is read: the first 64 KiB.
    pub fn head(&self) -> &[u8] {
        &self.buffer[self.consumed..]
    }
}

impl BufRead for Peeked {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.consumed == self.buffer.len() {
            // A parser may get through any amount of text without giving a statement.
            budget::check()?;
            self.buffer.resize(HEAD_BYTES, 0);
            self.consumed = HEAD_BYTES;
            let length = self.rest.read(&mut self.buffer)?;
            self.buffer.truncate(length);
            self.consumed = 0;
        }
        Ok(self.head())
    }

    fn consume(&mut self, length: usize) {
        self.consumed += length;
    }
}

impl Read for Peeked {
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

pub(super) fn unpack(reader: Box<dyn Read + Send>, max_bytes: Option<u64>) -> Result<Peeked> {
    let packed = Arc::new(AtomicU64::new(0));
    let mut bytes = Peeked::new(Box::new(Counted(reader, Arc::clone(&packed))))?;
    for layer in 0.. {
        match bytes.head() {
            [0x1f, 0x8b, ..] if layer < MAX_GZIP_LAYERS => {}
            [0x1f, 0x8b, ..] => {
                return Err(Error::limit(format!(
                    "it is gzipped more than the limit of {MAX_GZIP_LAYERS} times over"
                )));
            }
            [b'P', b'K', 3, 4, ..]
            | [b'B', b'Z', b'h', _, 0x31, 0x41, ..]
            | [0xfd, b'7', b'z', b'X', ..]
            | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
                return Err(Error::input(
                    "this is a zip, bzip2, xz or zstd archive; unpack it first, or use gzip",
                ));
            }
            _ => break,
        }
        let decoder = MultiGzDecoder::new(bytes);
        bytes = Peeked::new(Box::new(Gunzipped {
            decoder,
            packed: Arc::clone(&packed),
            unpacked: 0,
            max_bytes,
        }))?;
    }
    Ok(bytes)
}

struct Gunzipped {
    decoder: MultiGzDecoder<Peeked>,
    packed: Arc<AtomicU64>,
    unpacked: u64,
    max_bytes: Option<u64>,
}

impl Read for Gunzipped {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let length = self.decoder.read(out).map_err(|error| match error.kind() {
            io::ErrorKind::Other => error,
            _ => Error::input(format!("the gzip data is damaged or cut short ({error})")).into(),
        })?;
        self.unpacked += length as u64;
        if let Some(max_bytes) = self.max_bytes.filter(|max_bytes| self.unpacked > *max_bytes) {
            return Err(Error::limit(format!(
                "it unpacks to more than the limit of {} MiB (--max-body)",
                max_bytes >> 20
            ))
            .into());
        }
        if self.unpacked > GZIP_ALLOWANCE.max(MAX_GZIP_RATIO * self.packed.load(Ordering::Relaxed))
        {
            return Err(Error::limit(format!("it unpacks to more than the limit of {MAX_GZIP_RATIO} times its size; if you trust it, gunzip it first")).into());
        }
        Ok(length)
    }
}
