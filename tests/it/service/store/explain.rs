//! `/explain`.

use super::*;
use crate::support::encode;
use serde_json::Value;

fn explain(app: &TestApp, [s, p, o]: [&str; 3]) -> Response {
    let [s, p, o] = [s, p, o]
        .map(|term| term.strip_prefix(':').map_or(term.to_owned(), |name| format!("{EX}{name}")));
    app.get(&format!("/explain?{}", encode(&[("s", &s), ("p", &p), ("o", &o)])), "application/json")
}

fn line(statement: &Value) -> String {
    let triple = ["subject", "predicate", "object"].map(|key| &statement[key]);
    let terms = triple.into_iter().chain(statement["graphs"].as_array().unwrap());
    Vec::from_iter(terms.map(|term| short(term.as_str().unwrap()))).join(" ")
}

/// Each premise, followed by its axioms.
fn reasons(response: &Response) -> Vec<Vec<String>> {
    let reason = |reason: &Value| {
        [&reason["premise"]]
            .into_iter()
            .chain(reason["axioms"].as_array().unwrap())
            .map(line)
            .collect()
    };
    response.json()["reasons"].as_array().unwrap().iter().map(reason).collect()
}

#[test]
fn it_gives_every_premise_with_its_graphs_and_axioms() {
    let app = TestApp::with(":todd k:parent :anne ; a k:Person .");
    apply(
        &app,
        "INSERT DATA { GRAPH :g { :todd k:parent :anne . :anne :son :todd } GRAPH :h { :son rdfs:subPropertyOf k:child } }",
    );

    let inferred = explain(&app, [":anne", "k:child", ":todd"]);
    assert_eq!(inferred.json()["stated"], false);
    let [by_son, by_parent] = &reasons(&inferred)[..] else { panic!("{inferred:?}") };
    assert_eq!(by_son, &[":anne :son :todd :g", ":son rdfs:subPropertyOf k:child :h"]);
    assert_eq!(by_parent[0], ":todd k:parent :anne :g default");
    assert!(
        by_parent[1].contains(" owl:inverseOf ")
            && by_parent[1].ends_with("urn:kindred:vocabulary")
    );

    let stated = explain(&app, [":todd", "k:parent", ":anne"]);
    assert_eq!(stated.json()["stated"], true);
    assert_eq!(line(&stated.json()["triple"]), ":todd k:parent :anne :g default");
    assert_eq!(reasons(&stated)[0].len(), 3, "a premise and two axioms");

    let class = reasons(&explain(&app, [":todd", "rdf:type", "k:Agent"]));
    assert_eq!(
        class,
        [[
            ":todd rdf:type k:Person default",
            "k:Person rdfs:subClassOf k:Agent urn:kindred:vocabulary"
        ]]
    );
}

#[test]
fn it_finds_a_literal_as_it_was_written_and_refuses_what_is_no_triple() {
    let number = "\"07\"^^<http://www.w3.org/2001/XMLSchema#int>";
    let app = TestApp::with(&format!(":age rdfs:subPropertyOf :size . :a :age {number} ."));
    assert_eq!(reasons(&explain(&app, [":a", ":size", number])).len(), 1);
    assert_refused(&explain(&app, [":a", "k:parent", ":b"]), 404, "neither stated nor inferred");
    assert_refused(&explain(&app, ["\"a\"", "k:parent", ":b"]), 400, "literal");
    assert_refused(&explain(&app, ["no iri", "k:parent", ":b"]), 400, "IRI");
    assert_refused(&app.get("/explain?s=k:a", "application/json"), 400, "missing");
}
