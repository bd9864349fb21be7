//! Outcomes only: a limit that did not hold would show as a crash, a wrong status or a hang.

mod budgets;
mod clients;
mod documents;
mod scanner;
mod sparql_text;

use super::http::{connect, metric, reply, sparql_path};
use super::*;

/// Over the vocabulary alone, this would count for days.
const ENDLESS: &str = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }";

fn nested(depth: usize, open: &str, core: &str, close: &str) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

/// A product of `blocks` VALUES blocks, each of 200 numbers.
fn product(blocks: usize) -> String {
    let numbers = numbered(200, " ", |n| n.to_string());
    numbered(blocks, " ", |block| format!("VALUES ?v{block} {{ {numbers} }}"))
}

fn wait_until_running(app: &TestApp, queries: u64) {
    eventually(&format!("{queries} queries run"), || {
        metric(app, "running{lane=\"read\"}") == Some(queries)
    });
}
