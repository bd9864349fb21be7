//! An update's text, parsed one operation at a time. The budget is checked in between, and each
//! operation may declare prefixes, as SPARQL says; the parser takes them only before the first.

use super::parser::{parser, syntax_error};
use super::scan::{Scanned, scan};
use crate::budget;
use crate::error::{Error, Result};
use oxrdf::{BlankNode, NamedOrBlankNode, Term};
use spargebra::{GraphUpdateOperation as Operation, SparqlParser};
use std::collections::HashSet;
use std::ops::Range;

const MAX_UPDATE_BYTES: usize = 16 << 20;

/// One operation as the user wrote it.
pub(in crate::store::sparql) struct Step {
    pub update: spargebra::Update,
    /// It was `ADD`, `COPY` or `MOVE`, which the parser turns into other operations. In those,
    /// `DEFAULT` must not come to mean all graphs merged.
    pub is_transfer: bool,
    pub is_silent: bool,
}

pub(in crate::store::sparql) fn parse_update(text: &str, base: Option<&str>) -> Result<Vec<Step>> {
    if text.len() > MAX_UPDATE_BYTES {
        return Err(Error::limit(format!(
            "the update is longer than the limit of {} MiB; send data to /store",
            MAX_UPDATE_BYTES >> 20
        )));
    }
    let Scanned { text, semicolons } = scan(text.trim_start_matches('\u{feff}'))?;
    let text = &*text;
    let mut parser = parser(base)?;
    let mut steps = Vec::new();
    let mut labels = HashSet::new();
    let mut start = 0;
    for end in semicolons.into_iter().chain([text.len()]) {
        budget::check()?;
        let (prefixes, operation) = prologue(&text[start..end]);
        // With its semicolon, a missing operation is the syntax error that it should be.
        let span = start..if operation.is_empty() { text.len().min(end + 1) } else { end };
        if operation.is_empty() && end < text.len() {
            return Err(fault(&parser, text, span));
        }
        let update = parser.clone().parse_update(&text[span.clone()]);
        let update = update.map_err(|_| fault(&parser, text, span))?;
        parser = with_prologue(parser, &text[start..end - operation.len()], &prefixes)?;
        let transfer = ["ADD", "COPY", "MOVE"].iter().find_map(|name| after(name, operation));
        update.operations.iter().try_for_each(|operation| check(operation, &mut labels))?;
        let is_silent = transfer.is_some_and(|rest| after("SILENT", rest).is_some());
        steps.push(Step { update, is_transfer: transfer.is_some(), is_silent });
        start = end + 1;
    }
    Ok(steps)
}

/// Whether the text begins as an update does.
pub(super) fn is_update(text: &str) -> bool {
    let keywords =
        ["INSERT", "DELETE", "WITH", "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "COPY", "MOVE"];
    keywords.iter().any(|keyword| after(keyword, prologue(text).1).is_some())
}

/// Parses the span again behind blanks, so that the error has its place in the whole text.
fn fault(parser: &SparqlParser, text: &str, span: Range<usize>) -> Error {
    let blanks = text[..span.start].chars().map(|c| if c == '\n' { c } else { ' ' });
    match parser.clone().parse_update(&(String::from_iter(blanks) + &text[span])) {
        Err(error) => syntax_error(&error, text),
        Ok(_) => Error::input("syntax error: a semicolon follows no operation"),
    }
}

fn check(operation: &Operation, earlier_labels: &mut HashSet<BlankNode>) -> Result<()> {
    match operation {
        Operation::InsertData { data } => {
            let mut labels = HashSet::new();
            for quad in data {
                if let NamedOrBlankNode::BlankNode(node) = &quad.subject {
                    labels.insert(node);
                }
                if let Term::BlankNode(node) = &quad.object {
                    labels.insert(node);
                }
            }
            match labels.into_iter().find(|node| !earlier_labels.insert((*node).clone())) {
                Some(node) => {
                    Err(Error::input(format!("the blank node {node} is in two operations")))
                }
                None => Ok(()),
            }
        }
        _ => Ok(()),
    }
}

/// The prefixes that the text declares at its start, and the rest of it.
fn prologue(text: &str) -> (Vec<&str>, &str) {
    let (mut prefixes, mut rest) = (Vec::new(), skip_space(text));
    loop {
        let prefix = after("PREFIX", rest).and_then(|rest| rest.split_once(':'));
        let iri = prefix.map(|(_, rest)| skip_space(rest)).or_else(|| after("BASE", rest));
        let Some((_, next)) = iri.and_then(|iri| iri.split_once('>')) else {
            return (prefixes, rest);
        };
        prefixes.extend(prefix.map(|(name, _)| name));
        rest = skip_space(next);
    }
}

/// The parser keeps to itself what a prologue declares, so each prefix is made to name a graph.
fn with_prologue(
    mut parser: SparqlParser,
    prologue: &str,
    prefixes: &[&str],
) -> Result<SparqlParser> {
    if skip_space(prologue).is_empty() {
        return Ok(parser);
    }
    let uses: String =
        prefixes.iter().map(|prefix| format!("\nCREATE GRAPH {prefix}: ;")).collect();
    let probe = parser.clone().parse_update(&format!("{prologue}{uses}")).map_err(Error::input)?;
    for (prefix, operation) in prefixes.iter().zip(probe.operations) {
        if let Operation::Create { graph, .. } = operation {
            parser = parser.with_prefix(*prefix, graph.into_string()).map_err(Error::input)?;
        }
    }
    match probe.base_iri {
        Some(base) => parser.with_base_iri(base.into_inner()).map_err(Error::input),
        None => Ok(parser),
    }
}

/// What follows the keyword, if the text starts with it.
fn after<'a>(keyword: &str, text: &'a str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(keyword.len())?;
    start.eq_ignore_ascii_case(keyword).then(|| skip_space(rest))
}

fn skip_space(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches([' ', '\t', '\n', '\r']);
        if !text.starts_with('#') {
            return text;
        }
        text = text.trim_start_matches(|c| c != '\n' && c != '\r');
    }
}
