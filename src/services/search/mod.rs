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

pub(crate) use entry::{Entry, is_identifier, texts_of};
pub(crate) use follower::Search;

use crate::vocab::ns::k;
use oxrdf::{NamedNode, NamedNodeRef, NamedOrBlankNode};
use serde::{Deserialize, Serialize};

/// The narrowest of Kindred's classes that an agent is known to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Kind {
    Person,
    Family,
    Jurisdiction,
    CorporateBody,
    Agent,
}

impl Kind {
    /// Each comes before those that include it.
    pub const ALL: [Self; 5] =
        [Self::Person, Self::Family, Self::Jurisdiction, Self::CorporateBody, Self::Agent];

    pub fn class(self) -> NamedNodeRef<'static> {
        match self {
            Self::Person => k::PERSON,
            Self::Family => k::FAMILY,
            Self::Jurisdiction => k::JURISDICTION,
            Self::CorporateBody => k::CORPORATE_BODY,
            Self::Agent => k::AGENT,
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Person => "Person",
            Self::Family => "Family",
            Self::Jurisdiction => "Jurisdiction",
            Self::CorporateBody => "Corporate body",
            Self::Agent => "Agent",
        }
    }

    /// Takes the class's IRI, name or label, in any case: `k:CorporateBody`, `corporate-body`.
    pub fn named(name: &str) -> Option<Self> {
        let local = name.strip_prefix(crate::NAMESPACE).or(name.strip_prefix("k:")).unwrap_or(name);
        let plain = |text: &str| text.replace([' ', '-', '_'], "").to_lowercase();
        Self::ALL.into_iter().find(|kind| plain(kind.label()) == plain(local))
    }
}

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
    /// The name that matched, when it is a variant.
    pub variant: Option<String>,
    /// Only links name the agent: its own record has not been loaded.
    pub is_placeholder: bool,
    pub likeness: Likeness,
    /// From 0 to 100.
    pub score: f32,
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

/// The IRI, or `_:label` for a blank node.
pub(crate) fn id_of(node: &NamedOrBlankNode) -> String {
    match node {
        NamedOrBlankNode::NamedNode(iri) => iri.as_str().to_owned(),
        NamedOrBlankNode::BlankNode(blank) => blank.to_string(),
    }
}

/// Undoes [`id_of`], and takes a prefixed name too.
pub(crate) fn node_of(id: &str) -> Option<NamedOrBlankNode> {
    super::explain::parse_term(id).ok()?.try_into().ok()
}
