//! What a bulk load remembers, in bounded memory: quads set aside in a file, and a filter of the
//! triples that it has seen.

use crate::error::{Error, Result};
use crate::vocab::write::QuadWriter;
use oxrdf::{Quad, QuadRef, TripleRef};
use oxrdfio::{RdfFormat, RdfParser};
use rustc_hash::FxBuildHasher;
use std::fs::File;
use std::hash::BuildHasher;
use std::io::{BufWriter, Seek};
use std::path::Path;

/// Quads to read again, once. The file has no name, so it goes when the process does.
pub(super) enum Spool {
    Memory(Vec<Quad>),
    File(QuadWriter<BufWriter<File>>),
}

impl Spool {
    /// In a file in `folder`, or for a store in memory in memory too.
    pub fn new(folder: Option<&Path>) -> Result<Self> {
        let Some(folder) = folder else { return Ok(Self::Memory(Vec::new())) };
        let file = BufWriter::with_capacity(1 << 16, tempfile::tempfile_in(folder)?);
        Ok(Self::File(QuadWriter::new(RdfFormat::NQuads, file)))
    }

    pub fn push(&mut self, quad: QuadRef) -> Result<()> {
        match self {
            Self::Memory(quads) => quads.push(quad.into_owned()),
            Self::File(writer) => writer.write(quad)?,
        }
        Ok(())
    }

    pub fn replay(self, each: &mut dyn FnMut(Quad) -> Result<()>) -> Result<()> {
        match self {
            Self::Memory(quads) => quads.into_iter().try_for_each(each),
            Self::File(writer) => {
                let mut file = writer.finish()?.into_inner().map_err(Error::io)?;
                file.rewind()?;
                let mut quads =
                    RdfParser::from_format(RdfFormat::NQuads).lenient().for_reader(file);
                quads.try_for_each(|quad| each(quad.map_err(Error::io)?))
            }
        }
    }
}

/// A Bloom filter of 64 MiB with all of a triple's bits in one word. It errs only towards "seen",
/// which costs a look-up.
pub(super) struct Seen(Vec<u64>);

impl Seen {
    const WORDS: usize = 1 << 23;

    pub fn new() -> Self {
        Self(vec![0; Self::WORDS])
    }

    fn place(triple: TripleRef) -> (usize, u64) {
        let hash = FxBuildHasher.hash_one(triple).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let bits =
            [17, 23, 29, 35].into_iter().fold(0, |bits, shift| bits | 1 << (hash >> shift & 63));
        ((hash >> 41) as usize, bits)
    }

    pub fn may_contain(&self, triple: TripleRef) -> bool {
        let (word, bits) = Self::place(triple);
        self.0[word] & bits == bits
    }

    /// Adds the triple, and says whether it may have been there.
    pub fn insert(&mut self, triple: TripleRef) -> bool {
        let (word, bits) = Self::place(triple);
        let before = self.0[word];
        self.0[word] |= bits;
        before & bits == bits
    }
}
