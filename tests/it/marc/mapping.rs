//! What one record becomes, and where its links lead.

use super::{kindred, load, record};

/// Each 5XX, on a record with this 1XX, gives these designators and no other.
fn assert_designators(heading: &str, cases: &[(&str, &str)]) {
    let fields: Vec<_> =
        cases.iter().enumerate().map(|(index, (field, _))| format!("{field}$a{index}")).collect();
    let fields: Vec<_> = [heading].into_iter().chain(fields.iter().map(String::as_str)).collect();
    let expected = cases.iter().enumerate().flat_map(|(index, (_, terms))| {
        terms.split_whitespace().map(move |term| format!("A | {term} | {index}"))
    });
    let mut expected: Vec<_> = expected.collect();
    expected.sort();
    let mut stated = load(&[record("a", &fields)]).stated();
    stated.retain(|fact| fact.starts_with("A |"));
    assert_eq!(stated, expected);
}

#[test]
fn designators_on_a_person() {
    assert_designators(
        "100 1\\$aA",
        &[
            ("500 1\\$wr$iSpouse:", "spouse"),
            ("500 1\\$iWIFE", "spouse"),
            ("500 1\\$iStepchild :$iStudent:", "stepChild student"),
            ("510 2\\$iFounded corporate body of person:", "founderOf"),
            ("510 2\\$iOfficiated corporate body:", "officerOf"),
            ("500 1\\$4https://w3id.org/kindred/terms/parent$iFriend:", "parent"),
            ("500 1\\$4http://rdaregistry.info/Elements/a/object/P50282", "teacher"),
            (
                "500 1\\$4bezf$4https://d-nb.info/standards/elementset/gnd#familialRelationship",
                "relative",
            ),
            (
                "500 3\\$4bezf$4https://d-nb.info/standards/elementset/gnd#familialRelationship",
                "memberOf",
            ),
            ("500 1\\$4http://d-nb.info/standards/elementset/gnd#pseudonym", "alternateIdentity"),
            ("500 1\\$4beza$iFriend", "friend"),
            ("500 1\\$iNemesis:", "relatedAgent"),
            ("500 1\\$wnnnc", "relatedAgent"),
            ("500 1\\$wa", "relatedAgent"),
            ("551 \\\\$4ortg$wr$iGeburtsort", "placeOfBirth"),
            ("550 \\\\$4berc", "occupation"),
            ("500 1\\$iFriend:$tPoems", ""),
            ("550 \\\\$wg", ""),
        ],
    );
}

#[test]
fn designators_on_a_body() {
    assert_designators(
        "110 2\\$aA",
        &[
            ("510 2\\$wa", "predecessor"),
            ("511 2\\$wbnnn", "successor"),
            ("551 \\\\$wa", "predecessor"),
            ("510 2\\$wt", "hierarchicalSuperior"),
            ("510 2\\$wnnna", "relatedAgent"),
            ("500 3\\$wa", "relatedAgent"),
            ("510 2\\$wa$iComponent of merger:", "componentOfMerger"),
            ("510 2\\$4adue", "hierarchicalSuperior"),
            ("510 2\\$iLater name:", "successor"),
        ],
    );
}

#[test]
fn words_that_no_designator_carries_are_the_role() {
    for words in ["Nemesis", "Name before gender change", "Earlier name"] {
        let run = load(&[record("a", &["100 1\\$aA", &format!("500 1\\$wr$i{words}:$aB")])]);
        run.assert_states("A | relatedAgent | B");
        assert!(run.stated().iter().any(|fact| fact.ends_with(&format!("| role | {words}"))));
    }
}

#[test]
fn attributes_and_names() {
    let run = load(&[record(
        "a",
        &[
            "046 \\\\$f18151210$s1840$t1843",
            "100 1\\$aA",
            "370 \\\\$aLondon$cEngland$2naf",
            "371 \\\\$a1 High St$bLeeds",
            "375 \\\\$a2$2iso5218",
            "376 \\\\$aClan",
            "400 1\\$wr$iName before marriage:$aB",
            "400 1\\$4nafr$aC$d1815",
            "400 1\\$aD$tLetters",
            "548 \\\\$a1815-1852$4datl",
            "548 \\\\$a10.12.1815-27.11.1852$4datx",
        ],
    )]);
    let expected = [
        "address | 1 High St, Leeds",
        "country | England",
        "dateOfBirth | 1815-12-10",
        "dateOfDeath | 1852-11-27",
        "earlierName | C, 1815",
        "gender | female",
        "nameBeforeMarriage | B",
        "otherInformation | Clan",
        "periodOfActivity | 1840-1843",
        "placeOfBirth | London",
        "variantName | B",
        "variantName | C, 1815",
    ];
    assert_eq!(run.stated(), expected.map(|fact| format!("A | {fact}")));
}

#[test]
fn an_agent_has_its_authoritys_iri_or_one_under_the_base() {
    let file = [
        record("1", &["010 \\\\$an  79021164 ", "024 7\\$a118624822$2gnd", "100 1\\$aA"]),
        record("2", &["035 \\\\$a(DE-588)119232022", "100 1\\$aB"]),
        record("3/<", &["003 XX", "100 3\\$aC"]),
    ];
    let run = kindred("infer --base http://example.org/id 0", &[file.concat()]);
    for triple in [
        "<http://id.loc.gov/rwo/agents/n79021164> <http://purl.org/dc/terms/identifier> \"(DE-588)118624822\"",
        "<https://d-nb.info/gnd/119232022> <urn:kindred:marc:controlNumber> \"2\"",
        "<http://example.org/id/agent/XX/3%2F%3C> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <https://w3id.org/kindred/terms/Family>",
    ] {
        assert!(run.text().contains(triple), "{triple}");
    }
}

