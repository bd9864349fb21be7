//! ROR's JSON.

use super::*;
use serde_json::{Value, json};

fn organization(number: u8, name: &str, relationships: Value) -> Value {
    json!({
        "id": format!("https://ror.org/0000000{number:02}"),
        "names": [{"value": "DI", "types": ["acronym"]}, {"value": name, "types": ["label", "ror_display"]}],
        "relationships": relationships,
        "status": "active",
    })
}

fn to(kind: &str, number: u8, label: &str) -> Value {
    json!({"type": kind, "id": format!("https://ror.org/0000000{number:02}"), "label": label})
}

#[test]
fn a_record_a_reply_and_the_dump_give_the_same() {
    let mut record = organization(
        1,
        "Institute",
        json!([to("parent", 2, "University"), to("predecessor", 3, "Lab")]),
    );
    record["established"] = json!(1921);
    record["locations"] =
        json!([{"geonames_details": {"name": "Tarn", "country_name": "Velmora"}}]);
    record["external_ids"] = json!([
        {"type": "wikidata", "all": ["Q1", "Q2"], "preferred": "Q2"},
        {"type": "isni", "all": ["0000 0001 2345 678X"], "preferred": null},
        {"type": "grid", "all": ["grid.1"], "preferred": "grid.1"},
    ]);
    let alone = load("a.json", record.to_string());
    alone.assert_has(&[
        "Institute | hierarchicalSuperior | University",
        "Lab | successor | Institute",
        "University | a | CorporateBody",
        "Institute | variantName | DI",
        "Institute | dateOfEstablishment | 1921",
        "Institute | country | Velmora",
        "Institute | sameAs | http://www.wikidata.org/entity/Q2",
        "Institute | sameAs | https://isni.org/isni/000000012345678X",
    ]);
    alone.assert_lacks("entity/Q1");
    let parent = alone
        .quads
        .iter()
        .find(|quad| quad.predicate.as_str().ends_with("/hierarchicalSuperior"))
        .unwrap();
    assert_eq!(
        parent.subject.to_string() + &parent.object.to_string(),
        "<https://ror.org/000000001><https://ror.org/000000002>"
    );
    for text in [
        format!("{:#}", json!([record])),
        json!({"number_of_results": 1, "items": [record]}).to_string(),
        json!({"items": [{"score": 1, "organization": record}]}).to_string(),
        format!("{record}\n{record}\n").replace('/', "\\/"),
    ] {
        assert_eq!(load("a", text).facts(), alone.facts());
    }
}

#[test]
fn schema_1_is_read_too() {
    let record = json!({
        "id": "https://ror.org/000000001", "name": "Institute", "aliases": ["The Inst"],
        "relationships": [to("Child", 2, "Lab")],
        "external_ids": {"Wikidata": {"preferred": null, "all": ["Q2"]}, "GRID": {"all": "grid.1"}},
    });
    load("a.json", record.to_string()).assert_has(&[
        "Lab | hierarchicalSuperior | Institute",
        "Institute | variantName | The Inst",
        "Institute | sameAs | http://www.wikidata.org/entity/Q2",
    ]);
}

#[test]
fn a_link_goes_by_id_alone_and_a_withdrawn_record_leads_to_its_successor() {
    let mut withdrawn = organization(4, "Duplicate", json!([to("successor", 1, "Institute")]));
    withdrawn["status"] = json!("withdrawn");
    let dump = json!([
        organization(1, "Institute", json!([to("parent", 2, "Ministry")])),
        organization(3, "Ministry", json!([])),
        withdrawn
    ]);
    let loaded = load("a.json", dump.to_string());
    assert_says(&loaded.messages, "1 link: mapped 1 link to a placeholder");
    loaded.assert_has(&["Duplicate | isReplacedBy | Institute"]);
    loaded.assert_lacks("| successor |");
}
