//! What the published graph says.

use super::*;
use crate::support::test_data;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Values by subject and predicate, in short form.
struct Published(BTreeMap<(String, String), BTreeSet<String>>);

impl Published {
    fn read(name: &str) -> Self {
        let mut values = BTreeMap::<_, BTreeSet<_>>::new();
        for quad in parse(&read(in_repository("vocab/generated").join(name)), RdfFormat::Turtle) {
            let key = (short(&quad.subject.to_string()), short(&quad.predicate.to_string()));
            values.entry(key).or_default().insert(short(&quad.object.to_string()));
        }
        Self(values)
    }

    fn values(&self, subject: &str, predicate: &str) -> Vec<String> {
        self.0
            .get(&(subject.to_owned(), predicate.to_owned()))
            .into_iter()
            .flatten()
            .cloned()
            .collect()
    }

    fn triples(&self) -> impl Iterator<Item = [&str; 3]> {
        self.0.iter().flat_map(|((s, p), objects)| objects.iter().map(move |o| [s.as_str(), p, o]))
    }

    /// The one class at an end, or the members of its union.
    fn classes(&self, term: &str, end: &str) -> Vec<String> {
        let [class] = &self.values(term, end)[..] else { panic!("{term} needs one {end}") };
        let Some(mut list) = self.values(class, "owl:unionOf").pop() else {
            return vec![class.clone()];
        };
        let mut members = Vec::new();
        while list != "rdf:nil" {
            members.extend(self.values(&list, "rdf:first"));
            list = self.values(&list, "rdf:rest").pop().unwrap();
        }
        sorted(members)
    }

    fn is(&self, term: &str, kind: &str) -> bool {
        self.values(term, "rdf:type").iter().any(|class| class == kind)
    }
}

fn skos(name: &str) -> String {
    format!("<http://www.w3.org/2004/02/skos/core#{name}>")
}

fn dcterms(name: &str) -> String {
    format!("<http://purl.org/dc/terms/{name}>")
}

/// As the vocabulary's notes say, an end that takes all three kinds of agent is `k:Agent`.
fn classes_of(kinds: &str) -> Vec<&'static str> {
    if kinds == "person family body" {
        vec!["k:Agent"]
    } else {
        sorted(kinds.split(' ').map(class_of))
    }
}

fn class_of(kind: &str) -> &'static str {
    match kind {
        "person" => "k:Person",
        "family" => "k:Family",
        "body" => "k:CorporateBody",
        "jurisdiction" => "k:Jurisdiction",
        "work" => "k:Work",
        name if name.starts_with("name") => "k:Nomen",
        other => panic!("no class for {other}"),
    }
}

#[test]
#[ignore = "needs KINDRED_TEST_DATA"]
fn all_134_designators_are_those_of_the_reference_table() {
    let path = test_data("../reference/designators.tsv");
    let mut table = csv::ReaderBuilder::new().delimiter(b'\t').from_path(path).unwrap();
    let table: Vec<HashMap<String, String>> = table.deserialize().map(Result::unwrap).collect();
    let term_of: HashMap<_, _> =
        table.iter().map(|row| (&row["label"], format!("k:{}", row["term"]))).collect();
    let graph = Published::read("kindred.ttl");
    assert_eq!(table.len(), 134);
    for row in &table {
        let term = &term_of[&row["label"]];
        let check = |predicate: &str, expected: Vec<String>| {
            assert_eq!(graph.values(term, predicate), sorted(expected), "{term} {predicate}")
        };
        let named = |column: &str| Vec::from_iter(term_of.get(&row[column]).cloned());
        let english = |column: &str| {
            row[column]
                .split("; ")
                .filter(|text| !text.is_empty())
                .map(|text| format!("\"{text}\"@en"))
                .collect()
        };
        let is_symmetric = row["reciprocal"] == row["label"];
        let mut above = named("sub_property_of");
        above.extend(
            (above.is_empty() && row["set"] == "agents").then(|| "k:relatedAgent".to_owned()),
        );

        check("rdfs:label", english("label"));
        check(&skos("altLabel"), english("older_labels"));
        check("owl:inverseOf", if is_symmetric { Vec::new() } else { named("reciprocal") });
        check("rdfs:subPropertyOf", above);
        check("k:listedUnder", named("listed_under"));
        check(
            "k:section",
            row["section"].split(' ').map(|section| format!("\"{section}\"")).collect(),
        );
        check(
            &dcterms("isPartOf"),
            vec![format!("<https://w3id.org/kindred/vocab/sets/{}>", row["set"])],
        );
        let is_provisional = ["names-sketched", "deferred"].contains(&row["set"].as_str());
        let status = if is_provisional { "\"testing\"" } else { "\"stable\"" };
        check(
            "<http://www.w3.org/2003/06/sw-vocab-status/ns#term_status>",
            vec![status.to_owned()],
        );
        assert_eq!(graph.is(term, "owl:SymmetricProperty"), is_symmetric, "{term}");
        assert_eq!(graph.values(term, &skos("definition")).len(), 1, "{term}");
        for (end, column) in [("rdfs:domain", "subject"), ("rdfs:range", "object")] {
            assert_eq!(graph.classes(term, end), classes_of(&row[column]), "{term} {end}");
        }
    }
    let sets = BTreeSet::from_iter(
        table.iter().map(|row| format!("<https://w3id.org/kindred/vocab/sets/{}>", row["set"])),
    );
    let members =
        graph.triples().filter(|[s, _, o]| sets.contains(*o) && graph.is(s, "owl:ObjectProperty"));
    assert_eq!(members.count(), 134, "the four sets hold nothing else");
}

