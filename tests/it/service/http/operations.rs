//! Routes for operators and harvesters, and stopping the server.

use super::*;

#[test]
fn metrics_count_requests_by_route_and_follow_the_data() {
    let app = TestApp::with(":a k:parent :b .");
    for path in ["/terms/parent", "/terms/child", "/terms/nothing", "/made-up"] {
        app.get(path, "*/*");
    }
    assert_eq!(
        metric(&app, "http_requests_total{route=\"/terms/{term}\",status=\"200\"}"),
        Some(2)
    );
    assert_eq!(
        metric(&app, "http_request_duration_seconds_bucket{route=\"/terms/{term}\",le=\"+Inf\"}"),
        Some(3)
    );
    assert!(!app.get("/metrics", "*/*").body.contains("made-up"));
    let triples = || {
        ["stated", "inferred"]
            .map(|kind| metric(&app, &format!("triples{{kind=\"{kind}\"}}")).unwrap())
    };
    assert_eq!(triples(), [1, 5]);
    apply(&app, "INSERT DATA { :b k:child :a }");
    assert_eq!(triples(), [2, 4]);
    assert_eq!(app.get("/health", "*/*").json()["status"], "ok");
}

#[test]
fn a_dump_has_the_whole_dataset_and_an_etag_that_a_write_changes() {
    let app = TestApp::with(":a k:parent :b .");
    apply(&app, "INSERT DATA { GRAPH :g { :a k:parent :b } }");
    assert_eq!(dump(&app, "stated"), [":a k:parent :b", ":a k:parent :b :g"]);
    assert_eq!(dump(&app, "all"), sorted([dump(&app, "stated"), dump(&app, "inferred")].concat()));
    assert_eq!(
        statements(&app.get("/dump", "application/trig").body, RdfFormat::TriG),
        dump(&app, "all")
    );
    assert_eq!(statements(&app.get("/dump?format=ttl", "*/*").body, RdfFormat::Turtle).len(), 6);

    let first = app.get("/dump", "*/*");
    let again = || app.send("GET", "/dump", &[("if-none-match", first.header("etag"))], "").status;
    assert_eq!(again(), 304);
    apply(&app, "DROP GRAPH :g");
    assert_eq!(again(), 200);
    assert_refused(&app.write("POST", "/backup", "text/plain", ""), 409, "--backup-dir");
}

#[test]
fn void_counts_the_data() {
    let app = TestApp::with(":a a k:Person ; k:parent :b .");
    let void = statements(&app.get("/.well-known/void", "text/turtle").body, RdfFormat::Turtle);
    for (property, value) in [("triples", dump(&app, "all").len()), ("entities", 1)] {
        let start =
            format!("<{}/void#dataset> <http://rdfs.org/ns/void#{property}> \"{value}\"", app.url);
        assert!(void.iter().any(|line| line.starts_with(&start)), "no {start} in {void:?}");
    }
}

#[test]
fn openapi_lists_the_routes_and_each_one_answers() {
    let app = TestApp::read_only(&["-"]);
    let description = app.get("/openapi.json", "*/*").json();
    let paths = description["paths"].as_object().unwrap();
    for path in [
        "/sparql",
        "/update",
        "/store",
        "/vocab",
        "/terms/{term}",
        "/infer",
        "/explain",
        "/dump",
        "/backup",
        "/health",
    ] {
        assert!(paths.contains_key(path), "{path}");
    }
    for (path, methods) in paths.iter().filter(|(path, _)| !path.contains('{')) {
        for (method, operation) in methods.as_object().unwrap() {
            let status = app.send(&method.to_uppercase(), path, &[], "").status;
            assert!(status < 500 && ![404, 405].contains(&status), "{method} {path}: {status}");
            assert_eq!(status == 403, operation["security"].is_array(), "{method} {path}");
        }
    }
}

#[cfg(unix)]
#[test]
fn a_signal_lets_the_request_under_way_finish() {
    let mut app = TestApp::read_only(&["-"]);
    let head = "POST /sparql HTTP/1.1\r\nHost: a\r\nContent-Type: application/sparql-query\r\nExpect: 100-continue\r\nContent-Length: 6\r\n\r\n";
    let mut stream = connect(&app, head);
    stream.read_exact(&mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()]).unwrap();
    app.signal("TERM");
    eventually("it shuts down", || app.log().contains("shutting down"));
    stream.write_all(b"ASK {}").unwrap();
    let response = reply(stream);
    assert!(response.starts_with("HTTP/1.1 200") && response.contains("true"), "{response}");
    assert!(app.process.wait().unwrap().success());
}
