//! Copies the file byte for byte with the changes set into their records, or converts it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};

use super::source::WorkingCopy;
use crate::error::{Error, Result};
use crate::input::marc::format::{COLLECTION, Charset, Entry, Format, Revision, TextEncoding};

/// The form that an output file's name calls for.
#[derive(Clone, Copy)]
pub(crate) struct Container {
    format: Format,
    /// JSON with one record to a line.
    is_lines: bool,
}

impl Container {
    /// None for an extension that names no format of MARC.
    pub fn named(extension: &str) -> Option<Self> {
        let format = match extension {
            "mrc" | "marc" | "iso" | "iso2709" => Format::Iso2709,
            "xml" | "marcxml" => Format::Xml,
            "json" | "jsonl" | "ndjson" => Format::Json,
            "mrk" | "mrk8" => Format::Mrk,
            "seq" => Format::Aleph,
            _ => return None,
        };
        Some(Self { format, is_lines: matches!(extension, "jsonl" | "ndjson") })
    }
}

/// What the file's text shows its encoding to be, for each thing that a leader can claim.
#[derive(Default)]
pub(super) struct Charsets {
    /// Records in UTF-8 less records in MARC-8: where the leader says MARC-8, and where UTF-8.
    balance: [i64; 2],
}

fn says_utf8(entry: &Entry) -> bool {
    entry.record.leader_at(9) == b'a'
}

impl Charsets {
    pub(super) fn observe(&mut self, entry: &Entry) {
        self.balance[usize::from(says_utf8(entry))] += match entry.charset {
            Charset::Ascii => 0,
            Charset::Utf8 => 1,
            Charset::Marc8 => -1,
        };
    }

    /// A record in plain ASCII follows the others with the same claim, and failing that its leader.
    fn of(&self, entry: &Entry) -> Charset {
        match (entry.charset, self.balance[usize::from(says_utf8(entry))]) {
            (Charset::Ascii, 1..) => Charset::Utf8,
            (Charset::Ascii, 0) if says_utf8(entry) => Charset::Utf8,
            (Charset::Ascii, _) => Charset::Marc8,
            (charset, _) => charset,
        }
    }
}

/// What surrounds the records when the input's own frame is not kept.
struct Frame {
    /// Goes before the next record.
    before: &'static str,
    between: &'static str,
    after_each: &'static str,
    end: &'static str,
}

impl Frame {
    fn of(format: Format, is_array: bool, has_carriage_returns: bool) -> Self {
        let after_each = match format {
            Format::Iso2709 | Format::Xml => "",
            Format::Json if is_array => "",
            Format::Mrk if has_carriage_returns => "\r\n\r\n",
            Format::Mrk => "\n\n",
            Format::Aleph if has_carriage_returns => "\r\n",
            Format::Aleph | Format::Json => "\n",
        };
        let (between, end) = match format {
            Format::Xml => ("", COLLECTION[1]),
            Format::Json if is_array => (",\n", "]\n"),
            _ => ("", ""),
        };
        Self { before: "", between, after_each, end }
    }
}

pub(super) struct Writer<'a> {
    format: Format,
    encoding: TextEncoding,
    charsets: Charsets,
    /// The output has another format than the input.
    pub converts: bool,
    changed_only: bool,
    input: BufReader<File>,
    offset: u64,
    records: usize,
    frame: Option<Frame>,
    out: &'a mut dyn Write,
}

impl<'a> Writer<'a> {
    pub(super) fn new(
        source: &WorkingCopy,
        charsets: Charsets,
        container: Option<Container>,
        changed_only: bool,
        out: &'a mut dyn Write,
    ) -> Result<Self> {
        let mut input = source.open()?;
        let head = input.fill_buf()?;
        let is_array = head.trim_ascii_start().starts_with(b"[");
        let conversion = container
            .filter(|wanted| wanted.format != source.format || wanted.is_lines && is_array);
        let format = conversion.map_or(source.format, |wanted| wanted.format);
        let is_array = conversion.map_or(is_array, |wanted| !wanted.is_lines);
        let converts = conversion.is_some();
        let encoding = if converts { TextEncoding::of(&[])? } else { source.encoding };
        encoding.begin(out)?;
        let frame = (changed_only || converts)
            .then(|| Frame::of(format, is_array, !converts && head.contains(&b'\r')));
        let start = match format {
            _ if frame.is_none() => String::new(),
            Format::Xml => {
                let name = encoding.name();
                format!("<?xml version=\"1.0\" encoding=\"{name}\"?>\n{}", COLLECTION[0])
            }
            Format::Json if is_array => "[".to_owned(),
            _ => String::new(),
        };
        encoding.write(start.as_bytes(), out)?;
        Ok(Self {
            format,
            encoding,
            charsets,
            converts,
            changed_only,
            input,
            offset: 0,
            records: 0,
            frame,
            out,
        })
    }

    fn read_to(&mut self, offset: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        (&mut self.input).take(offset.saturating_sub(self.offset)).read_to_end(&mut bytes)?;
        self.offset += bytes.len() as u64;
        Ok(bytes)
    }

    fn revised(&self, raw: &[u8], entry: &Entry, revision: &Revision) -> Result<Vec<u8>, String> {
        // A record of MARCXML may lean on the namespaces of the envelope that it is taken out of.
        if self.converts || self.format == Format::Xml && self.frame.is_some() {
            return self.format.write(&revision.applied_to(&entry.record)?, self.records);
        }
        self.format.revise(raw, entry, revision, self.charsets.of(entry))
    }

    /// Writes one record. The inner error says why it was left as it was.
    pub(super) fn write(
        &mut self,
        entry: &Entry,
        revision: Option<&Revision>,
    ) -> Result<Result<(), String>> {
        self.records += 1;
        let gap = self.read_to(entry.span.start)?;
        let raw = self.read_to(entry.span.end)?;
        let (changed, outcome) = match revision.map(|change| self.revised(&raw, entry, change)) {
            Some(Ok(changed)) => (Some(changed), Ok(())),
            Some(Err(cause)) => (None, Err(cause)),
            None => (None, Ok(())),
        };
        let record = match changed {
            Some(changed) => changed,
            None if self.changed_only => return Ok(outcome),
            None if self.converts => {
                self.revised(&raw, entry, &Revision::default()).map_err(|cause| {
                    Error::input(format!("{} cannot be converted: {cause}", entry.place()))
                })?
            }
            None => raw,
        };
        let pieces = match &mut self.frame {
            Some(frame) => {
                let before = std::mem::replace(&mut frame.before, frame.between);
                [before.as_bytes(), &record, frame.after_each.as_bytes()]
            }
            None => [&gap[..], &record, &[]],
        };
        pieces.iter().try_for_each(|piece| self.encoding.write(piece, self.out))?;
        Ok(outcome)
    }

    pub(super) fn finish(mut self) -> io::Result<()> {
        let rest = match &self.frame {
            Some(frame) => frame.end.into(),
            None => self.read_to(u64::MAX)?,
        };
        self.encoding.write(&rest, self.out)?;
        self.out.flush()
    }
}
