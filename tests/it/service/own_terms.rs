//! `--vocab`: a local designator does all that a built-in one does.

use super::{Scratch, in_repository, read};
use crate::support::{TestApp, encode, kindred};
use kindred::NAMESPACE;

const LOCAL: &str = "https://library.example/terms/";

fn case(name: &str) -> String {
    in_repository("tests/cases/own-terms").join(name).to_str().unwrap().to_owned()
}

#[test]
fn check_holds_links_to_local_terms() {
    let run = kindred(&["check", "--vocab", &case("own.toml"), &case("own-bad.ttl")], "");
    assert_eq!(run.status, 1, "{run:?}");
    for finding in ["wrong-kind", "Did you mean local:patient?", "contradiction"] {
        assert!(run.out.contains(finding), "{finding}: {}", run.out);
    }
    let sound = format!("<urn:a> <{LOCAL}patient> <urn:b> . <urn:b> a <{NAMESPACE}Person> .");
    let run = kindred(&["check", "--vocab", &case("own.toml"), "-"], sound);
    assert!(run.status == 0 && run.out.contains("physician"), "{run:?}");
    let arguments = ["check", "--to", "shacl", "--vocab", &case("own.toml"), &case("own-bad.ttl")];
    let report = kindred(&arguments, "").out;
    for shape in ["patient-object", "patient-one-way", "unknown-term"] {
        assert!(report.contains(&format!("<https://library.example/shapes#{shape}>")), "{report}");
    }
}

#[test]
fn records_sheets_aliases_and_contexts_know_local_terms() {
    let scratch = Scratch::new();
    let record = read(case("own-link.mrk"));
    let aliases = read(case("prefixed-alias.csv")).replace("Doctoral supervisor", "Doktorvater");
    let aliases = scratch.file("aliases.csv", aliases);
    let by_iri = record.replace("$iDoctoral supervisor:", &format!("$4{LOCAL}supervisor"));
    for input in [
        case("own-link.mrk"),
        case("own-context.jsonld"),
        scratch.file("iri.mrk", by_iri),
        scratch.file("alias.mrk", record.replace("Doctoral supervisor", "Doktorvater")),
        scratch.file("links.csv", "from,relationship,to\nOrla,doctoral supervisor,Ivo\n"),
    ] {
        let query = "SELECT (COUNT(*) AS ?n) { ?a local:doctoralStudent ?b . ?b k:teacher ?a }";
        let arguments = ["--vocab", &case("local.toml"), "--aliases", &aliases, "--data", &input];
        let run = kindred(&[&["query", query], &arguments[..]].concat(), "");
        assert_eq!(run.out, "?n\n1\n", "{input}: {}", run.err);
    }

    let arguments =
        ["reciprocate", "--vocab", &case("local.toml"), &case("own-link.mrk"), "-o", "-"];
    let run = kindred(&arguments, "");
    assert!(run.out.contains("$iDoctoral student:$aVelm, Orla"), "{run:?}");

    let with_attributes = record.replace("=500", "=374  \\\\$aPoets\n=500");
    let run = kindred(&["infer", "--vocab", &case("local.toml"), "-"], with_attributes);
    assert!(run.out.contains("/terms/occupation> \"Poets\""), "{run:?}");

    let run = kindred(&["infer", "--aliases", &aliases, &case("own-link.mrk")], "");
    assert!(
        run.status == 2 && run.err.contains("line 2: the prefix \"local\" is unknown"),
        "{run:?}"
    );
}

#[test]
fn a_server_publishes_and_validates_local_terms() {
    let app =
        TestApp::start(&["--validate", "--vocab", &case("local.toml"), &case("own-link.mrk")]);
    let body = |path: &str, accept| {
        let response = app.get(path, accept);
        assert_eq!(response.status, 200, "{path}: {response:?}");
        response.body
    };
    for (path, accept, expected) in [
        ("/terms/supervisor", "text/html", "1 stated"),
        ("/terms/local:supervisor", "text/html", "href=\"/terms/teacher\""),
        ("/terms/teacher", "text/html", "href=\"/terms/local:supervisor\""),
        ("/terms/local:supervisor", "text/turtle", "owl:inverseOf local:doctoralStudent"),
        ("/terms/supervisor.nt", "*/*", "<https://library.example/terms/supervisor>"),
        ("/vocab", "text/html", "href=\"/vocab/local\""),
        ("/vocab/local", "text/html", "href=\"/vocab/local.ttl\""),
        ("/vocab/local.ttl", "*/*", "local:doctoralStudent"),
        ("/vocab/local", "application/ld+json", "\"@context\""),
        ("/vocab/local/context.jsonld", "*/*", "\"doctoralStudent\""),
        ("/context.jsonld", "*/*", "\"doctoralStudent\""),
        ("/vocab/local/shapes", "text/turtle", "supervisor-object"),
        ("/shapes", "application/n-triples", "library.example/shapes#supervisor-object"),
        ("/shapes", "application/n-triples", "kindred/shapes#parent-object"),
        ("/reconcile/suggest/property?prefix=doctoral", "*/*", "doctoral supervisor"),
    ] {
        assert!(body(path, accept).contains(expected), "{path} as {accept} lacks {expected}");
    }
    assert!(!body("/vocab.ttl", "*/*").contains("library.example"));
    let page = format!("/agent?{}", encode(&[("iri", "urn:kindred:agent/XX/a2")]));
    assert!(body(&page, "text/html").to_lowercase().contains("doctoral student"));
    let [s, o] = ["urn:kindred:agent/XX/a1", "urn:kindred:agent/XX/a2"];
    let explain = format!("/explain?{}", encode(&[("s", s), ("p", "local:supervisor"), ("o", o)]));
    assert!(body(&explain, "text/html").contains("supervises"));

    let refused = app.update("INSERT DATA { :a local:supervisor :b . :b a k:Family }");
    assert_eq!(refused.status, 422, "{refused:?}");
    assert_eq!(app.update("DROP ALL ; INSERT DATA { :a local:supervisor :b }").status, 204);
    assert!(app.ask(":b local:doctoralStudent :a"));
}

