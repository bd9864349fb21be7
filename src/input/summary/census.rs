//! Counts agents and links as they pass. Nodes are remembered by a hash, and only up to a limit.

use super::meaning::{Meaning, gives_designator, kind_given, meaning};
use super::report::Summary;
use crate::error::Result;
use crate::infer::{AXIOM_PATTERNS, Rules, as_node, is_axiom};
use crate::input::edit::Existing;
use crate::input::record::{Identity, Kind, Link, NoAgent};
use crate::vocab;
use crate::vocab::ns::{self, k};
use indexmap::IndexMap;
use oxrdf::{NamedNode, NamedNodeRef, NamedOrBlankNodeRef, Triple, TripleRef};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;
use std::sync::Arc;

/// Of agents, and of statements that may yet prove to matter.
const REMEMBERED: usize = 1 << 20;
const REMEMBERED_IN_A_STREAM: usize = 1 << 16;
/// Of properties, of classes and of axioms.
const REMEMBERED_TERMS: usize = 20_000;
/// A store is asked for its axioms about this many of the input's terms.
const LOOKED_UP_TERMS: usize = 200;
const NAMED_PROPERTIES: usize = 5;

type Node = u64;
type Table<T> = IndexMap<Box<str>, T, FxBuildHasher>;

struct Property {
    meaning: Meaning,
    /// With a node as the object.
    statements: u64,
}

pub(crate) struct Census {
    rules: Arc<Rules>,
    limit: usize,
    summary: Summary,
    agents: FxHashMap<Node, Kind>,
    last_agent: Node,
    properties: Table<Property>,
    /// Each value of a typing property, with that property's place and the kind that it gives.
    classes: Table<(usize, Option<Kind>)>,
    /// Subjects, each with the place of a class that may yet prove one of agents or of links.
    unknown_types: Vec<(Node, u32)>,
    /// Subjects and objects, each with the place of an unknown property.
    unknown_links: Vec<(Node, Node, u32)>,
    axioms: Vec<Triple>,
}

fn node(term: NamedOrBlankNodeRef) -> Node {
    FxBuildHasher.hash_one(match term {
        NamedOrBlankNodeRef::NamedNode(node) => node.as_str(),
        NamedOrBlankNodeRef::BlankNode(node) => node.as_str(),
    })
}

impl Census {
    /// `axioms` apply besides those of the input.
    pub fn new(axioms: Vec<Triple>, is_streaming: bool) -> Self {
        Self {
            rules: Rules::builtin(),
            limit: if is_streaming { REMEMBERED_IN_A_STREAM } else { REMEMBERED },
            summary: Summary::default(),
            agents: FxHashMap::default(),
            last_agent: 0,
            properties: Table::default(),
            classes: Table::default(),
            unknown_types: Vec::new(),
            unknown_links: Vec::new(),
            axioms,
        }
    }

    pub fn note_records(&mut self) {
        self.summary.has_statements = true;
    }

    pub fn count_record(&mut self, identity: &Identity, links: &[Link]) {
        if let Ok(agent) = &identity.agent {
            self.count_agent(
                node(NamedNodeRef::new_unchecked(&agent.iri).into()),
                agent.heading.kind,
            );
        }
        self.summary.has_deletions |= matches!(identity.agent, Err(NoAgent::Deleted));
        self.summary.links += links.iter().filter(|link| link.is_relationship()).count() as u64;
    }

    pub fn count_placeholders(&mut self, placeholders: u64) {
        self.summary.placeholders += placeholders;
    }

    pub fn count_statement(&mut self, triple: TripleRef) {
        self.summary.has_statements = true;
        let Some(object) = as_node(triple.object) else { return };
        let Some(place) = self.place_of(triple.predicate) else { return };
        let property = &mut self.properties[place];
        property.statements += 1;
        match (property.meaning, object) {
            (Meaning::Link, _) => {}
            _ if is_axiom(triple) => {
                let has_room = self.axioms.len() < REMEMBERED_TERMS;
                self.axioms.extend(has_room.then(|| triple.into_owned()));
            }
            (Meaning::Typing, NamedOrBlankNodeRef::NamedNode(class)) => {
                self.count_type(node(triple.subject), place, class);
            }
            (Meaning::Unknown, _) if self.unknown_links.len() < self.limit => {
                self.unknown_links.push((node(triple.subject), node(object), place as u32));
            }
            _ => {}
        }
    }

    fn place_of(&mut self, property: NamedNodeRef) -> Option<usize> {
        self.properties.get_index_of(property.as_str()).or_else(|| {
            let has_room = self.properties.len() < REMEMBERED_TERMS;
            has_room.then(|| {
                let known = Property { meaning: meaning(property, &self.rules), statements: 0 };
                self.properties.insert_full(property.as_str().into(), known).0
            })
        })
    }

