//! Reconciliation as OpenRefine uses it.

use super::{case, each};
use crate::support::{EX, Response, TestApp, encode};
use serde_json::{Value, json};

const AGENTS: &str = r#"
:twain a k:Person ; rdfs:label "Twain, Mark, 1835-1910" ; k:variantName [ k:nameString "Clemens, Samuel" ] ;
    <http://purl.org/dc/terms/identifier> "(DLC)n79021164" ; k:dateOfBirth "1835-11-30" .
:olivia a k:Person ; rdfs:label "Clemens, Olivia Langdon" ; k:spouse :twain .
:society a k:CorporateBody ; rdfs:label "Mark Twain Society" ; k:member :smith1, :smith2 .
:smith1 a k:Person ; rdfs:label "Smith, John, 1580-1631" ; k:occupation "Explorers" .
:smith2 a k:Person ; rdfs:label "Smith, John" ; k:dateOfBirth "1938-09-13" .
:jane a k:Person ; rdfs:label "Roe, Jane" ; k:spouse :smith2 .
:james a k:Person ; rdfs:label "James, Henry, 1843-1916" .
:browning a k:Person ; rdfs:label "Browning, Robert, 1812-1889" .
:pen a k:Person ; rdfs:label "Browning, Robert Barrett" .
:saint a k:Person ; rdfs:label "Francis, Saint" .
:ship a k:CorporateBody ; rdfs:label "Francis (Ship)" .
:band a k:CorporateBody ; rdfs:label "Jane Roe" .
:many a k:Person ; rdfs:label "Li, Wei" ; k:undifferentiated true .
:wang a k:Person ; rdfs:label "王小明" .
<http://example.org/a+b?c&d#me> a k:Person ; rdfs:label "<script>alert(1)</script>" ; k:occupation "<img src=x>" .
"#;

fn post(app: &TestApp, name: &str, value: &str) -> Response {
    app.send(
        "POST",
        "/reconcile",
        &[("content-type", "application/x-www-form-urlencoded; charset=UTF-8")],
        encode(&[(name, value)]),
    )
}

pub fn candidates(app: &TestApp, query: &Value) -> Value {
    post(app, "queries", &json!({"q0": query}).to_string()).json()["q0"]["result"].take()
}

/// The agent that is matched, which must be the first of at least one candidate.
pub fn matched(app: &TestApp, query: &Value) -> Option<String> {
    let result = candidates(app, query);
    let ids = each(&result, "id");
    assert!(!ids.is_empty(), "{query}");
    assert!((1..ids.len()).all(|position| result[position]["match"] == false), "{result}");
    (result[0]["match"] == true).then(|| ids[0].clone())
}

#[test]
fn only_a_single_clear_candidate_is_a_match() {
    let app = TestApp::with(AGENTS);
    for (name, expected) in [
        ("Mark Twain", Some("twain")),
        ("clemens, samuel", Some("twain")),
        ("n79021164", Some("twain")),
        ("Smith, John, 1580-1631", Some("smith1")),
        ("Henry James", Some("james")),
        ("王 小明", Some("wang")),
        ("王明小", None),
        ("Henry, James", None),
        ("Smith, John", None),
        ("Robert Browning", None),
        ("Francis", None),
        ("Jane Roe", None),
        ("Li, Wei", None),
        ("Twain", None),
        ("Mark Twian", None),
        ("Twain, Mark, 1935-2010", None),
    ] {
        for limit in [1, 5] {
            let query = json!({"query": name, "limit": limit});
            assert_eq!(matched(&app, &query).as_deref(), expected, "{query}");
        }
    }
}

#[test]
fn types_and_properties_break_ties() {
    let app = TestApp::with(AGENTS);
    for (types, expected) in [
        (json!("Person"), Some("jane")),
        (json!(["k:CorporateBody"]), Some("band")),
        (json!(["Person", "CorporateBody"]), None),
    ] {
        let query = json!({"query": "Jane Roe", "type": types, "type_strict": "should"});
        assert_eq!(matched(&app, &query).as_deref(), expected, "{query}");
    }
    let both =
        json!({"query": "Jane Roe", "type": ["Person", "CorporateBody"], "type_strict": "all"});
    assert_eq!(candidates(&app, &both), json!([]));
    for (name, property, value, expected) in [
        ("John Smith", "dateOfBirth", json!(1938), Some("smith2")),
        ("John Smith", "k:dateOfBirth", json!("1938-09-13T00:00:00Z"), Some("smith2")),
        ("John Smith", "date of birth", json!("1580"), Some("smith1")),
        ("John Smith", "dateOfBirth", json!("1700"), None),
        ("John Smith", "occupation", json!(["", "explorers"]), Some("smith1")),
        ("John Smith", "spouse", json!("Jane Roe"), Some("smith2")),
        ("John Smith", "spouse", json!({"id": format!("{EX}jane"), "name": "?"}), Some("smith2")),
        ("John Smith", "memberOf", json!("Mark Twain Society"), None),
        ("Mark Twain", "dateOfBirth", json!("1935"), None),
        ("Mark Twain", "occupation", json!("Pilots"), Some("twain")),
        ("Mark Twain", "dcterms:identifier", json!("n00000001"), None),
        ("", "dcterms:identifier", json!("n 79021164"), Some("twain")),
        ("", "spouse", json!("Jane Roe"), None),
    ] {
        let query = json!({"query": name, "properties": [{"pid": property, "v": value}]});
        assert_eq!(matched(&app, &query).as_deref(), expected, "{query}");
    }
}

