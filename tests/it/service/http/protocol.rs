//! The SPARQL protocol.

use super::*;
use sparesults::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput};

const CHILDREN: &str = "SELECT ?name { ?parent k:child/rdfs:label ?name }";

fn family() -> TestApp {
    TestApp::with(":todd k:parent :anne ; rdfs:label '=Tödd, \"T\" <&>' .")
}

#[test]
fn results_come_in_every_format() {
    let app = family();
    for format in [QueryResultsFormat::Json, QueryResultsFormat::Xml, QueryResultsFormat::Tsv] {
        let response = app.get(&sparql_path(CHILDREN), format.media_type());
        assert_eq!(QueryResultsFormat::from_media_type(media_type(&response)), Some(format));
        let parsed = QueryResultsParser::from_format(format).for_slice(&response.body).unwrap();
        let SliceQueryResultsParserOutput::Solutions(rows) = parsed else { panic!("{response:?}") };
        assert_eq!(
            Vec::from_iter(rows.map(|row| row.unwrap()["name"].to_string())),
            [r#""=Tödd, \"T\" <&>""#]
        );
    }
    assert_eq!(
        app.get(&sparql_path(CHILDREN), "text/csv").body,
        "name\r\n\"=Tödd, \"\"T\"\" <&>\"\r\n"
    );
    let spreadsheet = app.get(&(sparql_path(CHILDREN) + "&format=spreadsheet"), "*/*").body;
    assert!(spreadsheet.starts_with("\u{feff}name\r\n\"'=T"), "{spreadsheet}");
    assert_eq!(
        media_type(&app.get(&sparql_path("ASK {}"), "*/*")),
        "application/sparql-results+json"
    );
    assert_refused(&app.get(&sparql_path(CHILDREN), "text/turtle"), 406, "text/csv");

    for format in ["ttl", "nt", "nq", "trig", "rdf", "jsonld"]
        .map(|name| RdfFormat::from_extension(name).unwrap())
    {
        let response =
            app.get(&sparql_path("CONSTRUCT WHERE { ?a k:child ?b }"), format.media_type());
        assert_eq!(statements(&response.body, format), [":anne k:child :todd"], "{format}");
    }
}

#[test]
fn a_query_comes_by_get_by_form_or_as_the_body() {
    let app = family();
    let post = |path, media_type, body: &str| {
        app.send(
            "POST",
            path,
            &[("content-type", media_type), ("accept", "text/tab-separated-values")],
            body,
        )
    };
    let (form, direct) =
        ("application/x-www-form-urlencoded; charset=UTF-8", "application/sparql-query");
    assert_eq!(rows(&post("/sparql", form, &encode(&[("query", CHILDREN)]))).len(), 1);
    assert_eq!(
        rows(&post("/sparql", form, &encode(&[("query", CHILDREN), ("infer", "false")]))).len(),
        0
    );
    assert_eq!(rows(&post("/sparql", direct, CHILDREN)).len(), 1);
    assert_eq!(rows(&post("/sparql?infer=false", direct, CHILDREN)).len(), 0);
    assert_eq!(app.send("HEAD", &sparql_path(CHILDREN), &[], "").status, 200);

    assert_refused(&post("/sparql?infer=maybe", direct, CHILDREN), 400, "true or false");
    assert_refused(&post("/sparql", direct, "SELECT *\n{ ?a ?b }"), 400, "line 2");
    assert_refused(&post("/sparql", form, "update=CLEAR+ALL"), 401, "token");
    assert_refused(&post("/sparql", "text/plain", CHILDREN), 415, direct);
    assert_refused(
        &post("/sparql", direct, &format!("ASK {{ SERVICE SILENT <{}/sparql> {{}} }}", app.url)),
        403,
        "SERVICE",
    );
    assert_eq!(app.send("PUT", "/sparql", &[], CHILDREN).status, 405);
}

#[test]
fn a_bare_get_describes_the_service_at_its_public_address() {
    let app = TestApp::read_only(&["--public-url", "http://example.org/agents/", "-"]);
    let description = statements(&app.get("/sparql", "text/turtle").body, RdfFormat::Turtle);
    let endpoint =
        ":agents/sparql <http://www.w3.org/ns/sparql-service-description#endpoint> :agents/sparql";
    assert!(description.contains(&endpoint.to_owned()), "{description:?}");
    assert!(!description.concat().contains("SPARQL11Update"));
}

#[test]
fn the_query_that_the_server_suggests_has_rows_that_are_inferred() {
    let app = TestApp::read_only(&[]);
    eventually("a query is suggested", || app.log().contains("query="));
    let log = app.log();
    let query = log.split("query=").nth(1).unwrap().split('\'').next().unwrap();
    assert!(!rows(&app.query(query)).is_empty());
    assert!(
        rows(&app.get(&(sparql_path(query) + "&infer=false"), "text/tab-separated-values"))
            .is_empty()
    );
}

#[test]
fn other_sites_may_read() {
    let app = family();
    let origin = ("origin", "http://example.org");
    for path in ["/vocab", &sparql_path(CHILDREN), &sparql_path("nonsense")] {
        assert_eq!(app.send("GET", path, &[origin], "").header("access-control-allow-origin"), "*");
    }
    let asks = [
        origin,
        ("access-control-request-method", "POST"),
        ("access-control-request-headers", "content-type"),
    ];
    let preflight = app.send("OPTIONS", "/sparql", &asks, "");
    assert!(
        preflight.status < 300
            && preflight.header("access-control-allow-headers").contains("content-type")
    );
}

#[test]
fn clients_own_habits_are_met() {
    let app = TestApp::empty(&[]);
    let insert = |object: &str| turtle(&format!("INSERT DATA {{ :a k:parent {object} }}"));
    let form = "application/x-www-form-urlencoded";
    let updates =
        [("application/sparql-update", insert(":b")), (form, encode(&[("update", &insert(":c"))]))];
    for (media_type, body) in updates {
        assert_eq!(app.send("POST", "/sparql", &[("content-type", media_type)], &body).status, 401);
        assert_eq!(app.write("POST", "/sparql", media_type, body).status, 204);
    }
    let by_get = format!("/sparql?{}", encode(&[("update", &insert(":d"))]));
    assert_eq!(app.write("GET", &by_get, "text/plain", "").status, 400);

    let parents = sparql_path(&turtle("SELECT ?o { :a k:parent ?o }"));
    let response =
        app.get(&format!("{parents}&default-graph-uri=urn:x-rdflib:default&format=tsv"), "*/*");
    assert_eq!(rows(&response), [":b", ":c"]);
    let graph = sparql_path("CONSTRUCT WHERE { ?s k:parent ?o }");
    let response = app.get(&format!("{graph}&format=json"), "*/*");
    assert_eq!(media_type(&response), "application/ld+json");
}

#[test]
fn a_get_query_has_an_etag_until_the_next_write_if_its_answer_is_fixed() {
    let app = TestApp::with(":a k:parent :b .");
    // One that is answered in place, and one that is streamed.
    for query in ["ASK { ?s k:child ?o }", "SELECT * { ?s ?p ?o }"] {
        let path = sparql_path(query);
        let etag = app.get(&path, "*/*").header("etag").to_owned();
        let again =
            |accept| app.send("GET", &path, &[("if-none-match", &etag), ("accept", accept)], "");
        assert_eq!((again("*/*").status, again("text/csv").status), (304, 200));
        apply(&app, "INSERT DATA { [] k:parent :b }");
        assert_eq!(again("*/*").status, 200);
    }
    for query in [
        "SELECT (NOW() AS ?t) {}",
        "ASK { FILTER EXISTS { FILTER (RAND() < 0.5) } }",
        "CONSTRUCT { [] a k:Agent } {}",
    ] {
        assert_eq!(app.get(&sparql_path(query), "*/*").header("etag"), "");
    }
}
