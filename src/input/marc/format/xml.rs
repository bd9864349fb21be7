//! MARCXML, with or without its namespace, bare or inside an envelope such as OAI-PMH or SRU.
//!
//! Envelopes have `record` elements too, so a MARC record is the one that holds a leader or fields.
//! Only XML's five predefined entities are expanded.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read};
use std::sync::Arc;

use quick_xml::escape::escape;
use quick_xml::events::{BytesStart, Event};

use super::{Charset, Entry, Fault, Layout, Parser, RECORD_LIMIT, too_large};
use crate::input::catalog::Withdrawal;
use crate::input::marc::record::{DELIMITER, Field, Record, push_subfield};

/// What goes before and after the records of a file.
pub(crate) const COLLECTION: [&str; 2] =
    ["<collection xmlns=\"http://www.loc.gov/MARC21/slim\">\n", "</collection>\n"];
const DEEPEST: usize = 256;

pub(super) fn looks_like(text: &str) -> bool {
    let mut reader = quick_xml::Reader::from_str(text);
    loop {
        match reader.read_event() {
            Ok(Event::Start(root) | Event::Empty(root)) => {
                let has_marc =
                    ["leader>", "controlfield", "datafield"].iter().any(|tag| text.contains(tag));
                // Other formats use these roots too. An envelope with nothing in it passes for MARC.
                return match root.local_name().as_ref() {
                    b"record" => has_marc,
                    b"collection" => has_marc || text.matches("</").count() < 2,
                    b"OAI-PMH" => has_marc || !text.contains("metadata>"),
                    b"searchRetrieveResponse" => has_marc || !text.contains("recordData>"),
                    b"RDF" => false,
                    // Turtle may start with `<`, but not with an XML name.
                    name => {
                        name.iter()
                            .all(|&byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
                            && text.contains("controlfield tag=")
                    }
                };
            }
            Ok(Event::Eof) | Err(_) => return false,
            Ok(_) => {}
        }
    }
}

/// Counts lines, and bounds how much the XML reader may take in before the next record.
struct Metered<R> {
    input: R,
    line: u64,
    taken: usize,
}

impl<R: BufRead> Read for Metered<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(out)?;
        self.consume(length);
        Ok(length)
    }
}

impl<R: BufRead> BufRead for Metered<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.taken > RECORD_LIMIT {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.input.fill_buf()
    }

    fn consume(&mut self, length: usize) {
        if length > 0
            && let Ok(buffer) = self.input.fill_buf()
        {
            self.line += buffer.iter().take(length).filter(|&&byte| byte == b'\n').count() as u64;
        }
        self.taken += length;
        self.input.consume(length);
    }
}

pub(super) struct Reader<R> {
    xml: quick_xml::Reader<Metered<R>>,
    buffer: Vec<u8>,
    depth: usize,
    /// Records that SRU packed as a string.
    unpacked: VecDeque<Record>,
    records: u64,
    /// Records of the envelope: with no MARC in any of them, the wrong format was harvested.
    payloads: u64,
    withdrawals: Vec<Withdrawal>,
}

/// The parts of the record being read.
#[derive(Default)]
struct Draft {
    is_marc: bool,
    tag: String,
    content: String,
    code: char,
    text: String,
    field_start: usize,
    fault: Option<String>,
    /// Set inside an OAI-PMH header.
    header: Option<Header>,
}

