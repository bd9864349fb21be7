//! What a record says about an agent, whatever its format. A reader makes one, and the catalog
//! turns it into triples.

mod aliases;
mod attributes;
pub(crate) mod identifiers;
mod identity;
mod kind;
mod link;
mod phrases;
pub(crate) mod text;
mod traits;

pub(crate) use aliases::{Aliases, Meaning, Role, lookup_key};
pub(crate) use attributes::{Attribute, Attributes, Value};
pub(crate) use identifiers::Minter;
pub(crate) use identity::{
    Agent, Claim, Clues, Heading, Identity, NoAgent, NotAName, keys_seeking, keys_sought_by,
    name_key, name_number, version,
};
pub(crate) use kind::Kind;
pub(crate) use link::{Details, Link, Period, Target, edtf};
pub(crate) use phrases::Relationship;
pub(crate) use traits::{Likeness, Traits};

use serde::{Deserialize, Serialize};

pub(crate) struct Record {
    pub identity: Identity,
    pub description: Description,
}

impl Record {
    /// A link that belongs to neither of its agents. Its ends and its designators are its key, so
    /// that reading it again replaces its dates and nothing else. Messages call it `place`.
    pub fn of_link(link: Link, place: &str, minter: &Minter) -> Self {
        let ends = link.from.iter().chain([&link.to]);
        let mut parts: Vec<&str> =
            ends.map(|end| end.identifiers.first().unwrap_or(&end.key).as_str()).collect();
        parts.extend(link.designators.iter().map(String::as_str));
        let hashed = minter.hashed("link", &parts);
        let key = format!("link/{}", hashed.as_str().rsplit('/').next().unwrap_or_default());
        let identity = Identity::new(key, place.to_owned(), Err(NoAgent::OnlyLinks));
        Self { identity, description: Description { links: vec![link], ..Description::default() } }
    }
}

/// Everything in a record that the index of records does not need.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Description {
    /// The date of this version, as the record gives it.
    pub version: String,
    /// The record's own word or code for why it is deleted.
    pub status: Option<String>,
    /// That of the heading.
    pub language: Option<String>,
    pub variants: Vec<Variant>,
    pub attributes: Vec<Attribute>,
    pub links: Vec<Link>,
    /// The IRIs that others give the agent.
    pub same_as: Vec<String>,
    pub redirects: Vec<Redirect>,
    #[serde(skip)]
    pub provenance: Option<Provenance>,
}

/// Why the heading has its form.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Provenance {
    /// The code of the agency that made it.
    pub agency: Option<String>,
    /// The codes of the rules that it follows.
    pub rules: Vec<String>,
    pub sources: Vec<String>,
    pub notes: Vec<String>,
}

/// Another name of the agent. One text comes once for each designator that it has.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Variant {
    pub text: String,
    /// What this name is to the preferred one.
    pub designator: Option<String>,
    /// It is the heading in another language or file, and no reference that may clash with one.
    #[serde(skip)]
    pub is_equivalent: bool,
}

impl Variant {
    pub fn plain(text: impl Into<String>) -> Self {
        Self { text: text.into(), designator: None, is_equivalent: false }
    }
}

/// The IRI of an agent whose record was merged into another, and that of the other.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Redirect {
    pub old: String,
    pub new: String,
}
