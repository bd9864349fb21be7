//! `kindred access-point`.

use crate::support::{PREFIXES, Run, kindred};

fn from_rdf(flags: &[&str], turtle: &str) -> Run {
    kindred(&[&["access-point", "-"], flags].concat(), format!("{PREFIXES}{turtle}"))
}

fn access_points(run: &Run) -> Vec<&str> {
    run.out.lines().filter_map(|line| line.rsplit('\t').next()).collect()
}

#[test]
fn the_example_in_the_docs_is_true() {
    let page = include_str!("../../../docs/access-points.md").replace('\r', "");
    let example = page.split_once("$ cat persons.csv\n").unwrap().1.split_once("```").unwrap().0;
    let (csv, expected) = example.split_once("$ kindred access-point persons.csv\n").unwrap();
    let run = kindred(&["access-point", "-"], csv);
    assert_eq!((run.status, run.out.as_str()), (0, expected));
}

#[test]
fn rdf_gives_every_element_and_judgement() {
    let turtle = r#"
        :a a k:Person ; k:preferredName [ k:nameString "A" ] ; rdfs:label "Old heading" ; k:fullerFormOfName "Ann" ;
            k:titleOfRoyalty "reine" ; k:titleOfNobility "comtesse" ; k:titleOfReligiousRank "Sister" ; k:termOfRank "Dame" ;
            k:saint true ; k:spirit true ; k:dateOfBirth "1900", "1900-01-02" ; k:dateOfDeath 1980 ; k:occupation :poet ;
            k:scripturalDesignation "Angel" ; k:fictitiousDesignation "Vampire" ; k:nonHumanDesignation "Bat" .
        :poet rdfs:label "Poet" .
        :b a k:Person ; rdfs:label "B" ; k:titleOfNobility "x" ; k:nobleTitleAppearsWithName false ;
            k:titleOfReligiousRank "x" ; k:religiousTitleAppearsWithName false ; k:termOfRank "x" ; k:rankAppearsWithName false ;
            k:saint true ; k:popeOrSovereign true ; k:nameConveysPerson false ; k:occupation "Rapper" ; k:periodOfActivity "1990" .
        :c a <http://schema.org/Person> ; rdfs:label "C" ; k:titleOfReligiousRank "x" ; k:givenNameFirst false .
        :d a k:Person ; rdfs:label "C" ; k:otherDesignation "of Leeds" .
        :e a k:Person ; rdfs:label "E, Pope, 1881-1963" ; k:titleOfReligiousRank "Pope" ; k:dateOfBirth "1881" ;
            k:fictitiousDesignation "Legend" .
        :firm a k:CorporateBody ; rdfs:label "C" ."#;
    let run = from_rdf(&["--always", "dates,fuller-form,period,profession,rank"], turtle);
    assert_eq!(
        access_points(&run),
        [
            "A (Ann), reine, comtesse, Sister, Saint, Dame (Angel) (Vampire) (Bat), 1900-1980 (Poet) (Spirit)",
            "B (Rapper), active 1990",
            "C",
            "C (of Leeds)",
            "E, Pope (Legend), 1881-1963",
        ],
        "{run:?}"
    );
    assert!(run.out.starts_with("http://example.org/a\t"));
}

#[test]
fn the_policy_is_a_flag() {
    let clark = ":c a k:Person ; rdfs:label 'Kent, Clark' ; k:fictitiousDesignation 'Fictitious character' .";
    assert_eq!(access_points(&from_rdf(&[], clark)), ["Kent, Clark (Fictitious character)"]);
    assert_eq!(access_points(&from_rdf(&["--policy", "lc"], clark)), ["Kent, Clark"]);
    assert_eq!(from_rdf(&["--policy", "bl"], clark).status, 2);
}

#[test]
fn undifferentiated_persons_are_written_and_reported() {
    let csv = "id;name\n007;=Smith\n2;=Smith\n3;Jones\n";
    let run = kindred(&["access-point", "--to", "csv", "-"], csv);
    assert_eq!(run.status, 1);
    assert!(run.out.contains("\"'007\",\"'=Smith\",\"'=Smith\",\"yes\",\"no\"\n"), "{run:?}");
    assert_eq!(run.err.matches("is undifferentiated").count(), 2);
    let json: serde_json::Value =
        serde_json::from_str(&kindred(&["access-point", "--to", "json", "-"], csv).out).unwrap();
    assert_eq!(
        (&json[2]["access_point"], &json[2]["undifferentiated"]),
        (&"Jones".into(), &false.into())
    );
}

#[test]
fn bad_input_names_the_place_and_writes_nothing() {
    for (run, expected) in [
        (
            from_rdf(&[], ":a a k:Person ; rdfs:label 'A' ; k:saint 'maybe' ."),
            "<http://example.org/a> k:saint: \"maybe\"",
        ),
        (
            from_rdf(&[], ":a a k:Person ; rdfs:label 'A' ; k:saint true, false ."),
            "both true and false",
        ),
        (from_rdf(&[], ":a a k:Person ."), "<http://example.org/a> has no preferred name"),
        (kindred(&["access-point", "-"], "name,saint\nA,maybe\n"), "standard input: line 2"),
    ] {
        assert!(run.status == 1 && run.out.is_empty() && run.err.contains(expected), "{run:?}");
    }
}
