//! The values of a JSON document, one at a time: a single value, the items of an array, or JSON Lines.

use super::bytes::{Peeked, line_feeds, too_large};
use crate::error::{Error, Result};
use serde::de::{DeserializeOwned, IgnoredAny};
use std::io::Read;

/// A value that the buffer cuts off is parsed again, so the buffer holds many.
const REFILL_BYTES: usize = 2 << 20;

pub(super) struct JsonValues<'a> {
    input: Peeked<'a>,
    limit: usize,
    buffer: Vec<u8>,
    position: usize,
    is_exhausted: bool,
    /// Those of `position`, from 1.
    line: usize,
    column: usize,
    expects: Expects,
    has_value_per_line: bool,
    documents: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Expects {
    Document,
    FirstItem,
    Item,
    Comma,
}

/// One value, and where it stands.
pub(super) struct Item<'a, T> {
    /// After an error here, the next value can still be read.
    pub value: Result<T, Fault>,
    pub text: &'a [u8],
    pub line: usize,
    pub column: usize,
    /// The items of an array share a number. Each line of JSON Lines has its own.
    pub document: usize,
}

/// Shown as `line:column: cause`.
pub(super) struct Fault(String);

impl Fault {
    pub fn in_document(self, name: &str) -> Error {
        Error::input(format!("{name}:{}", self.0))
    }
}

impl<'a> JsonValues<'a> {
    /// No value may be longer than `limit`.
    pub fn new(input: Peeked<'a>, limit: usize) -> Self {
        let mut lines = input.head().split(|byte| *byte == b'\n').map(<[u8]>::trim_ascii);
        let first = lines.find(|line| !matches!(line, [] | [b'[']));
        let has_value_per_line = matches!(first, Some([b'{', b'"', ..])) && {
            // A first line that fills the head is taken for a whole value.
            let next = lines.find(|line| !line.is_empty());
            next.is_none_or(|next| next.starts_with(b"{"))
        };
        Self {
            input,
            limit,
            buffer: Vec::new(),
            position: 0,
            is_exhausted: false,
            line: 1,
            column: 1,
            expects: Expects::Document,
            has_value_per_line,
            documents: 0,
        }
    }

