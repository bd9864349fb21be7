//! Other vocabularies' data, asked in Kindred's terms.

use crate::support::test_data;
use kindred::{Answer, LoadOptions, Source, Store};

const PREFIXES: &str = "
    PREFIX : <http://example.org/>
    PREFIX k: <https://w3id.org/kindred/terms/>
    PREFIX agrelon: <https://d-nb.info/standards/elementset/agrelon#>
    PREFIX bio: <http://purl.org/vocab/bio/0.1/>
    PREFIX crm: <http://www.cidoc-crm.org/cidoc-crm/>
    PREFIX dbo: <http://dbpedia.org/ontology/>
    PREFIX gndo: <https://d-nb.info/standards/elementset/gnd#>
    PREFIX gvp: <http://vocab.getty.edu/ontology#>
    PREFIX mads: <http://www.loc.gov/mads/rdf/v1#>
    PREFIX org: <http://www.w3.org/ns/org#>
    PREFIX rdaa: <http://rdaregistry.info/Elements/a/>
    PREFIX rdau: <http://rdaregistry.info/Elements/u/>
    PREFIX rel: <http://purl.org/vocab/relationship/>
    PREFIX rico: <https://www.ica.org/standards/RiC/ontology#>
    PREFIX schema: <https://schema.org/>
    PREFIX wd: <http://www.wikidata.org/entity/>
    PREFIX wdt: <http://www.wikidata.org/prop/direct/>
";

fn load(sources: Vec<Source>) -> Store {
    Store::in_memory(sources, &LoadOptions::default(), |_| {}).unwrap()
}

fn of_turtle(turtle: &str) -> Store {
    let text = std::io::Cursor::new(format!("{PREFIXES}{turtle}"));
    load(vec![Source::reader("data.ttl", text)])
}

fn of_files(path: &str) -> Store {
    let path = test_data(path);
    match std::fs::read_dir(&path) {
        Ok(files) => load(files.map(|file| Source::path(file.unwrap().path())).collect()),
        Err(_) => load(vec![Source::path(path)]),
    }
}