#[test]
fn the_fixed_terms_and_the_metadata_are_there() {
    let graph = Published::read("kindred.ttl");
    for class in
        ["k:Agent", "k:Person", "k:Family", "k:CorporateBody", "k:Place", "k:Work", "k:Nomen"]
    {
        assert!(graph.is(class, "owl:Class"), "{class}");
    }
    assert_eq!(graph.values("k:Jurisdiction", "rdfs:subClassOf"), ["k:CorporateBody", "k:Place"]);
    assert!(graph.is("k:relatedAgent", "owl:SymmetricProperty"));
    assert!(graph.is("k:nameString", "owl:DatatypeProperty"));
    for term in ["k:relatedPerson", "k:relatedFamily", "k:relatedCorporateBody"] {
        assert_eq!(graph.values(term, "rdfs:subPropertyOf"), ["k:relatedAgent"]);
    }
    for term in ["k:preferredName", "k:variantName"] {
        assert_eq!(graph.classes(term, "rdfs:range"), ["k:Nomen"]);
        assert!(
            ["owl:inverseOf", "rdfs:subPropertyOf"]
                .iter()
                .all(|axiom| graph.values(term, axiom).is_empty())
        );
    }
    let others = ["owl:versionIRI", "<http://purl.org/vocab/vann/preferredNamespacePrefix>"]
        .map(str::to_owned);
    for property in
        ["title", "license", "created", "modified", "source"].map(dcterms).iter().chain(&others)
    {
        assert!(!graph.values("k:", property).is_empty(), "{property}");
    }
}

/// The typing constraints of <https://www.w3.org/TR/owl2-syntax/#Typing_Constraints_of_OWL_2_DL>.
#[test]
fn every_published_ontology_has_the_structure_of_owl_2_dl() {
    let entries = std::fs::read_dir(in_repository("vocab/generated")).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names =
        Vec::from_iter(names.filter(|name| name.starts_with("kindred") && name.ends_with(".ttl")));
    assert!(names.len() > 4);
    for name in names {
        let graph = Published::read(&name);
        let is_built_in = |term: &str| {
            ["rdf:", "rdfs:", "owl:", "<http://www.w3.org/2001/XMLSchema#"]
                .iter()
                .any(|prefix| term.starts_with(prefix))
        };
        let kind = |term: &str| {
            let kinds = [
                "owl:Class",
                "owl:ObjectProperty",
                "owl:DatatypeProperty",
                "owl:AnnotationProperty",
            ];
            let kinds = Vec::from_iter(kinds.into_iter().filter(|kind| graph.is(term, kind)));
            let [kind] = kinds[..] else { panic!("{name}: {term} is declared as {kinds:?}") };
            kind
        };
        let mut blank_objects = BTreeSet::new();
        for [s, p, o] in graph.triples() {
            let here = format!("{name}: {s} {p} {o}");
            assert!(!o.starts_with("_:") || blank_objects.insert(o), "{here} shares a blank node");
            assert!(
                !o.contains("\"^^") || o.ends_with("#dateTime>") || o.ends_with("#boolean>"),
                "{here}"
            );
            match p {
                "rdf:type" if o == "owl:Ontology" => assert_eq!(s, "k:"),
                "rdf:type" if o == "owl:SymmetricProperty" => {
                    assert_eq!(kind(s), "owl:ObjectProperty")
                }
                "rdf:type" => assert!(kind(s) == o && !is_built_in(s), "{here}"),
                "rdfs:subClassOf" => assert_eq!([kind(s), kind(o)], ["owl:Class"; 2], "{here}"),
                "owl:inverseOf" => {
                    assert_eq!([kind(s), kind(o)], ["owl:ObjectProperty"; 2], "{here}")
                }
                "rdfs:subPropertyOf" if is_built_in(o) => {
                    assert_eq!(kind(s), "owl:AnnotationProperty", "{here}")
                }
                "rdfs:subPropertyOf" => assert_eq!(kind(s), kind(o), "{here}"),
                "rdfs:domain" | "rdfs:range" if kind(s) == "owl:AnnotationProperty" => {
                    assert!(!o.starts_with("_:"), "{here}")
                }
                "rdfs:range" if kind(s) == "owl:DatatypeProperty" => {
                    assert!(is_built_in(o) && !o.ends_with("#date>"), "{here}")
                }
                "rdfs:domain" | "rdfs:range" | "rdf:first" if o != "owl:Thing" => {
                    assert_eq!(kind(o), "owl:Class", "{here}")
                }
                _ => assert!(is_built_in(p) || kind(p) == "owl:AnnotationProperty", "{here}"),
            }
        }
    }
}
