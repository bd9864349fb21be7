//! The FRAD attributes of an agent, from 046, 368 to 378, 670, 678 and GND's 5XX.

use oxrdf::NamedNodeRef;

use super::heading;
use super::record::Field;
use crate::dates::Date;
use crate::input::record::text::clean;
use crate::input::record::{Attributes, Period, Value, edtf};
use crate::vocab::Vocabulary;
use crate::vocab::ns::dcterms;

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

/// Takes what a field other than a 5XX holds.
pub(super) fn read(field: Field<'_>, attributes: &mut Attributes) {
    match field.tag {
        "670" => {
            return attributes
                .state(dcterms::SOURCE.as_str(), Value::Text(joined(field, "abu", " ")));
        }
        "678" => return attributes.add("history", joined(field, "ab", " ")),
        "371" => attributes.add("address", joined(field, "abcde", ", ")),
        "046" => {
            let [start, end] =
                ['s', 't'].map(|code| field.first(code).map(date).unwrap_or_default());
            attributes.add("periodOfActivity", period(&start, &end));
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
        attributes.add(name, value);
    }
}

/// Takes the dates in `$d` of a person's heading, where no other field has given them.
pub(super) fn read_heading_dates(dates: &str, attributes: &mut Attributes) {
    const ACTIVE: [&str; 10] = [
        "active ",
        "fl.",
        "flourished ",
        "činný ",
        "verksam ",
        "activo ",
        "activa ",
        "actif ",
        "époque ",
        "wirkte ",
    ];
    const BORN: [&str; 5] = ["b.", "born ", "nar.", "geb.", "*"];
    const DIED: [&str; 5] = ["d.", "died ", "zemř.", "gest.", "†"];
    if attributes.has("dateOfBirth") && (dates.ends_with('-') || attributes.has("dateOfDeath")) {
        return;
    }
    let dates = clean(dates);
    let dates = dates.strip_suffix(").").unwrap_or(&dates).trim_matches(['(', ')', ',', ' ']);
    let after = |words: &[&str]| words.iter().find_map(|word| dates.strip_prefix(word));
    if let Some(period) = after(&ACTIVE) {
        if !attributes.has("periodOfActivity") {
            attributes.add("periodOfActivity", period.trim().trim_end_matches('.').to_owned());
        }
        return;
    }
    let life = match (after(&BORN), after(&DIED), dates.split_once(['-', '–'])) {
        (Some(born), ..) => Period::new(born, ""),
        (_, Some(died), _) => Period::new("", died),
        (.., Some((born, died))) => Period::new(born, died),
        _ => return,
    };
    // The French "19.." is a century, and "192." a decade.
    let is_decade = |text: &str| {
        text.len() == 4
            && text.ends_with('.')
            && life.start.len() == 4
            && !life.start.ends_with('?')
    };
    let year = |text: &str| {
        let date = Date::parse(text).or_else(|| Date::parse(text.trim_end_matches('.')));
        date.filter(|_| !text.ends_with("..") && !is_decade(text))
    };
    let (birth, death) = match (year(life.start), year(life.end)) {
        // In "384-322 B.C." the era stands once for both.
        (Some(birth), Some(death)) if death.year <= 0 && birth.year > 0 => {
            (Some(Date { year: 1 - birth.year, ..birth }), Some(death))
        }
        // And in "1901-80" the century.
        (Some(birth), Some(death)) if birth.year >= 1000 && death.year < 100 => {
            let years = (death.year - birth.year).rem_euclid(100);
            (Some(birth), Some(Date { year: birth.year + years, ..death }))
        }
        dates => dates,
    };
    // What follows a hyphen and is no date may be of another calendar, or a century.
    if death.is_none() && life.end.contains(char::is_alphabetic) && !life.end.contains(" or ") {
        return;
    }
    for (name, date) in [("dateOfBirth", birth), ("dateOfDeath", death)] {
        if let Some(date) = date.filter(|_| !attributes.has(name)) {
            attributes.add(name, edtf(date));
        }
    }
}

/// Takes a 5XX whose `$4` or `$i` names an attribute.
pub(super) fn read_tracing(
    field: Field<'_>,
    attribute: NamedNodeRef<'_>,
    attributes: &mut Attributes,
) {
    let Some(term) = Vocabulary::in_force().term(attribute) else { return };
    let value = heading::label(field);
    let end = match term.name.as_str() {
        "dateOfBirth" => "dateOfDeath",
        "dateOfEstablishment" => "dateOfTermination",
        name => return attributes.add(name, value),
    };
    // GND's 548 holds both dates of a life, as 10.12.1815-27.12.1852.
    let (first, last) = value.split_once('-').unwrap_or((&value, ""));
    attributes.add(&term.name, date(first));
    attributes.add(end, date(last));
}

pub(super) fn joined(field: Field<'_>, codes: &str, separator: &str) -> String {
    let mut text = String::with_capacity(field.content.len());
    for (_, value) in field
        .subfields()
        .filter(|(code, _)| codes.bytes().any(|wanted| char::from(wanted) == *code))
    {
        let value = clean(value);
        let separator = if text.is_empty() || value.is_empty() { "" } else { separator };
        text.push_str(separator);
        text.push_str(&value);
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
