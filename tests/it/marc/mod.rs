//! MARC authority records, through the binary.

mod checks;
mod formats;
mod libraries;
mod mapping;
mod profiles;
mod real_data;
mod reciprocate;
mod versions;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use kindred::NAMESPACE;
use kindred::oxrdf::vocab::rdfs;
use kindred::oxrdf::{Quad, Term};
use oxrdfio::{RdfFormat, RdfParser};

fn case(name: &str) -> String {
    fs::read_to_string(format!("{}/tests/cases/marc/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// A record in .mrk. `head` is its control number, then perhaps its 005 and its status.
fn record(head: &str, fields: &[&str]) -> String {
    let head: Vec<_> = head.split(' ').collect();
    let (version, status) = (head.get(1).unwrap_or(&"2020"), head.get(2).unwrap_or(&"n"));
    let mut text =
        format!("=LDR  00000{status}z  a2200000n  4500\n=001  {}\n=005  {version}\n", head[0]);
    for field in fields {
        text += &format!("={}  {}\n", &field[..3], &field[4..]);
    }
    text + "\n"
}

/// The records of a .mrk text in ISO 2709. A `^` stands for MARC-8's acute accent.
fn iso2709(mrk: &str) -> Vec<u8> {
    let mut file = Vec::new();
    for record in mrk.split_terminator("\n\n") {
        let (mut directory, mut data) = (String::new(), Vec::new());
        for line in record.lines().skip(1) {
            let content = line[6..].replace('$', "\x1f").replace('\\', " ") + "\x1e";
            directory += &format!("{}{:04}{:05}", &line[1..4], content.len(), data.len());
            data.extend(content.bytes().map(|byte| if byte == b'^' { 0xe2 } else { byte }));
        }
        let base = 25 + directory.len();
        let length = base + data.len() + 1;
        file.extend(
            format!("{length:05}{}{base:05}n  4500{directory}\x1e", &record[11..18]).bytes(),
        );
        file.extend(data);
        file.push(0x1d);
    }
    file
}

struct Run {
    status: Option<i32>,
    out: Vec<u8>,
    messages: String,
}

/// Runs the binary in a new folder, where the files are named 0, 1 and so on.
fn kindred<T: AsRef<[u8]>>(arguments: &str, files: &[T]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    for (index, file) in files.iter().enumerate() {
        fs::write(folder.path().join(index.to_string()), file).unwrap();
    }
    let mut command = crate::support::command(&[]);
    let output = command.current_dir(&folder).args(arguments.split(' ')).output().unwrap();
    let messages = String::from_utf8(output.stderr).unwrap();
    assert!(!messages.contains("panicked"), "{messages}");
    Run { status: output.status.code(), out: output.stdout, messages }
}

fn load<T: AsRef<[u8]>>(files: &[T]) -> Run {
    let names: Vec<_> = (0..files.len()).map(|index| index.to_string()).collect();
    let run = kindred(&format!("infer --to nq {}", names.join(" ")), files);
    assert_eq!(run.status, Some(0), "{}", run.messages);
    run
}

impl Run {
    fn text(&self) -> &str {
        str::from_utf8(&self.out).unwrap()
    }

    fn lines(&self) -> BTreeSet<&str> {
        self.text().lines().collect()
    }

    #[track_caller]
    fn assert_says(&self, words: &str) {
        assert!(self.messages.contains(words), "no {words:?} in:\n{}", self.messages);
    }

    /// Triples with a `k:` predicate as `subject | term | object`, with names in place of IRIs.
    fn facts(&self, inferred: bool) -> BTreeSet<String> {
        let quads = RdfParser::from_format(RdfFormat::NQuads).for_slice(&self.out);
        let quads: Vec<Quad> = quads.map(Result::unwrap).collect();
        let is_name = |quad: &&Quad| {
            quad.predicate == rdfs::LABEL || quad.predicate.as_str().ends_with("/nameString")
        };
        let names: BTreeMap<_, _> = quads
            .iter()
            .filter(is_name)
            .map(|quad| (quad.subject.to_string(), &quad.object))
            .collect();
        let name = |term: Term| match names.get(&term.to_string()).copied().unwrap_or(&term) {
            Term::Literal(literal) => literal.value().to_owned(),
            other => other.to_string(),
        };
        let wanted = quads
            .iter()
            .filter(|quad| (quad.graph_name == kindred::INFERRED_GRAPH.into()) == inferred);
        let fact = |quad: &Quad| {
            let term = quad.predicate.as_str().strip_prefix(NAMESPACE)?;
            Some(format!(
                "{} | {term} | {}",
                name(quad.subject.clone().into()),
                name(quad.object.clone())
            ))
        };
        wanted.filter_map(fact).collect()
    }

    /// The stated facts, other than the names that every agent has.
    fn stated(&self) -> Vec<String> {
        let routine = ["| preferredName |", "| nameString |"];
        self.facts(false)
            .into_iter()
            .filter(|fact| !routine.iter().any(|term| fact.contains(term)))
            .collect()
    }
}