#[test]
fn targets_resolve_by_identifier_or_else_by_heading() {
    let others = [
        record(
            "n00000001",
            &["010 \\\\$an00000001$zn00000009", "100 1\\$aTs\u{fe20}v\u{fe21}etaeva, M.,$d1892-"],
        ),
        record("twin1", &["100 1\\$aTwin"]),
        record("twin2", &["024 7\\$a77$2viaf", "100 1\\$aTwin."]),
        record("place", &["151 \\\\$aOman"]),
    ];
    let lc = "<http://id.loc.gov/rwo/agents/n00000001>";
    for (field, object) in [
        ("500 1\\$aTS\u{361}VETAEVA, M$d1892", lc),
        ("500 1\\$aOther$0http://id.loc.gov/authorities/names/n00000001", lc),
        ("500 1\\$0(DLC)n 00000009", lc),
        (
            "500 1\\$aTsvetaeva, M.,$d1892-$0(DLC)n00000002",
            "<http://id.loc.gov/rwo/agents/n00000002>",
        ),
        ("500 3\\$aTsvetaeva, M.,$d1892-", "<urn:kindred:heading/"),
        ("500 1\\$aTwin$1http://viaf.org/viaf/77", "<urn:kindred:agent/twin2>"),
        ("500 1\\$aTwin$0twin1", "<urn:kindred:agent/twin1>"),
        ("500 1\\$aTwin", "<urn:kindred:heading/"),
        ("510 1\\$aOman", "<urn:kindred:agent/place>"),
    ] {
        let run = load(&[record("a", &["100 1\\$aA", field]), others.concat()]);
        let link =
            format!("<urn:kindred:agent/a> <https://w3id.org/kindred/terms/relatedAgent> {object}");
        assert!(run.text().contains(&link), "{field}");
        assert_eq!(
            run.messages.contains("a: the link to \"Twin\" is ambiguous"),
            field.ends_with("$aTwin")
        );
    }
}

#[test]
fn each_triple_is_written_once_whatever_else_states_it() {
    let copy =
        |number| record(number, &["010 \\\\$an00000001", "100 1\\$aA", "400 1\\$aB", "500 1\\$aC"]);
    let marc =
        [copy("ours"), copy("theirs"), record("other", &["100 1\\$aD", "500 1\\$aC"])].concat();
    let marc = marc
        + &record(
            "loop",
            &["100 1\\$aE", "500 1\\$iFriend$aE", "500 1\\$aE", "500 1\\$iFriend$aD"],
        );
    let alone = kindred("infer 0", &[&marc]);
    let with_its_output = kindred("infer 0 1", &[&marc, alone.text()]);
    assert_eq!(alone.lines(), with_its_output.lines());
    for run in [alone, with_its_output] {
        assert_eq!(run.text().lines().count(), run.lines().len());
    }
}

#[test]
fn the_summary_accounts_for_everything() {
    let run = load(&[[
        record("a 2019", &["100 1\\$aA", "500 1\\$aOld"]),
        record(
            "a",
            &[
                "100 1\\$aA",
                "500 1\\$iNemesis:$aB",
                "500 1\\$inemesis$aC",
                "530 \\0$aW",
                "550 \\\\$aS",
                "551 \\\\$aL$4ortg",
            ],
        ),
        record("b", &["100 1\\$aB"]),
        record("c", &["100 1\\$aB$tPoems", "500 1\\$aB"]),
        record("d", &["150 \\\\$aCats"]),
        record("e 2020 d", &["100 1\\$aE"]),
    ]
    .concat()]);
    run.assert_says(
        "6 MARC records: mapped 2 persons; skipped 1 work, 1 subject, 1 deleted, 1 older version\n",
    );
    run.assert_says("7 5XX fields: mapped 1 link to a record, 1 link to a placeholder, 1 attribute; skipped 1 to a work, 1 to a subject or date, 2 on skipped records\n");
    run.assert_says("1 unknown term, which --aliases can define: \"Nemesis\" (2)");
}

#[test]
fn users_extend_the_aliases() {
    let file = record("a", &["100 1\\$aA", "500 1\\$iGattin:$aB", "500 1\\$iPartner:$aC"]);
    let aliases = "\u{feff}Our terms;\r\nTerm;Alias\r\nspouse;Gatte|Gattin\r\n;\r\ndomestic partner;partner\r\n";
    let run = kindred("infer --to nq --aliases 1 0", &[&file, aliases]);
    assert_eq!(run.stated(), ["A | domesticPartner | C", "A | spouse | B"]);
    kindred("infer --aliases 1 0", &[&file, "# Ours\nGattin,spuse"])
        .assert_says("line 2: \"spuse\" is not a designator");
}

#[test]
fn aliases_may_be_in_windows_1252() {
    let file = record("a", &["110 2\\$aA", "510 2\\$iVorläufer:$aB"]);
    let aliases = include_bytes!("../../cases/marc/alias-cp1252.csv");
    let run = kindred("infer --to nq --aliases 1 0", &[file.as_bytes(), aliases]);
    assert_eq!(run.stated(), ["A | predecessor | B"]);
}
