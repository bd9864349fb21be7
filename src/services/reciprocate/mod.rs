//! Adds the missing reciprocal 5XX fields to a MARC file, and changes nothing else in it.
//!
//! The file is read three times: to index its records, to follow their links, and to write.

mod plan;
mod source;
mod write;

use std::fmt;
use std::io::{Read, Write};

use oxrdf::NamedNode;

use self::plan::Planner;
use self::source::WorkingCopy;
pub(crate) use self::write::Container;
use crate::error::{Error, Result};
use crate::input::catalog::Index;
use crate::input::marc::Mapper;
use crate::input::marc::format::Revision;

pub(crate) struct Options {
    pub mapper: Mapper,
    pub lenient: bool,
    /// Write only the records that gain a field.
    pub changed_only: bool,
    /// None for the input's own.
    pub container: Option<Container>,
    /// The designators that may be added; empty for all.
    pub only: Vec<NamedNode>,
    pub except: Vec<NamedNode>,
}

/// What happened to a link.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outcome {
    Added,
    Disagrees,
    ToItself,
    Ambiguous,
    NoRoom,
}

/// One line of the report.
#[derive(Debug)]
pub(crate) struct Finding {
    pub outcome: Outcome,
    pub control_number: String,
    pub detail: String,
}

#[derive(Debug, Default)]
pub(crate) struct Report {
    pub findings: Vec<Finding>,
    records: usize,
    changed_records: usize,
    /// Links that already have a link back.
    answered: usize,
    /// Links to agents that have no record in the file.
    outside: usize,
    not_chosen: usize,
}

/// Copies `input`, which is not compressed, to `out` with the missing fields added.
pub(crate) fn reciprocate(
    input: impl Read,
    options: &Options,
    out: &mut dyn Write,
    notify: &mut dyn FnMut(String),
) -> Result<Report> {
    let source = WorkingCopy::new(input, options.lenient)?;
    let (mut catalog, mut charsets) = (Index::default(), write::Charsets::default());
    let left_out = source.each_record(notify, |_, entry| {
        catalog.add(&options.mapper.identity(&entry.record));
        charsets.observe(entry);
        Ok(())
    })?;
    catalog.seal();

    let mut planner = Planner::new(&catalog, options);
    source.each_record(&mut drop, |index, entry| {
        planner.follow_links(index, &entry.record);
        Ok(())
    })?;
    let (additions, mut report) = planner.finish();

    let mut writer =
        write::Writer::new(&source, charsets, options.container, options.changed_only, out)?;
    if writer.converts && !options.changed_only && left_out > 0 {
        return Err(Error::input(format!(
            "another format would lose what is not a readable authority record ({left_out} in all); keep the input's format, or add --changed-only"
        )));
    }
    source.each_record(&mut drop, |index, entry| {
        let fields = additions.get(&index).map_or(&[][..], Vec::as_slice);
        let revision = Revision { added: fields.to_vec(), ..Revision::default() };
        let written = writer.write(entry, Some(&revision).filter(|_| !fields.is_empty()))?;
        report.records += 1;
        report.changed_records += usize::from(written.is_ok() && !fields.is_empty());
        for field in fields {
            let (outcome, detail) = match &written {
                Ok(()) => (Outcome::Added, field.to_string()),
                Err(cause) => (Outcome::NoRoom, format!("{field} was not added: {cause}")),
            };
            let control_number = options.mapper.identity(&entry.record).control_number;
            report.findings.push(Finding { outcome, control_number, detail });
        }
        Ok(())
    })?;
    writer.finish()?;
    report.findings.sort_by_key(|finding| finding.outcome);
    Ok(report)
}

impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let outcome = match self.outcome {
            Outcome::Added => "add",
            Outcome::Disagrees => "disagrees",
            Outcome::ToItself => "self-link",
            Outcome::Ambiguous => "ambiguous",
            Outcome::NoRoom => "no-room",
        };
        let one_line = |text: &str| text.replace(char::is_control, " ");
        write!(
            formatter,
            "{outcome}\t{}\t{}",
            one_line(&self.control_number),
            one_line(&self.detail)
        )
    }
}

impl Report {
    pub(crate) fn summary(&self, dry_run: bool) -> String {
        let count =
            |outcome| self.findings.iter().filter(|finding| finding.outcome == outcome).count();
        let added = count(Outcome::Added);
        format!(
            "{} {added} reciprocal field{} to {} of {} records\n\
             Links already answered: {}; to agents outside the file: {}; not among the chosen designators: {}\n\
             Left for a cataloguer: {} disagreeing, {} to the record itself, {} ambiguous, {} with no room",
            if dry_run { "Would add" } else { "Added" },
            if added == 1 { "" } else { "s" },
            self.changed_records,
            self.records,
            self.answered,
            self.outside,
            self.not_chosen,
            count(Outcome::Disagrees),
            count(Outcome::ToItself),
            count(Outcome::Ambiguous),
            count(Outcome::NoRoom),
        )
    }
}
