//! What every quad passes through between its parser and the caller.

use super::contexts::Contexts;
use crate::error::{Error, Result};
use crate::input::edit::Notices;
use crate::input::text::Repairs;
use oxrdf::{BlankNode, GraphName, Literal, NamedNodeRef, NamedOrBlankNode, Quad, Term};
use oxrdfio::{RdfFormat, RdfSyntaxError};
use std::hash::{BuildHasher, RandomState};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Statements may come to this much, and `MAX_AMPLIFICATION` times the text: one huge prefix must
/// not turn a small document into terabytes.
const AMPLIFICATION_ALLOWANCE: u64 = 64 << 20;
const MAX_AMPLIFICATION: u64 = 200;

/// How to read one document.
#[derive(Clone, Copy)]
pub(in crate::input) struct Reading<'a> {
    pub name: &'a str,
    /// The format that the user insists on.
    pub format: Option<RdfFormat>,
    /// The format that the name or the media type suggests.
    pub hint: Option<RdfFormat>,
    pub base: Option<&'a str>,
    /// The base is the user's choice, and not merely where the document lies.
    pub is_base_chosen: bool,
    pub is_upload: bool,
    pub lenient: bool,
    pub keeps_blank_node_labels: bool,
    pub contexts: &'a Contexts,
}

pub(super) struct Quads<'a> {
    pub reading: &'a Reading<'a>,
    /// How much text the parser has had.
    pub text_bytes: Arc<AtomicU64>,
    quad_bytes: u64,
    /// Labels belong to their document. A keyed hash keeps them apart with no table to grow.
    blank_node_key: Option<RandomState>,
    repairs: Rc<Repairs>,
    notices: &'a mut dyn FnMut(String),
    sink: &'a mut dyn FnMut(Quad) -> Result<()>,
}

impl<'a> Quads<'a> {
    pub fn new(
        reading: &'a Reading<'a>,
        repairs: Rc<Repairs>,
        notices: Notices<'a>,
        sink: &'a mut dyn FnMut(Quad) -> Result<()>,
    ) -> Self {
        let blank_node_key = (!reading.keeps_blank_node_labels).then(RandomState::new);
        let text_bytes = Arc::default();
        Self { reading, text_bytes, quad_bytes: 0, blank_node_key, repairs, notices, sink }
    }

    /// From here on, a label means another blank node than before.
    pub fn start_document(&mut self) {
        self.blank_node_key = Some(RandomState::new());
    }

    pub fn notify(&mut self, notice: String) {
        (self.notices)(notice);
    }

    /// Reports a bad statement, or fails with it.
    pub fn skip(&mut self, fault: Error) -> Result<()> {
        if !self.reading.lenient {
            return Err(fault);
        }
        self.notify(format!("skipped {fault}"));
        Ok(())
    }

    pub fn report_repairs(&mut self) {
        for notice in self.repairs.take_notices() {
            self.notify(format!("{}: {notice}", self.reading.name));
        }
    }

    pub fn take(&mut self, mut quad: Quad) -> Result<()> {
        if self.repairs.has_damage() {
            self.report_repairs();
            if self.repairs.is_damaged(quad.to_string()) {
                return Ok(());
            }
        }
        self.quad_bytes += size(&quad);
        let text_bytes = self.text_bytes.load(Ordering::Relaxed);
        if self.quad_bytes > AMPLIFICATION_ALLOWANCE + MAX_AMPLIFICATION * text_bytes {
            let cause = format!(
                "its statements expand to more than the limit of {MAX_AMPLIFICATION} times its size"
            );
            return Err(Error::limit(cause).at(self.reading.name));
        }
        if let Some(key) = &self.blank_node_key {
            blank_nodes(&mut quad).for_each(|node| rename(node, key));
        }
        (self.sink)(quad)
    }

    /// Takes a quad from a lenient parser, which neither checks its terms nor normalizes them.
    /// `place_of` finds the text that is wrong.
    pub fn take_unchecked(
        &mut self,
        mut quad: Quad,
        place_of: impl Fn(&str) -> String,
    ) -> Result<()> {
        let bad_iri = iris(&quad).find_map(|iri| Some((iri, NamedNodeRef::new(iri).err()?)));
        if let Some((iri, error)) = bad_iri {
            let cause = format!("<{iri}> is not a valid IRI: {error}");
            return self.skip(Error::input(cause).at(place_of(iri)));
        }
        if let Term::Literal(literal) = &mut quad.object
            && let Some(tag) = literal.language()
        {
            *literal = match Literal::new_language_tagged_literal(literal.value(), tag) {
                Ok(with_lowercase_tag) => with_lowercase_tag,
                // `xml:lang=""` takes back the language of an enclosing element.
                Err(_) if tag.is_empty() => Literal::new_simple_literal(literal.value()),
                Err(error) => {
                    let cause = format!("\"{tag}\" is not a valid language tag: {error}");
                    return self.skip(Error::input(cause).at(place_of(tag)));
                }
            };
        }
        if self.blank_node_key.is_none() {
            // JSON-LD and RDF/XML allow labels that no other format can write.
            let unwritable = |node: &&mut BlankNode| BlankNode::new(node.as_str()).is_err();
            for node in blank_nodes(&mut quad).filter(unwritable) {
                let digits: String = node.as_str().bytes().map(|b| format!("{b:02x}")).collect();
                *node = BlankNode::new_unchecked(format!("hex-{digits}"));
            }
        }
        self.take(quad)
    }
}

/// The parser's message without its own account of the position, and short enough to read.
pub(super) fn cause(error: &RdfSyntaxError) -> String {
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
    let subject = match &quad.subject {
        NamedOrBlankNode::NamedNode(node) => Some(node.as_str()),
        NamedOrBlankNode::BlankNode(_) => None,
    };
    let object = match &quad.object {
        Term::NamedNode(node) => Some(node.as_str()),
        Term::Literal(literal) => Some(literal.datatype().as_str()),
        Term::BlankNode(_) => None,
    };
    let graph = match &quad.graph_name {
        GraphName::NamedNode(node) => Some(node.as_str()),
        _ => None,
    };
    [subject, Some(quad.predicate.as_str()), object, graph].into_iter().flatten()
}

fn size(quad: &Quad) -> u64 {
    let value = if let Term::Literal(literal) = &quad.object { literal.value().len() } else { 0 };
    (value + iris(quad).map(str::len).sum::<usize>()) as u64
}

fn blank_nodes(quad: &mut Quad) -> impl Iterator<Item = &mut BlankNode> {
    let subject = match &mut quad.subject {
        NamedOrBlankNode::BlankNode(node) => Some(node),
        NamedOrBlankNode::NamedNode(_) => None,
    };
    let object = match &mut quad.object {
        Term::BlankNode(node) => Some(node),
        _ => None,
    };
    let graph = match &mut quad.graph_name {
        GraphName::BlankNode(node) => Some(node),
        _ => None,
    };
    [subject, object, graph].into_iter().flatten()
}

fn rename(node: &mut BlankNode, key: &RandomState) {
    let half = |which: u8| u128::from(key.hash_one((which, node.as_str())));
    // The first hex digit is a letter, as RDF/XML needs.
    *node = BlankNode::new_from_unique_id(half(0) << 64 | half(1) | 0b11 << 126);
}
