//! gzip, bzip2, xz and zstd, found by content and unpacked within limits.

use super::bytes::Peeked;
use crate::error::{Error, Result};
use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::MultiGzDecoder;
use lzma_rust2::XzReader;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use std::io::{self, BufRead, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// A server that compresses a `.gz` file again makes two layers, and so does a workbook in a zip.
const MAX_LAYERS: usize = 2;
/// Real RDF and MARC pack at under 100 to 1.
const MAX_RATIO: u64 = 400;
/// Up to here any ratio passes.
const ALLOWANCE: u64 = 64 << 20;
/// What xz and zstd may keep of the text that has passed. `xz -9` keeps 64 MiB.
const MAX_WINDOW: u32 = 128 << 20;

/// What one file may unpack to. The members of an archive share it.
#[derive(Clone)]
pub(super) struct Quota {
    /// The bytes read from the file.
    pub packed: Arc<AtomicU64>,
    unpacked: Arc<[AtomicU64; MAX_LAYERS]>,
    /// The layers that are unpacked already.
    layers: usize,
    max_bytes: Option<u64>,
}

impl Quota {
    pub fn new(max_bytes: Option<u64>) -> Self {
        Self { packed: Arc::default(), unpacked: Arc::default(), layers: 0, max_bytes }
    }

    /// The quota of what lies under one more layer.
    pub fn inner(&self) -> Result<Self> {
        if self.layers == MAX_LAYERS {
            return Err(Error::limit(format!(
                "it is packed more than the limit of {MAX_LAYERS} times over"
            )));
        }
        Ok(Self { layers: self.layers + 1, ..self.clone() })
    }

    pub fn is_outermost(&self) -> bool {
        self.layers == 0
    }

    /// Charges what a decoder gives to this quota, which is an [`inner`](Self::inner) one.
    pub fn charging<R: Read>(&self, method: &'static str, decoder: R) -> Unpacked<R> {
        Unpacked { method, decoder, quota: self.clone() }
    }

    fn charge(&self, bytes: u64) -> Result<()> {
        let unpacked = self.unpacked[self.layers - 1].fetch_add(bytes, Ordering::Relaxed) + bytes;
        if let Some(max_bytes) = self.max_bytes.filter(|max_bytes| unpacked > *max_bytes) {
            return Err(Error::limit(format!(
                "it unpacks to more than the limit of {} MiB (--max-body)",
                max_bytes >> 20
            )));
        }
        if unpacked > ALLOWANCE.max(MAX_RATIO * self.packed.load(Ordering::Relaxed)) {
            return Err(Error::limit(format!(
                "it unpacks to more than the limit of {MAX_RATIO} times its size; if you trust it, unpack it first"
            )));
        }
        Ok(())
    }
}

/// The bytes under any compression, and the quota that is left for an archive among them.
pub(super) fn unpack<'a>(reader: impl Read + 'a, mut quota: Quota) -> Result<(Peeked<'a>, Quota)> {
    let mut bytes = Peeked::new(reader)?;
    loop {
        let (method, decoder): (_, Box<dyn Read + 'a>) = match bytes.head() {
            [0x1f, 0x8b, ..] => ("gzip", Box::new(MultiGzDecoder::new(bytes))),
            [b'B', b'Z', b'h', _, 0x31, 0x41, ..] | [b'B', b'Z', b'h', _, 0x17, 0x72, ..] => {
                ("bzip2", Box::new(MultiBzDecoder::new(bytes)))
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
                ("xz", Box::new(XzReader::new_mem_limit(bytes, true, MAX_WINDOW >> 10)))
            }
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                ("zstd", Box::new(Zstd::new(bytes)))
            }
            _ => return Ok((bytes, quota)),
        };
        quota = quota.inner()?;
        bytes = Peeked::new(quota.charging(method, decoder))?;
    }
}

pub(super) struct Unpacked<R> {
    method: &'static str,
    decoder: R,
    quota: Quota,
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let method = self.method;
        let length = self.decoder.read(out).map_err(|error| match error.downcast::<Error>() {
            Ok(ours) => ours,
            Err(error) if error.kind() == io::ErrorKind::OutOfMemory => window_too_large(method),
            Err(error) => {
                Error::input(format!("the {method} data is damaged or cut short ({error})"))
            }
        })?;
        self.quota.charge(length as u64)?;
        Ok(length)
    }
}

fn window_too_large(method: &str) -> Error {
    Error::limit(format!(
        "the {method} window is larger than the limit of {} MiB; unpack it first",
        MAX_WINDOW >> 20
    ))
}

/// Every frame of a zstd file, with its checksum checked. The crate's own reader stops after one.
struct Zstd<'a> {
    bytes: Peeked<'a>,
    frame: FrameDecoder,
    in_frame: bool,
}

impl<'a> Zstd<'a> {
    fn new(bytes: Peeked<'a>) -> Self {
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(MAX_WINDOW.into());
        Self { bytes, frame, in_frame: false }
    }

    fn start_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.bytes) {
            Ok(()) => self.in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => _ = io::copy(&mut (&mut self.bytes).take(length.into()), &mut io::sink())?,
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => {
                return Err(window_too_large("zstd").into());
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }
}

impl Read for Zstd<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.in_frame {
                if self.bytes.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.frame.can_collect() > 0 {
                return self.frame.read(out);
            } else if self.frame.is_finished() {
                let stated = self.frame.get_checksum_from_data();
                if stated.is_some() && stated != self.frame.get_calculated_checksum() {
                    return Err(io::Error::other("wrong checksum"));
                }
                self.in_frame = false;
            } else {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.frame.decode_blocks(&mut self.bytes, one_block).map_err(io::Error::other)?;
            }
        }
    }
}
