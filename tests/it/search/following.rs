//! A search sees every write that was acknowledged before it.

use super::{each, found, search};
use crate::support::TestApp;

#[test]
fn names_types_and_axioms_are_followed() {
    let app = TestApp::empty(&[]);
    let steps: &[(&str, &str, &[&str])] = &[
        ("INSERT DATA { :a rdfs:label 'Aldous' ; k:variantName :name }", "aldous", &[]),
        ("INSERT DATA { :a a :Author }", "aldous", &[]),
        ("INSERT DATA { :Author rdfs:subClassOf k:Person }", "aldous", &["a"]),
        ("INSERT DATA { :name k:nameString 'Bertram' }", "bertram", &["a"]),
        (
            "DELETE WHERE { :name ?p ?o } ; INSERT DATA { :name k:nameString 'Crispin' }",
            "bertram",
            &[],
        ),
        (
            "INSERT DATA { GRAPH :g { :b a k:Family ; k:preferredName :name } }",
            "crispin",
            &["b", "a"],
        ),
        ("DELETE DATA { :a k:variantName :name }", "crispin", &["b"]),
        ("DROP GRAPH :g", "crispin", &[]),
        ("INSERT DATA { :a k:assignedIdentifier :id }", "x-42", &[]),
        ("INSERT DATA { :id dcterms:identifier 'X-42' }", "x-42", &["a"]),
        ("DELETE DATA { :Author rdfs:subClassOf k:Person }", "aldous", &[]),
        ("INSERT DATA { :a a k:Person }", "aldous", &["a"]),
        ("CLEAR ALL", "aldous", &[]),
    ];
    for (update, query, expected) in steps {
        assert_eq!(app.update(update).status, 204, "{update}");
        assert_eq!(found(&app, query), *expected, "{update}");
    }
}

#[test]
fn each_of_several_writers_finds_its_own_write() {
    let app = &TestApp::empty(&[]);
    std::thread::scope(|scope| {
        for writer in 1..4 {
            scope.spawn(move || {
                for number in (10..20).map(|round| writer * 100 + round) {
                    app.update(&format!(
                        "INSERT DATA {{ :{number} a k:Person ; rdfs:label 'Agent {number}' }}"
                    ));
                    assert_eq!(found(app, &format!("agent {number}")), [number.to_string()]);
                }
            });
        }
    });
    assert_eq!(search(app, &[("q", "agent")])["total"], 30);
}

#[test]
fn a_body_with_many_members_and_a_blank_node_are_found() {
    let members: String = (0..600).map(|number| format!(":club k:member :{number} .")).collect();
    let app = TestApp::with(&format!(
        ":club a k:CorporateBody ; rdfs:label 'Chess club' . {members} [] a k:Person ; rdfs:label 'Chess player' ."
    ));
    assert_eq!(
        each(&search(&app, &[("q", "chess")])["results"], "label"),
        ["Chess club", "Chess player"]
    );
}

#[test]
fn a_prefix_counts_rare_and_common_words_alike() {
    let agent = |(number, name)| format!(":{number} a k:Person ; rdfs:label '{name}' .");
    let names =
        [["Ana"; 1].as_slice(), &["Anna"; 300], &["Anne"; 128], &["Annie"; 2], &["Anton"; 129]];
    let app = TestApp::with(&names.concat().into_iter().enumerate().map(agent).collect::<String>());
    assert_eq!(search(&app, &[("q", "an")])["total"], 560);
}

#[cfg(all(feature = "rocksdb", unix))]
#[test]
fn the_index_on_disk_outlives_a_stop_and_is_rebuilt_after_a_load_a_crash_or_its_loss() {
    use crate::support::{PREFIXES, kindred};
    let parent = tempfile::tempdir().unwrap();
    let (store, file) = (parent.path().join("store"), parent.path().join("agent.ttl"));
    let (index, store) = (store.join("search"), store.to_str().unwrap());
    let agent = |name: &str| format!(":{name} a k:Person ; rdfs:label 'Agent {name}' .");
    let load = |name| {
        std::fs::write(&file, format!("{PREFIXES}{}", agent(name))).unwrap();
        assert_eq!(kindred(&["load", "--store", store, file.to_str().unwrap()], "").status, 0);
    };
    let segments = || {
        let meta = std::fs::read_to_string(index.join("meta.json")).unwrap_or_default();
        meta.lines()
            .filter(|line| line.contains("segment_id"))
            .map(str::to_owned)
            .collect::<std::collections::BTreeSet<_>>()
    };
    // Serves, checks what is found and whether the index was kept, adds an agent, and stops.
    let serve = |expected: &[&str], is_kept: bool, added, signal| {
        let before = segments();
        let mut app = TestApp::start(&["--store", store]);
        assert_eq!(found(&app, "agent"), expected);
        assert_eq!(segments() == before, is_kept);
        assert_eq!(app.update(&format!("INSERT DATA {{ {} }}", agent(added))).status, 204);
        std::process::Command::new("sh")
            .args(["-c", &format!("kill {signal} {}", app.process.id())])
            .status()
            .unwrap();
        app.process.wait().unwrap();
    };
    load("a");
    serve(&["a"], false, "b", "-TERM");
    serve(&["a", "b"], true, "c", "-KILL");
    serve(&["a", "b", "c"], false, "d", "-TERM");
    load("e");
    serve(&["a", "b", "c", "d", "e"], false, "f", "-TERM");
    std::fs::remove_dir_all(&index).unwrap();
    serve(&["a", "b", "c", "d", "e", "f"], false, "g", "-TERM");
}
