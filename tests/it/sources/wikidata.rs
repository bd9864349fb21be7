//! Wikidata's JSON.

use super::*;
use serde_json::{Value, json};

const WD: &str = "http://www.wikidata.org/entity/";

fn snak(value: Value) -> Value {
    json!({"snaktype": "value", "datavalue": {"value": value}})
}

fn item(number: u32) -> Value {
    snak(json!({"entity-type": "item", "numeric-id": number}))
}

fn time(date: &str, precision: u8) -> Value {
    snak(json!({"time": format!("+{date}T00:00:00Z"), "precision": precision}))
}

fn claim(mainsnak: Value, rank: &str) -> Value {
    json!({"mainsnak": mainsnak, "rank": rank})
}

fn entity(number: u32, label: &str, class: u32, mut claims: Value) -> Value {
    claims["P31"] = json!([claim(item(class), "normal")]);
    let labels = json!({"en": {"language": "en", "value": label}});
    json!({"type": "item", "id": format!("Q{number}"), "labels": labels, "aliases": [], "claims": claims})
}

fn orla() -> Value {
    let mut marriage = claim(item(2), "normal");
    marriage["qualifiers"] =
        json!({"P580": [time("1921-06-01", 10)], "P582": [time("1930-01-01", 9)]});
    marriage["references"] =
        json!([{"snaks": {"P854": [snak(json!("https://example.org/banns"))]}}]);
    let claims = json!({
        "P26": [marriage, claim(item(3), "deprecated"), claim(item(4), "preferred"), claim(json!({"snaktype": "somevalue"}), "normal")],
        "P569": [claim(time("1900-01-01", 9), "normal"), claim(time("1901-03-02", 11), "preferred")],
        "P214": [claim(snak(json!("123")), "normal")],
        "P625": [claim(snak(json!({"latitude": 1.5, "precision": null})), "normal")],
        "P9999": [claim(item(2), "normal")],
    });
    let mut orla = entity(1, "Orla", 5, claims);
    orla["aliases"] = json!({"de": [{"language": "de", "value": "Orla V."}], "zh-classical": [{"language": "zh-classical", "value": "x"}]});
    orla
}

#[test]
fn an_entity_a_reply_and_the_dump_give_the_same() {
    let alone = load("Q1.json", orla().to_string());
    alone.assert_has(&[
        "Orla | a | Person",
        "Orla | dateOfBirth | 1901-03-02",
        "Orla | altLabel | Orla V.",
        "Orla | identifier | (wikidata)Q1",
        "Orla | sameAs | http://viaf.org/viaf/123",
        &format!("{WD}Q2 | spouse | Orla"),
        &format!("{WD}Q4 | spouse | Orla"),
    ]);
    alone.assert_lacks("Q3");
    alone.assert_lacks("1900");
    let marriage =
        format!("Orla spouse {WD}Q2; start 1921-06; end 1930; source https://example.org/banns");
    assert_eq!(alone.relationships(), [marriage]);
    for text in [
        format!("{:#}", json!({"entities": {"Q1": orla()}, "success": 1})),
        format!("[\n{}\n]\n", orla()),
    ] {
        assert_eq!(load("a", text).facts(), alone.facts());
    }
}

#[test]
fn what_is_no_agent_is_skipped_and_counted() {
    let firm = entity(5, "Firm", 99_999_999, json!({"P1454": [claim(item(6), "normal")]}));
    let property = json!({"type": "property", "id": "P1", "claims": []});
    let dump = json!([
        orla(),
        entity(2, "Ivo", 5, json!({})),
        entity(3, "A novel", 7_725_634, json!({})),
        property,
        firm
    ]);
    let loaded = load("a.json", dump.to_string());
    loaded.assert_has(&["Ivo | spouse | Orla", "Firm | a | CorporateBody"]);
    loaded.assert_lacks("A novel");
    assert_says(
        &loaded.messages,
        "5 records: mapped 2 persons, 1 body; skipped 2 that are no agents",
    );
    assert_says(&loaded.messages, "Not recognized between agents: ");
    assert_says(&loaded.messages, "P9999 (1)");
}

#[test]
fn a_redirected_item_is_replaced_by_its_target() {
    let old = entity(7, "Old Orla", 5, json!({})).to_string();
    let reply = json!({"entities": {"Q7": orla(), "Q8": {"id": "Q8", "missing": ""}}}).to_string();
    let loaded = load_with(&[], &[("new.json", reply.as_bytes()), ("old.json", old.as_bytes())]);
    loaded.assert_has(&[&format!("{WD}Q7 | isReplacedBy | Orla")]);
    loaded.assert_lacks("Old Orla");
    assert_says(&loaded.messages, "1 missing");
}

#[test]
fn a_link_whose_end_may_be_no_agent_waits_for_the_flag() {
    let mill = entity(1, "Mill", 43_229, json!({"P1365": [claim(item(2), "normal")]})).to_string();
    let plain = load("a.json", &mill);
    plain.assert_lacks("predecessor");
    assert_says(&plain.messages, "--assume-agents would add 1 link");
    let assumed = load_with(&["--assume-agents"], &[("a.json", mill.as_bytes())]);
    assumed.assert_has(&[&format!("{WD}Q2 | successor | Mill")]);
}

#[test]
fn a_bad_line_of_the_dump_is_named_and_lenient_goes_on() {
    let wrong_shape = json!({"type": "item", "id": "Q9", "labels": 3});
    let dump = format!(
        "[\n{},\n{{\"id\": \"Q8\", \"labels\": {{,\n{wrong_shape},\n{}\n]",
        orla(),
        entity(2, "Ivo", 5, json!({}))
    );
    assert_says(&refusal("a.json", &dump), "a.json:3:");
    let loaded = load_with(&["--lenient"], &[("a.json", dump.as_bytes())]);
    loaded.assert_has(&["Ivo | spouse | Orla"]);
    assert_says(&loaded.messages, "skipped a.json:4:");
    assert_says(&loaded.messages, "2 unreadable");
    assert_says(&refusal("a.json", format!("[\n{},\n", orla())), "ends before its array is closed");
}

#[test]
fn lines_that_were_cut_from_the_dump_load() {
    let line = |number| format!("{},\n", entity(number, &format!("Q{number}"), 5, json!({})));
    let lines = line(1) + &line(2);
    let both = ["Q1 | a | Person", "Q2 | a | Person"];
    load("grep.json", &lines).assert_has(&both);

    let head = format!("[\n{lines}");
    assert_says(&refusal("head.json", &head), "head.json:4:1: the file ends before its array");
    load_with(&["--lenient"], &[("head.json", head.as_bytes())]).assert_has(&both);
}
