//! Which nodes are one agent. The answer is the same from whichever of them it is asked.

use super::Node;
use super::address::Address;
use super::conflict::{Conflict, Reason, clashes, is_described};
use super::joins::{Component, Joins, MAX_CITATIONS, MAX_DESCRIPTIONS, Vertex};
use super::kind::Kind;
use oxrdf::vocab::rdfs;
use rustc_hash::{FxHashMap, FxHashSet};

/// One agent: its descriptions, the authority nodes beside them and its outside identifiers.
#[derive(Debug)]
pub(crate) struct Identity<'a> {
    /// Never empty. The fullest description comes first.
    pub members: Vec<Node<'a>>,
    /// Those of the members that are typed as agents.
    pub descriptions: Vec<Node<'a>>,
    pub kind: Option<Kind>,
}

/// The IRI or the label of a blank node, to order nodes by.
pub(crate) fn text_of(node: Node<'_>) -> &str {
    match node {
        Node::NamedNode(iri) => iri.as_str(),
        Node::BlankNode(blank) => blank.as_str(),
    }
}

impl<'a> Identity<'a> {
    pub(super) fn of(joins: &Joins<'a>, mut members: Vec<Node<'a>>) -> Self {
        let index = joins.index;
        if members.len() > 1 {
            members.sort_by_cached_key(|&node| {
                let is_agent = Kind::of(index, node).is_some();
                (
                    joins.replacement(node).is_some(),
                    !is_agent,
                    is_agent && !is_described(index, node),
                    index.objects(node, rdfs::LABEL).next().is_none(),
                    node.is_blank_node(),
                    Address::of(node).filter(|_| is_agent).map_or(usize::MAX, |known| known.rank),
                    text_of(node),
                )
            });
        }
        let mut identity = Self { members, descriptions: Vec::new(), kind: None };
        for &node in &identity.members {
            if let Some(kind) = Kind::of(index, node) {
                identity.descriptions.push(node);
                identity.kind = Some(identity.kind.map_or(kind, |known| known.min(kind)));
            }
        }
        identity
    }

    /// The node that stands for the agent.
    pub fn head(&self) -> Node<'a> {
        self.members[0]
    }

    pub fn has(&self, node: Node) -> bool {
        self.members.contains(&node)
    }
}

/// The agents of a component, and why there is more than one.
pub(super) fn partition<'a>(
    joins: &Joins<'a>,
    component: Component<'a>,
) -> (Vec<Identity<'a>>, Vec<Conflict<'a>>) {
    let Component { mut vertices, hubs, is_too_large } = component;
    vertices.retain(|vertex| !vertex.nodes.is_empty());
    vertices.sort_by_key(|vertex| text_of(vertex.nodes[0]));
    let head = |vertex: &Vertex<'a>| Identity::of(joins, vertex.nodes.clone()).head();
    let hub = |hub| Conflict { reason: Reason::Hub(MAX_CITATIONS), nodes: vec![hub] };
    let mut conflicts = Vec::from_iter(hubs.into_iter().map(hub));
    let groups = if is_too_large {
        let described = vertices.iter().filter(|vertex| vertex.kind.is_some());
        let nodes = described.map(head).collect();
        conflicts.push(Conflict { reason: Reason::TooLarge(MAX_DESCRIPTIONS), nodes });
        Vec::from_iter(0..vertices.len())
    } else {
        let clashes = clashes(joins, &vertices);
        let pairs = FxHashSet::from_iter(clashes.iter().flat_map(|&(a, b, _)| [(a, b), (b, a)]));
        conflicts.extend(clashes.into_iter().map(|(a, b, reason)| Conflict {
            reason,
            nodes: vec![head(&vertices[a]), head(&vertices[b])],
        }));
        if pairs.is_empty() { vec![0; vertices.len()] } else { split(&vertices, &pairs) }
    };
    let mut members = vec![Vec::new(); vertices.len()];
    for (vertex, group) in vertices.into_iter().zip(groups) {
        members[group].extend(vertex.nodes);
    }
    members.retain(|nodes| !nodes.is_empty());
    (members.into_iter().map(|nodes| Identity::of(joins, nodes)).collect(), conflicts)
}

/// A group number for each vertex, such that no two that clash have the same.
fn split(vertices: &[Vertex], clashing: &FxHashSet<(usize, usize)>) -> Vec<usize> {
    let numbered = vertices.iter().enumerate();
    let positions = FxHashMap::from_iter(
        numbered.clone().flat_map(|(at, vertex)| vertex.nodes.iter().map(move |node| (*node, at))),
    );
    let mut edges = Vec::new();
    let mut doubtful = FxHashSet::default();
    for (centre, vertex) in numbered {
        let mut neighbours =
            Vec::from_iter(vertex.joined.iter().filter_map(|node| positions.get(node).copied()));
        neighbours.retain(|other| !clashing.contains(&(centre, *other)));
        for &other in &neighbours {
            let edge = (centre.min(other), centre.max(other));
            edges.push(edge);
            // What is the same as two different agents may be either, so it joins neither.
            if neighbours.iter().any(|rival| clashing.contains(&(other, *rival))) {
                doubtful.insert(edge);
            }
        }
    }
    edges.sort_unstable();
    edges.dedup();
    let mut groups = Vec::from_iter(0..vertices.len());
    for (a, b) in edges.into_iter().filter(|edge| !doubtful.contains(edge)) {
        let kept = groups[a];
        let merged = groups[b];
        let is_forbidden =
            || clashing.iter().any(|&(x, y)| groups[x] == kept && groups[y] == merged);
        if kept != merged && !is_forbidden() {
            groups.iter_mut().filter(|group| **group == merged).for_each(|group| *group = kept);
        }
    }
    groups
}