#[test]
fn a_placeholder_is_never_a_match_beside_a_described_namesake() {
    let app = TestApp::empty(&[]);
    let query = json!({"query": "Roe, Jane", "properties": [{"pid": "spouse", "v": {"id": format!("{EX}x")}}]});
    app.update("INSERT DATA { GRAPH <urn:kindred:placeholders> { :a a k:Person ; rdfs:label 'Roe, Jane' } :x k:spouse :a }");
    assert_eq!(matched(&app, &query).as_deref(), Some("a"));
    app.update("INSERT DATA { :b a k:Person ; rdfs:label 'Roe, Jane, 1950-' }");
    assert_eq!(matched(&app, &query), None);
}

#[test]
fn namesakes_beyond_the_candidates_prevent_a_match() {
    let crowd: String = (0..600)
        .map(|number| {
            format!(":{number} a k:Person ; rdfs:label 'Doe, John, {}-' .", 1000 + number)
        })
        .collect();
    let app = TestApp::with(&format!("{crowd} :0 k:gender 'male' . :599 k:gender 'male' ."));
    assert_eq!(
        matched(
            &app,
            &json!({"query": "John Doe", "properties": [{"pid": "gender", "v": "male"}]})
        ),
        None
    );
}

#[test]
fn extension_gives_inferred_links_names_and_attributes() {
    let app = TestApp::with(AGENTS);
    let [twain, society] = ["twain", "society"].map(|name| format!("{EX}{name}"));
    let request = json!({"ids": [twain, society, "nobody"], "properties": [
        {"id": "spouse"}, {"id": "k:variantName"}, {"id": "dateOfBirth"}, {"id": "member", "settings": {"limit": "1", "content": "id"}},
    ]});
    let reply = post(&app, "extend", &request.to_string()).json();
    let expected = json!({
        "spouse": [{"id": format!("{EX}olivia"), "name": "Clemens, Olivia Langdon"}],
        "k:variantName": [{"str": "Clemens, Samuel"}], "dateOfBirth": [{"str": "1835-11-30"}], "member": [],
    });
    assert_eq!(reply["rows"][&twain], expected);
    assert_eq!(reply["rows"][&society]["member"], json!([{"str": format!("{EX}smith1")}]));
    assert_eq!(reply["rows"]["nobody"]["spouse"], json!([]));
    assert_eq!(reply["meta"][0]["type"]["name"], "Person");
    assert!(reply["meta"][1]["type"].is_null());
}

#[test]
fn a_preview_may_be_framed_and_keeps_text_as_text() {
    let app = TestApp::with(AGENTS);
    let get = |route: &str| app.get(&format!("/reconcile/{route}?id={EX}a+b?c&d%23me"), "*/*");
    let (preview, flyout) = (get("preview"), get("flyout"));
    assert!(
        preview.body.contains("alert(1)") && !preview.body.contains("<script>alert"),
        "{preview:?}"
    );
    assert!(
        [preview.body.as_str(), flyout.body.as_str()]
            .iter()
            .all(|page| page.contains("src=x") && !page.contains("<img"))
    );
    let policy = preview.header("content-security-policy");
    assert!(policy.contains("default-src 'none'") && !policy.contains("frame-ancestors"));
    let location = get("view").header("location").to_owned();
    let (page, iri) = location.split_once("?iri=").unwrap();
    assert_eq!(page, format!("{}/agent", app.url));
    assert_eq!(
        percent_encoding::percent_decode_str(iri).decode_utf8_lossy(),
        format!("{EX}a+b?c&d#me")
    );
    assert_eq!(app.get("/reconcile/preview?id=javascript:alert(1)", "*/*").status, 404);
}

