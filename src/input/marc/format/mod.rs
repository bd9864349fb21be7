//! The formats of MARC: telling them apart, reading records, and changing them in place.

mod aleph;
mod encoding;
mod iso2709;
mod json;
mod lines;
mod mnemonics;
mod mrk;
mod revision;
mod writing;
mod xml;

use std::io::{self, BufRead};
use std::ops::Range;

pub(crate) use self::encoding::TextEncoding;
pub(crate) use self::revision::Revision;
pub(crate) use self::xml::COLLECTION;
use super::record::Record;
use crate::error::Error;
use crate::input::catalog::Withdrawal;

/// No record is read past this size, which is forty times what ISO 2709 allows.
const RECORD_LIMIT: usize = 4 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Iso2709,
    Xml,
    Json,
    Mrk,
    Aleph,
}

/// How the characters of one record are written.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Charset {
    /// Plain ASCII, which reads the same in the other two.
    #[default]
    Ascii,
    Utf8,
    Marc8,
}

/// A record, and where and how its file holds it.
#[derive(Debug, Default)]
pub(crate) struct Entry {
    pub(crate) record: Record,
    pub(crate) charset: Charset,
    /// The record's bytes in the stream. Empty for one that an envelope holds as escaped text.
    pub(crate) span: Range<u64>,
    /// The bytes of each field, from the record's start. ISO 2709 has a directory instead.
    field_spans: Vec<Range<usize>>,
    /// What was wrong and has been put right.
    pub(crate) repairs: Vec<&'static str>,
    /// The line that the record starts on, in the formats that have lines.
    line: Option<u64>,
    /// Counts from 1.
    number: u64,
}

/// Why a record could not be read.
#[derive(Debug)]
pub(crate) enum Fault {
    /// The next record may still be readable.
    Record(String),
    /// Nothing after this point can be trusted.
    File(String),
    Io(io::Error),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<String> for Fault {
    fn from(cause: String) -> Self {
        Self::Record(cause)
    }
}

fn too_large() -> Fault {
    Fault::File(format!("the record passes the limit of {} MiB", RECORD_LIMIT >> 20))
}

impl Entry {
    /// The record's position and control number, for a message.
    pub(crate) fn place(&self) -> String {
        let position = match self.line {
            Some(line) => format!("line {line}"),
            None => format!("byte {}", self.span.start),
        };
        match self.record.control_number() {
            Some(control) => {
                format!("record {} ({}) at {position}", self.number, control.escape_debug())
            }
            None => format!("record {} at {position}", self.number),
        }
    }
}

/// The reader of one format.
trait Parser {
    /// Fills a cleared entry, as far as it can. False at the end of the input.
    fn parse(&mut self, entry: &mut Entry) -> Result<bool, Fault>;

    fn take_withdrawals(&mut self) -> Vec<Withdrawal> {
        Vec::new()
    }
}

/// Streams the records of one file.
pub(crate) struct Records<'a> {
    parser: Box<dyn Parser + 'a>,
    /// The record read last, or as much of it as could be read.
    pub(crate) entry: Entry,
}

impl<'a> Records<'a> {
    /// Reads `input`, which [`TextEncoding::decode`] has seen to.
    pub(crate) fn new(format: Format, input: impl BufRead + 'a) -> Self {
        let parser: Box<dyn Parser + 'a> = match format {
            Format::Iso2709 => Box::new(iso2709::Reader::new(input)),
            Format::Xml => Box::new(xml::Reader::new(input)),
            Format::Json => Box::new(json::Reader::new(input)),
            Format::Mrk => Box::new(lines::Reader::<_, mrk::Mrk>::new(input)),
            Format::Aleph => Box::new(lines::Reader::<_, aleph::Aleph>::new(input)),
        };
        Self { parser, entry: Entry::default() }
    }

    /// Reads the next record into `entry`. False at the end of the input.
    pub(crate) fn advance(&mut self) -> Result<bool, Fault> {
        let entry = &mut self.entry;
        entry.record.clear();
        entry.field_spans.clear();
        entry.repairs.clear();
        entry.charset = Charset::Utf8;
        entry.number += 1;
        let found = self.parser.parse(entry)?;
        if found && !entry.record.leader_at(6).is_ascii_alphabetic() {
            return Err(Fault::Record("the leader is missing or names no type of record".into()));
        }
        Ok(found)
    }

    pub(crate) fn take_withdrawals(&mut self) -> Vec<Withdrawal> {
        self.parser.take_withdrawals()
    }
}

/// Whether the text is what OCLC's Connexion shows or prints of a record.
pub(super) fn is_connexion(text: &str) -> bool {
    let is_field = |line: &str| {
        line.bytes().take(3).filter(u8::is_ascii_digit).count() == 3 && line.contains(" ǂ")
    };
    text.starts_with("ARN") && text.contains("Rec stat") || text.lines().take(1).any(is_field)
}

impl Format {
    /// Enough bytes of a file to tell its format.
    pub(crate) const HEAD: u64 = 64 << 10;

    /// Like [`Format::detect`], with the reason for any refusal.
    pub(crate) fn of(head: &[u8]) -> Result<Self, Error> {
        Self::detect(head).ok_or_else(|| {
            let text = TextEncoding::of(head).map(|encoding| encoding.preview(head));
            Error::input(match text.is_ok_and(|text| is_connexion(text.trim_start())) {
                true => "this is the display text of OCLC Connexion, which Kindred does not read; export the records as MARC 21 or MARCXML",
                false => "this is not MARC: expected ISO 2709, MARCXML, MARC-in-JSON, .mrk or Aleph sequential",
            })
        })
    }

    /// The format that a file's first few kilobytes show, if it is MARC.
    pub(crate) fn detect(head: &[u8]) -> Option<Self> {
        if iso2709::looks_like(head) {
            return Some(Self::Iso2709);
        }
        let text = TextEncoding::of(head).ok()?.preview(head);
        let text = text.trim_start();
        match text.bytes().next()? {
            b'=' if mrk::looks_like(text) => Some(Self::Mrk),
            b'<' if xml::looks_like(text) => Some(Self::Xml),
            b'[' | b'{' if json::looks_like(text) => Some(Self::Json),
            b'0'..=b'9' if aleph::looks_like(text) => Some(Self::Aleph),
            _ => None,
        }
    }

    /// How the whole file is encoded. In ISO 2709 each record decides for itself.
    pub(crate) fn encoding(self, head: &[u8]) -> crate::error::Result<TextEncoding> {
        TextEncoding::of(if self == Self::Iso2709 { &[] } else { head })
    }
}

/// How a field is laid out in its file, for a new field after it to match.
struct Layout<'a> {
    /// The white space before the field.
    indent: &'a str,
    field: &'a [u8],
}

impl<'a> Layout<'a> {
    fn of(raw: &'a [u8], span: &Range<usize>) -> Self {
        let before = &raw[..span.start];
        let indent = &before[before.trim_ascii_end().len()..];
        Self { indent: str::from_utf8(indent).unwrap_or_default(), field: &raw[span.clone()] }
    }
}
