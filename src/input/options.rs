//! How to read documents.

use super::catalog::RecordProgress;
use super::rdf::Contexts;
use super::record::{Aliases, Minter};
use super::summary::{Summary, SummaryRequest};
use super::withhold::Withheld;
use oxrdf::{NamedNode, Triple};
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
    /// Also apply the alignments whose ends may be other things than agents.
    pub(crate) assume_agents: bool,
    pub(crate) withheld: Withheld,
    /// Those that the caller applies besides the input's, for the summary and withholding to go by.
    pub(crate) axioms: Vec<Triple>,
    pub(crate) summary: Option<SummaryRequest>,
    /// Grows as sources are read, to about the sum of their [`size`](super::Source::size).
    pub(crate) bytes_read: Arc<AtomicU64>,
    /// How far [`Reader::finish`](super::Reader::finish) has got with the records that were read.
    pub(crate) records: Arc<RecordProgress>,
}

impl ReadOptions {
    pub(crate) fn minter(&self) -> Minter {
        Minter::new(self.base.as_ref().map(NamedNode::as_str))
    }

    /// None until the input has been read, or if none was asked for.
    pub(crate) fn summary(&self) -> Option<&Summary> {
        self.summary.as_ref()?.result.get()
    }

    /// For a store that withholds this much, and has these axioms of the user's.
    pub(crate) fn withholding(&self, withheld: &Withheld, axioms: &[Triple]) -> Self {
        let mut options = self.clone();
        options.withheld = self.withheld.and(withheld);
        if !options.withheld.is_empty() {
            options.axioms.extend_from_slice(axioms);
        }
        options
    }

    /// Whether a store has something to take from these options, even with no document.
    pub(crate) fn concern_a_store(&self) -> bool {
        self.assume_agents || !self.withheld.is_empty()
    }

    pub(super) fn is_upload(&self) -> bool {
        self.address.is_some()
    }
}
