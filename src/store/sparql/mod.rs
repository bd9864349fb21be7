//! [SPARQL 1.1](https://www.w3.org/TR/sparql11-overview/) on the dataset, within a budget.

mod chains;
mod cost;
mod effort;
mod hooks;
mod merged;
mod operations;
mod placement;
mod plan;
mod query;
mod results;
mod scan;
mod sorted;
mod update;

pub(crate) use query::Query;
pub use results::Answer;
pub(crate) use results::{Format, TABLE_FORMATS, write_results};
pub(crate) use update::Update;

use crate::budget;
use crate::error::{Error, Result};
use crate::vocab::ns::PREFIXES;
use oxrdf::NamedNode;
use spareval::{QueryDatasetSpecification, QueryEvaluationError, QueryEvaluator};
use spargebra::algebra::QueryDataset;
use spargebra::{SparqlParser, SparqlSyntaxError};
use std::sync::LazyLock;

/// The dataset that a request names outside its text. It wins over `FROM`.
#[derive(Clone, Default)]
pub(crate) struct Graphs {
    pub default: Vec<NamedNode>,
    pub named: Vec<NamedNode>,
}

impl Graphs {
    fn into_dataset(self) -> Option<QueryDataset> {
        (!self.default.is_empty() || !self.named.is_empty())
            .then_some(QueryDataset { default: self.default, named: Some(self.named) })
    }
}

/// All graphs merged, unless the request names its own.
fn specification(dataset: Option<&QueryDataset>) -> QueryDatasetSpecification {
    let Some(dataset) = dataset else {
        let mut all = QueryDatasetSpecification::new();
        all.set_default_graph_as_union();
        return all;
    };
    let distinct = |graphs: &Vec<NamedNode>| {
        indexmap::IndexSet::<_>::from_iter(graphs.clone()).into_iter().collect()
    };
    QueryDataset {
        default: distinct(&dataset.default),
        named: dataset.named.as_ref().map(distinct),
    }
    .into()
}

fn parser(base: Option<&str>) -> Result<SparqlParser> {
    static PARSER: LazyLock<SparqlParser> = LazyLock::new(|| {
        PREFIXES.iter().fold(SparqlParser::new(), |parser, (prefix, iri)| {
            parser.clone().with_prefix(*prefix, *iri).unwrap_or(parser)
        })
    });
    base.map_or_else(
        || Ok(PARSER.clone()),
        |base| PARSER.clone().with_base_iri(base).map_err(Error::input),
    )
}

/// The parser lists every token that it tried; the position and the text there say more.
fn syntax_error(error: &SparqlSyntaxError, text: &str) -> Error {
    let message = error.to_string();
    let explained = (|| {
        let (position, expected) = message.strip_prefix("error at ")?.split_once(": ")?;
        let (line, column) = position.split_once(':')?;
        let (line, column): (usize, usize) = (line.parse().ok()?, column.parse().ok()?);
        let source = text.split('\n').nth(line - 1)?;
        let shown: String = source
            .chars()
            .skip(column.saturating_sub(60))
            .take(100)
            .map(|c| if c.is_control() { ' ' } else { c })
            .collect();
        // Among the tokens, the parser's own complaints are the ones written as sentences.
        let mut complaints =
            expected.trim_start_matches("expected ").trim_start_matches("one of ").split(", ");
        let complaint =
            complaints.find(|item| item.starts_with(char::is_alphabetic) && item.contains(' '));
        let hint = match complaint {
            Some("Prefix not found") => "a prefix is not declared",
            Some(complaint) => complaint,
            None => "something is missing or out of place, here or just before",
        };
        Some(format!(
            "syntax error at line {line}, column {column}: {hint}\n  {shown}\n  {:>1$}",
            "^",
            column.min(61) - usize::from(column > 60)
        ))
    })();
    Error::input(explained.unwrap_or(message))
}

fn evaluator() -> QueryEvaluator {
    hooks::functions().into_iter().fold(QueryEvaluator::new(), |evaluator, (name, hook)| {
        evaluator.with_custom_function(name, hook)
    })
}

/// A cancelled evaluation fails with the budget's own account of why.
fn checked_row<T>(row: Result<T, QueryEvaluationError>) -> Result<T> {
    budget::check()?;
    row.map_err(|error| match error {
        QueryEvaluationError::Dataset(_) | QueryEvaluationError::Unexpected(_) => Error::io(error),
        error => Error::input(error),
    })
}
