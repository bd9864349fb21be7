//! The dataset at one moment.

use super::graphs::Graphs;
use super::index::Index;
use super::pattern::{Pattern, Rows};
use crate::error::{Error, Result};
use oxrdf::Quad;
use std::sync::Arc;

pub(crate) struct Snapshot {
    /// Missing while it is being built.
    pub(super) index: Option<Arc<Index>>,
    /// Missing while Oxigraph's store is being opened again, after a write that failed.
    pub(super) graphs: Option<Graphs>,
    /// Differs between any two states of the data, across restarts too.
    pub revision: u64,
}

pub(super) fn no_index() -> Error {
    Error::busy("the read index is still being built; only /sparql answers meanwhile")
}

pub(super) fn no_graphs() -> Error {
    Error::busy("the store is being opened again after a write that failed; try again shortly")
}

impl Snapshot {
    pub fn index(&self) -> Result<&Index> {
        self.index.as_deref().ok_or_else(no_index)
    }

    pub fn graphs(&self) -> Result<&Graphs> {
        self.graphs.as_ref().ok_or_else(no_graphs)
    }

    /// For a long reader, who must not hold on to the commits that come meanwhile.
    pub fn into_index(self) -> Result<Arc<Index>> {
        self.index.ok_or_else(no_index)
    }

    /// Like [`Self::into_index`].
    pub fn into_quads(self, pattern: Pattern) -> Result<Rows<Quad>> {
        Ok(self.graphs()?.quads(pattern))
    }
}

#[cfg(test)]
mod tests {
    use crate::{Answer, LoadOptions, QueryOptions, Source, Store};

    fn lines(answer: Answer) -> Vec<String> {
        let mut lines: Vec<_> = match answer {
            Answer::Boolean(answer) => vec![answer.to_string()],
            Answer::Rows(rows) => rows.iter().map(|row| format!("{row:?}")).collect(),
            Answer::Graph(triples) => triples.iter().map(ToString::to_string).collect(),
        };
        lines.sort();
        lines
    }

    #[test]
    fn queries_have_the_same_answers_while_the_index_is_missing() {
        let store = Store::in_memory(Source::sample(), &LoadOptions::default(), drop).unwrap();
        let twice = "INSERT { GRAPH <urn:again> { ?s k:parent ?o } } WHERE { ?s k:parent ?o }";
        store.update(twice).unwrap();
        let answers = || {
            let mut answers = Vec::new();
            for query in [
                "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }",
                "SELECT ?p (COUNT(*) AS ?n) { ?s a k:Person ; ?p ?o } GROUP BY ?p",
                "SELECT * { ?s k:parent|k:child ?o OPTIONAL { ?o rdfs:label ?label } }",
                "SELECT * { sample:todd-mccaffrey (k:parent|k:relatedAgent)+ ?o }",
                "SELECT * { ?s a k:Person ; rdfs:label ?l MINUS { ?s k:parent [] } } ORDER BY ?l LIMIT 3",
                "SELECT * { GRAPH ?g { ?s k:parent ?o } }",
                "CONSTRUCT WHERE { ?s k:parent ?o }",
            ] {
                for infer in [true, false] {
                    let options = QueryOptions { infer, ..QueryOptions::default() };
                    answers.push(lines(store.query_with(query, &options).unwrap()));
                }
            }
            answers
        };
        let with_index = answers();
        assert!(with_index.iter().all(|lines| !lines.is_empty()));
        store.shared.publish(&store.shared.writer().unwrap(), |version| version.index = None);
        assert_eq!(answers(), with_index);
    }
}
