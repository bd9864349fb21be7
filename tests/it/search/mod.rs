//! Search and reconciliation, through the server.

mod following;
mod matching;
mod reconcile;

use crate::support::{EX, TestApp, encode};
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

fn found(app: &TestApp, text: &str) -> Vec<String> {
    each(&search(app, &[("q", text)])["results"], "iri")
}
