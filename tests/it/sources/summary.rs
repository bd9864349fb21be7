//! Understanding nothing never looks like success, and `--assume-agents`.

use super::*;
use crate::support::{PREFIXES, TestApp};

const MEMBERS: &str = "PREFIX s: <http://schema.org/>
    :edda a k:Person, s:Person ; k:parent :maud ; s:memberOf :mill ; :owes :maud, :mill, :idea ; :likes :maud .
    :maud a s:Person . :mill a s:Organization .";

fn turtle(statements: &str) -> String {
    format!("{PREFIXES}{statements}")
}

#[test]
fn the_summary_counts_what_was_recognized_and_what_was_not() {
    for flags in [&[][..], &["--stream"]] {
        let messages = load_with(flags, &[("a.ttl", turtle(MEMBERS).as_bytes())]).messages;
        assert_says(&messages, "Recognized 3 agents (2 persons, 1 body) and 1 link\n");
        assert_says(
            &messages,
            "between agents: http://example.org/owes (2), http://example.org/likes (1), schema:memberOf (1)\n",
        );
        assert_says(&messages, "--assume-agents would add 1 link\n");
    }
}

#[test]
fn the_users_axioms_count_wherever_they_stand() {
    let data = turtle(":edda a :Miller ; :mum :maud .");
    let axioms = turtle(":mum rdfs:subPropertyOf k:parent . :Miller rdfs:subClassOf k:Person .");
    let expected = "Recognized 1 agent (1 person) and 1 link";
    let files: [File; 2] = [("a.ttl", data.as_bytes()), ("b.ttl", axioms.as_bytes())];
    assert_says(&load_with(&[], &files).messages, expected);
    let messages = kindred(&["infer", "--axioms", "b.ttl", "a.ttl"], &files).err;
    assert!(messages.starts_with(expected), "{messages}");
}

#[test]
fn check_fails_on_input_that_holds_no_agent_and_no_link() {
    let check =
        |name: &str, content: &str| kindred(&["check", name], &[(name, content.as_bytes())]);
    let no_agent = r#"{"type": "item", "id": "Q1", "claims": {}}"#;
    for run in [check("a.ttl", &turtle(":a a :Book ; :title 'A' .")), check("a.json", no_agent)] {
        assert_eq!(run.status, 1, "{run:?}");
        assert_says(&run.err, "no agent and no link");
    }
    assert_eq!(check("a.ttl", "").status, 0);
    assert_eq!(check("a.mrk", "=LDR  00000dz  a2200000n  4500\n=001  gone\n").status, 0);
    assert_eq!(check("a.csv", "name,relationship,other\nEdda,parent,Maud\n").status, 0);
}

#[test]
fn infer_applies_the_assumptions_without_writing_them() {
    for flags in [&["--assume-agents"][..], &["--assume-agents", "--stream"]] {
        let loaded = load_with(flags, &[("a.ttl", turtle(MEMBERS).as_bytes())]);
        loaded.assert_has(&["http://example.org/mill | member | http://example.org/edda"]);
        loaded.assert_lacks("subPropertyOf");
        assert_says(&loaded.messages, "and 2 links");
        assert!(!loaded.messages.contains("would add"), "{}", loaded.messages);
    }
}

#[test]
fn a_store_keeps_the_assumptions_in_a_graph_until_that_is_dropped() {
    let app = TestApp::empty(&["--assume-agents"]);
    let put = |graph: &str| {
        app.write("PUT", &format!("/store?{graph}"), "text/turtle", turtle(MEMBERS)).status
    };
    assert_eq!(put("default"), 204);
    assert!(app.ask(":mill k:member :edda"));

    let inferred = app.write("POST", "/infer", "text/turtle", turtle(MEMBERS));
    assert!(
        inferred.body.contains("terms/member>") && !inferred.body.contains("subPropertyOf"),
        "{inferred:?}"
    );
    assert_says(
        inferred.header("kindred-summary"),
        "Recognized 3 agents (2 persons, 1 body) and 2 links; Not recognized",
    );

    assert_eq!(app.update("DROP GRAPH <urn:kindred:assumed>").status, 204);
    assert_eq!(put("default"), 204);
    assert!(!app.ask(":mill k:member :edda"));
}

#[test]
fn a_node_that_stands_for_a_link_counts_as_one() {
    let membership = "PREFIX org: <http://www.w3.org/ns/org#>
        [] a org:Membership ; org:member <urn:ada> ; org:organization <urn:guild> .";
    assert_says(&load("a.ttl", membership).messages, "Recognized 1 link");
}
