//! An agent's links from all its descriptions: each once, under its most specific designator, with
//! its occurrences, whichever way a source has modelled them.

use super::identity::Identity;
use super::meaning::{BROADEST, Meaning, Role};
use super::occurrence::Occurrence;
use super::reader::Agents;
use super::{Node, iri};
use crate::budget;
use crate::error::Result;
use crate::infer::as_node;
use crate::vocab::ns::k;
use indexmap::{IndexMap, IndexSet};
use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, TermRef, TripleRef};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::cmp::Reverse;
use std::rc::Rc;

/// An occurrence is compared with this many others of its link, to find that it is one of them.
const MAX_COMPARED: usize = 100;
/// A relation that connects more agents than this is no link between each two.
const MAX_ENDS: usize = 100;

const RANK: NamedNodeRef = iri!("http://wikiba.se/ontology#rank");
const DEPRECATED: NamedNodeRef = iri!("http://wikiba.se/ontology#DeprecatedRank");

/// RiC-O's relations that have no direction. All but the first are of version 0.2.
const CONNECTS: [NamedNodeRef; 8] = [
    iri!(rico: "relationConnects"),
    iri!(rico: "agentRelationConnects"),
    iri!(rico: "familyRelationConnects"),
    iri!(rico: "spouseRelationConnects"),
    iri!(rico: "siblingRelationConnects"),
    iri!(rico: "workRelationConnects"),
    iri!(rico: "knowingRelationConnects"),
    iri!(rico: "correspondenceRelationConnects"),
];

/// Which links to read.
#[derive(Clone, Copy)]
pub(crate) enum Scope<'s> {
    /// Local terms too, and links to names and works.
    All,
    /// The vocabulary's designators between agents. Each such link has its reciprocal at the other end.
    Designators,
    /// The same neighbours, quickly, with no regard to designators or dates.
    Neighbours,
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
        let only = match scope {
            Scope::Neighbours if year.is_some() => {
                return self.links(agent, Scope::Designators, year);
            }
            Scope::Neighbours => Some(&BROADEST[..]),
            Scope::Only(predicates) => Some(predicates),
            Scope::All | Scope::Designators => None,
        };
        let is_wanted = |meaning: &Meaning<'a>| match (only, scope) {
            (Some(only), _) => only.contains(&meaning.predicate),
            (None, Scope::All) => meaning.role == Role::Link,
            (None, _) => meaning.is_between_agents,
        };
        let patterns = only.map_or(vec![None], |only| only.iter().copied().map(Some).collect());
        let mut by_target = ByTarget::default();
        let mut nodes = IndexSet::<_, FxBuildHasher>::default();
        for &member in &agent.members {
            for triple in patterns.iter().flat_map(|p| self.index.triples(Some(member), *p, None)) {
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
        if matches!(scope, Scope::Neighbours) {
            return Ok(by_target.into_values().flatten().collect());
        }
        let links = by_target.into_values().flat_map(|links| self.most_specific(links));
        Ok(links.filter_map(|mut link| link.keep_to(year).then_some(link)).collect())
    }

    fn relationships_at(&self, node: Node<'a>) -> impl Iterator<Item = Node<'a>> {
        let ends = [k::RELATIONSHIP_FROM, k::RELATIONSHIP_TO].into_iter().chain(CONNECTS);
        let ends = ends.take_while(|_| self.has_relationships);
        let triples =
            ends.flat_map(move |end| self.index.triples(None, Some(end), Some(node.into())));
        triples.map(|triple| triple.subject).filter(|node| self.is_relationship(*node))
    }

    /// Every `k:Relationship`.
    pub fn relationships(&self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let typed = self.index.triples(None, Some(rdf::TYPE), Some(k::RELATIONSHIP.into()));
        typed.map(|triple| triple.subject)
    }

    pub fn occurrence(&self, relationship: Node<'a>) -> Occurrence<'a> {
        Occurrence::read(self.index, relationship)
    }

    /// The links that a `k:Relationship` stands for, whether or not the data has them as triples.
    pub fn told_by(&self, node: Node<'a>) -> Vec<TripleRef<'a>> {
        if self.index.contains(TripleRef::new(node, RANK, DEPRECATED)) {
            return Vec::new();
        }
        let ends = |end| self.index.objects(node, end).filter_map(as_node).take(MAX_ENDS);
        let mut pairs = Vec::from_iter(
            ends(k::RELATIONSHIP_FROM).flat_map(|a| ends(k::RELATIONSHIP_TO).map(move |b| (a, b))),
        );
        let mut designators = Vec::from_iter(ends(k::DESIGNATOR).filter_map(|node| match node {
            Node::NamedNode(designator) => Some(designator),
            Node::BlankNode(_) => None,
        }));
        if pairs.is_empty() {
            let connected = Vec::from_iter(CONNECTS.into_iter().flat_map(ends));
            for (position, a) in connected.iter().enumerate() {
                pairs.extend(connected[position + 1..].iter().map(|b| (*a, *b)));
            }
            designators.retain(|p| self.meaning(*p).backwards.contains(p));
        }
        if pairs.is_empty() {
            return self.told_by_role(node);
        }
        if designators.is_empty() {
            designators.push(k::RELATED_AGENT);
        }
        let links = |(a, b)| designators.iter().map(move |p| TripleRef::new(a, *p, b));
        pairs.into_iter().flat_map(links).collect()
    }

    /// A role of schema.org stands in the place of the object, and repeats the property.
    fn told_by_role(&self, role: Node<'a>) -> Vec<TripleRef<'a>> {
        let is_link =
            |triple: &TripleRef<'a>| self.meaning(triple.predicate).implies(k::RELATED_AGENT);
        let incoming = self.index.stated(None, None, Some(role.into())).filter(is_link);
        let links = incoming.take(MAX_ENDS).flat_map(|link| {
            let onwards = self.index.stated(Some(role), Some(link.predicate), None).take(MAX_ENDS);
            onwards.map(move |onward| TripleRef { object: onward.object, ..link })
        });
        links
            .filter(|link| !link.object.is_literal() && link.object != link.subject.into())
            .collect()
    }

    /// Of the links to one agent, those that say something that no narrower one does.
    fn most_specific(&self, mut links: Vec<Link<'a>>) -> Vec<Link<'a>> {
        links.sort_by_key(|link| Reverse(link.meaning.forwards.len()));
        let meanings = Vec::from_iter(links.iter().map(|link| Rc::clone(&link.meaning)));
        let is_covered = |link: &Link<'a>| meanings.iter().any(|other| other.covers(&link.meaning));
        links.sort_by_key(is_covered);
        let mut kept: Vec<Link<'a>> = Vec::new();
        for mut link in links {
            let narrower = kept.iter().filter(|other| other.meaning.covers(&link.meaning));
            let told = FxHashSet::from_iter(narrower.flat_map(|other| &other.nodes));
            let own = link.nodes.iter().filter(|node| !told.contains(node));
            let mut own = Vec::from_iter(own.map(|node| self.occurrence(*node)));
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
        let object: TermRef = triple.object;
        let stated = self.index.stated(Some(triple.subject), None, Some(object));
        stated.filter(move |stated| self.meaning(stated.predicate).implies(triple.predicate))
    }

    /// The triple to explain, if none of the agent's own sources states the link.
    pub fn inferred_only(&self, link: &Link<'a>) -> Option<TripleRef<'a>> {
        let is_stated = link.triples.iter().any(|triple| self.stated_as(*triple).next().is_some());
        link.triples.first().copied().filter(|_| !is_stated)
    }
}
