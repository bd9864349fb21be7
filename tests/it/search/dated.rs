//! When a link held, and dates that cannot be true.

use super::{case, found, path, warnings};
use crate::pages::{agent, words};
use crate::support::{TestApp, encode, kindred, test_data};

pub fn dated(from: &str, designator: &str, to: &str, start: &str, end: &str) -> String {
    format!(
        ":{from} k:{designator} :{to} . [] a k:Relationship ; k:relationshipFrom :{from} ; k:relationshipTo :{to} ;
            k:designator k:{designator} ; k:relationshipStart '{start}' ; k:relationshipEnd '{end}' ."
    )
}

#[test]
fn every_sources_node_shows_at_both_ends_and_is_no_agent() {
    let files = ["gnd-relationship.ttl", "schema-role.jsonld", "rico-nary.ttl"].map(case);
    let app = TestApp::start(&files.each_ref().map(String::as_str));
    for (name, text) in [
        ("adele", "See also Parent Erfunden, Bruno 1901 to 1950, Vater"),
        (
            "bruno",
            "See also Child Erfunden, Adele inferred 1901 to 1950, Vater (seen from the other end)",
        ),
        ("05/pia", "See also Employer Dunmarrow Mill since 2001"),
        ("05/mill", "See also Employee Pia Harrowgate since 2001"),
        ("12/a", "See also Successor Direction des moulins since 1978"),
        ("12/b", "Predecessor Bureau des moulins since 1978"),
    ] {
        let page = words(&app, &agent(name, &[]));
        assert!(page.ends_with(text), "{page}");
    }
    assert_eq!(found(&app, "Harrowgate"), ["05/pia"]);
    let steps = path(&app, "05/pia", "05/mill", "")["steps"].take();
    assert_eq!(steps.as_array().unwrap().len(), 1);
    assert_eq!(steps[0][0]["occurrences"][0]["start"], "2001");
    assert_eq!(kindred(&["check", &files[1]], "").out, "");
}

#[test]
fn a_year_keeps_the_links_that_held_then_and_those_with_no_dates() {
    let app = TestApp::with(
        &[
            ":a rdfs:label 'A' ; k:friend :c . :b rdfs:label 'B' . :c rdfs:label 'C' .".to_owned(),
            dated("a", "spouse", "b", "1964-03-15", "1974"),
            dated("b", "spouse", "a", "1964", "1974"),
            dated("a", "spouse", "b", "1976", "1977"),
        ]
        .concat(),
    );
    let page = |year| words(&app, &agent("b", &[("at", year)]));
    assert!(
        page("").ends_with("Spouse A 1964 to 1974 (1964-03-15 to 1974) 1976 to 1977"),
        "{}",
        page("")
    );
    assert!(page("1977").ends_with("Spouse A 1976 to 1977"));
    assert!(!page("1975").contains("See also"));
    for (year, holds) in [("1963", false), ("1964", true), ("1974", true), ("1975", false)] {
        assert_eq!(path(&app, "b", "c", year)["found"], holds, "{year}");
        let triples = app.get(&agent("a", &[("at", year), ("format", "nt")]), "*/*").body;
        assert!(triples.contains("/friend>") && triples.contains("/spouse>") == holds, "{triples}");
    }
    assert_eq!(app.get(&agent("a", &[("at", "soon")]), "*/*").status, 400);
}

#[test]
fn a_relation_with_no_direction_links_the_agents_that_it_connects() {
    let app = TestApp::with(
        "PREFIX rico: <https://www.ica.org/standards/RiC/ontology#>
         :a rdfs:label 'A' . [] a rico:SpouseRelation ; rico:relationConnects :a, :b ; rico:endDate '1950' .",
    );
    assert!(words(&app, &agent("b", &[])).ends_with("See also Spouse A until 1950"));
    assert_eq!(path(&app, "a", "b", "1940")["found"], true);
}

#[test]
fn a_dated_affiliation_shows_once() {
    let affiliation = dated("a", "affiliation", "mill", "1950", "1960");
    let app = TestApp::with(&format!(
        ":a k:affiliation 'Mill', 'Club' . :mill rdfs:label 'Mill' . {affiliation}"
    ));
    assert!(words(&app, &agent("a", &[])).ends_with("Affiliation Club Mill 1950 to 1960"));
    assert!(words(&app, &agent("a", &[("at", "1970")])).ends_with("Affiliation Club"));
}

#[test]
fn check_warns_of_dates_that_cannot_all_be_true() {
    let cast = ":old a k:Person ; rdfs:label 'Old, 1700-1760' . :firm a k:CorporateBody ; rdfs:label 'Firm' .
        :new a k:Person ; rdfs:label 'New' ; k:dateOfBirth '1900-06-01' ; k:dateOfDeath '1980-06-01' .";
    let rules = ["reversed-dates", "outside-life", "parent-younger", "circle"];
    for (turtle, expected) in [
        (dated("new", "employer", "firm", "1950", "1940"), "reversed-dates"),
        (":x a k:Person ; k:dateOfBirth '1950' ; k:dateOfDeath '1940' .".into(), "reversed-dates"),
        (dated("new", "employer", "firm", "1850", "1860") + &dated("firm", "employee", "new", "1850", "1860"), "outside-life"),
        (dated("firm", "employee", "new", "1950", "1990"), "outside-life"),
        (":old k:spouse :new .".into(), "outside-life"),
        (":new k:child :old .".into(), "parent-younger"),
        (":x owl:sameAs :new ; k:child :old .".into(), "parent-younger"),
        (":x k:parent :y . :y k:grandparent :z . :x k:descendant :z .".into(), "circle"),
        (":x k:hierarchicalSuperior :y . :y k:hierarchicalSuperior :z . :z owl:sameAs :x2 . :x2 k:hierarchicalSuperior :x .".into(), "circle"),
        (dated("new", "employer", "firm", "1900-01-01", "1980-12-31"), ""),
        (dated("new", "influencedBy", "old", "1920", "1930"), ""),
        (":old k:stepParent :new . :new k:ancestor :old .".into(), ""),
        (":x a k:Person ; k:dateOfBirth '1950~' ; k:dateOfDeath '1949' .".into(), ""),
        (":x k:parent :y, :z . :y k:parent :w . :z k:parent :w .".into(), ""),
    ] {
        let run = kindred(&["check", "-"], format!("{}{cast}{turtle}", crate::support::PREFIXES));
        let counts = rules.map(|rule| run.out.matches(&format!("warning [{rule}]")).count());
        assert_eq!(counts, rules.map(|rule| usize::from(rule == expected)), "{turtle} {run:?}");
    }
}

#[test]
fn a_long_circle_is_one_finding() {
    let circle: String =
        (0..5000).map(|n| format!(":{n} k:parent :{} .", (n + 1) % 5000)).collect();
    let reported = warnings(&circle, "circle");
    assert!(reported.len() == 1 && reported[0].contains("5000 agents"), "{reported:?}");
}

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn the_marriage_of_q42_shows_on_both_pages_from_rdf_and_from_json() {
    for file in ["wikidata/Q42.ttl", "wikidata/wbgetentities-Douglas-Adams.json"] {
        let app = TestApp::start(&[test_data(file).to_str().unwrap()]);
        for iri in ["wd:Q42", "wd:Q14623681"] {
            let page = words(&app, &format!("/agent?{}", encode(&[("iri", iri)])));
            assert_eq!(page.matches("1991 to 2001").count(), 1, "{file} {page}");
        }
    }
}
