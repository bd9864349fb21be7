//! What Kindred does not read is refused once, by name.

use super::*;

#[test]
fn a_foreign_format_is_named() {
    for (content, name) in [
        ("<!DOCTYPE html>\n<html lang=en><body>Log in<br></body></html>", "an HTML page"),
        ("<html><body></body></html>", "an HTML page"),
        (r#"<r:record xmlns:r="http://www.orcid.org/ns/record"/>"#, "an ORCID record"),
        (r#"{"orcid-identifier": {"path": "0"}, "person": {}}"#, "an ORCID record"),
        (r#"{"head": {"vars": []}, "results": {"bindings": []}}"#, "SPARQL results"),
        (r#"<sparql xmlns="http://www.w3.org/2005/sparql-results#"/>"#, "SPARQL results"),
        (r#"<ead xmlns="urn:isbn:1-931666-22-9"></ead>"#, "an EAD finding aid"),
        ("<OAI-PMH><record><metadata><dc/></metadata></record></OAI-PMH>", "OAI-PMH response"),
        ("<people><person>Anne</person></people>", "its root is <people>"),
        (r#"[{"name": "Anne", "mother": {"name": "Maud"}}, {"age": 3}]"#, "JSON of a kind"),
        ("0 HEAD\n1 CHAR UTF-8\n", "GEDCOM"),
    ] {
        let message = refusal("download", content);
        assert_says(&message, name);
        assert_eq!(message.lines().count(), 1, "{message}");
    }
}

#[test]
fn rdf_xml_may_start_with_a_class() {
    let person =
        r#"<f:Person xmlns:f="http://xmlns.com/foaf/0.1/"><f:name>Anne</f:name></f:Person>"#;
    load("a.xml", person).assert_has(&["Anne | a | Person"]);
}
