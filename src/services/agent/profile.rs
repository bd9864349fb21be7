//! All that is known of one agent, by predicate, a page of each.

use super::groups::{Group, Item, Items, Window};
use super::identity::Identity;
use super::iri;
use super::kind::Kind;
use super::life::Life;
use super::links::Scope;
use super::meaning::{ABOUT_A_RELATIONSHIP, Role};
use super::reader::Agents;
use crate::budget;
use crate::error::Result;
use crate::infer::as_node;
use crate::store::Graphs;
use crate::vocab::ns::{dcterms, k, skos};
use oxrdf::vocab::rdfs;
use oxrdf::{NamedNodeRef, TermRef, TripleRef};

/// How many statements about one name are looked at.
const MAX_DETAILS: usize = 200;
const AFFILIATION: NamedNodeRef = iri!(k: "affiliation");
const ISSUED: NamedNodeRef = iri!("http://purl.org/dc/terms/issued");

pub(crate) struct Profile<'a> {
    pub name: String,
    pub class: Option<&'static str>,
    pub life: Life,
    pub groups: Vec<Group<'a>>,
}

impl<'a> Agents<'a> {
    /// With `graphs`, links name their sources.
    pub fn profile(
        &self,
        agent: &Identity<'a>,
        window: &Window,
        graphs: Option<&Graphs>,
    ) -> Result<Profile<'a>> {
        let name = self.name(agent.head());
        let mut items = self.outgoing(agent, window.year)?;
        self.date_affiliations(agent, window.year, &mut items)?;
        self.add_incoming(agent, &mut items)?;
        // The heading is not repeated, unless there is more to say of it as a nomen.
        if let Some(names) = items.get_mut(&(Role::Name, k::PREFERRED_NAME)) {
            names.retain(
                |item| !matches!(item.term, TermRef::Literal(text) if text.value() == name),
            );
        }
        items.retain(|(role, predicate), _| {
            window.predicate.as_ref().is_none_or(|only| {
                only == predicate && window.is_incoming == (*role == Role::Incoming)
            })
        });
        let mut groups = self.groups(agent, items, window, graphs)?;
        let names = groups.iter_mut().filter(|group| group.role == Role::Name);
        for name in names.flat_map(|group| &mut group.values) {
            let Some(nomen) = as_node(name.term).map(|node| self.identity(node)) else { continue };
            let mut items = self.outgoing(&nomen, None)?;
            items.retain(|(role, predicate), _| {
                *predicate != k::NAME_STRING && matches!(role, Role::Link | Role::Attribute)
            });
            let window = Window { limit: MAX_DETAILS, ..Window::default() };
            name.details = self.groups(&nomen, items, &window, None)?;
            // Every record's heading is based on its name, and has the same text.
            name.details.retain(|group| group.values.iter().any(|value| value.text != name.text));
        }
        Ok(Profile { name, class: self.class_name(agent), life: self.life(agent), groups })
    }

    fn outgoing(&self, agent: &Identity<'a>, year: Option<i32>) -> Result<Items<'a>> {
        let mut items = Items::default();
        for link in self.links(agent, Scope::All, year)? {
            let predicate = link.meaning.predicate;
            let item = Item { term: link.target.into(), predicate, link: Some(link) };
            items.entry((Role::Link, predicate)).or_default().push(item);
        }
        for &member in &agent.members {
            let is_relationship = self.is_relationship(member);
            // What is said of a heading or a document beside the agent is not said of the agent.
            let is_description = member == agent.head() || agent.descriptions.contains(&member);
            for TripleRef { predicate, object, .. } in self.index.triples(Some(member), None, None)
            {
                budget::check()?;
                let is_its_own = is_relationship && ABOUT_A_RELATIONSHIP.contains(&predicate);
                let role = if is_its_own { Role::Attribute } else { self.meaning(predicate).role };
                let heading = match (role, predicate) {
                    (Role::Hidden, _) => continue,
                    (Role::Link, _) if !object.is_literal() => continue,
                    (Role::Other | Role::Identifier, _) if !is_description => continue,
                    // Of an agent, that is the date of its record.
                    (_, ISSUED) if agent.kind.is_some() => continue,
                    (Role::Identifier, _) => dcterms::IDENTIFIER,
                    (_, rdfs::LABEL) => k::PREFERRED_NAME,
                    (_, skos::ALT_LABEL) => k::VARIANT_NAME,
                    (_, k::DATE_OF_ESTABLISHMENT) if agent.kind == Some(Kind::Person) => {
                        k::DATE_OF_BIRTH
                    }
                    (_, k::DATE_OF_TERMINATION) if agent.kind == Some(Kind::Person) => {
                        k::DATE_OF_DEATH
                    }
                    _ => predicate,
                };
                let item = Item { term: object, predicate, link: None };
                items.entry((role, heading)).or_default().push(item);
            }
        }
        Ok(items)
    }

    /// An affiliation is an attribute, but a record that dates one gives a relationship beside its
    /// text. That takes the text's place.
    fn date_affiliations(
        &self,
        agent: &Identity<'a>,
        year: Option<i32>,
        items: &mut Items<'a>,
    ) -> Result<()> {
        let links = self.links(agent, Scope::Only(&[AFFILIATION]), None)?;
        for mut link in links.into_iter().filter(|link| !link.nodes.is_empty()).take(MAX_DETAILS) {
            let name = self.name(link.target);
            let values = items.entry((Role::Attribute, AFFILIATION)).or_default();
            values.retain(|item| match item.term {
                TermRef::Literal(text) => {
                    text.value().trim_end_matches('.') != name.trim_end_matches('.')
                }
                node => as_node(node).map(|node| self.head(node)) != Some(link.target),
            });
            if link.keep_to(year) {
                values.push(Item {
                    term: link.target.into(),
                    predicate: AFFILIATION,
                    link: Some(link),
                });
            }
        }
        Ok(())
    }

    fn add_incoming(&self, agent: &Identity<'a>, items: &mut Items<'a>) -> Result<()> {
        for &member in &agent.members {
            for triple in self.index.triples(None, None, Some(member.into())) {
                budget::check()?;
                let TripleRef { subject, predicate, .. } = triple;
                if matches!(self.meaning(predicate).role, Role::Other | Role::Attribute)
                    && !agent.has(subject)
                    && !self.is_relationship(subject)
                {
                    let item = Item { term: subject.into(), predicate, link: None };
                    items.entry((Role::Incoming, predicate)).or_default().push(item);
                }
            }
        }
        Ok(())
    }
}
