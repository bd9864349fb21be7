//! Who made a heading, under which rules, and on what evidence: 040, 667, 670 and 675.

use super::attributes::joined;
use super::record::Record;
use crate::input::record::Provenance;
use crate::input::record::text::clean;

/// None if the record has no 040, 667 or 675.
pub(super) fn provenance(record: &Record) -> Option<Provenance> {
    let mut provenance = Provenance::default();
    for field in record.fields() {
        match field.tag {
            "040" => {
                let agency = field.first('a').or(field.first('c'));
                provenance.agency = agency.map(|code| clean(code).into_owned());
                provenance.rules.extend(field.values('e').map(|code| clean(code).to_lowercase()));
            }
            "667" => provenance.notes.push(joined(field, "a", " ")),
            "675" => provenance.sources.extend(field.values('a').map(|source| {
                format!("Consulted, and nothing found: {}", clean(source).trim_end_matches(';'))
            })),
            _ => {}
        }
    }
    if provenance == Provenance::default() {
        return None;
    }
    if provenance.rules.is_empty() {
        provenance.rules.extend(coded_rules(record).map(str::to_owned));
    }
    // The first 670 is what the heading was made for. The agent has them all.
    provenance.sources.extend(record.field("670").map(|field| joined(field, "a", " ")));
    Some(provenance)
}

fn coded_rules(record: &Record) -> Option<&'static str> {
    match record.fixed(10)? {
        b'a' => Some("earlier"),
        b'b' => Some("aacr1"),
        b'c' | b'd' => Some("aacr2"),
        _ => None,
    }
}
