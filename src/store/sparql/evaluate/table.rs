//! The rows of a table, found by the values of its keys.

use super::value::{Row, Value};
use crate::budget::checkpoint;
use rustc_hash::FxHashMap;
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

pub(super) struct Indexed {
    pub rows: Vec<Row>,
    /// The rows that have a value for every key.
    by_keys: FxHashMap<Row, Vec<usize>>,
    /// The others, which any values may agree with.
    partial: Vec<usize>,
}

impl Indexed {
    pub fn new(rows: Vec<Row>, keys: &[usize]) -> Self {
        let mut by_keys = FxHashMap::<_, Vec<_>>::default();
        let mut partial = Vec::new();
        for (position, row) in rows.iter().enumerate().filter(|_| !keys.is_empty()) {
            checkpoint();
            let values: Row = keys.iter().map(|key| row[*key].clone()).collect();
            if values.contains(&None) {
                partial.push(position);
            } else {
                by_keys.entry(values).or_default().push(position);
            }
        }
        Self { rows, by_keys, partial }
    }

    /// The positions of the rows that may agree with these values of the keys.
    pub fn candidates(&self, values: &[Option<Value>]) -> Box<dyn Iterator<Item = usize>> {
        if values.is_empty() || values.contains(&None) {
            return Box::new(0..self.rows.len());
        }
        let full = self.by_keys.get(values).into_iter().flatten();
        Box::new(Vec::from_iter(full.chain(&self.partial).copied()).into_iter())
    }
}
