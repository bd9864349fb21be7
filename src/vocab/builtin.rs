//! The vocabulary that the binary holds.

use super::compile::compile;
use super::model::Problems;
use super::source::{SourceText, embedded};
use super::vocabulary::Vocabulary;
use std::sync::LazyLock;

const SOURCES: &[SourceText] = embedded![
    "vocab/appendix-k.toml",
    "vocab/annotations.toml",
    "vocab/frad.toml",
    "vocab/labels-de.toml",
    "vocab/labels-es.toml",
    "vocab/labels-fr.toml",
    "vocab/relationships.toml",
];

/// The built-in sample, as Turtle.
pub(crate) const SAMPLE: &[SourceText] = embedded!["vocab/sample.ttl", "vocab/sample-frad.ttl"];

impl Vocabulary {
    /// Kindred's own vocabulary.
    pub(crate) fn builtin() -> &'static Self {
        static BUILTIN: LazyLock<Vocabulary> = LazyLock::new(|| {
            Vocabulary::from_sources(SOURCES).unwrap_or_else(|problems| panic!("{problems}"))
        });
        &BUILTIN
    }

    /// Sources in a namespace other than Kindred's may refer to its terms.
    pub(crate) fn from_sources(sources: &[SourceText]) -> Result<Self, Problems> {
        compile(sources, Self::builtin)
    }
}
