//! `kindred infer` and `POST /infer`.

use super::*;

fn inferred(statements_: &str) -> Vec<String> {
    let run = succeeds(&["infer", "--only-inferred", "-"], turtle(statements_));
    statements(&run.out, RdfFormat::NTriples)
}

const OF_PARENT: [&str; 5] = [
    ":a k:relatedAgent :b",
    ":a k:relative :b",
    ":b k:child :a",
    ":b k:relatedAgent :a",
    ":b k:relative :a",
];

#[test]
fn a_link_gives_its_reciprocal_and_broader_links_but_no_types() {
    assert_eq!(inferred(":a k:parent :b ."), OF_PARENT);
    assert_eq!(inferred(":a k:spouse :a ."), [":a k:relatedAgent :a", ":a k:relative :a"]);
    assert!(!inferred(":a k:grandchild :b .").contains(&":a k:child :b".to_owned()));
    assert!(inferred(":a k:preferredName :name .").is_empty());
}

#[test]
fn axioms_count_wherever_they_stand() {
    let scratch = Scratch::new();
    let data = scratch.file("data.ttl", turtle(":a :p :b ; a :C ."));
    let axioms = scratch.file("axioms.trig", turtle(":g { :q owl:equivalentProperty :p ; a owl:SymmetricProperty . :D owl:equivalentClass :C ; rdfs:subClassOf :E }"));
    for args in [[&data, &axioms], [&axioms, &data]] {
        let run = succeeds(&["infer", "--only-inferred", args[0], args[1]], "");
        assert_eq!(
            statements(&run.out, RdfFormat::NTriples),
            [":a :q :b", ":a rdf:type :D", ":a rdf:type :E", ":b :p :a", ":b :q :a"]
        );
    }
}

#[test]
fn cycles_end() {
    assert_eq!(
        inferred(
            ":p rdfs:subPropertyOf :q . :q rdfs:subPropertyOf :p ; owl:inverseOf :q . :a :p :b ."
        ),
        [":a :q :b", ":b :p :a", ":b :q :a"]
    );
    assert_eq!(
        inferred(":C rdfs:subClassOf :C, :D . :D rdfs:subClassOf :C . :a a :C ."),
        [":a rdf:type :D"]
    );
}

#[test]
fn a_literal_never_becomes_a_subject() {
    assert_eq!(
        inferred(":a k:parent \"Anne\" ."),
        [":a k:relatedAgent \"Anne\"", ":a k:relative \"Anne\""]
    );
    assert!(
        inferred(":p owl:inverseOf \"q\" ; rdfs:subPropertyOf 1 . :a :p :b ; a \"C\" .").is_empty()
    );
}

#[test]
fn a_blank_node_passes_a_rule_on_but_is_neither_predicate_nor_class() {
    assert_eq!(inferred(":p rdfs:subPropertyOf [ owl:inverseOf :q ] . :a :p :b ."), [":b :q :a"]);
    assert_eq!(
        inferred(":C rdfs:subClassOf [ rdfs:subClassOf :D ] . :a a :C ."),
        [":a rdf:type :D"]
    );
}

#[test]
fn axioms_about_rdf_type_chain_with_those_about_classes() {
    let rdf_type = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
    assert_eq!(
        inferred(&format!(
            ":kind rdfs:subPropertyOf {rdf_type} . :has owl:inverseOf {rdf_type} . :C rdfs:subClassOf :D . :a :kind :C ."
        )),
        [":C :has :a", ":D :has :a", ":a rdf:type :C", ":a rdf:type :D"]
    );
}

#[test]
fn every_output_format_has_each_triple_once() {
    let input = turtle(":a k:parent :b . :g { :a k:parent :b . :b k:child :a }");
    let expected = sorted(OF_PARENT.into_iter().chain([":a k:parent :b"]));
    for name in ["nt", "ttl", "rdf", "jsonld"] {
        let run = succeeds(&["infer", "--to", name, "-"], &input);
        assert_eq!(
            statements(&run.out, RdfFormat::from_extension(name).unwrap()),
            expected,
            "{name}"
        );
    }
    let quads = statements(&succeeds(&["infer", "--to", "nq", "-"], &input).out, RdfFormat::NQuads);
    assert_eq!(quads.len(), 7);
    assert!(
        quads.contains(&":a k:relative :b <urn:kindred:inferred>".to_owned())
            && quads.contains(&":b k:child :a :g".to_owned())
    );
}

#[test]
fn a_stream_keeps_labels_and_takes_new_axioms_only_from_the_axioms_file() {
    let axiom = ":p rdfs:subPropertyOf k:parent .";
    let input = turtle(&format!("_:a :p :b . {axiom}"));
    assert_fails(&kindred(&["infer", "--stream", "-"], &input), 1, &["new axiom", "--axioms"]);

    let scratch = Scratch::new();
    let run = succeeds(
        &["infer", "--stream", "--axioms", &scratch.file("axioms.ttl", turtle(axiom)), "-"],
        &input,
    );
    let links = OF_PARENT
        .into_iter()
        .chain([":a :p :b", ":a k:parent :b"])
        .map(|link| link.replace(":a", "_:a"));
    assert_eq!(
        statements(&run.out, RdfFormat::NTriples),
        sorted(links.chain([":p rdfs:subPropertyOf k:parent".to_owned()]))
    );

    assert_fails(
        &kindred(&["infer", "--stream", "--only-inferred", "-"], ""),
        2,
        &["--only-inferred"],
    );
    let marc = "=LDR  00000nz  a2200000n  4500\n=001  a1\n=100  1\\$aSmith, Ann\n";
    assert_fails(&kindred(&["infer", "--stream", "-"], marc), 2, &["MARC"]);
}

#[test]
fn the_server_infers_from_a_posted_document_and_stores_nothing() {
    let app = TestApp::read_only(&["-"]);
    let post = |path, body: &[u8]| app.send("POST", path, &[("content-type", "text/turtle")], body);
    let document = turtle(":a k:parent :b .");
    assert_eq!(
        statements(&post("/infer?only-inferred=true", &gzip(&document)).body, RdfFormat::NTriples),
        OF_PARENT
    );
    assert_eq!(
        statements(&post("/infer?format=ttl", document.as_bytes()).body, RdfFormat::Turtle).len(),
        6
    );
    assert!(dump(&app, "all").is_empty());

    let bad = format!("{document}\n:c nope:d :e .");
    assert_refused(&post("/infer", bad.as_bytes()), 400, "body:6");
    assert_eq!(post("/infer?lenient=true", bad.as_bytes()).header("kindred-notices"), "1");
    assert_refused(
        &app.send("POST", "/infer", &[("content-type", "image/png")], ""),
        415,
        "text/turtle",
    );
}
