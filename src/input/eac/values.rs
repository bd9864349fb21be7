//! Names, terms and dates, wherever they stand in a record.

use super::tree::Element;
use crate::input::record::Kind;

/// The parts of a name, with the punctuation that a heading would have between them.
pub(super) fn joined(name: Element, kind: Kind) -> String {
    let mut label = String::new();
    let mut parts = Vec::from_iter(name.children_named("part"));
    // A heading starts with the surname, wherever the record has it.
    parts.sort_by_key(|part| !is_surname(*part));
    for part in parts.into_iter().map(Element::text).filter(|part| !part.is_empty()) {
        let is_punctuated = label.ends_with([',', '.', ':', ';']) || part.starts_with('(');
        label.push_str(match kind.broad() {
            _ if label.is_empty() => "",
            _ if is_punctuated => " ",
            Kind::Body if !part.starts_with(|c: char| c.is_ascii_digit()) => ". ",
            _ => ", ",
        });
        label.push_str(&part);
    }
    label
}

fn is_surname(part: Element) -> bool {
    let local_type = local_name(part.attribute("localType").unwrap_or_default());
    ["surname", "familyname", "lastname"].iter().any(|word| word.eq_ignore_ascii_case(local_type))
}

/// The last word of a `localType` or a role, which may be an IRI.
pub(super) fn local_name(term: &str) -> &str {
    term.rsplit(['#', '/', ':']).next().unwrap_or(term)
}

pub(super) enum When {
    Date(String),
    /// An open end is empty.
    Range(String, String),
}

/// The standard form where there is one, and else the text.
fn date(element: Element) -> String {
    match element.attribute("standardDate") {
        // Archives write a far year for "still going on".
        Some(date) if date.starts_with("2099") || date.starts_with("9999") => String::new(),
        Some(date) => date.to_owned(),
        None => element.text(),
    }
}

/// The dates and ranges directly in an element or in a set there, each with its element.
pub(super) fn dates(parent: Element<'_>) -> impl Iterator<Item = (Element<'_>, When)> {
    let in_sets = parent.children_named("dateSet").flat_map(Element::children);
    parent.children().chain(in_sets).filter_map(|element| {
        let end = |name| element.child(name).map(date).unwrap_or_default();
        let when = match element.name() {
            "date" => When::Date(date(element)),
            "dateRange" => When::Range(end("fromDate"), end("toDate")),
            _ => return None,
        };
        Some((element, when))
    })
}
