//! The one way to read an agent. Pages, search, reconciliation, paths, checks and exports all ask it.
//!
//! [`Agents`] reads one version of the index. `identity` says which nodes are one agent, and
//! `names`, `life` and `links` say what those nodes have between them. Nothing is kept from one
//! version to the next, so every answer follows every write. docs/agents.md gives the rules.

mod address;
mod conflict;
mod groups;
mod identifiers;
mod identity;
mod joins;
mod kind;
mod life;
mod lineage;
mod links;
mod meaning;
mod names;
mod occurrence;
mod profile;
mod reader;
mod relationships;
mod sources;
mod triples;
mod words;

pub(crate) use address::Address;
pub(crate) use conflict::{Conflict, Reason};
pub(crate) use groups::{Group, Value, Window};
pub(crate) use identifiers::{authority_of_property, is_identifier};
pub(crate) use identity::{Identity, text_of};
pub(crate) use joins::{affects_joins, is_joining, joined_end};
pub(crate) use kind::Kind;
pub(crate) use life::Life;
pub(crate) use lineage::{Branch, Lineage};
pub(crate) use links::{Link, Scope};
pub(crate) use meaning::{Meaning, Role};
pub(crate) use names::{is_naming, is_text};
pub(crate) use occurrence::{Dated, Occurrence};
pub(crate) use profile::Profile;
pub(crate) use reader::{Agents, id_of};

/// An agent, or anything else that can be described.
pub(crate) type Node<'a> = oxrdf::NamedOrBlankNodeRef<'a>;

/// A term of another vocabulary, or one of Kindred's that only these modules name.
macro_rules! iri {
    (k: $local:literal) => {
        $crate::services::agent::iri!("https://w3id.org/kindred/terms/", $local)
    };
    (rico: $local:literal) => {
        $crate::services::agent::iri!("https://www.ica.org/standards/RiC/ontology#", $local)
    };
    ($($part:literal),+) => {
        oxrdf::NamedNodeRef::new_unchecked(concat!($($part),+))
    };
}
pub(crate) use iri;
