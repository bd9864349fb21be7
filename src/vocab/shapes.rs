//! SHACL shapes, generated from the terms.

use super::Vocabulary;

/// The shapes as Turtle.
pub(super) fn turtle(_vocabulary: &Vocabulary) -> String {
    String::new()
}
