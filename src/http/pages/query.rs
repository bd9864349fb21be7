//! The query page. The server runs the query, so the address of the page shares its results.

use super::{Frame, figure, render};
use crate::http::call::Call;
use crate::http::problem::Reply;
use crate::http::query_request::parse_query;
use crate::http::work::Lane;
use crate::infer::as_node;
use crate::services::agent::Agents;
use crate::store::sparql::Results;
use crate::vocab::reference::Link;
use crate::vocab::{Vocabulary, ns};
use askama::Template;
use oxrdf::{Literal, Term, TermRef};
use std::time::Instant;

/// The downloads have everything.
const MAX_ROWS: usize = 1000;
const MAX_CELLS: usize = 20_000;
const MAX_TERM_BYTES: usize = 2000;

/// They suit any data.
const EXAMPLES: [(&str, &str); 5] = [
    (
        "Links that nobody keyed",
        "SELECT ?agent ?designator ?related {
  GRAPH <urn:kindred:inferred> { ?s ?designator ?o }
  ?designator owl:inverseOf [] .
  ?s rdfs:label ?agent .
  ?o rdfs:label ?related .
}
LIMIT 100",
    ),
    (
        "The designators in use",
        "SELECT ?designator (COUNT(*) AS ?links) {
  ?designator rdfs:subPropertyOf+ k:relatedAgent ; dcterms:isPartOf [] .
  ?s ?designator ?o .
}
GROUP BY ?designator
ORDER BY DESC(?links)",
    ),
    (
        "The best connected agents",
        "SELECT ?agent ?name ?links {
  { SELECT ?agent (COUNT(*) AS ?links) { ?agent k:relatedAgent ?other }
    GROUP BY ?agent }
  ?agent rdfs:label ?name .
}
ORDER BY DESC(?links)
LIMIT 20",
    ),
    (
        "Bodies and all that came after them",
        "SELECT ?earlier ?later {
  ?a k:successor+ ?b .
  ?a rdfs:label ?earlier .
  ?b rdfs:label ?later .
}
LIMIT 100",
    ),
    (
        "Persons and their other names",
        "SELECT ?person ?name ?variant {
  ?person a k:Person ; rdfs:label ?name ;
    k:variantName/k:nameString ?variant .
}
LIMIT 100",
    ),
];

pub(super) fn examples(frame: &Frame) -> Vec<Link> {
    EXAMPLES
        .map(|(title, query)| Link {
            text: title.to_owned(),
            href: Some(frame.url("/sparql", &[("query", query)])),
        })
        .into()
}

#[derive(Default)]
struct Table {
    headings: Vec<String>,
    rows: Vec<Vec<Option<Cell>>>,
    has_more: bool,
    milliseconds: u128,
    downloads: Vec<Link>,
}

struct Cell {
    link: Link,
    /// The label of a node, or the language or the datatype of a literal.
    note: Option<String>,
}

#[derive(Template)]
#[template(path = "http/pages/query.html")]
struct QueryPage {
    frame: Frame,
    text: String,
    infer: bool,
    examples: Vec<Link>,
    /// For completion: the prefixed names of the terms.
    terms: String,
    table: Option<Table>,
    error: Option<String>,
}

pub(in crate::http) async fn page(call: Call, text: Option<String>) -> Reply {
    let frame = Frame::new(&call.app, "Query", "/sparql");
    let infer = call.flag("infer", true)?;
    let outcome = match text.clone() {
        Some(text) => {
            call.compute(Lane::Read, move |call| answer(call, &text, infer)).await.map(Some)
        }
        None => Ok(None),
    };
    let own_terms = Vocabulary::in_force().all_terms().filter(|term| !term.reused);
    let status = outcome.as_ref().err().map(|problem| problem.status).unwrap_or_default();
    let mut response = render(&QueryPage {
        examples: examples(&frame),
        frame,
        text: text.unwrap_or_else(|| EXAMPLES[0].1.to_owned()),
        infer,
        terms: Vec::from_iter(own_terms.map(|term| ns::shorten(term.iri.as_str()))).join(" "),
        error: outcome.as_ref().err().map(|problem| problem.message.clone()),
        table: outcome.ok().flatten(),
    })?;
    *response.status_mut() = status;
    Ok(response)
}

