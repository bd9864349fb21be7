//! What the pages say. tests/interop/test_browser.py uses them as a person would.

use crate::support::{EX, TestApp, encode};

/// The words of a page, without its markup.
pub fn words(app: &TestApp, path: &str) -> String {
    let response = app.get(path, "text/html");
    assert_eq!(response.status, 200, "{response:?}");
    let main = response.body.split("<main").nth(1).unwrap();
    let outside_picture = main.split("<figure").flat_map(|part| part.rsplit("</figure>").next());
    let pieces = outside_picture
        .flat_map(|part| part.split('<'))
        .flat_map(|piece| Some(piece.split_once('>')?.1));
    pieces.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

pub fn agent(name: &str, more: &[(&str, &str)]) -> String {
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

#[test]
fn other_vocabularies_show_under_kindreds_labels() {
    let app = TestApp::with(
        "PREFIX g: <https://d-nb.info/standards/elementset/gnd#>
         :a a g:DifferentiatedPerson ; g:preferredNameForThePerson 'Erfunden, Adele' ;
            g:variantNameForThePerson 'Erdacht, A.' ; g:dateOfBirth '1901-03-02' ; g:dateOfDeath '1980' ;
            <https://d-nb.info/standards/elementset/agrelon#hasSpouse> :b ; g:geographicAreaCode '7' .
         :b rdfs:label 'Bruno' . :book rdfs:label 'The salt ledger' ; :contribution [ :agent :a ] .",
    );
    let page = words(&app, &agent("a", &[]));
    assert!(page.starts_with("Person Erfunden, Adele 1901–1980 "), "{page}");
    let rest = "See also Spouse Bruno Names Variant name Erdacht, A. Attributes Date of birth 1901-03-02 \
        Date of death 1980 Mentioned by Each of these names it, by the property that it is listed under. \
        Agent The salt ledger Other statements Geographic area code 7";
    assert!(page.ends_with(rest), "{page}");
    assert!(words(&app, &agent("b", &[])).ends_with("Spouse Erfunden, Adele inferred"));
}

#[test]
fn a_page_names_agents_and_designators_in_the_readers_language() {
    let app = TestApp::with(
        ":a a k:CorporateBody ; rdfs:label 'The mill'@en, 'Die Mühle'@de, 'Le moulin'@fr ; k:successor :b .
         :b a k:CorporateBody ; rdfs:label 'Works', 'Werke'@de .",
    );
    let get = |path: &str, accept, languages| {
        app.send("GET", path, &[("accept", accept), ("accept-language", languages)], "")
    };
    let page = get(&agent("a", &[]), "text/html", "sv, fr;q=0.5, de-CH;q=0.8");
    for text in ["<h1><bdi>Die Mühle<", "lang=\"de\"", ">Nachfolger<", ">Werke<"] {
        assert!(page.body.contains(text), "{text}: {}", page.body);
    }
    assert!(page.header("vary").contains("Accept-Language"));
    assert!(
        get(&agent("a", &[]), "text/html", "de;q=0, ;;, *").body.contains("<h1><bdi>The mill<")
    );
    assert_eq!(get("/search?q=mill", "*/*", "fr").json()["results"][0]["label"], "Le moulin");
}

#[test]
fn a_lineage_reaches_further_and_stops_at_a_circle_and_at_its_limits() {
    let line: String = (0..30)
        .map(|n| format!(":g{n} k:parent :g{} ; rdfs:label 'G{n}' .", (n + 1) % 30))
        .collect();
    let page = TestApp::with(&line).get(&agent("g10", &[]), "text/html").body;
    let tree = page.split("Family tree").nth(1).unwrap();
    let shown = Vec::from_iter((0..30).filter(|n| tree.contains(&format!("<title>G{n}<"))));
    assert_eq!(shown, Vec::from_iter(6..=14));
    assert!(tree.contains("There are more"));
}

#[test]
fn results_and_the_home_page_give_names() {
    let app = TestApp::with(
        ":hub k:friend :a, :b, :c . :a rdfs:label 'Ann' . :z a k:Person ; rdfs:label 'Zed' .",
    );
    assert!(words(&app, "/").contains("Start from an agent Ann Zed Try"));
    let query = encode(&[("query", "SELECT ?s { ?s a k:Person }")]);
    assert!(words(&app, &format!("/sparql?{query}")).ends_with("example.org/z Zed"));
}

#[test]
fn a_page_describes_its_agent_to_search_engines() {
    let app = TestApp::with(
        ":a a k:Person ; rdfs:label '</script><!--' ; k:dateOfBirth '1901' ; k:adoptiveParent :b ; k:employer :c .
         :b a k:Person ; rdfs:label 'B' . :c a k:CorporateBody ; rdfs:label 'C' .
         [] a k:Relationship ; k:relationshipFrom :a ; k:relationshipTo :c ; k:designator k:employer ;
            k:relationshipStart '1930' .",
    );
    let page = app.get(&agent("a", &[]), "text/html").body;
    let block = page.split("<script type=\"application/ld+json\">").nth(1).unwrap();
    let json: serde_json::Value = serde_json::from_str(block.split('<').next().unwrap()).unwrap();
    assert_eq!([&json["name"], &json["birthDate"]], ["</script><!--", "1901"]);
    assert_eq!(json["parent"][0]["name"], "B");
    let role = &json["worksFor"][0];
    assert_eq!([&role["startDate"], &role["worksFor"]["@type"]], ["1930", "Organization"]);
}
