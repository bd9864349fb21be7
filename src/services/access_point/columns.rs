//! What each element is called in RDF and in a spreadsheet.

use super::person::{Element, Fact};

/// What a column or a property gives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Field {
    Id,
    Name,
    Element(Element),
    Fact(Fact),
}

use Field::{Element as Text, Fact as YesNo};

/// Each field with its names. The first is its `k:` term, where it has one; all serve as column headers.
#[rustfmt::skip]
pub(super) const FIELDS: [(Field, &[&str]); 23] = [
    (Field::Id, &["id", "identifier", "iri", "uri"]),
    (Field::Name, &["preferredName", "name"]),
    (Text(Element::FullerForm), &["fullerFormOfName", "fullerForm"]),
    (Text(Element::TitleOfRoyalty), &["titleOfRoyalty", "royalty", "royalTitle"]),
    (Text(Element::TitleOfNobility), &["titleOfNobility", "nobility", "nobleTitle"]),
    (Text(Element::TitleOfReligiousRank), &["titleOfReligiousRank", "religiousRank", "religiousTitle"]),
    (Text(Element::TermOfRank), &["termOfRank", "rank", "termOfRankHonourOrOffice"]),
    (Text(Element::DateOfBirth), &["dateOfBirth", "birth", "born", "birthDate"]),
    (Text(Element::DateOfDeath), &["dateOfDeath", "death", "died", "deathDate"]),
    (Text(Element::PeriodOfActivity), &["periodOfActivity", "period", "active"]),
    (Text(Element::Profession), &["occupation", "profession", "professionOrOccupation"]),
    (Text(Element::ScripturalDesignation), &["scripturalDesignation", "scriptural"]),
    (Text(Element::FictitiousDesignation), &["fictitiousDesignation", "fictitious"]),
    (Text(Element::NonHumanDesignation), &["nonHumanDesignation", "nonHuman", "species"]),
    (Text(Element::OtherDesignation), &["otherDesignation"]),
    (YesNo(Fact::Saint), &["saint"]),
    (YesNo(Fact::Spirit), &["spirit"]),
    (YesNo(Fact::NameConveysPerson), &["nameConveysPerson", "nameConveysAPerson"]),
    (YesNo(Fact::GivenNameFirst), &["givenNameFirst"]),
    (YesNo(Fact::NobleTitleAppearsWithName), &["nobleTitleAppearsWithName"]),
    (YesNo(Fact::ReligiousTitleAppearsWithName), &["religiousTitleAppearsWithName"]),
    (YesNo(Fact::RankAppearsWithName), &["rankAppearsWithName"]),
    (YesNo(Fact::PopeOrSovereign), &["popeOrSovereign"]),
];

/// The field that a header names, whatever its case, spaces and punctuation.
pub(super) fn field_for(header: &str) -> Option<Field> {
    let header = letters(header);
    let is_named = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(&header));
    FIELDS.iter().find(|(_, names)| is_named(names)).map(|(field, _)| *field)
}

/// The known header that an unknown one may be a slip for.
pub(super) fn nearest(header: &str) -> Option<&'static str> {
    let header = letters(header);
    let names = FIELDS.iter().flat_map(|(_, names)| *names);
    let scored = names.map(|name| (strsim::osa_distance(&header, &name.to_lowercase()), *name));
    scored.min().filter(|(distance, _)| distance * 4 <= header.len()).map(|(_, name)| name)
}

fn letters(header: &str) -> String {
    let header = header.trim().to_lowercase();
    header.trim_start_matches("k:").chars().filter(|c| c.is_alphanumeric()).collect()
}

/// Reads a judgement as RDF, a person or a spreadsheet in one of the commoner languages writes it.
pub(super) fn yes_or_no(fact: Fact, value: &str) -> Result<bool, String> {
    match value.trim().to_lowercase().as_str() {
        "true" | "yes" | "y" | "t" | "x" | "1" | "1.0" | "ja" | "oui" | "sí" | "wahr" | "vrai"
        | "verdadero" | "vero" | "waar" => Ok(true),
        "false" | "no" | "n" | "f" | "0" | "0.0" | "nein" | "non" | "falsch" | "faux" | "falso"
        | "onwaar" => Ok(false),
        "saint" if fact == Fact::Saint => Ok(true),
        "spirit" if fact == Fact::Spirit => Ok(true),
        _ => Err(format!("{value:?} is neither yes nor no")),
    }
}
