//! `kindred check`. tests/interop/test_shacl.py has a case for each kind of violation.

use crate::support::{PREFIXES, Run, kindred, test_data};
use serde_json::Value;

pub const CAST: &str = r#"
    :ann a k:Person ; rdfs:label "Ann" ; k:preferredName :ann1 ; k:variantName :ann2 .
    :bob a k:Person ; k:preferredName :bob1 . :bob1 k:nameString "Bob" .
    :firm a k:CorporateBody ; rdfs:label "Firm" . :clan a k:Family ; rdfs:label "Clan" .
"#;

fn check(to: &str, turtle: &str) -> Run {
    kindred(&["check", "--to", to, "-"], format!("{PREFIXES}{CAST}{turtle}"))
}

/// Each finding as `rule: message fix`.
fn findings(run: &Run) -> Vec<String> {
    let report: Value = serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{run:?}"));
    let line = |finding: &Value| {
        let [rule, message, fix] =
            ["rule", "message", "fix"].map(|key| finding[key].as_str().unwrap().to_owned());
        format!("{rule}: {message} {fix}")
    };
    report["findings"].as_array().unwrap().iter().map(line).collect()
}

#[track_caller]
fn assert_one(turtle: &str, status: i32, start: &str, end: &str) {
    let run = check("json", turtle);
    let found = findings(&run);
    assert!(
        found.len() == 1 && found[0].starts_with(start) && found[0].ends_with(end),
        "{found:#?}"
    );
    assert_eq!(run.status, status);
}

#[test]
#[rustfmt::skip]
fn a_violation_names_the_agents_and_says_what_to_change() {
    assert_one(":firm k:graduateOf :bob .", 1, "wrong-kind: “Firm” k:graduateOf “Bob”: the subject of “graduate of” must be a person, but is a corporate body; the object", "use k:graduate, or swap the ends.");
    assert_one(":clan k:predecessor :firm .", 1, "mixed-kinds: “Clan” k:predecessor “Firm”", "or correct the type.");
    assert_one(":ann k:parnet :bob .", 1, "unknown-term: “Ann” k:parnet “Bob”", "Did you mean k:parent?");
    assert_one(":ann2 k:laterName :bob1 .", 1, "different-agents: <http://example.org/ann2> k:laterName “Bob”: the first is a name of “Ann” and the second a name of “Bob”", "");
}

#[test]
#[rustfmt::skip]
fn aligned_and_local_terms_are_checked_and_reported_once_as_stated() {
    assert_one(":ann <http://schema.org/parent> :firm .", 1, "wrong-kind: “Ann” schema:parent “Firm”: the object of “parent”", "");
    assert_one(":firm :raised :bob . :raised owl:inverseOf k:adoptiveParent .", 1, "wrong-kind: “Firm” http://example.org/raised “Bob”: the subject of “adoptive child”", "");
}

#[test]
#[rustfmt::skip]
fn warnings_and_notes_leave_the_status_at_zero() {
    let contradiction = "contradiction: “Ann” k:adoptiveParent “Bob”, but";
    assert_one(":ann k:adoptiveParent :bob . :bob k:parent :ann .", 0, contradiction, "");
    assert_one(":ann k:adoptiveParent :bob ; k:child :bob .", 0, contradiction, "");
    assert_one(":firm k:realIdentity :elsewhere .", 0, "unusual-kind: “Firm” k:realIdentity", "");
    assert_one(":x a k:Family .", 0, "no-name: <http://example.org/x>", "");
    assert_one(":x a k:Family ; rdfs:label 'Ann' .", 0, "shared-access-point: “Ann” is the access point of 2 agents", "");
    assert_one(":ann k:parent :bob .", 0, "missing-reciprocal: “Ann” k:parent “Bob”", "add “Bob” k:child “Ann”.");
}

#[test]
fn there_is_no_note_for_an_undescribed_end_or_a_reciprocal_in_other_words() {
    let run =
        check("json", ":ann k:parent :bob, :elsewhere . :bob <http://schema.org/children> :ann .");
    assert_eq!(findings(&run), [""; 0]);
}

#[test]
fn labels_stay_text_in_every_output() {
    let turtle = r#":x a k:Family ; rdfs:label "=1+1\n\u001B[2J" ; k:spouse :ann ."#;
    let text = check("text", turtle).out;
    assert!(text.lines().count() == 2 && !text.contains('\u{1b}'), "{text}");
    let csv = check("csv", turtle).out;
    let rows: Vec<_> =
        csv::Reader::from_reader(csv.as_bytes()).into_records().map(Result::unwrap).collect();
    assert_eq!((rows.len(), &rows[0][5], &rows[0][9]), (1, "'=1+1\n\u{1b}[2J", "Ann"));
}

#[test]
fn the_sample_has_nothing_but_notes() {
    let sample =
        [include_str!("../../../vocab/sample.ttl"), include_str!("../../../vocab/sample-frad.ttl")];
    let run = kindred(&["check", "-"], sample.concat());
    assert!(run.status == 0 && run.err.contains("\n0 violations, 0 warnings"), "{run:?}");
    assert_eq!(kindred(&["check", "--no-notes", "-"], sample.concat()).out, "");
}

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn marc_records_are_named_by_control_number() {
    let file = test_data("marc/lc-names-1000.mrc");
    let mut found = findings(&kindred(&["check", "--to", "json", file.to_str().unwrap()], ""));
    found.retain(|finding| {
        finding.starts_with("contradiction") && finding.contains("“component of merger”")
    });
    assert!(
        found.len() == 1 && found[0].contains("(n50055235)") && found[0].contains("(n50055236)"),
        "{found:?}"
    );
}

#[test]
fn a_built_vocabulary_among_the_data_holds_links_to_its_terms() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().to_str().unwrap();
    let case = |name| format!("{}/tests/cases/own-terms/{name}", env!("CARGO_MANIFEST_DIR"));
    assert_eq!(kindred(&["vocab", "build", &case("own.toml"), "--out", out], "").status, 0);
    let vocabulary = format!("{out}/local.ttl");
    let run = kindred(&["check", "--to", "json", &vocabulary, &case("own-bad.ttl")], "");
    let found = findings(&run);
    let has = |start, text| found.iter().any(|line| line.starts_with(start) && line.contains(text));
    assert!(has("wrong-kind", "the object of “patient” must be a person"), "{found:#?}");
    assert!(
        has("unknown-term", "Did you mean https://library.example/terms/patient?"),
        "{found:#?}"
    );
    assert!(has("missing-reciprocal", "terms/physician"), "{found:#?}");
    assert!(run.err.contains("2 violations"), "{run:?}");
}

#[test]
fn namesakes_in_one_link_are_told_apart_by_their_iris() {
    let run = check("text", ":twin a k:Family ; rdfs:label 'Ann' ; k:parent :ann .");
    assert!(
        run.out.contains("“Ann” <http://example.org/twin> k:parent “Ann” <http://example.org/ann>"),
        "{run:?}"
    );
}
