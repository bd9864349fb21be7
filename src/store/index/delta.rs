//! What has changed since the base was written. A clone is cheap, and shares nearly all of it.

use super::mark::Mark;
use super::order::{Span, rotated};
use super::shared_map::{Entries, SharedMap};
use super::term::{Id, Spelling};
use std::sync::Arc;

const TERMS_PER_CHUNK: usize = 256;

/// A triple's mark in the base, and now.
#[derive(Clone, Copy)]
pub(super) struct Remark {
    pub before: Mark,
    pub now: Mark,
}

#[derive(Clone, Default)]
pub(super) struct Delta {
    /// The terms that the base lacks, numbered from 0 here.
    terms: Vec<Arc<Vec<Arc<str>>>>,
    by_digest: SharedMap<(u64, Id), ()>,
    orders: [SharedMap<[Id; 3], Remark>; 3],
}

impl Delta {
    pub fn terms(&self) -> usize {
        self.by_digest.len()
    }

    pub fn triples(&self) -> usize {
        self.orders[0].len()
    }

    pub fn written(&self, number: usize) -> &str {
        &self.terms[number / TERMS_PER_CHUNK][number % TERMS_PER_CHUNK]
    }

    pub fn number(&self, term: Spelling, digest: u64) -> Option<usize> {
        let candidates = self.by_digest.range((digest, 0), (digest, Id::MAX));
        candidates
            .map(|((_, number), ())| number as usize)
            .find(|number| Spelling::read(self.written(*number)) == term)
    }

    pub fn add_term(&mut self, term: Spelling) {
        let number = self.terms();
        let mut written = String::new();
        term.write(&mut written);
        if number.is_multiple_of(TERMS_PER_CHUNK) {
            self.terms.push(Arc::default());
        }
        Arc::make_mut(&mut self.terms[number / TERMS_PER_CHUNK]).push(written.into());
        self.by_digest.set((term.digest(), number as Id), Some(()));
    }

    pub fn set(&mut self, triple: [Id; 3], remark: Remark) {
        let remark = (remark.before != remark.now).then_some(remark);
        for (rotation, order) in self.orders.iter_mut().enumerate() {
            order.set(rotated(triple, rotation), remark);
        }
    }

    #[inline]
    pub fn within(&self, span: &Span) -> Entries<'_, [Id; 3], Remark> {
        self.orders[span.rotation].range(span.low, span.high)
    }
}
