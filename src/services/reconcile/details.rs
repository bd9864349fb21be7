//! The other columns of a row, compared with what the store says of a candidate.

use super::{OneOrMore, at_most, terms};
use crate::budget;
use crate::error::Result;
use crate::services::search::{
    Entry, Hit, Likeness, Query, Search, is_identifier, node_of, text, texts_of,
};
use crate::store::Index;
use crate::vocab::ns::NAMESPACE;
use oxrdf::{Literal, NamedNode, NamedOrBlankNode, Term, TermRef};
use serde::Deserialize;

const MAX_VALUES: usize = 50;
/// How many of a candidate's values are compared as text, and how many agents a name may stand for.
const MAX_COMPARED: usize = 200;

/// A property as the client sends it.
#[derive(Deserialize)]
pub(super) struct Given {
    pid: String,
    v: OneOrMore<Option<GivenValue>>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum GivenValue {
    Text(String),
    Number(f64),
    Flag(bool),
    Entity { id: String },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    Agrees,
    Differs,
    /// The store does not say.
    Unknown,
}

/// A property, and values of which any one is enough.
pub(super) struct Detail {
    pub property: NamedNode,
    texts: Vec<String>,
    /// The entities that were given, and those that the texts name.
    nodes: Vec<NamedOrBlankNode>,
}

impl Detail {
    /// `None` when every value is blank.
    pub fn new(given: &Given, search: &Search) -> Result<Option<Self>> {
        at_most(MAX_VALUES, given.v.as_slice().len(), "values of a property")?;
        let mut detail =
            Self { property: terms::property(&given.pid)?, texts: Vec::new(), nodes: Vec::new() };
        let least = if is_identifier(detail.property.as_ref()) {
            Likeness::Identifier
        } else {
            Likeness::BareName
        };
        for value in given.v.as_slice().iter().flatten() {
            let text = match value {
                GivenValue::Text(text) | GivenValue::Entity { id: text } => text.trim().to_owned(),
                GivenValue::Number(number) => number.to_string(),
                GivenValue::Flag(flag) => flag.to_string(),
            };
            if let Some(node) = node_of(&text) {
                detail.nodes.push(node);
            }
            if !text.is_empty() {
                let named = search
                    .find(Query { text: &text, limit: MAX_COMPARED, ..Query::default() })?
                    .hits;
                let named = named.into_iter().filter(|hit| hit.likeness >= least);
                detail.nodes.extend(named.map(|hit| hit.node));
                detail.texts.push(text);
            }
        }
        Ok((!detail.texts.is_empty()).then_some(detail))
    }

    /// Up to `limit` nodes that have one of the values exactly.
    pub fn holders(&self, index: &Index, limit: usize) -> Result<Vec<NamedOrBlankNode>> {
        if is_identifier(self.property.as_ref()) {
            return Ok(self.nodes.clone());
        }
        let texts = self.texts.iter().map(|text| Term::from(Literal::from(text.as_str())));
        let values = self.nodes.iter().cloned().map(Term::from).chain(texts);
        let triples = values.flat_map(|value| {
            index.triples(None, Some(self.property.as_ref()), Some(value.as_ref()))
        });
        triples.take(limit).map(|triple| Ok(triple.subject.into_owned())).collect()
    }

    pub fn weigh(&self, index: &Index, hit: &Hit) -> Result<Evidence> {
        budget::check()?;
        let (agent, property) = (Some(hit.node.as_ref()), self.property.as_ref());
        for node in &self.nodes {
            if index.triples(agent, Some(property), Some(node.as_ref().into())).next().is_some() {
                return Ok(Evidence::Agrees);
            }
        }
        if is_identifier(property) {
            let has_any = !Entry::read(index, hit.node.as_ref()).identifiers.is_empty();
            return Ok(evidence(self.nodes.contains(&hit.node), has_any));
        }
        let (mut known, mut has_values) = (Vec::new(), false);
        for triple in index.triples(agent, Some(property), None).take(MAX_COMPARED) {
            has_values = true;
            match triple.object {
                TermRef::Literal(literal) => known.push(literal.value().to_owned()),
                other => {
                    known.extend(texts_of(index, other).iter().map(|text| text.value().to_owned()))
                }
            }
        }
        if !has_values {
            known.extend(year_in_label(&hit.label, property.as_str()));
        }
        let agrees = known.iter().any(|known| self.texts.iter().any(|given| is_same(given, known)));
        Ok(evidence(agrees, has_values || !known.is_empty()))
    }
}

fn evidence(agrees: bool, is_known: bool) -> Evidence {
    match (agrees, is_known) {
        (true, _) => Evidence::Agrees,
        (false, true) => Evidence::Differs,
        (false, false) => Evidence::Unknown,
    }
}

/// Dates agree as far as both go. Other texts agree as names do.
fn is_same(given: &str, known: &str) -> bool {
    if let (Some(given), Some(known)) = (date(given), date(known)) {
        return given.iter().zip(known).all(|(given, known)| *given == known);
    }
    let given = text::unordered(given);
    !given.is_empty()
        && (given == text::unordered(known) || given == text::unordered(&text::bare(known)))
}

/// The year, and the month and day if it has them, of a date in ISO 8601.
fn date(text: &str) -> Option<Vec<u16>> {
    let day = text.split('T').next()?.trim_end_matches(['?', '~', 'Z']);
    let parts = day.split('-').map(|part| part.parse().ok()).collect::<Option<Vec<u16>>>()?;
    (parts.len() <= 3 && parts[1..].iter().all(|part| *part <= 31)).then_some(parts)
}

/// Most older records give a person's years only in the access point: `Twain, Mark, 1835-1910`.
fn year_in_label(label: &str, property: &str) -> Option<String> {
    let (birth, death) = label
        .split(", ")
        .skip(1)
        .filter(|part| part.contains(char::is_numeric))
        .last()?
        .split_once('-')?;
    let end = match property.strip_prefix(NAMESPACE)? {
        "dateOfBirth" => birth,
        "dateOfDeath" => death,
        _ => return None,
    };
    // `active 1850-1870` and `approximately 1500-` give no birth or death.
    let year = end.split(' ').next()?.trim_end_matches(['?', '.']);
    (!birth.starts_with(char::is_alphabetic) && year.parse::<u16>().is_ok())
        .then(|| year.to_owned())
}
