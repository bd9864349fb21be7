//! Queries for the library's users.

use super::dataset::DatasetChoice;
use super::query::{Query, Results};
use crate::budget::{self, Budget};
use crate::error::{Error, Result};
use crate::store::Store;
use oxrdf::{Term, TermRef, Triple, Variable};
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::time::Duration;

/// The answer to a query.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// Of `ASK`.
    Boolean(bool),
    /// Of `SELECT`: for each row, the value of each bound variable by its name.
    Rows(Vec<BTreeMap<String, Term>>),
    /// Of `CONSTRUCT` and `DESCRIBE`.
    Graph(Vec<Triple>),
}

/// How to answer a query.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct QueryOptions {
    /// After this time the query stops, with [`ErrorKind::Timeout`](crate::ErrorKind::Timeout).
    pub timeout: Option<Duration>,
    /// Whether the query sees the inferred graph. It does by default.
    pub infer: bool,
}

impl Default for QueryOptions {
    fn default() -> Self {
        Self { timeout: None, infer: true }
    }
}

impl Store {
    /// Answers a SPARQL query, with the common prefixes declared and no time limit. One that names
    /// no dataset sees all graphs merged, the inferred one included.
    pub fn query(&self, text: &str) -> Result<Answer> {
        self.query_with(text, &QueryOptions::default())
    }

    /// Like [`Store::query`], with a time limit or without the inferred graph.
    pub fn query_with(&self, text: &str, options: &QueryOptions) -> Result<Answer> {
        self.answer(text, options, |results| {
            Ok(match results {
                Results::Boolean(answer) => Answer::Boolean(answer),
                Results::Graph(triples) => Answer::Graph(triples.collect()),
                Results::Rows { columns, rows } => {
                    let named = |(column, cell): (&Variable, Option<TermRef>)| {
                        Some((column.as_str().to_owned(), cell?.into_owned()))
                    };
                    let rows =
                        rows.map(|row| columns.iter().zip(row.cells()).filter_map(named).collect());
                    Answer::Rows(rows.collect())
                }
            })
        })
    }

    /// Gives `each` the rows of a `SELECT` as they are found, with their cells in the order of the
    /// columns, until it breaks. Returns the columns. `each` runs on another thread.
    ///
    /// ```
    /// use kindred::{LoadOptions, QueryOptions, Source, Store};
    /// use std::{ops::ControlFlow, time::Duration};
    ///
    /// let store = Store::in_memory(Source::sample(), &LoadOptions::default(), drop)?;
    /// let mut options = QueryOptions::default();
    /// options.timeout = Some(Duration::from_secs(30));
    ///
    /// let mut lines = Vec::new();
    /// let columns = store.select("SELECT ?parent ?child { ?parent k:child ?child }", &options, |_, cells| {
    ///     lines.push(format!("{:?} is a parent of {:?}", cells[0], cells[1]));
    ///     ControlFlow::Break(())
    /// })?;
    /// assert_eq!((columns[0].as_str(), lines.len()), ("parent", 1));
    /// # Ok::<_, kindred::Error>(())
    /// ```
    pub fn select(
        &self,
        text: &str,
        options: &QueryOptions,
        mut each: impl FnMut(&[Variable], &[Option<TermRef>]) -> ControlFlow<()> + Send,
    ) -> Result<Vec<Variable>> {
        self.answer(text, options, |results| {
            let Results::Rows { columns, mut rows } = results else {
                return Err(Error::usage("only a SELECT has rows; ask this with `query_with`"));
            };
            let _ = rows.try_for_each(|row| each(columns, &Vec::from_iter(row.cells())));
            Ok(columns.to_vec())
        })
    }

    fn answer<T: Send>(
        &self,
        text: &str,
        options: &QueryOptions,
        consume: impl FnOnce(Results) -> Result<T> + Send,
    ) -> Result<T> {
        let choice = DatasetChoice { infer: options.infer, ..DatasetChoice::default() };
        budget::on_deep_stack(|| {
            Budget::new(options.timeout, None)
                .run(|| Query::parse(text, None, &choice)?.run(&self.snapshot(), consume))
        })
    }
}
