//! The vocabulary's routes.

use super::*;

#[test]
fn accept_picks_the_format() {
    let app = TestApp::read_only(&["-"]);
    for (accept, expected) in [
        ("*/*", "text/turtle"),
        ("", "text/turtle"),
        ("application/json", "application/ld+json"),
        (
            "application/ld+json; profile=\"http://www.w3.org/ns/json-ld#compacted\"",
            "application/ld+json",
        ),
        ("Application/RDF+XML", "application/rdf+xml"),
        ("text/turtle;q=0.5, application/n-triples;q=0.9, */*;q=0.1", "application/n-triples"),
        ("text/*;q=0, */*", "application/ld+json"),
        ("application/*;q=0.2, application/ld+json;q=0.1", "application/rdf+xml"),
        ("image/png, text/turtle ; q=0.001", "text/turtle"),
    ] {
        for path in ["/vocab", "/terms/parent"] {
            let response = app.get(path, accept);
            assert_eq!(
                (response.status, media_type(&response)),
                (200, expected),
                "{path} {accept}"
            );
            assert!(response.header("vary").contains("Accept"));
        }
    }
    for accept in ["image/png", "text/turtle;q=0", "*/*;q=0"] {
        let response = app.get("/vocab", accept);
        assert_refused(&response, 406, "text/turtle");
        assert!(response.header("vary").contains("Accept"));
    }
}

#[test]
fn the_routes_give_the_committed_files() {
    let app = TestApp::read_only(&["-"]);
    let version = read(in_repository("vocab/generated/kindred.nt"));
    let version = version
        .split("#versionIRI> <https://w3id.org/kindred")
        .nth(1)
        .unwrap()
        .split('>')
        .next()
        .unwrap();
    for (path, file) in [
        ("/vocab", "vocab/generated/kindred.ttl"),
        (version, "vocab/generated/kindred.ttl"),
        ("/vocab.ttl", "vocab/generated/kindred.ttl"),
        ("/vocab.jsonld", "vocab/generated/kindred.jsonld"),
        ("/vocab.rdf", "vocab/generated/kindred.rdf"),
        ("/vocab.nt", "vocab/generated/kindred.nt"),
        ("/vocab/sets/names", "vocab/generated/kindred-names.ttl"),
        ("/context.jsonld", "vocab/generated/context.jsonld"),
        ("/shapes", "shapes/shapes.ttl"),
    ] {
        assert!(
            app.get(path, "text/turtle").body == read(in_repository(file)),
            "{path} is not {file}"
        );
    }
    assert_refused(&app.get("/vocab/0.0.0", "*/*"), 404, "version");
    assert_refused(&app.get("/terms/parnet", "*/*"), 404, "did you mean parent?");
    assert_eq!(app.get("/terms/%20%3C%00", "*/*").status, 404);
}

#[test]
fn an_etag_gets_304_for_its_own_format_only() {
    let app = TestApp::read_only(&["-"]);
    for path in ["/vocab", "/terms/parent", "/shapes"] {
        let etags = format!("\"other\", {}", app.get(path, "text/turtle").header("etag"));
        let again =
            |accept| app.send("GET", path, &[("accept", accept), ("if-none-match", &etags)], "");
        let unchanged = again("text/turtle");
        assert_eq!((unchanged.status, unchanged.body.as_str()), (304, ""), "{path}");
        assert!(
            unchanged.header("vary").contains("Accept") && !unchanged.header("etag").is_empty()
        );
        assert_eq!(again("application/rdf+xml").status, 200, "{path}");
    }
}

#[test]
fn responses_are_compressed_for_clients_that_ask() {
    let app = TestApp::read_only(&["-"]);
    for path in ["/vocab", &sparql_path("SELECT * { ?s ?p ?o }")] {
        let fetch = |more| {
            reply(connect(
                &app,
                format!("GET {path} HTTP/1.1\r\nHost: a\r\nConnection: close\r\n{more}\r\n"),
            ))
        };
        let (plain, packed) = (fetch(""), fetch("Accept-Encoding: gzip\r\n"));
        assert!(packed.contains("content-encoding: gzip") && !plain.contains("content-encoding"));
        assert!(packed.len() * 2 < plain.len());
    }
}
