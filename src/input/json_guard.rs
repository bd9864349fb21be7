//! Stands between a JSON-LD document and its parser, which recurses through a context and gives no
//! line for a fault in one. It passes on one line at a time.

mod load;

use super::bytes::Peeked;
use super::rdf::Line;
use crate::error::{Error, Result};
use load::Load;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::cell::RefCell;
use std::hash::BuildHasher;
use std::io::{self, BufRead, Read};
use std::rc::Rc;

const MAX_DEPTH: usize = 128;
const MAX_CONTEXT_ENTRIES: usize = 10_000;
const MAX_CONTEXT_BYTES: usize = 512 << 10;

/// Of a string, only this much is kept.
const STRING_BYTES: usize = 256;
const MAX_REMEMBERED_STRINGS: usize = 200_000;

/// The line on which each string first stands, by its hash. The parser reads a whole top-level object
/// before it gives a statement, so the line that it has reached says little.
#[derive(Default)]
pub(super) struct StringLines(FxHashMap<u64, usize>);

impl StringLines {
    fn note(&mut self, string: &[u8], line: usize) {
        if self.0.len() < MAX_REMEMBERED_STRINGS {
            let after_prefix = string.splitn(2, |byte| *byte == b':').nth(1);
            for text in [string].into_iter().chain(after_prefix) {
                self.0.entry(FxBuildHasher.hash_one(text)).or_insert(line);
            }
        }
    }

    /// Goes by the longest ending that was written, since a prefix or a base may have given the rest.
    pub fn line_of(&self, text: &str) -> Option<usize> {
        let starts = text.len().saturating_sub(STRING_BYTES)..text.len();
        let mut endings = starts.map(|start| &text.as_bytes()[start..]);
        endings.find_map(|ending| self.0.get(&FxBuildHasher.hash_one(ending)).copied())
    }
}

pub(super) struct JsonGuard {
    text: Peeked,
    line: Line,
    at_line_start: bool,
    scanner: Scanner,
    strings: Rc<RefCell<StringLines>>,
}

impl JsonGuard {
    pub fn new(text: Peeked, line: Line, strings: Rc<RefCell<StringLines>>) -> Self {
        Self { text, line, at_line_start: false, scanner: Scanner::default(), strings }
    }
}

impl Read for JsonGuard {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut line =
            self.text.fill_buf()?.split_inclusive(|byte| *byte == b'\n').next().unwrap_or_default();
        let length = line.read(out)?;
        self.text.consume(length);
        self.line.advance(usize::from(self.at_line_start && length > 0));
        self.at_line_start = out[..length].ends_with(b"\n");
        for byte in &out[..length] {
            let was_in_string = self.scanner.in_string;
            self.scanner.take(*byte)?;
            if was_in_string && !self.scanner.in_string {
                self.strings.borrow_mut().note(&self.scanner.string, self.line.number());
            }
        }
        Ok(length)
    }
}

#[derive(Default)]
struct Scanner {
    depth: usize,
    in_string: bool,
    escaped: bool,
    /// The start of the last string.
    string: Vec<u8>,
    string_length: usize,
    context: Option<OpenContext>,
    load: Load,
}

struct OpenContext {
    depth: usize,
    entries: usize,
    bytes: usize,
    text: Vec<u8>,
}

impl Scanner {
    fn take(&mut self, byte: u8) -> Result<()> {
        if let Some(context) = &mut self.context {
            context.text.push(byte);
        }
        let is_structure = !self.in_string;
        match byte {
            b'"' if !self.escaped => {
                self.in_string = !self.in_string;
                if self.in_string {
                    self.string.clear();
                    self.string_length = 0;
                } else {
                    self.load.take_string(self.string_length);
                }
            }
            _ if self.in_string => {
                self.escaped = byte == b'\\' && !self.escaped;
                self.string_length += 1;
                if self.string.len() < STRING_BYTES {
                    self.string.push(byte);
                }
            }
            b'{' | b'[' => self.depth += 1,
            b'}' | b']' | b',' => {
                if let Some(context) = self.context.take_if(|context| context.depth == self.depth) {
                    self.load.take_context(&context.text[..context.text.len() - 1])?;
                }
                self.depth = self.depth.saturating_sub(usize::from(byte != b','));
            }
            b':' => match &mut self.context {
                Some(context) => context.entries += 1,
                None if is_context_key(&self.string) => {
                    self.context = Some(OpenContext {
                        depth: self.depth,
                        entries: 0,
                        bytes: 0,
                        text: Vec::new(),
                    })
                }
                None => {}
            },
            _ => {}
        }
        if is_structure {
            self.load.take(byte)?;
        }
        if self.depth > MAX_DEPTH {
            return Err(Error::limit(format!(
                "JSON is nested deeper than the limit of {MAX_DEPTH}"
            )));
        }
        if let Some(context) = &mut self.context {
            context.bytes += usize::from(self.in_string);
            if context.entries > MAX_CONTEXT_ENTRIES || context.bytes > MAX_CONTEXT_BYTES {
                let kibibytes = MAX_CONTEXT_BYTES >> 10;
                return Err(Error::limit(format!(
                    "a context is larger than the limit of {MAX_CONTEXT_ENTRIES} entries or {kibibytes} KiB"
                )));
            }
        }
        Ok(())
    }
}

fn is_context_key(string: &[u8]) -> bool {
    let unescaped = || serde_json::from_slice::<String>(&[b"\"", string, b"\""].concat());
    string == b"@context"
        || string.contains(&b'\\') && unescaped().is_ok_and(|key| key == "@context")
}
