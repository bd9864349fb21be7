//! Writers for graphs that fit in memory and that people will read.

mod context;
mod jsonld;
mod quads;
mod turtle;

pub(crate) use context::Context;
use quads::with_prefixes;
pub(crate) use quads::{QuadWriter, streaming};

use super::vocabulary::Vocabulary;
use oxrdf::{NamedOrBlankNode, Term, Triple};
use oxrdfio::{JsonLdProfileSet, RdfFormat};
use std::io;

pub(crate) const JSON_LD: RdfFormat = RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() };

/// The formats in which the vocabulary is published, the preferred one first.
pub(crate) const GRAPH_FORMATS: [RdfFormat; 4] =
    [RdfFormat::Turtle, JSON_LD, RdfFormat::RdfXml, RdfFormat::NTriples];

/// The graph with prefixes, nested blank nodes and a compact JSON-LD context. The same triples in
/// the same order always give the same text.
pub(crate) fn readable(
    triples: &[Triple],
    format: RdfFormat,
    vocabulary: &Vocabulary,
) -> io::Result<String> {
    let prefixes = prefixes_used(triples, vocabulary);
    match format {
        RdfFormat::Turtle => turtle::pretty(triples, &prefixes),
        RdfFormat::JsonLd { .. } => Ok(jsonld::compact(triples, &Context::of(vocabulary))),
        _ => {
            let mut writer = with_prefixes(format, &prefixes).for_writer(Vec::new());
            for triple in triples {
                writer.serialize_triple(triple)?;
            }
            let text = String::from_utf8(writer.finish()?).map_err(io::Error::other)?;
            Ok(if text.is_empty() || text.ends_with('\n') { text } else { text + "\n" })
        }
    }
}

fn prefixes_used<'a>(triples: &[Triple], vocabulary: &'a Vocabulary) -> Vec<(&'a str, &'a str)> {
    let mentions = |triple: &Triple, namespace: &str| {
        triple.predicate.as_str().starts_with(namespace)
            || matches!(&triple.subject, NamedOrBlankNode::NamedNode(node) if node.as_str().starts_with(namespace))
            || match &triple.object {
                Term::NamedNode(node) => node.as_str().starts_with(namespace),
                Term::Literal(literal) => literal.datatype().as_str().starts_with(namespace),
                Term::BlankNode(_) => false,
            }
    };
    let mut prefixes = vocabulary.prefixes();
    prefixes.retain(|(_, namespace)| triples.iter().any(|triple| mentions(triple, namespace)));
    prefixes
}
