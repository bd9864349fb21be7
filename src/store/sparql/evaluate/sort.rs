//! `ORDER BY`. With a `LIMIT`, only the rows that may still be among the first are kept.

use super::order::{Rank, by_text};
use super::value::{Dictionary, Row};
use crate::budget::checkpoint;
use crate::store::sparql::program::Sort;
use rustc_hash::FxHashSet;
use std::cmp::Ordering;

/// The kept rows are sorted and cut back when there are twice as many as wanted, and this many more.
const SLACK: usize = 64;

struct Ranked {
    /// Of the first key, which settles most comparisons.
    first: Rank,
    others: Vec<Rank>,
    row: Row,
}

struct Sorter<'a> {
    sort: &'a Sort,
    dictionary: Dictionary<'a>,
    /// How many columns the result has.
    width: usize,
}

pub(super) fn sorted(
    rows: impl Iterator<Item = Row>,
    sort: &Sort,
    width: usize,
    dictionary: Dictionary,
) -> Vec<Row> {
    let sorter = Sorter { sort, dictionary, width };
    let wanted = sort.limit.map_or(usize::MAX, |limit| limit.saturating_add(sort.offset));
    let mut kept: Vec<Ranked> = Vec::new();
    // Once it is set, that many rows at the start of `kept` are the best so far, in order.
    let mut is_full = false;
    for row in rows.take(if wanted == 0 { 0 } else { usize::MAX }) {
        let last = is_full.then(|| &kept[wanted - 1]);
        let first = sorter.rank(&row, 0);
        if last.is_some_and(|last| sorter.by_key(0, (first, &row), (last.first, &last.row)).is_gt())
        {
            continue;
        }
        let others = (1..sort.keys.len()).map(|key| sorter.rank(&row, key)).collect();
        let ranked = Ranked { first, others, row };
        if last.is_none_or(|last| sorter.compare(&ranked, last).is_lt()) {
            kept.push(ranked);
        }
        if kept.len() >= wanted.saturating_mul(2).saturating_add(SLACK) {
            sorter.keep_first(&mut kept, wanted);
            is_full = kept.len() == wanted;
        }
    }
    sorter.keep_first(&mut kept, wanted);
    kept.iter_mut().for_each(|ranked| ranked.row.truncate(width));
    kept.into_iter().skip(sort.offset).map(|ranked| ranked.row).collect()
}

impl Sorter<'_> {
    fn rank(&self, row: &Row, key: usize) -> Rank {
        Rank::of(row[self.sort.keys[key].0].as_ref().map(|value| self.dictionary.term(value)))
    }

    fn by_key(&self, key: usize, a: (Rank, &Row), b: (Rank, &Row)) -> Ordering {
        let (column, descends) = self.sort.keys[key];
        let order = a.0.cmp(&b.0).then_with(|| match (&a.1[column], &b.1[column]) {
            (Some(x), Some(y)) if a.0.needs_text() && x != y => {
                by_text(self.dictionary.term(x), self.dictionary.term(y))
            }
            _ => Ordering::Equal,
        });
        if descends { order.reverse() } else { order }
    }

    fn compare(&self, a: &Ranked, b: &Ranked) -> Ordering {
        self.by_key(0, (a.first, &a.row), (b.first, &b.row)).then_with(|| {
            let ranks = (1..).zip(a.others.iter().zip(&b.others));
            let mut orders =
                ranks.map(|(key, (x, y))| self.by_key(key, (*x, &a.row), (*y, &b.row)));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        })
    }

    fn keep_first(&self, rows: &mut Vec<Ranked>, wanted: usize) {
        rows.sort_by(|a, b| {
            checkpoint();
            self.compare(a, b)
        });
        if self.sort.is_distinct {
            let mut seen = FxHashSet::default();
            rows.retain(|ranked| seen.insert(ranked.row[..self.width].to_vec()));
        }
        rows.truncate(wanted);
    }
}
