//! Rows as [SPARQL JSON](https://www.w3.org/TR/sparql11-results-json/), straight to bytes. The
//! general serializer builds a list of events for each row, which takes longer than a join does.

use super::query::Solution;
use oxrdf::vocab::xsd;
use oxrdf::{TermRef, Variable};
use std::io::{self, Write};

const BUFFER_BYTES: usize = 8 << 10;

pub(super) fn write_rows<'a>(
    columns: &[Variable],
    rows: impl Iterator<Item = Solution<'a>>,
    output: &mut impl Write,
) -> io::Result<()> {
    // The name of a variable has nothing to escape.
    let names = Vec::from_iter(columns.iter().map(|column| format!("\"{}\"", column.as_str())));
    let mut buffer = Vec::with_capacity(BUFFER_BYTES);
    write!(buffer, r#"{{"head":{{"vars":[{}]}},"results":{{"bindings":["#, names.join(","))?;
    for (position, row) in rows.enumerate() {
        buffer.extend_from_slice(if position == 0 { b"{" } else { b",{" });
        let start = buffer.len();
        for (name, cell) in names.iter().zip(row.cells()) {
            let Some(term) = cell else { continue };
            if buffer.len() > start {
                buffer.push(b',');
            }
            buffer.extend_from_slice(name.as_bytes());
            write_term(term, &mut buffer)?;
        }
        buffer.push(b'}');
        if buffer.len() >= BUFFER_BYTES / 2 {
            output.write_all(&buffer)?;
            buffer.clear();
        }
    }
    buffer.extend_from_slice(b"]}}");
    output.write_all(&buffer)
}

fn write_term(term: TermRef, buffer: &mut Vec<u8>) -> io::Result<()> {
    match term {
        TermRef::NamedNode(node) => field(br#":{"type":"uri","value":"#, node.as_str(), buffer)?,
        TermRef::BlankNode(node) => field(br#":{"type":"bnode","value":"#, node.as_str(), buffer)?,
        TermRef::Literal(literal) => {
            field(br#":{"type":"literal","value":"#, literal.value(), buffer)?;
            if let Some(language) = literal.language() {
                field(br#","xml:lang":"#, language, buffer)?;
            } else if literal.datatype() != xsd::STRING {
                field(br#","datatype":"#, literal.datatype().as_str(), buffer)?;
            }
        }
    }
    buffer.push(b'}');
    Ok(())
}

#[inline]
fn field(key: &[u8], text: &str, buffer: &mut Vec<u8>) -> io::Result<()> {
    buffer.extend_from_slice(key);
    // With no early exit, the compiler checks many bytes at once.
    let is_special = |byte: u8| (byte < b' ') | (byte == b'"') | (byte == b'\\');
    if text.bytes().fold(false, |found, byte| found | is_special(byte)) {
        return Ok(serde_json::to_writer(buffer, text)?);
    }
    buffer.push(b'"');
    buffer.extend_from_slice(text.as_bytes());
    buffer.push(b'"');
    Ok(())
}
