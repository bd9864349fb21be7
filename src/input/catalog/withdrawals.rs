//! OAI-PMH headers that are marked deleted. They hold no record, so theirs has to be found.

use rustc_hash::FxHashMap;

use super::index::Index;
use super::stored::Stored;
use crate::error::Result;
use crate::input::record::{Description, Identity, NoAgent, Record, version};

/// A number shorter than this, with no letter, is in too many files to tell a record.
const TELLING_DIGITS: usize = 6;

pub(crate) struct Withdrawal {
    /// As in `oai:dnb.de/authorities/139205527`.
    pub identifier: String,
    pub datestamp: String,
}

/// A record that a withdrawal may mean.
struct Candidate {
    record: Identity,
    /// It came with this very identifier.
    is_certain: bool,
}

#[derive(Default)]
pub(super) struct Withdrawals {
    headers: Vec<Withdrawal>,
    /// By each identifier, and by the number at its end.
    candidates: FxHashMap<String, Vec<Candidate>>,
}

impl Withdrawal {
    fn number(&self) -> &str {
        self.identifier.rsplit([':', '/']).next().unwrap_or_default()
    }

    /// Whether the number is enough to tell the record, which has it.
    fn tells(&self, record: &Identity) -> bool {
        let source = record.key.split_once('/').map(|(source, _)| source);
        if self.identifier.contains("dnb.de") {
            return source == Some("DE-101");
        }
        let names_source = |part: &str| source.is_some_and(|code| code.eq_ignore_ascii_case(part));
        self.number().trim_start_matches('0').len() >= TELLING_DIGITS
            || self.number().contains(char::is_alphabetic)
            || self.identifier.split([':', '/', '.']).any(names_source)
    }

    /// A day with no time stands for the end of that day.
    fn date(&self, record: &Identity) -> String {
        match self.datestamp.len() {
            0 => format!("{:015}", record.version),
            1..=10 => format!("{}T23:59:59Z", self.datestamp),
            _ => self.datestamp.clone(),
        }
    }

    fn deletion(&self, record: &Identity) -> Record {
        let date = self.date(record);
        let identity = Identity {
            version: version(&date),
            identifiers: record.identifiers.clone(),
            ..Identity::new(
                record.key.clone(),
                record.control_number.clone(),
                Err(NoAgent::Deleted),
            )
        };
        let status = Some("deleted".to_owned());
        Record {
            identity,
            description: Description { version: date, status, ..Default::default() },
        }
    }
}

impl Withdrawals {
    pub fn add(&mut self, header: Withdrawal) {
        for key in [&header.identifier, header.number()] {
            self.candidates.entry(key.to_owned()).or_default();
        }
        self.headers.push(header);
    }

    pub fn is_empty(&self) -> bool {
        self.headers.is_empty()
    }

    /// Takes a record that some header may mean. One that came by OAI-PMH answers only to the
    /// identifier that it came with.
    pub fn consider(&mut self, record: Identity) {
        let harvested_as = record.clues.harvested_as.as_ref();
        let is_certain = harvested_as.is_some();
        let key = harvested_as.unwrap_or(&record.control_number);
        if let Some(candidates) = self.candidates.get_mut(key)
            && candidates.iter().all(|known| known.record.key != record.key)
        {
            candidates.push(Candidate { record, is_certain });
        }
    }

    pub fn consider_stored(&mut self, stored: Stored<'_>, index: &Index) -> Result<()> {
        let wanted: Vec<_> = self.candidates.keys().cloned().collect();
        for key in wanted {
            for record_key in stored.records_known_as(&key)? {
                if !index.replaces(&record_key) {
                    self.consider(stored.graph(&record_key)?.identity(record_key));
                }
            }
        }
        Ok(())
    }

    fn record_of(&self, header: &Withdrawal) -> Option<&Identity> {
        let under = |key: &str| self.candidates.get(key).into_iter().flatten();
        let certain = under(&header.identifier).find(|candidate| candidate.is_certain);
        let mut numbered = under(header.number()).filter(|found| header.tells(&found.record));
        let only = numbered.next().filter(|_| numbered.next().is_none());
        certain.or(only).map(|candidate| &candidate.record)
    }

    /// A deleted version of each record that is found.
    pub fn deletions(&self, notify: &mut dyn FnMut(String)) -> Vec<Record> {
        let mut deletions = Vec::new();
        let mut unmatched = Vec::new();
        for header in &self.headers {
            match self.record_of(header) {
                Some(record) => deletions.push(header.deletion(record)),
                None => unmatched.push(&header.identifier),
            }
        }
        if let Some(first) = unmatched.first() {
            notify(format!(
                "OAI-PMH headers marked deleted that tell no one record, and were not applied: {} (the first is {first})",
                unmatched.len()
            ));
        }
        deletions
    }
}
