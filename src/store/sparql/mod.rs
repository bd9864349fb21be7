//! [SPARQL 1.1](https://www.w3.org/TR/sparql11-overview/) on the dataset, within a budget.
//!
//! `text` parses, `plan` makes a `program`, and `evaluate` runs it.

mod answer;
mod dataset;
mod evaluate;
mod json;
mod plan;
mod program;
mod query;
mod results;
mod template;
mod text;
mod update;

pub use answer::{Answer, QueryOptions};
pub(crate) use dataset::DatasetChoice;
pub(crate) use query::{Query, Results};
pub(crate) use results::{Format, TABLE_FORMATS, write_results};
pub(crate) use update::Update;
