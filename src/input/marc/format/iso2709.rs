//! ISO 2709, the exchange format: a leader, a directory, and the fields that it points to.
//!
//! Records are framed by their terminator, since the stated length is often wrong.

use std::io::{BufRead, Read};

use memchr::memchr;

use super::encoding::is_damaged_utf8;
use super::revision::Revision;
use super::{Charset, Entry, Fault, Parser, RECORD_LIMIT, too_large};
use crate::input::marc::marc8;
use crate::input::marc::record::Record;

const LEADER: usize = 24;
const DIRECTORY_ENTRY: usize = 12;
const FIELD_END: u8 = 0x1e;
const RECORD_END: u8 = 0x1d;
const LONGEST_RECORD: usize = 99_999;
const LONGEST_FIELD: usize = 9_999;

/// The tag of a field, and its content without the terminator.
type RawField<'a> = (&'a [u8], &'a [u8]);

pub(super) fn looks_like(head: &[u8]) -> bool {
    let head = &head[padding(head)..];
    let digits = |range| head.get(range).and_then(number).is_some();
    // Either sign is enough, so that damage to the first record is reported as such.
    (digits(0..5) && digits(12..17) && head[5..7].iter().all(u8::is_ascii_alphabetic))
        || (digits(LEADER..LEADER + DIRECTORY_ENTRY) && head.contains(&FIELD_END))
}

/// How many leading bytes are line breaks or other filling.
fn padding(bytes: &[u8]) -> usize {
    let filling = |byte: &&u8| b"\r\n\t\0\x1a\x1d\xef\xbb\xbf".contains(byte);
    let length = bytes.iter().take_while(filling).count();
    // Blanks may stand for the record length, so they are filling only before a whole leader.
    let blanks = bytes[length..].iter().take_while(|byte| **byte == b' ' || filling(byte)).count();
    match bytes.get(length + blanks) {
        Some(byte) if !byte.is_ascii_digit() => length,
        _ => length + blanks,
    }
}

fn number(digits: &[u8]) -> Option<usize> {
    digits.iter().try_fold(0, |number, digit| {
        digit.is_ascii_digit().then(|| number * 10 + usize::from(digit - b'0'))
    })
}

pub(super) struct Reader<R> {
    input: R,
    offset: u64,
    bytes: Vec<u8>,
}

impl<R: BufRead> Reader<R> {
    pub(super) fn new(input: R) -> Self {
        Self { input, offset: 0, bytes: Vec::new() }
    }
}

impl<R: BufRead> Parser for Reader<R> {
    fn parse(&mut self, entry: &mut Entry) -> Result<bool, Fault> {
        let start = self.offset;
        let raw = loop {
            self.bytes.clear();
            let mut input = (&mut self.input).take(RECORD_LIMIT as u64);
            if input.read_until(RECORD_END, &mut self.bytes)? == 0 {
                return Ok(false);
            }
            self.offset += self.bytes.len() as u64;
            let padding = padding(&self.bytes);
            if padding < self.bytes.len() {
                break &self.bytes[padding..];
            }
        };
        entry.span = self.offset - raw.len() as u64..self.offset;
        if self.bytes.len() == RECORD_LIMIT {
            return Err(too_large());
        }
        if entry.span.start > start {
            entry.repairs.push("skipped a line break or padding before the record");
        }
        let read = split(raw, &mut entry.repairs).and_then(|fields| decode(raw, &fields, entry));
        if read.is_err() && entry.record.control("001").is_none() {
            salvage_control_number(raw, &mut entry.record);
        }
        read.map(|()| true).map_err(Fault::Record)
    }
}

/// Field 001 comes first, so a message can name a record whose directory is of no use.
fn salvage_control_number(raw: &[u8], record: &mut Record) {
    let mut parts = raw.split(|&byte| byte == FIELD_END);
    if raw.get(LEADER..LEADER + 3) == Some(b"001")
        && let (Some(first), Some(_)) = (parts.nth(1), parts.next())
    {
        record.push("001", &String::from_utf8_lossy(first)).ok();
    }
}

fn split<'a>(raw: &'a [u8], repairs: &mut Vec<&'static str>) -> Result<Vec<RawField<'a>>, String> {
    let terminated = raw.strip_suffix(&[RECORD_END]);
    let body = terminated.unwrap_or(raw.trim_ascii_end());
    let damaged = |cause: &str| match terminated {
        Some(_) => cause.to_owned(),
        None => "the file ends in the middle of the record".to_owned(),
    };
    let directory_end = memchr(FIELD_END, body);
    let directory_end = directory_end
        .filter(|end| *end >= LEADER && (end - LEADER).is_multiple_of(DIRECTORY_ENTRY));
    let directory_end =
        directory_end.ok_or_else(|| damaged("the leader or the directory is damaged"))?;
    let directory = body[LEADER..directory_end].chunks(DIRECTORY_ENTRY);
    let data = &body[directory_end + 1..];

    let mut fields = Vec::with_capacity(directory.len());
    let mut reach = 0;
    for item in directory.clone() {
        let Some((length, start)) = number(&item[3..7]).zip(number(&item[7..])) else {
            return Err(format!(
                "the directory entry \"{}\" is not a tag, a length and a position",
                item.escape_ascii()
            ));
        };
        if let Some([content @ .., FIELD_END]) = data.get(start..start + length)
            && (start == 0 || data[start - 1] == FIELD_END)
            && memchr(FIELD_END, content).is_none()
        {
            fields.push((&item[..3], content));
            reach = reach.max(start + length);
        }
    }
    if fields.len() < directory.len() {
        // Lengths counted in characters, or not counted again after an edit: go by the terminators.
        let contents =
            data.strip_suffix(&[FIELD_END]).unwrap_or(data).split(|&byte| byte == FIELD_END);
        let in_order = directory.clone().is_sorted_by_key(|item| &item[7..]);
        if terminated.is_none() || !in_order || contents.clone().count() != directory.len() {
            return Err(damaged("the directory does not match the fields"));
        }
        fields = directory.map(|item| &item[..3]).zip(contents).collect();
        repairs.push("the directory was wrong; the fields were found by their terminators");
    } else if data[reach..].contains(&FIELD_END) {
        return Err("data follows the last field: a record terminator may be missing".into());
    }
    if terminated.is_none() {
        repairs.push("the record terminator was missing");
    } else if number(&raw[..5]) != Some(raw.len()) {
        repairs.push("the record length in the leader was wrong");
    }
    if number(&raw[12..17]) != Some(directory_end + 1) {
        repairs.push("the base address in the leader was wrong");
    }
    Ok(fields)
}

