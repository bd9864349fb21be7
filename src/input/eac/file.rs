//! Finds the records of a document, and builds the tree of each in turn.

use std::rc::Rc;

use quick_xml::events::{BytesStart, Event};

use super::tree::Tree;
use crate::error::{Error, Result};
use crate::input::bytes::{Bounded, Peeked};
use crate::input::text::Repairs;

const RECORD_LIMIT: usize = 32 << 20;
const MAX_DEPTH: usize = 256;

/// The root of a record in 2010 and in 2.0.
pub(super) const ROOTS: [&str; 2] = ["eac-cpf", "eac"];
/// These hold no agent, and are often most of a record.
const PASSED_OVER: [&[u8]; 4] =
    [b"resourceRelation", b"functionRelation", b"objectXMLWrap", b"objectBinWrap"];

pub(super) struct Found {
    pub tree: Tree,
    /// Where the record ends.
    pub line: usize,
    /// Why it cannot be read.
    pub fault: Option<String>,
}

pub(super) struct File<'a> {
    name: &'a str,
    repairs: Rc<Repairs>,
    events: quick_xml::Reader<Bounded<'a>>,
    event: Vec<u8>,
    /// Of all open elements.
    depth: usize,
    /// That of the element whose content is passed over.
    passed_over: Option<usize>,
    pub deleted_headers: u64,
}

impl<'a> File<'a> {
    pub fn new(name: &'a str, text: Peeked<'a>, repairs: Rc<Repairs>) -> Self {
        let mut events =
            quick_xml::Reader::from_reader(Bounded::new(text, "a record", RECORD_LIMIT));
        events.config_mut().expand_empty_elements = true;
        Self {
            name,
            repairs,
            events,
            event: Vec::new(),
            depth: 0,
            passed_over: None,
            deleted_headers: 0,
        }
    }

    fn line(&self) -> usize {
        self.events.get_ref().text.line()
    }

    /// The next record, in the memory of `tree`.
    pub fn next(&mut self, mut tree: Tree) -> Result<Option<Found>> {
        tree.clear();
        let mut fault = None;
        let is_found = self.fill(&mut tree, &mut fault);
        let line = self.line();
        if !is_found.map_err(|error| error.at(format!("{}:{line}", self.name)))? {
            return Ok(None);
        }
        // A record with bad bytes is reported as a whole.
        self.repairs.take_notices();
        if tree.all_text().into_iter().any(|text| self.repairs.is_damaged(text)) {
            fault =
                Some("the record that ends here has bytes that its encoding does not allow".into());
        }
        Ok(Some(Found { tree, line, fault }))
    }

    /// False at the end of the document.
    fn fill(&mut self, tree: &mut Tree, fault: &mut Option<String>) -> Result<bool> {
        loop {
            if tree.depth() == 0 {
                self.events.get_mut().start_record();
            }
            self.event.clear();
            let event = self.events.read_event_into(&mut self.event).map_err(xml_error)?;
            let is_kept = tree.depth() > 0 && self.passed_over.is_none();
            let outcome = match event {
                Event::Start(_) if self.depth == MAX_DEPTH => {
                    let cause = format!("elements are nested deeper than the limit of {MAX_DEPTH}");
                    return Err(Error::limit(cause));
                }
                Event::Start(tag) => {
                    self.depth += 1;
                    let name = tag.local_name().into_inner();
                    let mut outcome = Ok(());
                    if tree.depth() == 0 && !ROOTS.iter().any(|root| root.as_bytes() == name) {
                        self.deleted_headers += u64::from(is_deleted_header(&tag)?);
                    } else if is_kept && PASSED_OVER.contains(&name) {
                        self.passed_over = Some(self.depth);
                    } else if self.passed_over.is_none() {
                        outcome = tree.open(&tag);
                    }
                    outcome
                }
                Event::End(_) => {
                    self.passed_over.take_if(|depth| *depth == self.depth);
                    self.depth = self.depth.saturating_sub(1);
                    if is_kept {
                        tree.close();
                        if tree.depth() == 0 {
                            return Ok(true);
                        }
                    }
                    continue;
                }
                Event::Text(text) if is_kept && text.iter().all(u8::is_ascii_whitespace) => {
                    tree.push_text(" ");
                    continue;
                }
                Event::Text(text) if is_kept => text.unescape().map(|text| tree.push_text(&text)),
                Event::CData(text) if is_kept => {
                    tree.push_text(&String::from_utf8_lossy(&text));
                    continue;
                }
                Event::Eof if self.depth > 0 => {
                    return Err(Error::input("the document ends before its elements are closed"));
                }
                Event::Eof => return Ok(false),
                _ => continue,
            };
            if let Err(error) = outcome {
                let line = self.line();
                fault.get_or_insert(format!(
                    "the record that ends here has a fault in line {line}: {error}"
                ));
            }
        }
    }
}

/// Looks at a tag of the envelope, and fails if that is OAI-PMH's report of an error.
fn is_deleted_header(tag: &BytesStart) -> Result<bool> {
    let attribute = |name| {
        let value = tag.try_get_attribute(name).ok()??.value;
        Some(String::from_utf8_lossy(&value).into_owned())
    };
    match tag.local_name().into_inner() {
        b"header" => Ok(attribute("status").is_some_and(|status| status == "deleted")),
        b"error" => match attribute("code").filter(|code| code != "noRecordsMatch") {
            Some(code) => Err(Error::input(format!("the response is the error {code:?}"))),
            None => Ok(false),
        },
        _ => Ok(false),
    }
}

fn xml_error(error: quick_xml::Error) -> Error {
    match error {
        quick_xml::Error::Io(error) => {
            let ours = error.get_ref().and_then(|inner| inner.downcast_ref().cloned());
            ours.unwrap_or_else(|| Error::io(error))
        }
        error => Error::input(format!("{error} (read as EAC-CPF)")),
    }
}
