//! The size and shape of RDF documents, as files and as uploads.

use super::*;
use crate::service::input::{json_ld, rdf_xml};

fn excessive_documents() -> Vec<(&'static str, Vec<u8>)> {
    let entities =
        numbered(12, "", |n| format!("<!ENTITY e{} \"{}\">", n + 1, format!("&e{n};").repeat(10)));
    let doubling = format!("<!DOCTYPE rdf:RDF [<!ENTITY e0 \"ha\">{entities}]>");
    let large = format!("<!DOCTYPE rdf:RDF [<!ENTITY e \"{}\">]>", "a".repeat(50_000));
    let label = |text: &str| format!("<k:Person><rdfs:label>{text}</rdfs:label></k:Person>");
    let chain = numbered(50_000, ",", |n| format!("\"t{n}\": \"t{}:a\"", n + 1));
    let comment = gzip(format!("#{}\n", " ".repeat(1 << 20)));
    let (long, ones) = (format!("{EX}{}", "a".repeat(400_000)), vec!["1"; 50_000].join(","));
    vec![
        ("doubling entities", rdf_xml(&doubling, &label("&e12;")).into()),
        ("a repeated entity", rdf_xml(&large, &label(&"&e;".repeat(50_000))).into()),
        (
            "deep elements",
            rdf_xml("", &nested(20_000, "<k:Person><k:parent>", "", "</k:parent></k:Person>"))
                .into(),
        ),
        (
            "many attributes",
            rdf_xml(
                "",
                &format!("<k:Person {}/>", numbered(50_000, " ", |n| format!("k:a{n}='1'"))),
            )
            .into(),
        ),
        ("deep objects", json_ld(&nested(20_000, "\"parent\": {", "", "}")).into()),
        ("deep arrays", json_ld(&format!("\"label\": {}", nested(20_000, "[", "1", "]"))).into()),
        ("a chain of terms", format!("{{\"@context\": {{{chain}}}}}").into()),
        ("a huge prefix", format!("PREFIX : <{long}> :s :p {ones} .").into()),
        (
            "many contexts",
            json_ld(&format!("\"@graph\": [{}]", vec!["{\"@context\": {}}"; 50_000].join(",")))
                .into(),
        ),
        ("a huge term", format!("{{\"p\": [{ones}], \"@context\": {{\"p\": \"{long}\"}}}}").into()),
        ("a huge subject", json_ld(&format!("\"@id\": \"{long}\", \"label\": [{ones}]")).into()),
        ("gzip in gzip", gzip(comment.repeat(2000))),
        ("many layers of gzip", gzip(gzip(gzip("")))),
    ]
}

#[test]
fn expansion_and_deep_nesting_are_refused_with_the_limit() {
    let app = TestApp::empty(&["--max-body", "4", "--max-memory", "16", "--timeout", "600"]);
    for (what, document) in excessive_documents() {
        println!("{what}");
        assert_fails(&kindred(&["infer", "-"], &document), 1, &["standard input", "limit"]);
        for path in ["/infer", "/store?default"] {
            assert_refused(
                &app.write("POST", path, "application/octet-stream", &document),
                413,
                "limit",
            );
        }
    }
    assert!(dump(&app, "all").is_empty());
}

#[test]
fn deep_turtle_and_long_chains_of_axioms_need_no_limit() {
    let chain = numbered(5000, "\n", |n| format!(":p{n} rdfs:subPropertyOf :p{} .", n + 1));
    for (document, triples) in [
        (format!(":s :p {} .", nested(20_000, "[ :p ", "1", "]")), 20_001),
        (format!(":s :p {} .", nested(10_000, "(", "1", ")")), 20_001),
        (format!("{chain} :a :p0 :b ."), 10_001),
    ] {
        assert_eq!(succeeds(&["infer", "-"], turtle(&document)).out.lines().count(), triples);
    }
}

#[test]
fn json_ld_records_that_each_name_the_context_pass() {
    let records =
        numbered(100, ",", |n| json_ld(&format!("\"@id\": \"urn:{n}\", \"label\": \"[{{,\"")));
    for document in [format!("[{records}]"), format!("{{\"@graph\": [{records}]}}")] {
        assert_eq!(succeeds(&["infer", "-"], document).out.lines().count(), 100);
    }
}

#[test]
fn consequences_that_multiply_stop_at_the_memory_limit() {
    let app = TestApp::empty(&["--max-memory", "16", "--timeout", "600"]);
    let document = turtle(&numbered(2000, "\n", |n| {
        format!(":p{n} rdfs:subPropertyOf :p{} . :a{n} :p0 :b .", n + 1)
    }));
    assert_refused(
        &app.write("POST", "/store?default", "text/turtle", document),
        413,
        "--max-memory",
    );
    assert!(dump(&app, "all").is_empty());
}
