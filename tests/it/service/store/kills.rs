//! Real processes, killed while they write.

use super::disk::{exported, loaded};
use super::model::Model;
use super::*;
use crate::support::{TOKEN, command};
use std::process::Stdio;
use std::sync::Mutex;

#[test]
fn a_load_that_is_killed_part_way_leaves_the_store_as_it_was() {
    let scratch = Scratch::new();
    let store = loaded(&scratch);
    let before = exported(&store, &[]);
    let mut load = command(&["load", "--store", &store, "-"])
        .stdin(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    // Far more than a pipe holds, so the load is under way once this is written; and it never ends.
    let links = numbered(40_000, "", |n| format!(":person{n} k:parent :b .\n"));
    load.stdin
        .as_mut()
        .unwrap()
        .write_all(turtle(&format!(":b k:child :a .\n{links}")).as_bytes())
        .unwrap();
    load.kill().unwrap();
    load.wait().unwrap();

    assert_eq!(exported(&store, &[]), before);
    succeeds(&["load", "--store", &store, "-"], turtle(":e k:teacher :f ."));
    assert!(exported(&store, &[]).contains(&":f k:student :e <urn:kindred:inferred>".to_owned()));
    let names = std::fs::read_dir(&store).unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(names.filter(|name| name.to_string_lossy().starts_with("data-")).count(), 1);
}

#[test]
fn every_acknowledged_write_survives_kill_9_with_its_consequences() {
    let scratch = Scratch::new();
    let store = scratch.path("store");
    let acknowledged = Mutex::new(Vec::new());
    let headers = [
        ("authorization", &*format!("Bearer {TOKEN}")),
        ("content-type", "application/sparql-update"),
    ];
    for round in 1..=3 {
        let app = TestApp::start(&["--store", &store]);
        let write = |writer| {
            for n in 0.. {
                let link = format!(":r{round}w{writer}n{n} k:parent :anne");
                let update = turtle(&format!(
                    "INSERT DATA {{ {link} }} ; INSERT DATA {{ GRAPH :g {{ {link} }} }}"
                ));
                let Ok(response) = app.try_send("POST", "/update", &headers, update) else { break };
                assert_eq!(response.status, 204, "{response:?}");
                acknowledged.lock().unwrap().push(link);
            }
        };
        std::thread::scope(|scope| {
            let _writers = [0, 1, 2].map(|writer| scope.spawn(move || write(writer)));
            let enough = acknowledged.lock().unwrap().len() + 20;
            eventually("writes are acknowledged", || acknowledged.lock().unwrap().len() >= enough);
            app.signal("KILL");
        });
    }

    let app = TestApp::start(&["--store", &store]);
    let all = dump(&app, "all");
    assert_eq!(all, Model::of(&all).dump());
    assert!(acknowledged.lock().unwrap().iter().all(|link| all.contains(link)));
    let count =
        |pattern: &str| rows(&app.query(&format!("SELECT (COUNT(*) AS ?n) {{ {pattern} }}")));
    let stated = Model::of(&all).0.len();
    assert_eq!(count("?s k:parent :anne"), [(stated / 2).to_string()], "each triple once");
    assert_eq!(
        count("GRAPH :g { ?s k:parent :anne }"),
        [(stated / 2).to_string()],
        "whole requests"
    );
    assert!(
        app.get("/metrics", "*/*")
            .body
            .contains(&format!("kindred_triples{{kind=\"stated\"}} {}\n", stated / 2))
    );
}
