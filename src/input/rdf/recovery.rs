//! For lenient reading of Turtle and its kin. After one missing quote the parser would take every
//! later string for its outside, so a line that leaves a string or an IRI open is cut short here.

use super::line::Line;
use crate::input::bytes::Peeked;
use oxrdf::Quad;
use oxrdfio::{RdfFormat, RdfParseError};
use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, BufRead, Cursor, Read};
use std::rc::Rc;

/// Why a line was cut, by its number from 0.
pub(super) type Causes = Rc<RefCell<HashMap<u64, &'static str>>>;

/// No token starts with it, so the parser reports the place and skips the statement.
const MARK: &[u8] = b"`";

pub(super) struct Recovery<'a> {
    text: Peeked<'a>,
    line: Cursor<Vec<u8>>,
    number: u64,
    reached: Line,
    /// The quote of a long string that an earlier line has opened.
    long_quote: Option<u8>,
    causes: Causes,
}

impl<'a> Recovery<'a> {
    pub fn new(text: Peeked<'a>, reached: Line, causes: Causes) -> Self {
        Self { text, line: Cursor::default(), number: 0, reached, long_quote: None, causes }
    }

    /// Where the line's broken token starts, and what is wrong with it.
    fn fault(&mut self, line: &[u8]) -> Option<(usize, &'static str)> {
        let mut position = 0;
        while let Some(rest) = line.get(position..).filter(|rest| !rest.is_empty()) {
            let is_triple = rest.starts_with(&[rest[0]; 3]);
            position += match (rest[0], self.long_quote) {
                (b'\\', _) => 2,
                (quote, Some(open)) if quote == open && is_triple => {
                    self.long_quote = None;
                    3
                }
                (_, Some(_)) => 1,
                (b'#', _) => return None,
                (quote @ (b'"' | b'\''), _) if is_triple => {
                    self.long_quote = Some(quote);
                    3
                }
                (b'"' | b'\'', _) => match string_length(rest) {
                    Ok(length) => length,
                    Err(cause) => return Some((position, cause)),
                },
                (b'<', _) => match rest.iter().position(|byte| *byte == b'>') {
                    Some(length) => length + 1,
                    None => return Some((position, "an IRI has no closing >")),
                },
                _ => 1,
            };
        }
        None
    }
}

fn string_length(text: &[u8]) -> Result<usize, &'static str> {
    let is_hex = |digits: Option<&[u8]>| {
        digits.is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
    };
    let mut length = 1;
    loop {
        match text[length..] {
            [] => return Err("a string has no closing quote"),
            [quote, ..] if quote == text[0] => return Ok(length + 1),
            [b'\\', escaped, ..] if b"tbnrf\"'\\".contains(&escaped) => length += 2,
            [b'\\', b'u', ..] if is_hex(text.get(length + 2..length + 6)) => length += 2,
            [b'\\', b'U', ..] if is_hex(text.get(length + 2..length + 10)) => length += 2,
            [b'\\', ..] => return Err("a string has a backslash that escapes nothing"),
            _ => length += 1,
        }
    }
}

type Parsed = Result<Quad, RdfParseError>;

/// The parser gives a triple without waiting for the dot, so it makes `"5"` of `"5" nails`. This drops
/// the triple that comes with a fault: just before it, or just after it when the same token ends both.
pub(super) fn whole_statements(
    results: impl Iterator<Item = Parsed>,
    format: RdfFormat,
    reached: Line,
) -> impl Iterator<Item = Parsed> {
    let is_line_based = matches!(format, RdfFormat::NTriples | RdfFormat::NQuads);
    let mut results = results.map(move |result| (result, reached.number())).peekable();
    std::iter::from_fn(move || {
        let (result, line) = results.next()?;
        let comes_with_it = |(next, next_line): &(Parsed, usize)| match (&result, next) {
            (Ok(_), Err(_)) => *next_line == line,
            (Err(_), Ok(quad)) => *next_line == line && (is_line_based || quad.object.is_literal()),
            _ => false,
        };
        Some(match results.next_if(comes_with_it) {
            Some((fault, _)) if result.is_ok() => fault,
            _ => result,
        })
    })
}

impl Read for Recovery<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.line.fill_buf()?.is_empty() {
            let mut line = Vec::new();
            self.text.read_until(b'\n', &mut line)?;
            if let Some((start, cause)) = self.fault(&line) {
                let ends_statement = line.trim_ascii_end().ends_with(b".");
                line =
                    [&line[..start], MARK, if ends_statement { b" .\n" } else { b"\n" }].concat();
                self.causes.borrow_mut().insert(self.number, cause);
            }
            self.reached.advance(usize::from(self.number > 0));
            self.number += 1;
            self.line = Cursor::new(line);
        }
        self.line.read(out)
    }
}
