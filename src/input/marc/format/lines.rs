//! What the formats with one field to a line share.

use std::borrow::Cow;
use std::io::{BufRead, Read};
use std::marker::PhantomData;

use super::encoding::is_damaged_utf8;
use super::{Charset, Entry, Fault, Layout, Parser, RECORD_LIMIT, too_large};

struct Lines<R> {
    input: R,
    /// The current line with its line break; empty at the end of the input.
    line: Vec<u8>,
    pub number: u64,
    pub offset: u64,
}

impl<R: BufRead> Lines<R> {
    /// Starts at a blank line before the first.
    pub fn new(input: R) -> Self {
        Self { input, line: b"\n".to_vec(), number: 0, offset: 0 }
    }

    pub fn advance(&mut self) -> Result<(), Fault> {
        if self.number > 0 {
            self.offset += self.line.len() as u64;
        }
        self.number += 1;
        self.line.clear();
        // A line ends at LF, CR LF or a lone CR.
        while self.line.len() < RECORD_LIMIT {
            let buffer = self.input.fill_buf()?;
            let wanted = match (self.line.last(), buffer.first()) {
                (Some(b'\r'), Some(b'\n')) => 1,
                (Some(b'\r' | b'\n'), _) | (_, None) => return Ok(()),
                _ => buffer
                    .iter()
                    .position(|byte| b"\r\n".contains(byte))
                    .map_or(buffer.len(), |end| end + 1),
            };
            (&mut self.input).take(wanted as u64).read_to_end(&mut self.line)?;
        }
        Err(too_large())
    }

    /// The current line without its line break.
    pub fn text(&self) -> &[u8] {
        &self.line[..self.line.iter().take_while(|byte| !b"\r\n".contains(byte)).count()]
    }

    pub fn is_at_end(&self) -> bool {
        self.line.is_empty()
    }

    pub fn is_blank(&self) -> bool {
        self.line.iter().all(|byte| byte.is_ascii_whitespace() || *byte == 0x1a)
    }
}

/// A format with one field to a line.
pub(super) trait LineFormat {
    /// Whether this line belongs to the record after the one in `entry`, which has been begun.
    fn starts_next(line: &[u8], entry: &Entry) -> bool;

    /// Reads a field (true), or a line that is none (false).
    fn read(line: &str, entry: &mut Entry) -> Result<bool, String>;
}

pub(super) struct Reader<R, F> {
    lines: Lines<R>,
    format: PhantomData<F>,
}

impl<R: BufRead, F> Reader<R, F> {
    pub fn new(input: R) -> Self {
        Self { lines: Lines::new(input), format: PhantomData }
    }
}

impl<R: BufRead, F: LineFormat> Parser for Reader<R, F> {
    fn parse(&mut self, entry: &mut Entry) -> Result<bool, Fault> {
        let lines = &mut self.lines;
        while lines.is_blank() {
            if lines.is_at_end() {
                return Ok(false);
            }
            lines.advance()?;
        }
        entry.line = Some(lines.number);
        entry.span = lines.offset..lines.offset;
        entry.charset = Charset::Ascii;
        let mut first_fault = None;
        // A blank line ends no record: editors leave them in odd places.
        while !lines.is_at_end() && (entry.span.is_empty() || !F::starts_next(lines.text(), entry))
        {
            let start = (lines.offset - entry.span.start) as usize;
            if start > RECORD_LIMIT {
                return Err(too_large());
            }
            if !lines.is_blank() {
                let text = lines.text();
                entry.span.end = lines.offset + text.len() as u64;
                match decode(text, entry).and_then(|line| F::read(&line, entry)) {
                    Ok(true) => entry.field_spans.push(start..start + text.len()),
                    Ok(false) => {}
                    Err(cause) => {
                        first_fault.get_or_insert(format!("line {}: {cause}", lines.number));
                    }
                }
            }
            lines.advance()?;
        }
        first_fault.map_or(Ok(true), |cause| Err(Fault::Record(cause)))
    }
}

fn decode<'a>(bytes: &'a [u8], entry: &mut Entry) -> Result<Cow<'a, str>, String> {
    const WINDOWS: &str = "the text is not UTF-8, and was read as Windows-1252";
    if let Ok(line) = str::from_utf8(bytes) {
        if !line.is_ascii() && entry.charset == Charset::Ascii {
            entry.charset = Charset::Utf8;
        }
        return Ok(line.into());
    }
    if is_damaged_utf8(bytes) {
        return Err("the field is not valid UTF-8".into());
    }
    if !entry.repairs.contains(&WINDOWS) {
        entry.repairs.push(WINDOWS);
    }
    // What is added to this record is then spelt in ASCII.
    entry.charset = Charset::Marc8;
    Ok(encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0)
}

/// The line break that the record uses before this field.
pub(super) fn line_break(layout: &Layout<'_>) -> &'static str {
    ["\r\n", "\r"].into_iter().find(|end| layout.indent.ends_with(end)).unwrap_or("\n")
}
