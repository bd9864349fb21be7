//! `POST /validate` and `serve --validate`.

use super::check::CAST;
use crate::support::{PREFIXES, TestApp};

fn guarded(turtle: &str) -> TestApp {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("data.ttl");
    std::fs::write(&file, format!("{PREFIXES}{CAST}{turtle}")).unwrap();
    TestApp::start(&["--validate", file.to_str().unwrap()])
}

#[test]
fn a_posted_document_gets_a_report_and_is_not_stored() {
    let app = TestApp::read_only(&[]);
    let post = |accept, turtle| {
        let headers = [("content-type", "text/turtle"), ("accept", accept)];
        app.send("POST", "/validate", &headers, format!("{PREFIXES}{CAST}{turtle}"))
    };
    let bad = post("*/*", ":ann k:parent :firm .");
    assert!(bad.status == 200 && bad.header("content-type").starts_with("text/turtle"));
    assert!(
        bad.body.contains("sh:conforms false") && bad.body.contains("shapes#parent-object"),
        "{bad:?}"
    );
    assert!(post("text/turtle", ":ann k:parent :bob .").body.contains("sh:conforms true"));
    assert_eq!(post("application/json", ":ann k:parent :bob .").json()["notes"], 1);
    assert_eq!(post("image/png", "").status, 406);
    assert_eq!(post("*/*", ":ann k:parent").status, 400);
    assert!(!app.ask(":ann ?p ?o"));
}

#[test]
fn a_write_that_adds_a_violation_is_refused_whole() {
    let app =
        guarded(":ann k:parent :bob ; k:friend :cy ; :knows :firm . :ann1 k:laterName :ann2 .");
    for (update, shape) in [
        ("INSERT DATA { :ann k:spouse :firm }", "spouse-object"),
        ("INSERT DATA { GRAPH :g { :ann k:parnet :bob } }", "unknown-term"),
        ("INSERT DATA { :cy a k:Family }", "friend-object"),
        ("DELETE DATA { :bob a k:Person } ; INSERT DATA { :bob a k:Family }", "parent-object"),
        (
            "DELETE DATA { :ann k:variantName :ann2 } ; INSERT DATA { :bob k:variantName :ann2 }",
            "laterName-one-bearer",
        ),
        ("INSERT DATA { :knows rdfs:subPropertyOf k:friend }", "friend-object"),
    ] {
        let response = app.update(&format!("INSERT DATA {{ :mark :was :here }} ; {update}"));
        assert!(response.status == 422 && response.body.contains(shape), "{update}: {response:?}");
    }
    let put = app.write(
        "PUT",
        "/store?graph=urn:x",
        "text/turtle",
        format!("{PREFIXES} :mark k:parent :mark ."),
    );
    assert_eq!(put.status, 422);
    assert!(!app.ask(":mark ?p ?o") && app.ask(":bob a k:Person"));
}

#[test]
fn old_violations_and_new_warnings_stop_nothing() {
    let app = guarded(":ann k:spouse :firm ; k:parnet :bob ; k:parent :bob .");
    for update in [
        "INSERT DATA { :ann k:employer :firm . :bob k:parent :ann . :x a k:Person }",
        "INSERT DATA { :firm a k:Jurisdiction }",
        "INSERT DATA { GRAPH :copy { :ann k:spouse :firm ; k:parnet :bob } }",
        "INSERT DATA { :clan k:friend :bob } ; DELETE DATA { :clan a k:Family } ; INSERT DATA { :clan a k:Person }",
        "DELETE DATA { :ann k:spouse :firm }",
    ] {
        let response = app.update(update);
        assert!(response.status < 300, "{update}: {response:?}");
    }
    assert!(TestApp::with(CAST).update("INSERT DATA { :ann k:spouse :firm }").status < 300);
}