#[derive(Default)]
struct Header {
    is_deleted: bool,
    identifier: String,
    datestamp: String,
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Result<String, String> {
    let found = element.try_get_attribute(name).map_err(|error| error.to_string())?;
    let value = found.map(|found| found.unescape_value()).transpose();
    Ok(value.map_err(|error| error.to_string())?.unwrap_or_default().into_owned())
}

/// Pretty-printers add white space around a leader, and trim the blanks that stand for its length.
fn leader(text: &str) -> String {
    match text.trim() {
        _ if text.len() == 24 => text.to_owned(),
        trimmed if trimmed.starts_with(char::is_alphabetic) => format!("     {trimmed}"),
        trimmed => trimmed.to_owned(),
    }
}

impl Draft {
    fn open(&mut self, element: &BytesStart<'_>, position: usize) -> Result<(), String> {
        let letter = |name| attribute(element, name).map(|value| value.chars().next());
        self.text.clear();
        match element.local_name().as_ref() {
            b"leader" => self.is_marc = true,
            b"header" => {
                let is_deleted = attribute(element, "status")?.trim() == "deleted";
                self.header = Some(Header { is_deleted, ..Header::default() });
            }
            name @ (b"controlfield" | b"datafield") => {
                (self.is_marc, self.field_start) = (true, position);
                self.content.clear();
                self.tag = attribute(element, "tag")?;
                if name == b"datafield" {
                    self.content.extend(
                        [letter("ind1")?, letter("ind2")?].map(|found| found.unwrap_or(' ')),
                    );
                }
            }
            b"subfield" => {
                self.code = letter("code")?
                    .ok_or_else(|| format!("a subfield of {} has no code", self.tag))?
            }
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, name: &[u8], position: usize, entry: &mut Entry) -> Result<(), String> {
        match name {
            b"leader" => entry.record.leader = leader(&self.text),
            b"identifier" | b"datestamp" => {
                if let Some(Header { identifier, datestamp, .. }) = &mut self.header {
                    self.text.trim().clone_into(if name == b"identifier" {
                        identifier
                    } else {
                        datestamp
                    });
                }
            }
            b"subfield" => push_subfield(&mut self.content, self.code, &self.text),
            b"controlfield" | b"datafield" => {
                let content = if name == b"datafield" { &self.content } else { &self.text };
                entry.record.push(&self.tag, content)?;
                entry.field_spans.push(self.field_start..position);
            }
            _ => {}
        }
        Ok(())
    }
}

impl<R: BufRead> Reader<R> {
    pub(super) fn new(input: R) -> Self {
        let mut xml = quick_xml::Reader::from_reader(Metered { input, line: 1, taken: 0 });
        xml.config_mut().expand_empty_elements = true;
        Self {
            xml,
            buffer: Vec::new(),
            depth: 0,
            unpacked: VecDeque::new(),
            records: 0,
            payloads: 0,
            withdrawals: Vec::new(),
        }
    }

    fn ended(&self, draft: &Draft) -> Result<bool, Fault> {
        if self.depth > 0 {
            Err(Fault::File("the file ends in the middle of the XML".into()))
        } else if draft.is_marc {
            Err(Fault::File("MARCXML fields stand outside a record element".into()))
        } else if self.records == 0 && self.payloads > 0 {
            Err(Fault::File("the records in this XML are not MARCXML".into()))
        } else {
            Ok(false)
        }
    }
}

fn unpack(text: &str, records: &mut VecDeque<Record>) -> Result<(), Fault> {
    let (mut reader, mut entry) = (Reader::new(text.as_bytes()), Entry::default());
    // No depth is left for packing inside packing.
    if text.contains("recordData") {
        return Err(Fault::Record("the packed record is not MARCXML".into()));
    }
    while reader.parse(&mut entry)? {
        records.push_back(std::mem::take(&mut entry.record));
    }
    Ok(())
}

impl<R: BufRead> Parser for Reader<R> {
    fn parse(&mut self, entry: &mut Entry) -> Result<bool, Fault> {
        let mut draft = Draft::default();
        loop {
            let start = self.xml.buffer_position();
            if let Some(record) = self.unpacked.pop_front() {
                (entry.record, entry.span) = (record, start..start);
                self.records += 1;
                return Ok(true);
            }
            self.buffer.clear();
            let event = self.xml.read_event_into(&mut self.buffer);
            let (end, meter) = (self.xml.buffer_position(), self.xml.get_mut());
            let event = event.map_err(|error| match error {
                _ if meter.taken > RECORD_LIMIT => too_large(),
                quick_xml::Error::Io(error) => {
                    Fault::Io(Arc::into_inner(error).unwrap_or_else(|| io::ErrorKind::Other.into()))
                }
                error => Fault::File(format!("line {}: {error}", meter.line)),
            })?;
            let in_record = |position: u64| position.saturating_sub(entry.span.start) as usize;
            let step = match event {
                Event::Start(element) => {
                    self.depth += 1;
                    if self.depth > DEEPEST {
                        return Err(Fault::File(format!(
                            "elements nest deeper than the limit of {DEEPEST}"
                        )));
                    }
                    match element.local_name().as_ref() {
                        b"record" if !draft.is_marc => {
                            (entry.span.start, entry.line, meter.taken) =
                                (start, Some(meter.line), 0);
                            draft.fault = None;
                        }
                        b"metadata" | b"recordData" => self.payloads += 1,
                        b"error" | b"diagnostic" if !draft.is_marc => {
                            let code = attribute(&element, "code")?;
                            if code != "noRecordsMatch" {
                                entry.line = Some(meter.line);
                                return Err(format!(
                                    "the server sent an error in place of records {code}"
                                )
                                .trim_end()
                                .to_owned()
                                .into());
                            }
                        }
                        _ => {}
                    }
                    draft.open(&element, start.saturating_sub(entry.span.start) as usize)
                }
                Event::End(element) => {
                    self.depth = self.depth.saturating_sub(1);
                    match element.local_name().as_ref() {
                        b"record" if draft.is_marc => {
                            entry.span.end = end;
                            self.records += 1;
                            return draft.fault.map_or(Ok(true), |cause| Err(Fault::Record(cause)));
                        }
                        b"header" => {
                            let Header { is_deleted, identifier, datestamp } =
                                draft.header.take().unwrap_or_default();
                            entry.record.envelope.clone_from(&identifier);
                            if is_deleted {
                                self.withdrawals.push(Withdrawal { identifier, datestamp });
                            }
                            Ok(())
                        }
                        b"recordData" if draft.text.trim_start().starts_with('<') => {
                            unpack(&std::mem::take(&mut draft.text), &mut self.unpacked)?;
                            Ok(())
                        }
                        name => draft.close(name, in_record(end), entry),
                    }
                }
                Event::Text(text) => text
                    .unescape()
                    .map(|text| draft.text.push_str(&text))
                    .map_err(|error| error.to_string()),
                Event::CData(text) => text
                    .decode()
                    .map(|text| draft.text.push_str(&text))
                    .map_err(|error| error.to_string()),
                Event::Eof => return self.ended(&draft),
                _ => Ok(()),
            };
            if let Err(cause) = step {
                draft.fault.get_or_insert(format!("line {}: {cause}", self.xml.get_ref().line));
            }
        }
    }

