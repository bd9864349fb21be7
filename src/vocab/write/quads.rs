//! Writes quads one by one. N-Triples and N-Quads go straight to bytes, since the general
//! serializer formats a character at a time.

use crate::vocab::ns::PREFIXES;
use oxrdf::vocab::xsd;
use oxrdf::{GraphNameRef, QuadRef, TermRef};
use oxrdfio::{RdfFormat, RdfSerializer, WriterQuadSerializer};
use std::io::{self, Write};

pub(crate) enum QuadWriter<W: Write> {
    Lines(W),
    Other(Box<WriterQuadSerializer<W>>),
}

impl<W: Write> QuadWriter<W> {
    /// `output` should be buffered.
    pub fn new(format: RdfFormat, output: W) -> Self {
        match format {
            RdfFormat::NTriples | RdfFormat::NQuads => Self::Lines(output),
            _ => Self::Other(Box::new(streaming(format).for_writer(output))),
        }
    }

    /// The quad must be in the default graph unless the format has graphs.
    pub fn write(&mut self, quad: QuadRef) -> io::Result<()> {
        let output = match self {
            Self::Lines(output) => output,
            Self::Other(serializer) => return serializer.serialize_quad(quad),
        };
        write_term(quad.subject.into(), output)?;
        write_term(quad.predicate.into(), output)?;
        write_term(quad.object, output)?;
        match quad.graph_name {
            GraphNameRef::NamedNode(name) => write_term(name.into(), output)?,
            GraphNameRef::BlankNode(name) => write_term(name.into(), output)?,
            GraphNameRef::DefaultGraph => {}
        }
        output.write_all(b".\n")
    }

    pub fn finish(self) -> io::Result<W> {
        match self {
            Self::Lines(output) => Ok(output),
            Self::Other(serializer) => serializer.finish(),
        }
    }
}

/// Writes the term and a space.
fn write_term(term: TermRef, output: &mut impl Write) -> io::Result<()> {
    let (open, text, close) = match term {
        TermRef::NamedNode(node) => (b"<", node.as_str(), b"> "),
        TermRef::Literal(literal)
            if literal.datatype() == xsd::STRING && !may_need_escapes(literal.value()) =>
        {
            (b"\"", literal.value(), b"\" ")
        }
        TermRef::Literal(literal) if literal.datatype() == xsd::STRING => {
            return write_escaped(literal.value(), output);
        }
        _ => return write!(output, "{term} "),
    };
    output.write_all(open)?;
    output.write_all(text.as_bytes())?;
    output.write_all(close)
}

/// Writes a string literal and a space. Most have only quotes to escape, which is quick to do.
fn write_escaped(text: &str, output: &mut impl Write) -> io::Result<()> {
    output.write_all(b"\"")?;
    for (index, piece) in text.split('"').enumerate() {
        output.write_all(if index == 0 { b"" } else { b"\\\"" })?;
        if may_need_escapes(piece) {
            let quoted = oxrdf::LiteralRef::new_simple_literal(piece).to_string();
            output.write_all(&quoted.as_bytes()[1..quoted.len() - 1])?;
        } else {
            output.write_all(piece.as_bytes())?;
        }
    }
    output.write_all(b"\" ")
}

fn may_need_escapes(text: &str) -> bool {
    // With no early exit, the compiler checks many bytes at once.
    let is_special = |byte: u8| (byte < b' ') | (byte == b'"') | (byte == b'\\') | (byte == 0x7f);
    text.bytes().fold(0, |found, byte| found | u8::from(is_special(byte))) != 0
        || (!text.is_ascii()
            && text.as_bytes().contains(&0xef)
            && text.contains(['\u{fffe}', '\u{ffff}']))
}

/// A streaming serializer that abbreviates Kindred's terms, for output of any size.
pub(crate) fn streaming(format: RdfFormat) -> RdfSerializer {
    let core = PREFIXES.iter().filter(|(prefix, _)| ["k", "rdfs", "owl", "xsd"].contains(prefix));
    with_prefixes(format, &core.copied().collect::<Vec<_>>())
}

pub(super) fn with_prefixes(format: RdfFormat, prefixes: &[(&str, &str)]) -> RdfSerializer {
    prefixes.iter().fold(RdfSerializer::from_format(format), |serializer, (prefix, iri)| {
        serializer.clone().with_prefix(*prefix, *iri).unwrap_or(serializer)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use oxrdf::{BlankNode, Literal, NamedNode, Quad, Term};

    #[test]
    fn lines_are_what_the_general_serializer_writes() {
        let iri = NamedNode::new_unchecked("http://example.org/é");
        let texts = (0..300).chain([0xfffe, 0xffff]).filter_map(char::from_u32);
        let mut objects: Vec<Term> = texts.map(|c| Literal::from(format!("a{c}")).into()).collect();
        objects.extend(
            [Literal::from(true), Literal::new_language_tagged_literal_unchecked("a", "en")]
                .map(Term::from),
        );
        for object in objects {
            let quad = Quad::new(BlankNode::default(), iri.clone(), object, iri.clone());
            let mut line = Vec::new();
            QuadWriter::new(RdfFormat::NQuads, &mut line).write(quad.as_ref()).unwrap();
            assert_eq!(String::from_utf8(line).unwrap(), format!("{quad} .\n"));
        }
    }
}
