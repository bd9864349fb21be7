//! What a query sees.

use super::*;
use crate::support::{encode, test_data};

/// One link, stated in three graphs, and another in one.
fn app() -> TestApp {
    let app = TestApp::with(":todd k:parent :anne .");
    apply(
        &app,
        "INSERT DATA { GRAPH :g { :todd k:parent :anne } GRAPH :h { :todd k:parent :anne . :gigi k:parent :anne } }",
    );
    app
}

fn select(app: &TestApp, query: &str, parameters: &[(&str, &str)]) -> Vec<String> {
    let query = turtle(query);
    let parameters = encode(&[parameters, &[("query", &query)]].concat());
    rows(&app.get(&format!("/sparql?{parameters}"), "text/tab-separated-values"))
}

#[test]
fn the_merged_view_has_each_triple_once_and_graph_sees_each_statement() {
    let app = app();
    assert_eq!(select(&app, "SELECT ?s { ?s k:parent :anne }", &[]), [":gigi", ":todd"]);
    assert_eq!(select(&app, "SELECT ?o { :anne k:child ?o }", &[]), [":gigi", ":todd"]);
    assert_eq!(select(&app, "SELECT (COUNT(*) AS ?n) { ?s k:parent/k:child ?o }", &[]), ["4"]);
    assert_eq!(select(&app, "SELECT ?g { GRAPH ?g { :todd k:parent :anne } }", &[]), [":g", ":h"]);
    assert_eq!(
        select(&app, "SELECT ?g { GRAPH ?g { :anne k:child :todd } }", &[]),
        ["<urn:kindred:inferred>"]
    );
    assert_eq!(
        select(&app, "SELECT ?g { GRAPH ?g { k:parent owl:inverseOf k:child } }", &[]),
        ["<urn:kindred:vocabulary>"]
    );

    apply(&app, "INSERT DATA { k:parent owl:inverseOf k:child }");
    assert_eq!(select(&app, "SELECT ?o { k:parent owl:inverseOf ?o }", &[]), ["k:child"]);
}

#[test]
fn from_and_the_protocol_choose_the_dataset() {
    let app = app();
    let (g, h) = (&*format!("{EX}g"), &*format!("{EX}h"));
    let parents = |from: &str, parameters: &[(&str, &str)]| {
        select(&app, &format!("SELECT ?s {from} {{ ?s k:parent|k:child ?o }}"), parameters)
    };
    assert_eq!(parents("FROM :g", &[]), [":todd"]);
    assert_eq!(parents("FROM :g FROM :h FROM :g", &[]), [":gigi", ":todd"]);
    assert_eq!(parents("FROM :g FROM <urn:kindred:inferred>", &[]), [":anne", ":anne", ":todd"]);
    assert!(parents("FROM NAMED :g", &[]).is_empty());
    assert!(parents("FROM :missing", &[]).is_empty());
    assert_eq!(parents("FROM :h", &[("default-graph-uri", g)]), [":todd"]);

    let graphs = |from: &str, parameters: &[(&str, &str)]| {
        select(
            &app,
            &format!("SELECT DISTINCT ?g {from} {{ GRAPH ?g {{ ?s ?p ?o }} }}"),
            parameters,
        )
    };
    assert_eq!(graphs("FROM NAMED :g", &[]), [":g"]);
    assert!(graphs("FROM :g", &[]).is_empty());
    assert_eq!(graphs("", &[("named-graph-uri", h)]), [":h"]);
}

#[test]
fn infer_false_hides_the_inferred_graph_however_it_is_reached() {
    let app = app();
    for query in [
        "SELECT * { :anne k:child ?o }",
        "SELECT * { :anne k:child+ ?o } ORDER BY ?o",
        "SELECT * { GRAPH ?g { :anne k:child ?o } }",
        "SELECT * { GRAPH <urn:kindred:inferred> { ?s ?p ?o } }",
        "SELECT * FROM <urn:kindred:inferred> { ?s ?p ?o }",
        "SELECT * { ?s k:parent ?o FILTER EXISTS { ?o k:child ?s } }",
    ] {
        assert!(!select(&app, query, &[]).is_empty(), "{query}");
        assert!(select(&app, query, &[("infer", "false")]).is_empty(), "{query}");
    }
    assert_eq!(
        select(&app, "SELECT ?s { ?s k:parent :anne }", &[("infer", "false")]),
        [":gigi", ":todd"]
    );
}

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn gnd_and_rico_data_answer_to_our_terms() {
    let entries = ["gnd", "rico"]
        .map(test_data)
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(folder).unwrap());
    let files = Vec::from_iter(entries.map(|entry| entry.unwrap().path().display().to_string()));
    let app = TestApp::read_only(&Vec::from_iter(files.iter().map(String::as_str)));
    let query =
        "ASK { <https://d-nb.info/gnd/11935716X> k:parent <https://d-nb.info/gnd/118512676> }";
    for infer in ["true", "false"] {
        let path = format!("/sparql?{}", encode(&[("query", query), ("infer", infer)]));
        assert_eq!(app.get(&path, "application/json").json()["boolean"].to_string(), infer);
    }
    assert!(app.ask("?agent a rico:Agent, k:Agent ; k:relatedAgent []"));
}

#[test]
fn the_planners_shortcuts_lose_no_row() {
    // Enough links from few agents that the second pattern is scanned and not looked up.
    let links =
        (0..400).map(|n| format!(":a{} :knows :b{} . :b{} a :Known .", n % 4, n / 4, n / 8));
    let app = TestApp::with(&format!(
        "{} :a0 a :Start . :a1 a :Start . :a2 a :Start .",
        String::from_iter(links)
    ));
    let count = |pattern: &str| app.query(&format!("SELECT (COUNT(*) AS ?n) {{ {pattern} }}")).body;
    assert_eq!(count("?a :knows ?b . ?b a :Known . ?a a :Start"), "?n\n150\n");
    assert_eq!(count("?a :knows ?b . ?c :knows ?b . ?b :knows ?d"), "?n\n0\n");
    assert_eq!(count("?a :knows ?b . ?c :knows ?b . ?e :knows ?b"), "?n\n6400\n");

    // Only the vocabulary graph has this label, and only now does the data lead to it.
    let labelled = "?s k:friend ?o . ?o rdfs:label 'parent'@en";
    assert!(!app.ask(labelled));
    app.update("INSERT DATA { :a0 k:friend k:parent }");
    assert_eq!(count(":a0 k:friend ?o . ?o rdfs:label ?label"), "?n\n1\n");
}
