//! Quads that are set aside, in a file where there is a folder for one.

use crate::error::{Error, Result};
use crate::vocab::write::QuadWriter;
use oxrdf::{Quad, QuadRef};
use oxrdfio::{RdfFormat, RdfParser};
use std::fs::File;
use std::io::{BufWriter, Seek, Write};
use std::path::Path;

pub(crate) struct Spool {
    /// The quads are here until there are too many.
    held: Vec<Quad>,
    /// It has no name, so it goes when the process does.
    overflow: Option<File>,
    len: usize,
}

const MAX_HELD: usize = 100_000;

impl Spool {
    pub fn new(folder: Option<&Path>) -> Result<Self> {
        let overflow = folder.map(tempfile::tempfile_in).transpose()?;
        Ok(Self { held: Vec::new(), overflow, len: 0 })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn push(&mut self, quad: Quad) -> Result<()> {
        self.held.push(quad);
        self.len += 1;
        if let Some(file) = self.overflow.as_ref().filter(|_| self.held.len() == MAX_HELD) {
            let mut writer = QuadWriter::new(RdfFormat::NQuads, BufWriter::new(file));
            self.held.drain(..).try_for_each(|quad| writer.write(QuadRef::from(&quad)))?;
            writer.finish()?.flush()?;
        }
        Ok(())
    }

    /// Everything must have been pushed by now.
    pub fn quads(&self) -> Result<impl Iterator<Item = Result<Quad>>> {
        let mut file = self.overflow.as_ref();
        file.as_mut().map(Seek::rewind).transpose()?;
        let parser = RdfParser::from_format(RdfFormat::NQuads).lenient();
        let written = file.map(|file| parser.for_reader(file)).into_iter().flatten();
        Ok(written.map(|quad| quad.map_err(Error::io)).chain(self.held.iter().cloned().map(Ok)))
    }
}
