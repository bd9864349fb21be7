//! The dataset at one moment.

use super::graphs::Graphs;
use super::index::Index;
use super::pattern::{Pattern, Rows};
use crate::error::{Error, Result};
use oxrdf::Quad;
use std::sync::Arc;

pub(crate) struct Snapshot {
    /// Missing while it is being built.
    pub(super) index: Option<Arc<Index>>,
    /// Missing while Oxigraph's store is being opened again, after a write that failed.
    pub(super) graphs: Option<Graphs>,
    /// Differs between any two states of the data, across restarts too.
    pub revision: u64,
}

pub(super) fn no_index() -> Error {
    Error::busy("the read index is still being built; only /sparql answers meanwhile")
}

pub(super) fn no_graphs() -> Error {
    Error::busy("the store is being opened again after a write that failed; try again shortly")
}

impl Snapshot {
    pub fn index(&self) -> Result<&Index> {
        self.index.as_deref().ok_or_else(no_index)
    }

    pub fn graphs(&self) -> Result<&Graphs> {
        self.graphs.as_ref().ok_or_else(no_graphs)
    }

    /// For a long reader, who must not hold on to the commits that come meanwhile.
    pub fn into_index(self) -> Result<Arc<Index>> {
        self.index.ok_or_else(no_index)
    }

    /// Like [`Self::into_index`].
    pub fn into_quads(self, pattern: Pattern) -> Result<Rows<Quad>> {
        Ok(self.graphs()?.quads(pattern))
    }
}