/// The bytes decide, since leaders lie: text in MARC-8 is all but never valid UTF-8.
fn charset(raw: &[u8], says_utf8: bool) -> Charset {
    if raw.is_ascii() {
        return if memchr(marc8::ESCAPE, raw).is_some() { Charset::Marc8 } else { Charset::Ascii };
    }
    if simdutf8::basic::from_utf8(raw).is_ok() {
        return Charset::Utf8;
    }
    // Damaged UTF-8 has to be reported, not read as something else.
    if says_utf8 && is_damaged_utf8(raw) { Charset::Utf8 } else { Charset::Marc8 }
}

fn decode(raw: &[u8], fields: &[RawField<'_>], entry: &mut Entry) -> Result<(), String> {
    let says_utf8 = raw[9] == b'a';
    entry.charset = charset(raw, says_utf8);
    match (entry.charset, says_utf8) {
        (Charset::Utf8, false) => {
            entry.repairs.push("the leader says MARC-8, but the text is UTF-8")
        }
        (Charset::Marc8, true) => {
            entry.repairs.push("the leader says UTF-8, but the text was read as MARC-8")
        }
        _ => {}
    }
    let printable = |&byte: &u8| if byte.is_ascii_graphic() { char::from(byte) } else { ' ' };
    entry.record.leader.extend(raw[..LEADER].iter().map(printable));
    // Plain ASCII under a MARC-8 leader may hold character references.
    let is_marc8 = entry.charset == Charset::Marc8
        || (entry.charset == Charset::Ascii && !says_utf8 && raw.contains(&b'&'));
    let mut decoded = String::new();
    for (tag, content) in fields {
        let tag = str::from_utf8(tag).unwrap_or("???");
        let content = if is_marc8 {
            decoded.clear();
            let neither = if says_utf8 { " is not UTF-8, and" } else { ":" };
            marc8::decode(content, &mut decoded)
                .map_err(|cause| format!("field {tag}{neither} {cause}"))?;
            &decoded
        } else {
            simdutf8::basic::from_utf8(content)
                .map_err(|_| format!("field {tag} is not valid UTF-8"))?
        };
        entry.record.push(tag, content)?;
    }
    Ok(())
}

/// Builds the record again around the bytes of its old fields.
pub(super) fn revise(
    raw: &[u8],
    record: &Record,
    revision: &Revision,
    charset: Charset,
) -> Result<Vec<u8>, String> {
    let placed = revision.placed(record);
    let contents = placed.iter().map(|new| match charset {
        Charset::Marc8 => marc8::encode(new.field.content),
        _ => new.field.content.into(),
    });
    let contents: Vec<_> = contents.collect();
    let mut fields = split(raw, &mut Vec::new())?;
    for (new, content) in placed.iter().zip(&contents).rev() {
        let old = new.index..new.index + usize::from(new.replaces);
        fields.splice(old, [(new.field.tag.as_bytes(), &content[..])]);
    }
    let mut out = assemble(&raw[..LEADER], fields)?;
    out[5] = revision.status.map_or(out[5], |status| status as u8);
    Ok(out)
}

/// The record's leader has to be 24 bytes long.
pub(super) fn write_record(record: &Record) -> Result<Vec<u8>, String> {
    let fields = record.fields().map(|field| (field.tag.as_bytes(), field.content.as_bytes()));
    assemble(record.leader.as_bytes(), fields.collect())
}

fn assemble(leader: &[u8], fields: Vec<RawField<'_>>) -> Result<Vec<u8>, String> {
    let (mut directory, mut data) = (Vec::new(), Vec::new());
    for (tag, content) in fields {
        if content.len() >= LONGEST_FIELD {
            return Err(format!("a field would pass ISO 2709's limit of {LONGEST_FIELD} bytes"));
        }
        directory.extend(tag);
        directory.extend(format!("{:04}{:05}", content.len() + 1, data.len()).bytes());
        data.extend(content);
        data.push(FIELD_END);
    }
    let base = LEADER + directory.len() + 1;
    let length = base + data.len() + 1;
    if length > LONGEST_RECORD {
        return Err(format!(
            "it would be {length} bytes long, and ISO 2709's limit is {LONGEST_RECORD}"
        ));
    }
    let mut out = [leader, &directory, &[FIELD_END], &data, &[RECORD_END]].concat();
    out[..5].copy_from_slice(format!("{length:05}").as_bytes());
    out[12..17].copy_from_slice(format!("{base:05}").as_bytes());
    Ok(out)
}