    /// Errors name the document, which is called `name`.
    pub fn next<T: DeserializeOwned>(&mut self, name: &str) -> Result<Option<Item<'_, T>>> {
        if !self.find_value(name)? {
            return Ok(self.unclosed_array());
        }
        let (value, length) = match self.parse::<T>(name)? {
            Ok((value, length)) => (Ok(value), length),
            Err(error) => {
                let fault = self.fault(&error);
                let skipped =
                    if error.is_data() { self.parse::<IgnoredAny>(name)? } else { Err(error) };
                match skipped {
                    Ok((_, length)) => (Err(fault), length),
                    Err(error) => (Err(self.fault(&error)), self.broken_line(&error, name)?),
                }
            }
        };
        let start = self.position;
        let line = self.line;
        let column = self.column;
        self.advance(length);
        let text = &self.buffer[start..self.position];
        Ok(Some(Item { value, text, line, column, document: self.documents }))
    }

    /// The start of a dump, as `head` cuts it, has a fault that `--lenient` can get over.
    fn unclosed_array<T>(&mut self) -> Option<Item<'static, T>> {
        let Self { line, column, documents: document, .. } = *self;
        let is_open = std::mem::replace(&mut self.expects, Expects::Document) != Expects::Document;
        let fault = Fault(format!("{line}:{column}: the file ends before its array is closed"));
        is_open.then_some(Item { value: Err(fault), text: &[], line, column, document })
    }

    /// The length of the line that holds a value with bad syntax, if the next line starts afresh.
    fn broken_line(&mut self, error: &serde_json::Error, name: &str) -> Result<usize> {
        while self.has_value_per_line {
            let rest = &self.buffer[self.position..];
            let end = memchr::memchr(b'\n', rest).or(self.is_exhausted.then_some(rest.len()));
            let Some(end) = end else {
                self.refill(name)?;
                continue;
            };
            let line = rest[..end].trim_ascii_end();
            if self.expects != Expects::Document && line.ends_with(b",") {
                self.expects = Expects::Item;
            }
            return Ok(end);
        }
        Err(self.fault(error).in_document(name))
    }

    fn parse<T: DeserializeOwned>(
        &mut self,
        name: &str,
    ) -> Result<Result<(T, usize), serde_json::Error>> {
        loop {
            let rest = &self.buffer[self.position..];
            let mut values = serde_json::Deserializer::from_slice(rest).into_iter();
            match values.next() {
                Some(Ok(_)) if values.byte_offset() > self.limit => {
                    return Err(too_large("a JSON value", self.limit).at(self.place(name)));
                }
                // A number that ends with the buffer may go on.
                Some(Ok(value)) if values.byte_offset() < rest.len() || self.is_exhausted => {
                    return Ok(Ok((value, values.byte_offset())));
                }
                Some(Err(error)) if self.is_exhausted || !error.is_eof() => return Ok(Err(error)),
                _ => self.refill(name)?,
            }
        }
    }

    /// Passes over blanks, brackets and commas. False at the end of the input.
    fn find_value(&mut self, name: &str) -> Result<bool> {
        loop {
            let Some(&byte) = self.buffer.get(self.position) else {
                if self.is_exhausted {
                    return Ok(false);
                }
                self.refill(name)?;
                continue;
            };
            self.expects = match (self.expects, byte) {
                // U+001E starts each value of a JSON text sequence, and U+001A ends a DOS file.
                (expects, b' ' | b'\t' | b'\r' | b'\n' | 0x1a | 0x1e) => expects,
                (Expects::Document, b'[') => {
                    self.documents += 1;
                    Expects::FirstItem
                }
                (Expects::FirstItem | Expects::Comma, b']') => Expects::Document,
                // Lines that `grep` or `tail` took from a dump.
                (Expects::Document, b',' | b']') if self.has_value_per_line => Expects::Document,
                (Expects::Comma, b',') => Expects::Item,
                (Expects::Comma, _) => {
                    return Err(Error::input("expected `,` or `]`").at(self.place(name)));
                }
                (Expects::Document, _) => {
                    self.documents += 1;
                    return Ok(true);
                }
                (Expects::FirstItem | Expects::Item, _) => {
                    self.expects = Expects::Comma;
                    return Ok(true);
                }
            };
            self.advance(1);
        }
    }

    fn advance(&mut self, length: usize) {
        let passed = &self.buffer[self.position..self.position + length];
        self.line += line_feeds(passed);
        self.column = memchr::memrchr(b'\n', passed).map_or(self.column + length, |at| length - at);
        self.position += length;
    }

    fn refill(&mut self, name: &str) -> Result<()> {
        self.buffer.drain(..self.position);
        self.position = 0;
        if self.buffer.len() > self.limit {
            return Err(too_large("a JSON value", self.limit).at(self.place(name)));
        }
        let wanted = self.buffer.len().max(REFILL_BYTES);
        let read = (&mut self.input).take(wanted as u64).read_to_end(&mut self.buffer);
        self.is_exhausted = read.map_err(|error| Error::from(error).at(name))? < wanted;
        Ok(())
    }

    fn place(&self, name: &str) -> String {
        format!("{name}:{}:{}", self.line, self.column)
    }

    fn fault(&self, error: &serde_json::Error) -> Fault {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        let (line, column) = match error.line() {
            0 | 1 => (self.line, self.column + error.column().saturating_sub(1)),
            // The fault is in the line that was cut short, wherever the parser noticed it.
            _ if self.has_value_per_line => (self.line, self.column),
            line => (self.line + line - 1, error.column()),
        };
        Fault(format!("{line}:{column}: {cause:.400} (read as JSON)"))
    }
}
