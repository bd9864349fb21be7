//! One RDF document to quads.

mod contexts;
mod json_guard;
mod json_ld;
mod line;
mod quads;
mod recovery;
mod xml_guard;
mod xml_quirks;

pub(crate) use contexts::Contexts;
pub(super) use quads::Reading;

use super::bytes::{Counted, Peeked};
use super::edit::Notices;
use super::format;
use super::text::{self, Tolerance};
use super::verdict::Verdict;
use crate::budget;
use crate::error::{Error, Result};
use line::Line;
use oxrdf::Quad;
use oxrdfio::{RdfFormat, RdfParseError, RdfParser};
use quads::{Quads, cause};
use recovery::{Causes, Recovery};
use std::io::{self, Read};
use std::rc::Rc;
use std::sync::Arc;
use xml_guard::XmlGuard;
use xml_quirks::{Quirks, Warnings};

const OTHER_JSON: &str = "this is JSON of a kind that Kindred does not read: it has no @context, and is not MARC, Wikidata or ROR";

pub(super) fn read(
    bytes: Peeked,
    reading: &Reading,
    notices: Notices,
    sink: &mut dyn FnMut(Quad) -> Result<()>,
) -> Result<Verdict> {
    let name = reading.name;
    let tolerance = Tolerance { bad_bytes: reading.lenient, ..Tolerance::default() };
    let (text, repairs) = text::decode(bytes, tolerance).map_err(|error| error.at(name))?;
    if text.head().trim_ascii().is_empty() && text.head().len() < 4096 {
        // An empty upload empties a graph, but an empty file is more likely a failed export.
        if !reading.is_upload {
            notices(format!("warning: {name} is empty"));
        }
        return Ok(Verdict::Read);
    }
    let mut quads = Quads::new(reading, repairs, notices, sink);
    match reading.format.unwrap_or_else(|| format::detect(text.head(), reading.hint)) {
        RdfFormat::JsonLd { .. } => {
            if !json_ld::read(text, &mut quads)? {
                return Ok(Verdict::Foreign(OTHER_JSON.into()));
            }
        }
        RdfFormat::RdfXml => read_xml(text, &mut quads)?,
        format => read_lines(text, format, &mut quads)?,
    }
    quads.report_repairs();
    Ok(Verdict::Read)
}

fn parser(format: RdfFormat, reading: &Reading) -> Result<RdfParser> {
    let parser = RdfParser::from_format(format);
    let Some(base) = reading.base else { return Ok(parser) };
    parser.with_base_iri(base).map_err(|error| Error::input(error).at(reading.name))
}

fn read_failure(error: io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::OutOfMemory => Error::limit("a term is longer than the limit of 16 MiB"),
        _ => error.into(),
    }
}

fn read_xml(text: Peeked, quads: &mut Quads) -> Result<()> {
    let name = quads.reading.name;
    let line = Line::default();
    let warnings = Warnings::default();
    let guard = XmlGuard::new(text, line.clone(), Quirks::new(Rc::clone(&warnings)));
    let here = || format!("{name}:{}", line.number());
    // On a bad IRI the strict parser loses its place.
    let parser = parser(RdfFormat::RdfXml, quads.reading)?.lenient();
    for result in parser.for_reader(Counted(guard, Arc::clone(&quads.text_bytes))) {
        budget::check()?;
        match result {
            Ok(quad) => quads.take_unchecked(quad, |_| here())?,
            Err(RdfParseError::Io(error)) => return Err(read_failure(error).at(here())),
            // After a fault in a tree's structure there is no telling what the rest means.
            Err(RdfParseError::Syntax(error)) => {
                let cause = cause(&error);
                return Err(Error::input(format!("{cause} (read as RDF/XML)")).at(here()));
            }
        }
    }
    for (warning, line) in warnings.take() {
        quads.notify(format!("{name}:{line}: warning: {warning}"));
    }
    Ok(())
}

/// Turtle and its kin.
fn read_lines(text: Peeked, format: RdfFormat, quads: &mut Quads) -> Result<()> {
    let Reading { name, lenient, .. } = *quads.reading;
    let line = Line::default();
    let causes = Causes::default();
    let text: Box<dyn Read> = match lenient {
        true => Box::new(Recovery::new(text, line.clone(), Rc::clone(&causes))),
        false => Box::new(text),
    };
    let results =
        parser(format, quads.reading)?.for_reader(Counted(text, Arc::clone(&quads.text_bytes)));
    let results: Box<dyn Iterator<Item = _>> = match lenient {
        true => Box::new(recovery::whole_statements(results, format, line)),
        false => Box::new(results),
    };
    let mut last_bad_line = None;
    for result in results {
        budget::check()?;
        let error = match result {
            Ok(quad) => {
                quads.take(quad)?;
                continue;
            }
            Err(RdfParseError::Io(error)) => return Err(read_failure(error).at(name)),
            Err(RdfParseError::Syntax(error)) => error,
        };
        let start = error.location().map(|location| location.start);
        let bad_line = start.map(|start| start.line);
        let known = bad_line.and_then(|line| causes.borrow_mut().remove(&line));
        // One bad statement can upset the parser several times.
        if std::mem::replace(&mut last_bad_line, bad_line) == bad_line && bad_line.is_some() {
            continue;
        }
        let place = match start {
            Some(start) => format!("{name}:{}:{}", start.line + 1, start.column + 1),
            None => name.to_owned(),
        };
        let cause = known.map_or_else(|| cause(&error), str::to_owned);
        quads.skip(Error::input(format!("{place}: {cause} (read as {})", format.name())))?;
    }
    Ok(())
}
