//! Stands between an XML document and its parser, which expands entities without a cap, reports no
//! lines and accepts a document that is cut short. It passes on one XML event at a time.

use super::line::Line;
use super::xml_quirks::Quirks;
use crate::error::{Error, Result};
use crate::input::bytes::Peeked;
use quick_xml::events::Event;
use std::collections::HashMap;
use std::io::{self, BufRead, Read};

const MAX_DEPTH: usize = 256;
/// The parser compares each attribute of an element with all the others.
const MAX_ATTRIBUTES: usize = 1024;
const MAX_EVENT_BYTES: usize = 16 << 20;
/// Entities may add this much, and `MAX_EXPANSION` times the length of the document.
const EXPANSION_ALLOWANCE: usize = 1 << 20;
const MAX_EXPANSION: usize = 10;

pub(super) struct XmlGuard<'a> {
    events: quick_xml::Reader<Recorder<'a>>,
    quirks: Quirks,
    scratch: Vec<u8>,
    given: usize,
    line: Line,
    lines_in_event: usize,
    depth: usize,
    entity_sizes: HashMap<Vec<u8>, usize>,
    expanded: usize,
}

/// Keeps the bytes of the current event.
struct Recorder<'a> {
    text: Peeked<'a>,
    event: Vec<u8>,
}

impl BufRead for Recorder<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.event.len() > MAX_EVENT_BYTES {
            return Err(Error::limit(format!(
                "a tag or text is longer than the limit of {} MiB",
                MAX_EVENT_BYTES >> 20
            ))
            .into());
        }
        self.text.fill_buf()
    }

    fn consume(&mut self, length: usize) {
        self.event.extend_from_slice(&self.text.head()[..length]);
        self.text.consume(length);
    }
}

impl Read for Recorder<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(out)?;
        self.consume(length);
        Ok(length)
    }
}

impl<'a> XmlGuard<'a> {
    pub fn new(text: Peeked<'a>, line: Line, quirks: Quirks) -> Self {
        let events = quick_xml::Reader::from_reader(Recorder { text, event: Vec::new() });
        Self {
            events,
            quirks,
            scratch: Vec::new(),
            given: 0,
            line,
            lines_in_event: 0,
            depth: 0,
            entity_sizes: HashMap::new(),
            expanded: 0,
        }
    }

    /// Whether there was another event.
    fn advance(&mut self) -> Result<bool> {
        self.events.get_mut().event.clear();
        self.scratch.clear();
        self.given = 0;
        self.line.advance(self.lines_in_event);
        let event =
            self.events.read_event_into(&mut self.scratch).map_err(|error| match error {
                quick_xml::Error::Io(error) => error
                    .get_ref()
                    .and_then(|inner| inner.downcast_ref().cloned())
                    .unwrap_or_else(|| Error::io(error)),
                error => Error::input(error),
            })?;
        let bytes = &mut self.events.get_mut().event;
        self.lines_in_event = bytes.iter().filter(|byte| **byte == b'\n').count();
        match &event {
            Event::Eof if self.depth > 0 => {
                return Err(Error::input("the document ends before its elements are closed"));
            }
            Event::Eof => return Ok(false),
            // The text is UTF-8 by now, whatever the declaration says.
            Event::Decl(_) => {
                let opening = if bytes.starts_with(b"<") { "<" } else { "" };
                *bytes = format!("{opening}?xml version=\"1.0\"?>").into();
            }
            Event::DocType(declarations) => {
                declare(declarations, &mut self.entity_sizes, &mut self.expanded)?
            }
            Event::Start(tag) | Event::Empty(tag) => {
                self.depth += usize::from(matches!(event, Event::Start(_)));
                if self.depth > MAX_DEPTH {
                    return Err(Error::limit(format!(
                        "elements are nested deeper than the limit of {MAX_DEPTH}"
                    )));
                }
                if tag.attributes().with_checks(false).nth(MAX_ATTRIBUTES).is_some() {
                    return Err(Error::limit(format!(
                        "an element has more attributes than the limit of {MAX_ATTRIBUTES}"
                    )));
                }
                self.expanded = self.expanded.saturating_add(expansion(tag, &self.entity_sizes));
                let is_empty = matches!(event, Event::Empty(_));
                let depth = self.depth + usize::from(is_empty);
                if let Some(mended) = self.quirks.mend(tag, depth, self.line.number()) {
                    let end = bytes.len() - if is_empty { "/>".len() } else { ">".len() };
                    bytes.splice(end - tag.len()..end, mended);
                }
            }
            Event::Text(text) => {
                self.expanded = self.expanded.saturating_add(expansion(text, &self.entity_sizes))
            }
            Event::End(_) => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        if self.expanded
            > EXPANSION_ALLOWANCE + MAX_EXPANSION * self.events.buffer_position() as usize
        {
            return Err(Error::limit(format!(
                "XML entities expand to more than the limit of {MAX_EXPANSION} times the document"
            )));
        }
        Ok(true)
    }
}

/// Reads entity declarations as loosely as the parser does, so that it knows of no others.
fn declare(
    doctype: &[u8],
    sizes: &mut HashMap<Vec<u8>, usize>,
    expanded: &mut usize,
) -> Result<()> {
    for declaration in
        String::from_utf8_lossy(doctype).split('<').filter_map(|part| part.strip_prefix("!ENTITY"))
    {
        let declaration =
            declaration.trim_start().strip_prefix('%').unwrap_or(declaration).trim_start();
        let Some((name, value)) = declaration.split_once(|c: char| c.is_ascii_whitespace()) else {
            continue;
        };
        if ["SYSTEM", "PUBLIC"].iter().any(|keyword| value.trim_start().starts_with(keyword)) {
            return Err(Error::input(format!(
                "the entity {name} is external, and Kindred opens nothing that a document names"
            )));
        }
        let size = value.len().saturating_add(expansion(value.as_bytes(), sizes));
        *expanded = expanded.saturating_add(size);
        sizes.insert(name.into(), size);
    }
    Ok(())
}

fn expansion(text: &[u8], sizes: &HashMap<Vec<u8>, usize>) -> usize {
    if sizes.is_empty() {
        return 0;
    }
    let names = text
        .split(|byte| *byte == b'&')
        .skip(1)
        .filter_map(|rest| rest.split(|byte| *byte == b';').next());
    names.filter_map(|name| sizes.get(name)).fold(0, |sum, size| sum.saturating_add(*size))
}

impl Read for XmlGuard<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.given == self.events.get_ref().event.len() {
            if !self.advance()? {
                return Ok(0);
            }
        }
        let length = (&self.events.get_ref().event[self.given..]).read(out)?;
        self.given += length;
        Ok(length)
    }
}
