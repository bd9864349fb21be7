//! What the first 64 KiB of a document show, for telling formats apart.

use super::format::is_plainly_xml;
use super::source::Document;
use super::text::encoding_of;
use encoding_rs::UTF_8;
use oxrdfio::RdfFormat;
use quick_xml::NsReader;
use quick_xml::events::Event;
use quick_xml::name::ResolveResult;
use std::borrow::Cow;

pub(super) struct Head<'a> {
    pub bytes: &'a [u8],
    text: Cow<'a, str>,
    /// The RDF format that the name or the media type suggests.
    pub hint: Option<RdfFormat>,
    pub is_labelled_as_sheet: bool,
    /// If the document is XML.
    pub root: Option<Root>,
    /// If it is JSON: the keys of its first object, each with where its value starts.
    keys: Vec<(String, usize)>,
}

pub(super) struct Root {
    pub name: String,
    pub namespace: String,
}

impl<'a> Head<'a> {
    pub fn of(document: &'a Document) -> Self {
        let bytes = document.bytes.head();
        let text = encoding_of(bytes).unwrap_or(UTF_8).decode_with_bom_removal(bytes).0;
        let Document { hint, is_labelled_as_sheet, .. } = *document;
        let root = root(text.trim_start(), hint);
        Self { bytes, root, keys: keys(&text), text, hint, is_labelled_as_sheet }
    }

    pub fn text(&self) -> &str {
        self.text.trim_start()
    }

    /// The text from the value of this key on.
    pub fn value(&self, key: &str) -> Option<&str> {
        let (_, start) = self.keys.iter().find(|(known, _)| known == key)?;
        Some(self.text[*start..].trim_start())
    }

    pub fn has_key(&self, key: &str) -> bool {
        self.value(key).is_some()
    }

    /// Whether it is JSON, and its first object has no keyword of JSON-LD.
    pub fn is_plain_json(&self) -> bool {
        !self.keys.is_empty() && !self.keys.iter().any(|(key, _)| key.starts_with('@'))
    }

    /// ROR's dump holds its records twice, and the CSV has less of them than the JSON.
    pub fn is_rors_csv(&self) -> bool {
        let header = self.text().lines().next().unwrap_or_default();
        ["names.types.ror_display", "external_ids.GRID.all"]
            .iter()
            .any(|column| header.contains(column))
    }

    /// Whether it is JSON or XML, or is named as RDF.
    pub fn has_syntax(&self) -> bool {
        self.hint.is_some() || self.root.is_some() || !self.keys.is_empty()
    }
}

fn root(text: &str, hint: Option<RdfFormat>) -> Option<Root> {
    if !text.starts_with('<') {
        return None;
    }
    let mut reader = NsReader::from_str(text);
    loop {
        match reader.read_resolved_event().ok()? {
            (namespace, Event::Start(tag) | Event::Empty(tag)) => {
                let name = String::from_utf8_lossy(tag.local_name().into_inner()).into_owned();
                let namespace = match namespace {
                    ResolveResult::Bound(namespace) => String::from_utf8_lossy(namespace.0).into(),
                    _ => String::new(),
                };
                let is_xml = is_plainly_xml(text)
                    || name.eq_ignore_ascii_case("html")
                    || hint.is_none_or(|hint| hint == RdfFormat::RdfXml)
                        && name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
                        && text.contains("</");
                return is_xml.then_some(Root { name, namespace });
            }
            (_, Event::Eof) => return None,
            _ => {}
        }
    }
}

fn keys(text: &str) -> Vec<(String, usize)> {
    let mut keys = Vec::new();
    let object = text.trim_start();
    let object = object.strip_prefix('[').unwrap_or(object).trim_start();
    if !object.starts_with('{') {
        return keys;
    }
    let mut bytes = text.bytes().enumerate().skip(text.len() - object.len());
    let mut depth = 0_usize;
    let mut last_string = 0..0;
    while let Some((position, byte)) = bytes.next() {
        match byte {
            b'"' => {
                let mut is_escaped = false;
                let end = bytes.find(|(_, byte)| {
                    let closes = *byte == b'"' && !is_escaped;
                    is_escaped = *byte == b'\\' && !is_escaped;
                    closes
                });
                last_string = position + 1..end.map_or(text.len(), |(end, _)| end);
            }
            b':' if depth == 1 => keys.push((text[last_string.clone()].to_owned(), position + 1)),
            b'{' | b'[' => depth += 1,
            b'}' | b']' if depth == 1 => break,
            b'}' | b']' => depth -= 1,
            _ => {}
        }
    }
    keys
}
