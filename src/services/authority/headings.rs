//! Headings that the NACO rules of comparison cannot tell apart, within one authority's file.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::records::{Established, Records, kind};
use crate::budget;
use crate::error::Result;
use crate::input::record::Kind;
use crate::input::record::text::naco;
use crate::services::check::{Finding, Severity};

pub(super) const SAME_HEADING: &str = "same-heading";
pub(super) const VARIANT_CONFLICT: &str = "variant-conflict";

/// How many records a message spells out.
const NAMED_IN_MESSAGE: usize = 5;

pub(super) fn conflicts(records: &Records) -> Result<Vec<Finding>> {
    let mut findings = same_headings(records);
    let mut headings = FxHashMap::default();
    let strict = || records.all.iter().filter(|record| !record.allows_namesakes());
    for record in strict() {
        let form = comparable(record.label, kind(record.key));
        headings.entry((record.name.source, form)).or_insert(record);
    }
    for record in strict() {
        budget::check()?;
        for variant in records.references(record) {
            let form = comparable(variant, kind(record.key));
            if let Some(other) = headings.get(&(record.name.source, form)) {
                findings.push(variant_conflict(record, variant, other));
            }
        }
    }
    Ok(findings)
}

/// A name as NACO compares it. The break before a subordinate unit counts, and a stored variant
/// shows that only as a full stop after a whole word.
fn comparable(label: &str, kind: Kind) -> String {
    let mut form = String::with_capacity(label.len());
    let mut start = 0;
    for (end, _) in label.match_indices(". ").filter(|_| kind.broad() == Kind::Body) {
        let last_word = label[start..end].rsplit([' ', '.']).next().unwrap_or_default();
        let is_acronym =
            last_word.len() > 1 && last_word.bytes().all(|byte| byte.is_ascii_uppercase());
        if last_word.chars().count() > 3 || is_acronym || last_word.ends_with(')') {
            naco(&label[start..end], start == 0, &mut form);
            form.push('|');
            start = end;
        }
    }
    naco(&label[start..], start == 0, &mut form);
    if form.is_empty() { label.to_owned() } else { form }
}

fn same_headings(records: &Records) -> Vec<Finding> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for record in &records.all {
        let name = record.key.split_once(':').map(|(_, name)| name);
        groups.entry((record.name.source, name)).or_default().push(record);
    }
    // Headings that are spelt alike are a shared access point already.
    let differ = |group: &Vec<&Established>| {
        group.iter().any(|other| other.label != group[0].label && other.agent != group[0].agent)
    };
    let finding = |group: Vec<&Established>| {
        let named = group.iter().take(NAMED_IN_MESSAGE).map(|record| record.party().to_string());
        let rest = if group.len() > NAMED_IN_MESSAGE { " and others" } else { "" };
        let message = format!(
            "The headings {}{rest} differ only in case, diacritics or punctuation.",
            Vec::from_iter(named).join(" and ")
        );
        let fix =
            "Merge the records if they are of one agent; else add dates or a qualifier to a 1XX.";
        let parties = group.iter().map(|record| record.party());
        Finding::new(SAME_HEADING, Severity::Warning, message, fix.to_owned(), parties)
    };
    groups.into_values().filter(differ).map(finding).collect()
}

fn variant_conflict(record: &Established, variant: &str, other: &Established) -> Finding {
    let start = format!("{} has the 4XX “{variant}”, which normalizes to", record.party());
    let (message, fix, parties) = if other.agent == record.agent {
        (format!("{start} its own heading."), "Remove the 4XX.", vec![record.party()])
    } else {
        (
            format!("{start} the heading of {}.", other.party()),
            "Add dates or a qualifier to the 4XX or to that heading, or merge the records if they are of one agent.",
            vec![record.party(), other.party()],
        )
    };
    Finding::new(VARIANT_CONFLICT, Severity::Warning, message, fix.to_owned(), parties)
}
