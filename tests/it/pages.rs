//! What the pages say. tests/interop/test_browser.py uses them as a person would.

use crate::support::{EX, TestApp, encode};

/// The words of a page, without its markup.
fn words(app: &TestApp, path: &str) -> String {
    let response = app.get(path, "text/html");
    assert_eq!(response.status, 200, "{response:?}");
    let main = response.body.split("<main").nth(1).unwrap();
    let outside_picture = main.split("<figure").flat_map(|part| part.rsplit("</figure>").next());
    let pieces = outside_picture
        .flat_map(|part| part.split('<'))
        .flat_map(|piece| Some(piece.split_once('>')?.1));
    pieces.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

fn agent(name: &str, more: &[(&str, &str)]) -> String {
    format!("/agent?{}", encode(&[&[("iri", format!("{EX}{name}").as_str())], more].concat()))
}

const FAMILY: &str = r#"
    :anne a k:Person ; rdfs:label "Anne" ; k:preferredName :married ; k:variantName :maiden ; k:occupation "Writer" .
    :married k:nameString "Anne Smith" . :maiden k:nameString "Anne Jones" ; k:nameAfterMarriage :married .
    :todd a k:Person ; rdfs:label "Todd" ; k:stepParent :anne ; :mentor :ruth .
    :mentor rdfs:subPropertyOf k:teacher ; rdfs:label "mentor" .
    :ruth a k:Person ; rdfs:label "Ruth" ; k:relatedAgent :anne ; k:employer :press .
    :press a k:CorporateBody ; rdfs:label "Press" .
    :alone a k:Person ; rdfs:label "Alone" .
"#;

#[test]
fn an_agent_shows_each_link_under_its_most_specific_designator_only() {
    let app = TestApp::with(FAMILY);
    let anne = words(&app, &agent("anne", &[]));
    assert!(
        anne.contains("See also Related agent Ruth inferred Step-child Todd inferred Names"),
        "{anne}"
    );
    assert!(anne.contains("Anne Smith name before marriage: Anne Jones inferred"), "{anne}");
    assert!(anne.contains("Anne Jones name after marriage: Anne Smith Attributes"), "{anne}");
    assert!(anne.ends_with("Writer"), "{anne}");
    let todd = words(&app, &agent("todd", &[]));
    assert!(todd.ends_with("See also Mentor Ruth Step-parent Anne"), "{todd}");
}

#[test]
fn an_agent_is_rdf_for_programs_and_answers_at_its_own_iri() {
    let app = TestApp::empty(&["--base", EX]);
    app.write(
        "POST",
        "/store?default",
        "text/turtle",
        format!("{}{FAMILY}", crate::support::PREFIXES),
    );
    let document = app.get("/anne", "application/json").json();
    let anne = &document["@graph"][0];
    assert_eq!(anne["label"], "Anne");
    assert_eq!(anne["stepChild"], format!("{EX}todd"));
    assert!(app.get(&agent("anne", &[]), "*/*").body.contains("k:nameString \"Anne Jones\""));
    assert!(words(&app, "/anne").starts_with("Person Anne"));
    let missing = app.get("/nobody", "text/html");
    assert_eq!((missing.status, missing.header("content-type")), (404, "text/html; charset=utf-8"));
    assert_eq!(app.get(&agent("nobody", &[]), "*/*").status, 404);
}

#[test]
fn a_large_body_pages_through_every_member_once() {
    let members: String =
        (0..1150).map(|n| format!(":m{n} k:memberOf :body ; rdfs:label 'M{n}' .\n")).collect();
    let app = TestApp::with(&format!(
        "{members} :body k:relatedAgent :m1, :other ; k:trustee :m2 . :other rdfs:label 'Other' ."
    ));
    let first = words(&app, &agent("body", &[]));
    assert!(first.ends_with("All 1,150 → Related agent Other Trustee M2"), "{first}");
    let mut seen = Vec::new();
    for offset in (0..1200).step_by(100) {
        let more =
            [("p", "https://w3id.org/kindred/terms/member"), ("offset", &offset.to_string())];
        let page = words(&app, &agent("body", &more));
        assert_eq!(page.contains("Next"), offset < 1100);
        seen.extend(page.split(' ').filter_map(|word| word.strip_prefix('M')?.parse::<u32>().ok()));
    }
    seen.sort_unstable();
    assert_eq!(seen, Vec::from_iter(0..1150));
}

#[test]
fn a_path_is_the_shortest_chain_in_words() {
    let app = TestApp::with(FAMILY);
    let path = |from: &str, to: &str| format!("/path?{}", encode(&[("from", from), ("to", to)]));
    let found = app.get(&path(&format!("{EX}press"), &format!("{EX}todd")), "*/*").json();
    assert_eq!(found["steps"].as_array().unwrap().len(), 2);
    assert_eq!(found["steps"][0][0]["predicate"], "https://w3id.org/kindred/terms/employee");
    assert_eq!(found["steps"][1][0]["text"], "Todd is a student of Ruth");
    assert_eq!(found["steps"][1][0]["inferred"], true);
    let none = app.get(&path(&format!("{EX}alone"), &format!("{EX}todd")), "*/*").json();
    assert_eq!((&none["found"], &none["exhaustive"]), (&false.into(), &true.into()));

    assert!(
        words(&app, &path("anne jones", "Todd"))
            .contains("1 step Todd is a step-child of Anne inferred")
    );
    assert!(words(&app, &path("a", "Todd")).contains("Which “ a ”?"));
    assert!(words(&app, &path("Zebedee", "Todd")).contains("No agent is known as"));
}

#[test]
fn the_vocabulary_filters_and_a_term_counts_its_uses() {
    let app = TestApp::with(FAMILY);
    let filtered = words(&app, "/vocab?q=progenitor");
    assert!(filtered.contains("⇄ descendant") && !filtered.contains("spouse"), "{filtered}");
    let term = words(&app, "/terms/employee");
    assert!(
        term.contains("A k:employee B says: B") && term.contains("0 stated and 1 inferred"),
        "{term}"
    );
}

#[test]
fn every_example_query_has_rows_on_the_sample() {
    let app = TestApp::read_only(&[]);
    let home = app.get("/", "text/html").body;
    let examples: Vec<_> =
        home.split('"').filter(|link| link.starts_with("/sparql?query=")).collect();
    assert_eq!(examples.len(), 5);
    for example in examples {
        assert!(app.get(example, "text/html").body.contains("<td>"), "{example}");
    }
}

#[test]
fn the_query_page_cuts_a_huge_value_short() {
    let query = format!(
        "SELECT ?x {{ BIND('{}' AS ?a) BIND(CONCAT(?a, ?a, ?a) AS ?x) }}",
        "x".repeat(1000)
    );
    let page = words(&TestApp::empty(&[]), &format!("/sparql?{}", encode(&[("query", &query)])));
    assert!(page.ends_with("x … cut short") && page.len() < 2500, "{page}");
}

#[test]
fn an_xml_literal_shows_its_words_without_its_tags() {
    let app = TestApp::with(
        ":a k:history '<p>Founded <b>1790</b></p>'^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral> .",
    );
    let page = words(&app, &agent("a", &[]));
    assert!(page.ends_with(" Founded 1790"), "{page}");
}
