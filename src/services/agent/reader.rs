//! One version of the data, read as agents.

use super::Node;
use super::conflict::Conflict;
use super::identifiers::IDENTIFYING;
use super::identity::{Identity, partition};
use super::joins::{Joins, is_used};
use super::meaning::Meaning;
use crate::error::{Error, ErrorKind, Result};
use crate::store::{Index, Mark};
use crate::vocab::ns::k;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNodeRef, TripleRef};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

/// A pass over all agents must not keep them all.
const MAX_REMEMBERED: usize = 50_000;

/// The IRI, or `_:label` for a blank node.
pub(crate) fn id_of<'n>(node: impl Into<Node<'n>>) -> String {
    match node.into() {
        Node::NamedNode(iri) => iri.as_str().to_owned(),
        Node::BlankNode(blank) => blank.to_string(),
    }
}

/// Cheap to make: make one for each request.
pub(crate) struct Agents<'a> {
    pub index: &'a Index,
    /// The reader's languages, the best first.
    pub(super) languages: Vec<String>,
    pub(super) joins: Joins<'a>,
    pub(super) has_relationships: bool,
    pub(super) has_distant_dates: OnceCell<bool>,
    /// The properties for variant names that the data uses.
    pub(super) variants: OnceCell<Vec<NamedNodeRef<'static>>>,
    identifying: OnceCell<Vec<(NamedNodeRef<'static>, Option<&'static str>)>>,
    identities: RefCell<FxHashMap<Node<'a>, Rc<Identity<'a>>>>,
    meanings: RefCell<FxHashMap<NamedNodeRef<'a>, Rc<Meaning<'a>>>>,
}

impl<'a> Agents<'a> {
    pub fn new(index: &'a Index) -> Self {
        let mut relationships = index.triples(None, Some(rdf::TYPE), Some(k::RELATIONSHIP.into()));
        Self {
            index,
            languages: Vec::new(),
            joins: Joins::new(index),
            has_relationships: relationships.next().is_some(),
            has_distant_dates: OnceCell::new(),
            variants: OnceCell::new(),
            identifying: OnceCell::new(),
            identities: RefCell::default(),
            meanings: RefCell::default(),
        }
    }

    pub fn in_languages(self, languages: Vec<String>) -> Self {
        Self { languages, ..self }
    }

