//! The statements that say two nodes are one agent, and how far they reach.

use super::address::Address;
use super::kind::Kind;
use super::{Node, iri};
use crate::infer::as_node;
use crate::store::Index;
use crate::vocab::ns::k;
use oxrdf::vocab::xsd;
use oxrdf::{LiteralRef, NamedNodeRef, TermRef};
use rustc_hash::FxHashSet;

/// An outside identifier that more than this many nodes cite joins none of them.
pub(super) const MAX_CITATIONS: usize = 16;
/// Nor does any node with more joins than this.
const MAX_JOINS: usize = 500;
/// Where more descriptions or nodes than this hang together, none is joined.
pub(super) const MAX_DESCRIPTIONS: usize = 32;
const MAX_NODES: usize = 1000;

const REPLACED_BY: [NamedNodeRef; 2] = [
    iri!("http://purl.org/dc/terms/isReplacedBy"),
    iri!("http://www.loc.gov/mads/rdf/v1#useInstead"),
];
const REPLACES: NamedNodeRef = iri!("http://purl.org/dc/terms/replaces");

/// GND gives the IRIs of merged records as text.
pub(super) const DEPRECATED_IRI: [NamedNodeRef; 4] = [
    iri!("https://d-nb.info/standards/elementset/dnb#deprecatedUri"),
    iri!("http://d-nb.info/standards/elementset/dnb#deprecatedUri"),
    iri!("https://d-nb.info/standards/elementset/gnd#deprecatedUri"),
    iri!("http://d-nb.info/standards/elementset/gnd#deprecatedUri"),
];

/// Beside `k:distinguishedFrom`, which is a link.
pub(super) const DIFFERENT_FROM: [NamedNodeRef; 2] = [
    iri!("http://www.w3.org/2002/07/owl#differentFrom"),
    iri!("http://www.wikidata.org/prop/direct/P1889"),
];

/// Whether a statement with this predicate joins its ends.
pub(crate) fn is_joining(predicate: NamedNodeRef) -> bool {
    [k::SAME_AS, k::AUTHORITY, REPLACES].contains(&predicate)
        || REPLACED_BY.contains(&predicate)
        || DEPRECATED_IRI.contains(&predicate)
}

/// The node that the object of a joining statement stands for.
pub(crate) fn joined_end(object: TermRef<'_>) -> Option<Node<'_>> {
    match object {
        TermRef::Literal(iri) => NamedNodeRef::new(iri.value()).ok().map(Node::from),
        node => as_node(node),
    }
}

/// Whether a statement with this predicate can keep apart two nodes that others join.
pub(crate) fn affects_joins(predicate: NamedNodeRef) -> bool {
    predicate == k::RELATED_AGENT || DIFFERENT_FROM.contains(&predicate)
}

/// One address in all the spellings that the data has.
pub(super) struct Vertex<'a> {
    pub nodes: Vec<Node<'a>>,
    pub kind: Option<Kind>,
    pub joined: Vec<Node<'a>>,
}

/// All that joins lead to from one node, without passing a hub.
#[derive(Default)]
pub(super) struct Component<'a> {
    pub vertices: Vec<Vertex<'a>>,
    pub hubs: Vec<Node<'a>>,
    /// It is past the limits, and the vertices are only those that were reached.
    pub is_too_large: bool,
}

pub(super) struct Joins<'a> {
    pub index: &'a Index,
    // Most data has few of these, and need not be asked for the others.
    pub has_same_as: bool,
    has_authorities: bool,
    has_replacements: bool,
    deprecating: Vec<NamedNodeRef<'static>>,
}

pub(super) fn is_used(index: &Index, predicate: NamedNodeRef) -> bool {
    index.triples(None, Some(predicate), None).next().is_some()
}

impl<'a> Joins<'a> {
    pub fn new(index: &'a Index) -> Self {
        let mut replacing = REPLACED_BY.into_iter().chain([REPLACES]).chain(DEPRECATED_IRI);
        Self {
            index,
            has_same_as: is_used(index, k::SAME_AS),
            has_authorities: is_used(index, k::AUTHORITY),
            has_replacements: replacing.any(|predicate| is_used(index, predicate)),
            deprecating: DEPRECATED_IRI.into_iter().filter(|p| is_used(index, *p)).collect(),
        }
    }

