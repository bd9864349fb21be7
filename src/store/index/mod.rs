//! The read index: the merged dataset, with terms as numbers and each triple once.
//!
//! An [`Index`] is one version of the data and never changes under its reader. It is an immutable
//! `base`, plus a small `delta` that each commit replaces and that a merge folds in. It is derived
//! from Oxigraph's data, and can be deleted and built again.

mod base;
mod builder;
mod delta;
mod journal;
mod mark;
mod order;
mod reading;
mod shared_map;
mod term;
mod texts;

pub(super) use builder::{Builder, Terms};
pub(super) use journal::{Entries, Journal};
pub(crate) use mark::Mark;
pub(super) use order::{Row, Sorted};
pub(crate) use reading::Uses;
pub(super) use term::Id;

use crate::error::Result;
use crate::infer::{Rules, as_node};
use base::Base;
use delta::{Delta, Remark};
use order::{Span, next_id, rotated};
use oxrdf::{TermRef, TripleRef};
use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;
use term::Spelling;

/// A delta is worth merging when it has this many triples, and this share of the base's.
const MIN_TRIPLES_TO_MERGE: usize = 2048;
const BASE_PER_DELTA: usize = 128;

#[derive(Clone)]
pub(crate) struct Index {
    base: Arc<Base>,
    delta: Delta,
    /// The rules that its inferred triples were derived with.
    pub rules: Arc<Rules>,
    /// Differs between any two states of the data, across restarts too.
    pub revision: u64,
}

fn as_triple([subject, predicate, object]: [TermRef; 3]) -> TripleRef {
    match (as_node(subject), predicate) {
        (Some(subject), TermRef::NamedNode(predicate)) => {
            TripleRef::new(subject, predicate, object)
        }
        _ => unreachable!("the index takes its terms from triples"),
    }
}

impl Index {
    fn over(base: Base, rules: Arc<Rules>) -> Self {
        Self { revision: base.revision, base: Arc::new(base), delta: Delta::default(), rules }
    }

    /// Maps the file, and reads all of it once for its checksum.
    pub(super) fn open(path: &Path, rules: Arc<Rules>) -> Result<Self> {
        Ok(Self::over(Base::open(path)?, rules))
    }

    fn terms(&self) -> usize {
        self.base.terms + self.delta.terms()
    }

    #[inline]
    fn written(&self, id: Id) -> &str {
        match (id as usize).checked_sub(self.base.terms) {
            None => self.base.written(id),
            Some(number) => self.delta.written(number),
        }
    }

