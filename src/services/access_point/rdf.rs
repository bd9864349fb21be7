//! Persons from RDF.

use super::columns::{FIELDS, Field, yes_or_no};
use super::person::{Element, Person};
use crate::error::{Error, Result};
use crate::input::{Notices, ReadOptions, Source};
use crate::services::check::{Index, Lens, id};
use crate::vocab::Vocabulary;
use crate::vocab::ns::{CONTROL_NUMBER, NAMESPACE, k};
use oxrdf::vocab::rdfs;
use oxrdf::{NamedNodeRef, Term, TermRef};
use std::cmp::Reverse;

const TITLE: NamedNodeRef =
    NamedNodeRef::new_unchecked("https://w3id.org/kindred/terms/titleOfPerson");

/// Every `k:Person` of the documents that has a name, in order of name.
///
/// `notices` gets a line for each person or value that is passed over.
///
/// # Errors
/// If a document cannot be read, or a judgement in it is neither true nor false.
pub fn read_rdf(
    sources: Vec<Source>,
    options: &ReadOptions,
    notices: &mut (dyn FnMut(String) + Send),
) -> Result<Vec<Person>> {
    let index = Index::read(sources, options, notices)?;
    let lens = Lens::new(&index, &index.rules);
    let fields = FIELDS.iter().filter_map(|(field, names)| {
        let iri = format!("{NAMESPACE}{}", names[0]);
        Some((*field, Vocabulary::in_force().term(NamedNodeRef::new_unchecked(&iri))?.iri.as_ref()))
    });
    let fields: Vec<_> = fields.collect();
    let mut persons = Vec::new();
    for node in lens.members(k::PERSON)? {
        if !lens.is_placeholder(node.as_ref())? {
            persons.extend(person(&lens, &node.into(), &fields, notices)?);
        }
    }
    persons.sort_by(|a, b| (a.name(), a.id()).cmp(&(b.name(), b.id())));
    Ok(persons)
}

fn person(
    lens: &Lens,
    node: &Term,
    fields: &[(Field, NamedNodeRef<'static>)],
    notices: Notices,
) -> Result<Option<Person>> {
    let preferred = texts(lens, node.as_ref(), k::PREFERRED_NAME, k::NAME_STRING)?;
    let name = preferred.into_iter().flatten().next().or(lens.text(node.as_ref(), rdfs::LABEL)?);
    let mut person = Person::new(&name.unwrap_or_default()).with_id(&id(node));
    if person.name().is_empty() {
        notices(format!("{node} has no preferred name and no label, and is left out"));
        return Ok(None);
    }
    let is_from_marc = lens.text(node.as_ref(), CONTROL_NUMBER)?.is_some();
    for &(field, property) in fields {
        let (mut values, unlabelled): (Vec<_>, Vec<_>) =
            texts(lens, node.as_ref(), property, rdfs::LABEL)?
                .into_iter()
                .partition(Option::is_some);
        let place = || format!("{node} k:{}", property.as_str().trim_start_matches(NAMESPACE));
        match field {
            Field::Id | Field::Name => continue,
            Field::Element(element) => {
                if matches!(element, Element::DateOfBirth | Element::DateOfDeath) {
                    // Of a year and a full date, the full date says more.
                    values.sort_by_key(|date| Reverse(date.as_ref().map(String::len)));
                }
                for value in values.into_iter().flatten() {
                    let value = if is_from_marc { mark_centuries(element, value) } else { value };
                    person = person.with(element, &value);
                }
            }
            Field::Fact(fact) => {
                let answers = values.iter().flatten().map(|value| yes_or_no(fact, value));
                let answers = answers
                    .collect::<Result<Vec<_>, _>>()
                    .map_err(|cause| Error::input(cause).at(place()))?;
                if answers.contains(&true) && answers.contains(&false) {
                    return Err(Error::input("it is both true and false").at(place()));
                }
                person =
                    answers.into_iter().fold(person, |person, holds| person.with_fact(fact, holds));
            }
        }
        if !unlabelled.is_empty() {
            notices(format!(
                "{}: an IRI with no rdfs:label cannot go into an access point",
                place()
            ));
        }
    }
    // A title of no stated kind, as MARC's 368 $d is, serves as a term of rank.
    for title in texts(lens, node.as_ref(), TITLE, rdfs::LABEL)?.into_iter().flatten() {
        if !person.has_title(&title) {
            person = person.with(Element::TermOfRank, &title);
        }
    }
    Ok(Some(person))
}

/// In MARC's 046, two digits are a century: `18` is EDTF's `18XX`.
fn mark_centuries(element: Element, value: String) -> String {
    let is_century = |text: &str| text.len() == 2 && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_date =
        matches!(element, Element::DateOfBirth | Element::DateOfDeath | Element::PeriodOfActivity);
    if !is_date || !value.split('-').all(|end| end.is_empty() || is_century(end)) {
        return value;
    }
    let ends =
        value.split('-').map(|end| if end.is_empty() { String::new() } else { format!("{end}XX") });
    ends.collect::<Vec<_>>().join("/")
}

/// Each value as text: itself, or else what `spelled_by` gives for it.
fn texts(
    lens: &Lens,
    node: TermRef,
    property: NamedNodeRef<'static>,
    spelled_by: NamedNodeRef<'static>,
) -> Result<Vec<Option<String>>> {
    let text = |value| match value {
        Term::Literal(literal) => Ok(Some(literal.value().to_owned())),
        other => lens.text(other.as_ref(), spelled_by),
    };
    let mut texts =
        lens.values(node, property)?.into_iter().map(text).collect::<Result<Vec<_>>>()?;
    texts.sort();
    Ok(texts)
}