    fn count_type(&mut self, subject: Node, property: usize, class: NamedNodeRef) {
        let known = self.classes.get_full(class.as_str()).filter(|(.., known)| known.0 == property);
        let (place, kind) = match known {
            Some((place, _, (_, kind))) => (Some(place), *kind),
            None => {
                let iri = self.properties.get_index(property).map_or("", |(iri, _)| iri);
                let kind = kind_given(NamedNodeRef::new_unchecked(iri), class, &self.rules);
                let is_new = self.classes.len() < REMEMBERED_TERMS
                    && !self.classes.contains_key(class.as_str());
                let place = is_new
                    .then(|| self.classes.insert_full(class.as_str().into(), (property, kind)).0);
                (place, kind)
            }
        };
        match (kind, place) {
            (Some(kind), _) => self.count_agent(subject, kind),
            (None, Some(place)) if class != k::NOMEN && self.unknown_types.len() < self.limit => {
                self.unknown_types.push((subject, place as u32));
            }
            _ => {}
        }
    }

    fn count_agent(&mut self, agent: Node, kind: Kind) {
        if let Some(known) = self.agents.get_mut(&agent) {
            *known = known.narrower(kind);
        } else if self.agents.len() < self.limit {
            self.agents.insert(agent, kind);
        } else if std::mem::replace(&mut self.last_agent, agent) != agent {
            // An agent's types usually stand together.
            self.summary.agents[kind as usize] += 1;
            self.summary.is_estimate = true;
        }
    }

    /// Takes in what a store says about the terms that nothing else has explained.
    pub fn learn_axioms(&mut self, existing: &dyn Existing) -> Result<()> {
        let properties =
            self.properties.iter().filter(|(_, known)| known.meaning == Meaning::Unknown);
        let classes = self.classes.iter().filter(|(_, (_, kind))| kind.is_none());
        let unknown = properties.map(|(iri, _)| iri).chain(classes.map(|(iri, _)| iri));
        let mut open: Vec<_> = unknown.map(|iri| NamedNode::new_unchecked(&**iri)).collect();
        let mut seen = FxHashSet::default();
        while let Some(term) = open.pop().filter(|_| seen.len() < LOOKED_UP_TERMS) {
            if term.as_str().starts_with(ns::NAMESPACE) || !seen.insert(term.clone()) {
                continue;
            }
            for (predicate, _) in AXIOM_PATTERNS {
                for quad in
                    existing.quads(Some(term.as_ref().into()), Some(predicate), None, None)?
                {
                    open.extend(NamedNode::try_from(quad.object.clone()));
                    self.axioms.push(quad.into());
                }
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Summary {
        let rules = Rules::with_axioms(self.axioms.iter().map(Triple::as_ref));
        let relationship_nodes = self.relationship_nodes(&rules);
        if !Arc::ptr_eq(&rules, &self.rules) {
            self.apply(&rules);
        }
        let mut between_agents = vec![0; self.properties.len()];
        for (subject, object, place) in &self.unknown_links {
            let joins_agents =
                self.agents.contains_key(subject) && self.agents.contains_key(object);
            between_agents[*place as usize] += u64::from(joins_agents);
        }
        let mut summary = self.summary;
        self.agents.values().for_each(|kind| summary.agents[*kind as usize] += 1);
        for ((iri, property), between_agents) in self.properties.iter().zip(between_agents) {
            let assumed = vocab::assumed_term(NamedNodeRef::new_unchecked(iri));
            match property.meaning {
                Meaning::Link => summary.links += property.statements,
                _ if assumed.is_some_and(|term| meaning(term, &rules) == Meaning::Link) => {
                    summary.assumable += property.statements;
                }
                _ => {}
            }
            if property.meaning == Meaning::Unknown && between_agents > 0 {
                summary.unrecognized.push((ns::shorten(iri), between_agents));
            }
        }
        // A source that has such nodes may state their links directly too.
        summary.links = summary.links.max(relationship_nodes);
        summary.unrecognized.sort_by(|a, b| (b.1, &a.0).cmp(&(a.1, &b.0)));
        summary.unrecognized.truncate(NAMED_PROPERTIES);
        summary
    }

    /// How many nodes have a class that makes them stand for a link.
    fn relationship_nodes(&self, rules: &Rules) -> u64 {
        let stands_for_link = |class: &str, property: usize| {
            let (property, _) = self.properties.get_index(property)?;
            let [property, class] = [property, class].map(NamedNodeRef::new_unchecked);
            Some(gives_designator(property, class, rules))
        };
        let classes =
            self.classes.iter().map(|(class, (property, _))| stands_for_link(class, *property));
        let classes = Vec::from_iter(classes);
        let members =
            self.unknown_types.iter().filter(|(_, class)| classes[*class as usize] == Some(true));
        FxHashSet::from_iter(members.map(|(node, _)| node)).len() as u64
    }

    /// Reads the unknown terms again under the user's axioms.
    fn apply(&mut self, rules: &Rules) {
        for (iri, property) in &mut self.properties {
            property.meaning = meaning(NamedNodeRef::new_unchecked(iri), rules);
        }
        let kind = |class: &str, property: usize| {
            let property = NamedNodeRef::new_unchecked(self.properties.get_index(property)?.0);
            kind_given(property, NamedNodeRef::new_unchecked(class), rules)
        };
        let kinds = self.classes.iter().map(|(class, (property, _))| kind(class, *property));
        let kinds: Vec<_> = kinds.collect();
        for (subject, class) in std::mem::take(&mut self.unknown_types) {
            kinds[class as usize].into_iter().for_each(|kind| self.count_agent(subject, kind));
        }
    }
}
