//! The other columns of a row, compared with what the store says of a candidate.

use super::{OneOrMore, at_most, dates, terms};
use crate::budget;
use crate::dates::is_placeholder;
use crate::error::Result;
use crate::infer::as_node;
use crate::services::agent::{
    Agents, Dated, Identity, Life, Meaning, Node, Role, Scope, authority_of_property, id_of,
    is_identifier,
};
use crate::services::search::{Likeness, Query, Search, node_of, text};
use crate::vocab::ns::k;
use oxrdf::{Literal, NamedNode, Term, TermRef};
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

/// How a property's values are compared.
#[derive(Clone, Copy)]
enum Comparison {
    Identifier,
    Life(fn(Life) -> Vec<Dated>),
    Link,
    Value,
}

/// A property, and values of which any one is enough.
pub(super) struct Detail<'a> {
    pub property: NamedNode,
    comparison: Comparison,
    texts: Vec<String>,
    /// The entities that were given, and those that the texts name, each by the node that stands for it.
    nodes: Vec<Node<'a>>,
}

impl<'a> Detail<'a> {
    /// `None` when every value is blank, or only says that there is none.
    pub fn new(given: &Given, search: &Search, agents: &Agents<'a>) -> Result<Option<Self>> {
        at_most(MAX_VALUES, given.v.as_slice().len(), "values of a property")?;
        let property = terms::property(&given.pid)?;
        let meaning = Meaning::of(&agents.index.rules, property.as_ref());
        let comparison = if meaning.implies(k::SAME_AS) || is_identifier(property.as_ref()) {
            Comparison::Identifier
        } else if let Some(end) = dates::end_of_life(&meaning) {
            Comparison::Life(end)
        } else if meaning.role == Role::Link {
            Comparison::Link
        } else {
            Comparison::Value
        };
        let mut detail = Self { property, comparison, texts: Vec::new(), nodes: Vec::new() };
        for value in given.v.as_slice().iter().flatten() {
            let text = match value {
                GivenValue::Text(text) | GivenValue::Entity { id: text } => text.trim().to_owned(),
                GivenValue::Number(number) => number.to_string(),
                GivenValue::Flag(flag) => flag.to_string(),
            };
            let is_date = matches!(comparison, Comparison::Life(_));
            if !text.is_empty() && !((is_date || detail.identifies()) && is_placeholder(&text)) {
                detail.add(text, search, agents)?;
            }
        }
        Ok((!detail.texts.is_empty()).then_some(detail))
    }

    fn add(&mut self, mut text: String, search: &Search, agents: &Agents<'a>) -> Result<()> {
        if let Some(code) = authority_of_property(self.property.as_ref()) {
            let number = text::identifier(&text);
            if text::source_and_number(&number).is_none() {
                let width = if code == "isni" { 16 } else { 0 };
                text = format!("({code}){number:0>width$}");
            }
        }
        if !matches!(self.comparison, Comparison::Life(_)) {
            let least = if self.identifies() { Likeness::Identifier } else { Likeness::BareName };
            let hits =
                search.find(Query { text: &text, limit: MAX_COMPARED, ..Query::default() })?;
            let named = hits.hits.into_iter().filter(|hit| hit.likeness >= least);
            let nodes = named.map(|hit| hit.node).chain(node_of(&text));
            self.nodes.extend(nodes.filter_map(|node| Some(agents.head(agents.find(&node)?))));
        }
        self.texts.push(text);
        Ok(())
    }

    /// Whether its values say who is meant.
    pub fn identifies(&self) -> bool {
        matches!(self.comparison, Comparison::Identifier)
    }