#[test]
fn bad_requests_name_their_cause() {
    let app = TestApp::with(AGENTS);
    let batch: Value =
        (0..201).map(|number| (format!("q{number}"), json!({"query": "x"}))).collect();
    for (name, value, status, cause) in [
        ("queries", "{", 400, "queries: EOF"),
        ("queries", r#"{"a": {}}"#, 400, "query \"a\": it needs"),
        ("queries", &batch.to_string(), 413, "limit of 200"),
        ("extend", r#"{"ids": []}"#, 400, "properties"),
        ("other", "", 400, "queries or extend"),
    ] {
        let response = post(&app, name, value);
        assert!(response.status == status && response.body.contains(cause), "{response:?}");
    }
}

#[test]
fn a_query_that_cannot_be_answered_fails_alone() {
    let app = TestApp::with(AGENTS);
    for (query, cause) in [
        (json!({"query": "x".repeat(501)}), "500"),
        (json!({"query": "x", "type": "Ship"}), "\"Ship\""),
        (json!({"properties": [{"pid": "spuose", "v": 1}]}), "did you mean spouse"),
    ] {
        let batch = json!({"a": query, "b": {"query": "Mark Twain"}});
        let reply = post(&app, "queries", &batch.to_string()).json();
        assert!(reply["a"]["error"].as_str().unwrap().contains(cause), "{reply}");
        assert_eq!(reply["b"]["result"][0]["match"], true);
    }
}

fn with(name: &str, property: &str, value: &str) -> Value {
    json!({"query": name, "properties": [{"pid": property, "v": value}]})
}

#[test]
fn dates_count_from_every_vocabulary_and_in_every_spelling() {
    let app = TestApp::start(&[&case("foreign-dates.ttl"), &case("date-forms.ttl")]);
    let further = "PREFIX : <http://example.org/> PREFIX bio: <http://purl.org/vocab/bio/0.1/>
        :e a <http://xmlns.com/foaf/0.1/Person> ; <http://xmlns.com/foaf/0.1/name> 'Eve Ntful' ;
           bio:event [ a bio:Birth ; bio:date '1749-08-28' ], [ a bio:Death ; bio:date '1990' ] .";
    app.write("POST", "/store?default", "text/turtle", further);
    for name in
        ["Quillfeder, Hanne", "Osric Tannerly", "Vaskivuo, Aune", "Brumelle, Odon", "Eve Ntful"]
    {
        for property in ["dateOfBirth", "schema:birthDate", "wdt:P569"] {
            assert_eq!(matched(&app, &with(name, property, "1990")), None, "{name}");
            assert!(matched(&app, &with(name, property, "1749")).is_some(), "{name}");
        }
    }
    let namesake = with("Mauerlind, Jost", "dateOfBirth", "1801");
    assert_eq!(matched(&app, &namesake).as_deref(), Some("01/n1"));
    for date in
        ["1901-03-02 00:00:00", "2 March 1901", "02.03.1901", "3/2/1901 0:00", "1901.0", "N/A"]
    {
        assert!(matched(&app, &with("Fenwick Aldous", "dateOfBirth", date)).is_some(), "{date}");
    }
    for date in ["1901-03-03", "13/2/1901", "soon"] {
        assert_eq!(matched(&app, &with("Fenwick Aldous", "dateOfBirth", date)), None, "{date}");
    }
}

#[test]
fn a_match_has_the_top_score() {
    let app = TestApp::start(&[&case("match-not-top-score.ttl")]);
    let properties =
        [("dateOfBirth", "1901"), ("occupation", "Millers"), ("placeOfBirth", "Velmora")]
            .map(|(pid, v)| json!({"pid": pid, "v": v}));
    let result = candidates(&app, &json!({"query": "Fenwick Aldous", "properties": properties}));
    assert_eq!(result[0]["match"], true);
    assert!(result[0]["score"].as_u64() > result[1]["score"].as_u64(), "{result}");
}

#[test]
fn an_identifier_in_any_spelling_picks_views_and_extends_an_agent() {
    let app = TestApp::with(
        ":a a k:Person ; rdfs:label 'Roe, Jane' ; k:spouse :b ; k:occupation 'Millers' ;
            owl:sameAs <http://viaf.org/viaf/999000111>, <https://isni.org/isni/0000000199900011> .
         :b a k:Person ; rdfs:label 'Roe, Jane' ; k:occupation 'Millers' .",
    );
    for (property, value) in [
        ("dcterms:identifier", "VIAF 999000111"),
        ("dcterms:identifier", "0000 0001 9990 0011"),
        ("owl:sameAs", "https://www.viaf.org/viaf/999000111/"),
        ("wdt:P214", "999000111.0"),
        ("wdt:P213", "199900011"),
    ] {
        assert_eq!(
            matched(&app, &with("Jane Roe", property, value)).as_deref(),
            Some("a"),
            "{value}"
        );
    }
    assert_eq!(matched(&app, &with(&format!("{EX}a"), "wdt:P214", "5")), None);
    let descriptions = each(&candidates(&app, &json!({"query": "Jane Roe"})), "description");
    assert_ne!(descriptions[0], descriptions[1]);
    for id in ["999000111", "https://viaf.org/viaf/999000111"] {
        let view = app.get(&format!("/reconcile/view?id={id}"), "*/*");
        assert!(view.header("location").ends_with("example%2Eorg%2Fa"), "{view:?}");
        let request = json!({"ids": [id], "properties": [{"id": "spouse"}]});
        let reply = post(&app, "extend", &request.to_string()).json();
        assert_eq!(each(&reply["rows"][id]["spouse"], "id"), ["b"]);
    }
}
