//! Copies the file byte for byte, with the new fields set into their records.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};

use super::WorkingCopy;
use super::plan::NewField;
use crate::input::marc::format::{
    COLLECTION, Charset, Entry, Format, TextEncoding, write_xml_record,
};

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

/// What surrounds the records when only the changed ones are written.
struct Frame {
    /// Goes before the next record.
    before: &'static str,
    between: &'static str,
    after_each: &'static str,
    end: &'static str,
}

pub(super) struct Writer<'a> {
    format: Format,
    encoding: TextEncoding,
    charsets: Charsets,
    input: BufReader<File>,
    offset: u64,
    frame: Option<Frame>,
    out: &'a mut dyn Write,
}

impl<'a> Writer<'a> {
    pub(super) fn new(
        source: &WorkingCopy,
        charsets: Charsets,
        changed_only: bool,
        out: &'a mut dyn Write,
    ) -> io::Result<Self> {
        let (format, encoding, mut input) = (source.format, source.encoding, source.open()?);
        encoding.begin(out)?;
        let mut frame = None;
        if changed_only {
            let head = input.fill_buf()?;
            let declaration = format!(
                "<?xml version=\"1.0\" encoding=\"{}\"?>\n{}",
                encoding.name(),
                COLLECTION[0]
            );
            let (start, between, after_each, end) = match format {
                Format::Iso2709 => ("", "", "", ""),
                Format::Xml => (declaration.as_str(), "", "", COLLECTION[1]),
                Format::Json if head.trim_ascii_start().starts_with(b"[") => {
                    ("[", ",\n", "", "]\n")
                }
                Format::Json => ("", "", "\n", ""),
                Format::Mrk if head.contains(&b'\r') => ("", "", "\r\n\r\n", ""),
                Format::Mrk => ("", "", "\n\n", ""),
            };
            encoding.write(start.as_bytes(), out)?;
            frame = Some(Frame { before: "", between, after_each, end });
        }
        Ok(Self { format, encoding, charsets, input, offset: 0, frame, out })
    }

    fn read_to(&mut self, offset: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        (&mut self.input).take(offset.saturating_sub(self.offset)).read_to_end(&mut bytes)?;
        self.offset += bytes.len() as u64;
        Ok(bytes)
    }

    /// Writes one record. The inner error says why it was left as it was.
    pub(super) fn write(
        &mut self,
        entry: &Entry,
        added: &[NewField],
    ) -> io::Result<Result<(), String>> {
        let (gap, raw) = (self.read_to(entry.span.start)?, self.read_to(entry.span.end)?);
        let fields: Vec<_> = added.iter().map(NewField::as_field).collect();
        let changed = match self.format {
            _ if fields.is_empty() => Ok(None),
            Format::Xml if self.frame.is_some() => {
                Ok(Some(write_xml_record(&entry.record, &fields).into_bytes()))
            }
            format => format.insert(&raw, entry, &fields, self.charsets.of(entry)).map(Some),
        };
        let pieces: &[&[u8]] = match (&mut self.frame, &changed) {
            (Some(frame), Ok(Some(changed))) => {
                let before = std::mem::replace(&mut frame.before, frame.between);
                &[before.as_bytes(), changed, frame.after_each.as_bytes()]
            }
            (Some(_), _) => &[],
            (None, Ok(Some(changed))) => &[&gap, changed],
            (None, _) => &[&gap, &raw],
        };
        pieces.iter().try_for_each(|piece| self.encoding.write(piece, self.out))?;
        Ok(changed.map(drop))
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
