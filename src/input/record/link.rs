//! A link as a record gives it, before it is known where it leads.

use oxrdf::NamedNodeRef;
use serde::{Deserialize, Serialize};

use super::identifiers::{Minter, authority_iri, canonical};
use super::identity::{Claim, Heading, NAME_PREFIX, name_key};
use super::kind::Kind;
use crate::dates::{self, Date};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Link {
    /// None for the record's own agent.
    pub from: Option<Target>,
    /// With none, the target is only mentioned.
    pub designators: Vec<String>,
    pub to: Target,
    #[serde(default, skip_serializing_if = "Details::is_empty")]
    pub details: Details,
}

/// What a record says of one occurrence of a link.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Details {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end: Option<String>,
    /// As given, where that is not a start and an end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub date: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role: Option<String>,
    /// Texts or IRIs.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sources: Vec<String>,
}

/// The two ends of a span of time, as given. An open end is empty.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Period<'a> {
    pub start: &'a str,
    pub end: &'a str,
}

/// How a link identifies the agent at one of its ends.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Target {
    pub kind: Kind,
    /// Empty if the link gives only an IRI.
    pub label: String,
    /// That of a heading or of a bare name. Empty if the name must not be searched for.
    pub key: String,
    /// In the record's order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub identifiers: Vec<String>,
    /// Numbers from a library's own subfields, which count for less than the heading.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub local_numbers: Vec<String>,
    /// What the source itself calls the agent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub iri: Option<String>,
    /// The kind comes from the designator, so a record of another kind may be meant.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_kind_guessed: bool,
}

impl Link {
    /// The designator of a link that only carries the dates of an attribute.
    pub const AFFILIATION: NamedNodeRef<'static> =
        NamedNodeRef::new_unchecked("https://w3id.org/kindred/terms/affiliation");

    /// Whether it relates two agents, and counts as a link in summaries.
    pub fn is_relationship(&self) -> bool {
        self.designators.iter().any(|designator| designator != Self::AFFILIATION.as_str())
    }

    pub fn new(designator: NamedNodeRef, to: Target) -> Self {
        let designators = vec![designator.as_str().to_owned()];
        Self { from: None, designators, to, details: Details::default() }
    }
}

impl<'a> Period<'a> {
    pub fn new(start: &'a str, end: &'a str) -> Self {
        let [start, end] = [start, end].map(|text| {
            let is_open = ["present", "now", "today", "ongoing", "..", "9999", "9999-12-31"]
                .iter()
                .any(|word| text.trim().eq_ignore_ascii_case(word));
            if is_open || dates::is_placeholder(text) { "" } else { text.trim() }
        });
        Self { start, end }
    }

    /// Reads `1991-2001`, `1991 – present` and `1991-11-25/2001-05-11`, with any remark in brackets.
    pub fn parse(text: &'a str) -> Option<Self> {
        let text = text.split_once(" (").map_or(text, |(dates, _)| dates).trim();
        let is_year =
            |year: &str| year.len() >= 3 && year.bytes().all(|byte| byte.is_ascii_digit());
        let separators = [" - ", " to ", "–", "—", "/", "-"];
        separators.into_iter().find_map(|separator| {
            let (start, end) = text.split_once(separator)?;
            let period = Self::new(start, end);
            let ends = || [period.start, period.end].into_iter().filter(|end| !end.is_empty());
            let is_date = |end: &str| match separator {
                // A hyphen or a slash is also found inside one date.
                "-" => is_year(end),
                "/" => end.split('-').next().is_some_and(is_year) && Date::parse(end).is_some(),
                _ => Date::parse(end).is_some(),
            };
            (ends().next().is_some() && ends().all(is_date)).then_some(period)
        })
    }
}

pub(super) fn standard_date(text: &str) -> Option<String> {
    Date::parse(text).map(edtf)
}

/// The date in ISO 8601, with EDTF's mark for any doubt: `ca. 1900` is `1900~`.
pub(crate) fn edtf(date: Date) -> String {
    let doubt = match (date.probable, date.approximate) {
        (false, false) => "",
        (true, false) => "?",
        (false, true) => "~",
        (true, true) => "%",
    };
    date.iso() + doubt
}

