//! Random queries on a real server, against the `reference` evaluation of what Oxigraph's store holds.
//! The merged dataset is read from the index, and `GRAPH` and `FROM` from the store.

use super::model::pick;
use super::random_query::{Generator, NODES, PREDICATES, Query, VALUES};
use super::reference::{self, At, Dataset, Row};
use super::*;
use crate::support::encode;
use fastrand::Rng;
use oxrdf::{NamedNode, Term, Variable};
use sparesults::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput};
use spargebra::SparqlParser;

/// `FROM` clauses, and the graphs that they merge; none stands for all.
const DATASETS: [(&str, &[&str]); 4] = [
    ("", &[]),
    ("", &[]),
    ("FROM :g FROM NAMED :g FROM NAMED :h", &[":g"]),
    ("FROM :g FROM :h FROM NAMED :g FROM NAMED :h", &[":g", ":h"]),
];

/// Statements for TriG or for `DATA`. Some triples are in two graphs.
fn statements_at_random(rng: &mut Rng, count: usize) -> String {
    let mut text = String::new();
    for _ in 0..count {
        let triple = [NODES, PREDICATES, VALUES].map(|terms| pick(rng, terms)).join(" ");
        for _ in 0..1 + usize::from(rng.u8(..4) == 0) {
            text += &match rng.choice(["", ":g", ":g", ":h"]).unwrap() {
                "" => format!("{triple} .\n"),
                graph => format!("GRAPH {graph} {{ {triple} }}\n"),
            };
        }
    }
    text
}

fn write_at_random(app: &TestApp, rng: &mut Rng) {
    let axiom = pick(rng, &[":p owl:inverseOf :r", ":q rdfs:subPropertyOf :p"]);
    apply(app, &format!("{} DATA {{ {axiom} }}", pick(rng, &["INSERT", "INSERT", "DELETE"])));
    apply(app, &format!("DELETE WHERE {{ {} {} ?o }}", pick(rng, NODES), pick(rng, PREDICATES)));
    apply(app, &format!("DELETE DATA {{ {} }}", statements_at_random(rng, 12)));
    apply(app, &format!("INSERT DATA {{ {} }}", statements_at_random(rng, 8)));
}

/// Enough to start a merge of the index, twice, with other writes while it runs.
fn come_and_go(app: &TestApp, rng: &mut Rng) {
    let ballast = numbered(2500, " ", |n| format!(":n{n} :ballast {n} ."));
    apply(app, &format!("INSERT DATA {{ GRAPH :ballast {{ {ballast} }} }}"));
    write_at_random(app, rng);
    apply(app, "DROP GRAPH :ballast");
}

fn line(row: &Row) -> String {
    row.iter().map(|(name, term)| format!("{name}={} ", short(&term.to_string()))).collect()
}

fn answer(response: &Response, is_graph: bool) -> Vec<String> {
    assert_eq!(response.status, 200, "{response:?}");
    if is_graph {
        return statements(&response.body, RdfFormat::NTriples);
    }
    let parser = QueryResultsParser::from_format(QueryResultsFormat::Json);
    match parser.for_slice(&response.body).unwrap() {
        SliceQueryResultsParserOutput::Boolean(answer) => Vec::from_iter(answer.then(String::new)),
        SliceQueryResultsParserOutput::Solutions(rows) => Vec::from_iter(rows.map(|row| {
            line(&row.unwrap().iter().map(|(name, term)| (name.clone(), term.clone())).collect())
        })),
    }
}

fn expected(query: &spargebra::Query, dataset: &Dataset) -> Vec<String> {
    use spargebra::Query::{Ask, Construct, Describe, Select};
    let (Select { pattern, .. }
    | Ask { pattern, .. }
    | Construct { pattern, .. }
    | Describe { pattern, .. }) = query;
    let rows = At { dataset, graph: &dataset.default, outer: &Row::new() }.rows(pattern);
    let text = |term: &Term| short(&term.to_string());
    let lines = match query {
        Select { .. } => return rows.iter().map(line).collect(),
        Ask { .. } => return Vec::from_iter((!rows.is_empty()).then(String::new)),
        Construct { .. } => Vec::from_iter(rows.iter().flat_map(|row| {
            let get = |name: &str| row.get(&Variable::new_unchecked(name));
            [("a", ":made", "b"), ("c", ":also", "a")].into_iter().filter_map(move |(s, p, o)| {
                Some(format!("{} {p} {}", text(get(s).filter(|s| !s.is_literal())?), text(get(o)?)))
            })
        })),
        Describe { .. } => {
            let is_asked = |node: &Term| rows.iter().flat_map(Row::values).any(|term| term == node);
            let triples = dataset.default.iter().filter(|[subject, ..]| is_asked(subject));
            triples.map(|triple| triple.each_ref().map(text).join(" ")).collect()
        }
    };
    sorted(reference::distinct(lines))
}

