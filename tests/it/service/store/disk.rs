//! `load`, `export` and `backup`, and the folders that they refuse.

use super::*;
use serde_json::Value;
use std::fs;

const DATA: &str = ":a k:parent :b . :g { :p owl:inverseOf k:spouse . :c :p :d . :a k:parent :b }";

pub fn loaded(scratch: &Scratch) -> String {
    let store = scratch.path("store");
    succeeds(&["load", "--store", &store, &scratch.file("data.trig", turtle(DATA))], "");
    store
}

pub fn exported(store: &str, flags: &[&str]) -> Vec<String> {
    statements(
        &succeeds(&[&["export", "--store", store], flags].concat(), "").out,
        RdfFormat::NQuads,
    )
}

/// Every file below the folder, with its content.
fn contents(folder: &Path) -> Vec<(PathBuf, Vec<u8>)> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    sorted(paths.flat_map(|path| {
        if path.is_dir() { contents(&path) } else { vec![(path.clone(), fs::read(path).unwrap())] }
    }))
}

fn edit_manifest(store: &str, key: &str, value: Value) {
    let path = Path::new(store).join("kindred.json");
    let mut manifest: Value = serde_json::from_str(&read(&path)).unwrap();
    assert!(manifest.get(key).is_some(), "{manifest}");
    manifest[key] = value;
    fs::write(path, manifest.to_string()).unwrap();
}

#[track_caller]
fn assert_every_command_refuses(store: &str, words: &str) {
    let copy = format!("{store}-copy");
    for args in [
        &["load", "--store", store, "-"][..],
        &["serve", "--bind", "127.0.0.1:0", "--store", store],
        &["query", "--store", store, "ASK {}"],
        &["export", "--store", store],
        &["backup", "--store", store, &copy],
    ] {
        assert_fails(&kindred(args, turtle(":x :y :z .")), 1, &[store, words]);
    }
}

#[test]
fn an_export_loads_back_to_the_same_dataset() {
    let scratch = Scratch::new();
    let store = loaded(&scratch);
    let all = exported(&store, &[]);
    assert_eq!(all, statements(&export(&in_memory(DATA), Part::All), RdfFormat::NQuads));
    let [stated, inferred] = ["stated", "inferred"].map(|part| exported(&store, &["--only", part]));
    assert_eq!(stated, statements(&turtle(DATA), RdfFormat::TriG));
    assert_eq!(sorted([stated, inferred].concat()), all);
    assert_eq!(exported(&store, &["--to", "nt"]).len(), all.len() - 1, "merged, each triple once");

    for format in ["nq", "trig"] {
        let dump = succeeds(&["export", "--store", &store, "--to", format], "").out;
        let load = succeeds(&["load", "--store", &scratch.path(format), "-"], dump);
        assert!(load.err.contains("passed over"), "{}", load.err);
        assert_eq!(exported(&scratch.path(format), &[]), all);
    }
    let answer =
        succeeds(&["query", "--store", &store, &turtle("SELECT ?s { ?s k:parent :b }")], "");
    assert_eq!(answer.out, format!("?s\n<{EX}a>\n"));
}

#[test]
fn a_load_into_a_filled_store_is_all_or_nothing() {
    let scratch = Scratch::new();
    let store = loaded(&scratch);
    let before = exported(&store, &[]);
    let (good, bad) =
        (scratch.file("good.ttl", turtle(":b k:child :a .")), scratch.file("bad.ttl", "\n:oops"));
    assert_fails(&kindred(&["load", "--store", &store, &good, &bad], ""), 1, &["bad.ttl:2"]);
    assert_eq!(exported(&store, &[]), before);
    assert_fails(
        &kindred(&["load", "--store", &store, "--graph", "urn:kindred:inferred", &good], ""),
        1,
        &["cannot be written"],
    );

    succeeds(&["load", "--store", &store, "--graph", &format!("{EX}h"), &good], "");
    let moved = before
        .iter()
        .map(|line| line.replace(":b k:child :a <urn:kindred:inferred>", ":b k:child :a :h"));
    assert_eq!(exported(&store, &[]), sorted(moved));

    let new = scratch.path("new");
    assert_fails(&kindred(&["load", "--store", &new, &good, &bad], ""), 1, &["bad.ttl:2"]);
    assert_fails(&kindred(&["export", "--store", &new], ""), 1, &["no store"]);
}

