//! Triples in one sorted order, packed so that a look-up is one jump and a short search.
//!
//! Order `n` holds each triple rotated left by `n`: SPO, POS and OSP. Every pattern is then one
//! range of one order.

use super::mark::Mark;
use super::term::Id;
use crate::error::{Error, Result};
use std::ops::Range;

/// Two terms and a mark share 64 bits.
const ID_BITS: u32 = 30;
const MARK_BITS: u32 = 4;
pub(super) const MAX_ID: Id = (1 << ID_BITS) - 1;

/// A triple with its mark.
pub(crate) type Row = ([Id; 3], Mark);

#[inline]
pub(super) fn rotated([a, b, c]: [Id; 3], left: usize) -> [Id; 3] {
    match left {
        1 => [b, c, a],
        2 => [c, a, b],
        _ => [a, b, c],
    }
}

#[inline]
pub(super) fn pack(([_, second, third], mark): Row) -> u64 {
    (u64::from(second) << ID_BITS | u64::from(third)) << MARK_BITS | u64::from(mark.bits())
}

#[inline]
fn unpack(first: Id, word: u64) -> Row {
    let second = (word >> (ID_BITS + MARK_BITS)) as Id;
    ([first, second, (word >> MARK_BITS) as Id & MAX_ID], Mark::from_bits(word as u8))
}

/// The rotated triples that match a pattern.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub rotation: usize,
    pub low: [Id; 3],
    pub high: [Id; 3],
}

impl Span {
    #[inline]
    pub fn of([s, p, o]: [Option<Id>; 3]) -> Self {
        let (rotation, key) = match (s, p, o) {
            (None, Some(_), _) => (1, [p, o, s]),
            (_, None, Some(_)) => (2, [o, s, p]),
            _ => (0, [s, p, o]),
        };
        Self {
            rotation,
            low: key.map(|id| id.unwrap_or(0)),
            high: key.map(|id| id.unwrap_or(MAX_ID)),
        }
    }

    pub fn whole(rotation: usize) -> Self {
        Self { rotation, low: [0; 3], high: [MAX_ID; 3] }
    }

    pub fn is_whole(&self) -> bool {
        self.low[0] != self.high[0]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Order<'a> {
    /// For each term, where the triples that begin with it start; and last, where all end.
    pub starts: &'a [u32],
    /// The rest of each triple, and its mark.
    pub words: &'a [u64],
}

impl<'a> Order<'a> {
    #[inline]
    pub fn positions(self, span: &Span) -> Range<usize> {
        if span.is_whole() {
            return 0..self.words.len();
        }
        let first = span.low[0] as usize;
        let Some(&[start, end]) = self.starts.get(first..first + 2) else { return 0..0 };
        let (start, end) = (start as usize, end as usize);
        if span.low[1] != span.high[1] {
            return start..end;
        }
        let low = pack((span.low, Mark::NONE));
        let high = pack((span.high, Mark::ANY));
        let words = &self.words[start..end];
        let before = words.partition_point(|word| *word < low);
        // Most ranges are short, so the end is sought from the start outwards.
        let words = &words[before..];
        let mut reach = 1;
        while words.get(reach).is_some_and(|word| *word <= high) {
            reach *= 4;
        }
        let within = words[..reach.min(words.len())].partition_point(|word| *word <= high);
        start + before..start + before + within
    }

    #[inline]
    pub fn rows(self, span: &Span) -> Rows<'a> {
        Rows { order: self, first: span.low[0], positions: self.positions(span) }
    }

    pub fn row(self, position: usize) -> Row {
        let first = self.starts.partition_point(|start| *start as usize <= position) - 1;
        unpack(first as Id, self.words[position])
    }
}

pub(super) struct Rows<'a> {
    order: Order<'a>,
    first: Id,
    positions: Range<usize>,
}

impl Iterator for Rows<'_> {
    type Item = Row;

    #[inline]
    fn next(&mut self) -> Option<Row> {
        let position = self.positions.next()?;
        while self.order.starts[self.first as usize + 1] as usize <= position {
            self.first += 1;
        }
        Some(unpack(self.first, self.order.words[position]))
    }
}

/// An order that is being built.
pub(crate) struct Sorted {
    starts: Vec<u32>,
    words: Vec<u64>,
}

impl Sorted {
    /// Sorts rows of terms below `terms`, and joins the marks of equal triples. `produce` is called
    /// twice, and must give the same rows both times.
    pub(super) fn collect(
        terms: usize,
        mut produce: impl FnMut(&mut dyn FnMut(Row)) -> Result<()>,
    ) -> Result<Self> {
        let mut starts = vec![0_u32; terms + 1];
        let mut total = 0_usize;
        produce(&mut |([first, ..], _)| {
            starts[first as usize] = starts[first as usize].wrapping_add(1);
            total += 1;
        })?;
        require_room(total)?;
        let mut end = 0;
        for start in &mut starts {
            end += *start;
            *start = end;
        }
        let mut words = vec![0; total];
        produce(&mut |row| {
            let start = &mut starts[row.0[0] as usize];
            *start -= 1;
            words[*start as usize] = pack(row);
        })?;
        let mut sorted = Self { starts, words };
        sorted.sort_and_join();
        Ok(sorted)
    }

    fn sort_and_join(&mut self) {
        let Self { starts, words } = self;
        let mut kept = 0;
        for first in 0..starts.len() - 1 {
            let positions = starts[first] as usize..starts[first + 1] as usize;
            words[positions.clone()].sort_unstable();
            let start = kept;
            for position in positions {
                let word = words[position];
                if kept > start && words[kept - 1] >> MARK_BITS == word >> MARK_BITS {
                    words[kept - 1] |= word;
                } else {
                    words[kept] = word;
                    kept += 1;
                }
            }
            starts[first] = start as u32;
        }
        *starts.last_mut().unwrap_or(&mut 0) = kept as u32;
        words.truncate(kept);
    }

    fn order(&self) -> Order<'_> {
        Order { starts: &self.starts, words: &self.words }
    }

    pub fn len(&self) -> usize {
        self.words.len()
    }

    pub fn rows(&self) -> impl Iterator<Item = Row> {
        self.order().rows(&Span::whole(0))
    }

    /// The triple's place among [`Self::rows`].
    pub fn position(&self, triple: [Id; 3]) -> Option<usize> {
        self.order().positions(&Span::of(triple.map(Some))).next()
    }

    pub fn mark_at(&self, position: usize) -> Mark {
        Mark::from_bits(self.words[position] as u8)
    }

    pub fn set_mark_at(&mut self, position: usize, mark: Mark) {
        let word = &mut self.words[position];
        *word = *word >> MARK_BITS << MARK_BITS | u64::from(mark.bits());
    }
}

pub(super) fn require_room(triples: usize) -> Result<u32> {
    u32::try_from(triples)
        .map_err(|_| Error::limit(format!("there are more triples than the limit of {}", u32::MAX)))
}

/// The number for one more term, when there are `terms` already.
pub(super) fn next_id(terms: usize) -> Result<Id> {
    let id = Id::try_from(terms).ok().filter(|id| *id < MAX_ID);
    id.ok_or_else(|| Error::limit(format!("there are more terms than the limit of {MAX_ID}")))
}
