//! `owl:hasValue` in a store: inference, retraction and explanations.

use super::*;
use crate::support::encode;

const WIKIDATA: &str = "PREFIX wd: <http://www.wikidata.org/entity/> PREFIX wdt: <http://www.wikidata.org/prop/direct/>";

fn inferred(app: &TestApp) -> Vec<String> {
    let lines = dump(app, "inferred").into_iter();
    lines.map(|line| line.replace(" <urn:kindred:inferred>", "")).collect()
}

#[test]
fn a_class_from_a_value_stays_while_any_statement_gives_it() {
    let app = TestApp::empty(&[]);
    let classes = [":a rdf:type k:Agent", ":a rdf:type k:Person"];
    apply(&app, &format!("{WIKIDATA} INSERT DATA {{ :a wdt:P31 wd:Q5, wd:Q61002, wd:Q1 }}"));
    assert_eq!(inferred(&app), classes);

    let triple = [("s", &*format!("{EX}a")), ("p", "rdf:type"), ("o", "k:Person")];
    let explanation = app.get(&format!("/explain?{}", encode(&triple)), "application/json").json();
    assert_eq!(explanation["reasons"].as_array().unwrap().len(), 2);
    let axioms = explanation["reasons"][0]["axioms"].as_array().unwrap().iter();
    let predicates = axioms.map(|axiom| short(axiom["predicate"].as_str().unwrap()));
    assert_eq!(Vec::from_iter(predicates), ["owl:onProperty", "owl:hasValue", "rdfs:subClassOf"]);

    apply(&app, &format!("{WIKIDATA} DELETE DATA {{ :a wdt:P31 wd:Q5 }}"));
    assert_eq!(inferred(&app), classes);
    apply(&app, &format!("{WIKIDATA} DELETE DATA {{ :a wdt:P31 wd:Q61002 }}"));
    assert_eq!(inferred(&app), [""; 0]);
}

#[test]
fn each_triple_of_a_restriction_can_come_and_go() {
    let parts =
        [":Twin owl:onProperty :born", ":Twin owl:hasValue 2", ":Twin rdfs:subClassOf :Kin"];
    let app =
        TestApp::with(&format!(":a :born 2 . :b a :Twin . :c :born 3 . {} .", parts.join(" . ")));
    let all = inferred(&app);
    assert_eq!(all.len(), 4, "{all:?}");
    assert_eq!(all[..2], [":a rdf:type :Kin", ":a rdf:type :Twin"]);
    assert!(all[2].starts_with(":b :born \"2\""));
    for (part, left) in parts.into_iter().zip([1, 1, 2]) {
        apply(&app, &format!("DELETE DATA {{ {part} }}"));
        assert_eq!(inferred(&app).len(), left, "{part}");
        apply(&app, &format!("INSERT DATA {{ {part} }}"));
        assert_eq!(inferred(&app), all, "{part}");
    }
}
