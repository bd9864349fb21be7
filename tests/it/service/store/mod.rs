mod answers;
mod concurrency;
mod dataset;
#[cfg(feature = "rocksdb")]
mod disk;
mod exactness;
mod explain;
#[cfg(feature = "rocksdb")]
mod kills;
mod model;
mod random_changes;
mod random_query;
mod reference;
mod updates;

use super::*;
use kindred::{LoadOptions, Part, Source, Store};

fn trig(statements: &str) -> Vec<Source> {
    vec![Source::reader("data.trig", std::io::Cursor::new(turtle(statements)))]
}

fn in_memory(statements: &str) -> Store {
    Store::in_memory(trig(statements), &LoadOptions::default(), drop).unwrap()
}

fn export(store: &Store, part: Part) -> String {
    let mut bytes = Vec::new();
    store.export(part, RdfFormat::NQuads, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[cfg(not(feature = "rocksdb"))]
#[test]
fn without_the_feature_a_store_fails_with_the_install_command() {
    let scratch = Scratch::new();
    let (store, copy) = (scratch.path("store"), scratch.path("copy"));
    for args in [
        // The missing file shows that nothing was read first.
        &["load", "--store", &store, "missing.ttl"][..],
        &["serve", "--bind", "127.0.0.1:0", "--store", &store],
        &["query", "--store", &store, "ASK {}"],
        &["export", "--store", &store],
        &["backup", "--store", &store, &copy],
    ] {
        assert_fails(&kindred(args, ""), 2, &["cargo install", "--features rocksdb"]);
        assert!(!Path::new(&store).exists());
    }
}
