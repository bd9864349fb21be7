//! The parser spells out each prefix, and copies a subject, predicate and graph into each triple.

use crate::error::{Error, Result};

/// The copies may come to this much, and `MAX_COPYING` times the text.
const COPYING_ALLOWANCE: usize = 64 << 20;
const MAX_COPYING: usize = 40;
const BYTES_PER_TOKEN: usize = 16;

/// An upper bound on the bytes that the parser makes of the text.
#[derive(Default)]
pub(super) struct Copies {
    total: usize,
    /// The longest token that may be a prefix, a base or a graph's name.
    context: usize,
    previous: usize,
    /// What has come since the last `,` or `;`, and the longest such stretch of this statement.
    stretch: usize,
    longest_stretch: usize,
}

impl Copies {
    pub fn check(&self, text_bytes: usize) -> Result<()> {
        if self.total > COPYING_ALLOWANCE + MAX_COPYING * text_bytes {
            return Err(Error::limit(format!(
                "with its prefixes and lists written out, the text passes the limit of {MAX_COPYING} times its size"
            )));
        }
        Ok(())
    }

    pub fn take(&mut self, token: &[u8], next: Option<&u8>, is_outside: bool) {
        match token {
            [byte, ..] if byte.is_ascii_whitespace() || *byte == b'#' => return,
            b"," | b";" => {
                self.longest_stretch = self.longest_stretch.max(std::mem::take(&mut self.stretch));
                self.total += self.longest_stretch;
            }
            b"." if next.is_some_and(|byte| {
                !byte.is_ascii_whitespace() && !b"<?$[(}#\"'".contains(byte)
            }) => {}
            b"." | b"{" | b"}" => {
                self.context = self.context.max(if token == b"{" { self.previous } else { 0 });
                (self.stretch, self.longest_stretch) = (0, 0);
            }
            _ => {
                self.context = self.context.max(if is_outside { token.len() } else { 0 });
                self.stretch += token.len() + self.context + BYTES_PER_TOKEN;
                self.total += self.context;
            }
        }
        self.previous = token.len();
    }
}
