//! The name in a 1XX, 4XX or 5XX field.

use oxrdf::NamedNodeRef;
use serde::{Deserialize, Serialize};

use super::record::Field;
use super::text::{clean, naco};
use crate::vocab::ns::k;
use crate::vocab::{Term, Vocabulary};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Person,
    Family,
    Body,
    Jurisdiction,
}

/// What a heading is, when it is not an agent's name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum NotAName {
    Work,
    Subject,
    Empty,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Heading {
    pub(crate) kind: Kind,
    pub(crate) label: String,
    /// The kind and the NACO-normalized subfields, as in `person:twain, mark|1835 1910`.
    pub(crate) key: String,
}

impl Kind {
    pub(super) const ALL: [Self; 4] = [Self::Person, Self::Family, Self::Body, Self::Jurisdiction];

    /// The kind of agent that a field names.
    pub(super) fn of(field: Field<'_>) -> Result<Self, NotAName> {
        let is_more_than_a_name = field.has_any("tkvxyz");
        match &field.tag[1..] {
            "30" => Err(NotAName::Work),
            _ if is_more_than_a_name && field.has_any("tk") => Err(NotAName::Work),
            _ if is_more_than_a_name => Err(NotAName::Subject),
            "00" if field.indicator(0) == '3' => Ok(Self::Family),
            "00" => Ok(Self::Person),
            "10" | "11" => Ok(Self::Body),
            "51" => Ok(Self::Jurisdiction),
            _ => Err(NotAName::Subject),
        }
    }

    pub(super) fn class(self) -> NamedNodeRef<'static> {
        match self {
            Self::Person => k::PERSON,
            Self::Family => k::FAMILY,
            Self::Body => k::CORPORATE_BODY,
            Self::Jurisdiction => k::JURISDICTION,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Person => "person",
            Self::Family => "family",
            Self::Body => "body",
            Self::Jurisdiction => "jurisdiction",
        }
    }

    /// A jurisdiction is a corporate body too.
    pub(super) fn broad(self) -> Self {
        if self == Self::Jurisdiction { Self::Body } else { self }
    }

    /// Whether an agent of this kind may be the subject of a property.
    pub(super) fn may_have(self, property: &Term) -> bool {
        let fits = |class: &oxrdf::NamedNode| {
            Vocabulary::builtin().is_at_or_below(self.class(), class.as_ref())
        };
        property.subject.is_empty() || property.subject.iter().any(fits)
    }
}

/// The subfields that make up the name, without relators and control subfields.
pub(crate) fn name_parts(field: Field<'_>) -> impl Iterator<Item = (char, &str)> {
    let relator = relator_code(field);
    field
        .subfields()
        .filter(move |&(code, _)| code.is_ascii_lowercase() && ![relator, 'i', 'w'].contains(&code))
}

/// In a meeting's name, `$e` is a subordinate unit.
pub(super) fn relator_code(field: Field<'_>) -> char {
    if field.tag.ends_with("11") { 'j' } else { 'e' }
}

/// The heading as it is shown. Where a record leaves punctuation out, as GND's do, it is supplied.
pub(super) fn label(field: Field<'_>) -> String {
    let mut label = String::with_capacity(field.content.len());
    for (code, value) in name_parts(field) {
        let value = clean(value);
        if value.is_empty() {
            continue;
        }
        let unpunctuated =
            label.ends_with(|c: char| c.is_alphanumeric() || c == ')') && !value.starts_with('(');
        let (before, after) = match (&field.tag[1..], code) {
            _ if label.is_empty() => ("", ""),
            _ if !unpunctuated => (" ", ""),
            (_, 'g') => (" (", ")"),
            ("10", 'b') | ("11", 'e') => (". ", ""),
            (_, 'c' | 'd' | 'n') => (", ", ""),
            _ => (" ", ""),
        };
        label.extend([before, &value, after]);
    }
    label.truncate(label.trim_end_matches([',', ':', ';', ' ']).len());
    label
}

impl Heading {
    pub(super) fn of(field: Field<'_>) -> Result<Self, NotAName> {
        let mut kind = Kind::of(field)?;
        let label = label(field);
        if label.is_empty() {
            return Err(NotAName::Empty);
        }
        // A government is established in a 151, and cited in a 510 that has no subordinate unit.
        if field.tag.ends_with("10")
            && field.indicator(0) == '1'
            && name_parts(field).all(|(code, _)| "ag".contains(code))
        {
            kind = Kind::Jurisdiction;
        }
        let mut key = String::with_capacity(label.len() + 16);
        key.extend([kind.name(), ":"]);
        for (code, value) in name_parts(field) {
            let start = key.len();
            naco(&clean(value), code == 'a', &mut key);
            if key.len() > start {
                key.push('|');
            }
        }
        match key.strip_suffix('|') {
            Some(_) => drop(key.pop()),
            // Nothing but punctuation, like the band "!!!".
            None => key.push_str(&label),
        }
        Ok(Self { kind, label, key })
    }
}