/// Returns how many of the queries had any rows.
fn compare(app: &TestApp, rng: &mut Rng, queries: usize) -> usize {
    let all = parse(&app.get("/dump", "application/n-quads").body, RdfFormat::NQuads);
    let mut generator = Generator { rng: rng.fork(), fresh: 0, is_in_exists: false };
    let mut answered = 0;
    for _ in 0..queries {
        let (from, merged) = rng.choice(DATASETS).unwrap();
        let infer = rng.u8(..4) > 0;
        let mut names =
            Vec::from(["g", "h"].map(|name| NamedNode::new_unchecked(format!("{EX}{name}"))));
        names.extend((infer && from.is_empty()).then(|| kindred::INFERRED_GRAPH.into_owned()));
        let in_default = all.iter().filter(|quad| {
            let graph = short(&quad.graph_name.to_string());
            (merged.is_empty() || merged.contains(&graph.as_str()))
                && (infer || graph != "<urn:kindred:inferred>")
        });
        let dataset =
            Dataset { default: reference::merge(in_default), named: reference::named(&all, names) };

        let Query { head, body, is_ordered } = generator.query();
        let text = turtle(&format!("{head} {from} {body}"));
        let is_graph = head.starts_with("CONSTRUCT") || head.starts_with("DESCRIBE");
        let parameters =
            [("query", &*text), ("infer", &infer.to_string()), ("vocabulary", "false")];
        let accept = "application/sparql-results+json, application/n-triples";
        let mut ours =
            answer(&app.get(&format!("/sparql?{}", encode(&parameters)), accept), is_graph);
        let mut right = expected(&SparqlParser::new().parse_query(&text).unwrap(), &dataset);
        if !is_ordered {
            ours.sort();
            right.sort();
        }
        assert_eq!(
            ours,
            right,
            "infer={infer}: {head} {from} {body}\n{}",
            dump(app, "all").join("\n")
        );
        answered += usize::from(!ours.is_empty());
    }
    answered
}

fn first_data(scratch: &Scratch, rng: &mut Rng) -> String {
    let both_graphs = ":g { :a :p :b } :h { :a :p :b }";
    scratch.file("data.trig", turtle(&format!("{both_graphs} {}", statements_at_random(rng, 20))))
}

#[test]
fn answers_are_exact_after_writes_and_merges() {
    let rounds = std::env::var("KINDRED_TEST_ROUNDS").map_or(8, |rounds| rounds.parse().unwrap());
    let scratch = Scratch::new();
    let mut rng = Rng::with_seed(1);
    let app = TestApp::start(&["--log", "off", &first_data(&scratch, &mut rng)]);
    let mut answered = 0;
    for round in 0..rounds {
        answered += compare(&app, &mut rng, 150);
        if round % 4 == 1 { come_and_go(&app, &mut rng) } else { write_at_random(&app, &mut rng) }
    }
    assert!(answered * 3 > rounds * 150, "only {answered} queries had any rows");
}

#[cfg(feature = "rocksdb")]
#[test]
fn answers_are_exact_after_loads_kills_and_harm_to_the_index() {
    use std::fs;
    let scratch = Scratch::new();
    let mut rng = Rng::with_seed(2);
    let store = scratch.path("store");
    succeeds(&["load", "--store", &store, &first_data(&scratch, &mut rng)], "");
    let index_file = |name: &str| {
        let entries = fs::read_dir(&store).unwrap().map(|entry| entry.unwrap().path());
        entries
            .map(|folder| folder.join("base"))
            .find(|base| base.exists())
            .unwrap()
            .with_file_name(name)
    };
    let flip_a_byte = |path: PathBuf, rng: &mut Rng| {
        let mut bytes = fs::read(&path).unwrap();
        let position = rng.usize(..bytes.len());
        bytes[position] ^= 0x10;
        fs::write(path, bytes).unwrap();
    };
    let first_base = fs::read(index_file("base")).unwrap();
    let mut must_rebuild = false;
    for round in 0..10 {
        let mut app = TestApp::start(&["--store", &store]);
        eventually("the index is there", || app.get("/health", "*/*").json()["index"].is_null());
        assert_eq!(
            app.log().contains("building the read index"),
            must_rebuild,
            "{round}: {}",
            app.log()
        );
        compare(&app, &mut rng, 25);
        if round % 3 == 1 {
            come_and_go(&app, &mut rng);
        }
        write_at_random(&app, &mut rng);
        compare(&app, &mut rng, 25);
        app.signal(if round % 2 == 0 { "KILL" } else { "TERM" });
        app.process.wait().unwrap();
        must_rebuild = (4..9).contains(&round);
        match round {
            1 => {
                _ = succeeds(
                    &["load", "--store", &store, "-"],
                    turtle(&statements_at_random(&mut rng, 5)),
                )
            }
            3 => {
                // Too many for an ordinary change, though most are the same.
                let many = statements_at_random(&mut rng, 3).repeat(2000);
                succeeds(&["load", "--store", &store, "-"], turtle(&many));
            }
            4 => fs::remove_dir_all(index_file("base").parent().unwrap()).unwrap(),
            5 => flip_a_byte(index_file("journal"), &mut rng),
            6 => flip_a_byte(index_file("base"), &mut rng),
            7 => fs::write(index_file("base"), &first_base).unwrap(),
            8 => fs::write(index_file("base"), "").unwrap(),
            _ => {}
        }
    }
}

#[test]
fn exists_does_not_see_a_variable_that_is_out_of_its_scope() {
    let store = in_memory(":a :p :b . :b :q :c, :d, :e . :x :r :y .");
    let query = "ASK { ?a :p ?b { ?b :q ?c FILTER EXISTS { ?a :r :y } } }";
    assert_eq!(store.query(&turtle(query)).unwrap(), kindred::Answer::Boolean(true));
}