    /// The node as the index has it, if any statement names it.
    pub fn find(&self, node: Node) -> Option<Node<'a>> {
        self.index.pattern([Some(node.into()), None, None])?;
        match self.index.triples(Some(node), None, None).next() {
            Some(triple) => Some(triple.subject),
            None => as_node(self.index.triples(None, None, Some(node.into())).next()?.object),
        }
    }

    /// The spellings of the node's address that the data has, in a fixed order.
    pub fn spellings(&self, node: Node) -> Vec<Node<'a>> {
        let Some(address) = Address::of(node) else { return Vec::from_iter(self.find(node)) };
        let mut found = Vec::new();
        address
            .each_spelling(|iri| found.extend(self.find(NamedNodeRef::new_unchecked(iri).into())));
        found
    }

    fn ends(
        &self,
        node: Node,
        predicate: NamedNodeRef,
    ) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.index.objects(node, predicate).filter_map(as_node)
    }

    fn starts(
        &self,
        predicate: NamedNodeRef,
        node: Node,
    ) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.index.triples(None, Some(predicate), Some(node.into())).map(|triple| triple.subject)
    }

    /// The record that this one was merged into. One that was split has none.
    pub fn replacement(&self, old: Node) -> Option<Node<'a>> {
        if !self.has_replacements {
            return None;
        }
        let forwards = REPLACED_BY.into_iter().flat_map(|predicate| self.ends(old, predicate));
        let backwards = self.starts(REPLACES, old).chain(self.heirs(old));
        let mut all = forwards.chain(backwards).filter(|new| *new != old);
        all.next().filter(|first| all.all(|other| other == *first))
    }

    /// The records that list the IRI as one that they had before.
    fn heirs(&self, old: Node) -> Vec<Node<'a>> {
        let Node::NamedNode(old) = old else { return Vec::new() };
        let texts =
            [xsd::STRING, xsd::ANY_URI].map(|t| LiteralRef::new_typed_literal(old.as_str(), t));
        let triples = self.deprecating.iter().flat_map(|predicate| {
            texts
                .iter()
                .flat_map(|text| self.index.triples(None, Some(*predicate), Some((*text).into())))
        });
        triples.map(|triple| triple.subject).collect()
    }

    /// Whatever one statement joins to the node. The relation is symmetric.
    pub fn joined(&self, node: Node<'a>) -> impl Iterator<Item = Node<'a>> {
        let same = self.has_same_as.then(|| self.ends(node, k::SAME_AS));
        let authorities = self
            .has_authorities
            .then(|| self.ends(node, k::AUTHORITY).chain(self.starts(k::AUTHORITY, node)));
        let replaced = self.has_replacements.then(|| {
            let older = REPLACED_BY.into_iter().flat_map(move |by| self.starts(by, node));
            let listed = self.deprecating.iter().flat_map(move |p| self.index.objects(node, *p));
            let listed = listed.filter_map(|iri| self.find(joined_end(iri)?));
            let older = older.chain(self.ends(node, REPLACES)).chain(listed);
            older.filter(move |old| self.replacement(*old) == Some(node))
        });
        let same = same.into_iter().flatten().chain(authorities.into_iter().flatten());
        same.chain(replaced.into_iter().flatten()).chain(self.replacement(node))
    }

    /// The common case, which needs no search.
    pub fn is_alone(&self, node: Node<'a>) -> bool {
        self.joined(node).next().is_none()
            && (Address::of(node).is_none() || self.spellings(node).len() < 2)
    }

    /// The vertex, and whether it is a hub. A hub's joins are left out.
    fn vertex(&self, node: Node<'a>) -> (Vertex<'a>, bool) {
        let nodes = self.spellings(node);
        let kind = nodes.iter().filter_map(|node| Kind::of(self.index, *node)).min();
        let mut joined = Vec::new();
        let mut citations = 0;
        let mut is_hub = false;
        for (node, other) in nodes.iter().flat_map(|n| self.joined(*n).map(move |o| (*n, o))) {
            let is_cited =
                || self.index.stated(Some(node), None, Some(other.into())).next().is_none();
            citations += usize::from(kind.is_none() && is_cited());
            joined.push(other);
            is_hub = citations > MAX_CITATIONS || joined.len() > MAX_JOINS;
            if is_hub {
                joined.clear();
                break;
            }
        }
        (Vertex { nodes, kind, joined }, is_hub)
    }

    pub fn component(&self, start: Node<'a>) -> Component<'a> {
        let mut component = Component::default();
        let mut seen = FxHashSet::default();
        let mut open = vec![start];
        let mut descriptions = 0;
        while let Some(node) = open.pop() {
            if !seen.insert(node) {
                continue;
            }
            let (vertex, is_hub) = self.vertex(node);
            seen.extend(&vertex.nodes);
            if is_hub {
                component.hubs.extend(vertex.nodes.first());
                if node != start {
                    continue;
                }
            }
            descriptions += usize::from(vertex.kind.is_some());
            open.extend(&vertex.joined);
            component.vertices.push(vertex);
            if descriptions > MAX_DESCRIPTIONS || component.vertices.len() > MAX_NODES {
                component.is_too_large = true;
                break;
            }
        }
        component
    }

    /// Every node that may belong to another agent than before, once statements about these have
    /// changed. Those that are no longer in the data are not among them.
    pub fn disturbed_by(&self, changed: &[Node]) -> Vec<Node<'a>> {
        let mut open = Vec::from_iter(changed.iter().flat_map(|node| self.spellings(*node)));
        let is_changed = FxHashSet::from_iter(open.iter().copied());
        let mut reached = FxHashSet::default();
        while let Some(node) = open.pop() {
            if !reached.insert(node) || self.is_alone(node) {
                continue;
            }
            let (vertex, is_hub) = self.vertex(node);
            open.extend(vertex.nodes.iter().chain(&vertex.joined));
            // With more joins than this, it was a hub before the change too.
            if is_hub && is_changed.contains(&node) {
                let joined = vertex.nodes.iter().flat_map(|node| self.joined(*node));
                open.extend(joined.take(MAX_JOINS + changed.len()));
            }
        }
        reached.into_iter().collect()
    }
}
