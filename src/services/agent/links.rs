//! An agent's links from all its descriptions: each once, under its most specific designator, with
//! its occurrences, whichever way a source has modelled them.

use super::Node;
use super::identity::Identity;
use super::meaning::{BROADEST, Meaning, Role};
use super::occurrence::Occurrence;
use super::reader::Agents;
use crate::budget;
use crate::error::Result;
use crate::infer::as_node;
use crate::vocab::ns::k;
use indexmap::{IndexMap, IndexSet};
use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, TripleRef};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::cmp::Reverse;
use std::rc::Rc;

/// An occurrence is compared with this many others of its link, to find that it is one of them.
const MAX_COMPARED: usize = 100;
/// Which links to read.
#[derive(Clone, Copy)]
pub(crate) enum Scope<'s> {
    /// Local terms too, and links to names and works.
    All,
    /// The vocabulary's designators between agents. Each such link has its reciprocal at the other end.
    Designators,
    /// Like `All`, to one other agent.
    With(&'s Identity<'s>),
    /// Every link that implies one of these, under that one.
    Only(&'s [NamedNodeRef<'s>]),
}

pub(crate) struct Link<'a> {
    pub meaning: Rc<Meaning<'a>>,
    /// The node that stands for the other agent.
    pub target: Node<'a>,
    /// The plain links, stated or inferred. There is none if a source has only a node for it.
    pub triples: Vec<TripleRef<'a>>,
    /// The `k:Relationship` nodes, including those that add nothing.
    pub nodes: Vec<Node<'a>>,
    /// In order of time.
    pub occurrences: Vec<Occurrence<'a>>,
}

impl Link<'_> {
    /// Drops the occurrences of other years, and says whether the link still counts. One with no
    /// dates always does.
    pub fn keep_to(&mut self, year: Option<i32>) -> bool {
        let Some(year) = year.filter(|_| !self.occurrences.is_empty()) else { return true };
        self.occurrences.retain(|occurrence| occurrence.may_hold_in(year));
        !self.occurrences.is_empty()
    }
}

type ByTarget<'a> = IndexMap<Node<'a>, Vec<Link<'a>>, FxBuildHasher>;

fn entry<'l, 'a>(
    links: &'l mut ByTarget<'a>,
    meaning: &Rc<Meaning<'a>>,
    target: Node<'a>,
) -> &'l mut Link<'a> {
    let links = links.entry(target).or_default();
    let known = links.iter().position(|link| Rc::ptr_eq(&link.meaning, meaning));
    let position = known.unwrap_or_else(|| {
        links.push(Link {
            meaning: Rc::clone(meaning),
            target,
            triples: Vec::new(),
            nodes: Vec::new(),
            occurrences: Vec::new(),
        });
        links.len() - 1
    });
    &mut links[position]
}

