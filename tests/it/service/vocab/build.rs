//! The generated files.

use super::*;
use std::collections::BTreeMap;

fn files(folder: impl AsRef<Path>) -> BTreeMap<String, String> {
    let entries = std::fs::read_dir(folder).unwrap().map(Result::unwrap);
    entries.map(|entry| (entry.file_name().into_string().unwrap(), read(entry.path()))).collect()
}

fn build(sources: &[&str]) -> BTreeMap<String, String> {
    let scratch = Scratch::new();
    succeeds(&[&["vocab", "build", "--out", &scratch.path("out")], sources].concat(), "");
    files(scratch.path("out"))
}

fn differing(a: &BTreeMap<String, String>, b: &BTreeMap<String, String>) -> Vec<String> {
    let mut names =
        sorted(a.keys().chain(b.keys()).filter(|name| a.get(*name) != b.get(*name)).cloned());
    names.dedup();
    names
}

#[test]
fn the_committed_files_are_those_of_a_fresh_build() {
    let mut committed = files(in_repository("vocab/generated"));
    committed.insert("shapes.ttl".to_owned(), read(in_repository("shapes/shapes.ttl")));
    let drifted = differing(&committed, &build(&[in_repository("vocab").to_str().unwrap()]));
    assert!(
        drifted.is_empty(),
        "{drifted:?} are changed, missing or left over; run\n  cargo run -- vocab build vocab --out vocab/generated --shapes shapes"
    );
}

#[test]
fn the_built_in_sources_and_the_files_in_any_order_give_the_same_bytes() {
    let entries = std::fs::read_dir(in_repository("vocab")).unwrap();
    let paths = sorted(entries.map(|entry| entry.unwrap().path().display().to_string()));
    let backwards = paths.iter().rev().map(String::as_str).filter(|path| path.ends_with(".toml"));
    let built_in = build(&[]);
    assert_eq!(differing(&built_in, &build(&Vec::from_iter(backwards))), [""; 0]);
    for name in
        ["ttl", "jsonld", "rdf", "nt", "html"].map(|extension| format!("kindred.{extension}"))
    {
        assert!(built_in[&name].contains("grandparent"), "{name}");
    }
}
