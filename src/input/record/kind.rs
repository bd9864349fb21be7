//! The kinds of agent.

use oxrdf::{NamedNode, NamedNodeRef};
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use crate::vocab::ns::k;
use crate::vocab::{Term, Vocabulary};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Person,
    Family,
    Body,
    Jurisdiction,
    /// The source does not say which.
    Agent,
}

impl Kind {
    pub const ALL: [Self; 5] =
        [Self::Person, Self::Family, Self::Body, Self::Jurisdiction, Self::Agent];

    pub fn of_class(class: NamedNodeRef) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.class() == class)
    }

    /// The kind that a word such as `corporateBody` or `Organisation` names.
    pub fn named(word: &str) -> Option<Self> {
        let letters = word.nfkd().filter(char::is_ascii_alphabetic);
        Some(match letters.collect::<String>().to_ascii_lowercase().as_str() {
            "person" | "individual" | "human" | "personalname" | "personne" | "persona" => {
                Self::Person
            }
            "family" | "familyname" | "familie" | "famille" | "familia" => Self::Family,
            "body" | "corporatebody" | "corporate" | "corporatename" | "corporation"
            | "company" | "organization" | "organisation" | "institution" | "group"
            | "conference" | "meeting" | "korperschaft" | "collectivite" | "organizacion"
            | "entidadcorporativa" => Self::Body,
            "jurisdiction" | "government" => Self::Jurisdiction,
            "agent" | "unknown" => Self::Agent,
            _ => return None,
        })
    }

    /// What is known of an agent that has to be in one of these classes.
    pub fn within(classes: &[NamedNode]) -> Self {
        match classes {
            [only] => Self::of_class(only.as_ref()).unwrap_or(Self::Agent),
            _ => Self::Agent,
        }
    }

    pub fn class(self) -> NamedNodeRef<'static> {
        match self {
            Self::Person => k::PERSON,
            Self::Family => k::FAMILY,
            Self::Body => k::CORPORATE_BODY,
            Self::Jurisdiction => k::JURISDICTION,
            Self::Agent => k::AGENT,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Person => "person",
            Self::Family => "family",
            Self::Body => "body",
            Self::Jurisdiction => "jurisdiction",
            Self::Agent => "agent",
        }
    }

    /// The words that follow a count, in the singular and the plural.
    pub fn words(self) -> &'static str {
        match self {
            Self::Person => "person|persons",
            Self::Family => "family|families",
            Self::Body => "body|bodies",
            Self::Jurisdiction => "jurisdiction|jurisdictions",
            Self::Agent => "of no stated kind",
        }
    }

    /// A jurisdiction is a corporate body too.
    pub fn broad(self) -> Self {
        if self == Self::Jurisdiction { Self::Body } else { self }
    }

    /// Of two kinds that one agent is said to be, the one that says more.
    pub fn narrower(self, other: Self) -> Self {
        match (self.min(other), self.max(other)) {
            (Self::Body, Self::Jurisdiction) => Self::Jurisdiction,
            (earlier, _) => earlier,
        }
    }

    /// Whether one agent could be of both kinds.
    pub fn agrees_with(self, other: Self) -> bool {
        self.broad() == other.broad() || self == Self::Agent || other == Self::Agent
    }

    /// Whether an agent of this kind may be in one of these classes. None stands for any.
    pub fn may_be_in(self, classes: &[NamedNode]) -> bool {
        let fits =
            |class: &NamedNode| Vocabulary::in_force().is_at_or_below(self.class(), class.as_ref());
        self == Self::Agent || classes.is_empty() || classes.iter().any(fits)
    }

    /// Whether an agent of this kind may be the subject of a property.
    pub fn may_have(self, property: &Term) -> bool {
        self.may_be_in(&property.subject)
    }
}
