//! What the index takes of one agent, and which agents a commit may have changed.

use crate::services::agent::{
    Agents, Identity, Kind, Node, affects_joins, id_of, is_joining, is_naming, is_text, joined_end,
};
use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, NamedOrBlankNode, TermRef, TripleRef};
use rustc_hash::FxHashSet;
use std::borrow::Cow;

/// The names, identifiers and classes of an agent, from all its descriptions.
pub(super) struct Entry<'a> {
    pub node: Node<'a>,
    pub kind: Kind,
    pub classes: Vec<NamedNodeRef<'a>>,
    /// The label first. Each text is here or among the variants once.
    pub preferred: Vec<Cow<'a, str>>,
    pub variants: Vec<&'a str>,
    pub identifiers: Vec<String>,
    /// Its IRIs, with those at other authorities.
    pub addresses: Vec<Node<'a>>,
    pub is_placeholder: bool,
}

impl<'a> Entry<'a> {
    /// `None` for what is not an agent.
    pub fn read(agents: &Agents<'a>, agent: &Identity<'a>) -> Option<Self> {
        let kind = agent.kind?;
        let classes =
            agent.descriptions.iter().flat_map(|node| agents.index.objects(*node, rdf::TYPE));
        let classes = classes.filter_map(|class| match class {
            TermRef::NamedNode(class) => Some(class),
            _ => None,
        });
        let names = agents.preferred_names(agent);
        let mut variants =
            Vec::from_iter(agents.variant_names(agent, &names).iter().map(|n| n.value()));
        let mut preferred = Vec::from_iter(names.iter().map(|name| Cow::from(name.value())));
        if preferred.is_empty() {
            preferred.extend(agents.label(agent).map(Cow::from));
            variants.retain(|variant| preferred.iter().all(|label| label != variant));
        }
        Some(Self {
            node: agent.head(),
            kind,
            classes: classes.collect(),
            preferred,
            variants,
            identifiers: agents.identifiers(agent),
            addresses: agents.addresses(agent),
            is_placeholder: agents.is_placeholder(agent),
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.preferred.iter().map(AsRef::as_ref).chain(self.variants.iter().copied())
    }

    /// The best name, or else the IRI.
    pub fn label(&self) -> String {
        self.names().next().map_or_else(|| id_of(self.node), str::to_owned)
    }
}

/// The nodes whose entries some commits may have changed.
#[derive(Default)]
pub(super) struct Touched {
    nodes: FxHashSet<NamedOrBlankNode>,
    /// Their text has changed, so whatever they name has too.
    retexted: FxHashSet<NamedOrBlankNode>,
    /// Their links have changed, which matters only if they are joined to others.
    relinked: FxHashSet<NamedOrBlankNode>,
}

impl Touched {
    pub fn note(&mut self, TripleRef { subject, predicate, object }: TripleRef) {
        let ends =
            || [Some(subject), joined_end(object)].into_iter().flatten().map(Node::into_owned);
        if is_joining(predicate) {
            self.nodes.extend(ends());
        } else if affects_joins(predicate) {
            self.relinked.extend(ends());
        } else if predicate == rdf::TYPE || is_naming(predicate) {
            self.nodes.insert(subject.into_owned());
        }
        if is_text(predicate) {
            self.retexted.insert(subject.into_owned());
        }
    }

    pub fn into_nodes(mut self, agents: &Agents) -> FxHashSet<NamedOrBlankNode> {
        for value in &self.retexted {
            let uses = agents.index.triples(None, None, Some(value.as_ref().into()));
            let named = uses.filter(|triple| is_naming(triple.predicate));
            self.nodes.extend(named.map(|triple| triple.subject.into_owned()));
        }
        let is_joined =
            |node: &NamedOrBlankNode| agents.find(node).is_some_and(|n| !agents.is_alone(n));
        self.nodes.extend(self.relinked.into_iter().filter(is_joined));
        let changed = Vec::from_iter(self.nodes.iter().map(NamedOrBlankNode::as_ref));
        let disturbed = agents.disturbed_by(&changed);
        self.nodes.extend(disturbed.into_iter().map(Node::into_owned));
        self.nodes
    }
}
