//! Which record this is, which version, and whom it describes.

use super::heading::{Heading, Kind, NotAName};
use super::identifiers::{AUTHORITIES, Minter, authority_iri, canonical, escaped, is_lc_name};
use super::record::{Record, without_blanks};
use super::text::clean;

/// Why a record describes no agent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Skipped {
    Deleted,
    Reference,
    Heading(NotAName),
}

#[derive(Debug)]
pub(crate) struct Agent {
    pub(crate) iri: String,
    pub(crate) heading: Heading,
}

#[derive(Debug)]
pub(crate) struct Identity {
    /// The same for all versions: 003 and 001, escaped for use in an IRI.
    pub(crate) key: String,
    pub(crate) control_number: String,
    /// Whose control number it is.
    pub(crate) source: Option<String>,
    /// Field 005 as a number.
    pub(crate) version: u64,
    /// Sorted, and each once.
    pub(crate) identifiers: Vec<String>,
    /// Cancelled LC and GND numbers, which links may still cite.
    pub(crate) former_identifiers: Vec<String>,
    pub(crate) agent: Result<Agent, Skipped>,
}

/// A date and time that compares as a number, however much of it is given.
pub(super) fn version(field_005: &str) -> u64 {
    let digits = field_005.chars().filter_map(|c| c.to_digit(10)).chain(std::iter::repeat(0));
    digits.take(15).fold(0, |number, digit| number * 10 + u64::from(digit))
}

impl Identity {
    pub(super) fn of(record: &Record, minter: &Minter) -> Self {
        let heading = heading(record);
        let (mut identifiers, mut former_identifiers) = identifiers(record);
        let first_of = |tag| record.fields().find(|field| field.tag == tag)?.first('a');
        let control_number = record.control_number();
        let control_number =
            control_number.or_else(|| first_of("010").or(first_of("035")).map(without_blanks));
        let control_number = control_number.filter(|number| !number.is_empty());
        let is_lc = control_number.as_deref().is_some_and(is_lc_name);
        let source = record.control("003").map(clean);
        let source = source.as_deref().or(is_lc.then_some("DLC"));

        // The record's own number goes first, so that it decides the IRI.
        let own = control_number.as_deref().and_then(|number| canonical(number, source));
        identifiers.splice(..0, own);
        let control_number = control_number.unwrap_or_else(|| {
            let field = record.heading();
            field.map(super::heading::label).unwrap_or_default()
        });
        let key = match source {
            Some(source) => [&escaped(source), "/", &escaped(&control_number)].concat(),
            None => escaped(&control_number).to_string(),
        };
        let agent = heading.map(|heading| {
            // GND's own records may cite an LC number too.
            let order = if source == Some("DE-101") { [1, 0] } else { [0, 1] };
            let mut preferred = order.iter().flat_map(|&index| {
                identifiers
                    .iter()
                    .filter(move |identifier| identifier.starts_with(AUTHORITIES[index].0))
            });
            let iri = preferred.find_map(|identifier| authority_iri(identifier));
            Agent { iri: iri.unwrap_or_else(|| minter.agent(&key)), heading }
        });
        for list in [&mut identifiers, &mut former_identifiers] {
            list.sort_unstable();
            list.dedup();
        }
        let version = version(record.control("005").unwrap_or_default());
        Self {
            key,
            control_number,
            source: source.map(str::to_owned),
            version,
            identifiers,
            former_identifiers,
            agent,
        }
    }

    /// The value of a `$0` that leads to this record.
    pub(crate) fn citation(&self) -> Option<String> {
        let iri = &self.agent.as_ref().ok()?.iri;
        let authority = self
            .identifiers
            .iter()
            .find(|identifier| authority_iri(identifier).as_ref() == Some(iri));
        let own = || {
            canonical(&self.control_number, self.source.as_deref())
                .filter(|own| self.identifiers.contains(own))
        };
        authority.cloned().or_else(own)
    }
}

fn heading(record: &Record) -> Result<Heading, Skipped> {
    if b"dsx".contains(&record.leader_at(5)) {
        return Err(Skipped::Deleted);
    }
    let field = record.heading();
    let heading = field.map_or(Err(NotAName::Empty), Heading::of).map_err(Skipped::Heading)?;
    match (record.fixed(9), record.fixed(14)) {
        (Some(b'b' | b'c'), _) => Err(Skipped::Reference),
        // A place that cannot be a main entry is a river or a region, not a government.
        (_, Some(b'b')) if heading.kind == Kind::Jurisdiction => {
            Err(Skipped::Heading(NotAName::Subject))
        }
        _ => Ok(heading),
    }
}

/// The current and the cancelled identifiers in 010, 035 and 024, in that order.
fn identifiers(record: &Record) -> (Vec<String>, Vec<String>) {
    let (mut current, mut former) = (Vec::new(), Vec::new());
    for tag in ["010", "035", "024"] {
        for field in record.fields().filter(|field| field.tag == tag) {
            let source = if tag == "010" { Some("DLC") } else { field.first('2') };
            for (code, value) in field.subfields() {
                match code {
                    'a' | '0' | '1' => current.extend(canonical(value, source)),
                    'z' => former.extend(
                        canonical(value, source).filter(|old| authority_iri(old).is_some()),
                    ),
                    _ => {}
                }
            }
        }
    }
    (current, former)
}
