//! The data in other people's terms. tests/interop/test_exports.py reads it with their tools.

use super::case;
use super::dated::dated;
use crate::pages::agent;
use crate::support::{EX, PREFIXES, TestApp, encode, kindred};

const CAST: &str = "
    :ann a k:Person ; rdfs:label '=Ann <&>' ; k:adoptiveParent :bob ; k:trusteeOf :firm ; owl:sameAs :ann2 .
    :ann2 a k:Person ; k:memberOf :clan . :bob a k:Person ; rdfs:label 'Bob' ; k:teacher :unknown .
    :firm a k:CorporateBody ; rdfs:label 'Firm' . :clan a k:Family ; rdfs:label 'Clan' .";

/// The links of N-Triples in RDA's elements, without their namespaces, in order.
fn rda_links(triples: &str) -> Vec<String> {
    let plain = triples.replace(EX, "").replace("http://rdaregistry.info/Elements/a/", "");
    let plain = plain.replace(['<', '>'], "");
    let links = plain.lines().filter(|line| line.contains(" P5") && !line.contains('"'));
    let mut links = Vec::from_iter(links.map(|line| line.trim_end_matches(" .").to_owned()));
    links.sort();
    links
}

#[test]
fn each_link_gets_the_most_specific_rda_element_and_its_reciprocal() {
    let run = kindred(&["infer", "--terms", "RDA", "-"], format!("{PREFIXES}{CAST}"));
    let of_ann = ["ann P50233 clan", "ann P50287 firm", "ann P50316 bob", "bob P50316 ann"];
    let back = ["clan P50056 ann", "firm P50285 ann"];
    let all = [&of_ann[..3], &["bob P50315 unknown"], &of_ann[3..], &back, &["unknown P50220 bob"]]
        .concat();
    assert_eq!(rda_links(&run.out), all);
    assert!(!run.out.contains("w3id.org") && run.out.contains("P50117> \"Bob\""), "{run:?}");

    let app = TestApp::with(CAST);
    assert_eq!(rda_links(&app.get("/dump?terms=rda", "*/*").body), all);
    let one = app.get(&agent("ann2", &[("terms", "rda"), ("format", "nt")]), "*/*");
    assert_eq!(rda_links(&one.body), [&of_ann[..], &back].concat());
    assert_ne!(
        app.get("/dump?terms=rda", "*/*").header("etag"),
        app.get("/dump", "*/*").header("etag")
    );
    app.update("INSERT DATA { :book a k:Work }");
    assert_eq!(app.get(&agent("book", &[("terms", "rda")]), "*/*").status, 404);
    for refused in ["/dump?terms=foaf", "/dump?terms=rda&only=stated"] {
        assert_eq!(app.get(refused, "*/*").status, 400);
    }
}

/// The cells of these columns, a line for each row, in order.
fn rows(table: &str, columns: &[usize]) -> Vec<String> {
    let records = csv::Reader::from_reader(table.as_bytes()).into_records().map(Result::unwrap);
    let line =
        |row: csv::StringRecord| Vec::from_iter(columns.iter().map(|at| &row[*at])).join(" ");
    let mut lines = Vec::from_iter(records.map(|row| line(row).replace(EX, "").trim().to_owned()));
    lines.sort();
    lines
}

#[test]
fn a_network_has_each_agent_once_and_an_edge_for_each_relationship() {
    let terms = dated("firm", "trustee", "ann", "1950", "1955")
        + &dated("ann2", "trusteeOf", "firm", "1960", "1965");
    let turtle = format!("{CAST}{terms}");
    let edges = kindred(&["network", "--to", "csv", "-"], format!("{PREFIXES}{turtle}")).out;
    let expected = [
        "ann adoptive parent bob",
        "clan member ann",
        "firm trustee ann 1950 1955",
        "firm trustee ann 1960 1965",
        "unknown student bob",
    ];
    assert_eq!(rows(&edges, &[0, 3, 1, 5, 6]), expected);

    let app = TestApp::with(&turtle);
    let nodes = |more: &[(&str, &str)]| {
        rows(&app.get(&format!("/network?table=nodes&{}", encode(more)), "*/*").body, &[1])
    };
    assert_eq!(nodes(&[]), ["'=Ann <&>", "Bob", "Clan", "Firm", "unknown"]);
    let firm = format!("{EX}firm");
    assert_eq!(nodes(&[("iri", &firm), ("hops", "1")]), ["'=Ann <&>", "Firm"]);
    assert_eq!(nodes(&[("iri", &firm)]).len(), 4);
    assert_eq!(nodes(&[("iri", &firm), ("at", "1957")]), ["Firm"]);
    assert_eq!(app.get("/network?iri=urn:x:nobody", "*/*").status, 404);
}

#[test]
fn a_local_designator_has_its_own_edge_and_words() {
    let vocabulary = case("../own-terms/own.toml");
    let link = "<urn:a> <https://library.example/terms/physician> <urn:b> .";
    let edges = kindred(&["network", "--to", "csv", "--vocab", &vocabulary, "-"], link).out;
    assert_eq!(rows(&edges, &[0, 3, 1]), ["urn:b patient urn:a"]);
    let app = TestApp::empty(&["--vocab", &vocabulary]);
    app.write("POST", "/store?default", "text/turtle", link);
    let path = app.get("/path?from=urn:b&to=urn:a", "*/*").json();
    assert_eq!(path["steps"][0][0]["text"], "urn:a is treated by urn:b");
}

#[test]
fn a_role_is_an_edge_and_no_node() {
    let file = case("schema-role.jsonld");
    let edges = kindred(&["network", "--to", "csv", &file], "").out;
    assert_eq!(rows(&edges, &[0, 3, 1, 5]), ["05/mill employee 05/pia 2001"]);
    assert_eq!(kindred(&["network", &file], "").out.matches("<node ").count(), 2);
    let links = rda_links(&kindred(&["infer", "--terms", "rda", &file], "").out);
    assert_eq!(links, ["05/mill P50026 05/pia", "05/pia P50096 05/mill"]);
}