    /// The node as the data has it: under this IRI, or another spelling of its address.
    pub fn find<'n>(&self, node: impl Into<Node<'n>>) -> Option<Node<'a>> {
        let node = node.into();
        self.joins.find(node).or_else(|| self.joins.spellings(node).first().copied())
    }

    /// The agent, if the data says anything about it.
    pub fn described<'n>(&self, node: impl Into<Node<'n>>) -> Option<Rc<Identity<'a>>> {
        let identity = self.identity(self.find(node)?);
        let is_known =
            |member| self.index.describes(member) || self.relationships_at(member).next().is_some();
        identity.members.iter().copied().any(is_known).then_some(identity)
    }

    pub fn require<'n>(&self, node: impl Into<Node<'n>>) -> Result<Rc<Identity<'a>>> {
        let node = node.into();
        let unknown = || Error::new(ErrorKind::NotFound, format!("nothing is known about {node}"));
        self.described(node).ok_or_else(unknown)
    }

    pub fn identity(&self, node: Node<'a>) -> Rc<Identity<'a>> {
        self.joined_identity(node).unwrap_or_else(|| Rc::new(Identity::of(&self.joins, vec![node])))
    }

    /// The node that stands for the agent.
    pub fn head(&self, node: Node<'a>) -> Node<'a> {
        self.joined_identity(node).map_or(node, |identity| identity.head())
    }

    /// Whether nothing says that the node is the same as another.
    pub fn is_alone(&self, node: Node<'a>) -> bool {
        self.joins.is_alone(node)
    }

    fn joined_identity(&self, node: Node<'a>) -> Option<Rc<Identity<'a>>> {
        if let Some(known) = self.identities.borrow().get(&node) {
            return Some(Rc::clone(known));
        }
        if self.joins.is_alone(node) {
            return None;
        }
        let (found, _) = partition(&self.joins, self.joins.component(node));
        let mut identities = self.identities.borrow_mut();
        if identities.len() > MAX_REMEMBERED {
            identities.clear();
        }
        for identity in found.into_iter().map(Rc::new) {
            identities.extend(identity.members.iter().map(|node| (*node, Rc::clone(&identity))));
        }
        identities.get(&node).cloned()
    }

    /// Where the IRI of a merged or redirected record leads.
    pub fn moved_to(&self, old: Node) -> Option<Node<'a>> {
        let new = self.joins.replacement(old)?;
        // The old record stays where it is, if something keeps the two apart.
        let head = self.head(self.joins.find(old).unwrap_or(new));
        (head != old && self.joins.replacement(head).is_none()).then_some(head)
    }

    /// The nodes that are typed as agents. Several may be one agent.
    pub fn descriptions(&self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let typed = self.index.triples(None, Some(rdf::TYPE), Some(k::AGENT.into()));
        typed.map(|triple| triple.subject)
    }

    /// Every agent that has a kind, once.
    pub fn all(&self) -> impl Iterator<Item = Rc<Identity<'a>>> {
        self.descriptions().filter_map(|node| {
            Some(self.identity(node)).filter(|agent| agent.descriptions.first() == Some(&node))
        })
    }

    /// Every place where statements join what cannot be one agent.
    pub fn conflicts(&self) -> Result<Vec<Conflict<'a>>> {
        let mut seen = FxHashSet::default();
        let mut hubs = FxHashSet::default();
        let mut conflicts = Vec::new();
        for node in self.descriptions() {
            crate::budget::check()?;
            if seen.contains(&node) || self.joins.is_alone(node) {
                continue;
            }
            let component = self.joins.component(node);
            if component.is_too_large {
                seen.extend(self.joins.disturbed_by(&[node]));
            }
            let (identities, found) = partition(&self.joins, component);
            seen.extend(identities.iter().flat_map(|identity| &identity.descriptions));
            let is_new = |conflict: &Conflict<'a>| match conflict.nodes[..] {
                [hub] => hubs.insert(hub),
                _ => true,
            };
            conflicts.extend(found.into_iter().filter(is_new));
        }
        Ok(conflicts)
    }

    /// Every node that may belong to another agent than before, once these have changed.
    pub fn disturbed_by(&self, changed: &[Node]) -> Vec<Node<'a>> {
        self.joins.disturbed_by(changed)
    }

    /// Only links name the agent: its own record has not been loaded.
    pub fn is_placeholder(&self, agent: &Identity) -> bool {
        let marks = |predicate| {
            let members = agent.members.iter();
            members.flat_map(move |node| self.index.marked(Some(*node), Some(predicate), None))
        };
        let has = |wanted| marks(rdf::TYPE).chain(marks(rdfs::LABEL)).any(|(_, m)| m.has(wanted));
        !has(Mark::DATA) && has(Mark::PLACEHOLDER)
    }

    pub fn is_relationship(&self, node: Node) -> bool {
        self.has_relationships
            && self.index.contains(TripleRef::new(node, rdf::TYPE, k::RELATIONSHIP))
    }

    pub fn meaning(&self, predicate: NamedNodeRef<'a>) -> Rc<Meaning<'a>> {
        let mut meanings = self.meanings.borrow_mut();
        let work_out = || Rc::new(Meaning::of(&self.index.rules, predicate));
        Rc::clone(meanings.entry(predicate).or_insert_with(work_out))
    }

    /// The properties of [`IDENTIFYING`] that the data uses.
    pub(super) fn identifying(&self) -> &[(NamedNodeRef<'static>, Option<&'static str>)] {
        self.identifying.get_or_init(|| {
            let all = IDENTIFYING.iter().map(|(property, code)| (property.as_ref(), *code));
            all.filter(|(property, _)| is_used(self.index, *property)).collect()
        })
    }
}