    /// Up to `limit` nodes that have one of the values exactly.
    pub fn holders(&self, agents: &Agents<'a>, limit: usize) -> Vec<Node<'a>> {
        if self.identifies() {
            return self.nodes.clone();
        }
        let texts = self.texts.iter().map(|text| Term::from(Literal::from(text.as_str())));
        let nodes = self.nodes.iter().flat_map(|node| agents.identity(*node).members.clone());
        let triples = nodes.map(Term::from).chain(texts).flat_map(|value| {
            agents.index.triples(None, Some(self.property.as_ref()), Some(value.as_ref()))
        });
        triples.take(limit).map(|triple| triple.subject).collect()
    }

    pub fn weigh(&self, agents: &Agents<'a>, agent: &Identity<'a>) -> Result<Evidence> {
        budget::check()?;
        let property = self.property.as_ref();
        let own_values = || agent.members.iter().flat_map(|n| agents.index.objects(*n, property));
        let values: Vec<TermRef> = match self.comparison {
            Comparison::Identifier => return Ok(self.weigh_identifier(agents, agent)),
            Comparison::Life(end) => {
                let known = end(agents.life(agent));
                let agrees = known.iter().any(|known| self.has_text(&known.text));
                return Ok(evidence(agrees, !known.is_empty()));
            }
            Comparison::Link => {
                let links = agents.links(agent, Scope::Only(&[property]), None)?;
                let texts = own_values().filter(|value| value.is_literal());
                links.iter().map(|link| link.target.into()).chain(texts).collect()
            }
            Comparison::Value => own_values().collect(),
        };
        let mut nodes = values.iter().copied().filter_map(as_node);
        let is_named = |value: &TermRef<'a>| {
            let node = as_node(*value).map(|node| agents.identity(node));
            let names = node.into_iter().flat_map(|node| agents.preferred_names(&node));
            names.chain(agents.texts_of(*value)).any(|known| self.has_text(known.value()))
        };
        let agrees = nodes.any(|node| self.nodes.contains(&agents.head(node)))
            || values.iter().take(MAX_COMPARED).any(is_named);
        // A text cannot be compared with an IRI that has no label here, such as GND's for an occupation.
        let has_entities = self.texts.iter().any(|text| node_of(text).is_some());
        let is_comparable = |value: &TermRef<'a>| {
            has_entities
                || as_node(*value).is_none_or(|node| agents.label_of(node).is_some())
                || !agents.texts_of(*value).is_empty()
        };
        let is_known = !values.is_empty() && values.iter().take(MAX_COMPARED).all(is_comparable);
        Ok(evidence(agrees, is_known))
    }

    /// An identifier differs if it is another agent's, or if the agent has another of its kind.
    fn weigh_identifier(&self, agents: &Agents<'a>, agent: &Identity<'a>) -> Evidence {
        let source = |text: &str| {
            text::source_and_number(&text::identifier(text)).map(|(source, _)| source.to_owned())
        };
        let identifiers = agents.identifiers(agent);
        let addresses = agents.addresses(agent).into_iter().map(id_of);
        let sources =
            addresses.chain(identifiers.iter().cloned()).filter_map(|known| source(&known));
        let sources = Vec::from_iter(sources);
        let has_its_kind = |given: &String| match source(given) {
            Some(source) => sources.contains(&source),
            None => !identifiers.is_empty() || !sources.is_empty(),
        };
        let is_anothers = self.nodes.iter().any(|node| agents.identity(*node).kind.is_some());
        let agrees = self.nodes.contains(&agent.head());
        evidence(agrees, is_anothers || self.texts.iter().any(has_its_kind))
    }

    /// Dates agree as far as both go. Other texts agree as names do.
    fn has_text(&self, known: &str) -> bool {
        let date = Dated::parse(known);
        self.texts.iter().any(|given| {
            if date.when.is_some() {
                return dates::agree(given, &date);
            }
            let given = text::unordered(given);
            !given.is_empty()
                && (given == text::unordered(known) || given == text::unordered(&text::bare(known)))
        })
    }
}

fn evidence(agrees: bool, is_known: bool) -> Evidence {
    match (agrees, is_known) {
        (true, _) => Evidence::Agrees,
        (false, true) => Evidence::Differs,
        (false, false) => Evidence::Unknown,
    }
}
