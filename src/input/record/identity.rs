//! Which record this is, which version, and whom it describes.

use oxrdf::NamedNodeRef;
use serde::{Deserialize, Serialize};

use super::identifiers::{Minter, authority_iri, canonical, record_key, web_address};
use super::kind::Kind;
use super::text::naco;

/// What every key of a bare name starts with.
pub(super) const NAME_PREFIX: &str = "name:";

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Heading {
    pub kind: Kind,
    pub label: String,
    /// The kind and the NACO-normalized parts, as in `person:twain, mark|1835 1910`.
    pub key: String,
}

/// What a heading is, when it is not an agent's name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum NotAName {
    Work,
    Subject,
    Empty,
}

/// Why a record describes no agent.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum NoAgent {
    Deleted,
    Reference,
    Heading(NotAName),
    /// It only links agents that other records may describe, as a row of a sheet does.
    OnlyLinks,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Agent {
    pub iri: String,
    pub heading: Heading,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Identity {
    /// The same for all versions: the source and the control number, escaped for use in an IRI.
    pub key: String,
    /// What messages call the record.
    pub control_number: String,
    /// Whose control number it is.
    pub source: Option<String>,
    /// By [`version`].
    pub version: u64,
    /// Sorted, and each once.
    pub identifiers: Vec<String>,
    /// Cancelled numbers, which links may still cite.
    pub former_identifiers: Vec<String>,
    pub agent: Result<Agent, NoAgent>,
}

/// The ways in which a record answers to a key.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Claim {
    Identifier,
    FormerIdentifier,
    /// The identifier of a deleted record.
    DeletedIdentifier,
    Heading,
    /// By [`name_key`]. It follows from the heading, and is not stored.
    Name,
}

/// A date and time that compares as a number, however much of it is given.
pub(crate) fn version(date: &str) -> u64 {
    let digits = date.chars().filter_map(|c| c.to_digit(10)).chain(std::iter::repeat(0));
    digits.take(15).fold(0, |number, digit| number * 10 + u64::from(digit))
}

/// A heading's key without its kind and the marks between its parts, which a bare name lacks.
pub(crate) fn name_key(heading_key: &str) -> String {
    let name = heading_key.split_once(':').map_or(heading_key, |(_, name)| name);
    let mut key = String::with_capacity(NAME_PREFIX.len() + name.len());
    key.push_str(NAME_PREFIX);
    for part in name.split(',') {
        key.push_str(&part.replace('|', " "));
    }
    key
}

impl Heading {
    /// A name that comes in one piece.
    pub fn new(kind: Kind, label: String) -> Self {
        let mut key = String::with_capacity(label.len() + 16);
        key.extend([kind.name(), ":"]);
        let start = key.len();
        naco(&label, true, &mut key);
        if key.len() == start {
            // Nothing but punctuation, like the band "!!!".
            key.push_str(&label);
        }
        Self { kind, label, key }
    }
}

impl Identity {
    /// A record that `source` numbers. A number that is a web address, or LC's or the GND's, gives
    /// the agent its IRI.
    pub fn numbered(
        source: &str,
        number: &str,
        heading: Result<Heading, NoAgent>,
        minter: &Minter,
    ) -> Self {
        let key = record_key(source, number);
        let mut identifiers = Vec::from_iter(canonical(number, Some(source)));
        identifiers.extend(canonical(number, None));
        identifiers.sort_unstable();
        identifiers.dedup();
        let authority = identifiers.iter().find_map(|identifier| authority_iri(identifier));
        let own =
            authority.or_else(|| web_address(number).map(NamedNodeRef::as_str).map(Into::into));
        let iri = own.unwrap_or_else(|| minter.agent(&key));
        Self {
            key,
            control_number: number.to_owned(),
            source: Some(source.to_owned()),
            version: 0,
            identifiers,
            former_identifiers: Vec::new(),
            agent: heading.map(|heading| Agent { iri, heading }),
        }
    }

    /// A record of a registry whose agents have IRIs of their own.
    pub fn registered(source: &str, iri: String, heading: Result<Heading, NoAgent>) -> Self {
        let number = iri.rsplit('/').next().unwrap_or_default().to_owned();
        Self {
            key: record_key(source, &number),
            control_number: number,
            source: Some(source.to_owned()),
            version: 0,
            identifiers: Vec::from_iter(canonical(&iri, None)),
            former_identifiers: Vec::new(),
            agent: heading.map(|heading| Agent { iri, heading }),
        }
    }

    pub fn add_identifiers(&mut self, more: impl IntoIterator<Item = String>) {
        self.identifiers.extend(more);
        self.identifiers.sort_unstable();
        self.identifiers.dedup();
    }

    /// Everything that this record answers to, apart from its bare name.
    pub fn claims(&self) -> impl Iterator<Item = (Claim, &str)> {
        let (claim, heading) = match &self.agent {
            Ok(agent) => (Some(Claim::Identifier), Some(agent.heading.key.as_str())),
            Err(NoAgent::Deleted) => (Some(Claim::DeletedIdentifier), None),
            Err(_) => (None, None),
        };
        let current = self.identifiers.iter().filter_map(move |key| Some((claim?, key.as_str())));
        let former = self.former_identifiers.iter().filter(move |_| heading.is_some());
        let former = former.map(|key| (Claim::FormerIdentifier, key.as_str()));
        current.chain(former).chain(heading.map(|key| (Claim::Heading, key)))
    }

    pub fn name_key(&self) -> Option<String> {
        Some(name_key(&self.agent.as_ref().ok()?.heading.key))
    }

    /// The identifier by which another record would cite this one.
    pub fn citation(&self) -> Option<String> {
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
