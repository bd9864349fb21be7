//! What holds for records of every format: links across formats, and loading again.

use super::*;
use crate::support::TestApp;

const TWAIN: &str =
    "=LDR  00000nz  a2200000n  4500\n=001  n79021164\n=100  1\\$aTwain, Mark,$d1835-1910\n\n";

fn post(app: &TestApp, media_type: &str, body: &str) -> String {
    let response = app.write("POST", "/store", media_type, body);
    assert!(response.status < 300, "{response:?}");
    response.body
}

fn stated(app: &TestApp) -> Loaded {
    let out = app.get("/dump?only=stated", "application/n-quads").body;
    Loaded::from(Run { status: 0, out, err: String::new() })
}

#[test]
fn a_sheet_links_to_records_of_any_format_whatever_the_order_of_loads() {
    let documents = [
        ("application/marc", TWAIN.to_owned()),
        ("text/csv", "name,relationship,other,start\n\"twain, mark (1835-1910)\",employer,The Enterprise,1862\nSusy,father,n79021164,\n".into()),
        ("application/xml", eac::record("E1", "", "corporateBody", "The Enterprise", "")),
    ];
    let together =
        load_with(&[], &[0, 1, 2].map(|n| (["a", "b", "c"][n], documents[n].1.as_bytes())));
    together.assert_has(&[
        "The Enterprise | employee | Twain, Mark, 1835-1910",
        "Twain, Mark, 1835-1910 | child | Susy",
    ]);
    let is_stated = |quad: &&Quad| quad.graph_name != kindred::INFERRED_GRAPH.into();
    let lines = |loaded: &Loaded| {
        BTreeSet::from_iter(loaded.quads.iter().filter(is_stated).map(Quad::to_string))
    };
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        let app = TestApp::empty(&[]);
        for (media_type, body) in order.map(|n| &documents[n]) {
            post(&app, media_type, body);
        }
        assert_eq!(lines(&stated(&app)), lines(&together), "{order:?}");
    }
}

#[test]
fn loading_again_replaces_relationships_and_never_doubles_them() {
    let sheet = |rows: &str| format!("name,relationship,other,start\n{rows}");
    let record = |year: &str| {
        let relation = format!(
            "<relations><cpfRelation cpfRelationType='temporal-later'><relationEntry>Mill</relationEntry><dateRange><fromDate>{year}</fromDate></dateRange></cpfRelation></relations>"
        );
        eac::record("1", "", "corporateBody", "Forge", &relation)
    };
    let app = TestApp::empty(&[]);
    for _ in 0..2 {
        post(
            &app,
            "text/csv",
            &sheet(
                "Edda,spouse,Ivo,1921\nEdda,spouse,Ivo,1935\nEdda,spouse,Ivo,1921\nEdda,friend,Ivo,1910\n",
            ),
        );
        post(&app, "application/xml", &record("1900"));
        assert_eq!(
            stated(&app).relationships(),
            [
                "Edda friend Ivo; start 1910",
                "Edda spouse Ivo; start 1921",
                "Edda spouse Ivo; start 1935",
                "Forge successor Mill; start 1900"
            ]
        );
    }
    post(&app, "text/csv", &sheet("Edda,spouse,Ivo,1922\n"));
    post(&app, "application/xml", &record("1901"));
    assert_eq!(
        stated(&app).relationships(),
        [
            "Edda friend Ivo; start 1910",
            "Edda spouse Ivo; start 1922",
            "Forge successor Mill; start 1901"
        ]
    );
    post(&app, "application/xml", &eac::record("1", "", "corporateBody", "Forge", ""));
    stated(&app).assert_lacks("Mill");
}

#[test]
fn a_row_that_takes_another_agents_id_is_reported() {
    let app = TestApp::empty(&[]);
    post(&app, "text/csv", "id,name\n1,Edda\n");
    assert_says(
        &post(&app, "text/csv", "id,name\n1,The Mill\n"),
        "warning: \"The Mill\" replaces \"Edda\"",
    );
}

#[test]
fn a_stream_cannot_hold_records() {
    let run = kindred(&["infer", "--stream", "a.csv"], &[("a.csv", b"name\nEdda\n")]);
    assert_eq!(run.status, 2);
    assert_says(&run.err, "--stream cannot read a sheet");
}

#[test]
fn catmandus_json_is_marc_and_can_be_written_back() {
    let record = |number: &str, name: &str, more: &str| {
        format!(
            r#"{{"record": [["LDR"," "," ","_","00000nz  a2200000n  4500"], ["001",null,null,"_","{number}"], ["110","2"," ","a","{name}"]{more}]}}"#
        )
    };
    let file = format!(
        "[{}, {}]",
        record("1", "Forge", r#", ["510","2"," ","w","b","a","Mill"]"#),
        record("2", "Mill", "")
    );
    load("a.json", &file).assert_has(&["Mill | predecessor | Forge"]);
    let run = kindred(&["reciprocate", "a.json", "-o", "-"], &[("a.json", file.as_bytes())]);
    assert_says(&run.out, r#"["110","2"," ","a","Mill"], ["510","2"," ","w","a","a","Forge"]]"#);
}
