//! Adds the missing reciprocal 5XX fields to a MARC file, and changes nothing else in it.
//!
//! The file is read three times: to index its records, to follow their links, and to write.

mod plan;
mod write;

use std::fmt;
use std::io::{self, BufReader, Read, Write};

use oxrdf::NamedNode;
use tempfile::NamedTempFile;

use self::plan::Planner;
use crate::error::{Error, Result};
use crate::input::catalog::Index;
use crate::input::marc::format::{Entry, Format, TextEncoding};
use crate::input::marc::{AuthorityFile, Mapper};

/// Enough of a file to tell its format.
const HEAD: u64 = 64 << 10;

pub(crate) struct Options {
    pub mapper: Mapper,
    pub lenient: bool,
    /// Write only the records that gain a field.
    pub changed_only: bool,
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

/// A copy of the input that can be read again, with text in UTF-8.
struct WorkingCopy {
    copy: NamedTempFile,
    format: Format,
    encoding: TextEncoding,
    lenient: bool,
}

impl WorkingCopy {
    fn new(mut input: impl Read, lenient: bool) -> Result<Self> {
        let mut head = Vec::new();
        (&mut input).take(HEAD).read_to_end(&mut head)?;
        let not_marc =
            || Error::input("this is not MARC: expected ISO 2709, MARCXML, MARC-in-JSON or .mrk");
        let format = Format::detect(&head).ok_or_else(not_marc)?;
        let encoding = format.encoding(&head)?;
        let mut copy = NamedTempFile::new()?;
        io::copy(&mut encoding.decode(head.as_slice().chain(input)), &mut copy)?;
        Ok(Self { copy, format, encoding, lenient })
    }

    fn open(&self) -> io::Result<BufReader<std::fs::File>> {
        Ok(BufReader::with_capacity(1 << 16, self.copy.reopen()?))
    }

    fn each_record(
        &self,
        notify: &mut dyn FnMut(String),
        mut visit: impl FnMut(usize, &Entry) -> io::Result<()>,
    ) -> Result<()> {
        let mut file = AuthorityFile::new(self.format, self.open()?, self.lenient);
        let mut index = 0;
        while let Some(entry) = file.next(notify)? {
            visit(index, entry)?;
            index += 1;
        }
        Ok(())
    }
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
    source.each_record(notify, |_, entry| {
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

    let mut writer = write::Writer::new(&source, charsets, options.changed_only, out)?;
    source.each_record(&mut drop, |index, entry| {
        let fields = additions.get(&index).map_or(&[][..], Vec::as_slice);
        let written = writer.write(entry, fields)?;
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