#[test]
fn a_bad_source_is_refused_with_its_place() {
    let scratch = Scratch::new();
    let bad = scratch.file("bad.toml", read(case("local.toml")).replace("k:teacher", "k:teachr"));
    let run = kindred(&["infer", "--vocab", &bad, "-"], "");
    assert!(run.status == 1 && run.err.contains("bad.toml:"), "{run:?}");
    let run =
        kindred(&["infer", "--vocab", &case("local.toml"), "--vocab", &case("own.toml"), "-"], "");
    assert!(run.status == 1 && run.err.contains("own.toml: its name"), "{run:?}");
}

#[cfg(feature = "rocksdb")]
#[test]
fn a_store_remembers_its_vocabulary_and_derives_again_when_it_changes() {
    use kindred::{Answer, Store};

    let scratch = Scratch::new();
    let store = scratch.path("db");
    let source = scratch.file("local.toml", read(case("local.toml")));
    let load = |arguments: &[&str]| {
        let run = kindred(&[&["load", "--store", &store], arguments].concat(), "");
        assert_eq!(run.status, 0, "{run:?}");
        run.err
    };
    let ask =
        |pattern| kindred(&["query", "--store", &store, &format!("ASK {{ {pattern} }}")], "").out;
    load(&["--vocab", &source]);
    std::fs::remove_file(&source).unwrap();
    assert!(!load(&[&case("own-link.mrk")]).contains("deriving"));
    assert_eq!(ask("?a local:doctoralStudent ?b ; k:student ?b"), "true\n");

    // A program has no flag, and its writes are inferred from all the same.
    let opened = Store::open(&store, |notice| panic!("{notice}")).unwrap();
    opened.update(&format!("INSERT DATA {{ <urn:a> <{LOCAL}supervisor> <urn:b> }}")).unwrap();
    assert_eq!(opened.query("ASK { <urn:b> k:student <urn:a> }").unwrap(), Answer::Boolean(true));
    drop(opened);

    let changed =
        scratch.file("new.toml", read(case("local.toml")).replace("k:teacher", "k:colleague"));
    assert!(load(&["--vocab", &changed]).contains("deriving again"));
    assert_eq!(ask("?a local:doctoralStudent ?b ; k:colleague ?b"), "true\n");
    assert_eq!(ask("?a k:student ?b"), "false\n");
    assert!(!load(&["--vocab", &changed]).contains("deriving"));
    load(&["--vocab", "none"]);
    assert_eq!(ask("?a k:colleague ?b"), "false\n");
}

#[test]
fn a_local_term_wins_over_an_alias_and_keeps_its_type_beside_a_namesake() {
    let scratch = Scratch::new();
    let source = read(case("local.toml"))
        .replace("\"doctoral supervisor\"", "\"Doktorvater\"")
        .replace("doctoralStudent", "apprentice");
    let vocabulary = scratch.file("local.toml", source);
    let sheet = scratch.file("a.csv", "name,relationship,other\nAnn,Doktorvater,Bo\n");
    let document = r#"{"@context": "https://library.example/terms/context.jsonld",
        "@id": "http://example.org/c", "local:apprentice": "http://example.org/d"}"#;
    let app =
        TestApp::start(&["--vocab", &vocabulary, &sheet, &scratch.file("b.jsonld", document)]);
    assert!(app.ask("[ rdfs:label 'Ann' ] local:supervisor [] . :d local:supervisor :c"));
    assert!(app.get("/vocab/kindred.de.ttl", "*/*").body.contains("\"@de"));
}
