//! Persons from RDF.

use super::columns::{FIELDS, Field, yes_or_no};
use super::{Element, Person};
use crate::error::{Error, Result};
use crate::input::{Notices, ReadOptions, Source};
use crate::services::check::{Index, Lens, id};
use crate::vocab::Vocabulary;
use crate::vocab::ns::{NAMESPACE, k};
use oxrdf::vocab::rdfs;
use oxrdf::{NamedNodeRef, Term, TermRef};
use std::cmp::Reverse;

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
        Some((*field, Vocabulary::builtin().term(NamedNodeRef::new_unchecked(&iri))?.iri.as_ref()))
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
                person = values
                    .iter()
                    .flatten()
                    .fold(person, |person, value| person.with(element, value));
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
    Ok(Some(person))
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
