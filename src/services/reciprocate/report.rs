//! What became of each link.

use std::fmt;

use crate::input::catalog::Account;
use crate::input::marc::record::{OwnedField, Record};
use crate::input::record::Identity;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outcome {
    Added,
    NeedsNote,
    Disagrees,
    ToItself,
    Ambiguous,
    NoRoom,
    Faulted,
    UnknownTerm,
    Undifferentiated,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        match self {
            Self::Added => "add",
            Self::NeedsNote => "needs-663",
            Self::Disagrees => "disagrees",
            Self::ToItself => "self-link",
            Self::Ambiguous => "ambiguous",
            Self::NoRoom => "no-room",
            Self::Faulted => "faulted",
            Self::UnknownTerm => "unknown-term",
            Self::Undifferentiated => "undifferentiated",
        }
    }
}

/// One line of the report.
#[derive(Debug)]
pub(crate) struct Finding {
    pub outcome: Outcome,
    pub control_number: String,
    pub detail: String,
}

#[derive(Default)]
pub(crate) struct Report {
    pub findings: Vec<Finding>,
    pub(super) records: usize,
    pub(super) changed_records: usize,
    /// Links that already have a link back.
    pub(super) answered: usize,
    /// Links to agents that have no record in the file.
    pub(super) outside: usize,
    pub(super) not_chosen: usize,
    /// Counts the unknown terms.
    pub(super) account: Account,
}

impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [number, detail] =
            [&self.control_number, &self.detail].map(|text| text.replace(char::is_control, " "));
        write!(formatter, "{}\t{number}\t{detail}", self.outcome.name())
    }
}

impl Report {
    pub(super) fn note(&mut self, outcome: Outcome, record: &Identity, detail: String) {
        let control_number = record.control_number.clone();
        self.findings.push(Finding { outcome, control_number, detail });
    }

    pub(super) fn add(&mut self, identity: &Identity, field: &OwnedField, record: &Record) {
        self.note(Outcome::Added, identity, field.to_string());
        if field.as_field().is_for_663() {
            let verb = if record.field("663").is_some() { "check the" } else { "add a" };
            let detail = format!("{verb} 663 that explains {field}, which catalogues do not show");
            self.note(Outcome::NeedsNote, identity, detail);
        }
    }

    pub(super) fn refuse(
        &mut self,
        why: Outcome,
        record: &Identity,
        field: &OwnedField,
        cause: &str,
    ) {
        self.note(why, record, format!("{field} was not added: {cause}"));
    }

    pub fn count(&self, outcome: Outcome) -> usize {
        self.findings.iter().filter(|finding| finding.outcome == outcome).count()
    }

    pub fn summary(&self, dry_run: bool) -> String {
        let added = self.count(Outcome::Added);
        let left = [
            (Outcome::Disagrees, "disagreeing"),
            (Outcome::ToItself, "to the record itself"),
            (Outcome::Ambiguous, "ambiguous"),
            (Outcome::NoRoom, "with no room"),
            (Outcome::Faulted, "faulted"),
            (Outcome::UnknownTerm, "with an unknown term"),
            (Outcome::Undifferentiated, "of an undifferentiated name"),
        ];
        let left = left.map(|(outcome, words)| format!("{} {words}", self.count(outcome)));
        let unknown_terms = self.account.report_unknown_terms().map(|line| format!("\n{line}"));
        format!(
            "{} {added} reciprocal field{} to {} of {} records\n\
             Links already answered: {}; to agents outside the file: {}; left out by the profile or the options: {}\n\
             Left for a cataloguer: {}{}",
            if dry_run { "Would add" } else { "Added" },
            if added == 1 { "" } else { "s" },
            self.changed_records,
            self.records,
            self.answered,
            self.outside,
            self.not_chosen,
            left.join(", "),
            unknown_terms.unwrap_or_default(),
        )
    }
}