impl<'a> Agents<'a> {
    /// The links that held in the year, if one is given.
    pub fn links(
        &self,
        agent: &Identity<'a>,
        scope: Scope,
        year: Option<i32>,
    ) -> Result<Vec<Link<'a>>> {
        let is_wanted = |meaning: &Meaning<'a>| match scope {
            Scope::All | Scope::With(_) => meaning.role == Role::Link,
            Scope::Designators => meaning.is_between_agents,
            Scope::Only(predicates) => predicates.contains(&meaning.predicate),
        };
        let patterns = match scope {
            Scope::Only(predicates) => predicates.iter().map(|p| (Some(*p), None)).collect(),
            // A role stands between the two, so with roles there is no short cut.
            Scope::With(other) if !self.has_relationships => {
                other.members.iter().map(|node| (None, Some((*node).into()))).collect()
            }
            _ => vec![(None, None)],
        };
        let mut by_target = ByTarget::default();
        let mut nodes = IndexSet::<_, FxBuildHasher>::default();
        for &member in &agent.members {
            for triple in
                patterns.iter().flat_map(|(p, o)| self.index.triples(Some(member), *p, *o))
            {
                budget::check()?;
                let Some(object) = as_node(triple.object) else { continue };
                let meaning = self.meaning(triple.predicate);
                if !is_wanted(&meaning) {
                    continue;
                }
                if self.is_relationship(object) {
                    nodes.insert(object);
                } else {
                    entry(&mut by_target, &meaning, self.head(object)).triples.push(triple);
                }
            }
            nodes.extend(self.relationships_at(member));
        }
        for node in nodes {
            budget::check()?;
            for link in self.told_by(node) {
                let Some(object) = as_node(link.object) else { continue };
                let told = self.meaning(link.predicate);
                let (implied, other) = match (agent.has(link.subject), agent.has(object)) {
                    (true, _) => (&told.forwards, object),
                    (false, true) => (&told.backwards, link.subject),
                    (false, false) => continue,
                };
                let meanings = implied.iter().map(|predicate| self.meaning(*predicate));
                for meaning in meanings.filter(|meaning| is_wanted(meaning)) {
                    let nodes = &mut entry(&mut by_target, &meaning, self.head(other)).nodes;
                    if nodes.last() != Some(&node) {
                        nodes.push(node);
                    }
                }
            }
        }
        if let Scope::With(other) = scope {
            by_target.retain(|target, _| other.has(*target));
        }
        let links = by_target.into_values().flat_map(|links| self.most_specific(agent, links));
        Ok(links.filter_map(|mut link| link.keep_to(year).then_some(link)).collect())
    }

    /// The agents that are one link away, some of them more than once. With no year, it reads no
    /// more than is taken from it.
    pub fn neighbours<'s>(
        &'s self,
        agent: &'s Identity<'a>,
        year: Option<i32>,
    ) -> Result<Box<dyn Iterator<Item = Node<'a>> + 's>> {
        if year.is_some() {
            let links = self.links(agent, Scope::Designators, year)?;
            return Ok(Box::new(links.into_iter().map(|link| link.target)));
        }
        let other_ends = move |node| {
            let links = self.told_by(node).into_iter().filter(|link| {
                self.meaning(link.predicate).forwards.iter().any(|p| BROADEST.contains(p))
            });
            links.filter_map(move |link| match as_node(link.object)? {
                object if agent.has(link.subject) => Some(object),
                object => agent.has(object).then_some(link.subject),
            })
        };
        let neighbours = agent.members.iter().flat_map(move |&member| {
            let objects = BROADEST.iter().flat_map(move |p| self.index.objects(member, *p));
            let nodes = objects.filter_map(as_node).chain(self.relationships_at(member));
            nodes.flat_map(move |node| {
                let through = self.is_relationship(node).then(|| other_ends(node));
                through.is_none().then_some(node).into_iter().chain(through.into_iter().flatten())
            })
        });
        Ok(Box::new(neighbours.map(|node| self.head(node))))
    }

    /// Of the links to one agent, those that say something that no narrower one does.
    fn most_specific(&self, agent: &Identity, mut links: Vec<Link<'a>>) -> Vec<Link<'a>> {
        links.sort_by_key(|link| Reverse(link.meaning.forwards.len()));
        let meanings = Vec::from_iter(links.iter().map(|link| Rc::clone(&link.meaning)));
        let is_covered = |link: &Link<'a>| meanings.iter().any(|other| other.covers(&link.meaning));
        links.sort_by_key(is_covered);
        let mut kept: Vec<Link<'a>> = Vec::new();
        for mut link in links {
            let narrower = kept.iter().filter(|other| other.meaning.covers(&link.meaning));
            let told = FxHashSet::from_iter(narrower.flat_map(|other| &other.nodes));
            let own = link.nodes.iter().filter(|node| !told.contains(node));
            let mut own = Vec::from_iter(own.map(|node| self.occurrence_for(agent, *node)));
            own.retain(|occurrence| !occurrence.is_empty());
            own.sort_by_key(|occurrence| Reverse(occurrence.detail()));
            for occurrence in own {
                let narrower = kept.iter_mut().filter(|other| other.meaning.covers(&link.meaning));
                let known = narrower.flat_map(|other| &mut other.occurrences);
                let mut known = known.chain(&mut link.occurrences).take(MAX_COMPARED);
                match known.find(|known| known.includes(&occurrence)) {
                    Some(known) => known.absorb(occurrence),
                    None => link.occurrences.push(occurrence),
                }
            }
            if !is_covered(&link) || !link.occurrences.is_empty() {
                link.occurrences.sort_by_cached_key(|one| one.period(|date| date.text.clone()));
                kept.push(link);
            }
        }
        kept
    }

    /// Every agent once, and then whatever else is at an end of a link between agents.
    pub fn all_with_ends(&self) -> impl Iterator<Item = Rc<Identity<'a>>> {
        let linked = BROADEST.iter().flat_map(|p| self.index.triples(None, Some(*p), None));
        let linked = linked.chain(self.relationships().flat_map(|node| self.told_by(node)));
        let ends = linked.filter(|link| !link.object.is_literal());
        let ends = ends.flat_map(|link| [Some(link.subject), as_node(link.object)]).flatten();
        let is_typed = |node| self.index.contains(TripleRef::new(node, rdf::TYPE, k::AGENT));
        let mut seen = FxHashSet::default();
        let others = ends
            .filter(move |node| !is_typed(*node) && !self.is_relationship(*node))
            .map(|node| self.identity(node))
            .filter(move |agent| agent.kind.is_none() && seen.insert(agent.head()));
        self.all().chain(others)
    }

    /// The statements of its subject, in any vocabulary, that say what the triple does.
    pub(super) fn stated_as(&self, triple: TripleRef<'a>) -> impl Iterator<Item = TripleRef<'a>> {
        let stated = self.index.stated(Some(triple.subject), None, Some(triple.object));
        stated.filter(move |stated| self.meaning(stated.predicate).implies(triple.predicate))
    }

    /// The triple to explain, if none of the agent's own sources states the link.
    pub fn inferred_only(&self, link: &Link<'a>) -> Option<TripleRef<'a>> {
        let is_stated = link.triples.iter().any(|triple| self.stated_as(*triple).next().is_some());
        link.triples.first().copied().filter(|_| !is_stated)
    }
}