fn count(store: &Store, pattern: &str) -> usize {
    match store.query(&format!("{PREFIXES} SELECT DISTINCT ?x {{ {pattern} }}")).unwrap() {
        Answer::Rows(rows) => rows.len(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn whatever_says_that_b_is_the_parent_or_the_superior_of_a_gives_that_link() {
    for (ours, forwards, backwards) in [
        (
            "k:parent",
            "wdt:P25 bio:father rel:childOf dbo:parent crm:P152_has_parent gvp:ulan1511_child_of",
            "wdt:P40 bio:child rel:parentOf dbo:child crm:P152i_is_parent_of gvp:ulan1512_parent_of",
        ),
        (
            "k:hierarchicalSuperior",
            "wdt:P749 org:unitOf dbo:parentCompany mads:hasCorporateParentAuthority rdau:P60680",
            "wdt:P355 org:hasUnit dbo:subsidiary mads:hasCorporateSubsidiaryAuthority rdau:P60681",
        ),
    ] {
        let forwards = forwards.split(' ').map(|theirs| format!("[] {theirs} :b ."));
        let backwards = backwards.split(' ').map(|theirs| format!(":b {theirs} [] ."));
        let lines = forwards.chain(backwards).enumerate();
        let lines = Vec::from_iter(lines.map(|(n, line)| line.replace("[]", &format!(":a{n}"))));
        assert_eq!(count(&of_turtle(&lines.join("\n")), &format!("?x {ours} :b")), lines.len());
    }
}

#[test]
fn a_relationship_node_of_gnd_is_a_relationship_and_no_child() {
    let store = of_turtle(
        ":adele agrelon:hasParent :bruno ; gndo:functionOrRoleAsLiteral 'Ärztin' ;
            gndo:hasRelation [ a gndo:Relationship ; agrelon:hasParent :bruno ;
                gndo:functionOrRoleAsLiteral 'Vater' ; gndo:associatedDate '1901-1950' ] .
         [] agrelon:hasSpouse [] .",
    );
    assert_eq!(count(&store, ":bruno k:child|k:relatedAgent ?x"), 1);
    let whole = "?x a k:Relationship ; k:relationshipFrom :adele ; k:relationshipTo :bruno ;
        k:designator k:parent ; k:role 'Vater' ; k:relationshipDate '1901-1950'";
    assert_eq!(count(&store, whole), 1);
    assert_eq!(count(&store, "?x k:role|k:relationshipTo|k:designator ?any"), 1);
    assert_eq!(count(&store, "?x k:spouse ?other"), 2);
}

#[test]
fn what_an_end_is_decides_what_follows() {
    let store = of_turtle(
        ":new mads:hasEarlierEstablishedForm :old, [ mads:variantLabel 'Mill' ] ; mads:identifiesRWO :mill .
         :a rdaa:P50095 'An orchestra', :choir ; rdaa:P50121 '1749', :year ; rdaa:P50429 :b .",
    );
    for pattern in [
        ":new k:predecessor ?x",
        ":mill k:authority/k:variantName ?x . ?x k:nameString 'Mill'",
        ":new k:variantName ?x",
        ":a k:memberOf ?x",
        ":a k:dateOfBirth ?x",
        "?x k:alternateIdentity :a",
    ] {
        assert_eq!(count(&store, pattern), 1, "{pattern}");
    }
}

#[test]
fn roles_and_memberships_answer_to_the_terms_for_relationships() {
    let store = of_turtle(
        ":pia schema:worksFor [ a schema:EmployeeRole ; schema:startDate '2001' ; schema:worksFor :mill ] .
         [] a org:Membership ; org:member :pia ; org:organization :club .",
    );
    let role =
        ":pia k:employer ?x . ?x a k:Relationship ; k:relationshipStart '2001' ; k:employer :mill";
    let membership =
        "?x k:relationshipFrom :pia ; k:designator k:memberOf ; k:relationshipTo :club";
    assert_eq!([role, membership].map(|pattern| count(&store, pattern)), [1, 1]);
}

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn real_files_give_named_and_typed_agents_with_their_dates_and_variants() {
    let named = "?x a k:Agent ; k:authority?/rdfs:label ?name";
    let born = "?x a k:Person ; k:dateOfBirth ?date";
    let variant = "?x a k:Agent ; k:authority?/(skos:altLabel|k:variantName) ?name";
    let mut found = Vec::new();
    let expected = [
        ("gnd", [40, 17, 29]),
        ("rico", [20, 0, 20]),
        ("wikidata/Q42.ttl", [1, 1, 1]),
        ("loc/23807141.ttl", [4, 0, 0]),
        ("other-rdf/102333412_rdf.xml", [1, 1, 1]),
        ("other-rdf/bnf_11898689q.rdf", [1, 1, 1]),
        ("other-rdf/dbpedia-Big_Star.ttl", [10, 6, 1]),
        ("other-rdf/idref_026812304.rdf", [1, 0, 1]),
        ("other-rdf/selibr_231727.rdf", [1, 1, 0]),
        ("other-rdf/ulan_500228559.rdf", [2, 0, 2]),
        ("other-rdf/viaf_30701597.rdf", [1, 1, 1]),
    ];
    for (path, _) in expected {
        let store = of_files(path);
        found.push((path, [named, born, variant].map(|pattern| count(&store, pattern))));
    }
    assert_eq!(found, expected);
}

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn real_relations_and_statements_are_dated_relationships() {
    let marriage = "wd:Q14623681 k:spouse wd:Q42 .
        ?x a k:Relationship ; k:relationshipFrom wd:Q42 ; k:designator k:spouse ;
            k:relationshipTo wd:Q14623681 ; k:relationshipStart ?start ; k:relationshipEnd ?end
        FILTER (YEAR(?start) = 1991 && YEAR(?end) = 2001)";
    assert_eq!(count(&of_files("wikidata/Q42.ttl"), marriage), 1);

    // The Archives nationales state each relation of succession as a plain link too.
    let [relations, agents] =
        ["rico-relations/FRAN_agentTemporalRelations.rdf", "rico/FRAN_Agent_000051.rdf"]
            .map(|path| Source::path(test_data(path)));
    let store = load(vec![relations, agents]);
    let relation = "?x k:relationshipFrom ?a ; k:designator k:successor ; k:relationshipTo ?b";
    assert_eq!(count(&store, &format!("{relation} ; k:relationshipStart ?start")), 67);
    assert!(count(&store, &format!("{relation} . ?a k:successor ?b")) > 0);
    assert_eq!(count(&store, &format!("{relation} . ?b k:successor ?a")), 0);
}
