//! How to read documents.

use super::marc::{Aliases, Mapper};
use super::rdf::Contexts;
use oxrdf::NamedNode;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

/// How to read documents.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Skip each bad statement, record or row and report it, instead of failing.
    pub lenient: bool,
    /// What relative IRIs resolve against. Without it, a file's own address does.
    /// Agents whose record gives them no IRI get one under it too.
    pub base: Option<NamedNode>,
    /// One pass in constant memory: nothing is held back, and blank nodes keep their labels.
    pub(crate) streaming: bool,
    /// The most bytes that a document may unpack to.
    pub(crate) max_bytes: Option<u64>,
    pub(crate) contexts: Contexts,
    /// What an upload's relative IRIs resolve against when there is no `base`.
    pub(crate) address: Option<String>,
    /// What the words for relationships mean.
    pub(crate) aliases: Aliases,
    /// Grows as sources are read, to about the sum of their [`size`](super::Source::size).
    pub(crate) bytes_read: Arc<AtomicU64>,
}

impl ReadOptions {
    pub(crate) fn marc_mapper(&self) -> Mapper {
        Mapper::new(self.base.as_ref().map(NamedNode::as_str), self.aliases.clone())
    }

    pub(super) fn is_upload(&self) -> bool {
        self.address.is_some()
    }
}
