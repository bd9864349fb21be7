//! Answers that Oxigraph alone gets wrong, and valid queries that are easy to refuse by mistake.

use super::*;

#[test]
fn each_case_gives_its_expected_answer() {
    let cases = std::fs::read_dir(in_repository("tests/cases/sparql")).unwrap();
    let cases = Vec::from_iter(cases.map(|case| case.unwrap().path()));
    assert!(cases.len() >= 8);
    for case in cases {
        let files =
            Vec::from_iter(std::fs::read_dir(&case).unwrap().map(|file| file.unwrap().path()));
        let data = files.iter().find(|file| file.file_stem().unwrap() == "data").unwrap();
        let optional = |name| std::fs::read_to_string(case.join(name)).unwrap_or_default();
        let flags = optional("flags");
        let app = TestApp::start(&Vec::from_iter(flags.split_whitespace().chain(data.to_str())));
        apply(&app, &optional("update.ru"));
        let answer = app.query(&read(case.join("query.rq"))).body;
        assert_eq!(answer, read(case.join("expected.tsv")), "{}", case.display());
    }
}

fn in_order(app: &TestApp, query: &str) -> Vec<String> {
    let response = app.query(query);
    assert_eq!(response.status, 200, "{response:?}");
    response.body.lines().skip(1).map(short).collect()
}

#[test]
fn any_mix_of_terms_has_one_order() {
    let typed = |text: &str, datatype: &str| {
        format!("\"{text}\"^^<http://www.w3.org/2001/XMLSchema#{datatype}>")
    };
    let mut ordered = Vec::from([":a", ":b"].map(String::from));
    ordered.push(typed("-INF", "double"));
    ordered
        .extend(["-3", "2", "9.5", "10", "9007199254740992", "9007199254740993"].map(String::from));
    ordered.extend([typed("NaN", "double"), "false".into(), "true".into()]);
    ordered.extend([typed("-0044", "gYear"), typed("1901-03-02", "date"), typed("1902", "gYear")]);
    ordered.extend(
        ["2001-01-01T13:00:00+02:00", "2001-01-01T12:00:00"].map(|it| typed(it, "dateTime")),
    );
    ordered.extend(
        ["\"10\"", "\"9\"", "\"Zed\"@en", "\"abcdefgh1\"", "\"abcdefgh2\""].map(String::from),
    );
    let app = TestApp::empty(&[]);
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..10 {
        let mut shuffled = [ordered.clone(), ordered.clone()].concat();
        rng.shuffle(&mut shuffled);
        let values = format!("{{ VALUES ?v {{ {} }} }}", shuffled.join(" "));
        assert_eq!(in_order(&app, &format!("SELECT DISTINCT ?v {values} ORDER BY ?v")), ordered);
        let last =
            in_order(&app, &format!("SELECT ?v {values} ORDER BY DESC(?v) OFFSET 1 LIMIT 2"));
        assert_eq!(last, ["\"abcdefgh2\"", "\"abcdefgh1\""]);
        assert_eq!(
            in_order(&app, &format!("SELECT (MAX(?v) AS ?last) {values}")),
            ["\"abcdefgh2\""]
        );
    }
}

#[test]
fn a_sort_with_a_limit_keeps_only_its_first_rows() {
    let app = TestApp::empty(&["--max-memory", "2", "--timeout", "600"]);
    let numbers = numbered(300, " ", |n| n.to_string());
    let rows = format!(
        "{{ VALUES ?a {{ {numbers} }} VALUES ?b {{ {numbers} }} BIND (?a * 300 + ?b AS ?n) }}"
    );
    assert_eq!(
        in_order(&app, &format!("SELECT ?n {rows} ORDER BY DESC(?n) LIMIT 2")),
        ["89999", "89998"]
    );
    let distinct = format!("SELECT DISTINCT ?b {rows} ORDER BY DESC(?b) OFFSET 1 LIMIT 2");
    assert_eq!(in_order(&app, &distinct), ["298", "297"]);
    assert_refused(&app.query(&format!("SELECT ?n {rows} ORDER BY ?n")), 413, "--max-memory");
}

#[test]
fn an_alternative_gives_a_row_for_each_side_that_holds() {
    let app = TestApp::with(":a k:teacher :b ; k:child :b .");
    for pattern in [":a k:teacher|k:child ?o", "?s k:teacher|k:child :b", ":a k:teacher|k:child :b"]
    {
        assert_eq!(in_order(&app, &format!("SELECT (COUNT(*) AS ?n) {{ {pattern} }}")), ["2"]);
    }
}

#[test]
fn the_right_side_of_optional_starts_from_the_left_sides_values() {
    let persons = numbered(3000, "\n", |n| format!(":n{n} a k:Person ; k:parent :p{} .", n / 2));
    let scratch = Scratch::new();
    // Evaluated alone, each of these would have nine million rows to hold.
    let app =
        TestApp::start(&["--max-memory", "4", &scratch.file("persons.ttl", turtle(&persons))]);
    let pairs = "?a a k:Person . ?b a k:Person";
    for right in [
        format!("{pairs} . ?a k:parent ?c . ?b k:parent ?c MINUS {{ ?c k:spouse ?z }}"),
        format!("{pairs} . ?a k:parent ?c VALUES ?any {{ 1 }}"),
        format!("{{ SELECT DISTINCT ?a ?b {{ {pairs} }} }} ?a k:parent ?c"),
    ] {
        let query =
            format!("SELECT ?c {{ VALUES (?a ?b) {{ (:n0 :n1) }} OPTIONAL {{ {right} }} }}");
        assert_eq!(in_order(&app, &query), [":p0"]);
    }
}

#[test]
fn a_language_tag_has_one_spelling_through_every_write() {
    let document = format!(
        r#"{{"@id": "{EX}a", "http://xmlns.com/foaf/0.1/name": {{"@value": "Ann", "@language": "en-GB"}}}}"#
    );
    let app = TestApp::empty(&[]);
    assert_eq!(app.write("POST", "/store?default", "application/ld+json", document).status, 204);
    assert!(app.ask(":a rdfs:label 'Ann'@EN-gb"));
    apply(&app, "DELETE DATA { :a foaf:name 'Ann'@en-GB }");
    assert_eq!(dump(&app, "all"), [""; 0]);
}

#[test]
fn an_update_given_as_a_query_is_told_where_to_go() {
    assert_fails(
        &kindred(&["query", "PREFIX a: <a:> INSERT DATA { a:a a:b 1 }"], ""),
        1,
        &["/update"],
    );
}
