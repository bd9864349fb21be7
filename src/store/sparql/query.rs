//! Parsing and evaluating a query.

use super::merged::Merged;
use super::plan::Planner;
use super::sorted::{self, Unsorted};
use super::{
    Graphs, checked_row, effort, evaluator, hooks, parser, scan, specification, syntax_error,
};
use crate::budget;
use crate::error::{Error, Result};
use crate::store::Store;
use oxigraph::sparql::SparqlEvaluator;
use oxrdf::GraphName;
use spareval::{QueryDatasetSpecification, QueryResults};
use spargebra::Query as Parsed;
use spargebra::algebra::GraphPattern;

const MAX_QUERY_BYTES: usize = 1 << 20;

pub(crate) struct Query {
    parsed: Parsed,
    dataset: QueryDatasetSpecification,
    infer: bool,
}

impl Query {
    /// With `infer` off, the query does not see the inferred graph.
    pub fn parse(text: &str, base: Option<&str>, graphs: Graphs, infer: bool) -> Result<Self> {
        if text.len() > MAX_QUERY_BYTES {
            return Err(Error::limit(format!(
                "the query is longer than the limit of {} MiB",
                MAX_QUERY_BYTES >> 20
            )));
        }
        let text = text.trim_start_matches('\u{feff}');
        scan::scan(text)?;
        let mut parsed =
            parser(base)?.parse_query(text).map_err(|error| syntax_error(&error, text))?;
        effort::check(pattern_of(&mut parsed))?;
        let dataset = specification(graphs.into_dataset().as_ref().or(parsed.dataset()));
        Ok(Self { parsed, dataset, infer })
    }

    /// Whether it is a `CONSTRUCT` or a `DESCRIBE`.
    pub fn gives_graph(&self) -> bool {
        matches!(self.parsed, Parsed::Construct { .. } | Parsed::Describe { .. })
    }

    /// Evaluates on one state of the store, under this thread's budget. The results are lazy and
    /// bound to the thread, so they go to `consume`.
    pub fn run<T>(
        mut self,
        store: &Store,
        consume: impl FnOnce(QueryResults) -> Result<T>,
    ) -> Result<T> {
        budget::catching(|| {
            let Parsed::Select { pattern, base_iri, .. } = &mut self.parsed else {
                return self.evaluate(store, consume);
            };
            let Some(input) = sorted::detach_input(pattern) else {
                return self.evaluate(store, consume);
            };
            let parsed =
                Parsed::Select { dataset: None, pattern: input, base_iri: base_iri.clone() };
            let unsorted = Self { parsed, dataset: self.dataset, infer: self.infer }.evaluate(
                store,
                |results| match results {
                    QueryResults::Solutions(rows) => Unsorted::collect(rows),
                    _ => Err(Error::io("a SELECT gave no rows")),
                },
            )?;
            let sorter = evaluator()
                .without_optimizations()
                .with_service_handler(sorted::service_name(), unsorted);
            let snapshot = store.snapshot();
            let dataset = Merged::new(&snapshot, &mut QueryDatasetSpecification::new(), true);
            consume(checked_row(sorter.prepare(&self.parsed).execute(dataset))?)
        })
    }

    fn evaluate<T>(
        mut self,
        store: &Store,
        consume: impl FnOnce(QueryResults) -> Result<T>,
    ) -> Result<T> {
        let state = store.state();
        let mut planner = Planner::new(&state.census);
        let may_place = self.infer
            && state.repeats == 0
            && self.dataset.default_graph_graphs().is_none()
            && !matches!(self.parsed, Parsed::Describe { .. });
        let is_read_whole = !matches!(self.parsed, Parsed::Ask { .. });
        let pattern = pattern_of(&mut self.parsed);
        if may_place
            && let Some(placed) =
                Planner::placed(&state.census, pattern, is_read_whole, state.is_on_disk)?
        {
            *pattern = placed;
            self.dataset.set_default_graph(vec![GraphName::DefaultGraph]);
        } else {
            planner.plan(pattern)?;
        }
        let merges_graphs =
            self.dataset.default_graph_graphs().is_none_or(|graphs| graphs.len() > 1);
        if self.infer && !planner.has_blind_loop && !(merges_graphs && state.repeats > 0) {
            let native = hooks::functions()
                .into_iter()
                .fold(SparqlEvaluator::new(), |native, (name, hook)| {
                    native.with_custom_function(name, hook)
                });
            let mut prepared = native.for_query(self.parsed);
            *prepared.dataset_mut() = self.dataset;
            // This takes Oxigraph's snapshot, while no commit can bring a repeat.
            let bound = prepared.on_store(store.engine());
            drop(state);
            return consume(checked_row(bound.execute())?);
        }
        drop(state);
        let (snapshot, evaluator) = (store.snapshot(), evaluator());
        let dataset = Merged::new(&snapshot, &mut self.dataset, self.infer);
        let mut prepared = evaluator.prepare(&self.parsed);
        *prepared.dataset_mut() = self.dataset;
        consume(checked_row(prepared.execute(dataset))?)
    }
}

fn pattern_of(query: &mut Parsed) -> &mut GraphPattern {
    let (Parsed::Select { pattern, .. }
    | Parsed::Construct { pattern, .. }
    | Parsed::Describe { pattern, .. }
    | Parsed::Ask { pattern, .. }) = query;
    pattern
}
