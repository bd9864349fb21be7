//! RDF with its publishers' habits.

use super::*;

fn rdf_xml(body: &str) -> String {
    format!(
        "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:x='urn:x:'>\n{body}</rdf:RDF>"
    )
}

fn objects(loaded: &Loaded) -> Vec<String> {
    loaded.quads.iter().map(|quad| quad.object.to_string()).collect()
}

#[test]
fn language_tags_are_lowercase_in_every_format() {
    let documents = [
        ("a.nt", r#"<urn:a> <urn:x:name> "Anne"@en-GB ."#.to_owned()),
        ("a.rdf", rdf_xml("<rdf:Description xml:lang='en-GB' x:name='Anne'/>")),
        ("a.jsonld", r#"{"urn:x:name": {"@value": "Anne", "@language": "en-GB"}}"#.into()),
        ("b.jsonld", r#"{"@context": {"@language": "en-GB"}, "urn:x:name": "Anne"}"#.into()),
        (
            "c.jsonld",
            r#"{"@context": {"n": {"@id": "urn:x:name", "@container": "@language"}}, "n": {"en-GB": "Anne"}}"#.into(),
        ),
    ];
    for (name, text) in &documents {
        for flags in [&[][..], &["--lenient"], &["--stream"]] {
            let run = kindred(&[&["infer", name], flags].concat(), &[(name, text.as_bytes())]);
            assert_says(&run.out, "\"Anne\"@en-gb .");
        }
    }
}

#[test]
fn an_empty_xml_lang_takes_the_language_back() {
    let body =
        "<rdf:Description xml:lang='fr'><x:a xml:lang=''>none</x:a><x:b>un</x:b></rdf:Description>";
    assert_eq!(objects(&load("a.rdf", rdf_xml(body))), ["\"none\"", "\"un\"@fr"]);
}

#[test]
fn nothing_under_an_undefined_key_is_stated() {
    let context = r#""@context": {"p": {"@id": "urn:x:p", "@type": "@id"}}"#;
    let claim =
        r#"{"@id": "urn:a", "@type": "urn:x:Wrong", "p": "urn:wrong", "urn:x:q": {"@list": [1]}}"#;
    for members in [
        format!(r#"{context}, "p": "urn:right", "rejected": {claim}"#),
        format!(r#""rejected": [{claim}], "p": "urn:right", {context}"#),
        format!(r#""urn:x:p": {{"@id": "urn:right"}}, "rejected": {claim}"#),
        format!(r#"{context}, "p": {{"@context": null, "@id": "urn:right", "rejected": {claim}}}"#),
        format!(r#"{context}, "p": "urn:right", "@reverse": {{"rejected": {claim}}}"#),
    ] {
        let loaded = load("a.jsonld", format!("{{\"@id\": \"urn:a\",\n{members}}}"));
        assert_eq!(objects(&loaded), ["<urn:right>"], "{members}");
        assert_says(&loaded.messages, "a.jsonld:2: the key \"rejected\" is not in the context");
    }
}

#[test]
fn a_key_counts_where_an_inner_context_defines_it() {
    let document = r#"{"@id": "urn:a", "q": {"@id": "urn:wrong"},
        "urn:x:p": {"@context": {"q": "urn:x:q"}, "@id": "urn:b", "q": {"@id": "urn:c"}}}"#;
    assert_eq!(objects(&load("a.jsonld", document)), ["<urn:b>", "<urn:c>"]);
}

#[test]
fn lenient_skips_only_the_statement_with_bad_bytes() {
    let documents = [
        ("a.nt", "<urn:a> <urn:x:name> \"M?ller\" .\n<urn:?> <urn:x:name> \"x\" .\n<urn:b> <urn:x:name> \"Meyer\" .\n".into()),
        ("a.ttl", "<urn:a> <urn:x:name> '''M?l\nl?r''' , \"Meyer\" .".into()),
        ("a.jsonld", "{\"urn:x:name\": [\"M?ller\",\n\"?\", \"Meyer\"]}".into()),
        ("a.rdf", rdf_xml("<rdf:Description x:a='M?ller' x:b='Meyer'/>")),
    ];
    for (name, text) in documents {
        let bytes: Vec<u8> =
            text.bytes().map(|byte| if byte == b'?' { 0xfc } else { byte }).collect();
        let loaded = load_with(&["--lenient"], &[(name, &bytes)]);
        assert_eq!(objects(&loaded), ["\"Meyer\""], "{name}");
        assert_says(&loaded.messages, "line 2 has bytes that are not UTF-8; skipped");
        assert_says(&refusal(name, bytes), "not UTF-8");
    }
}

#[test]
fn a_stream_can_write_any_blank_node_of_json_ld() {
    let document = br#"{"@id": "_:a b", "urn:x:p": {"@id": "_:a b"}}"#;
    let loaded = load_with(&["--stream"], &[("a.jsonld", document)]);
    assert_eq!(Term::from(loaded.quads[0].subject.clone()), loaded.quads[0].object);
}

#[test]
fn wikidatas_node_ids_and_lcs_stray_attributes_load_with_a_warning() {
    let body = "<rdf:Description rdf:about='urn:a'><x:p rdf:nodeID='1d35'/></rdf:Description>
        <rdf:Description rdf:nodeID='1d35'><x:q lclang='en' xml:lang='en'>English</x:q>
        <x:r rdf:parseType='Literal'><b class='kept'>bold</b></x:r></rdf:Description>";
    let loaded = load("a.rdf", rdf_xml(body));
    assert_eq!(loaded.quads[0].object, loaded.quads[1].subject.clone().into());
    assert_eq!(objects(&loaded)[1], "\"English\"@en");
    assert_says(&objects(&loaded)[2], "kept");
    assert_says(&loaded.messages, "a.rdf:2: warning: an rdf:nodeID is not an XML name");
    assert_says(&loaded.messages, "a.rdf:3: warning: the attribute lclang has no namespace");
}

#[test]
fn text_that_became_an_iri_gets_a_warning() {
    let context = r#""@context": "https://w3id.org/kindred/context.jsonld""#;
    let messages =
        load("a.jsonld", format!(r#"{{{context}, "@type": "Persn", "parent": "Ivo"}}"#)).messages;
    assert_says(&messages, "the type \"Persn\" is no term and no full IRI, so it became <file:");
    assert_says(&messages, "k:parent \"Ivo\"");

    let meant = format!(r#"{{{context}, "parent": {{"@id": "ivo", "label": "Ivo"}}}}"#);
    assert!(!load("a.jsonld", meant).messages.contains("warning"));
}

#[test]
fn publishers_contexts_resolve_offline() {
    let schema = r#"{"@context": "https://schema.org", "@type": "Person", "name": "Osric",
        "spouse": {"@type": "Person", "name": "Wilda"}}"#;
    load("a.json", schema).assert_has(&["Wilda | spouse | Osric", "Osric | a | Person"]);

    let lobid = r#"{"id": "urn:a", "type": ["DifferentiatedPerson"], "preferredName": "Osric",
        "hasChild": [{"id": "urn:b", "label": "Ivo"}], "@context": "http://lobid.org/gnd/context.jsonld"}"#;
    load("a.json", lobid).assert_has(&["Ivo | parent | Osric", "Osric | a | Person"]);

    let facts = r#"{"@context": "http://hub.culturegraph.org/entityfacts/context/v1/entityfacts.jsonld",
        "@type": "organisation", "preferredName": "Mill", "precedingOrganisation": [{"preferredName": "Forge"}]}"#;
    let loaded = load("a.json", facts);
    loaded.assert_has(&["Forge | successor | Mill", "Mill | a | CorporateBody"]);
    loaded.assert_lacks("precedingOrganisation");

    let loc = r#"{"@context": "http://v3/authorities/names/context.json", "@id": "/authorities/names/n1",
        "@graph": [{"@id": "urn:a", "@type": "foaf:Person", "rdfs:label": "Osric"}]}"#;
    let loaded = load("a.json", loc);
    loaded.assert_has(&["Osric | a | Person"]);
    assert_eq!(loaded.quads[0].graph_name.to_string(), "<http://id.loc.gov/authorities/names/n1>");
}

#[test]
fn any_other_context_is_given_as_a_file() {
    let document = br#"{"@context": "https://example.org/c?v=1", "@id": "urn:a", "mum": "urn:b"}"#;
    assert_says(&refusal("a.jsonld", document), "--context https://example.org/c?v=1=FILE");

    let context =
        format!(r#"{{"@context": {{"mum": {{"@id": "{NAMESPACE}parent", "@type": "@id"}}}}}}"#);
    let files: [File; 2] = [("a.jsonld", document), ("c.json", context.as_bytes())];
    let arguments = ["infer", "--context", "https://example.org/c?v=1=c.json", "a.jsonld"];
    Loaded::from(kindred(&arguments, &files)).assert_has(&["urn:b | child | urn:a"]);
}

#[test]
fn each_line_of_json_lines_is_a_document() {
    let line = |name: &str| format!("{{\"@id\": \"_:b0\", \"urn:x:name\": \"{name}\"}}\n");
    let subjects = |loaded: Loaded| {
        BTreeSet::from_iter(loaded.quads.iter().map(|quad| quad.subject.to_string())).len()
    };
    assert_eq!(subjects(load("a.jsonl", line("a") + &line("b"))), 2);
    assert_eq!(subjects(load("a.json", format!("[{}, {}]", line("a"), line("b")))), 1);

    let broken = [line("a"), "{\"urn:x:name\": [\"cut\"\n".into(), line("b")].concat();
    assert_says(&refusal("a.jsonl", &broken), "a.jsonl:2:");
    assert_eq!(subjects(load_with(&["--lenient"], &[("a.jsonl", broken.as_bytes())])), 2);
}

#[test]
fn values_of_any_size_survive_the_edge_of_a_buffer() {
    let item = |n: usize| {
        format!("{{\"urn:x:p\": [{n}.5e-1, true, \"{}é\\u00e9\"]}}", "a".repeat(n * 997))
    };
    let items: Vec<_> = (0..120).map(item).collect();
    assert_eq!(load("a.json", format!("[{}]", items.join(",\n"))).quads.len(), 360);
}

#[test]
fn an_empty_same_as_joins_nobody() {
    let page = r#"{"@context": "https://schema.org", "@graph": [
        {"@type": "Person", "name": "A", "sameAs": ["", "https://example.org/a"]},
        {"@type": "Person", "name": "B", "sameAs": ""}]}"#;
    let loaded = load("a.json", page);
    loaded.assert_has(&["A | sameAs | https://example.org/a"]);
    loaded.assert_lacks("B | sameAs");
    assert_says(&loaded.messages, "passed over 2 empty values");
}
