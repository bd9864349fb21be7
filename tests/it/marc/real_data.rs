//! Records of the Library of Congress and the GND, where `KINDRED_TEST_DATA` has them.

use super::{kindred, load};
use crate::support::test_data;

fn data(name: &str) -> Vec<u8> {
    std::fs::read(test_data("marc").join(name)).unwrap()
}

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn lc_names_load_with_their_reciprocals() {
    let file = data("lc-names-1000.mrc");
    let run = load(&[file]);
    run.assert_says("1000 MARC records: mapped 763 persons, 153 bodies, 26 jurisdictions; skipped 48 works, 10 deleted");
    let inferred = run.facts(true);
    assert!(inferred.contains(
        "University of Toronto | hierarchicalSubordinate | University College (Toronto, Ont.)"
    ));
    assert!(inferred.contains("Audio Brandon Films | predecessor | Brandon Films"));
}

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn lc_names_lack_six_reciprocals() {
    let file = data("lc-names-1000.mrc");
    let first = kindred("reciprocate 0 -o -", &[file]);
    let added: Vec<_> = first.messages.lines().filter(|line| line.starts_with("add\t")).collect();
    assert_eq!((added.len(), added.iter().filter(|line| line.contains("$w")).count()), (6, 4));
    first.assert_says("faulted\tn82036251\t[near-heading] “Audio Brandon Films” (n82036252)");
    first.assert_says("disagrees\tn50055235\tcalls n50055236 \"Component of merger\"");
    assert!(kindred("reciprocate 0 -o -", &[&first.out]).out == first.out);
}

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn gnd_records_have_links_and_attributes() {
    let run = load(&[data("gnd-lovelace.mrc"), data("gnd-oai.xml")]);
    run.assert_says("14 5XX fields: mapped 4 links to placeholders, 10 attributes\n");
    assert!(!run.messages.contains("unknown"));
    for fact in [
        "parent | Byron, George Gordon Byron, Baron, 1788-1824",
        "child | Blunt, Anne Isabella, 1837-1917",
        "placeOfBirth | London",
        "dateOfBirth | 1815-12-10",
    ] {
        assert!(run.stated().contains(&format!("Lovelace, Ada, 1815-1852 | {fact}")), "{fact}");
    }
    assert!(run.text().contains("<https://d-nb.info/gnd/119232022> <https://w3id.org/kindred/terms/parent> <https://d-nb.info/gnd/118518208>"));
}

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn check_names_records_by_control_number() {
    let file = data("lc-names-1000.mrc");
    let run = kindred("check --to csv 0", &[file]);
    let names_both = |line: &&str| line.contains("n50055235") && line.contains("n50055236");
    assert!(
        run.text()
            .lines()
            .filter(names_both)
            .any(|line| line.to_lowercase().contains("component of merger"))
    );
}

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn every_link_of_asteri_reaches_its_record() {
    load(&[data("asteri-test.seq")]).assert_says("12 5XX fields: mapped 12 links to records\n");
}

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn real_headings_can_be_justified() {
    let query = "SELECT (COUNT(DISTINCT ?agent) AS ?count) {
        ?agent k:preferredName/k:basisFor ?heading .
        ?heading rdfs:label ?label ; k:creatingAgency/rdfs:label ?agency ;
          k:governedBy/dcterms:bibliographicCitation ?rules ; dcterms:source ?source }";
    // Two of LC's 942 agents have a record that names no rules.
    for (file, count) in [("lc-names-1000.mrc", 940), ("czech-oai.xml", 6), ("gnd-oai.xml", 1)] {
        let path = test_data("marc").join(file);
        let arguments = ["query", "--to", "csv", "--data", path.to_str().unwrap(), query];
        let run = crate::support::kindred(&arguments, "");
        assert_eq!(run.out.lines().last(), Some(&*count.to_string()), "{file}: {}", run.err);
    }
}
