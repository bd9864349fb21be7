//! Time and memory.

use super::*;

#[test]
fn work_stops_at_the_timeout_with_an_error_status() {
    let scratch = Scratch::new();
    let ring = scratch.file(
        "ring.ttl",
        turtle(&numbered(3000, "\n", |n| format!(":n{n} :next :n{} .", (n + 1) % 3000))),
    );
    let app = TestApp::start(&["--timeout", "0.2", &ring]);
    let count = |pattern: &str| format!("SELECT (COUNT(*) AS ?n) {{ {pattern} }}");
    for query in [
        ENDLESS.to_owned(),
        count(&product(6)),
        count(&format!("{} FILTER (?v0 + ?v1 + ?v2 + ?v3 + ?v4 + ?v5 < 0)", product(6))),
        count(&numbered(40, " ", |_| "{ {} UNION {} }".to_owned())),
        count(&numbered(4, " ", |n| format!("{{ SELECT ?s{n} {{ ?s{n} ?p ?o }} }}"))),
        count("?a :next+ ?b . ?b :next* ?c"),
        count("?a (:next+/:next+)+ ?a"),
        count(":n0 (:next+/:next+)/(:next+|:none)/:next+ :none"),
        count(":n0 (:next+/:next+/:next+/:none)? ?o"),
        "SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i } ORDER BY ?c ?f LIMIT 1".to_owned(),
        format!("SELECT DISTINCT ?none {{ {} }} OFFSET 5", product(6)),
        format!("ASK {{ {{ SELECT * {{ {} }} ORDER BY RAND() }} }}", product(4)),
        format!("ASK {{ FILTER EXISTS {{ {ENDLESS} }} }}"),
        format!("ASK {{ FILTER NOT EXISTS {{ {ENDLESS} }} }}"),
    ] {
        println!("{query:.100}");
        assert_refused(&app.query(&query), 504, "--timeout");
    }
    let update = format!("CLEAR ALL ; INSERT {{ :a :count ?n }} WHERE {{ {ENDLESS} }}");
    assert_refused(&app.update(&update), 504, "--timeout");
    assert_eq!(metric(&app, "triples{kind=\"stated\"}"), Some(3000));
    eventually("writes work again", || app.update("DELETE DATA { :n0 :next :n1 }").status == 204);
}

#[test]
fn reading_a_document_that_gives_no_statement_stops_at_the_timeout() {
    let app = TestApp::empty(&["--timeout", "0.01"]);
    let comments = gzip("# a comment\n".repeat(100_000)).repeat(50);
    assert_refused(&app.write("POST", "/infer", "text/turtle", comments), 504, "--timeout");
}

#[test]
fn work_stops_at_the_memory_limit() {
    let app = TestApp::empty(&["--max-memory", "8", "--timeout", "600"]);
    let doubling = numbered(40, " ", |n| format!("BIND (CONCAT(?v{n}, ?v{n}) AS ?v{})", n + 1));
    for query in [
        format!("SELECT * {{ {} }} ORDER BY ?v0", product(5)),
        format!("SELECT (COUNT(DISTINCT *) AS ?n) {{ {} }}", product(5)),
        format!(
            "SELECT (GROUP_CONCAT(STR(?c)) AS ?all) {{ ?a ?b ?c FILTER isLiteral(?c) {} }}",
            product(3)
        ),
        format!("SELECT (STRLEN(?v40) AS ?n) {{ BIND ('text' AS ?v0) {doubling} }}"),
    ] {
        println!("{query:.100}");
        assert_refused(&app.query(&query), 413, "--max-memory");
    }
    let text = "a".repeat(100_000);
    assert_refused(
        &app.query(&format!("ASK {{ FILTER (REPLACE('{text}', 'a', '{text}')) }}")),
        413,
        "limit",
    );
    assert_refused(
        &app.update(&format!("INSERT {{ [] :p ?v0 }} WHERE {{ {} }}", product(5))),
        413,
        "--max-memory",
    );
    assert!(dump(&app, "all").is_empty());
}

#[test]
fn a_result_larger_than_the_memory_limit_streams() {
    let app = TestApp::empty(&["--max-memory", "2"]);
    let response =
        app.query(&format!("SELECT * {{ {} BIND ('{}' AS ?text) }}", product(2), "a".repeat(200)));
    assert_eq!(response.body.lines().count(), 40_001);
}

#[test]
fn a_failure_after_the_first_rows_breaks_the_connection() {
    let app = TestApp::empty(&["--max-memory", "2"]);
    // The rows stream, while the memory of those already given grows.
    let query = format!("SELECT DISTINCT * {{ {} }}", product(5));
    for accept in ["text/csv", "application/json"] {
        for encoding in ["identity", "gzip"] {
            let outcome = app.try_send(
                "GET",
                &sparql_path(&query),
                &[("accept", accept), ("accept-encoding", encoding)],
                "",
            );
            assert!(
                outcome.is_err(),
                "{accept}, {encoding}: {:?}",
                outcome.map(|response| response.status)
            );
        }
    }
    // HTTP/1.0 cannot tell a break from the end, so there the status waits for all of it.
    let old = reply(connect(&app, format!("GET {} HTTP/1.0\r\n\r\n", sparql_path(&query))));
    assert!(old.starts_with("HTTP/1.0 413"), "{old:.200}");
}

#[test]
fn inferring_from_a_long_chain_of_axioms_stops_at_a_limit() {
    let app = TestApp::empty(&["--max-memory", "32", "--timeout", "600"]);
    // Each statement implies all the later ones, so there is much work and nothing to write.
    let chain =
        numbered(5000, "\n", |n| format!(":p{n} rdfs:subPropertyOf :p{} . :a :p{n} :b .", n + 1));
    assert_refused(
        &app.write("POST", "/infer?only-inferred", "text/turtle", turtle(&chain)),
        413,
        "--max-memory",
    );
}
