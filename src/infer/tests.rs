//! The rule table against a plain fixpoint, on random axioms.

use super::{Rules, is_axiom};
use crate::vocab::ns::{expand, owl};
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, NamedNodeRef, Triple};
use std::collections::BTreeSet;

type Statement = [NamedNode; 3];

fn statement(words: [&str; 3]) -> Statement {
    words.map(|word| NamedNode::new_unchecked(expand(word)))
}

fn triple([subject, predicate, object]: &Statement) -> Triple {
    Triple::new(subject.clone(), predicate.clone(), object.clone())
}

/// What one axiom, or the restriction that it is the `owl:onProperty` of, makes of one statement.
fn apply(axioms: &[Statement], [a, kind, b]: &Statement, [s, p, o]: &Statement) -> Vec<Statement> {
    let is_of_class = *p == rdf::TYPE && o == a;
    let says = |predicate: NamedNodeRef, object: NamedNodeRef| {
        axioms.contains(&[a.clone(), predicate.into(), object.into()])
    };
    let mut found = Vec::new();
    let mut add = |terms: [NamedNodeRef; 3]| found.push(terms.map(NamedNode::from));
    match kind.as_ref() {
        rdfs::SUB_PROPERTY_OF if p == a => add([s.into(), b.into(), o.into()]),
        owl::INVERSE_OF if p == a => add([o.into(), b.into(), s.into()]),
        owl::INVERSE_OF if p == b => add([o.into(), a.into(), s.into()]),
        rdfs::SUB_CLASS_OF if is_of_class => add([s.into(), rdf::TYPE, b.into()]),
        owl::ON_PROPERTY => {
            if p == b && (says(owl::HAS_VALUE, o.into()) || says(owl::SOME_VALUES_FROM, owl::THING))
            {
                add([s.into(), rdf::TYPE, a.into()]);
            }
            let values = axioms.iter().filter(|[class, p, _]| class == a && *p == owl::HAS_VALUE);
            for [_, _, value] in values.filter(|_| is_of_class) {
                add([s.into(), b.into(), value.into()]);
            }
        }
        _ => {}
    }
    found
}

fn fixpoint(axioms: &[Statement], start: &Statement) -> BTreeSet<String> {
    let mut all = BTreeSet::from([start.clone()]);
    let mut open = vec![start.clone()];
    while let Some(fact) = open.pop() {
        let found = axioms.iter().flat_map(|axiom| apply(axioms, axiom, &fact));
        open.extend(found.filter(|found| all.insert(found.clone())));
    }
    all.remove(start);
    all.iter().map(|found| triple(found).to_string()).collect()
}

fn random_axioms(random: &mut fastrand::Rng) -> Vec<Statement> {
    let properties = if random.u8(..5) == 0 { "x:p x:q rdf:type" } else { "x:p x:q x:r" };
    let classes = "x:A x:B x:C";
    let mut pick = |words: &'static str| random.choice(Vec::from_iter(words.split(' '))).unwrap();
    let mut axiom = || match pick("sub inverse class on on value value some") {
        "sub" => [pick(properties), "rdfs:subPropertyOf", pick(properties)],
        "inverse" => [pick(properties), "owl:inverseOf", pick(properties)],
        "class" => [pick(classes), "rdfs:subClassOf", pick(classes)],
        "on" => [pick(classes), "owl:onProperty", pick(properties)],
        "value" => [pick(classes), "owl:hasValue", pick("x:a x:b")],
        _ => [pick(classes), "owl:someValuesFrom", "owl:Thing"],
    };
    let axioms: BTreeSet<_> = (0..7).map(|_| statement(axiom())).collect();
    axioms.into_iter().collect()
}

fn all_data() -> Vec<Statement> {
    let links = ["x:p", "x:q", "x:r"].into_iter().flat_map(|p| [(p, "x:a"), (p, "x:b")]);
    let pairs = links.chain(["x:A", "x:B", "x:C"].map(|class| ("rdf:type", class)));
    pairs.flat_map(|(p, o)| ["x:a", "x:s"].map(|s| statement([s, p, o]))).collect()
}

#[test]
fn every_question_to_the_table_agrees_with_a_fixpoint() {
    let mut random = fastrand::Rng::with_seed(11);
    let mut through_restrictions = 0;
    for _ in 0..40 {
        let axioms = random_axioms(&mut random);
        let triples: Vec<_> = axioms.iter().map(triple).collect();
        assert!(triples.iter().all(|axiom| is_axiom(axiom.as_ref())));
        let rules = Rules::with_axioms(triples.iter().map(Triple::as_ref));
        for stated in all_data() {
            let premise = triple(&stated);
            let premise = premise.as_ref();
            let mut found = Vec::new();
            rules.consequences(premise, |consequence| found.push(consequence));
            let expected = fixpoint(&axioms, &stated);
            let spelled: BTreeSet<_> = found.iter().map(ToString::to_string).collect();
            assert_eq!(spelled, expected, "{premise} under {axioms:#?}");

            for consequence in found {
                assert!(rules.concerns(premise) && rules.concerns(consequence));
                let is_found = rules.premise_patterns(consequence).into_iter().any(|(s, p, o)| {
                    s.is_none_or(|s| s == premise.subject)
                        && p.is_none_or(|p| p == premise.predicate)
                        && o.is_none_or(|o| o == premise.object)
                });
                assert!(is_found, "{premise} for {consequence} under {axioms:#?}");

                let proof = rules.proof(premise, consequence).unwrap();
                let mut used = axioms.clone();
                used.retain(|axiom| proof.contains(&&triple(axiom)));
                assert!(fixpoint(&used, &stated).contains(&consequence.to_string()));
                through_restrictions +=
                    usize::from(proof.iter().any(|axiom| axiom.predicate == owl::ON_PROPERTY));
            }

            for (position, axiom) in triples.iter().enumerate() {
                let mut others = axioms.clone();
                others.remove(position);
                let is_touched = rules
                    .premises_using(axiom.as_ref())
                    .into_iter()
                    .any(|(p, o)| p == premise.predicate && o.is_none_or(|o| o == premise.object));
                assert!(is_touched || fixpoint(&others, &stated) == expected, "{axiom} {premise}");
            }
        }
    }
    assert!(through_restrictions > 100, "{through_restrictions}");
}
