//! Records that arrive late, change and go.

use super::{Run, iso2709, load, record};
use crate::support::TestApp;

fn post(app: &TestApp, file: &str) {
    let response = app.write("POST", "/store", "application/marc", iso2709(file));
    assert!(response.status < 300, "{response:?}");
}

/// Reads an export together with newer records.
fn update(before: &Run, file: &str) -> Run {
    load(&[before.text(), file])
}

#[test]
fn the_newer_version_wins_and_on_a_tie_the_later() {
    let version = |head, job| record(head, &["100 1\\$aA", &format!("374 \\\\$a{job}")]);
    let (old, new, tie) = (
        version("a 2019", "old"),
        version("a 20200101", "new"),
        version("a 20200101000000.0", "tie"),
    );
    for (first, second, winner) in
        [(&old, &new, "new"), (&new, &old, "new"), (&new, &tie, "tie"), (&tie, &new, "new")]
    {
        let expected = [format!("A | occupation | {winner}")];
        assert_eq!(load(&[first, second]).stated(), expected);
        assert_eq!(update(&load(&[first]), second).stated(), expected);
    }
}

#[test]
fn a_deleted_record_goes_and_captures_no_link() {
    for status in ["d", "s", "x"] {
        let link = record("a", &["100 1\\$aA", "500 1\\$aB$0(DLC)n00000001"]);
        let alive = record("n00000001 2019", &["100 1\\$aB", "374 \\\\$agone"]);
        let heir = record("n00000002", &["100 1\\$aB"]);
        let run = update(
            &load(&[link, alive.clone(), heir]),
            &record(&format!("n00000001 2021 {status}"), &["100 1\\$aB"]),
        );
        let run = update(&run, &alive);
        assert_eq!(run.stated(), ["A | relatedAgent | B"]);
        assert!(run.text().contains("relatedAgent> <http://id.loc.gov/rwo/agents/n00000002>"));
        assert!(!run.text().contains("agents/n00000001"));
    }
}

#[test]
fn a_placeholder_merges_with_its_record_and_users_statements_follow() {
    let first = load(&[record("a", &["100 1\\$aA", "500 1\\$iWife$ab"])]);
    assert_eq!(first.stated(), ["A | spouse | b"]);
    let placeholder =
        first.text().split(' ').find(|term| term.starts_with("<urn:kindred:heading/")).unwrap();
    let friend = "<https://w3id.org/kindred/terms/friend>";
    let added = format!("{}<urn:kindred:agent/a> {friend} {placeholder} .\n", first.text());

    let merged = load(&[added, record("b", &["100 1\\$aB"])]);
    assert_eq!(merged.stated(), ["A | friend | B", "A | spouse | B"]);
    assert!(!merged.text().contains(placeholder));
    assert_eq!(update(&merged, &record("a 2021", &["100 1\\$aA"])).stated(), ["A | friend | B"]);
    update(&merged, &record("c", &["100 1\\$aB"])).assert_says("a: the link to \"b\" is ambiguous");
}

#[test]
fn any_order_and_any_split_into_loads_gives_the_same_dataset() {
    let app = TestApp::empty(&[]);
    let dataset = || {
        let rows = app.query("SELECT * { GRAPH ?g { ?s ?p ?o } FILTER (?g != <urn:kindred:vocabulary>) } ORDER BY ?g ?s ?p ?o").body;
        app.update("DROP ALL");
        rows
    };
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut records = Vec::new();
        for version in 2000..2024 {
            let name = |random: &mut fastrand::Rng| {
                random.choice(["Ann", "ANN.", "Bo", "bo", "Cy", "Di", "di"]).unwrap()
            };
            let work = if random.u8(..8) == 0 { "$tPoems" } else { "" };
            let mut fields = vec![
                format!("010 \\\\$zn0000000{}", random.u8(6..10)),
                format!("100 1\\$a{}{work}", name(&mut random)),
            ];
            for _ in 0..random.u8(..4) {
                let number = if random.bool() {
                    format!("$0n0000000{}", random.u8(..10))
                } else {
                    String::new()
                };
                fields.push(format!(
                    "500 1\\$i{}$a{}{number}",
                    random.choice(["Son", "Friend", ""]).unwrap(),
                    name(&mut random)
                ));
            }
            let head = format!(
                "n0000000{} {version} {}",
                random.u8(..7),
                random.choice(["n", "c", "c", "d"]).unwrap()
            );
            records.push(record(&head, &fields.iter().map(String::as_str).collect::<Vec<_>>()));
        }
        post(&app, &records.concat());
        let expected = dataset();
        assert!(expected.contains("urn:kindred:record:"));
        random.shuffle(&mut records);
        records.chunks(random.usize(1..5)).for_each(|chunk| post(&app, &chunk.concat()));
        assert_eq!(dataset(), expected, "seed {seed}");
    }
}

#[test]
fn a_server_keeps_users_statements_and_inference_through_new_versions() {
    let app = TestApp::empty(&[]);
    let (a, b) = ("<urn:kindred:agent/a>", "<urn:kindred:agent/b>");
    post(&app, &record("a", &["100 1\\$aA", "500 1\\$iFather:$aB"]));
    app.update(&format!(
        "INSERT {{ ?father :note 1 . {a} :note 2 }} WHERE {{ {a} k:parent ?father }}"
    ));
    post(&app, &record("b", &["100 1\\$aB"]));
    assert!(app.ask(&format!("{b} k:child {a} ; :note 1")));

    post(&app, &record("a 2021", &["100 1\\$aA", "500 1\\$iBrother:$aB"]));
    assert!(app.ask(&format!("{b} k:sibling {a} . {a} :note 2")));
    assert!(!app.ask("?s k:child|k:parent ?o"));
}
