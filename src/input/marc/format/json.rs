//! MARC-in-JSON, or Catmandu's JSON with a list for each field: one record, an array of them, or one
//! after another.

use std::collections::BTreeMap;
use std::io::BufRead;

use serde::Deserialize;
use serde_json::Value;

use super::{Charset, Entry, Fault, Layout, Parser, RECORD_LIMIT, too_large};
use crate::input::marc::record::{Field, Record, push_subfield};
use crate::input::record::text::without_blanks;

/// Looks for `"fields": [{"001"`, since `leader` is also a term of Kindred's JSON-LD.
pub(super) fn looks_like(text: &str) -> bool {
    let text = without_blanks(text);
    if ["LDR", "FMT", "001"].iter().any(|tag| text.contains(&format!("\"record\":[[\"{tag}\""))) {
        return true;
    }
    let tag = text.split_once("\"fields\":[{\"").and_then(|(_, rest)| rest.get(..4));
    tag.is_some_and(|tag| {
        tag.ends_with('"') && tag.bytes().take(3).all(|byte| byte.is_ascii_digit())
    })
}

#[derive(Deserialize)]
struct JsonRecord {
    #[serde(default)]
    leader: String,
    fields: Option<Vec<BTreeMap<String, Value>>>,
    /// Each field as its tag, two indicators, and codes and values in turn.
    record: Option<Vec<Vec<Option<String>>>>,
}

pub(super) struct Reader<R> {
    input: R,
    offset: u64,
    line: u64,
    in_array: bool,
    bytes: Vec<u8>,
}

/// Follows strings and nesting through one record, to find where it and its fields end.
#[derive(Default)]
struct Scanner {
    depth: usize,
    in_string: bool,
    escaped: bool,
    in_fields: bool,
    field_start: usize,
}

impl Scanner {
    /// Takes in the last of `bytes`.
    fn step(&mut self, bytes: &[u8], entry: &mut Entry) {
        let Some((&byte, before)) = bytes.split_last() else { return };
        match byte {
            _ if self.escaped => self.escaped = false,
            b'"' => self.in_string = !self.in_string,
            _ if self.in_string => self.escaped = byte == b'\\',
            b'{' | b'[' => {
                self.depth += 1;
                if self.depth == 2 {
                    let key = before.trim_ascii_end().strip_suffix(b":").unwrap_or_default();
                    let key = key.trim_ascii_end();
                    self.in_fields = key.ends_with(b"\"fields\"") || key.ends_with(b"\"record\"");
                } else if self.depth == 3 {
                    self.field_start = before.len();
                }
            }
            b'}' | b']' => {
                if self.depth == 3 && self.in_fields {
                    entry.field_spans.push(self.field_start..bytes.len());
                }
                self.depth -= 1;
            }
            _ => {}
        }
    }
}

impl<R: BufRead> Reader<R> {
    pub(super) fn new(input: R) -> Self {
        Self { input, offset: 0, line: 1, in_array: false, bytes: Vec::new() }
    }

    /// Gathers the next record's bytes. False at the end of the input.
    fn frame(&mut self, entry: &mut Entry) -> Result<bool, Fault> {
        let mut scanner = Scanner::default();
        self.bytes.clear();
        loop {
            let buffer = self.input.fill_buf()?;
            if buffer.is_empty() {
                return match self.in_array || !self.bytes.is_empty() {
                    true => Err(Fault::File("the file ends in the middle of the JSON".into())),
                    false => Ok(false),
                };
            }
            for (index, &byte) in buffer.iter().enumerate() {
                self.line += u64::from(byte == b'\n');
                self.offset += 1;
                if self.bytes.is_empty() {
                    entry.line = Some(self.line);
                    entry.span.start = self.offset - 1;
                    match byte {
                        b'{' => {}
                        b'[' | b']' => self.in_array = byte == b'[',
                        b',' | b' ' | b'\t' | b'\r' | b'\n' | 0x1a | 0x1e => {}
                        _ => {
                            return Err(Fault::File(format!(
                                "found '{}' where a record should start",
                                byte.escape_ascii()
                            )));
                        }
                    }
                    if byte != b'{' {
                        continue;
                    }
                }
                self.bytes.push(byte);
                scanner.step(&self.bytes, entry);
                if scanner.depth == 0 {
                    entry.span.end = self.offset;
                    self.input.consume(index + 1);
                    return Ok(true);
                }
                if self.bytes.len() > RECORD_LIMIT {
                    return Err(too_large());
                }
            }
            let length = buffer.len();
            self.input.consume(length);
        }
    }
}

