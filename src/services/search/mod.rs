//! Finding agents by name or identifier. docs/search.md describes what matches and how it ranks.
//!
//! `entry` reads an agent from the store, `text` turns its names into words, `index` keeps them,
//! `follower` keeps that in step with the store, and `rank` answers a query.

mod entry;
mod follower;
mod index;
mod rank;
#[cfg(test)]
mod tests;
pub(crate) mod text;

pub(crate) use follower::Search;

use super::agent::{Agents, Kind};
use oxrdf::{NamedNode, NamedOrBlankNode};

#[derive(Clone, Copy, Default)]
pub(crate) struct Query<'a> {
    pub text: &'a str,
    /// An agent must have a class from each of these lists.
    pub classes: &'a [Vec<NamedNode>],
    pub offset: usize,
    pub limit: usize,
    /// When no name has all of the words, take those that have most.
    pub is_lenient: bool,
}

#[derive(Default)]
pub(crate) struct Results {
    /// All agents that match, whatever the offset and the limit.
    pub total: usize,
    pub hits: Vec<Hit>,
}

#[derive(Clone, Debug)]
pub(crate) struct Hit {
    pub node: NamedOrBlankNode,
    pub label: String,
    pub kind: Kind,
    /// The name that matched.
    pub name: String,
    pub is_variant: bool,
    /// Only links name the agent: its own record has not been loaded.
    pub is_placeholder: bool,
    pub likeness: Likeness,
    /// From 0 to 100.
    pub score: f32,
}

impl Hit {
    /// The name that matched, when it is a variant.
    pub fn variant(&self) -> Option<&str> {
        (self.is_variant && self.name != self.label).then_some(&self.name)
    }

    /// Puts the label into the reader's language. The index has it in one.
    pub fn relabel(&mut self, agents: &Agents) {
        if let Some(label) = agents.label_of(&self.node) {
            self.label = label;
        }
    }
}

/// How closely a query fits an agent, from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    /// By a prefix or a typo, or with words missing.
    Near,
    /// The name has every word, and others.
    Words,
    /// The name without its dates and what it has in brackets.
    BareName,
    WholeName,
    Identifier,
}

/// Undoes [`id_of`](super::agent::id_of), and takes a prefixed name too.
pub(crate) fn node_of(id: &str) -> Option<NamedOrBlankNode> {
    super::explain::parse_term(id).ok()?.try_into().ok()
}