#[test]
fn a_backup_opens_as_a_store_and_stands_alone() {
    let scratch = Scratch::new();
    let (store, copy, backups) = (loaded(&scratch), scratch.path("copy"), scratch.path("backups"));
    let before = exported(&store, &[]);
    succeeds(&["backup", "--store", &store, &copy], "");
    assert_fails(&kindred(&["backup", "--store", &store, &copy], ""), 1, &["already"]);

    let app = TestApp::start(&["--store", &store, "--backup-dir", &backups]);
    assert!(!app.log().contains("will not be kept"));
    apply(&app, "INSERT DATA { :e k:teacher :f }");
    assert_eq!(app.send("POST", "/backup", &[], "").status, 401);
    let (response, live) = (app.write("POST", "/backup", "text/plain", ""), dump(&app, "all"));
    assert_eq!(response.status, 201, "{response:?}");
    apply(&app, "CLEAR ALL");
    drop(app);
    fs::remove_dir_all(&store).unwrap();

    assert_eq!(exported(&copy, &[]), before);
    assert_eq!(
        exported(&format!("{backups}/{}", response.json()["name"].as_str().unwrap()), &[]),
        live
    );
}

#[test]
fn a_newer_format_or_a_foreign_folder_is_refused_and_left_untouched() {
    let scratch = Scratch::new();
    let (newer, foreign) = (loaded(&scratch), scratch.path("foreign"));
    edit_manifest(&newer, "format", 99.into());
    fs::create_dir_all(format!("{foreign}/data-1")).unwrap();
    scratch.file("foreign/data-1/thesis.txt", "years of work");
    for (folder, words) in [(&newer, "newer Kindred"), (&foreign, "not a Kindred store")] {
        let before = contents(folder.as_ref());
        assert_every_command_refuses(folder, words);
        assert!(contents(folder.as_ref()) == before, "{folder} was changed");
    }
}

#[test]
fn a_store_in_use_is_refused_and_left_untouched() {
    let scratch = Scratch::new();
    let store = loaded(&scratch);
    let app = TestApp::start(&["--store", &store]);
    let state = || {
        (
            dump(&app, "all"),
            read(format!("{store}/kindred.json")),
            fs::read_dir(&store).unwrap().count(),
        )
    };
    let before = state();
    assert_every_command_refuses(&store, "in use");
    assert_eq!(state(), before);
    apply(&app, "INSERT DATA { :e k:teacher :f }");
}

#[test]
fn a_store_of_another_vocabulary_is_derived_again() {
    let scratch = Scratch::new();
    let store = loaded(&scratch);
    let right = exported(&store, &[]);
    {
        // What an older vocabulary would have left: other axioms, and their consequences.
        let engine = oxigraph::store::Store::open(format!("{store}/data-1")).unwrap();
        let stale = "CLEAR GRAPH <urn:kindred:inferred> ; INSERT DATA {
            GRAPH <urn:kindred:vocabulary> { k:parent rdfs:subPropertyOf :old } GRAPH <urn:kindred:inferred> { :a :old :b } }";
        engine.update(&turtle(stale)).unwrap();
    }
    assert_ne!(exported(&store, &[]), right);
    edit_manifest(&store, "vocabulary_digest", "another".into());

    let ask = ["query", "--store", &store, &turtle("ASK { ?term ?p :old }")];
    let (first, second) = (succeeds(&ask, ""), succeeds(&ask, ""));
    assert!(first.err.contains("deriving again") && !second.err.contains("deriving again"));
    assert_eq!(first.out.trim(), "false");
    assert_eq!(exported(&store, &[]), right);
}

#[test]
fn opening_leaves_the_files_that_people_put_beside_the_data() {
    let scratch = Scratch::new();
    let store = loaded(&scratch);
    let before = exported(&store, &[]);
    let [copy, file] = ["data-1.bak", "data-2.ttl"].map(|name| Path::new(&store).join(name));
    fs::create_dir(&copy).unwrap();
    fs::write(&file, "").unwrap();
    assert_eq!(exported(&store, &[]), before);
    assert!(copy.is_dir() && file.is_file());
}

#[test]
fn an_unfinished_backup_is_not_taken_for_an_empty_store() {
    let scratch = Scratch::new();
    let store = loaded(&scratch);
    edit_manifest(&store, "generation", 0.into());
    edit_manifest(&store, "is_unfinished_backup", true.into());
    assert_every_command_refuses(&store, "never finished");
}

