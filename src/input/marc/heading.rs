//! The name in a 1XX, 4XX or 5XX field.

use super::record::Field;
use crate::input::record::text::{clean, naco};
use crate::input::record::{Heading, Kind, NotAName};

/// The kind of agent that a field names.
pub(super) fn kind(field: Field<'_>) -> Result<Kind, NotAName> {
    let is_more_than_a_name = field.has_any("tkvxyz");
    match &field.tag[1..] {
        "30" => Err(NotAName::Work),
        _ if is_more_than_a_name && field.has_any("tk") => Err(NotAName::Work),
        _ if is_more_than_a_name => Err(NotAName::Subject),
        "00" if field.indicator(0) == '3' => Ok(Kind::Family),
        "00" => Ok(Kind::Person),
        "10" | "11" => Ok(Kind::Body),
        "51" => Ok(Kind::Jurisdiction),
        _ => Err(NotAName::Subject),
    }
}

/// The subfields that make up the name, without relators and control subfields.
pub(crate) fn name_parts(field: Field<'_>) -> impl Iterator<Item = (char, &str)> {
    let relator = relator_code(field);
    field
        .subfields()
        .filter(move |&(code, _)| code.is_ascii_lowercase() && ![relator, 'i', 'w'].contains(&code))
}

/// In a meeting's name, `$e` is a subordinate unit.
pub(super) fn relator_code(field: Field<'_>) -> char {
    if field.tag.ends_with("11") { 'j' } else { 'e' }
}

/// The heading as it is shown. Where a record leaves punctuation out, as GND's do, it is supplied.
pub(super) fn label(field: Field<'_>) -> String {
    let mut label = String::with_capacity(field.content.len());
    let mut in_brackets = false;
    for (code, value) in name_parts(field) {
        let value = clean(value);
        if value.is_empty() {
            continue;
        }
        let is_addition = matches!(code, 'c' | 'd' | 'n');
        if in_brackets && is_addition {
            label.pop();
            label.extend([" : ", &value, ")"]);
            continue;
        }
        let unpunctuated =
            label.ends_with(|c: char| c.is_alphanumeric() || c == ')') && !value.starts_with('(');
        in_brackets = unpunctuated && is_addition && is_meeting(field);
        let (before, after) = match (&field.tag[1..], code) {
            _ if label.is_empty() => ("", ""),
            _ if !unpunctuated => (" ", ""),
            _ if in_brackets => (" (", ")"),
            (_, 'g') => (" (", ")"),
            ("10", 'b') | ("11", 'e') => (". ", ""),
            (_, 'c' | 'd' | 'n') => (", ", ""),
            _ => (" ", ""),
        };
        label.extend([before, &value, after]);
    }
    label.truncate(label.trim_end_matches([',', ':', ';', ' ']).len());
    label
}

fn is_meeting(field: Field<'_>) -> bool {
    field.tag.ends_with("11") || field.tag.ends_with("10") && field.has_any("d")
}

pub(super) fn heading(field: Field<'_>) -> Result<Heading, NotAName> {
    let mut kind = kind(field)?;
    let label = label(field);
    if label.is_empty() {
        return Err(NotAName::Empty);
    }
    // A government is established in a 151, and cited in a 510 that has no subordinate unit.
    if field.tag.ends_with("10")
        && field.indicator(0) == '1'
        && name_parts(field).all(|(code, _)| "ag".contains(code))
    {
        kind = Kind::Jurisdiction;
    }
    let mut key = String::with_capacity(label.len() + 16);
    key.extend([kind.name(), ":"]);
    for (code, value) in name_parts(field) {
        let start = key.len();
        naco(&clean(value), code == 'a', &mut key);
        if key.len() > start {
            key.push('|');
        }
    }
    match key.strip_suffix('|') {
        Some(_) => drop(key.pop()),
        // Nothing but punctuation, like the band "!!!".
        None => key.push_str(&label),
    }
    Ok(Heading { kind, label, key })
}