impl<R: BufRead> Parser for Reader<R> {
    fn parse(&mut self, entry: &mut Entry) -> Result<bool, Fault> {
        if !self.frame(entry)? {
            return Ok(false);
        }
        let parsed: JsonRecord = serde_json::from_slice(&self.bytes).map_err(|error| {
            let first = entry.field_spans.first().map(|span| &self.bytes[span.clone()]);
            let first = first.and_then(|bytes| serde_json::from_slice::<Value>(bytes).ok());
            if let Some(number) = first.as_ref().and_then(|field| field["001"].as_str()) {
                entry.record.push("001", number).ok();
            }
            format!("not MARC-in-JSON: {error} of the record")
        })?;
        entry.record.leader = parsed.leader;
        let fields = match (parsed.fields, parsed.record) {
            (Some(fields), _) => fields,
            (None, Some(lists)) => return read_lists(lists, entry).map(|()| true),
            (None, None) => return Err(Fault::Record("not MARC-in-JSON: it has no fields".into())),
        };
        for field in &fields {
            let Some((tag, value)) = field.first_key_value().filter(|_| field.len() == 1) else {
                return Err(Fault::Record("a field must be an object with one tag".into()));
            };
            let content = content(value)
                .ok_or_else(|| format!("field {tag} is neither text nor a list of subfields"))?;
            entry.record.push(tag, &content)?;
        }
        Ok(true)
    }
}

fn read_lists(lists: Vec<Vec<Option<String>>>, entry: &mut Entry) -> Result<(), Fault> {
    let spans = std::mem::take(&mut entry.field_spans);
    for (list, span) in lists.into_iter().zip(spans) {
        let list: Vec<_> = list.into_iter().map(Option::unwrap_or_default).collect();
        let [tag, first, second, subfields @ ..] = &list[..] else {
            return Err(Fault::Record(
                "a field must be a list that starts with a tag and two indicators".into(),
            ));
        };
        let letter = |text: &String| text.chars().next().unwrap_or(' ');
        let content = match subfields {
            [_, leader] if tag == "LDR" => {
                entry.record.leader.clone_from(leader);
                continue;
            }
            [code, text] if code == "_" => text.clone(),
            _ => {
                let mut content = String::from_iter([letter(first), letter(second)]);
                for pair in subfields.chunks_exact(2).filter(|pair| pair[0] != "_") {
                    push_subfield(&mut content, letter(&pair[0]), &pair[1]);
                }
                content
            }
        };
        entry.record.push(tag, &content)?;
        entry.field_spans.push(span);
    }
    Ok(())
}

fn content(field: &Value) -> Option<String> {
    let text = |value: &Value| match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    };
    if !field.is_object() {
        return text(field);
    }
    let indicator =
        |name: &str| text(&field[name]).and_then(|text| text.chars().next()).unwrap_or(' ');
    let mut content = String::from_iter([indicator("ind1"), indicator("ind2")]);
    for subfield in field["subfields"].as_array()? {
        for (code, value) in subfield.as_object()? {
            push_subfield(&mut content, code.chars().next()?, &text(value)?);
        }
    }
    Some(content)
}

pub(super) fn render(field: Field<'_>, layout: &Layout<'_>, _: Charset) -> String {
    let quote = |text: &str| Value::from(text).to_string();
    let letter = |letter: char| quote(&letter.to_string());
    if layout.field.starts_with(b"[") {
        let mut list =
            vec![quote(field.tag), letter(field.indicator(0)), letter(field.indicator(1))];
        if field.is_control() {
            list =
                vec![quote(field.tag), letter(' '), letter(' '), letter('_'), quote(field.content)];
        }
        list.extend(field.subfields().flat_map(|(code, value)| [letter(code), quote(value)]));
        return format!(",{}[{}]", layout.indent, list.join(","));
    }
    if field.is_control() {
        return format!(",{}{{{}:{}}}", layout.indent, quote(field.tag), quote(field.content));
    }
    let subfields =
        field.subfields().map(|(code, value)| format!("{{{}:{}}}", letter(code), quote(value)));
    format!(
        ",{}{{\"{}\":{{\"ind1\":{},\"ind2\":{},\"subfields\":[{}]}}}}",
        layout.indent,
        field.tag,
        letter(field.indicator(0)),
        letter(field.indicator(1)),
        subfields.collect::<Vec<_>>().join(","),
    )
}

pub(super) fn write_record(record: &Record) -> String {
    let layout = Layout { indent: "", field: b"{" };
    let fields: String =
        record.fields().map(|field| render(field, &layout, Charset::Utf8)).collect();
    let leader = Value::from(record.leader.as_str());
    format!("{{\"leader\":{leader},\"fields\":[{}]}}", fields.trim_start_matches(','))
}
