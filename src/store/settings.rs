//! The choices that a store remembers.

use crate::error::Result;
use crate::input::Withheld;
use crate::vocab::{LocalSources, Vocabulary, published_triples};
use oxrdf::Triple;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    pub local_vocabularies: LocalSources,
    pub withheld: Withheld,
}

impl Settings {
    /// With the local vocabularies that this process has been given, in place of those remembered.
    pub(super) fn wanted(&self) -> Self {
        let local_vocabularies =
            LocalSources::adopted().unwrap_or(&self.local_vocabularies).clone();
        Self { local_vocabularies, withheld: self.withheld.clone() }
    }

    /// The content of the vocabulary graph.
    pub(super) fn vocabulary(&self) -> Result<Vec<Triple>> {
        Ok([published_triples(), &self.local_vocabularies.compile()?.local_triples()].concat())
    }
}

/// What the inferred graph is derived with.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Derivation {
    pub vocabulary_version: String,
    /// Of the vocabulary graph.
    pub vocabulary_digest: String,
    #[serde(flatten)]
    pub settings: Settings,
}

impl Derivation {
    pub fn of(settings: Settings) -> Result<Self> {
        let mut digest = Sha256::new();
        settings.vocabulary()?.iter().for_each(|triple| digest.update(triple.to_string()));
        Ok(Self {
            vocabulary_version: Vocabulary::builtin().metadata.version.clone().unwrap_or_default(),
            vocabulary_digest: digest.finalize().iter().map(|byte| format!("{byte:02x}")).collect(),
            settings,
        })
    }
}
