//! From SPARQL text to Oxigraph's algebra, within the limits on size and nesting.

mod copies;
mod operations;
mod parser;
mod scan;

pub(super) use operations::{Step, parse_update};

use crate::error::{Error, Result};

const MAX_QUERY_BYTES: usize = 1 << 20;

pub(super) fn parse_query(text: &str, base: Option<&str>) -> Result<spargebra::Query> {
    if text.len() > MAX_QUERY_BYTES {
        return Err(Error::limit(format!(
            "the query is longer than the limit of {} MiB",
            MAX_QUERY_BYTES >> 20
        )));
    }
    let text = scan::scan(text.trim_start_matches('\u{feff}'))?.text;
    parser::parser(base)?.parse_query(&text).map_err(|error| {
        if operations::is_update(&text) {
            return Error::input(
                "this is an update, not a query; post it to a server's /update, or load files with `kindred load`",
            );
        }
        parser::syntax_error(&error, &text)
    })
}
