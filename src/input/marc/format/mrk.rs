//! MarcEdit's text format: one field a line, as in `=100  1\$aTwain, Mark`.

use std::borrow::Cow;
use std::io::{BufRead, Read};

use super::encoding::is_damaged_utf8;
use super::{Charset, Entry, Fault, Layout, Parser, RECORD_LIMIT, mnemonics, too_large};
use crate::input::marc::record::{DELIMITER, Field};

pub(super) fn looks_like(text: &str) -> bool {
    starts_record(text.as_bytes()) || text.starts_with("=00")
}

fn starts_record(line: &[u8]) -> bool {
    line.starts_with(b"=LDR") || line.starts_with(b"=000")
}

pub(super) struct Reader<R> {
    input: R,
    /// The next line with its line break; empty at the end of the input.
    line: Vec<u8>,
    line_number: u64,
    offset: u64,
}

impl<R: BufRead> Reader<R> {
    pub(super) fn new(input: R) -> Self {
        Self { input, line: b"\n".to_vec(), line_number: 0, offset: 0 }
    }

    fn next_line(&mut self) -> Result<(), Fault> {
        if self.line_number > 0 {
            self.offset += self.line.len() as u64;
        }
        self.line_number += 1;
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

    fn at_blank_line(&self) -> bool {
        self.line.iter().all(|byte| byte.is_ascii_whitespace() || *byte == 0x1a)
    }
}

impl<R: BufRead> Parser for Reader<R> {
    fn parse(&mut self, entry: &mut Entry) -> Result<bool, Fault> {
        while self.at_blank_line() {
            if self.line.is_empty() {
                return Ok(false);
            }
            self.next_line()?;
        }
        entry.line = Some(self.line_number);
        entry.span = self.offset..self.offset;
        entry.charset = Charset::Ascii;
        let mut first_fault = None;
        // Only the next leader ends a record: editors leave blank lines in odd places.
        while !self.line.is_empty() && (entry.span.is_empty() || !starts_record(&self.line)) {
            let start = (self.offset - entry.span.start) as usize;
            if start > RECORD_LIMIT {
                return Err(too_large());
            }
            if !self.at_blank_line() {
                let length = self.line.iter().take_while(|byte| !b"\r\n".contains(byte)).count();
                entry.span.end = self.offset + length as u64;
                match read_line(&self.line[..length], entry) {
                    Ok(true) => entry.field_spans.push(start..start + length),
                    Ok(false) => {}
                    Err(cause) => drop(
                        first_fault.get_or_insert(format!("line {}: {cause}", self.line_number)),
                    ),
                }
            }
            self.next_line()?;
        }
        first_fault.map_or(Ok(true), |cause| Err(Fault::Record(cause)))
    }
}

/// Reads a field (true) or the leader (false).
fn read_line(bytes: &[u8], entry: &mut Entry) -> Result<bool, String> {
    const WINDOWS: &str = "the text is not UTF-8, and was read as Windows-1252";
    let line = str::from_utf8(bytes);
    if line.is_err() && is_damaged_utf8(bytes) {
        return Err("the field is not valid UTF-8".into());
    }
    let line = line.map(Cow::Borrowed).unwrap_or_else(|_| {
        if !entry.repairs.contains(&WINDOWS) {
            entry.repairs.push(WINDOWS);
        }
        // What is added to this record is then spelt in ASCII.
        entry.charset = Charset::Marc8;
        encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0
    });
    if !bytes.is_ascii() && entry.charset == Charset::Ascii {
        entry.charset = Charset::Utf8;
    }
    let parts = line.trim_start().strip_prefix('=').and_then(|line| line.split_at_checked(3));
    let (tag, rest) = parts.ok_or("a field must start with = and its tag")?;
    let rest = rest.strip_prefix("  ").or(rest.strip_prefix([' ', '\t'])).unwrap_or(rest);
    if starts_record(bytes) {
        entry.record.leader = rest.replace('\\', " ");
        return Ok(false);
    }
    if tag == "001" && entry.record.control("001").is_some() {
        return Err("a second 001: the =LDR line of a record may be missing".into());
    }
    let content = match rest.split_once('$').filter(|_| !tag.starts_with("00")) {
        Some((indicators, subfields)) => {
            let subfields = subfields.replace('$', "\u{1f}");
            format!("{:2}{DELIMITER}{subfields}", indicators.replace('\\', " "))
        }
        None => rest.replace('\\', " "),
    };
    entry.record.push(tag, &mnemonics::decode(&content)?).map(|()| true)
}

pub(super) fn render(field: Field<'_>, layout: &Layout<'_>, charset: Charset) -> String {
    let line_break = ["\r\n", "\r"].into_iter().find(|end| layout.indent.ends_with(end));
    let indicators = String::from_iter([field.indicator(0), field.indicator(1)]).replace(' ', "\\");
    let subfields = &field.content[field.content.find(DELIMITER).unwrap_or_default()..];
    let subfields = mnemonics::encode(subfields, charset == Charset::Marc8).replace(DELIMITER, "$");
    format!("{}={}  {indicators}{subfields}", line_break.unwrap_or("\n"), field.tag)
}