#[test]
fn a_manifest_that_is_older_than_its_data_gives_no_wrong_answer() {
    let scratch = Scratch::new();
    let store = loaded(&scratch);
    let manifest = Path::new(&store).join("kindred.json");
    let older = read(&manifest);
    apply(&TestApp::start(&["--store", &store]), "INSERT DATA { GRAPH :h { :e k:teacher :f } }");
    fs::write(manifest, older).unwrap();
    let answer = succeeds(&["query", "--store", &store, &turtle("ASK { :f k:student :e }")], "");
    assert_eq!(answer.out.trim(), "true");
}

#[test]
fn a_damaged_file_is_an_error_that_names_it() {
    let scratch = Scratch::new();
    let store = loaded(&scratch);
    let tables = contents(store.as_ref()).into_iter();
    let tables = tables.filter(|(path, _)| path.extension().is_some_and(|it| it == "sst"));
    let (path, bytes) = tables.max_by_key(|(_, bytes)| bytes.len()).unwrap();
    fs::write(&path, &bytes[..bytes.len() / 2]).unwrap();
    assert_every_command_refuses(&store, "damaged");
    assert_every_command_refuses(&store, path.file_name().unwrap().to_str().unwrap());
}

#[test]
fn damage_that_a_read_finds_is_an_error_and_shows_in_health() {
    let scratch = Scratch::new();
    let store = scratch.path("store");
    let many = numbered(5000, "\n", |n| format!(":n{n} :note 'note number {n} of very many' ."));
    succeeds(&["load", "--store", &store, "-"], turtle(&many));
    let app = TestApp::start(&["--store", &store]);
    assert_eq!(app.get("/health", "*/*").status, 200);
    for (path, bytes) in contents(store.as_ref()) {
        if path.extension().is_some_and(|it| it == "sst") {
            let mut file = fs::File::options().write(true).open(path).unwrap();
            file.write_all(&vec![0; bytes.len() / 2]).unwrap();
        }
    }
    assert_refused(&app.get("/dump", "*/*"), 500, "damaged");
    assert_refused(&app.get("/health", "*/*"), 503, "damaged");
    assert!(app.ask(":n7 :note []"), "the index still answers");
}

#[test]
fn a_small_load_changes_only_what_it_brings() {
    let scratch = Scratch::new();
    let store = loaded(&scratch);
    let search = |words: &str| {
        let mut app = TestApp::start(&["--store", &store]);
        let total = app.get(&format!("/search?q={words}"), "*/*").json()["total"].clone();
        app.signal("TERM");
        app.process.wait().unwrap();
        (total, app.log().contains("building the"))
    };
    assert_eq!(search("zebulon"), (0.into(), true));
    succeeds(&["load", "--store", &store, "-"], turtle(":z a k:Person ; rdfs:label 'Zebulon' ."));
    assert_eq!(search("zebulon"), (1.into(), false));
    assert!(Path::new(&store).join("data-1").exists());
}

#[test]
fn files_beside_a_store_are_queried_and_checked_with_it_but_not_kept() {
    let scratch = Scratch::new();
    let store = loaded(&scratch);
    let before = exported(&store, &[]);
    let file = scratch.file("more.ttl", turtle(":b a k:CorporateBody . :x :p :y ."));
    let ask = turtle("ASK { :y k:spouse :x . :b k:child :a }");
    assert_eq!(
        succeeds(&["query", "--store", &store, "--data", &file, &ask], "").out.trim(),
        "true"
    );
    assert_eq!(kindred(&["check", "--store", &store, &file], "").status, 1);
    assert_eq!(exported(&store, &[]), before);
}

#[test]
fn a_store_is_exported_as_a_network_and_in_rdas_terms() {
    let scratch = Scratch::new();
    let store = scratch.path("db");
    let data = turtle(":a a k:Person ; rdfs:label 'A' ; k:parent :b . :b a k:Person .");
    assert_eq!(kindred(&["load", "--store", &store, "-"], &data).status, 0);
    let graph = kindred(&["network", "--store", &store], "");
    assert_eq!(graph.out.matches("<edge ").count(), 1, "{graph:?}");
    assert_eq!(graph.out, kindred(&["network", "-"], &data).out);
    let rda = kindred(&["export", "--store", &store, "--terms", "rda"], "");
    assert!(rda.out.contains("<http://rdaregistry.info/Elements/a/"), "{rda:?}");
}
