//! Which RDF format a name, a media type or the start of a document stands for.

use crate::vocab::write::JSON_LD;
use oxrdfio::{RdfFormat, RdfParser};

/// For help texts and messages.
pub(crate) const FORMAT_NAMES: &str = "ttl, nt, nq, trig, rdf, jsonld";

/// An extension or a format's usual name, in any case.
pub(crate) fn format_from_name(name: &str) -> Option<RdfFormat> {
    Some(match name.to_lowercase().replace(['-', '/'], "").as_str() {
        "ttl" | "turtle" => RdfFormat::Turtle,
        "nt" | "ntriples" => RdfFormat::NTriples,
        "nq" | "nquads" => RdfFormat::NQuads,
        "trig" => RdfFormat::TriG,
        "rdf" | "rdfxml" | "xml" => RdfFormat::RdfXml,
        "jsonld" | "json" => JSON_LD,
        _ => return None,
    })
}

pub(crate) fn format_from_media_type(media_type: &str) -> Option<RdfFormat> {
    let essence = media_type.split(';').next()?.trim();
    match RdfFormat::from_media_type(essence)? {
        RdfFormat::JsonLd { .. } => Some(JSON_LD),
        // Clients label anything so, and N3's formulas are not RDF.
        _ if essence.eq_ignore_ascii_case("text/plain") => None,
        RdfFormat::N3 => Some(RdfFormat::Turtle),
        format => Some(format),
    }
}

/// Turtle may start with `<` too.
pub(super) fn is_plainly_xml(text: &str) -> bool {
    let first_tag =
        text.strip_prefix('<').and_then(|rest| rest.split('>').next()).unwrap_or_default();
    first_tag.starts_with("?xml")
        || first_tag.starts_with('!')
        || first_tag.split_whitespace().skip(1).any(|word| word.starts_with("xmlns"))
}

/// Whether text starts with a statement of Turtle or its kin.
pub(super) fn starts_with_statement(text: &str) -> bool {
    [RdfFormat::TriG, RdfFormat::NQuads].into_iter().any(|format| {
        let first = RdfParser::from_format(format).lenient().for_slice(text).next();
        first.is_some_and(|quad| quad.is_ok())
    })
}

/// Content that is plainly XML or JSON decides; else the hint does; else the first lines.
pub(super) fn detect(head: &[u8], hint: Option<RdfFormat>) -> RdfFormat {
    let text = String::from_utf8_lossy(head);
    let text = text.trim_start();
    let marks: String = text.chars().filter(|c| !c.is_whitespace()).take(2).collect();
    if is_plainly_xml(text) {
        return RdfFormat::RdfXml;
    }
    if marks == "{\"" || marks == "[{" || matches!(text.trim_end(), "[]" | "{}") {
        return JSON_LD;
    }
    hint.unwrap_or_else(|| {
        // One good line will do: with --lenient, the others may be bad.
        let whole_lines = text.rsplit_once('\n').map_or(text, |(lines, _)| lines);
        let errors = |format| {
            RdfParser::from_format(format)
                .lenient()
                .for_slice(whole_lines)
                .filter(Result::is_err)
                .count()
        };
        let lines_parse = RdfParser::from_format(RdfFormat::NQuads)
            .for_slice(whole_lines)
            .any(|quad| quad.is_ok());
        // TriG includes Turtle, and N-Quads includes N-Triples.
        if lines_parse && errors(RdfFormat::NQuads) <= errors(RdfFormat::TriG) {
            RdfFormat::NQuads
        } else {
            RdfFormat::TriG
        }
    })
}
