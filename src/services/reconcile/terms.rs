//! The types and properties that a client may name, and suggestions of them.

use super::SUGGESTIONS;
use crate::error::{Error, Result};
use crate::services::agent::Kind;
use crate::services::search::text;
use crate::store::Index;
use crate::vocab::ns::{NAMESPACE, expand, k, shorten};
use crate::vocab::{self, Term, Vocabulary};
use oxrdf::{NamedNode, NamedNodeRef};
use serde_json::{Value, json};
use std::cmp::Reverse;

pub(super) fn type_json(kind: Kind) -> Value {
    json!({"id": kind.class().as_str(), "name": kind.label()})
}

/// Any class will do as a type, so that `gndo:Pope` narrows GND data.
pub(super) fn class(id: &str) -> Result<NamedNode> {
    match Kind::named(id) {
        Some(kind) => Ok(kind.class().into_owned()),
        None => NamedNode::new(expand(id)).map_err(|_| {
            Error::input(format!(
                "the type {id:?} is neither Person, Family, CorporateBody, Jurisdiction nor an IRI"
            ))
        }),
    }
}

/// Takes an IRI, a prefixed name, or the name or label of one of Kindred's properties.
pub(super) fn property(id: &str) -> Result<NamedNode> {
    let (vocabulary, iri) = (Vocabulary::in_force(), expand(id));
    let mut properties = vocabulary.all_terms().filter(|term| term.kind != vocab::Kind::Class);
    if let Some(term) = properties.find(|term| {
        term.iri == iri.as_str() || term.name == id || term.label.eq_ignore_ascii_case(id)
    }) {
        return Ok(term.iri.clone());
    }
    NamedNode::new(&iri).ok().filter(|_| !iri.starts_with(NAMESPACE)).ok_or_else(|| {
        let nearest = vocabulary.nearest(&iri).map(|term| format!("; did you mean {}?", term.name));
        Error::input(format!("there is no property {id:?}{}", nearest.unwrap_or_default()))
    })
}

pub(super) fn property_name(property: NamedNodeRef) -> String {
    Vocabulary::in_force()
        .term(property)
        .map_or_else(|| shorten(property.as_str()), |term| term.label.clone())
}

fn property_json(property: NamedNodeRef) -> Value {
    let mut json = json!({"id": property.as_str(), "name": property_name(property)});
    if let Some(term) = Vocabulary::in_force().term(property) {
        json["description"] = term.definition.as_str().into();
    }
    json
}

fn applies_to(term: &Term, class: NamedNodeRef) -> bool {
    let is_below = |narrow, broad| Vocabulary::in_force().is_at_or_below(narrow, broad);
    let fits = |subject| is_below(class, subject) || is_below(subject, class);
    term.kind != vocab::Kind::Class
        && (term.subject.iter().any(|subject| fits(subject.as_ref()))
            || term.name == "dcterms:identifier")
}

/// Kindred's properties for the class, the most used first.
fn own_properties(index: &Index, class: NamedNodeRef) -> Vec<NamedNode> {
    let mut terms: Vec<_> =
        Vocabulary::in_force().all_terms().filter(|term| applies_to(term, class)).collect();
    terms.sort_by_cached_key(|term| {
        (Reverse(index.uses_of_predicate(term.iri.as_ref()).total()), &term.label)
    });
    terms.into_iter().map(|term| term.iri.clone()).collect()
}

pub(crate) fn propose_properties(
    index: &Index,
    type_id: Option<&str>,
    limit: Option<usize>,
) -> Value {
    let kind = type_id.and_then(Kind::named).unwrap_or(Kind::Agent);
    let properties = own_properties(index, kind.class());
    let properties =
        properties.iter().take(limit.unwrap_or(usize::MAX)).map(|iri| property_json(iri.as_ref()));
    let mut reply = json!({"type": type_id.unwrap_or(k::AGENT.as_str()), "properties": properties.collect::<Vec<_>>()});
    if let Some(limit) = limit {
        reply["limit"] = limit.into();
    }
    reply
}

/// Whether each typed word starts a word of the name, or of the IRI's last part.
fn answers_to(typed: &[String], name: &str, iri: &str) -> bool {
    let local = iri.rsplit(['/', '#']).next().unwrap_or_default();
    let words = text::words(&format!("{name} {local} {}", shorten(iri)));
    typed.iter().all(|start| words.iter().any(|word| word.starts_with(start)))
}

pub(crate) fn suggest_types(prefix: &str, cursor: usize) -> Value {
    let typed = text::words(prefix);
    let kinds = Kind::ALL
        .into_iter()
        .filter(|kind| answers_to(&typed, kind.label(), kind.class().as_str()));
    json!({"result": kinds.skip(cursor).map(type_json).collect::<Vec<_>>()})
}

/// Kindred's properties of agents, then those of other vocabularies that the data uses.
pub(crate) fn suggest_properties(index: &Index, prefix: &str, cursor: usize) -> Value {
    let is_foreign = |iri: &NamedNode| {
        Vocabulary::in_force().term(iri.as_ref()).is_none()
            && !iri.as_str().starts_with("urn:kindred:")
    };
    let mut others: Vec<_> =
        index.predicates().into_iter().map(|(iri, _)| iri.into_owned()).collect();
    others.retain(is_foreign);
    others.sort_unstable();
    let (typed, mut properties) = (text::words(prefix), own_properties(index, k::AGENT));
    properties.extend(others);
    properties.retain(|iri| answers_to(&typed, &property_name(iri.as_ref()), iri.as_str()));
    properties.sort_by_cached_key(|iri| text::words(&property_name(iri.as_ref())) != typed);
    let page =
        properties.iter().skip(cursor).take(SUGGESTIONS).map(|iri| property_json(iri.as_ref()));
    json!({"result": page.collect::<Vec<_>>()})
}
