//! One agent across its descriptions.

use super::reconcile::{candidates, matched};
use super::{case, each, found, path, search, warnings};
use crate::pages::{agent, words};
use crate::support::{TestApp, encode, kindred, test_data};
use serde_json::json;

#[test]
fn descriptions_join_and_come_apart_with_the_statement_that_joins_them() {
    let app = TestApp::start(&[&case("sameas.ttl")]);
    for text in
        ["Thornquist, Edda", "https://www.viaf.org/viaf/999000111/", "http://example.org/02/b"]
    {
        assert_eq!(found(&app, text), ["02/a"], "{text}");
    }
    assert_eq!(path(&app, "02/mother", "02/spouse", "")["steps"].as_array().unwrap().len(), 2);
    let page = words(&app, &agent("02/b", &[]));
    let links = "Parent Thornquist, Maud http://example.org/02/a Spouse Pellam, Ivo http://example.org/02/b";
    assert!(page.contains(links), "{page}");
    assert_eq!(kindred(&["check", "--no-notes", &case("sameas.ttl")], "").out, "");

    app.update("DELETE DATA { <http://example.org/02/a> owl:sameAs <http://example.org/02/b> }");
    assert_eq!(found(&app, "Thornquist, Edda").len(), 2);
    assert_eq!(path(&app, "02/mother", "02/spouse", "")["found"], false);
    app.update("INSERT DATA { <http://example.org/02/b> skos:exactMatch <https://viaf.org/viaf/999000111/> }");
    assert_eq!(found(&app, "Thornquist, Edda"), ["02/a"]);
    app.update(
        "INSERT DATA { <http://example.org/02/b> k:realIdentity <http://example.org/02/a> }",
    );
    assert_eq!(found(&app, "Thornquist, Edda").len(), 2);
}

#[test]
fn what_cannot_be_one_agent_stays_apart_and_is_reported() {
    let person = "a k:Person ; rdfs:label 'Roe' ; owl:sameAs <http://viaf.org/viaf/1>";
    let two = format!(":a {person} . :b {person} .");
    let crowd = |count| (0..count).map(|n| format!(":p{n} {person} .")).collect::<String>();
    let chain =
        (0..40).map(|n| format!(":p{n} a k:Person ; rdfs:label 'Roe' ; owl:sameAs :p{} .", n + 1));
    for (turtle, agents, cause) in [
        (
            format!(":a {person} . :b a k:Family ; rdfs:label 'Roe' ; owl:sameAs :a ."),
            2,
            "a person and the other a family",
        ),
        (format!("{two} :a owl:differentFrom :b ."), 2, "to be different"),
        (format!("{two} :a k:distinguishedFrom :b ."), 2, "to be different"),
        (format!("{two} :a k:alternateIdentity :b ."), 2, "pseudonym"),
        (format!("{two} :a k:parent :b ."), 2, "two agents"),
        (
            format!(
                "{two} :a k:sameAs <https://d-nb.info/gnd/1> . :b k:sameAs <http://d-nb.info/gnd/2> ."
            ),
            2,
            "numbers at GND",
        ),
        (
            format!(
                "<https://d-nb.info/gnd/1> {person} . <https://d-nb.info/gnd/2> {person} . :c {person} ."
            ),
            3,
            "numbers at GND",
        ),
        (crowd(17), 17, "more than 16"),
        (chain.collect(), 40, "more than 32"),
    ] {
        assert_eq!(search(&TestApp::with(&turtle), &[("q", "Roe")])["total"], agents, "{turtle}");
        let reported = warnings(&turtle, "sameas-conflict");
        assert!(reported.len() == 1 && reported[0].contains(cause), "{turtle} {reported:?}");
    }
    assert_eq!(warnings(&crowd(16), "sameas-conflict"), [""; 0]);
}

/// The index that follows each write must be the one that a fresh start builds.
#[test]
fn search_follows_random_joins_exactly() {
    let mut random = fastrand::Rng::with_seed(12);
    let app = TestApp::empty(&[]);
    let mut stated = std::collections::BTreeSet::new();
    let agents = |app: &TestApp| search(app, &[("q", "roe")])["results"].clone();
    for step in 1..=60 {
        let nodes =
            [":a", ":b", ":c", ":d", "<http://viaf.org/viaf/1>", "<https://viaf.org/viaf/1/>"];
        let [a, b] = [(); 2].map(|()| nodes[random.usize(..nodes.len())]);
        let triple = match random.u8(..10) {
            0..4 => format!("{a} a k:Person ; rdfs:label 'Roe {step}' ."),
            4 => format!("{a} owl:differentFrom {b} ."),
            5 => format!("{a} k:authority {b} ."),
            _ => format!("{a} owl:sameAs {b} ."),
        };
        if stated.len() > 8 {
            let old: String = random.choice(&stated).cloned().unwrap();
            stated.remove(&old);
            app.update(&format!("DELETE DATA {{ {old} }}"));
        }
        stated.insert(triple);
        let all: String = stated.iter().cloned().collect();
        app.update(&format!("INSERT DATA {{ {all} }}"));
        let followed = agents(&app);
        if step % 6 == 0 {
            assert_eq!(followed, agents(&TestApp::with(&all)), "{all}");
        }
    }
}

