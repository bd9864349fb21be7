//! Persons from CSV files, as spreadsheets save them.

use kindred::access_point::{Addition, Policy, Table, build};

const CLEAN: &str = "name,title_of_nobility,saint,date_of_birth\n\"Anglès, Jules\",comte,no,1778-07-28\n\"Manyanet, José\",,yes,1833\n";

fn access_points(bytes: &[u8]) -> Vec<String> {
    let table = Table::parse(bytes, None).unwrap();
    let built = build(table.persons(), &Policy::jsc().always(Addition::Dates));
    built.iter().map(ToString::to_string).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let german = "sep=;\r\nPersonen 2026;;;\r\n;;;\r\nPreferred Name;TITLE OF NOBILITY; Saint? ;Born\r\nAnglès, Jules;comte;FALSCH;28.07.1778\r\n;;;\r\nManyanet, José ;;WAHR;1833,0\r\n";
    let tabs = "k:preferredName\tk:titleOfNobility\tSaint\tdateOfBirth\rAngle\u{300}s,\u{a0}Jules\tcomte\t\t7/28/1778\rManyanet, José\t\tx\t1833";
    let variants: [Vec<u8>; 7] = [
        CLEAN.into(),
        format!("\u{feff}{CLEAN}").into(),
        utf16(&format!("\u{feff}{tabs}"), u16::to_le_bytes),
        utf16(CLEAN, u16::to_be_bytes),
        CLEAN.chars().map(|c| c as u8).collect(),
        german.into(),
        tabs.into(),
    ];
    for variant in variants {
        assert_eq!(
            access_points(&variant),
            ["Anglès, Jules, comte, 1778-", "Manyanet, José, Saint, 1833-"]
        );
    }
}

#[test]
fn a_lone_column_of_names_keeps_its_commas() {
    assert_eq!(access_points(b"Name\nKent, Clark\n\"Obama, Bo\"\n"), ["Kent, Clark", "Obama, Bo"]);
}

#[test]
fn one_plain_date_shows_how_to_read_the_others() {
    let both =
        |other: &str| access_points(format!("name,born\nA,01/02/1950\nA,{other}\n").as_bytes());
    assert_eq!(both("31/07/1950"), ["A, 1950 February 1-", "A, 1950 July 31-"]);
    assert_eq!(both("7/31/1950"), ["A, 1950 January 2-", "A, 1950 July 31-"]);
}

#[test]
fn what_is_assumed_or_passed_over_is_said() {
    let table = Table::parse(b"name,proffession\nWa\xb3\xeasa,x\n", None).unwrap();
    assert!(table.notices()[0].contains("windows-1252"));
    assert!(table.notices()[1].ends_with("did you mean \"profession\"?"));
    let polish = Table::parse(b"name\nWa\xb3\xeasa\n", Some("windows-1250")).unwrap();
    assert_eq!(polish.persons()[0].name(), "Wałęsa");
}

#[test]
fn bad_input_is_refused_with_its_line_and_cause() {
    for (file, expected) in [
        (&b""[..], "line 1: no header row"),
        (b"PK\x03\x04", "line 1: this is a workbook"),
        (b"name,saint\nA,\n\nB,maybe\n", "line 4: column \"saint\": \"maybe\" is neither"),
        (b"name,born\nKent, Clark,1938\n", "line 2: 3 cells under a header of 2"),
        (b"name,born\nKent, Clark,\n", "line 2: 3 cells under a header of 2"),
        (b"name,born\n,1938\n", "line 2: the row has no name"),
        (
            b"name,born\nA,01/02/1938\n",
            "line 2: column \"born\": \"01/02/1938\" can be read in more",
        ),
        (b"name,born\n\"Kent, Clark,1938\nB,1900\n", "line 2: a quotation mark is never closed"),
        (b"name\nJos\xc3\xa9\nJos\xe9\n", "line 3: not valid UTF-8"),
    ] {
        let error = Table::parse(file, None).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error}");
    }
}
