//! The four formats, as they come and as they break.

use super::{iso2709, kindred, load, record};

pub(super) const XML: &str = r#"<m:record xmlns:m="http://www.loc.gov/MARC21/slim">
  <m:leader>00000nz  a2200000n  4500</m:leader>
  <m:controlfield tag="001">a</m:controlfield>
  <m:controlfield tag="005">2020</m:controlfield>
  <m:datafield tag="100" ind1="1" ind2=" ">
    <m:subfield code="a">Ren&#xE9; &amp; <![CDATA[Co]]></m:subfield>
  </m:datafield>
</m:record>"#;

pub(super) const JSON: &str = r#"{"leader": "00000nz  a2200000n  4500", "fields": [{"001": "a"}, {"005": "2020"},
  {"100": {"ind1": "1", "ind2": " ", "subfields": [{"a": "Rene\u0301 & Co"}]}}]}"#;

fn named(name: &str) -> String {
    record("a", &[&format!("100 1\\$a{name} & Co")])
}

fn three() -> Vec<u8> {
    iso2709(&["a", "b", "c"].map(|number| record(number, &["100 1\\$aName"])).concat())
}

#[test]
fn every_format_and_envelope_gives_the_same_triples() {
    let expected = load(&[named("René")]);
    assert!(expected.text().contains("\"René & Co\""));
    let bare = XML.replace("m:", "").replace(" xmlns:m=\"http://www.loc.gov/MARC21/slim\"", "");
    let sru = |data: &str| {
        format!(
            "<searchRetrieveResponse><records><record><recordData>{data}</recordData></record></records></searchRetrieveResponse>"
        )
    };
    let latin1 =
        format!("<?xml version='1.0' encoding='ISO-8859-1'?>{}", bare.replace("&#xE9;", "é"));
    let files: Vec<Vec<u8>> = vec![
        iso2709(&named("\u{98}Rene\u{301}\u{9c}")),
        iso2709(&named("Ren^e").replace("z  a", "z   ")),
        named("Ren{acute}e").replace('\n', "\r\n").into(),
        format!("\u{feff}{}", named("René")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        XML.into(),
        XML.replace("00000nz", "\n  nz").into(),
        format!("\u{feff}<collection>{bare}</collection>").into(),
        latin1.chars().map(|character| character as u8).collect(),
        format!("<OAI-PMH><record><header/><metadata>{XML}</metadata></record></OAI-PMH>").into(),
        sru(XML).into(),
        sru(&XML.replace('&', "&amp;").replace('<', "&lt;")).into(),
        JSON.into(),
        format!("[{JSON},\n{JSON}]").into(),
        format!("{JSON}\n{JSON}\n").into(),
    ];
    for file in files {
        assert_eq!(load(&[&file]).lines(), expected.lines(), "{}", file.escape_ascii());
    }
}

#[test]
fn a_leader_that_lies_about_the_encoding_is_overruled() {
    let expected = load(&[named("René")]);
    for (mrk, warning) in [
        (named("Ren^e"), "read as MARC-8"),
        (named("René").replace("z  a", "z   "), "the text is UTF-8"),
    ] {
        let run = load(&[iso2709(&mrk)]);
        assert_eq!(run.lines(), expected.lines());
        run.assert_says(warning);
    }
}

#[test]
fn damage_that_loses_nothing_is_repaired_with_a_warning() {
    let (clean, length) = (three(), three().len() / 3);
    let expected = load(&[&clean]);
    let edit = |at: usize, old: usize, new: &[u8]| [&clean[..at], new, &clean[at + old..]].concat();
    for (file, warning) in [
        (edit(length, 5, b"00042"), "record 2 (b) at byte 78: the record length"),
        (edit(0, 5, b"     "), "record 1 (a) at byte 0: the record length"),
        (edit(length, 0, b"\r\n"), "record 2 (b) at byte 80: skipped a line break"),
        (edit(length + 27, 4, b"0001"), "the directory was wrong"),
        (edit(3 * length - 1, 1, b"\n"), "terminator was missing"),
    ] {
        let run = load(&[file]);
        assert_eq!(run.lines(), expected.lines());
        run.assert_says(warning);
    }
}

#[test]
fn an_unreadable_record_stops_the_load_unless_lenient() {
    let mut broken = three();
    broken[78 + 40] = b'x';
    let mrk = [named("A"), record("b", &["100 1\\$aB"]).replace("=100", "100")].concat();
    let xml = format!("<collection>{XML}\n{}</collection>", XML.replace("&amp;", "&nbsp;"));
    let json = format!("[{JSON},\n{}]", JSON.replace("\"subfields\"", "\"s\""));
    for (file, place) in [
        (broken, "0: record 2 (b) at byte 78: the directory entry"),
        (three()[..78 + 70].to_vec(), "record 2 (b) at byte 78: the file ends"),
        (mrk.into(), "record 2 (b) at line 6: line 9"),
        (xml.into(), "record 2 (a) at line 9: line 14"),
        (json.into(), "record 2 (a) at line 3: field 100"),
    ] {
        let strict = kindred("infer 0", &[&file]);
        assert_eq!((strict.status, strict.text()), (Some(1), ""));
        strict.assert_says(place);
        let lenient = kindred("infer --lenient 0", &[&file]);
        assert_eq!(lenient.status, Some(0));
        lenient.assert_says(place);
        lenient.assert_says("1 unreadable");
    }
}

#[test]
fn other_files_are_refused_for_what_they_are() {
    let book = iso2709(&record("b1", &["245 10$aTitle"]).replace("nz", "na"));
    for (arguments, file, status, cause) in [
        ("infer 0", &book[..], 1, "bibliographic record"),
        ("infer --lenient 0", &book, 1, "bibliographic record"),
        ("infer --stream 0", XML.as_bytes(), 2, "--stream cannot read MARC"),
        (
            "infer 0",
            b"<OAI-PMH><record><metadata><dc/></metadata></record></OAI-PMH>",
            1,
            "not MARCXML",
        ),
        ("infer 0", b"<OAI-PMH><error code='badVerb'/></OAI-PMH>", 1, "badVerb"),
        ("infer 0", &XML.as_bytes()[..XML.len() - 11], 1, "ends in the middle"),
        ("reciprocate 0 -o -", b"<a:b> <a:b> <a:b> .", 1, "not MARC"),
    ] {
        let run = kindred(arguments, &[file]);
        assert_eq!(run.status, Some(status), "{cause}");
        run.assert_says(cause);
    }
}

#[test]
fn random_damage_never_panics() {
    let mut random = fastrand::Rng::with_seed(5);
    let linked = record(
        "b",
        &["100 1\\$aB$d19", "046 \\\\$f19511217", "500 1\\$wr$iWife:$aRené & Co$0(x)a"],
    ) + &named("René");
    let samples = [
        iso2709(&linked),
        linked.into(),
        format!("<record>{XML}</record>").into(),
        format!("{JSON}\n").into(),
    ];
    for sample in samples {
        let mut file = sample.clone();
        for _ in 0..300 {
            let mut copy = sample.clone();
            let at = random.usize(..copy.len());
            copy[at] = *random.choice(b"\x1b\x1d\x1e\x1f\xc3\xe2 09az${}&").unwrap();
            file.extend(copy);
        }
        for command in ["infer --lenient 0", "reciprocate --lenient 0 -o -"] {
            assert!(matches!(kindred(command, &[&file]).status, Some(0 | 1)));
        }
    }
}
