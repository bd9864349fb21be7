//! The FRAD attributes of an agent, from 046, 368 to 378, 670, 678 and GND's 5XX.

use std::sync::LazyLock;

use oxrdf::{NamedNode, NamedNodeRef};
use rustc_hash::FxHashMap;

use super::heading::{self, Kind};
use super::record::Field;
use super::text::clean;
use crate::vocab::Vocabulary;
use crate::vocab::ns::NAMESPACE;

const SOURCE: NamedNodeRef<'static> =
    NamedNodeRef::new_unchecked("http://purl.org/dc/terms/source");

/// The attribute in a subfield.
fn attribute(tag: &str, code: char) -> Option<&'static str> {
    Some(match (tag, code) {
        ("046", 'f') => "dateOfBirth",
        ("046", 'g') => "dateOfDeath",
        ("046", 'q') => "dateOfEstablishment",
        ("046", 'r') => "dateOfTermination",
        ("368", 'a' | 'b') => "typeOfCorporateBody",
        ("368", 'c') => "otherDesignation",
        ("368", 'd') => "titleOfPerson",
        ("370", 'a') => "placeOfBirth",
        ("370", 'b') => "placeOfDeath",
        ("370", 'c') => "country",
        ("370", 'e') => "placeOfResidence",
        ("370", 'f' | 'g') => "associatedPlace",
        ("371", 'm') => "address",
        ("372", 'a') => "fieldOfActivity",
        ("373", 'a') => "affiliation",
        ("374", 'a') => "occupation",
        ("375", 'a') => "gender",
        ("376", 'a') => "typeOfFamily",
        ("376", 'b' | 'c') => "otherInformation",
        ("377", 'a' | 'l') => "languageUsed",
        ("378", 'q') => "fullerFormOfName",
        _ => return None,
    })
}

/// Each attribute's IRI for each kind of agent. Where the kind cannot have it, a general one stands in.
static PROPERTIES: LazyLock<FxHashMap<(&'static str, Kind), NamedNodeRef<'static>>> =
    LazyLock::new(|| {
        let vocabulary = Vocabulary::builtin();
        let mut properties = FxHashMap::default();
        for term in vocabulary.terms() {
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

pub(super) struct Attributes {
    kind: Kind,
    values: Vec<(NamedNodeRef<'static>, String)>,
}

impl Attributes {
    pub(super) fn new(kind: Kind) -> Self {
        Self { kind, values: Vec::with_capacity(16) }
    }

    fn add(&mut self, name: &'static str, value: String) {
        if let Some(property) = PROPERTIES.get(&(name, self.kind)).filter(|_| !value.is_empty()) {
            self.values.push((*property, value));
        }
    }

    /// Takes what a field other than a 5XX holds.
    pub(super) fn read(&mut self, field: Field<'_>) {
        match field.tag {
            "670" => return self.values.push((SOURCE, joined(field, "abu", " "))),
            "678" => return self.add("history", joined(field, "ab", " ")),
            "371" => self.add("address", joined(field, "abcde", ", ")),
            "046" => {
                let [start, end] =
                    ['s', 't'].map(|code| field.first(code).map(date).unwrap_or_default());
                self.add("periodOfActivity", period(&start, &end));
            }
            tag if tag.starts_with('3') => {}
            _ => return,
        }
        for (code, value) in field.subfields() {
            let Some(name) = attribute(field.tag, code) else { continue };
            let value = match (field.tag, value) {
                ("046", _) => date(value),
                // GND gives the codes of ISO 5218.
                ("375", "0" | "9") => continue,
                ("375", "1") => "male".into(),
                ("375", "2") => "female".into(),
                _ => clean(value).into_owned(),
            };
            self.add(name, value);
        }
    }

    /// Takes a 5XX whose `$4` or `$i` names an attribute.
    pub(super) fn read_tracing(&mut self, field: Field<'_>, attribute: NamedNodeRef<'_>) {
        let Some(term) = Vocabulary::builtin().term(attribute) else { return };
        let value = heading::label(field);
        let end = match term.name.as_str() {
            "dateOfBirth" => "dateOfDeath",
            "dateOfEstablishment" => "dateOfTermination",
            name => return self.add(name, value),
        };
        // GND's 548 holds both dates of a life, as 10.12.1815-27.12.1852.
        let (first, last) = value.split_once('-').unwrap_or((&value, ""));
        self.add(&term.name, date(first));
        self.add(end, date(last));
    }

    /// Each value once, and a year only where no fuller date repeats it.
    pub(super) fn finish(mut self) -> impl Iterator<Item = (NamedNodeRef<'static>, String)> {
        self.values.retain(|(_, value)| !value.is_empty());
        self.values.sort_unstable_by(|a, b| (&b.1, b.0).cmp(&(&a.1, a.0)));
        self.values.dedup();
        let is_date = |property: NamedNodeRef<'_>| {
            property.as_str().strip_prefix(NAMESPACE).is_some_and(|name| name.starts_with("dateOf"))
        };
        let mut dates: FxHashMap<NamedNodeRef<'static>, String> = FxHashMap::default();
        self.values.into_iter().filter(move |(property, value)| {
            let fuller =
                is_date(*property).then(|| dates.insert(*property, value.clone())).flatten();
            !fuller.is_some_and(|fuller| {
                fuller.strip_prefix(value.as_str()).is_some_and(|rest| rest.starts_with('-'))
            })
        })
    }
}

fn joined(field: Field<'_>, codes: &str, separator: &str) -> String {
    let mut text = String::with_capacity(field.content.len());
    for (_, value) in
        field.subfields().filter(|(code, _)| codes.chars().any(|wanted| wanted == *code))
    {
        let value = clean(value);
        let separator = if text.is_empty() || value.is_empty() { "" } else { separator };
        text.extend([separator, &value]);
    }
    text
}

/// A date in EDTF's spelling where it is `yyyymmdd`, `yyyymm` or `dd.mm.yyyy`; else as it is.
fn date(value: &str) -> String {
    let value = clean(value);
    if value.len() < 6 || value.contains('-') {
        return value.into_owned();
    }
    let digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    match value.split('.').collect::<Vec<_>>()[..] {
        [day, month, year] if day.len() == 2 && month.len() == 2 && digits(year) => {
            let known = [year, month, day].into_iter().take_while(|part| digits(part));
            known.collect::<Vec<_>>().join("-")
        }
        [all] if digits(all) && all.len() == 8 => [&all[..4], &all[4..6], &all[6..]].join("-"),
        [all] if digits(all) && all.len() == 6 => [&all[..4], &all[4..]].join("-"),
        _ => value.to_string(),
    }
}

/// `1923-1945`, or with EDTF's slash where the dates have hyphens of their own.
fn period(start: &str, end: &str) -> String {
    match (start, end) {
        _ if start == end => start.to_owned(),
        _ if start.contains('-') || end.contains('-') => format!("{start}/{end}"),
        _ => format!("{start}-{end}"),
    }
}
