//! The planner rewrites every query. The answers must be those of plain Oxigraph.

use super::model::pick;
use super::random_query::{Generator, NODES, PREDICATES, Query, VALUES};
use super::*;
use fastrand::Rng;
use kindred::Answer;
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxrdf::{GraphName, Quad};
use std::collections::BTreeSet;

const SEEDS: u64 = 6;

/// `FROM` clauses, and the graphs that they merge; none stands for all.
const DATASETS: [(&str, &[&str]); 3] = [
    ("", &[]),
    ("FROM :g FROM NAMED :g FROM NAMED :h", &[":g"]),
    ("FROM :g FROM :h FROM NAMED :g FROM NAMED :h", &[":g", ":h"]),
];

fn data(rng: &mut Rng, has_repeats: bool) -> String {
    let triples =
        (0..24).map(|_| [NODES, PREDICATES, VALUES].map(|terms| pick(rng, terms)).join(" "));
    let mut text = String::from(":p owl:inverseOf :r . ");
    for triple in BTreeSet::from_iter(triples) {
        for _ in 0..1 + usize::from(has_repeats) {
            text += &format!("{} {{ {triple} }}\n", pick(rng, &["", ":g", ":g", ":h"]));
        }
    }
    text
}

/// A store whose own default graph is the merge, so that it needs no dataset clause.
fn plain_store(store: &Store, merged: &[&str]) -> oxigraph::store::Store {
    let plain = oxigraph::store::Store::new().unwrap();
    for quad in parse(&export(store, Part::All), RdfFormat::NQuads) {
        let graph = short(&quad.graph_name.to_string());
        if merged.is_empty() || [":g", ":h"].contains(&graph.as_str()) {
            plain.insert(&quad).unwrap();
        }
        if merged.is_empty() || merged.contains(&graph.as_str()) {
            plain.insert(&Quad { graph_name: GraphName::DefaultGraph, ..quad }).unwrap();
        }
    }
    if merged.is_empty() {
        plain.insert_named_graph(kindred::VOCABULARY_GRAPH).unwrap();
    }
    plain
}

fn plain_answer(evaluator: SparqlEvaluator, store: &oxigraph::store::Store, query: &str) -> Answer {
    match evaluator.parse_query(query).unwrap().on_store(store).execute().unwrap() {
        QueryResults::Boolean(answer) => Answer::Boolean(answer),
        QueryResults::Graph(triples) => Answer::Graph(
            indexmap::IndexSet::<_>::from_iter(triples.map(Result::unwrap)).into_iter().collect(),
        ),
        QueryResults::Solutions(rows) => Answer::Rows(
            rows.map(|row| {
                row.unwrap()
                    .iter()
                    .map(|(name, term)| (name.as_str().to_owned(), term.clone()))
                    .collect()
            })
            .collect(),
        ),
    }
}

fn lines(answer: Answer, is_ordered: bool) -> Vec<String> {
    let lines: Vec<_> = match answer {
        Answer::Boolean(answer) => vec![answer.to_string()],
        Answer::Graph(triples) => triples.iter().map(ToString::to_string).collect(),
        Answer::Rows(rows) => rows
            .iter()
            .map(|row| {
                row.iter()
                    .map(|(name, term)| format!("{name}={} ", short(&term.to_string())))
                    .collect()
            })
            .collect(),
    };
    if is_ordered { lines } else { sorted(lines) }
}

fn compare(has_repeats: bool) {
    let (mut faults, mut asked, mut answered) = (Vec::new(), 0, 0);
    for (seed, (from, merged)) in (0..SEEDS).zip(DATASETS.into_iter().cycle()) {
        let mut rng = Rng::with_seed(seed * 2 + u64::from(has_repeats));
        let store = in_memory(&data(&mut rng, has_repeats));
        let plain = plain_store(&store, merged);
        let mut generator = Generator {
            rng,
            allows_open_patterns: !merged.is_empty(),
            fresh: 0,
            is_in_exists: false,
        };
        for _ in 0..200 {
            let Query { head, body, is_ordered } = generator.query();
            let [ours, theirs] = [from, ""].map(|from| turtle(&format!("{head} {from} {body}")));
            let ours = lines(
                store.query(&ours).unwrap_or_else(|error| panic!("{error}: {ours}")),
                is_ordered,
            );
            // Where Oxigraph's optimizer changes an answer, either one is Oxigraph's.
            let expected = [SparqlEvaluator::new().without_optimizations(), SparqlEvaluator::new()]
                .map(|evaluator| lines(plain_answer(evaluator, &plain, &theirs), is_ordered));
            asked += 1;
            answered += usize::from(!ours.is_empty());
            if !expected.contains(&ours) {
                let [ours, expected] = [&ours, &expected[0]]
                    .map(|lines| format!("{} rows: {:.200}", lines.len(), lines.join("| ")));
                faults
                    .push(format!("seed {seed}: {head} {body}\n  got {ours}\n  not {expected}\n"));
            }
        }
    }
    faults.sort_by_key(|fault| fault.find('\n'));
    assert!(
        faults.is_empty(),
        "{} differ; the shortest:\n{}",
        faults.len(),
        faults[..faults.len().min(14)].concat()
    );
    assert!(answered * 3 > asked, "only {answered} of {asked} queries had any rows");
}

#[test]
fn answers_are_oxigraphs_when_no_triple_is_stated_twice() {
    compare(false);
}

#[test]
fn answers_are_oxigraphs_when_graphs_repeat_triples() {
    compare(true);
}

#[test]
fn exists_does_not_see_a_variable_that_is_out_of_its_scope() {
    let store = in_memory(":a :p :b . :b :q :c, :d, :e . :x :r :y .");
    let query = "ASK { ?a :p ?b { ?b :q ?c FILTER EXISTS { ?a :r :y } } }";
    assert_eq!(store.query(&turtle(query)).unwrap(), Answer::Boolean(true));
}
