//! What an update does, and what it may not.

use super::*;

#[test]
fn a_consequence_stays_while_any_statement_implies_it() {
    let app = TestApp::with(":a k:parent :b ; k:spouse :b .");
    apply(&app, "INSERT DATA { GRAPH :g { :b k:child :a } }");
    let is_inferred =
        |triple: &str| app.ask(&format!("GRAPH <urn:kindred:inferred> {{ {triple} }}"));
    assert!(!is_inferred(":b k:child :a") && !is_inferred(":a k:parent :b"));

    apply(&app, "DELETE DATA { :a k:parent :b }");
    assert!(is_inferred(":a k:parent :b"));
    apply(&app, "DELETE DATA { :a k:parent :b }");
    assert!(is_inferred(":a k:parent :b"), "deleting what is only inferred does nothing");
    apply(&app, "DROP GRAPH :g");
    assert!(!app.ask(":a k:parent :b") && is_inferred(":b k:relative :a"));
    apply(&app, "DELETE WHERE { :a k:spouse ?b }");
    assert!(dump(&app, "all").is_empty());
}

#[test]
fn with_using_and_blank_nodes_work_as_sparql_says() {
    let app = TestApp::with(":a :p 1 .");
    apply(&app, "INSERT DATA { GRAPH :g { :a :p :x } GRAPH :h { :a :p :x, :y } }");
    apply(&app, "WITH :g DELETE { ?s :p ?o } INSERT { ?s :q ?o } WHERE { ?s :p ?o }");
    apply(&app, "INSERT { ?s :r ?o } USING :h WHERE { ?s :p ?o }");
    // The store keeps numbers by value.
    apply(&app, "DELETE DATA { :a :p \"01\"^^xsd:int }");
    assert_eq!(
        dump(&app, "all"),
        [":a :p :x :h", ":a :p :y :h", ":a :q :x :g", ":a :r :x", ":a :r :y"]
    );

    for _ in 0..2 {
        apply(&app, "INSERT DATA { _:someone k:spouse :a }");
    }
    assert_eq!(rows(&app.query("SELECT (COUNT(*) AS ?n) { :a k:spouse ?b }")), ["2"]);
}

#[test]
fn default_in_a_transfer_is_the_stated_default_graph() {
    let app = TestApp::with(":a k:spouse :b .");
    apply(
        &app,
        "INSERT DATA { GRAPH :g { :c :p \"; COPY :x TO :y\" } } ; copy default to :h # ; MOVE",
    );
    apply(
        &app,
        "PREFIX add: <http://example.org/> MOVE DEFAULT TO add:move ; ADD SILENT :missing TO :g ; COPY SILENT :missing TO :g ;",
    );
    assert_eq!(
        dump(&app, "stated"),
        [":a k:spouse :b :h", ":a k:spouse :b :move", ":c :p \"; COPY :x TO :y\" :g"]
    );
}

#[test]
fn each_operation_may_declare_prefixes_and_a_base() {
    let app = TestApp::empty(&[]);
    apply(
        &app,
        "INSERT DATA { :a :p :b } ; BASE <http://example.org/x/> # a comment > here
        prefix p:<y#> PREFIX : <z#> INSERT DATA { <a> p:b :c } ; INSERT DATA { <d> p:e :f } ; PREFIX unused: <urn:x>",
    );
    assert_eq!(dump(&app, "all"), [":a :p :b", ":x/a :x/y#b :x/z#c", ":x/d :x/y#e :x/z#f"]);
    for (update, words) in [
        ("CLEAR ALL ;\nCLEAR ALL ; CLEAR nope:thing", "line 2"),
        ("CLEAR ALL ; ; CLEAR ALL", "syntax error"),
        ("INSERT DATA { _:x :p 1 } ; INSERT DATA { _:x :p 2 }", "two operations"),
    ] {
        assert_refused(&app.update(update), 400, words);
    }
}

