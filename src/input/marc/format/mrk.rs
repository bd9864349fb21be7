//! MarcEdit's text format: one field a line, as in `=100  1\$aTwain, Mark`.

use super::lines::{LineFormat, line_break};
use super::{Charset, Entry, Layout, mnemonics};
use crate::input::marc::record::{DELIMITER, Field, Record};

pub(super) fn looks_like(text: &str) -> bool {
    starts_record(text.as_bytes()) || text.starts_with("=00")
}

fn starts_record(line: &[u8]) -> bool {
    line.starts_with(b"=LDR") || line.starts_with(b"=000")
}

pub(super) struct Mrk;

impl LineFormat for Mrk {
    fn starts_next(line: &[u8], _: &Entry) -> bool {
        starts_record(line)
    }

    fn read(line: &str, entry: &mut Entry) -> Result<bool, String> {
        let parts = line.trim_start().strip_prefix('=').and_then(|line| line.split_at_checked(3));
        let (tag, rest) = parts.ok_or("a field must start with = and its tag")?;
        let rest = rest.strip_prefix("  ").or(rest.strip_prefix([' ', '\t'])).unwrap_or(rest);
        if starts_record(line.as_bytes()) {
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
}

fn line(field: Field<'_>, charset: Charset) -> String {
    let content = field.content.replace(['\r', '\n'], " ");
    let encoded = |text| mnemonics::encode(text, charset == Charset::Marc8);
    let text = match content.find(DELIMITER).filter(|_| !field.is_control()) {
        Some(start) => {
            let indicators = String::from_iter([field.indicator(0), field.indicator(1)]);
            indicators.replace(' ', "\\") + &encoded(&content[start..]).replace(DELIMITER, "$")
        }
        None => encoded(&content).replace(' ', "\\"),
    };
    format!("={}  {text}", field.tag)
}

pub(super) fn render(field: Field<'_>, layout: &Layout<'_>, charset: Charset) -> String {
    [line_break(layout), &line(field, charset)].concat()
}

pub(super) fn write_record(record: &Record) -> String {
    let lines = record.fields().map(|field| ["\n", &line(field, Charset::Utf8)].concat());
    format!("=LDR  {}{}", record.leader, lines.collect::<String>())
}
