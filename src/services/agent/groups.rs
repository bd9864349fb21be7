//! The values of one predicate: named, put in order, and cut to a page.

use super::Node;
use super::address::Address;
use super::identifiers::authority_of_property;
use super::identity::Identity;
use super::links::Link;
use super::meaning::Role;
use super::occurrence::{Dated, Occurrence};
use super::reader::Agents;
use super::words::plain_text;
use crate::budget;
use crate::error::Result;
use crate::infer::as_node;
use crate::store::Graphs;
use indexmap::IndexMap;
use oxrdf::vocab::xsd;
use oxrdf::{NamedNode, NamedNodeRef, TermRef, TripleRef};
use rustc_hash::FxHashSet;

/// Up to here a group's values are all named and sorted. A larger one stays in the index's order.
const MAX_SORTED: usize = 2000;
const WIKIDATA_STATEMENTS: &str = "http://www.wikidata.org/entity/statement/";

/// The part of an agent's statements that a page shows.
#[derive(Clone, Default)]
pub(crate) struct Window {
    /// One predicate, or the start of each.
    pub predicate: Option<NamedNode>,
    /// With a predicate: the statements that have the agent as their object.
    pub is_incoming: bool,
    pub offset: usize,
    pub limit: usize,
    /// Only the links that held in this year.
    pub year: Option<i32>,
}

/// A page of the values of one predicate.
pub(crate) struct Group<'a> {
    pub predicate: NamedNodeRef<'a>,
    pub label: String,
    pub language: Option<&'static str>,
    pub role: Role,
    pub total: usize,
    pub values: Vec<Value<'a>>,
}

pub(crate) struct Value<'a> {
    pub term: TermRef<'a>,
    /// The literal, or the name of the node.
    pub text: String,
    /// The node has a page of its own.
    pub has_page: bool,
    /// The triple to explain, for a link that the agent's own sources do not state.
    pub inferred: Option<TripleRef<'a>>,
    pub occurrences: Vec<Occurrence<'a>>,
    pub sources: Vec<String>,
    /// For a name: its attributes, and how other names relate to it.
    pub details: Vec<Group<'a>>,
}

/// A value that has yet to be named.
pub(super) struct Item<'a> {
    pub term: TermRef<'a>,
    /// The property that it was given by.
    pub predicate: NamedNodeRef<'a>,
    pub link: Option<Link<'a>>,
}

pub(super) type Items<'a> = IndexMap<(Role, NamedNodeRef<'a>), Vec<Item<'a>>>;

impl<'a> Agents<'a> {
    /// The text of a value, or `None` for one of the nameless structures that other vocabularies
    /// hang on an agent. What points at the agent through such a structure takes its place.
    fn text(&self, role: Role, item: &mut Item<'a>) -> Option<String> {
        let node = match item.term {
            TermRef::Literal(literal) => {
                let authority = authority_of_property(item.predicate).and_then(Address::name_of);
                return Some(match authority {
                    Some(authority) => format!("{authority} {}", literal.value()),
                    None if [xsd::DATE_TIME, xsd::DATE, xsd::G_YEAR]
                        .contains(&literal.datatype())
                        && role == Role::Attribute =>
                    {
                        Dated::of(literal).text
                    }
                    None => plain_text(literal),
                });
            }
            term => as_node(term)?,
        };
        if let Some(label) = self.label_of(node) {
            return Some(label);
        }
        let mut holders = self.index.stated(None, None, Some(item.term)).take(2);
        if let (Role::Incoming, Some(holder), None) = (role, holders.next(), holders.next())
            && let Some(label) = self.label_of(holder.subject)
        {
            item.term = holder.subject.into();
            return Some(label);
        }
        match node {
            Node::BlankNode(_) if role != Role::Link => None,
            Node::NamedNode(iri) if iri.as_str().starts_with(WIKIDATA_STATEMENTS) => None,
            Node::NamedNode(iri) if role == Role::Attribute && Address::of(node).is_none() => {
                let fragment = iri.as_str().split_once('#').map(|(_, code)| code.to_owned());
                fragment.filter(|code| !code.is_empty()).or_else(|| Some(self.name(node)))
            }
            _ => Some(self.name(node)),
        }
    }

    /// Names the values, puts them in order, and cuts each group to the window.
    pub(super) fn groups(
        &self,
        agent: &Identity<'a>,
        items: Items<'a>,
        window: &Window,
        graphs: Option<&Graphs>,
    ) -> Result<Vec<Group<'a>>> {
        let mut groups = Vec::new();
        for ((role, predicate), mut items) in items {
            let mut total = items.len();
            let is_large = total > MAX_SORTED;
            if is_large {
                items = items.into_iter().skip(window.offset).take(window.limit).collect();
            }
            let mut named = Vec::new();
            for mut item in items {
                budget::check()?;
                named.extend(self.text(role, &mut item).map(|text| (text, item)));
            }
            named.sort_by_cached_key(|(text, item)| {
                let language = match item.term {
                    TermRef::Literal(literal) => self.language_rank(literal),
                    _ => 0,
                };
                (language, text.to_lowercase(), item.term.to_string())
            });
            if !is_large {
                // Sources repeat one another's names and attributes. Namesakes are not repeats.
                let mut seen = FxHashSet::default();
                let may_be_namesakes = matches!(role, Role::Link | Role::Incoming);
                named.retain(|(text, item)| {
                    let is_nomen = role == Role::Name && !item.term.is_literal();
                    seen.insert((text.clone(), may_be_namesakes.then_some(item.term)))
                        || is_nomen && agent.members.len() == 1
                });
                total = named.len();
                named = named.into_iter().skip(window.offset).take(window.limit).collect();
            }
            let values =
                named.into_iter().map(|(text, item)| self.value(agent, text, item, graphs));
            let values = values.collect::<Result<_>>()?;
            let (label, language) = self.predicate_name(predicate);
            groups.push(Group { predicate, label, language, role, total, values });
        }
        groups.retain(|group| group.total > 0);
        groups.sort_by(|a, b| (a.role, &a.label).cmp(&(b.role, &b.label)));
        Ok(groups)
    }

    fn value(
        &self,
        agent: &Identity<'a>,
        text: String,
        Item { term, link, .. }: Item<'a>,
        graphs: Option<&Graphs>,
    ) -> Result<Value<'a>> {
        let sources = link.as_ref().zip(graphs).map(|(link, all)| self.sources(all, agent, link));
        Ok(Value {
            term,
            text,
            has_page: as_node(term).is_some_and(|node| self.described(node).is_some()),
            inferred: link.as_ref().and_then(|link| self.inferred_only(link)),
            sources: sources.transpose()?.unwrap_or_default(),
            occurrences: link.map(|link| link.occurrences).unwrap_or_default(),
            details: Vec::new(),
        })
    }
}
