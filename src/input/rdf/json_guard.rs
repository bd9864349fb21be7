//! Looks over a JSON-LD object before its parser does, which recurses through a context without a cap.

mod load;

use crate::error::{Error, Result};
use load::Load;
use std::ops::Range;

const MAX_DEPTH: usize = 128;
const MAX_CONTEXT_ENTRIES: usize = 10_000;
const MAX_CONTEXT_BYTES: usize = 512 << 10;

/// Of a string, only enough is kept to tell `@context` however it is escaped.
const STRING_BYTES: usize = 64;

/// Where the value of an `@context` key stands.
pub(super) struct ContextSpan {
    pub bytes: Range<usize>,
    pub is_outermost: bool,
}

/// Refuses an object that is past a limit, and else finds its contexts.
pub(super) fn inspect(text: &[u8]) -> Result<Vec<ContextSpan>> {
    let mut scanner = Scanner::default();
    while scanner.position < text.len() {
        scanner.take(text)?;
    }
    Ok(scanner.contexts)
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
    position: usize,
    contexts: Vec<ContextSpan>,
}

struct OpenContext {
    depth: usize,
    entries: usize,
    bytes: usize,
    start: usize,
}

impl Scanner {
    /// Takes the next byte of `text`.
    fn take(&mut self, text: &[u8]) -> Result<()> {
        let byte = text[self.position];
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
                    let bytes = context.start..self.position;
                    self.load.take_context(&text[bytes.clone()])?;
                    self.contexts.push(ContextSpan { bytes, is_outermost: self.depth == 1 });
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
                        start: self.position + 1,
                    })
                }
                None => {}
            },
            _ => {}
        }
        self.position += 1;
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