#[test]
fn names_and_links_come_from_the_authority_beside_the_agent() {
    let app = TestApp::start(&[&case("mads.ttl")]);
    assert_eq!(found(&app, "Weaving Works"), ["08/rwo"]);
    assert!(words(&app, &agent("08/rwo", &[])).contains("Predecessor Dunmarrow Mill Names"));
    assert_eq!(
        path(&app, "08/rwo0", "08/rwo", "")["steps"][0][0]["text"]
            .as_str()
            .map(|text| text.starts_with("Dunmarrow Mills")),
        Some(true)
    );
}

#[test]
fn an_old_iri_leads_to_the_new() {
    let app = TestApp::empty(&[]);
    app.update(
        "INSERT DATA { <https://d-nb.info/gnd/901> k:relative <https://d-nb.info/gnd/902> .
        <https://d-nb.info/gnd/902> dcterms:isReplacedBy <https://d-nb.info/gnd/903> .
        <https://d-nb.info/gnd/903> a k:Person ; rdfs:label 'Erdacht, Bruno' }",
    );
    let page = |iri| format!("/agent?{}", encode(&[("iri", iri)]));
    let moved = app.get(&page("https://d-nb.info/gnd/902"), "text/html");
    assert_eq!(
        (moved.status, moved.header("location")),
        (301, &*page("https://d-nb.info/gnd/903"))
    );
    assert_eq!(found(&app, "https://d-nb.info/gnd/902"), ["https://d-nb.info/gnd/903"]);
    assert!(words(&app, &page("https://d-nb.info/gnd/901")).contains("Erdacht, Bruno"));
}

#[test]
fn marc_records_join_by_an_outside_number_and_follow_a_redirect() {
    let app = TestApp::start(&[&case("shared-024.xml"), &case("gnd-redirect.mrk")]);
    assert_eq!(found(&app, "Okkerby"), ["http://id.loc.gov/rwo/agents/n2099000001"]);
    let moved = app.get("/agent?iri=https://d-nb.info/gnd/902", "text/html");
    assert!(moved.header("location").ends_with("gnd%2F903"), "{moved:?}");
    assert!(words(&app, "/agent?iri=https://d-nb.info/gnd/901").contains("Erdacht, Bruno"));
}

#[test]
fn a_gnd_record_takes_in_the_one_whose_iri_it_lists_as_deprecated() {
    let app = TestApp::with(
        "<https://d-nb.info/gnd/1> a k:Person ; rdfs:label 'Roe' . <https://d-nb.info/gnd/2> a k:Person ; rdfs:label 'Roe' .",
    );
    assert_eq!(found(&app, "Roe").len(), 2);
    let listing =
        "<https://d-nb.info/gnd/2> <https://d-nb.info/standards/elementset/dnb#deprecatedUri>
        'https://d-nb.info/gnd/1', 'https://d-nb.info/gnd/0'";
    app.update(&format!("INSERT DATA {{ {listing} }}"));
    assert_eq!(found(&app, "Roe"), ["https://d-nb.info/gnd/2"]);
    for old in ["0", "1"] {
        let moved = app.get(&format!("/agent?iri=https://d-nb.info/gnd/{old}"), "*/*");
        assert!(moved.header("location").ends_with("gnd%2F2"), "{moved:?}");
    }
    app.update(&format!("DELETE DATA {{ {listing} }}"));
    assert_eq!(found(&app, "Roe").len(), 2);
}

#[test]
fn one_rule_labels_an_agent_in_search_and_on_its_page() {
    let files = ["label-choice.ttl", "name-only-elsewhere.ttl"].map(case);
    let app = TestApp::start(&[&files[0], &files[1]]);
    for (name, label) in [
        ("11/f", "Ivo Quarrender (1901-1966)"),
        ("11/v", "Una Skerrit"),
        ("10/r", "Brumelle, Odile"),
        ("10/s", "Skerrit, Una"),
    ] {
        assert!(words(&app, &agent(name, &[])).starts_with(&format!("Person {label}")), "{name}");
        let results = search(&app, &[("q", &format!("http://example.org/{name}"))]);
        assert_eq!(each(&results["results"], "label"), [label]);
    }
    assert_eq!(kindred(&["check", &files[1]], "").out, "");
}

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn darwin_from_five_sources_is_one_agent() {
    let files = ["loc/loc_n78095637.rdf", "other-rdf"].map(test_data);
    let app = TestApp::start(&[files[0].to_str().unwrap(), files[1].to_str().unwrap()]);
    let darwin = "http://id.loc.gov/rwo/agents/n78095637";
    for text in ["Charles Darwin", "https://viaf.org/viaf/27063124", "Q1035"] {
        assert_eq!(found(&app, text), [darwin], "{text}");
    }
    let query = json!({"query": "Charles Darwin"});
    assert_eq!(matched(&app, &query).as_deref(), Some(darwin));
    assert_eq!(candidates(&app, &query).as_array().unwrap().len(), 1);
    let gore = search(&app, &[("q", "http://viaf.org/viaf/98777888")]);
    assert!(gore["results"][0]["label"].as_str().unwrap().contains(' '), "{gore}");
}
