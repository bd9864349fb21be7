//! Seeded random changes, against the model, on each store.

use super::model::{DEFAULT, Model, NODES};
use super::*;
use fastrand::Rng;
use kindred::Answer;
use std::thread;

const GRAPHS: &[&str] = &[DEFAULT, ":g", ":h"];

fn dump_of(store: &Store) -> Vec<String> {
    statements(&export(store, Part::All), RdfFormat::NQuads)
}

#[track_caller]
fn assert_agrees(store: &Store, model: &Model, history: &str) {
    assert_eq!(dump_of(store), model.dump(), "after:\n{history}");
    let query = format!("SELECT * {{ VALUES ?s {{ {} }} ?s ?p ?o }}", NODES.join(" "));
    let Answer::Rows(rows) = store.query(&turtle(&query)).unwrap() else { panic!("no rows") };
    let merged =
        sorted(rows.iter().map(|row| ["s", "p", "o"].map(|name| short(&row[name].to_string()))));
    let expected =
        model.closure().into_iter().filter(|[subject, ..]| NODES.contains(&subject.as_str()));
    assert_eq!(merged, Vec::from_iter(expected), "the merged view, after:\n{history}");
}

/// Requests of one to three operations. Some end in one that fails, and must leave no trace.
fn change_at_random(store: &Store, model: &mut Model, rng: &mut Rng, history: &mut String) {
    for _ in 0..40 {
        let mut next = model.clone();
        let mut operations = Vec::from_iter((0..rng.u8(1..4)).map(|_| next.change(rng, GRAPHS)));
        let fails = rng.u8(..10) == 0;
        operations.extend(fails.then(|| "DROP GRAPH :missing".to_owned()));
        let update = operations.join(" ;\n");
        *history += &format!("{update}\n--\n");
        let outcome = store.update(&turtle(&update));
        assert_eq!(outcome.is_err(), fails, "{outcome:?} after:\n{history}");
        if !fails {
            *model = next;
        }
        assert_agrees(store, model, history);
    }
}

/// Each writer has a graph of its own, but they state the same triples and axioms.
fn write_and_read_at_once(store: &Store) {
    let write = |seed, graph| {
        let (mut rng, mut model) = (Rng::with_seed(seed), Model::default());
        for _ in 0..50 {
            store.update(&turtle(&model.change(&mut rng, &[graph]))).unwrap();
        }
        model.0
    };
    let stated = thread::scope(|scope| {
        let writers = [(1, ":g"), (2, ":h"), (3, ":i")]
            .map(|(seed, graph)| scope.spawn(move || write(seed, graph)));
        let is_writing = || writers.iter().any(|writer| !writer.is_finished());
        thread::scope(|scope| {
            scope.spawn(|| {
                let one_sided =
                    "ASK { ?a k:parent ?b FILTER isIRI(?b) FILTER NOT EXISTS { ?b k:child ?a } }";
                while is_writing() {
                    assert_eq!(store.query(one_sided).unwrap(), Answer::Boolean(false));
                }
            });
            while is_writing() {
                let dump = dump_of(store);
                assert_eq!(dump, Model::of(&dump).dump(), "a reader saw part of a change");
            }
        });
        writers.into_iter().flat_map(|writer| writer.join().unwrap()).collect()
    });
    assert_agrees(store, &Model(stated), "concurrent writes");
}

#[test]
fn the_inferred_graph_stays_exact_in_memory() {
    for seed in 0..4 {
        let (mut rng, mut model) = (Rng::with_seed(seed), Model::default());
        let mut history = model.insert(&mut rng, GRAPHS, 8 * seed as usize);
        let store = in_memory(&history);
        assert_agrees(&store, &model, &history);
        change_at_random(&store, &mut model, &mut rng, &mut history);
    }
}

#[test]
fn no_reader_sees_part_of_a_change_in_memory() {
    write_and_read_at_once(&in_memory(""));
}

#[test]
fn a_closure_with_no_store_agrees_with_the_model() {
    for seed in 0..30 {
        let mut model = Model::default();
        let document = model.insert(&mut Rng::with_seed(seed), GRAPHS, 25);
        let mut closure = kindred::Closure::new();
        parse(&turtle(&document), RdfFormat::TriG)
            .into_iter()
            .for_each(|quad| closure.insert(quad));
        let inferred: String = closure
            .inferred()
            .unwrap()
            .iter()
            .map(|triple| format!("{triple} <urn:kindred:inferred> .\n"))
            .collect();
        let expected =
            Vec::from_iter(model.dump().into_iter().filter(|line| line.ends_with("inferred>")));
        assert_eq!(statements(&inferred, RdfFormat::NQuads), expected, "{document}");
    }
}

#[cfg(feature = "rocksdb")]
#[test]
fn the_inferred_graph_stays_exact_on_disk_through_loads_and_reopenings() {
    for seed in 0..2 {
        let scratch = Scratch::new();
        let (mut rng, mut model, mut history) =
            (Rng::with_seed(seed), Model::default(), String::new());
        for round in 0..4 {
            let document = model.insert(&mut rng, GRAPHS, 12);
            history += &format!("load:\n{document}--\n");
            let store =
                Store::load(scratch.path("store"), trig(&document), &LoadOptions::default(), drop)
                    .unwrap();
            assert_agrees(&store, &model, &history);
            if round % 2 == 1 {
                change_at_random(&store, &mut model, &mut rng, &mut history);
            }
        }
        assert_agrees(&Store::open(scratch.path("store"), drop).unwrap(), &model, &history);
    }
}

#[cfg(feature = "rocksdb")]
#[test]
fn no_reader_sees_part_of_a_change_on_disk() {
    let scratch = Scratch::new();
    write_and_read_at_once(
        &Store::load(scratch.path("store"), Vec::new(), &LoadOptions::default(), drop).unwrap(),
    );
}
