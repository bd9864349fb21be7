//! The vocabulary, inference, the store and the server.

mod http;
mod infer;
mod input;
mod limits;
mod own_terms;
mod query_command;
mod released;
mod store;
mod vocab;
mod withholding;

use crate::support::{EX, PREFIXES, Response, Run, TestApp, kindred};
use flate2::{Compression, write::GzEncoder};
use kindred::{NAMESPACE, RdfFormat};
use oxrdf::Quad;
use oxrdfio::RdfParser;
use std::io::Write;
use std::path::{Path, PathBuf};

/// A folder for one test's files.
struct Scratch(tempfile::TempDir);

impl Scratch {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    /// Writes the file and returns its path.
    fn file(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }
}

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(path).unwrap()
}

fn turtle(statements: &str) -> String {
    format!("{PREFIXES}{statements}")
}

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

fn parse(text: &str, format: RdfFormat) -> Vec<Quad> {
    let quads = RdfParser::from_format(format).for_slice(text);
    quads.map(|quad| quad.unwrap_or_else(|error| panic!("{error}: {text:.2000}"))).collect()
}

/// A term with the prefixes that the tests use.
fn short(term: &str) -> String {
    let prefixes = [
        (":", EX),
        ("k:", NAMESPACE),
        ("owl:", "http://www.w3.org/2002/07/owl#"),
        ("rdf:", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
        ("rdfs:", "http://www.w3.org/2000/01/rdf-schema#"),
    ];
    let iri = term.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(term);
    let shortened = |(prefix, namespace)| Some(format!("{prefix}{}", iri.strip_prefix(namespace)?));
    prefixes.into_iter().find_map(shortened).unwrap_or_else(|| term.to_owned())
}

/// The statements of a document, sorted and with any repeats, as in `:a k:parent :b :graph`.
fn statements(text: &str, format: RdfFormat) -> Vec<String> {
    let line = |quad: Quad| {
        let triple =
            [quad.subject.to_string(), quad.predicate.to_string(), quad.object.to_string()];
        let graph = (!quad.graph_name.is_default_graph()).then(|| quad.graph_name.to_string());
        Vec::from_iter(triple.into_iter().chain(graph).map(|term| short(&term))).join(" ")
    };
    sorted(parse(text, format).into_iter().map(line))
}

/// The rows of a TSV result, sorted, with short terms and a space between cells.
fn rows(response: &Response) -> Vec<String> {
    assert_eq!(response.status, 200, "{response:?}");
    let row = |line: &str| Vec::from_iter(line.split('\t').map(short)).join(" ");
    sorted(response.body.lines().skip(1).map(row))
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort();
    items
}

/// `item` for each number below `count`, joined.
fn numbered(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(item)).join(separator)
}

#[track_caller]
fn succeeds(args: &[&str], input: impl AsRef<[u8]>) -> Run {
    let run = kindred(args, input);
    assert_eq!(run.status, 0, "{args:?}: {}", run.err);
    run
}

#[track_caller]
fn assert_fails(run: &Run, status: i32, words: &[&str]) {
    assert_eq!(run.status, status, "{}", run.err);
    for word in words {
        assert!(run.err.contains(word), "no {word:?} in: {:.2000}", run.err);
    }
}

#[track_caller]
fn assert_refused(response: &Response, status: u16, words: &str) {
    assert!(
        response.status == status && response.body.contains(words),
        "expected {status} with {words:?}, got {}: {:.500}",
        response.status,
        response.body
    );
}

#[track_caller]
fn apply(app: &TestApp, update: &str) {
    let response = app.update(update);
    assert_eq!(response.status, 204, "{update:.500}: {:.500}", response.body);
}

/// What the server states (`stated`), infers (`inferred`) or both (`all`).
fn dump(app: &TestApp, part: &str) -> Vec<String> {
    let response = app.get(&format!("/dump?only={part}"), "application/n-quads");
    statements(&response.body, RdfFormat::NQuads)
}

/// Waits for something that another process is about to do. The patience only ends a test that hangs.
#[track_caller]
fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    for _ in 0..3000 {
        if holds() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    panic!("it never happened that {what}");
}
