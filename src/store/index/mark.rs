//! Why the dataset has a triple.

use crate::vocab::ns::{INFERRED_GRAPH, PLACEHOLDER_GRAPH, VOCABULARY_GRAPH};
use oxrdf::GraphNameRef;
use std::ops::{BitOr, Sub};

/// The kinds of graph that hold a triple. With none, the dataset does not have it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mark(u8);

impl Mark {
    pub const NONE: Self = Self(0);
    /// The default graph, or any named graph that has no mark of its own.
    pub const DATA: Self = Self(1);
    pub const PLACEHOLDER: Self = Self(2);
    pub const VOCABULARY: Self = Self(4);
    pub const INFERRED: Self = Self(8);
    /// What users and their records state.
    pub const STATED: Self = Self(Self::DATA.0 | Self::PLACEHOLDER.0);
    pub const ANY: Self = Self(15);

    pub fn of<'a>(graph: impl Into<GraphNameRef<'a>>) -> Self {
        match graph.into() {
            GraphNameRef::NamedNode(INFERRED_GRAPH) => Self::INFERRED,
            GraphNameRef::NamedNode(VOCABULARY_GRAPH) => Self::VOCABULARY,
            GraphNameRef::NamedNode(PLACEHOLDER_GRAPH) => Self::PLACEHOLDER,
            _ => Self::DATA,
        }
    }

    /// Whether the two have any kind in common.
    #[inline]
    pub fn has(self, kinds: Self) -> bool {
        self.0 & kinds.0 != 0
    }

    pub(super) fn bits(self) -> u8 {
        self.0
    }

    #[inline]
    pub(super) fn from_bits(bits: u8) -> Self {
        Self(bits & Self::ANY.0)
    }
}

impl BitOr for Mark {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Sub for Mark {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
