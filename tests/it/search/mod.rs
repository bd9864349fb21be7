//! Agents as search, reconciliation, paths and exports read them.

mod dated;
mod exports;
mod following;
mod joining;
mod matching;
mod reconcile;

use crate::support::{EX, PREFIXES, TestApp, encode, kindred};
use serde_json::Value;

fn search(app: &TestApp, parameters: &[(&str, &str)]) -> Value {
    let response = app.get(&format!("/search?{}", encode(parameters)), "application/json");
    assert_eq!(response.status, 200, "{parameters:?}: {response:?}");
    response.json()
}

/// The values of one member in a list, without the examples' namespace.
fn each(list: &Value, member: &str) -> Vec<String> {
    let items = list.as_array().unwrap_or_else(|| panic!("not a list: {list}"));
    items.iter().map(|item| item[member].as_str().unwrap().replace(EX, "")).collect()
}

/// A file of tests/cases/agents.
fn case(name: &str) -> String {
    format!("{}/tests/cases/agents/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// The reply of `/path` between two agents of the examples' namespace.
fn path(app: &TestApp, from: &str, to: &str, year: &str) -> Value {
    let [from, to] = [from, to].map(|name| format!("{EX}{name}"));
    app.get(&format!("/path?{}", encode(&[("from", &from), ("to", &to), ("at", year)])), "*/*")
        .json()
}

/// The messages of `check` under one rule, for Turtle in which `:` is declared.
fn warnings(turtle: &str, rule: &str) -> Vec<String> {
    let run = kindred(&["check", "--to", "json", "-"], format!("{PREFIXES}{turtle}"));
    let mut report: Value = serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{run:?}"));
    report["findings"].as_array_mut().unwrap().retain(|finding| finding["rule"] == rule);
    each(&report["findings"], "message")
}

fn found(app: &TestApp, text: &str) -> Vec<String> {
    each(&search(app, &[("q", text)])["results"], "iri")
}
