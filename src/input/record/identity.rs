//! Which record this is, which version, and whom it describes.

use std::borrow::Cow;

use oxrdf::NamedNodeRef;
use serde::{Deserialize, Serialize};

use super::identifiers::{Minter, authority_iri, canonical, record_key, web_address};
use super::kind::Kind;
use super::text::naco;
use super::traits::Traits;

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

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Agent {
    pub iri: String,
    pub heading: Heading,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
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
    pub clues: Clues,
}

/// What else tells a MARC record from others, and leads to it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Clues {
    /// The keys of its headings in other languages and scripts.
    pub other_headings: Vec<String>,
    /// The identifiers of the record that has taken the place of this deleted one.
    pub replaced_by: Vec<String>,
    /// Its OAI-PMH identifier.
    pub harvested_as: Option<String>,
    pub entry_date: Option<String>,
    /// None where no other record can have its number.
    pub traits: Option<Traits>,
    /// The key that Kindred 0.1 gave it, by taking its number for LC's.
    pub former_key: Option<String>,
    /// Its numbers have the shape of LC's, and are not.
    pub mimics_lc: bool,
}

/// The ways in which a record answers to a key.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Claim {
    Identifier,
    FormerIdentifier,
    /// The identifier of a deleted record.
    DeletedIdentifier,
    Heading,
    OtherHeading,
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
    key.extend(name.chars().filter(|c| *c != ',').map(|c| if c == '|' { ' ' } else { c }));
    key
}

/// What stands for the number of a record that has none: its name.
pub(crate) fn name_number(heading_key: &str) -> String {
    name_key(heading_key).replace([':', ' '], "-")
}

/// The kind that a link gives, and another that its record may have. MARC tells them apart by an
/// indicator, which is often wrong. Only a family's is never set by mistake.
const CONFUSED_KINDS: [(&str, &str); 3] =
    [("body:", "jurisdiction:"), ("jurisdiction:", "body:"), ("person:", "family:")];

fn with_kind_swapped<'a>(
    key: &'a str,
    kinds: impl Iterator<Item = (&'a str, &'a str)>,
) -> impl Iterator<Item = Cow<'a, str>> {
    let swapped =
        kinds.filter_map(|(from, to)| Some([to, key.strip_prefix(from)?].concat().into()));
    (!key.is_empty()).then_some(key.into()).into_iter().chain(swapped)
}

/// The headings that a link with this key may mean, the likeliest first.
pub(crate) fn keys_sought_by(key: &str) -> impl Iterator<Item = Cow<'_, str>> {
    with_kind_swapped(key, CONFUSED_KINDS.into_iter())
}

/// The keys of the links that may mean this heading.
pub(crate) fn keys_seeking(key: &str) -> impl Iterator<Item = Cow<'_, str>> {
    with_kind_swapped(key, CONFUSED_KINDS.into_iter().map(|(link, record)| (record, link)))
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
    /// A record with no source, version or identifier.
    pub fn new(key: String, control_number: String, agent: Result<Agent, NoAgent>) -> Self {
        Self {
            key,
            control_number,
            source: None,
            version: 0,
            identifiers: Vec::new(),
            former_identifiers: Vec::new(),
            agent,
            clues: Clues::default(),
        }
    }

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
        let agent = heading.map(|heading| Agent { iri, heading });
        Self {
            source: Some(source.to_owned()),
            identifiers,
            ..Self::new(key, number.to_owned(), agent)
        }
    }

    /// A record of a registry whose agents have IRIs of their own.
    pub fn registered(source: &str, iri: String, heading: Result<Heading, NoAgent>) -> Self {
        let number = iri.rsplit('/').next().unwrap_or_default().to_owned();
        let key = record_key(source, &number);
        Self {
            source: Some(source.to_owned()),
            identifiers: Vec::from_iter(canonical(&iri, None)),
            ..Self::new(key, number, heading.map(|heading| Agent { iri, heading }))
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
        let others =
            self.clues.other_headings.iter().map(|key| (Claim::OtherHeading, key.as_str()));
        current.chain(former).chain(heading.map(|key| (Claim::Heading, key))).chain(others)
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
