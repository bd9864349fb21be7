//! The queries in the documentation, and the model that they ask about.

use kindred::{Answer, LoadOptions, Source, Store};
use std::fs;
use std::path::Path;

fn sample() -> Store {
    Store::in_memory(Source::sample(), &LoadOptions::default(), |notice| panic!("{notice}"))
        .unwrap()
}

/// The text of each fenced `sparql` block, indented or not.
fn queries(page: &str) -> impl Iterator<Item = &str> {
    page.split("```sparql").skip(1).filter_map(|rest| rest.split("```").next())
}

#[test]
fn every_query_in_the_docs_finds_something_in_the_sample() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let (store, mut asked) = (sample(), 0);
    for page in pages
        .chain([root.join("README.md")])
        .filter(|page| page.is_file() && page.extension().is_some_and(|e| e == "md"))
    {
        for query in queries(&fs::read_to_string(&page).unwrap()) {
            let mut words = query.split_whitespace();
            if words.any(|word| {
                ["INSERT", "DELETE", "CLEAR", "DROP", "COPY", "MOVE", "ADD"].contains(&word)
            }) {
                continue;
            }
            let found = match store
                .query(query)
                .unwrap_or_else(|error| panic!("{page:?}: {error}\n{query}"))
            {
                Answer::Boolean(answer) => answer,
                Answer::Rows(rows) => !rows.is_empty(),
                Answer::Graph(triples) => !triples.is_empty(),
            };
            assert!(found, "{page:?}: no result for\n{query}");
            asked += 1;
        }
    }
    assert!(asked >= 7, "only {asked} queries were found");
}

#[test]
fn every_section_of_frad_that_defines_something_has_terms() {
    let store = sample();
    let sections = "3.4 4.1 4.2 4.3 4.4 4.5 4.6 4.7 4.12 4.13 4.14 4.15 4.16 5.2 5.3.1 5.3.2 5.3.3 \
                    5.3.4 5.3.5 5.3.6 5.3.7 5.4.1 5.4.2 5.4.3 5.4.4 5.5";
    for section in sections.split_whitespace() {
        let query = format!(
            "ASK {{ ?term k:fradElement ?element FILTER STRSTARTS(?element, '{section} ') }}"
        );
        assert_eq!(store.query(&query).unwrap(), Answer::Boolean(true), "{section}");
    }
    let one_sided = "ASK { ?term k:fradElement ?element FILTER STRSTARTS(?element, '5.')
        FILTER NOT EXISTS { { ?term owl:inverseOf ?reciprocal } UNION { ?term a owl:SymmetricProperty } } }";
    assert_eq!(store.query(one_sided).unwrap(), Answer::Boolean(false));
}
