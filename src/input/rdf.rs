//! One RDF document to quads.

mod recovery;

use super::bytes::Counted;
use super::json_guard::{JsonGuard, StringLines};
use super::source::Document;
use super::xml_guard::XmlGuard;
use super::{Notices, ReadOptions, format, text};
use crate::budget;
use crate::error::{Error, Result};
use crate::vocab::write::{Context, JSON_LD};
use crate::vocab::{Vocabulary, ns};
use oxrdf::{BlankNode, GraphName, Literal, NamedNodeRef, NamedOrBlankNode, Quad, Term};
use oxrdfio::{LoadedDocument, RdfFormat, RdfParseError, RdfParser, RdfSyntaxError};
use recovery::{Causes, Recovery};
use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};
use std::io::Read;
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock};

/// Statements may come to this much, and `MAX_AMPLIFICATION` times the text: one huge prefix must
/// not turn a small document into terabytes.
const AMPLIFICATION_ALLOWANCE: u64 = 64 << 20;
const MAX_AMPLIFICATION: u64 = 200;

/// The line that a parser has reached, for those that do not say.
#[derive(Clone, Default)]
pub(super) struct Line(Rc<Cell<usize>>);

impl Line {
    pub fn advance(&self, lines: usize) {
        self.0.set(self.0.get() + lines);
    }

    pub fn number(&self) -> usize {
        self.0.get() + 1
    }
}

pub(super) fn read(
    document: Document,
    options: &ReadOptions,
    notices: Notices,
    sink: &mut dyn FnMut(Quad) -> Result<()>,
) -> Result<()> {
    let name = &document.name;
    let text = text::decode(document.bytes).map_err(|error| error.at(name))?;
    if text.head().trim_ascii().is_empty() && text.head().len() < 4096 {
        // An empty upload empties a graph, but an empty file is more likely a failed export.
        if options.address.is_none() {
            notices(format!("warning: {name} is empty"));
        }
        return Ok(());
    }
    let format = document.format.unwrap_or_else(|| format::detect(text.head(), document.hint));
    let (line, strings) = (Line::default(), Rc::<RefCell<StringLines>>::default());
    let is_tree = matches!(format, RdfFormat::RdfXml | RdfFormat::JsonLd { .. });
    let causes = Causes::default();
    let guarded: Box<dyn Read> = match format {
        RdfFormat::RdfXml => Box::new(XmlGuard::new(text, line.clone())),
        RdfFormat::JsonLd { .. } => {
            Box::new(JsonGuard::new(text, line.clone(), Rc::clone(&strings)))
        }
        _ if options.lenient => Box::new(Recovery::new(text, line.clone(), Rc::clone(&causes))),
        _ => Box::new(text),
    };
    let mut parser = RdfParser::from_format(format);
    if let Some(base) = document.base.as_ref().or(options.address.as_ref()) {
        parser = parser.with_base_iri(base).map_err(|error| Error::input(error).at(name))?;
    }
    if is_tree {
        // On a bad IRI one parser loses its place and the other drops the statement in silence.
        parser = parser.lenient();
    }
    let text_bytes = Arc::new(AtomicU64::new(0));
    let own_context = options.context_url.clone();
    let quads = parser
        .for_reader(Counted(guarded, Arc::clone(&text_bytes)))
        .with_document_loader(move |url| Ok(load_context(url, own_context.as_deref())?));
    let mut quads: Box<dyn Iterator<Item = _>> = if options.lenient && !is_tree {
        Box::new(recovery::whole_statements(quads, format, line.clone()))
    } else {
        Box::new(quads)
    };

    let here = || if is_tree { format!("{name}:{}", line.number()) } else { name.clone() };
    let place_of = |text: &str| {
        strings.borrow().line_of(text).map_or_else(here, |line| format!("{name}:{line}"))
    };
    let renamer = (!options.streaming).then(RandomState::new);
    let mut unknown_keys = HashSet::new();
    let mut last_bad_line = None;
    let mut quad_bytes = 0;
    // The JSON-LD parser panics on a few faults, such as a list in a graph container.
    let mut next = || {
        let unreadable = |_| Error::input(format!("it is not valid {}", format.name())).at(here());
        panic::catch_unwind(AssertUnwindSafe(|| quads.next())).map_err(unreadable)
    };
    while let Some(result) = next()? {
        budget::check()?;
        let fault = match result {
            Ok(quad) if format == JSON_LD && !quad.predicate.as_str().contains(':') => {
                if unknown_keys.insert(quad.predicate.clone()) {
                    notices(format!(
                        "{}: the key \"{}\" is not in the context, so JSON-LD ignores it",
                        place_of(quad.predicate.as_str()),
                        quad.predicate.as_str()
                    ));
                }
                continue;
            }
            Ok(quad) => match is_tree.then(|| invalid_part(&quad)).flatten() {
                Some((part, cause)) => Error::input(cause).at(place_of(part)),
                None => {
                    quad_bytes += size(&quad);
                    if quad_bytes
                        > AMPLIFICATION_ALLOWANCE
                            + MAX_AMPLIFICATION * text_bytes.load(Ordering::Relaxed)
                    {
                        return Err(Error::limit(format!("its statements expand to more than the limit of {MAX_AMPLIFICATION} times its size")).at(name));
                    }
                    sink(match &renamer {
                        Some(renamer) => with_own_blank_nodes(quad, renamer),
                        None => quad,
                    })?;
                    continue;
                }
            },
            Err(RdfParseError::Io(error)) if error.kind() == std::io::ErrorKind::OutOfMemory => {
                return Err(Error::limit("a term is longer than the limit of 16 MiB").at(here()));
            }
            Err(RdfParseError::Io(error)) => return Err(Error::from(error).at(here())),
            Err(RdfParseError::Syntax(error)) => {
                let start = error.location().map(|location| location.start);
                let place = start.map_or_else(here, |start| {
                    format!("{name}:{}:{}", start.line + 1, start.column + 1)
                });
                let known = start.and_then(|start| causes.borrow_mut().remove(&start.line));
                let cause = known.map_or_else(|| cause(&error), str::to_owned);
                let fault = Error::input(format!("{place}: {cause} (read as {})", format.name()));
                // After a fault in a tree's structure there is no telling what the rest means.
                if is_tree {
                    return Err(fault);
                }
                // One bad statement can upset the parser several times.
                let bad_line = start.map(|start| start.line);
                if std::mem::replace(&mut last_bad_line, bad_line) == bad_line && bad_line.is_some()
                {
                    continue;
                }
                fault
            }
        };
        if !options.lenient {
            return Err(fault);
        }
        notices(format!("skipped {fault}"));
    }
    Ok(())
}

