//! The Graph Store Protocol.

use super::*;

const GRAPH: &str = "/store?graph=http%3A%2F%2Fexample.org%2Fg";

fn content(app: &TestApp, path: &str) -> Vec<String> {
    statements(&app.get(path, "application/n-triples").body, RdfFormat::NTriples)
}

#[test]
fn put_post_and_delete_keep_the_consequences_in_step() {
    let app = TestApp::empty(&[]);
    let send =
        |method, statements| app.write(method, GRAPH, "text/turtle", turtle(statements)).status;
    assert_eq!(app.get(GRAPH, "*/*").status, 404);
    assert_eq!([send("PUT", ":a k:parent :b ."), send("POST", ":c k:parent :b .")], [201, 204]);
    assert_eq!(content(&app, GRAPH), [":a k:parent :b", ":c k:parent :b"]);
    assert!(
        content(&app, "/store?default").is_empty(),
        "the stated default graph is not the merge"
    );
    assert!(
        content(&app, "/store?graph=urn:kindred:inferred").contains(&":b k:child :a".to_owned())
    );

    assert_eq!(send("PUT", ":c k:parent :b ."), 204);
    assert!(!app.ask(":b k:child :a") && app.ask(":b k:child :c"));
    assert_eq!([send("DELETE", ""), send("DELETE", "")], [204, 404]);
    assert!(dump(&app, "all").is_empty());
}

#[test]
fn a_bad_document_leaves_the_graph_as_it_was() {
    let app = TestApp::with(":a k:parent :b .");
    let before = dump(&app, "all");
    for (media_type, document, status, words) in [
        ("text/turtle", ":c k:parent :d .\n:oops", 400, "body:6"),
        ("application/trig", ":c k:parent :d . :g { :e :f :h }", 400, "graph"),
        ("application/pdf", ":c k:parent :d .", 415, "text/turtle"),
    ] {
        assert_refused(
            &app.write("PUT", "/store?default", media_type, turtle(document)),
            status,
            words,
        );
        assert_eq!(dump(&app, "all"), before);
    }
    assert_refused(&app.write("PUT", "/store", "text/turtle", ""), 400, "name a graph");
    assert_refused(&app.write("PUT", "/store?graph=relative", "text/turtle", ""), 400, "IRI");
}

#[test]
fn a_post_that_names_no_graph_makes_one_or_keeps_those_of_a_dataset() {
    let app = TestApp::empty(&[]);
    let created = app.write("POST", "/store", "text/turtle", turtle(":a k:parent :b ."));
    assert_eq!(created.status, 201);
    assert_eq!(
        content(&app, created.header("location").strip_prefix(&app.url).unwrap()),
        [":a k:parent :b"]
    );

    apply(&app, "DROP ALL");
    let dataset = gzip(turtle(":a :p :b . :g { :c :p :d } <urn:kindred:inferred> { :e :p :f }"));
    let response = app.write("POST", "/store", "application/trig", dataset);
    assert!(response.status == 200 && response.body.contains("passed over 1"), "{response:?}");
    assert_eq!(dump(&app, "all"), [":a :p :b", ":c :p :d :g"]);
}

#[test]
fn relative_iris_resolve_against_the_graph() {
    let app = TestApp::empty(&[]);
    assert_eq!(app.write("PUT", GRAPH, "text/turtle", "<#me> <p> <> .").status, 201);
    assert_eq!(content(&app, GRAPH), [":g#me :p :g"]);
}
