//! Clients that are slow, gone or too many.

use super::*;

fn request(query: &str) -> String {
    format!("GET {} HTTP/1.1\r\nHost: a\r\n\r\n", sparql_path(query))
}

#[test]
fn a_full_server_says_503_while_health_answers_and_a_client_that_leaves_frees_its_place() {
    let app = TestApp::empty(&["--max-queries", "1", "--timeout", "3600"]);
    let client = connect(&app, request(ENDLESS));
    wait_until_running(&app, 1);
    assert!(app.ask(""), "a small query needs no slot");
    let refused = app.query(ENDLESS);
    assert_refused(&refused, 503, "--max-queries");
    assert!(refused.header("retry-after").parse::<u32>().is_ok());
    assert_eq!(app.get("/health", "*/*").status, 200);
    apply(&app, "INSERT DATA { :a k:parent :b }");
    drop(client);
    wait_until_running(&app, 0);

    // This one has had its status and all its rows when it leaves, but the search for more goes on.
    let mut client =
        connect(&app, request("SELECT DISTINCT ?g ?h ?i { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"));
    std::io::Read::read_exact(&mut client, &mut [0; 1000]).unwrap();
    drop(client);
    wait_until_running(&app, 0);
    assert!(app.ask(":b k:child :a"));
}

#[test]
fn an_update_whose_client_leaves_is_taken_back() {
    let app = TestApp::empty(&["--timeout", "3600"]);
    let update = format!(
        "INSERT DATA {{ <urn:a> <urn:b> 1 }} ; INSERT {{ <urn:a> <urn:b> ?n }} WHERE {{ {ENDLESS} }}"
    );
    let (token, length) = (crate::support::TOKEN, update.len());
    let head = format!(
        "POST /update HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer {token}\r\nContent-Type: application/sparql-update\r\nContent-Length: {length}\r\n\r\n"
    );
    let client = connect(&app, head + &update);
    eventually("it runs", || metric(&app, "running{lane=\"write\"}") == Some(1));
    assert!(!app.ask("<urn:a> ?p ?o"), "readers neither wait for it nor see it");
    drop(client);
    apply(&app, "INSERT DATA { :c :d :e }");
    assert_eq!(dump(&app, "all"), [":c :d :e"]);
}

#[test]
fn slow_clients_are_dropped_with_the_limit() {
    let app = TestApp::empty(&["--client-timeout", "1", "--timeout", "3600"]);
    let silent = connect(&app, "");
    let half_a_head = connect(&app, "GET /health HTTP/1.1\r\nHo");
    let half_a_body =
        connect(&app, "POST /infer HTTP/1.1\r\nHost: a\r\nContent-Length: 100\r\n\r\n<urn:a>");
    let mut not_reading = connect(&app, request("SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }"));
    std::io::Read::read_exact(&mut not_reading, &mut [0; 10]).unwrap();
    for response in [half_a_head, half_a_body].map(reply) {
        assert!(
            response.starts_with("HTTP/1.1 408") && response.contains("--client-timeout"),
            "{response}"
        );
    }
    assert_eq!(reply(silent), "");
    wait_until_running(&app, 0);
}

#[test]
fn a_body_past_the_limit_is_refused_however_it_comes() {
    let app = TestApp::empty(&["--max-body", "1"]);
    let large = vec![b' '; 3 << 20];
    for (path, media_type) in [
        ("/sparql", "application/sparql-query"),
        ("/update", "application/x-www-form-urlencoded"),
        ("/store?default", "text/turtle"),
        ("/infer", "text/turtle"),
    ] {
        assert_refused(&app.write("POST", path, media_type, &large), 413, "--max-body");
    }
    assert_refused(&app.write("POST", "/infer", "text/turtle", gzip(&large)), 413, "--max-body");

    let head = "POST /infer HTTP/1.1\r\nHost: a\r\nConnection: close\r\n";
    let announced = format!("{head}Content-Length: 1000000000000\r\n\r\n");
    let chunked = format!(
        "{head}Transfer-Encoding: chunked\r\n\r\n{}",
        format!("10000\r\n{}\r\n", " ".repeat(0x10000)).repeat(20)
    );
    for response in [announced, chunked].map(|request| reply(connect(&app, request))) {
        assert!(
            response.starts_with("HTTP/1.1 413") && response.contains("--max-body"),
            "{response}"
        );
    }
}