    #[inline]
    pub(super) fn term(&self, id: Id) -> TermRef<'_> {
        Spelling::read(self.written(id)).term()
    }

    pub(super) fn triple(&self, ids: [Id; 3]) -> TripleRef<'_> {
        as_triple(ids.map(|id| self.term(id)))
    }

    pub(super) fn id(&self, term: TermRef) -> Option<Id> {
        let term = Spelling::of(term);
        let digest = term.digest();
        let in_delta = || Some((self.base.terms + self.delta.number(term, digest)?) as Id);
        self.base.id(term, digest).or_else(in_delta)
    }

    /// The triples that match, with their marks. `None` matches anything.
    #[inline]
    pub(super) fn rows(&self, pattern: [Option<Id>; 3]) -> impl Iterator<Item = Row> + use<'_> {
        let span = Span::of(pattern);
        let back = (3 - span.rotation) % 3;
        self.rotated_rows(&span).map(move |(ids, mark)| (rotated(ids, back), mark))
    }

    #[inline]
    fn rotated_rows<'a>(&'a self, span: &Span) -> impl Iterator<Item = Row> + use<'a> {
        let mut base = self.base.order(span.rotation).rows(span).peekable();
        let mut changes = self.delta.within(span);
        let mut change = changes.next();
        std::iter::from_fn(move || {
            while let Some((changed, remark)) = change {
                match base.next_if(|(ids, _)| *ids <= changed) {
                    Some(row) if row.0 != changed => return Some(row),
                    _ => change = changes.next(),
                }
                if remark.now != Mark::NONE {
                    return Some((changed, remark.now));
                }
            }
            base.next()
        })
    }

    pub(super) fn mark(&self, triple: [Id; 3]) -> Mark {
        self.rows(triple.map(Some)).next().map_or(Mark::NONE, |(_, mark)| mark)
    }

    /// How many of the matching triples have any of these marks.
    pub(super) fn count(&self, pattern: [Option<Id>; 3], kinds: Mark) -> u64 {
        let span = Span::of(pattern);
        let order = self.base.order(span.rotation);
        let words = &order.words[order.positions(&span)];
        let in_base = if kinds == Mark::ANY {
            words.len() as u64
        } else if span.is_whole() {
            self.base.count(kinds)
        } else {
            words.iter().map(|word| u64::from(Mark::from_bits(*word as u8).has(kinds))).sum()
        };
        self.delta.within(&span).fold(in_base, |count, (_, Remark { before, now })| {
            count + u64::from(now.has(kinds)) - u64::from(before.has(kinds))
        })
    }

    /// Up to `count` matching triples, spread evenly. For estimates only: some may be gone.
    pub(super) fn sample(&self, pattern: [Option<Id>; 3], count: usize) -> Vec<[Id; 3]> {
        let span = Span::of(pattern);
        let order = self.base.order(span.rotation);
        let positions = order.positions(&span);
        if positions.len() <= count {
            return self.rows(pattern).take(count).map(|(ids, _)| ids).collect();
        }
        let step = positions.len() / count;
        let picked = positions.skip(step / 2).step_by(step).take(count);
        picked.map(|position| rotated(order.row(position).0, (3 - span.rotation) % 3)).collect()
    }

    /// The predicates, or the objects of one predicate. Some may have no triple left.
    fn distinct(&self, predicate: Option<Id>) -> BTreeSet<Id> {
        let span = predicate.map_or(Span::whole(1), |id| Span::of([None, Some(id), None]));
        let column = usize::from(predicate.is_some());
        let order = self.base.order(1);
        let mut ids: BTreeSet<_> = self.delta.within(&span).map(|(ids, _)| ids[column]).collect();
        let mut positions = order.positions(&span);
        while !positions.is_empty() {
            let ([first, second, _], _) = order.row(positions.start);
            ids.insert([first, second][column]);
            let same = Span::of([None, Some(first), predicate.and(Some(second))]);
            positions.start = order.positions(&same).end;
        }
        ids
    }

    pub(super) fn intern(&mut self, triple: TripleRef) -> Result<[Id; 3]> {
        let mut intern = |term: TermRef| {
            if let Some(id) = self.id(term) {
                return Ok(id);
            }
            next_id(self.terms()).inspect(|_| self.delta.add_term(Spelling::of(term)))
        };
        Ok([
            intern(triple.subject.into())?,
            intern(triple.predicate.into())?,
            intern(triple.object)?,
        ])
    }

    pub(super) fn set_mark(&mut self, triple: [Id; 3], now: Mark) {
        let in_base = self.base.order(0).rows(&Span::of(triple.map(Some))).next();
        let before = in_base.map_or(Mark::NONE, |(_, mark)| mark);
        self.delta.set(triple, Remark { before, now });
    }

    /// How many triples the base has, and how many have changed since.
    pub(super) fn parts(&self) -> (usize, usize) {
        (self.base.order(0).words.len(), self.delta.triples())
    }

    pub(super) fn is_worth_merging(&self) -> bool {
        let (base, delta) = self.parts();
        delta >= MIN_TRIPLES_TO_MERGE.max(base / BASE_PER_DELTA)
    }

    /// The same index with no delta, in a file that replaces `path`, or else in memory.
    pub(super) fn merged(&self, path: Option<&Path>) -> Result<Self> {
        let base = Base::create(path, |mut writer| {
            writer.terms((0..self.terms() as Id).map(|id| self.written(id)))?;
            for rotation in 0..3 {
                writer.order(self.rotated_rows(&Span::whole(rotation)))?;
            }
            writer.finish(self.revision)
        })?;
        Ok(Self::over(base, Arc::clone(&self.rules)))
    }

    /// The same index on the base of `merged`, which was made from `earlier`, a version before this.
    pub(super) fn rebased(&self, earlier: &Self, merged: Self) -> Self {
        let mut rebased =
            Self { rules: Arc::clone(&self.rules), revision: self.revision, ..merged };
        for id in earlier.terms()..self.terms() {
            rebased.delta.add_term(Spelling::read(self.written(id as Id)));
        }
        let whole = Span::whole(0);
        for (triple, _) in earlier.delta.within(&whole).chain(self.delta.within(&whole)) {
            rebased.set_mark(triple, self.mark(triple));
        }
        rebased
    }
}
