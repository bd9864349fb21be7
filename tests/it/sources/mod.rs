//! Agents as the world's sources send them.

mod catalog;
mod eac;
mod packing;
mod rdf;
mod real_data;
mod refusals;
mod ror;
mod sheets;
mod summary;
mod wikidata;

use crate::support::{self, Run};
use kindred::NAMESPACE;
use kindred::oxrdf::vocab::{rdf as rdf_terms, rdfs};
use kindred::oxrdf::{Quad, Term};
use oxrdfio::{RdfFormat, RdfParser};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;

type File<'a> = (&'a str, &'a [u8]);

/// Runs the binary in a new folder that holds these files.
fn kindred(arguments: &[&str], files: &[File]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    let output = support::command(arguments).current_dir(&folder).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(!err.contains("panicked"), "{err}");
    Run { status: output.status.code().unwrap(), out, err }
}

/// What `infer` makes of some files.
struct Loaded {
    quads: Vec<Quad>,
    messages: String,
}

#[track_caller]
fn load_with(flags: &[&str], files: &[File]) -> Loaded {
    let names: Vec<_> = files.iter().map(|(name, _)| *name).collect();
    Loaded::from(kindred(&[&["infer", "--to", "nq"], flags, &names].concat(), files))
}

#[track_caller]
fn load(name: &str, content: impl AsRef<[u8]>) -> Loaded {
    load_with(&[], &[(name, content.as_ref())])
}

/// The message with which the file is refused.
#[track_caller]
fn refusal(name: &str, content: impl AsRef<[u8]>) -> String {
    let run = kindred(&["infer", name], &[(name, content.as_ref())]);
    assert!(run.status == 1 && run.out.is_empty(), "{run:?}");
    run.err
}

#[track_caller]
fn assert_says(messages: &str, words: &str) {
    assert!(messages.contains(words), "no {words:?} in:\n{messages}");
}

impl Loaded {
    #[track_caller]
    fn from(run: Run) -> Self {
        assert_eq!(run.status, 0, "{}", run.err);
        let quads = RdfParser::from_format(RdfFormat::NQuads).for_slice(&run.out);
        Self { quads: quads.map(Result::unwrap).collect(), messages: run.err }
    }

    /// Every triple as `subject | property | object`, with labels and local names in place of IRIs.
    fn facts(&self) -> BTreeSet<String> {
        let is_name = |quad: &&Quad| {
            quad.predicate == rdfs::LABEL || quad.predicate.as_str().ends_with("/nameString")
        };
        let names: BTreeMap<_, _> = (self.quads.iter().filter(is_name))
            .map(|quad| (quad.subject.to_string(), &quad.object))
            .collect();
        let name = |term: Term| match names.get(&term.to_string()).copied().unwrap_or(&term) {
            Term::Literal(literal) => literal.value().to_owned(),
            Term::NamedNode(node) => node.as_str().replace(NAMESPACE, ""),
            Term::BlankNode(_) => "[]".into(),
        };
        let fact = |quad: &Quad| {
            let property = match quad.predicate.as_ref() {
                rdf_terms::TYPE => "a",
                other => other.as_str().rsplit(['/', '#', ':']).next().unwrap(),
            };
            let [subject, object] = [quad.subject.clone().into(), quad.object.clone()].map(name);
            format!("{subject} | {property} | {object}")
        };
        self.quads.iter().map(fact).collect()
    }

    /// Each stated `k:Relationship` as `from designator to; property value; …`.
    fn relationships(&self) -> Vec<String> {
        let mut nodes: BTreeMap<String, BTreeMap<String, Vec<String>>> = BTreeMap::new();
        for fact in self.facts().iter().filter(|fact| fact.starts_with("urn:kindred:relationship/"))
        {
            let [node, property, value] = fact.split(" | ").collect::<Vec<_>>()[..] else {
                panic!("{fact}")
            };
            let property = property.replace("relationship", "").to_lowercase();
            nodes.entry(node.into()).or_default().entry(property).or_default().push(value.into());
        }
        let line = |node: BTreeMap<String, Vec<String>>| {
            assert!(node["a"].contains(&"Relationship".to_owned()), "{node:?}");
            let link = ["from", "designator", "to"].map(|part| node[part].join("+")).join(" ");
            let details = ["start", "end", "date", "role", "source"].into_iter();
            let details =
                details.filter_map(|name| Some(format!("; {name} {}", node.get(name)?.join("+"))));
            link + &details.collect::<String>()
        };
        let mut lines: Vec<_> = nodes.into_values().map(line).collect();
        lines.sort();
        lines
    }

    #[track_caller]
    fn assert_has(&self, expected: &[&str]) {
        let facts = self.facts();
        for fact in expected {
            assert!(facts.contains(*fact), "no {fact:?} in {facts:#?}\n{}", self.messages);
        }
    }

    #[track_caller]
    fn assert_lacks(&self, words: &str) {
        let facts = self.facts();
        assert!(!facts.iter().any(|fact| fact.contains(words)), "{words:?} in {facts:#?}");
    }
}