    fn take_withdrawals(&mut self) -> Vec<Withdrawal> {
        std::mem::take(&mut self.withdrawals)
    }
}

/// A field, with the prefix and indentation of its neighbour.
pub(super) fn render(field: Field<'_>, layout: &Layout<'_>, _: Charset) -> String {
    let neighbour = String::from_utf8_lossy(layout.field);
    let name = neighbour.trim_start_matches('<').split([' ', '\t', '\r', '\n', '>']).next();
    let prefix =
        name.and_then(|name| name.find(':').map(|colon| &name[..=colon])).unwrap_or_default();
    let inside = neighbour.split_once('>').map_or("", |(_, inside)| inside);
    let inner = &inside[..inside.len() - inside.trim_start().len()];
    let letter = |letter: char| escape(letter.to_string()).into_owned();
    let (outer, tag) = (layout.indent, field.tag);
    if field.is_control() {
        let text = escape(field.content);
        return format!("{outer}<{prefix}controlfield tag=\"{tag}\">{text}</{prefix}controlfield>");
    }
    let (first, second) = (letter(field.indicator(0)), letter(field.indicator(1)));
    let mut xml =
        format!("{outer}<{prefix}datafield tag=\"{tag}\" ind1=\"{first}\" ind2=\"{second}\">");
    for (code, value) in field.subfields() {
        let (code, value) = (letter(code), escape(value));
        xml.push_str(&format!(
            "{inner}<{prefix}subfield code=\"{code}\">{value}</{prefix}subfield>"
        ));
    }
    let outer = if inner.is_empty() { "" } else { outer };
    xml + &format!("{outer}</{prefix}datafield>")
}

/// A record free of the envelope and namespaces it came with.
pub(super) fn write_record(record: &Record) -> Result<String, String> {
    let layout = Layout { indent: "\n  ", field: b"<datafield>\n    " };
    let mut xml = format!("<record>\n  <leader>{}</leader>", escape(&record.leader));
    for field in record.fields() {
        let is_allowed =
            |c: char| c >= ' ' || "\t\r\n".contains(c) || c == DELIMITER && !field.is_control();
        if !field.content.chars().all(is_allowed) {
            return Err(format!(
                "field {} has a control character that XML cannot hold",
                field.tag
            ));
        }
        xml.push_str(&render(field, &layout, Charset::Utf8));
    }
    Ok(xml + "\n</record>\n")
}
