//! The checks of authority records, in the command and on the page.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::{case, kindred, load, record};
use crate::support::TestApp;

/// Each finding as its rule and the numbers of its records.
pub(super) fn findings(file: impl AsRef<[u8]>, options: &str) -> Vec<String> {
    let run = kindred(format!("check --to json 0 {options}").trim_end(), &[file]);
    let report: serde_json::Value = serde_json::from_slice(&run.out).expect(&run.messages);
    let line = |finding: &serde_json::Value| {
        let agents = finding["agents"].as_array().unwrap().iter();
        let records = agents.filter_map(|agent| agent["record"].as_str());
        assert!(!finding["fix"].as_str().unwrap().is_empty());
        Vec::from_iter(finding["rule"].as_str().into_iter().chain(records)).join(" ")
    };
    report["findings"].as_array().unwrap().iter().map(line).collect()
}

#[test]
fn each_fault_names_its_records_in_a_file_and_in_an_export() {
    for (name, options, expected) in [
        ("stale-0.mrk", "", &["stale-0 n99887701 n99887703 n99887702"][..]),
        ("stale-back.mrk", "", &["link-to-variant b2 b1"]),
        ("blind.mrk", "", &["link-to-variant b1 b2"]),
        ("blind.mrk", "--whole-file", &["blind-link b1", "link-to-variant b1 b2"]),
        ("naco-conflict.mrk", "", &["same-heading p1 p2", "variant-conflict p3 p1"]),
        ("asteri-0.mrk", "--no-notes --whole-file", &[]),
        ("multi-1xx.mrk", "--no-notes --whole-file", &[]),
        ("shared-024.xml", "", &[]),
        ("justify.mrk", "", &[]),
    ] {
        assert_eq!(findings(case(name), options), expected, "{name}");
        assert_eq!(findings(load(&[case(name)]).out, options), expected, "{name}");
    }
    let run = kindred("check 0", &[case("stale-back.mrk")]);
    assert!(run.text().contains("Change the 5XX to “Tarn Films”."), "{}", run.text());
}

#[test]
fn a_number_is_held_to_its_heading() {
    let others = record("n00000002", &["100 1\\$aMarsh, Tobin", "400 1\\$aOrrin, Jo"])
        + &record("7", &["003 DLC", "100 1\\$aVane, Isolde"]);
    for (link, expected) in [
        ("$aMarsh, Tobin$0(DLC)n00000002", None),
        ("$aMarsh, T.$0(DLC)n00000002", Some("outdated-heading n00000001 n00000002")),
        ("$aOrrin, Jo$0(DLC)n00000002", Some("outdated-heading n00000001 n00000002")),
        ("$aFenwick, Aldous$0(DLC)n00000002", Some("stale-0 n00000001 n00000002")),
        ("$aMarsh, Tobin$0(DLC)n00000009", Some("stale-0 n00000001 n00000002")),
        ("$aMarsh, Tobin$97", Some("stale-0 n00000001 7 n00000002")),
    ] {
        let file = record("n00000001", &["100 1\\$aA", &format!("500 1\\{link}")]) + &others;
        let mut found = findings(file, "");
        found.retain(|finding| !finding.starts_with("missing-reciprocal"));
        assert_eq!(found, Vec::from_iter(expected), "{link}");
    }
}

#[test]
fn a_link_back_that_nearly_matches_is_reported_and_gets_no_twin() {
    for (back, is_near) in [
        ("$iPredecessor:$aTarn Films, inc.", true),
        ("$iPredecessor:$aTarn Flims", true),
        ("$iSuccessor:$aTarn Films, inc.", false),
        ("$iPredecessor:$aVelmora Films", false),
    ] {
        let file = record("a", &["110 2\\$aTarn Films", "510 2\\$iSuccessor:$aAudio Tarn"])
            + &record("b", &["110 2\\$aAudio Tarn", &format!("510 2\\{back}")]);
        let expected = if is_near { "near-heading b a" } else { "missing-reciprocal a b" };
        assert_eq!(findings(&file, ""), [expected], "{back}");
        let run = kindred("reciprocate --dry-run 0", &[file]);
        assert!(
            run.text().starts_with(if is_near { "faulted\ta\t" } else { "add\tb\t" }),
            "{back}"
        );
    }
}

