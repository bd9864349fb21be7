//! The index on disk, over a store in memory.

use super::index::Index;
use super::{Query, Search};
use crate::{LoadOptions, Source, Store};
use std::fs;
use std::path::{Path, PathBuf};

fn sample() -> Store {
    Store::in_memory(Source::sample(), &LoadOptions::default(), drop).unwrap()
}

fn count(search: &Search, text: &str) -> usize {
    let ticket = search.ticket();
    while !search.has_reached(ticket) {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    search.find(Query { text, ..Query::default() }).unwrap().total
}

/// Starts, searches and closes, and returns the files of words that are left.
fn run(store: &Store, folder: &Path) -> Vec<PathBuf> {
    let search = Search::start(store.clone(), Some(folder.to_owned())).unwrap();
    assert_eq!(count(&search, "todd mccaffrey"), 1);
    search.close();
    let files = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    files.filter(|path| path.extension().is_some_and(|extension| extension == "term")).collect()
}

#[test]
fn a_sound_index_is_kept_and_any_other_is_rebuilt() {
    let (store, parent) = (sample(), tempfile::tempdir().unwrap());
    let folder = parent.path().join("search");
    let mut files = run(&store, &folder);
    assert_eq!(run(&store, &folder), files);

    let harms: [fn(&Path); 5] = [
        |file| fs::remove_dir_all(file.parent().unwrap()).unwrap(),
        |file| fs::remove_file(file).unwrap(),
        |file| fs::write(file, "").unwrap(),
        |file| fs::write(file.with_file_name("meta.json"), "{").unwrap(),
        |file| {
            let mut bytes = fs::read(file).unwrap();
            bytes[100] ^= 0xff;
            fs::write(file, bytes).unwrap();
        },
    ];
    for harm in harms {
        harm(&files[0]);
        let rebuilt = run(&store, &folder);
        assert!(!rebuilt.is_empty() && rebuilt != files);
        files = rebuilt;
    }
    assert_ne!(run(&sample(), &folder), files, "another store has another revision");
}

#[test]
fn closing_records_the_last_write_and_a_later_one_makes_the_index_stale() {
    let (store, parent) = (sample(), tempfile::tempdir().unwrap());
    let folder = parent.path().join("search");
    let is_current =
        || Index::open(&folder).is_ok_and(|(_, revision)| revision == store.revision());
    let search = Search::start(store.clone(), Some(folder.clone())).unwrap();
    assert_eq!(count(&search, "zebulon"), 0);
    store.update("INSERT DATA { <urn:a> k:friend <urn:b> }").unwrap();
    search.close();
    assert!(is_current());

    store.update("INSERT DATA { <urn:a> a k:Person ; rdfs:label 'Zebulon' }").unwrap();
    assert!(!is_current());
    let search = Search::start(store.clone(), Some(folder.clone())).unwrap();
    assert_eq!(count(&search, "zebulon"), 1);
    search.close();
}

#[test]
fn an_index_that_is_lost_while_in_use_is_rebuilt() {
    let (store, parent) = (sample(), tempfile::tempdir().unwrap());
    let folder = parent.path().join("search");
    let search = Search::start(store.clone(), Some(folder.clone())).unwrap();
    assert_eq!(count(&search, "zebulon"), 0);
    fs::remove_dir_all(&folder).unwrap();
    store.update("INSERT DATA { <urn:a> a k:Person ; rdfs:label 'Zebulon' }").unwrap();
    assert_eq!((count(&search, "zebulon"), count(&search, "todd mccaffrey")), (1, 1));
    search.close();
    assert!(folder.join("meta.json").exists());
}

#[test]
fn a_folder_that_cannot_be_written_leaves_the_index_in_memory() {
    let file = tempfile::NamedTempFile::new().unwrap();
    assert!(run(&sample(), &file.path().join("search")).is_empty());
}
