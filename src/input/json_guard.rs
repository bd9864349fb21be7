//! Stands between a JSON-LD document and its parser, which recurses through a context and gives no
//! line for a fault in one. It passes on one line at a time.

use super::bytes::Peeked;
use super::rdf::Line;
use crate::error::{Error, Result};
use std::io::{self, BufRead, Read};

const MAX_DEPTH: usize = 128;
const MAX_CONTEXT_ENTRIES: usize = 10_000;
const MAX_CONTEXT_BYTES: usize = 512 << 10;

pub(super) struct JsonGuard {
    text: Peeked,
    line: Line,
    at_line_start: bool,
    scanner: Scanner,
}

impl JsonGuard {
    pub fn new(text: Peeked, line: Line) -> Self {
        Self { text, line, at_line_start: false, scanner: Scanner::default() }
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
        out[..length].iter().try_for_each(|byte| self.scanner.take(*byte))?;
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
    context: Option<OpenContext>,
}

struct OpenContext {
    depth: usize,
    entries: usize,
    bytes: usize,
}

impl Scanner {
    fn take(&mut self, byte: u8) -> Result<()> {
        match byte {
            b'"' if !self.escaped => {
                self.in_string = !self.in_string;
                if self.in_string {
                    self.string.clear();
                }
            }
            _ if self.in_string => {
                self.escaped = byte == b'\\' && !self.escaped;
                if self.string.len() < 64 {
                    self.string.push(byte);
                }
            }
            b'{' | b'[' => self.depth += 1,
            b'}' | b']' | b',' => {
                self.context.take_if(|context| context.depth == self.depth);
                self.depth = self.depth.saturating_sub(usize::from(byte != b','));
            }
            b':' => match &mut self.context {
                Some(context) => context.entries += 1,
                None if is_context_key(&self.string) => {
                    self.context = Some(OpenContext { depth: self.depth, entries: 0, bytes: 0 })
                }
                None => {}
            },
            _ => {}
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
