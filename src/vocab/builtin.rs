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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vocab::ns::k;

    #[test]
    fn an_earlier_version_lacks_what_came_later() {
        let graph = |version| Vocabulary::builtin().version_graph(version);
        let first = graph("1.0.0").unwrap();
        assert!(first.iter().all(|triple| triple.subject != k::SAME_AS.into()));
        assert_eq!(first.len(), 3963, "the number of triples that 1.0.0 was released with");
        assert_eq!(graph("1.1.0"), Some(Vocabulary::builtin().graph()));
        assert_eq!(graph("0.9.0"), None);
    }
}