impl Details {
    pub fn is_empty(&self) -> bool {
        let texts = [&self.start, &self.end, &self.date, &self.role];
        texts.iter().all(|text| text.is_none()) && self.sources.is_empty()
    }

    /// Keeps what can be read of the period, and all of it as given if that is not everything.
    pub fn set_period(&mut self, period: Period) {
        self.start = standard_date(period.start);
        self.end = standard_date(period.end);
        if self.start.is_some() == period.start.is_empty()
            || self.end.is_some() == period.end.is_empty()
        {
            self.date = Some(format!("{} - {}", period.start, period.end).trim().to_owned());
        }
    }

    /// Takes a period or a single date in one text.
    pub fn set_date(&mut self, text: &str) {
        match Period::parse(text) {
            Some(period) => self.set_period(period),
            None if text.is_empty() => {}
            None => self.date = Some(text.to_owned()),
        }
    }

    pub fn add_role(&mut self, words: &str) {
        if !words.is_empty() {
            let earlier = self.role.take().map(|role| role + "; ");
            self.role = Some(earlier.unwrap_or_default() + words);
        }
    }
}

impl Target {
    /// An agent whose record has this very heading, or one of the identifiers.
    pub fn headed(heading: Heading, identifiers: Vec<String>) -> Self {
        let Heading { kind, label, key } = heading;
        let local_numbers = Vec::new();
        Self { kind, label, key, identifiers, local_numbers, iri: None, is_kind_guessed: false }
    }

    /// An agent of this name, however its record divides the name.
    pub fn named(kind: Kind, name: String) -> Self {
        let mut heading = Heading::new(kind, name);
        heading.key = if heading.label.is_empty() { String::new() } else { name_key(&heading.key) };
        Self::headed(heading, Vec::new())
    }

    /// The agent with this IRI, whatever records there are.
    pub fn at(iri: String) -> Self {
        Self { iri: Some(iri), ..Self::named(Kind::Agent, String::new()) }
    }

    /// Adds the IRI by which the source cites the agent.
    pub fn cite(&mut self, iri: NamedNodeRef) {
        self.identifiers.extend(canonical(iri.as_str(), None));
        self.iri = Some(iri.as_str().to_owned());
    }

    /// Takes a kind that follows from the designator, unless the source gives one.
    pub fn guess_kind(&mut self, kind: Kind) {
        if self.kind == Kind::Agent && kind != Kind::Agent {
            self.kind = kind;
            self.is_kind_guessed = true;
        }
    }

    pub fn name_claim(&self) -> Claim {
        if self.key.starts_with(NAME_PREFIX) { Claim::Name } else { Claim::Heading }
    }

    /// A sheet has one column for names and ids, so a name of one word may be either.
    pub fn possible_identifiers(&self) -> impl Iterator<Item = &String> {
        let may_be_id = self.identifiers.is_empty()
            && self.name_claim() == Claim::Name
            && !self.label.contains(' ');
        self.identifiers.iter().chain(may_be_id.then_some(&self.label))
    }

    /// What a record must have, as an identifier or as its heading, to matter to this link.
    pub fn keys(&self) -> impl Iterator<Item = &String> {
        let name = Some(&self.key).filter(|key| !key.is_empty());
        self.possible_identifiers().chain(&self.local_numbers).chain(name)
    }

    /// The LC and GND IRIs that the link cites.
    pub fn authority_iris(&self) -> impl Iterator<Item = (&str, String)> {
        self.identifiers
            .iter()
            .filter_map(|identifier| Some((identifier.as_str(), authority_iri(identifier)?)))
    }

    /// The IRIs that mean this agent with or without a record, the preferred one first.
    pub fn own_iris(&self) -> impl Iterator<Item = String> {
        self.authority_iris().map(|(_, iri)| iri).chain(self.iri.clone())
    }

    /// The node that stands for the agent while no one record is found for it.
    pub fn placeholder(&self, minter: &Minter) -> String {
        self.own_iris().next().unwrap_or_else(|| {
            minter.hashed("heading", &[self.identifiers.first().unwrap_or(&self.key)]).into_string()
        })
    }
}
