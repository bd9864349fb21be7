//! Answers the look-ups whose predicate is a [`Hook`].

use super::Evaluation;
use super::store_reads::Found;
use super::table::Indexed;
use super::value::{Row, Value};
use crate::budget::checkpoint;
use crate::store::sparql::program::{GRAPH_VARIABLE, Hook, Table};
use spareval::InternalQuad;
use std::rc::Rc;

impl<'a> Evaluation<'a> {
    /// The one match of a hook that has at most one.
    pub(super) fn call(
        &self,
        hook: Hook,
        subject: Option<&Value>,
        object: Option<&Value>,
    ) -> Option<InternalQuad<Value>> {
        let state = |table: u16| &self.0.tables[usize::from(table)];
        let mut quad = matched(hook);
        match hook {
            Hook::Tick | Hook::Rows(_) => {}
            Hook::Same => {
                quad.subject = subject.or(object)?.clone();
                quad.object = quad.subject.clone();
            }
            Hook::Argument(table) => {
                state(table).borrow_mut().arguments.push(subject.cloned());
                quad.subject = subject.cloned().unwrap_or(quad.subject);
            }
            Hook::NoRow(table) => (!self.takes_away(table)).then_some(())?,
            Hook::Cell(table, column) => quad.object = state(table).borrow().cell(column)?,
            Hook::NoCell(table, column) => {
                state(table).borrow().cell(column).is_none().then_some(())?
            }
        }
        Some(quad)
    }

    /// One match for each row of the table that may agree with its arguments. The evaluator reads a
    /// row's cells before it asks for the next.
    pub(super) fn rows_of(&self, table: u16) -> Found<'a> {
        let (rows, keys) = self.look_up(table);
        let evaluation = self.clone();
        Box::new(rows.candidates(&keys).map(move |position| {
            checkpoint();
            let state = &evaluation.0.tables[usize::from(table)];
            state.borrow_mut().current = Some((Rc::clone(&rows), position));
            matched(Hook::Rows(table))
        }))
    }

    /// Whether a row agrees with the arguments, and has a value for one of them.
    fn takes_away(&self, table: u16) -> bool {
        let (rows, values) = self.look_up(table);
        let Table { select, keys, .. } = &self.0.program.tables[usize::from(table)];
        rows.candidates(&values).any(|position| {
            checkpoint();
            let mut in_both = keys.iter().zip(&values).filter_map(|(key, ours)| {
                Some((&select.columns[*key], ours.as_ref()? == rows.rows[position][*key].as_ref()?))
            });
            in_both.clone().all(|(_, agrees)| agrees)
                && in_both.any(|(variable, _)| !variable.as_str().starts_with(GRAPH_VARIABLE))
        })
    }

    /// Uses up the arguments. Gives the table's rows for its parameters, and the values of its keys.
    fn look_up(&self, table: u16) -> (Rc<Indexed>, Row) {
        let state = &self.0.tables[usize::from(table)];
        let table = &self.0.program.tables[usize::from(table)];
        let mut parameters = std::mem::take(&mut state.borrow_mut().arguments);
        let keys = parameters.split_off(table.parameters.len());
        if let Some(rows) = state.borrow().known(&parameters) {
            return (rows, keys);
        }
        let given = table.parameters.iter().zip(&parameters);
        let given: Vec<_> =
            given.filter_map(|(name, value)| Some((name, value.as_ref()?))).collect();
        let rows = Rc::new(Indexed::new(self.rows(&table.select, &given).collect(), &table.keys));
        state.borrow_mut().remember(parameters, Rc::clone(&rows));
        (rows, keys)
    }
}

fn matched(hook: Hook) -> InternalQuad<Value> {
    let value = || Value::Hook(hook);
    InternalQuad { subject: value(), predicate: value(), object: value(), graph_name: None }
}
