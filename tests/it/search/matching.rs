//! What a query finds, and in what order.

use super::{each, found, search};
use crate::support::{TestApp, encode, test_data};

const AGENTS: &str = r#"
:twain a k:Person ; rdfs:label "Twain, Mark, 1835-1910" ; k:variantName [ k:nameString "Clemens, Samuel Langhorne" ] ;
    <http://purl.org/dc/terms/identifier> "(DLC)n79021164", "(isni)0000000120960218" .
:society a k:CorporateBody ; rdfs:label "Mark Twain Society" .
:twains a k:Family ; k:preferredName [ rdfs:label "Twain (Family)" ] .
:walesa a k:Person ; rdfs:label "Wałęsa, Lech" ; <http://purl.org/dc/terms/identifier> <http://viaf.org/viaf/123> .
:kierkegaard a k:Person ; rdfs:label "Kierkegaard, Søren" .
:obrien a k:Person ; rdfs:label "O’Brien, Flann" .
:tolstoy a k:Person ; rdfs:label "Толстой, Лев" .
:seferis a k:Person ; rdfs:label "Σεφέρης, Γιώργος" .
:mahfouz a k:Person ; rdfs:label "نَجيب محفوظ" .
:mao a k:Person ; rdfs:label "Mao, Ze-dong" ; k:variantName [ k:nameString "毛泽东" ] .
:han a k:Person ; rdfs:label "한 강" .
:ram a k:Person ; rdfs:label "राम" .
:rama a k:Person ; rdfs:label "रमा" .
:nameless a k:Person .
:book a k:Work ; rdfs:label "Mark Twain" .
"#;

#[test]
fn names_are_found_however_they_are_typed() {
    let app = TestApp::with(AGENTS);
    let cases: &[(&str, &[&str])] = &[
        (
            "twain",
            &[
                "MARK TWAIN",
                "twain, mark",
                "twa 1835",
                "mrak twain",
                "mark twian",
                "mak twain",
                "samuel clem",
            ],
        ),
        (
            "twain",
            &["n79021164", "n  79021164", "(DLC)n79-21164", "n790211", "0000 0001 2096 0218"],
        ),
        ("twain", &["http://id.loc.gov/authorities/names/n79021164", "http://example.org/twain"]),
        ("walesa", &["walesa", "WAŁĘSA", "(viaf)123", "Wałe\u{328}sa"]),
        ("kierkegaard", &["soren", "kierkegard", "kirekeg"]),
        ("obrien", &["o'brien", "obrien", "o brien"]),
        ("tolstoy", &["лев ТОЛСТОЙ", "толс", "талстой"]),
        ("seferis", &["ΣΕΦΕΡΗΣ", "σεφερ"]),
        ("mahfouz", &["محفوظ نجيب"]),
        ("mao", &["毛泽东", "泽东", "毛 泽东", "毛泽冬", "mao zedong"]),
        ("han", &["한강"]),
        ("nameless", &["<http://example.org/nameless>"]),
    ];
    for (agent, queries) in cases {
        for query in *queries {
            assert_eq!(found(&app, query).first().map(String::as_str), Some(*agent), "{query}");
        }
    }
    assert_eq!(found(&app, "mark twain"), ["twain", "society"]);
    assert_eq!(found(&app, "रमा"), ["rama"]);
    for query in ["", "mark clemens", "twain 1836", "kirkagaard"] {
        assert_eq!(found(&app, query), [""; 0], "{query}");
    }
    let hit = &search(&app, &[("q", "clemens")])["results"][0];
    assert_eq!(hit["label"], "Twain, Mark, 1835-1910");
    assert_eq!(hit["variant"], "Clemens, Samuel Langhorne");
    assert_eq!(hit["kind"], "Person");
}

#[test]
fn input_is_never_syntax() {
    let app = TestApp::with(AGENTS);
    for query in ["-walesa", "\"walesa", "walesa^(", "+walesa~", "[walesa}", "walesa\\\0"] {
        assert_eq!(found(&app, query), ["walesa"], "{query}");
    }
    for query in ["*", ".*", "walesa OR twain", "word:walesa", "_:", "<", "\u{301}"] {
        assert_eq!(found(&app, query), [""; 0], "{query}");
    }
}

#[test]
fn kinds_filter_and_pages_cover_every_hit_once() {
    let app = TestApp::with(AGENTS);
    let of_kind = |kind| each(&search(&app, &[("q", "twain"), ("kind", kind)])["results"], "iri");
    assert_eq!(of_kind("person"), ["twain"]);
    assert_eq!(of_kind("k:Family"), ["twains"]);
    assert_eq!(of_kind("corporate-body"), ["society"]);
    let pages = ["0", "2", "18446744073709551615"]
        .map(|offset| search(&app, &[("q", "twain"), ("limit", "2"), ("offset", offset)]));
    assert!(pages.iter().all(|page| page["total"] == 3));
    assert_eq!(pages.map(|page| each(&page["results"], "iri")).concat(), of_kind(""));

    let long = "a".repeat(501);
    for (parameter, status, cause) in [
        (("kind", "ship"), 400, "kind must be"),
        (("limit", "1001"), 400, "1000"),
        (("q", &long), 413, "500"),
    ] {
        let response = app.get(&format!("/search?{}", encode(&[parameter])), "application/json");
        assert!(response.status == status && response.body.contains(cause), "{response:?}");
    }
}

#[test]
fn a_placeholder_comes_after_a_described_namesake() {
    let app = TestApp::with(
        r#":described a k:Person ; rdfs:label "Roe, J." ; k:variantName [ k:nameString "Roe, Jane, 1950-" ] ."#,
    );
    app.update("INSERT DATA { GRAPH <urn:kindred:placeholders> { :a a k:Person ; rdfs:label 'Jane Roe' } }");
    assert_eq!(found(&app, "jane roe"), ["described", "a"]);
    assert_eq!(search(&app, &[("q", "jane roe")])["results"][1]["placeholder"], true);
}

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn real_records_are_found_by_variant_and_number() {
    let files = ["marc/lc-twain.xml", "gnd/118540238.ttl", "rico/FRAN_Agent_000005.rdf"];
    let files = files.map(test_data);
    let app =
        TestApp::read_only(&files.iter().map(|file| file.to_str().unwrap()).collect::<Vec<_>>());
    for (query, end) in [
        ("n79021164", "/n79021164"),
        ("Марк Твен", "/n79021164"),
        ("118540238", "/118540238"),
        ("歌德", "/118540238"),
        ("ministere culture grands travaux", "agent/000005"),
    ] {
        assert!(found(&app, query).first().is_some_and(|iri| iri.ends_with(end)), "{query}");
    }
}
