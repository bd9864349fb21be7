//! What kind of agent a node is.

use super::Node;
use crate::store::Index;
use crate::vocab::ns::k;
use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, TermRef};
use serde::{Deserialize, Serialize};

/// The narrowest of Kindred's classes that an agent is known to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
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

    /// `None` for what is not an agent.
    pub(super) fn of(index: &Index, node: Node) -> Option<Self> {
        let mut narrowest: Option<Self> = None;
        for class in index.objects(node, rdf::TYPE) {
            if class == k::RELATIONSHIP.into() {
                return None;
            }
            let kind = Self::ALL.into_iter().find(|kind| TermRef::from(kind.class()) == class);
            narrowest = narrowest.into_iter().chain(kind).min();
        }
        narrowest
    }

    pub fn is_within(self, broader: Self) -> bool {
        self == broader
            || broader == Self::Agent
            || self == Self::Jurisdiction && broader == Self::CorporateBody
    }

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
