//! Real downloads from each source.

use super::*;
use crate::support::test_data;

fn run(arguments: &[&str], paths: &[&str]) -> Run {
    let paths: Vec<_> = paths.iter().map(|path| test_data(path).display().to_string()).collect();
    support::kindred(&[arguments, &Vec::from_iter(paths.iter().map(String::as_str))].concat(), "")
}

/// The rows of the answer, without the header.
fn answer(query: &str, path: &str) -> BTreeSet<String> {
    let run = run(&["query", query, "--data"], &[path]);
    assert_eq!(run.status, 0, "{path}: {}", run.err);
    run.out.lines().skip(1).map(str::to_owned).collect()
}

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn eac_cpf_and_ric_o_give_the_same_links_among_the_same_agents() {
    let query = "SELECT ?from ?link ?to {
        VALUES ?link { k:hierarchicalSuperior k:hierarchicalSubordinate k:predecessor k:successor }
        ?a ?link ?b . ?a a k:CorporateBody . ?b a k:CorporateBody .
        FILTER NOT EXISTS { GRAPH <urn:kindred:placeholders> { { ?a a ?class } UNION { ?b a ?class } } }
        BIND (REPLACE(STR(?a), '.*[^0-9]', '') AS ?from) BIND (REPLACE(STR(?b), '.*[^0-9]', '') AS ?to) }";
    let from_eac = answer(query, "eac-cpf/anf");
    assert_eq!(from_eac, answer(query, "rico"));
    assert_eq!(from_eac.len(), 32);
}

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn wikidatas_turtle_and_json_give_the_same_person() {
    let query =
        "PREFIX wd: <http://www.wikidata.org/entity/> SELECT (SUBSTR(STR(?born), 1, 10) AS ?day) {
        wd:Q42 a k:Person ; k:dateOfBirth ?born . wd:Q14623681 k:spouse wd:Q42 .
        ?marriage k:designator k:spouse ; k:relationshipFrom wd:Q42 ; k:relationshipStart ?start
        FILTER STRSTARTS(STR(?start), '1991-11-25') }";
    for path in ["wikidata/Q42.ttl", "wikidata/wbgetentities-Douglas-Adams.json"] {
        assert_eq!(Vec::from_iter(answer(query, path)), ["\"1952-03-11\""], "{path}");
    }
}

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn each_source_gives_its_agents_and_links() {
    for (path, counts) in [
        ("eac-cpf/anf", "20 agents (20 bodies) and 546 links"),
        ("eac-cpf/other", "7 agents (3 persons, 1 family, 3 bodies) and 80 links"),
        ("eac-cpf/2.0", "4 agents (2 persons, 2 families) and 13 links"),
        ("ror", "29 agents (29 bodies) and 293 links"),
        ("sheets", "2 agents (1 person, 1 body) and 1 link"),
        ("wikidata", "17 agents (5 persons, 11 bodies, 1 jurisdiction) and 143 links"),
        ("lobid", "6 agents (4 persons, 2 bodies) and 16 links"),
        ("loc", "8 agents (6 persons, 2 bodies) and 2 links"),
        ("other-rdf", "22 agents (16 persons, 6 bodies) and 77 links"),
        ("gnd", "42 agents (28 persons, 1 family, 9 bodies, 4 jurisdictions) and 47 links"),
        ("rico", "20 agents (20 bodies) and 124 links"),
        ("rico-relations", "2 agents (1 person, 1 body) and 177 links"),
        ("schema-org", "48 agents (14 persons, 34 bodies) and 17 links"),
    ] {
        assert_says(
            &run(&["infer", "--only-inferred"], &[path]).err,
            &format!("Recognized {counts}"),
        );
    }
}

/// The files of these folders that describe no agent, or give none a kind.
const WITHOUT_AGENTS: [(&str, &str); 8] = [
    ("eac-cpf/2.0/eac-2.0.xsd", "a schema"),
    ("lobid/4005728-8.json", "Berlin, as a place"),
    ("lobid/context.jsonld", "a context"),
    ("loc/mads_composite_name.json", "a work"),
    ("loc/raw_names.jsonld", "SKOS concepts, which may be names, works or places"),
    ("other-rdf/dbpedia-immanuel_kant.ttl", "no name and no class"),
    ("wikidata/Q18524218.json", "a class"),
    ("wikidata/Q27971968.json", "a class"),
];

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn every_file_that_describes_agents_gives_one_a_name_and_a_kind() {
    let folders = "eac-cpf/anf eac-cpf/other eac-cpf/2.0 lobid loc other-rdf rico ror schema-org sheets wikidata";
    let mut without_agents = Vec::new();
    for folder in folders.split(' ') {
        for file in fs::read_dir(test_data(folder)).unwrap() {
            let path = format!("{folder}/{}", file.unwrap().file_name().display());
            if !has_named_agent(&run(&["infer"], &[&path]).out) {
                without_agents.push(path);
            }
        }
    }
    without_agents.sort();
    assert_eq!(without_agents, WITHOUT_AGENTS.map(|(path, _)| path));
}

fn has_named_agent(triples: &str) -> bool {
    let subjects = |ending: String| -> BTreeSet<&str> {
        let pairs = triples.lines().filter_map(|line| line.split_once(' '));
        pairs.filter(|(_, rest)| rest.starts_with(&ending)).map(|(subject, _)| subject).collect()
    };
    let agents = subjects(format!("{} <{NAMESPACE}Agent>", rdf_terms::TYPE));
    !agents.is_disjoint(&subjects(rdfs::LABEL.to_string()))
}