#[test]
fn a_request_that_fails_anywhere_changes_nothing() {
    let app = TestApp::with(":a k:parent :b .");
    apply(&app, "CREATE GRAPH :g");
    let before = dump(&app, "all");
    let own_address = format!("<{}/vocab>", app.url);
    for (last, status, words) in [
        ("INSERT DATA { :a :b }", 400, "syntax error"),
        ("DROP GRAPH :missing", 400, "does not exist"),
        ("COPY :missing TO DEFAULT", 400, "does not exist"),
        ("CREATE GRAPH :g", 400, "exists already"),
        (&format!("LOAD {own_address}"), 403, "LOAD"),
        (
            &format!("INSERT {{ ?s ?p ?o }} WHERE {{ SERVICE {own_address} {{ ?s ?p ?o }} }}"),
            403,
            "SERVICE",
        ),
    ] {
        let first = "CLEAR DEFAULT ; INSERT DATA { GRAPH :new { :p owl:inverseOf :q . :c :p :d } }";
        assert_refused(&app.update(&format!("{first} ; {last}")), status, words);
        assert_eq!(dump(&app, "all"), before, "{last}");
        assert!(!app.ask("GRAPH :new {}"), "{last}");
    }
    apply(&app, "INSERT DATA { :c :p :d }");
    assert!(!app.ask(":d :q :c"), "the axiom of a failed request is still in force");
}

#[test]
fn the_reserved_graphs_cannot_be_written_to() {
    let app = TestApp::with(":a k:parent :b .");
    let size =
        || rows(&app.query("SELECT (COUNT(*) AS ?n) FROM <urn:kindred:vocabulary> { ?s ?p ?o }"));
    let (before, vocabulary) = (dump(&app, "all"), size());
    for iri in ["urn:kindred:inferred", "urn:kindred:vocabulary"] {
        for update in [
            "INSERT DATA { GRAPH @ { :a :p :b } }",
            "DELETE DATA { GRAPH @ { :b k:child :a } }",
            "DELETE WHERE { GRAPH @ { ?s ?p ?o } }",
            "WITH @ DELETE { ?s ?p ?o } WHERE { ?s ?p ?o }",
            "INSERT { GRAPH ?g { :a :p :b } } WHERE { BIND (@ AS ?g) }",
            "CLEAR SILENT GRAPH @",
            "DROP GRAPH @",
            "CREATE SILENT GRAPH @",
            "COPY DEFAULT TO @",
            "ADD DEFAULT TO @",
            "MOVE @ TO :g",
        ] {
            assert_refused(&app.update(&update.replace('@', &format!("<{iri}>"))), 403, iri);
        }
        for method in ["PUT", "POST", "DELETE"] {
            let response = app.write(
                method,
                &format!("/store?graph={iri}"),
                "text/turtle",
                turtle(":a :p :b ."),
            );
            assert_refused(&response, 403, iri);
        }
    }
    apply(&app, "DROP NAMED ; CLEAR NAMED");
    assert_eq!(dump(&app, "all"), before);
    for update in ["CLEAR ALL", "DROP ALL", "DELETE WHERE { ?s ?p ?o }"] {
        apply(&app, &format!("INSERT DATA {{ GRAPH :g {{ :c k:spouse :d }} }} ; {update}"));
        assert!(dump(&app, "all").is_empty(), "{update}");
        assert_eq!(size(), vocabulary, "{update}");
    }
}

#[test]
fn a_dump_loads_back_to_the_same_dataset_with_a_notice() {
    let dump = export(
        &in_memory(":a k:parent :b . :g { :p owl:inverseOf k:child . :c :p :d }"),
        Part::All,
    );
    let forged = format!("{dump}<{EX}x> <{EX}y> <{EX}z> <urn:kindred:inferred> .\n");
    let mut notices = String::new();
    let sources = vec![Source::reader("dump.nq", std::io::Cursor::new(forged))];
    let copy =
        Store::in_memory(sources, &LoadOptions::default(), |notice| notices += &notice).unwrap();
    assert_eq!(sorted(export(&copy, Part::All).lines()), sorted(dump.lines()));
    assert!(notices.contains("dump.nq: passed over"), "{notices}");
}
