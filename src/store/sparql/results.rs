//! The results of a query: written as they come, or collected for the library's users.

use super::{Graphs, Query, checked_row};
use crate::budget;
use crate::error::{Error, Result};
use crate::input::format_from_name;
use crate::spreadsheet;
use crate::store::Store;
use crate::vocab::write;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, Term, Triple};
use oxrdfio::RdfFormat;
use rustc_hash::FxHashSet;
use sparesults::{QueryResultsFormat, QueryResultsSerializer};
use spareval::{QueryResults, QueryTripleIter};
use std::collections::BTreeMap;
use std::io::Write;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    Table(QueryResultsFormat),
    /// CSV that a spreadsheet opens as UTF-8, and in which it takes no text for a formula.
    Spreadsheet,
    Graph(RdfFormat),
}

pub(crate) const TABLE_FORMATS: [QueryResultsFormat; 4] = [
    QueryResultsFormat::Json,
    QueryResultsFormat::Xml,
    QueryResultsFormat::Csv,
    QueryResultsFormat::Tsv,
];

impl Format {
    /// The format of that name, if it fits the kind of query.
    pub fn from_name(name: &str, query: &Query) -> Option<Self> {
        match name.to_ascii_lowercase().as_str() {
            name if query.gives_graph() => format_from_name(name).map(Self::Graph),
            "spreadsheet" => Some(Self::Spreadsheet),
            name => QueryResultsFormat::from_extension(name).map(Self::Table),
        }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Table(format) => format.media_type(),
            Self::Spreadsheet => QueryResultsFormat::Csv.media_type(),
            Self::Graph(format) => format.media_type(),
        }
    }
}

fn as_cell(term: &Term) -> Term {
    match term {
        Term::Literal(literal)
            if literal.datatype() == xsd::STRING || literal.value().parse::<f64>().is_err() =>
        {
            Literal::from(spreadsheet::as_text(literal.value()).as_ref()).into()
        }
        other => other.clone(),
    }
}

/// Writes the results in a format that fits their kind. Nothing closes a document that has failed.
pub(crate) fn write_results(
    results: QueryResults,
    format: Format,
    mut output: impl Write,
) -> Result<()> {
    let is_spreadsheet = format == Format::Spreadsheet;
    if is_spreadsheet {
        output.write_all("\u{feff}".as_bytes())?;
    }
    let format = if is_spreadsheet { Format::Table(QueryResultsFormat::Csv) } else { format };
    let mut output = match (results, format) {
        (QueryResults::Boolean(answer), Format::Table(format)) => {
            QueryResultsSerializer::from_format(format)
                .serialize_boolean_to_writer(output, answer)?
        }
        (QueryResults::Solutions(rows), Format::Table(format)) => {
            let mut writer = QueryResultsSerializer::from_format(format)
                .serialize_solutions_to_writer(output, rows.variables().to_vec())?;
            for row in rows {
                let row = checked_row(row)?;
                if is_spreadsheet {
                    let cells: Vec<_> =
                        row.iter().map(|(variable, term)| (variable, as_cell(term))).collect();
                    writer.serialize(cells.iter().map(|(variable, cell)| (*variable, cell)))?;
                } else {
                    writer.serialize(&row)?;
                }
            }
            writer.finish()?
        }
        (QueryResults::Graph(triples), Format::Graph(format)) => {
            let mut writer = write::streaming(format).for_writer(output);
            each_once(triples, |triple| Ok(writer.serialize_triple(triple)?))?;
            writer.finish()?
        }
        _ => return Err(Error::usage("the format does not fit the kind of query")),
    };
    Ok(output.flush()?)
}

/// Oxigraph forgets the triples it has given after a while, and may then repeat one.
fn each_once(triples: QueryTripleIter, mut each: impl FnMut(&Triple) -> Result<()>) -> Result<()> {
    use std::hash::BuildHasher;
    let keys = [std::hash::RandomState::new(), std::hash::RandomState::new()];
    let mut given = FxHashSet::default();
    for triple in triples {
        let triple = checked_row(triple)?;
        if given.insert(keys.each_ref().map(|key| key.hash_one(&triple))) {
            each(&triple)?;
        }
    }
    budget::check()
}

/// The answer to a query.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// Of `ASK`.
    Boolean(bool),
    /// Of `SELECT`: for each row, the value of each bound variable by its name.
    Rows(Vec<BTreeMap<String, Term>>),
    /// Of `CONSTRUCT` and `DESCRIBE`.
    Graph(Vec<Triple>),
}

impl Store {
    /// Answers a SPARQL query, with the common prefixes declared and no time limit. One that names
    /// no dataset sees all graphs merged, the inferred one included.
    pub fn query(&self, text: &str) -> Result<Answer> {
        budget::on_deep_stack(|| {
            Query::parse(text, None, Graphs::default(), true)?.run(self, |results| {
                Ok(match results {
                    QueryResults::Boolean(answer) => Answer::Boolean(answer),
                    QueryResults::Solutions(rows) => Answer::Rows(
                        rows.map(|row| {
                            Ok(checked_row(row)?
                                .iter()
                                .map(|(name, value)| (name.as_str().to_owned(), value.clone()))
                                .collect())
                        })
                        .collect::<Result<_>>()?,
                    ),
                    QueryResults::Graph(triples) => {
                        let mut graph = Vec::new();
                        each_once(triples, |triple| {
                            graph.push(triple.clone());
                            Ok(())
                        })?;
                        Answer::Graph(graph)
                    }
                })
            })
        })
    }
}
