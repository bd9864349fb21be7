//! The rows of a table, found by the values of its keys.

use super::value::{Row, Value};
use crate::budget::checkpoint;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The rows for earlier parameters are forgotten when there are this many sets of them.
const MAX_REMEMBERED: usize = 10_000;

/// The state of one table while a query runs.
#[derive(Default)]
pub(super) struct TableState {
    /// What has been handed in since the last look-up.
    pub arguments: Row,
    pub current: Option<(Rc<Indexed>, usize)>,
    by_parameters: FxHashMap<Row, Rc<Indexed>>,
}

impl TableState {
    pub fn known(&self, parameters: &[Option<Value>]) -> Option<Rc<Indexed>> {
        self.by_parameters.get(parameters).cloned()
    }

    pub fn remember(&mut self, parameters: Row, rows: Rc<Indexed>) {
        if self.by_parameters.len() == MAX_REMEMBERED {
            self.by_parameters.clear();
        }
        self.by_parameters.insert(parameters, rows);
    }

    pub fn cell(&self, column: u16) -> Option<Value> {
        let (table, position) = self.current.as_ref()?;
        table.rows[*position][usize::from(column)].clone()
    }
}

/// Which of a table's first 64 keys have a value, a bit for each. Later keys narrow no look-up.
type Bound = u64;

fn bound<'a>(values: impl Iterator<Item = &'a Option<Value>>) -> Bound {
    let bits = values.zip(0..Bound::BITS).map(|(value, bit)| Bound::from(value.is_some()) << bit);
    bits.sum()
}

fn among<'a>(values: impl Iterator<Item = &'a Option<Value>>, keys: Bound) -> Row {
    let values = values.zip(0..Bound::BITS).filter(|(_, bit)| keys >> bit & 1 == 1);
    values.map(|(value, _)| value.clone()).collect()
}

/// Rows that have values for the same keys.
#[derive(Default)]
struct Group {
    positions: Vec<usize>,
    /// By the keys that a look-up has had in common with the group, and then by their values.
    by_values: RefCell<FxHashMap<Bound, FxHashMap<Row, Vec<usize>>>>,
}

pub(super) struct Indexed {
    pub rows: Vec<Row>,
    keys: Vec<usize>,
    groups: BTreeMap<Bound, Group>,
}

impl Indexed {
    pub fn new(rows: Vec<Row>, keys: &[usize]) -> Self {
        let mut groups = BTreeMap::<_, Group>::new();
        for (position, row) in rows.iter().enumerate().filter(|_| !keys.is_empty()) {
            checkpoint();
            let group = groups.entry(bound(keys.iter().map(|key| &row[*key]))).or_default();
            group.positions.push(position);
        }
        Self { rows, keys: keys.to_vec(), groups }
    }

    /// The positions of the rows that may agree with these values of the keys.
    pub fn candidates(&self, values: &[Option<Value>]) -> Box<dyn Iterator<Item = usize>> {
        let given = bound(values.iter());
        if given == 0 {
            return Box::new(0..self.rows.len());
        }
        let mut found = Vec::<usize>::new();
        for (its_keys, group) in &self.groups {
            checkpoint();
            let common = its_keys & given;
            let mut indexes = group.by_values.borrow_mut();
            let index = indexes.entry(common).or_insert_with(|| self.index(group, common));
            found.extend(index.get(&among(values.iter(), common)).into_iter().flatten());
        }
        Box::new(found.into_iter())
    }

    fn index(&self, group: &Group, keys: Bound) -> FxHashMap<Row, Vec<usize>> {
        let mut index = FxHashMap::<_, Vec<_>>::default();
        for &position in &group.positions {
            checkpoint();
            let values = self.keys.iter().map(|key| &self.rows[position][*key]);
            index.entry(among(values, keys)).or_default().push(position);
        }
        index
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_look_up_reads_only_rows_that_agree_whichever_keys_have_values() {
        let row = |cells: [Option<u32>; 2]| Vec::from(cells.map(|cell| cell.map(Value::Indexed)));
        let rows = [[Some(1), Some(2)], [Some(1), None], [None, Some(3)], [Some(4), Some(2)]];
        let table = Indexed::new(rows.map(row).into(), &[0, 1]);
        let found = |values| std::collections::BTreeSet::from_iter(table.candidates(&row(values)));
        assert_eq!(found([Some(1), Some(2)]), [0, 1].into());
        assert_eq!(found([Some(4), None]), [2, 3].into());
        assert_eq!(found([None, Some(3)]), [1, 2].into());
        assert_eq!(found([None, None]), [0, 1, 2, 3].into());
    }
}