fn answer(call: &Call, text: &str, infer: bool) -> Reply<Table> {
    let (frame, start) = (Frame::new(&call.app, "", ""), Instant::now());
    let query = parse_query(call, text)?;
    let formats: &[_] = if query.gives_graph() {
        &[("Turtle", "ttl"), ("JSON-LD", "jsonld"), ("RDF/XML", "rdf"), ("N-Triples", "nt")]
    } else {
        &[
            ("CSV for a spreadsheet", "spreadsheet"),
            ("TSV", "tsv"),
            ("JSON", "json"),
            ("XML", "xml"),
        ]
    };
    let (headings, mut rows) =
        query.run(&call.app.store.snapshot(), |results| Ok(first_rows(results)))?;
    let (milliseconds, has_more) =
        (start.elapsed().as_millis(), rows.len() > rows_shown(&headings));
    rows.truncate(rows_shown(&headings));
    let index = call.app.store.index()?;
    let agents = call.agents(&index);
    let rows = rows
        .into_iter()
        .map(|row| row.into_iter().map(|term| Some(cell(&frame, &agents, &term?))).collect())
        .collect();
    let downloads = formats.iter().map(|(name, format)| {
        let mut parameters = vec![
            ("query", text),
            ("infer", if infer { "true" } else { "false" }),
            ("format", format),
        ];
        for name in ["default-graph-uri", "named-graph-uri", "vocabulary"] {
            parameters.extend(call.parameters(name).map(|iri| (name, iri)));
        }
        Link { text: (*name).to_owned(), href: Some(frame.url("/sparql", &parameters)) }
    });
    Ok(Table { headings, rows, has_more, milliseconds, downloads: downloads.collect() })
}

fn rows_shown(headings: &[String]) -> usize {
    (MAX_CELLS / headings.len().max(1)).clamp(1, MAX_ROWS)
}

type Row = Vec<Option<Term>>;

/// The headings, and one row more than the page shows.
fn first_rows(results: Results) -> (Vec<String>, Vec<Row>) {
    let (headings, rows): (Vec<String>, Box<dyn Iterator<Item = Row>>) = match results {
        Results::Boolean(answer) => {
            let row = vec![Some(Literal::from(answer).into())];
            (vec!["answer".to_owned()], Box::new([row].into_iter()))
        }
        Results::Rows { columns, rows } => (
            columns.iter().map(|column| column.as_str().to_owned()).collect(),
            Box::new(
                rows.map(|row| row.cells().map(|cell| cell.map(TermRef::into_owned)).collect()),
            ),
        ),
        Results::Graph(triples) => (
            ["subject", "predicate", "object"].map(str::to_owned).into(),
            Box::new(triples.map(|triple| {
                [triple.subject.into(), triple.predicate.into(), triple.object].map(Some).into()
            })),
        ),
    };
    let rows = rows.take(rows_shown(&headings) + 1).collect();
    (headings, rows)
}

fn cell(frame: &Frame, agents: &Agents, term: &Term) -> Cell {
    let written = term.to_string();
    if written.len() > MAX_TERM_BYTES {
        let text = written.chars().take(MAX_TERM_BYTES / 4).collect();
        return Cell { link: Link { text, href: None }, note: Some("… cut short".to_owned()) };
    }
    let Term::Literal(literal) = term else {
        let described = as_node(term.as_ref()).and_then(|node| agents.described(node));
        let link = frame.link(term.as_ref(), described.is_some());
        // The name of one of the vocabulary's terms says what its label would.
        let label =
            described.filter(|_| !link.text.starts_with("k:")).and_then(|n| agents.label(&n));
        let note = label.map(|label| label.chars().take(MAX_TERM_BYTES / 4).collect());
        return Cell { link, note };
    };
    let datatype = crate::vocab::ns::shorten(literal.datatype().as_str());
    let is_evident = ["xsd:string", "xsd:integer", "xsd:boolean"].contains(&datatype.as_str());
    let note =
        literal.language().map(|tag| format!("@{tag}")).or((!is_evident).then_some(datatype));
    Cell { link: Link { text: literal.value().to_owned(), href: None }, note }
}
