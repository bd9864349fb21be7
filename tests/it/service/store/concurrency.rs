//! Every kind of read beside every kind of write. A deadlock shows as a status that is not expected.

use super::model::{Model, pick};
use super::*;
use crate::service::http::sparql_path;
use fastrand::Rng;
use std::thread;

const RECORD: &str = "=LDR  00000nz  a2200000n  4500
=001  NUMBER
=100  1\\$aQuill, Ada NUMBER
=500  1\\$wr$iTeacher:$aMarsh, Edwin
";

/// Each asks for something that no state of the data has.
const IMPOSSIBLE: [&str; 5] = [
    "?a k:parent ?b FILTER isIRI(?b) FILTER NOT EXISTS { ?b k:child ?a }",
    "GRAPH ?g { ?a k:teacher ?b } FILTER NOT EXISTS { ?b k:student ?a }",
    "?a k:teacher ?b FILTER NOT EXISTS { GRAPH ?g { ?b k:student ?a } }",
    "GRAPH ?g { ?a k:teacher ?b } FILTER NOT EXISTS { GRAPH ?g {} }",
    "GRAPH ?g {} FILTER STRSTARTS(STR(?g), STR(:new)) FILTER NOT EXISTS { GRAPH ?g { ?s a k:Person } }",
];

fn write(app: &TestApp, rng: &mut Rng, model: &mut Model, own: &str, number: usize) {
    let new = format!("{EX}new{}", number % 7);
    let person = format!("<{EX}x{number}> a k:Person ; rdfs:label 'Xavier' ; k:teacher :a .");
    let response = match rng.u8(..7) {
        0 => app.update(&format!("INSERT DATA {{ GRAPH <{new}> {{ {person} }} }}")),
        1 => app.write("PUT", &format!("/store?graph={new}"), "text/turtle", turtle(&person)),
        2 => app.update(&format!("DROP SILENT GRAPH <{new}>")),
        3 => app.write(
            "POST",
            "/store?default",
            "text/plain",
            RECORD.replace("NUMBER", &number.to_string()),
        ),
        4 => {
            let refused = app.write(
                "POST",
                "/store?default",
                "text/turtle",
                turtle(&format!("{person} oops")),
            );
            return assert_eq!(refused.status, 400);
        }
        _ => app.update(&model.change(rng, &[own])),
    };
    assert!((200..300).contains(&response.status), "{response:?}");
}

fn read(app: &TestApp, rng: &mut Rng) {
    let sorted_path = sparql_path("SELECT * { ?a k:relatedAgent+ ?b } ORDER BY ?b LIMIT 5");
    let paths = [
        "/dump",
        "/dump?format=nt",
        "/store?default",
        "/search?q=xavier",
        "/agent?iri=http://example.org/anne",
        "/path?from=http://example.org/anne&to=http://example.org/todd",
        "/explain?s=http://example.org/anne&p=k:child&o=http://example.org/todd",
        "/void",
        "/metrics",
        "/health",
        "/",
        &sorted_path,
    ];
    let response = app.get(&pick(rng, &paths), "*/*");
    assert_eq!(response.status, 200, "{response:?}");
    let pattern = pick(rng, &IMPOSSIBLE);
    assert!(!app.ask(&pattern), "{pattern}");
}

fn mix(app: &TestApp) {
    apply(app, "INSERT DATA { :todd k:parent :anne . GRAPH :twice { :todd k:parent :anne } }");
    thread::scope(|scope| {
        let writers = [(1, ":g"), (2, ":h")].map(|(seed, own)| {
            scope.spawn(move || {
                let mut rng = Rng::with_seed(seed);
                let mut model = Model::default();
                (0..100).for_each(|number| write(app, &mut rng, &mut model, own, number));
            })
        });
        let is_writing = || writers.iter().any(|writer| !writer.is_finished());
        thread::scope(|scope| {
            for seed in 3..6 {
                scope.spawn(move || {
                    let mut rng = Rng::with_seed(seed);
                    while is_writing() {
                        read(app, &mut rng);
                    }
                });
            }
        });
    });
    let merged = |quads: Vec<Quad>| {
        std::collections::BTreeSet::from_iter(
            quads.into_iter().map(|quad| oxrdf::Triple::from(quad).to_string()),
        )
    };
    let [from_store, from_index] = ["nq", "nt"].map(|format| {
        parse(&app.get(&format!("/dump?format={format}"), "*/*").body, RdfFormat::NQuads)
    });
    assert_eq!(merged(from_store), merged(from_index));
}

#[test]
fn reads_and_writes_mix_in_memory() {
    mix(&TestApp::empty(&["--log", "off"]));
}

#[cfg(feature = "rocksdb")]
#[test]
fn reads_and_writes_mix_on_disk() {
    let scratch = Scratch::new();
    mix(&TestApp::start(&["--log", "off", "--store", &scratch.path("store")]));
}