/// The parser's message without its own account of the position, and short enough to read.
fn cause(error: &RdfSyntaxError) -> String {
    let message = error.to_string();
    let positioned = message.strip_prefix("Parser error ").and_then(|rest| rest.split_once(": "));
    let cause = positioned.map_or(message.as_str(), |(_, cause)| cause);
    let mut short: String =
        cause.chars().take(400).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    if cause.chars().nth(400).is_some() {
        short.push('…');
    }
    short
}

fn iris(quad: &Quad) -> impl Iterator<Item = &str> {
    let subject = if let NamedOrBlankNode::NamedNode(node) = &quad.subject {
        Some(node.as_str())
    } else {
        None
    };
    let graph =
        if let GraphName::NamedNode(node) = &quad.graph_name { Some(node.as_str()) } else { None };
    let object = match &quad.object {
        Term::NamedNode(node) => Some(node.as_str()),
        Term::Literal(literal) => Some(literal.datatype().as_str()),
        Term::BlankNode(_) => None,
    };
    [subject, Some(quad.predicate.as_str()), object, graph].into_iter().flatten()
}

fn size(quad: &Quad) -> u64 {
    let value = if let Term::Literal(literal) = &quad.object { literal.value().len() } else { 0 };
    (value + iris(quad).map(str::len).sum::<usize>()) as u64
}

/// The text that is wrong, and why.
fn invalid_part(quad: &Quad) -> Option<(&str, String)> {
    let bad_iri = iris(quad).find_map(|iri| {
        Some((iri, format!("<{iri}> is not a valid IRI: {}", NamedNodeRef::new(iri).err()?)))
    });
    bad_iri.or_else(|| {
        let Term::Literal(literal) = &quad.object else { return None };
        let tag = literal.language()?;
        let error = Literal::new_language_tagged_literal("", tag).err()?;
        Some((tag, format!("\"{tag}\" is not a valid language tag: {error}")))
    })
}

/// Labels belong to their document. A keyed hash keeps them apart with no table to grow.
fn with_own_blank_nodes(mut quad: Quad, key: &RandomState) -> Quad {
    let rename = |node: &mut BlankNode| {
        let half = |which: u8| u128::from(key.hash_one((which, node.as_str())));
        // The first hex digit is a letter, as RDF/XML needs.
        *node = BlankNode::new_from_unique_id(half(0) << 64 | half(1) | 0b11 << 126);
    };
    if let NamedOrBlankNode::BlankNode(node) = &mut quad.subject {
        rename(node);
    }
    if let Term::BlankNode(node) = &mut quad.object {
        rename(node);
    }
    if let GraphName::BlankNode(node) = &mut quad.graph_name {
        rename(node);
    }
    quad
}

/// Kindred's context, by its published address, this server's or that of a server on this machine.
fn load_context(url: &str, own: Option<&str>) -> Result<LoadedDocument> {
    static CONTEXT: LazyLock<String> =
        LazyLock::new(|| Context::of(Vocabulary::builtin()).document());
    let host = url.strip_prefix("http://").and_then(|rest| rest.strip_suffix("/context.jsonld"));
    let host = host.map(|host| host.trim_end_matches(|c: char| c.is_ascii_digit()));
    if url == ns::CONTEXT_URL
        || Some(url) == own
        || matches!(host, Some("127.0.0.1:" | "localhost:" | "[::1]:"))
    {
        return Ok(LoadedDocument {
            url: url.to_owned(),
            content: CONTEXT.clone().into(),
            format: JSON_LD,
        });
    }
    Err(Error::input(format!(
        "Kindred fetches no remote context; put it in the document, or use {}",
        ns::CONTEXT_URL
    )))
}
