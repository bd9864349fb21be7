//! The attributes of one agent, each under a property that its kind may have.

use std::borrow::Cow;
use std::sync::LazyLock;

use oxrdf::{NamedNode, NamedNodeRef};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::kind::Kind;
use super::link::{Period, standard_date};
use crate::vocab::Vocabulary;
use crate::vocab::ns::NAMESPACE;

/// The IRI of a property, and a value.
pub(crate) type Attribute = (Cow<'static, str>, Value);

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum Value {
    Text(String),
    /// A text and its language tag.
    Tagged(String, String),
    Node(String),
    True,
}

/// Each attribute's IRI for each kind of agent. Where the kind cannot have it, a general one stands in.
static PROPERTIES: LazyLock<FxHashMap<(&'static str, Kind), NamedNodeRef<'static>>> =
    LazyLock::new(|| {
        let vocabulary = Vocabulary::in_force();
        let mut properties = FxHashMap::default();
        for term in vocabulary.all_terms() {
            let general = match &term.name {
                name if name.starts_with("dateOf") => "associatedDate",
                name if name.starts_with("placeOf") => "associatedPlace",
                _ => "otherInformation",
            };
            let general =
                vocabulary.term(NamedNode::new_unchecked([NAMESPACE, general].concat()).as_ref());
            for kind in Kind::ALL {
                let property = general.filter(|_| !kind.may_have(term)).unwrap_or(term);
                properties.insert((term.name.as_str(), kind), property.iri.as_ref());
            }
        }
        properties
    });

pub(crate) struct Attributes {
    kind: Kind,
    values: Vec<(Value, Cow<'static, str>)>,
}

impl Attributes {
    pub fn new(kind: Kind) -> Self {
        Self { kind, values: Vec::with_capacity(16) }
    }

    /// The one kind of agent that can have this attribute, if there is only one.
    pub fn kind_that_has(name: &str) -> Kind {
        let term = Vocabulary::in_force()
            .term(NamedNode::new_unchecked([NAMESPACE, name].concat()).as_ref());
        term.map_or(Kind::Agent, |term| Kind::within(&term.subject))
    }

    /// Adds text under one of Kindred's attributes, by its local name.
    pub fn add(&mut self, name: &'static str, text: String) {
        self.add_value(name, Value::Text(text));
    }

    pub fn add_value(&mut self, name: &'static str, value: Value) {
        if let Some(property) = PROPERTIES.get(&(name, self.kind)) {
            self.state(property.as_str(), value);
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.values.iter().any(|(_, property)| property.strip_prefix(NAMESPACE) == Some(name))
    }

    /// Adds a value under any property, whatever the kind.
    pub fn state(&mut self, property: impl Into<Cow<'static, str>>, value: Value) {
        if !matches!(&value, Value::Text(text) | Value::Tagged(text, _) if text.is_empty()) {
            self.values.push((value, property.into()));
        }
    }

    /// Adds a date in ISO 8601 where it can be read, and else as it is.
    pub fn add_date(&mut self, name: &'static str, date: &str) {
        self.add(name, standard_date(date).unwrap_or_else(|| date.to_owned()));
    }

    /// Adds when the agent began and ended.
    pub fn add_existence(&mut self, period: Period) {
        let names = match self.kind {
            Kind::Person => ["dateOfBirth", "dateOfDeath"],
            Kind::Agent => ["associatedDate"; 2],
            _ => ["dateOfEstablishment", "dateOfTermination"],
        };
        self.add_date(names[0], period.start);
        self.add_date(names[1], period.end);
    }

    /// Each value once, and a year only where no fuller date repeats it.
    pub fn finish(mut self) -> Vec<Attribute> {
        self.values.sort_unstable_by(|a, b| b.cmp(a));
        self.values.dedup();
        // A fuller date sorts before the year that it starts with.
        let mut kept: Vec<Attribute> = Vec::with_capacity(self.values.len());
        let mut dates: Vec<usize> = Vec::new();
        for (value, property) in self.values {
            if let Value::Text(date) = &value
                && property.strip_prefix(NAMESPACE).is_some_and(|name| name.starts_with("dateOf"))
            {
                let last =
                    dates.iter().rev().map(|place| &kept[*place]).find(|(its, _)| *its == property);
                if let Some((_, Value::Text(fuller))) = last
                    && fuller.strip_prefix(date.as_str()).is_some_and(|rest| rest.starts_with('-'))
                {
                    continue;
                }
                dates.push(kept.len());
            }
            kept.push((property, value));
        }
        kept
    }
}
