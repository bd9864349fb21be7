//! Aleph sequential: one field a line, as in `000000901 1001  L $$aQuill, Orla`.

use super::lines::{LineFormat, line_break};
use super::{Charset, Entry, Layout};
use crate::input::marc::record::{DELIMITER, Field, Record};

/// The digits of the system number that starts every line.
const NUMBER: usize = 9;

pub(super) struct Aleph;

/// The tag, the indicators and the content.
fn parts(line: &str) -> Option<(&str, &str, &str)> {
    let has_number = line.get(..NUMBER)?.bytes().all(|byte| byte.is_ascii_digit());
    let rest = line[NUMBER..].strip_prefix(' ').filter(|_| has_number)?;
    // A letter for the script stands between two blanks.
    let script = rest.get(5..7)?.strip_prefix(' ')?;
    let content = rest[7..].strip_prefix(' ').or(rest[7..].is_empty().then_some(""))?;
    let is_script = script.bytes().all(|byte| byte.is_ascii_uppercase());
    is_script.then_some((rest.get(..3)?, rest.get(3..5)?, content))
}

pub(super) fn looks_like(text: &str) -> bool {
    text.split(['\r', '\n']).next().and_then(parts).is_some()
}

impl LineFormat for Aleph {
    fn starts_next(line: &[u8], entry: &Entry) -> bool {
        let number = line.get(..NUMBER).filter(|number| number.iter().all(u8::is_ascii_digit));
        // Records that are still to be loaded all have the number 0.
        let repeats_start = !entry.record.leader.is_empty()
            && match line.get(NUMBER + 1..NUMBER + 4) {
                Some(b"LDR") => true,
                Some(b"FMT") => entry.record.heading().is_some(),
                _ => false,
            };
        number.is_some_and(|number| number != entry.record.envelope.as_bytes() || repeats_start)
    }

    fn read(line: &str, entry: &mut Entry) -> Result<bool, String> {
        let (tag, indicators, content) = parts(line)
            .ok_or("a line must have a system number, a tag and an L before its field")?;
        line[..NUMBER].clone_into(&mut entry.record.envelope);
        match tag {
            "FMT" => return Ok(false),
            "LDR" => {
                entry.record.leader = content.replace(['^', '-'], " ");
                return Ok(false);
            }
            _ if tag.starts_with("00") || !content.starts_with("$$") => {
                entry.record.push(tag, &content.replace('^', " "))?
            }
            _ => {
                entry.record.push(tag, &[indicators, &content.replace("$$", "\u{1f}")].concat())?
            }
        }
        Ok(true)
    }
}

fn line(number: &str, field: Field<'_>) -> String {
    let Field { tag, content } = field;
    let content = content.replace(['\r', '\n'], " ");
    match content.find(DELIMITER).filter(|_| !field.is_control()) {
        Some(start) => {
            let subfields = content[start..].replace(DELIMITER, "$$");
            format!("{number} {tag}{}{} L {subfields}", field.indicator(0), field.indicator(1))
        }
        None => format!("{number} {tag}   L {}", content.replace(' ', "^")),
    }
}

pub(super) fn render(field: Field<'_>, layout: &Layout<'_>, charset: Charset) -> String {
    let number = String::from_utf8_lossy(layout.field.get(..NUMBER).unwrap_or_default());
    let mut text = line_break(layout).to_owned();
    for character in line(&number, field).chars() {
        match charset {
            Charset::Marc8 if !character.is_ascii() => {
                text += &format!("&#x{:04X};", u32::from(character))
            }
            _ => text.push(character),
        }
    }
    text
}

pub(super) fn write_record(record: &Record, position: usize) -> String {
    let number = format!("{position:09}");
    let head = [Field { tag: "FMT", content: "AU" }, Field { tag: "LDR", content: &record.leader }];
    let lines: Vec<_> =
        head.into_iter().chain(record.fields()).map(|field| line(&number, field)).collect();
    lines.join("\n")
}
