//! The account of every record and every 5XX of a load.

use std::collections::BTreeMap;
use std::fmt;

use super::heading::{Kind, NotAName};
use super::identity::Skipped;

/// The summary names this many unknown terms, the most used first.
const NAMED_TERMS: usize = 20;

#[derive(Default)]
pub(super) struct Summary {
    agents: [u64; 4],
    /// By `NotAName`.
    other_headings: [u64; 3],
    deleted: u64,
    references: u64,
    older_versions: u64,
    pub(super) unreadable: u64,
    pub(super) not_authority: u64,

    pub(super) resolution: Resolution,
    pub(super) attributes: u64,
    /// By `NotAName`.
    other_targets: [u64; 3],
    on_skipped_records: u64,

    unknown_terms: BTreeMap<String, (String, u64)>,
}

/// Where links led.
#[derive(Default)]
pub(super) struct Resolution {
    pub(super) to_records: u64,
    pub(super) to_placeholders: u64,
    pub(super) ambiguous: u64,
    pub(super) stored_links_changed: u64,
    pub(super) statements_moved: u64,
}

impl Summary {
    pub(super) fn count_agent(&mut self, kind: Kind) {
        self.agents[kind as usize] += 1;
    }

    pub(super) fn skip_record(&mut self, why: Skipped, links: usize) {
        *match why {
            Skipped::Deleted => &mut self.deleted,
            Skipped::Reference => &mut self.references,
            Skipped::Heading(heading) => &mut self.other_headings[heading as usize],
        } += 1;
        self.on_skipped_records += links as u64;
    }

    pub(super) fn skip_older_version(&mut self, links: usize) {
        self.older_versions += 1;
        self.on_skipped_records += links as u64;
    }

    pub(super) fn skip_link(&mut self, target: NotAName) {
        self.other_targets[target as usize] += 1;
    }

    pub(super) fn count_unknown(&mut self, terms: Vec<String>) {
        for term in terms {
            self.unknown_terms.entry(term.to_lowercase()).or_insert((term, 0)).1 += 1;
        }
    }
}

/// A count, and the words that follow it in the singular and the plural, as `family|families`.
type Tally = (u64, &'static str);

fn counted((count, words): Tally) -> String {
    let (one, many) = words.split_once('|').unwrap_or((words, words));
    format!("{count} {}", if count == 1 { one } else { many })
}

fn account(what: &'static str, mapped: &[Tally], skipped: &[Tally]) -> String {
    let total = mapped.iter().chain(skipped).map(|(count, _)| count).sum();
    let list = |tallies: &[Tally], title: &str| {
        let items: Vec<_> =
            tallies.iter().copied().filter(|(count, _)| *count > 0).map(counted).collect();
        (!items.is_empty()).then(|| format!("{title} {}", items.join(", ")))
    };
    let lists: Vec<_> =
        [list(mapped, "mapped"), list(skipped, "skipped")].into_iter().flatten().collect();
    let colon = if lists.is_empty() { "" } else { ": " };
    format!("{}{colon}{}", counted((total, what)), lists.join("; "))
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [persons, families, bodies, jurisdictions] = self.agents;
        let [works, subjects, headless] = self.other_headings;
        let mapped = [
            (persons, "person|persons"),
            (families, "family|families"),
            (bodies, "body|bodies"),
            (jurisdictions, "jurisdiction|jurisdictions"),
        ];
        let skipped = [
            (works, "work|works"),
            (subjects, "subject|subjects"),
            (self.references, "reference record|reference records"),
            (headless, "with no heading"),
            (self.deleted, "deleted"),
            (self.older_versions, "older version|older versions"),
            (self.not_authority, "not an authority record|not authority records"),
            (self.unreadable, "unreadable"),
        ];
        writeln!(formatter, "{}", account("MARC record|MARC records", &mapped, &skipped))?;

        let [works, subjects, headless] = self.other_targets;
        let mapped = [
            (self.resolution.to_records, "link to a record|links to records"),
            (self.resolution.to_placeholders, "link to a placeholder|links to placeholders"),
            (self.resolution.ambiguous, "ambiguous link|ambiguous links"),
            (self.attributes, "attribute|attributes"),
        ];
        let skipped = [
            (works, "to a work|to works"),
            (subjects, "to a subject or date|to subjects or dates"),
            (headless, "with no heading"),
            (self.on_skipped_records, "on a skipped record|on skipped records"),
        ];
        write!(formatter, "{}", account("5XX field|5XX fields", &mapped, &skipped))?;

        if !self.unknown_terms.is_empty() {
            let mut terms: Vec<_> = self.unknown_terms.values().collect();
            terms.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
            let named: Vec<_> = terms
                .iter()
                .take(NAMED_TERMS)
                .map(|(term, count)| format!("\"{term}\" ({count})"))
                .collect();
            let more = if terms.len() > NAMED_TERMS { " and more" } else { "" };
            let total = counted((terms.len() as u64, "unknown term|unknown terms"));
            write!(formatter, "\n{total}, which --aliases can define: {}{more}", named.join(", "))?;
        }
        let changes = [
            (
                self.resolution.stored_links_changed,
                "link of an earlier record was resolved anew|links of earlier records were resolved anew",
            ),
            (
                self.resolution.statements_moved,
                "statement moved from a placeholder to its record|statements moved from placeholders to their records",
            ),
        ];
        let mut changes = changes.into_iter().filter(|(count, _)| *count > 0);
        changes.try_for_each(|change| write!(formatter, "\n{}", counted(change)))
    }
}
