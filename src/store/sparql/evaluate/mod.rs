//! Runs a planned query. A failure or a spent budget unwinds, so call it inside `budget::catching`.

mod functions;
mod hooks;
mod order;
mod queryable;
mod sort;
mod store_reads;
mod table;
mod value;

pub(super) use value::{Dictionary, Row, Value};

use super::dataset::{Data, Dataset};
use super::plan::cost::constants;
use super::program::{Program, Select, Source};
use crate::budget::{checkpoint, or_unwind};
use crate::error::Error;
use oxrdf::{Literal, Variable};
use rustc_hash::FxHashMap;
use spareval::{QueryEvaluator, QueryResults, QueryableDataset};
use spargebra::term::TriplePattern;
use std::cell::RefCell;
use std::rc::Rc;
use table::TableState;

pub(super) type Rows<'a> = Box<dyn Iterator<Item = Row> + 'a>;

/// One run of a program. Clones share it.
#[derive(Clone)]
pub(super) struct Evaluation<'a>(Rc<State<'a>>);

struct State<'a> {
    program: &'a Program,
    dataset: &'a Dataset,
    data: Data<'a>,
    evaluator: QueryEvaluator,
    tables: Vec<RefCell<TableState>>,
    /// The cells of the row that Oxigraph's evaluator is giving out.
    output: RefCell<Vec<Value>>,
}

impl<'a> Evaluation<'a> {
    pub fn new(program: &'a Program, dataset: &'a Dataset, data: Data<'a>) -> Self {
        Self(Rc::new(State {
            program,
            dataset,
            data,
            evaluator: functions::evaluator(),
            tables: program.tables.iter().map(|_| RefCell::default()).collect(),
            output: RefCell::default(),
        }))
    }

    pub fn dictionary(&self) -> Dictionary<'a> {
        Dictionary(self.0.data.index)
    }

    /// The rows of the query, in the order of its columns.
    pub fn results(&self) -> Rows<'a> {
        self.rows(&self.0.program.root, &[])
    }

    /// The triples of the default graph that have this subject.
    pub fn describe(&self, subject: &Value) -> impl Iterator<Item = [Value; 3]> + use<'a> {
        let quads = self.internal_quads_for_pattern(Some(subject), None, None, Some(None));
        quads.map(|Ok(quad)| [quad.subject, quad.predicate, quad.object])
    }

    fn rows(&self, select: &'a Select, given: &[(&Variable, &Value)]) -> Rows<'a> {
        let dictionary = self.dictionary();
        match &select.source {
            Source::Pattern(query) => self.by_oxigraph(query, given),
            Source::Values(rows) => Box::new(rows.iter().map(move |row| {
                checkpoint();
                row.iter().map(|cell| Some(dictionary.value(cell.clone()?.into()))).collect()
            })),
            Source::Sorted(sort) => {
                let input = self.rows(&sort.input, given);
                let rows = sort::sorted(input, sort, select.columns.len(), dictionary);
                Box::new(rows.into_iter().inspect(|_| checkpoint()))
            }
            Source::Counted { triple, place } => self.counted(triple, *place, select.columns.len()),
        }
    }

    fn by_oxigraph(&self, query: &spargebra::Query, given: &[(&Variable, &Value)]) -> Rows<'a> {
        let mut prepared = self.0.evaluator.prepare(query);
        if let Some(named) = &self.0.dataset.named {
            let named = named.iter().cloned().map(Into::into).collect();
            prepared.dataset_mut().set_available_named_graphs(named);
        }
        for (variable, value) in given {
            let term = self.dictionary().term(value).into_owned();
            prepared = prepared.substitute_variable((*variable).clone(), term);
        }
        let results = or_unwind(prepared.execute(self.clone()).map_err(Error::input));
        let QueryResults::Solutions(solutions) = results else { return Box::new(None.into_iter()) };
        let state = Rc::clone(&self.0);
        Box::new(solutions.map(move |solution| {
            let solution = or_unwind(solution.map_err(Error::input));
            let mut output = state.output.borrow_mut();
            let mut values = output.drain(..);
            solution.values().iter().map(|cell| cell.as_ref().and_then(|_| values.next())).collect()
        }))
    }

    fn counted(&self, triple: &TriplePattern, place: usize, width: usize) -> Rows<'a> {
        let mut counts = FxHashMap::<_, u64>::default();
        let index = self.0.data.index;
        let rows = index.and_then(|index| Some(index.rows(constants(triple, index)?)));
        for (ids, mark) in rows.into_iter().flatten() {
            checkpoint();
            if mark.has(self.0.dataset.kinds) {
                *counts.entry(ids[place]).or_default() += 1;
            }
        }
        let dictionary = self.dictionary();
        // Most groups have one of a few sizes.
        let mut numbers = FxHashMap::default();
        Box::new(counts.into_iter().map(move |(id, count)| {
            checkpoint();
            let number = numbers
                .entry(count)
                .or_insert_with(|| dictionary.value(Literal::from(count).into()));
            let mut row = vec![Some(number.clone()); width];
            row[0] = Some(Value::Indexed(id));
            row
        }))
    }
}
