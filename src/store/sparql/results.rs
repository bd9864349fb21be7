//! The results of a query, written as they come.

use super::json;
use super::query::{Query, Results};
use crate::error::{Error, Result};
use crate::input::format_from_name;
use crate::spreadsheet;
use crate::vocab::write::{self, JSON_LD};
use oxrdf::vocab::xsd;
use oxrdf::{Literal, Term, TermRef};
use oxrdfio::RdfFormat;
use sparesults::{QueryResultsFormat, QueryResultsSerializer};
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
            "json" if query.gives_graph() => Some(Self::Graph(JSON_LD)),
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

fn as_cell(term: TermRef) -> Term {
    match term {
        TermRef::Literal(literal)
            if literal.datatype() == xsd::STRING || literal.value().parse::<f64>().is_err() =>
        {
            Literal::from(spreadsheet::as_text(literal.value()).as_ref()).into()
        }
        other => other.into_owned(),
    }
}

/// Writes the results in a format that fits their kind. Nothing closes a document that has failed.
pub(crate) fn write_results(
    results: Results,
    format: Format,
    mut output: impl Write,
) -> Result<()> {
    let is_spreadsheet = format == Format::Spreadsheet;
    if is_spreadsheet {
        output.write_all("\u{feff}".as_bytes())?;
    }
    let format = if is_spreadsheet { Format::Table(QueryResultsFormat::Csv) } else { format };
    let mut output = match (results, format) {
        (Results::Boolean(answer), Format::Table(format)) => {
            QueryResultsSerializer::from_format(format)
                .serialize_boolean_to_writer(output, answer)?
        }
        (Results::Rows { columns, rows }, Format::Table(QueryResultsFormat::Json)) => {
            json::write_rows(columns, rows, &mut output)?;
            output
        }
        (Results::Rows { columns, rows }, Format::Table(format)) => {
            let mut writer = QueryResultsSerializer::from_format(format)
                .serialize_solutions_to_writer(output, columns.to_vec())?;
            for row in rows {
                let cells = columns.iter().zip(row.cells());
                let cells = cells.filter_map(|(column, cell)| Some((column, cell?)));
                if is_spreadsheet {
                    let cells = Vec::from_iter(cells.map(|(column, term)| (column, as_cell(term))));
                    writer.serialize(cells.iter().map(|(column, cell)| (*column, cell)))?;
                } else {
                    writer.serialize(cells)?;
                }
            }
            writer.finish()?
        }
        (Results::Graph(mut triples), Format::Graph(format)) => {
            let mut writer = write::streaming(format).for_writer(output);
            triples.try_for_each(|triple| writer.serialize_triple(&triple))?;
            writer.finish()?
        }
        _ => return Err(Error::usage("the format does not fit the kind of query")),
    };
    Ok(output.flush()?)
}
