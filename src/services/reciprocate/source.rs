//! The input, kept so that it can be read several times.

use std::fs::File;
use std::io::{self, BufReader, Read};

use tempfile::NamedTempFile;

use crate::error::Result;
use crate::input::marc::AuthorityFile;
use crate::input::marc::format::{Entry, Format, TextEncoding};

/// A copy of the input, with text in UTF-8.
pub(super) struct WorkingCopy {
    copy: NamedTempFile,
    pub format: Format,
    pub encoding: TextEncoding,
    lenient: bool,
}

impl WorkingCopy {
    pub fn new(mut input: impl Read, lenient: bool) -> Result<Self> {
        let mut head = Vec::new();
        (&mut input).take(Format::HEAD).read_to_end(&mut head)?;
        let format = Format::of(&head)?;
        let encoding = format.encoding(&head)?;
        let mut copy = NamedTempFile::new()?;
        io::copy(&mut encoding.decode(head.as_slice().chain(input)), &mut copy)?;
        Ok(Self { copy, format, encoding, lenient })
    }

    pub fn open(&self) -> io::Result<BufReader<File>> {
        Ok(BufReader::with_capacity(1 << 16, self.copy.reopen()?))
    }

    /// Visits the authority records with their positions, and counts what else the file holds.
    pub fn each_record(
        &self,
        notify: &mut dyn FnMut(String),
        mut visit: impl FnMut(usize, &Entry) -> Result<()>,
    ) -> Result<u64> {
        let mut file = AuthorityFile::new(self.format, self.open()?, self.lenient);
        let mut position = 0;
        while let Some(entry) = file.next(notify)? {
            visit(position, entry)?;
            position += 1;
        }
        Ok(file.unreadable + file.other_records + file.take_withdrawals().len() as u64)
    }
}
