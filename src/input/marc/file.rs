//! The authority records of one file, with repairs reported and faults stopped at or skipped.

use std::io::BufRead;

use super::format::{Entry, Fault, Format, Records};
use super::record::Record;
use crate::budget;
use crate::error::{Error, Result};
use crate::input::catalog::Withdrawal;

/// One kind of repair is reported this many times in a file, and counted after that.
const REPORTED_REPAIRS: u64 = 5;

pub(crate) struct AuthorityFile<'a> {
    records: Records<'a>,
    lenient: bool,
    repairs: Vec<(&'static str, u64)>,
    authority_records: u64,
    pub(crate) unreadable: u64,
    /// Bibliographic, holdings and classification records.
    pub(crate) other_records: u64,
    first_other: Option<String>,
}

impl<'a> AuthorityFile<'a> {
    pub(crate) fn new(format: Format, input: impl BufRead + 'a, lenient: bool) -> Self {
        let records = Records::new(format, input);
        Self {
            records,
            lenient,
            repairs: Vec::new(),
            authority_records: 0,
            unreadable: 0,
            other_records: 0,
            first_other: None,
        }
    }

    /// The next authority record. Do not call this again after `None` or an error.
    pub(crate) fn next(&mut self, notify: &mut dyn FnMut(String)) -> Result<Option<&mut Entry>> {
        loop {
            budget::check()?;
            let (cause, goes_on) = match self.records.advance() {
                Ok(false) => break,
                Ok(true) if is_unimarc(&self.records.entry.record) => {
                    let cause =
                        "this is UNIMARC, which Kindred does not read; convert it to MARC 21";
                    return Err(Error::input(format!("{}: {cause}", self.records.entry.place())));
                }
                Ok(true) if self.records.entry.record.leader_at(6) == b'z' => {
                    self.authority_records += 1;
                    self.report_repairs(notify);
                    return Ok(Some(&mut self.records.entry));
                }
                Ok(true) => {
                    self.pass_over_other_record()?;
                    continue;
                }
                Err(Fault::Io(error)) => return Err(error.into()),
                Err(Fault::Record(cause)) => (cause, true),
                Err(Fault::File(cause)) => (cause, false),
            };
            let message = format!("{}: {cause}", self.records.entry.place());
            if !self.lenient {
                return Err(Error::input(message));
            }
            self.unreadable += 1;
            notify(format!(
                "{message}; skipped{}",
                if goes_on { "" } else { ", with the rest of the file" }
            ));
            if !goes_on {
                break;
            }
        }
        for (repair, count) in self.repairs.iter().filter(|(_, count)| *count > REPORTED_REPAIRS) {
            notify(format!("{} more records: {repair}", count - REPORTED_REPAIRS));
        }
        match self.first_other.take() {
            Some(message) if self.authority_records == 0 => return Err(Error::input(message)),
            Some(message) => notify(match self.other_records - 1 {
                0 => format!("{message}; skipped"),
                more => format!("{message}; skipped, with {more} more like it"),
            }),
            None => {}
        }
        Ok(None)
    }

    /// The OAI-PMH headers so far that are marked deleted.
    pub(crate) fn take_withdrawals(&mut self) -> Vec<Withdrawal> {
        self.records.take_withdrawals()
    }

    fn pass_over_other_record(&mut self) -> Result<()> {
        let entry = &self.records.entry;
        let code = char::from(entry.record.leader_at(6));
        let kind = match code {
            'u' | 'v' | 'x' | 'y' => "holdings",
            'w' => "classification",
            'q' => "community information",
            _ => "bibliographic",
        };
        let message = || {
            format!(
                "{}: this is a {kind} record (leader/06 is {code}), and Kindred reads authority records (z)",
                entry.place()
            )
        };
        if !self.lenient {
            return Err(Error::input(message()));
        }
        self.other_records += 1;
        self.first_other.get_or_insert_with(message);
        Ok(())
    }

    fn report_repairs(&mut self, notify: &mut dyn FnMut(String)) {
        let entry = &self.records.entry;
        for repair in &entry.repairs {
            let known = self.repairs.iter().position(|(known, _)| known == repair);
            let index = known.unwrap_or_else(|| {
                self.repairs.push((repair, 0));
                self.repairs.len() - 1
            });
            self.repairs[index].1 += 1;
            if self.repairs[index].1 <= REPORTED_REPAIRS {
                notify(format!("{}: {repair}", entry.place()));
            }
        }
    }
}

/// UNIMARC has its heading or title in a 2XX, and coded data that starts with a date in 100.
fn is_unimarc(record: &Record) -> bool {
    let is_coded = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count() >= 8;
    let has_its_marks = || match record.field("100") {
        Some(field) => field.first('a').is_some_and(is_coded),
        None => record.leader_at(23) != b'0' && b"xyz".contains(&record.leader_at(6)),
    };
    record.field("008").is_none()
        && record.fields().any(|field| ("200"..="240").contains(&field.tag) || field.tag == "250")
        && has_its_marks()
}
