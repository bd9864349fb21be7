//! `kindred reciprocate`.

use super::formats::XML;
use super::{Run, iso2709, kindred, load, record};

pub(super) fn reciprocate(file: impl AsRef<[u8]>, options: &str) -> Run {
    let run = kindred(format!("reciprocate 0 -o - {options}").trim_end(), &[file]);
    assert_eq!(run.status, Some(0), "{}", run.messages);
    run
}

/// Two bodies, and what each says of the other.
fn pair(from_a: &[&str], from_b: &[&str]) -> String {
    let body = |number, heading, links| {
        record(number, &[&[heading][..], links, &["670 \\\\$aSource"]].concat())
    };
    body("a", "110 2\\$aCafé", from_a) + &body("b", "110 2\\$aB", from_b)
}

#[test]
fn the_new_field_mirrors_the_link_and_a_second_run_adds_nothing() {
    for (link, back) in [
        ("510 2\\$iFounder$aB", "510 2\\$wr$iFounder of:$aCafé"),
        ("510 2\\$wa$aB", "510 2\\$wb$aCafé"),
        ("510 2\\$wt$aB", "510 2\\$wr$iHierarchical subordinate:$aCafé"),
        ("510 2\\$aB", "510 2\\$aCafé"),
        ("510 2\\$4nach$0b$aB (Firm)", "510 2\\$wr$iPredecessor:$aCafé$0a"),
    ] {
        let (before, after) = (pair(&[link], &[]), pair(&[link], &[back]));
        assert_eq!(reciprocate(&before, "").text(), after);
        assert_eq!(reciprocate(iso2709(&before), "").out, iso2709(&after));
        assert_eq!(reciprocate(&after, "").text(), after);
    }
}

#[test]
fn the_encoding_and_the_bytes_between_records_are_kept() {
    let files = [pair(&["510 2\\$wa$aB"], &[]), pair(&["510 2\\$wa$aB"], &["510 2\\$wb$aCafé"])];
    let forms: [fn(&str) -> Vec<u8>; 5] = [
        |mrk| iso2709(&mrk.replace('é', "^e").replace("z  a", "z   ")),
        |mrk| iso2709(&mrk.replace("z  a", "z   ")),
        |mrk| {
            iso2709(mrk)
                .split_inclusive(|byte| *byte == 0x1d)
                .flat_map(|record| [record, b"\r\n"].concat())
                .collect()
        },
        |mrk| mrk.replace('é', "{acute}e").replace("z  a", "z   ").replace('\n', "\r\n").into(),
        |mrk| format!("\u{feff}{mrk}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for form in forms {
        assert_eq!(
            reciprocate(form(&files[0]), "").out.escape_ascii().to_string(),
            form(&files[1]).escape_ascii().to_string()
        );
    }
}

#[test]
fn xml_and_json_gain_a_field_in_their_own_layout() {
    let wife = r#"<record><leader>00000nz  a2200000n  4500</leader><controlfield tag="001">b</controlfield>
        <datafield tag="100" ind1="0"><subfield code="a">B &lt;</subfield></datafield>
        <datafield tag="500"><subfield code="a">Rene &amp; Co</subfield></datafield></record>"#;
    let xml = format!("<OAI-PMH><!-- kept -->{wife}{XML}</OAI-PMH>");
    let added = "  <m:datafield tag=\"500\" ind1=\"0\" ind2=\" \">\n    <m:subfield code=\"a\">B &lt;</m:subfield>\n  </m:datafield>\n</m:record>";
    assert_eq!(reciprocate(&xml, "").text(), xml.replace("</m:record>", added));
    assert_eq!(
        load(&[reciprocate(&xml, "--changed-only").out]).stated(),
        ["René & Co | relatedAgent | B <"]
    );

    let field = |tag, name| {
        format!(r#"{{"{tag}":{{"ind1":"0","ind2":" ","subfields":[{{"a":"{name}"}}]}}}}"#)
    };
    let json = |number, fields: &[String]| {
        format!(
            r#"{{"leader":"00000nz","fields":[{{"001":"{number}"}}, {}],"id":[{{}}]}}"#,
            fields.join(", ")
        )
    };
    let a = json("a", &[field(100, r#"A\"}"#), field(500, "B")]);
    let b = json("b", &[field(100, "B"), field(500, r#"A\"}"#), field(670, "S")]);
    let before = format!("[{a},\n{}]\n", json("b", &[field(100, "B"), field(670, "S")]));
    assert_eq!(reciprocate(&before, "").text(), format!("[{a},\n{b}]\n"));
    assert_eq!(reciprocate(&before, "--changed-only").text(), format!("[{b}]\n"));
}

#[test]
fn what_needs_a_cataloguer_is_reported_and_left() {
    let namesake = record("c", &["110 2\\$aB"]);
    let full = vec![format!("670 \\\\$a{}", "x".repeat(9_974)); 10];
    let full = record(
        "b",
        &["110 2\\$aB"].into_iter().chain(full.iter().map(String::as_str)).collect::<Vec<_>>(),
    );
    for (file, report) in [
        (
            pair(&["510 2\\$wa$aB"], &["510 2\\$wa$aCafe"]),
            "disagrees\ta\tcalls b \"Predecessor\", and b calls it \"Predecessor\"",
        ),
        (pair(&["510 2\\$wa$aB"], &["510 2\\$aCafe"]), "already answered: 2"),
        (pair(&["510 2\\$aCafe"], &[]), "self-link\ta\t"),
        (pair(&["510 2\\$aB"], &[]) + &namesake, "ambiguous\ta\t2 records match"),
        (
            record("a", &["110 2\\$aA long enough name", "510 2\\$iFounder:$aB"]) + &full,
            "no-room\tb\t",
        ),
    ] {
        let run = reciprocate(iso2709(&file), "");
        assert!(run.out == iso2709(&file), "{report}");
        run.assert_says(report);
    }
}

#[test]
fn designators_can_be_chosen() {
    let file = pair(&["510 2\\$iEmployer:$iCompetitor in:$aB"], &[]);
    let added = |options| kindred(&format!("reciprocate 0 --dry-run {options}"), &[&file]);
    assert_eq!(added("--except employee").text(), "add\tb\t510 2# $wr$iCompetitor:$aCafé\n");
    assert_eq!(added("--only participant,founder").text(), added("--except Employee").text());
    assert_eq!(added("--only relatedAgent").text(), "");
    assert_eq!(added("--only emploee").status, Some(2));
}

#[test]
fn the_file_can_be_replaced_in_place_but_not_by_a_failed_or_dry_run() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("names.mrk");
    let before = pair(&["510 2\\$aB"], &[]);
    let broken = format!("{before}=LDR  00000nz\nnonsense\n");
    for (file, options, after) in [
        (
            &before,
            "--changed-only",
            record("b", &["110 2\\$aB", "510 2\\$aCafé", "670 \\\\$aSource"]),
        ),
        (&before, "--dry-run", before.clone()),
        (&broken, "--changed-only", broken.clone()),
        (
            &broken,
            "--lenient",
            broken.replace(
                "$aB\n=670  \\\\$aSource\n\n=LDR  00000nz\n",
                "$aB\n=510  2\\$aCafé\n=670  \\\\$aSource\n\n=LDR  00000nz\n",
            ),
        ),
    ] {
        std::fs::write(&path, file).unwrap();
        let mut command = crate::support::command(&["reciprocate", options]);
        command.arg(&path).arg("-o").arg(&path).output().unwrap();
        assert_eq!(std::fs::read_to_string(&path).unwrap(), after, "{options}");
    }
}