#[test]
fn headings_conflict_only_within_one_file_and_as_naco_compares_them() {
    let conflicts = |fields: &[&str]| {
        findings(record("a", &["110 2\\$aTarn College Library"]) + &record("b", fields), "")
    };
    assert_eq!(conflicts(&["110 2\\$aTarn College, Library"]), [""; 0]);
    assert_eq!(conflicts(&["110 2\\$aB", "410 2\\$aTarn College.$bLibrary"]), [""; 0]);
    assert_eq!(conflicts(&["003 XX", "110 2\\$aTARN College Library"]), [""; 0]);
    assert_eq!(conflicts(&["110 2\\$aTARN College Library"]), ["same-heading a b"]);
    assert_eq!(conflicts(&["110 2\\$aCafé", "410 2\\$aCafe"]), ["variant-conflict b"]);
}

#[test]
fn the_page_shows_what_would_be_added_and_offers_the_file() {
    let app = TestApp::empty(&[]);
    let upload = |query: &str, file: &str| {
        let body = format!(
            "--x\r\nContent-Disposition: form-data; name=\"file\"; filename=\"<a>.mrk\"\r\n\r\n{file}\r\n--x--\r\n"
        );
        let headers = [("content-type", "multipart/form-data; boundary=x")];
        app.send("POST", &format!("/check{query}"), &headers, body)
    };
    let file = case("old-labels.mrk");
    let mended = kindred("reciprocate 0 -o -", &[&file]).out;
    let page = upload("", &file).body;
    let (shown, rest) = page.split_once("data:application/octet-stream;base64,").unwrap();
    assert!(shown.contains("$iFounder of:$aTarn Society") && !page.contains("<a>"));
    assert_eq!(BASE64_STANDARD.decode(rest.split('"').next().unwrap()).unwrap(), mended);
    assert_eq!(upload("?download=true", &file).body.as_bytes(), mended);
    assert!(upload("?profile=NACO", &file).body.contains("$iFounded corporate body:"));
    assert_eq!(upload("?profile=ours.toml", &file).status, 400);
    assert!(upload("", "<urn:a> <urn:b> <urn:c> .").body.contains("Nothing was checked"));

    let page = upload("?whole-file=true", &case("blind.mrk")).body;
    assert!(page.contains("has no record in the input") && !page.contains("data:application"));
    let csv = app.send("POST", "/validate?format=csv", &[], case("blind.mrk"));
    assert!(csv.body.contains("link-to-variant"));
    assert_eq!(upload("?download=true", "<a:b> <a:b> <a:b> .").status, 400);
}

#[test]
fn a_number_of_someone_else_is_a_fault_and_is_not_mirrored() {
    for (source, heading) in
        [("003 DLC", "$aStrauss, Johann,$d1825-1899"), ("003 XX", "$aMarsh, Tobin")]
    {
        let link = format!("500 1\\$iSpouse:{heading}$0(DLC)n00000002");
        let file = record("n00000001", &[source, "100 1\\$aTreffz, Henriette", &link])
            + &record(
                "n00000002",
                &["003 DLC", "100 1\\$aStrauss, Johann,$d1804-1849", "400 1\\$aStrauss, J."],
            );
        assert_eq!(findings(&file, "--no-notes"), ["stale-0 n00000001 n00000002"], "{heading}");
        assert!(kindred("reciprocate --dry-run 0", &[file]).text().starts_with("faulted"));
    }
}

#[test]
fn a_heading_in_another_language_is_no_4xx() {
    let file = record("a", &["110 2\\$aCanada Post", "710 25$aPostes Canada"])
        + &record("b", &["110 2\\$aPostes Canada", "710 25$aCanada Post"])
        + &record("c", &["110 2\\$aBBC.$bWorld Service", "410 2\\$aBBC World Service"]);
    assert_eq!(findings(file, ""), [""; 0]);
}

#[test]
fn names_that_differ_in_a_vowel_sign_are_not_taken_for_one_in_silence() {
    let file =
        record("a", &["100 1\\$aA", "500 0\\$iSpouse:$aकमला"]) + &record("b", &["100 0\\$aकमल"]);
    assert_eq!(findings(file, "--no-notes"), ["near-heading a b"]);
}
