//! RDF as people save it, and as they get it wrong.

use super::*;
use kindred::{LoadOptions, Part, Source, Store};

const LINK: &str =
    "<http://example.org/zoë> <https://w3id.org/kindred/terms/parent> <http://example.org/anne>";
const LABEL: &str =
    "<http://example.org/zoë> <http://www.w3.org/2000/01/rdf-schema#label> \"Zoë\\n李\"";

pub fn rdf_xml(doctype: &str, body: &str) -> String {
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>{doctype}
<rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\" xmlns:k=\"{NAMESPACE}\" xmlns:rdfs=\"http://www.w3.org/2000/01/rdf-schema#\">
{body}
</rdf:RDF>
"
    )
}

pub fn json_ld(members: &str) -> String {
    format!("{{\n\"@context\": \"https://w3id.org/kindred/context.jsonld\",\n{members}\n}}\n")
}

/// The same two triples in each format.
fn documents() -> [(&'static str, String); 6] {
    let short = ":zoë k:parent :anne ;\n rdfs:label \"\"\"Zoë\n李\"\"\" .\n";
    let element = "<rdf:Description rdf:about=\"&ex;zoë\"><k:parent rdf:resource=\"&ex;anne\"/><rdfs:label>Zoë\n李</rdfs:label></rdf:Description>";
    [
        ("ttl", turtle(short)),
        ("nt", format!("{LINK} .\n{LABEL} .\n")),
        ("nq", format!("{LINK} <{EX}g> .\n{LABEL} .\n")),
        ("trig", turtle(&format!(":g {{ {short} }}"))),
        ("rdf", rdf_xml(&format!("<!DOCTYPE rdf:RDF [<!ENTITY ex \"{EX}\">]>"), element)),
        (
            "jsonld",
            json_ld(&format!(
                "\"@id\": \"{EX}zoë\", \"parent\": \"{EX}anne\", \"label\": \"Zoë\\n李\""
            )),
        ),
    ]
}

fn stated(name: &str, bytes: Vec<u8>) -> Vec<String> {
    let sources = vec![Source::reader(name, std::io::Cursor::new(bytes))];
    let store =
        Store::in_memory(sources, &LoadOptions::default(), |notice| panic!("{name}: {notice}"));
    let mut text = Vec::new();
    store
        .unwrap_or_else(|error| panic!("{error}"))
        .export(Part::Stated, RdfFormat::NTriples, &mut text)
        .unwrap();
    statements(str::from_utf8(&text).unwrap(), RdfFormat::NTriples)
}

#[test]
fn every_format_gives_the_same_triples_however_it_is_saved() {
    let expected = [":zoë k:parent :anne", ":zoë rdfs:label \"Zoë\\n李\""];
    for (extension, text) in documents() {
        let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let utf16 =
            |bytes: fn(u16) -> [u8; 2]| Vec::from_iter(windows.encode_utf16().flat_map(bytes));
        for (name, bytes) in [
            (format!("plain.{extension}"), text.clone().into()),
            (format!("WINDOWS.{}", extension.to_uppercase()), windows.clone().into()),
            (format!("big-endian.{extension}"), utf16(u16::to_be_bytes)),
            (format!("packed.{extension}.GZ"), gzip(utf16(u16::to_le_bytes))),
            (format!("{extension}-with-no-extension"), gzip(&text)),
        ] {
            assert_eq!(stated(&name, bytes), expected, "{name}");
        }
    }
}

#[test]
fn bad_input_gets_its_file_line_and_cause_and_nothing_is_written() {
    let scratch = Scratch::new();
    let good = scratch.file("good.nt", format!("{LINK} ."));
    let about = |iri: &str| {
        format!(
            "\n<rdf:Description rdf:about=\"{iri}\"><rdfs:label>a</rdfs:label></rdf:Description>"
        )
    };
    let packed = gzip(numbered(500, "", |n| format!("<urn:a> <urn:b> \"{n}\" .\n")));
    let cases: [(&str, Vec<u8>, &str, &str); 11] = [
        ("a.ttl", turtle(":a :b :c .\n:a nope:b :c .").into(), ":6:", "nope"),
        ("a.nt", format!("{LINK} .\n<urn:a> <urn:b> <no iri> .\n").into(), ":2:", "IRI"),
        ("a.nq", format!("{LINK} .\n\n<urn:a> <urn:b> .\n").into(), ":3:", "object"),
        ("a.trig", turtle(":g {\n:a :b \"open").into(), ":6:", "end"),
        ("a.rdf", rdf_xml("", &about("no iri")).into(), ":4", "IRI"),
        ("b.rdf", rdf_xml("", "\n<rdf:Description></k:parent>").into(), ":4", "k:parent"),
        (
            "c.rdf",
            rdf_xml("", &about(EX)).replace("\n</rdf:RDF>\n", "").into(),
            ":4",
            "ends before",
        ),
        ("a.jsonld", json_ld("\"@id\": \"urn:a\",\n\"label\" \"a\"").into(), ":4:", "expected `:`"),
        ("latin1.nt", b"\n<urn:a> <urn:b> \"Zo\xeb\" .\n".to_vec(), ": line 2", "UTF-8"),
        ("cut.nt.gz", packed[..packed.len() / 2].to_vec(), ":", "cut short"),
        ("a.zip", b"PK\x03\x04".to_vec(), ":", "cut short"),
    ];
    for (name, content, line, cause) in cases {
        let run = kindred(&["infer", &good, &scratch.file(name, content)], "");
        assert_fails(&run, 1, &[&format!("{name}{line}"), cause]);
        assert_eq!(run.out, "", "{name}");
    }
    assert_fails(&kindred(&["infer", &scratch.path("missing.ttl")], ""), 1, &["missing.ttl"]);
    assert_fails(
        &kindred(&["serve", "--bind", "127.0.0.1:0", &good, &scratch.path("a.ttl")], ""),
        1,
        &["a.ttl:6"],
    );
}

#[test]
fn lenient_skips_each_bad_statement_and_reports_it() {
    let scratch = Scratch::new();
    let element = |name: &str| {
        format!(
            "<rdf:Description rdf:about=\"{EX}{name}\"><rdfs:label>x</rdfs:label></rdf:Description>\n"
        )
    };
    let line =
        |name: &str| format!("<{EX}{name}> <http://www.w3.org/2000/01/rdf-schema#label> \"x\" .\n");
    let node = |name: &str| format!("{{\"@id\": \"{EX}{name}\", \"label\": \"x\"}}");
    let names = ["a", "no iri", "b", "nor this", "c"];
    for (name, text, first_bad) in [
        ("a.nt", names.map(line).concat(), 2),
        ("a.ttl", turtle(&names.map(line).concat()), 6),
        ("a.rdf", rdf_xml("", &names.map(element).concat()), 4),
        ("a.jsonld", json_ld(&format!("\"@graph\": [{}]", names.map(node).join(",\n"))), 4),
    ] {
        let run = succeeds(&["infer", "--lenient", &scratch.file(name, text)], "");
        assert_eq!(
            statements(&run.out, RdfFormat::NTriples),
            [":a", ":b", ":c"].map(|s| format!("{s} rdfs:label \"x\"")),
            "{name}"
        );
        assert_eq!(run.err.matches("skipped").count(), 2, "{}", run.err);
        assert_fails(
            &run,
            0,
            &[&format!("{name}:{first_bad}"), &format!("{name}:{}", first_bad + 2)],
        );
    }
}

#[test]
fn nothing_that_a_document_names_is_opened() {
    let scratch = Scratch::new();
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let file = format!("file://{}", scratch.file("other.jsonld", "{\"@context\": {}}"));
    for address in [format!("http://{}/other.jsonld", listener.local_addr().unwrap()), file] {
        let entity = format!("<!DOCTYPE rdf:RDF [<!ENTITY other SYSTEM \"{address}\">]>");
        for (document, words) in [
            (format!("{{\"@context\": \"{address}\", \"@id\": \"urn:a\"}}"), "no remote context"),
            (
                format!("{{\"@context\": {{\"@import\": \"{address}\"}}, \"@id\": \"urn:a\"}}"),
                "no remote context",
            ),
            (rdf_xml(&entity, "<k:Person><rdfs:label>&other;</rdfs:label></k:Person>"), "external"),
        ] {
            assert_fails(&kindred(&["infer", "-"], document), 1, &[words]);
        }
    }
    assert!(listener.accept().is_err(), "a connection was made");
}

#[test]
fn blank_nodes_belong_to_their_file_and_relative_iris_to_the_base() {
    let scratch = Scratch::new();
    let file = scratch.file("a.ttl", "_:x <p> <#o> .");
    let lines =
        statements(&succeeds(&["infer", "--base", EX, &file, &file], "").out, RdfFormat::NTriples);
    assert!(lines.len() == 2 && lines.iter().all(|line| line.ends_with(" :p :#o")), "{lines:?}");
}

#[test]
fn an_empty_file_gets_a_warning() {
    assert!(succeeds(&["infer", "-"], "\u{feff}\n").err.contains("standard input is empty"));
}

#[test]
fn a_key_that_json_ld_would_drop_in_silence_is_reported() {
    let run = succeeds(&["infer", "-"], json_ld("\"@id\": \"urn:a\", \"parnet\": \"urn:b\""));
    assert!(run.out.is_empty() && run.err.contains("parnet"), "{run:?}");
}

#[test]
fn lenient_loses_no_good_line_after_a_string_or_an_iri_that_is_left_open() {
    let bad = [
        r#""no quote"#,
        "<urn:open",
        r#""C:\dir""#,
        r#""5" nails""#,
        r#""\u12""#,
        r#""a"@e_n"#,
        r#""5" nails"#,
    ];
    let lines = bad.iter().enumerate().map(|(n, object)| {
        format!("<urn:bad> <urn:p> {object} .\n<urn:good> <urn:p#it's> \"<{n}\" . # it's \"fine\n")
    });
    let lines: String = lines.collect();
    let long_string = "<urn:good> <urn:p> '''it's\n<still \"one''' .";
    for (format, more) in [("nt", ""), ("nq", ""), ("ttl", long_string), ("trig", long_string)] {
        let run =
            succeeds(&["infer", "--lenient", "--from", format, "-"], format!("{lines}{more}"));
        let good = run.out.matches("<urn:good>").count();
        assert_eq!(good, bad.len() + usize::from(!more.is_empty()), "{format}: {run:?}");
        assert!(!run.out.contains("<urn:bad>"), "{format}: {run:?}");
        assert_eq!(run.err.matches("skipped").count(), bad.len(), "{format}: {}", run.err);
        assert_fails(&run, 0, &["input:1:19: a string has no closing quote", "input:3:19: an IRI"]);
    }
}

#[test]
fn a_fault_that_the_json_ld_parser_cannot_handle_is_bad_input() {
    let context = r#"{"m": {"@id": "urn:m", "@container": ["@index", "@graph"]}}"#;
    let document = format!(r#"{{"@context": {context}, "m": {{"a": {{"@list": null}}}}}}"#);
    assert_fails(&kindred(&["infer", "-"], document), 1, &["standard input:1", "JSON-LD"]);
}
