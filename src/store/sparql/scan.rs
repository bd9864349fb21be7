//! A first pass over SPARQL text. The parser recurses, backtracks and cannot be interrupted, so
//! whatever would overflow its stack or keep it busy is refused here.

use crate::budget;
use crate::error::{Error, Result};

const MAX_NESTING: usize = 64;
/// In a query or in one operation, outside `VALUES` and `DATA` blocks, which are flat.
const MAX_TOKENS: u64 = 20_000;
/// Inside them. An item of a list makes two triples, and counts as much as `, 1` twice.
const MAX_DATA_TOKENS: u64 = 2_500_000;
/// The parser reads the operand of `!` and of these functions twice, so nesting them doubles its work.
const READ_TWICE: [&str; 4] = ["REGEX", "REPLACE", "SUBSTR", "GROUP_CONCAT"];
const MAX_REREAD_BYTES: u64 = 1 << 20;
/// The parser spells out each prefix, and copies a subject, predicate and graph into each triple.
/// The copies may come to this much, and `MAX_COPYING` times the text.
const COPYING_ALLOWANCE: usize = 64 << 20;
const MAX_COPYING: usize = 40;
const BYTES_PER_TOKEN: usize = 16;

#[derive(Default)]
struct Scanner {
    /// For each open bracket: the bracket, and how many doublings it brought.
    open: Vec<(u8, u32)>,
    /// The doublings of the open brackets, and those that wait for the next bracket.
    doublings: u32,
    pending_doublings: u32,
    expects_data: bool,
    /// How many brackets were open outside the current data block.
    data_outside: Option<usize>,
    after_operand: bool,
    /// The text can be split into tokens in two ways. From there on nothing is skipped and no
    /// bracket closes, which overestimates both readings.
    is_ambiguous: bool,
    tokens: u64,
    data_tokens: u64,
    reread_bytes: u64,
    copies: Copies,
    semicolons: Vec<usize>,
}

/// An upper bound on the bytes that the parser makes of the text.
#[derive(Default)]
struct Copies {
    total: usize,
    /// The longest token that may be a prefix, a base or a graph's name.
    context: usize,
    previous: usize,
    /// What has come since the last `,` or `;`, and the longest such stretch of this statement.
    stretch: usize,
    longest_stretch: usize,
}

impl Copies {
    fn take(&mut self, token: &[u8], next: Option<&u8>, is_outside: bool) {
        match token {
            [byte, ..] if byte.is_ascii_whitespace() || *byte == b'#' => return,
            b"," | b";" => {
                self.longest_stretch = self.longest_stretch.max(std::mem::take(&mut self.stretch));
                self.total += self.longest_stretch;
            }
            b"." if next.is_some_and(|byte| is_word_byte(*byte) || b".-".contains(byte)) => {}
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

/// Checks the limits, and finds the semicolons that end the operations of an update.
pub(super) fn scan(text: &str) -> Result<Vec<usize>> {
    let mut scanner = Scanner::default();
    let mut position = 0;
    while position < text.len() {
        let doublings = scanner.doublings + scanner.pending_doublings;
        let length = scanner.token(text.as_bytes(), position);
        let (token, rest) = text.as_bytes()[position..].split_at(length);
        scanner.copies.take(token, rest.first(), scanner.open.is_empty());
        if position >> 16 != (position + length) >> 16 {
            budget::check()?;
        }
        position += length;
        if scanner.copies.total > COPYING_ALLOWANCE + MAX_COPYING * text.len() {
            return Err(Error::limit(format!(
                "with its prefixes and lists written out, the text passes the limit of {MAX_COPYING} times its size"
            )));
        }
        scanner.reread_bytes += ((1 << doublings.min(24)) - 1) * length as u64;
        if scanner.open.len() > MAX_NESTING {
            return Err(Error::limit(format!(
                "brackets are nested deeper than the limit of {MAX_NESTING}"
            )));
        }
        if scanner.tokens > MAX_TOKENS {
            return Err(Error::limit(format!(
                "there are more terms and operators than the limit of {MAX_TOKENS}; put long lists in VALUES"
            )));
        }
        if scanner.data_tokens > MAX_DATA_TOKENS {
            return Err(Error::limit(format!(
                "one operation's data has more terms and separators than the limit of {MAX_DATA_TOKENS}; split it, or send it to /store"
            )));
        }
        if scanner.reread_bytes > MAX_REREAD_BYTES {
            return Err(Error::limit(
                "!, REGEX, REPLACE and SUBSTR are nested past the limit of about 15 levels; use BIND for the inner steps",
            ));
        }
    }
    Ok(scanner.semicolons)
}

impl Scanner {
    /// Takes in the token at `start`, and returns its length.
    fn token(&mut self, text: &[u8], start: usize) -> usize {
        let rest = &text[start..];
        let until = |from: usize, stop: &dyn Fn(u8) -> bool| {
            rest[from..]
                .iter()
                .position(|byte| stop(*byte))
                .map_or(rest.len(), |length| from + length)
        };
        match rest[0] {
            byte if byte.is_ascii_whitespace() => return 1,
            b'#' if !self.is_ambiguous => return until(0, &|byte| byte == b'\n' || byte == b'\r'),
            _ => {}
        }
        let pending = std::mem::take(&mut self.pending_doublings);
        let after_operand = std::mem::replace(&mut self.after_operand, true);
        if self.data_outside.is_none() || self.is_ambiguous {
            self.tokens += 1;
        } else {
            self.data_tokens += if matches!(self.open.last(), Some((b'(', _))) { 4 } else { 1 };
        }
        match rest {
            [b'"' | b'\'', ..] if !self.is_ambiguous => return string_length(rest),
            // No valid query has `<<`, but the parser follows it all the way down before it says so.
            [b'<', b'<', ..] => self.enter(b'<', 1),
            [b'<', ..] if !self.is_ambiguous => {
                let end = until(1, &|byte| byte <= b' ' || b"<>\"{}|^`".contains(&byte));
                if rest.get(end) == Some(&b'>') {
                    let may_be_less_than = after_operand
                        && self.data_outside.is_none()
                        && matches!(self.open.last(), Some((b'(', _)));
                    self.is_ambiguous = may_be_less_than && could_hide_code(&rest[1..end]);
                    if !self.is_ambiguous {
                        self.pending_doublings = pending;
                        return end + 1;
                    }
                }
                self.after_operand = false;
            }
            [bracket @ (b'(' | b'[' | b'{'), ..] => self.enter(*bracket, pending),
            [b')' | b']' | b'}', ..] => self.leave(),
            [b'!', next, ..] if *next != b'=' => {
                self.pending_doublings = pending + 1;
                self.after_operand = false;
            }
            [b';', ..] if self.open.is_empty() => {
                self.semicolons.push(start);
                (self.tokens, self.data_tokens, self.reread_bytes) = (0, 0, 0);
                self.expects_data = false;
            }
            [first, ..] if is_word_byte(*first) || b"?$".contains(first) => {
                let length = word_length(rest);
                let ends_a_name = start > 0 && b"-.".contains(&text[start - 1]);
                self.word(&rest[..length], pending, ends_a_name);
                return length;
            }
            [operator, ..] => {
                self.after_operand = !b"=<>&|+-*/,".contains(operator);
                // These continue an operand: `!-f(…)`, `!ex:a-b(…)`.
                self.pending_doublings = if b"+-.".contains(operator) { pending } else { 0 };
            }
            [] => {}
        }
        1
    }

    fn word(&mut self, word: &[u8], pending: u32, ends_a_name: bool) {
        let is = |keyword: &str| !ends_a_name && word.eq_ignore_ascii_case(keyword.as_bytes());
        // Keywords need no space between them: `FILTERREGEX(…)` parses.
        let ends_with = |name: &&str| {
            word.len() >= name.len()
                && word[word.len() - name.len()..].eq_ignore_ascii_case(name.as_bytes())
        };
        self.pending_doublings = pending + u32::from(READ_TWICE.iter().any(ends_with));
        self.expects_data |= !self.is_ambiguous && (is("VALUES") || is("DATA"));
    }

    fn enter(&mut self, bracket: u8, doublings: u32) {
        if bracket == b'{' && std::mem::take(&mut self.expects_data) {
            self.data_outside.get_or_insert(self.open.len());
        }
        self.open.push((bracket, doublings));
        self.doublings += doublings;
        self.after_operand = false;
    }

    fn leave(&mut self) {
        if !self.is_ambiguous {
            self.doublings -= self.open.pop().map_or(0, |(_, doublings)| doublings);
            self.data_outside.take_if(|outside| *outside >= self.open.len());
        }
    }
}

/// Whether the inside of `<…>` would matter if it were read as an expression after a less-than sign.
fn could_hide_code(inside: &[u8]) -> bool {
    let scheme = inside.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    // As an expression, `http://` is a syntax error at once.
    !inside[scheme..].starts_with(b"://")
        && (inside.len() > 256 || inside.iter().any(|byte| b"#'()[]".contains(byte)))
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_:@%\\".contains(&byte)
}

/// A hyphen or a dot ends a word even inside a name, since elsewhere it builds a chain.
fn word_length(text: &[u8]) -> usize {
    let mut length = 1;
    while text.get(length).is_some_and(|byte| is_word_byte(*byte) || text[length - 1] == b'\\') {
        length += 1;
    }
    length
}

fn string_length(text: &[u8]) -> usize {
    let delimiter = if text.starts_with(&[text[0]; 3]) { &text[..3] } else { &text[..1] };
    let mut length = delimiter.len();
    while length < text.len() && !text[length..].starts_with(delimiter) {
        length += if text[length] == b'\\' { 2 } else { 1 };
    }
    text.len().min(length + delimiter.len())
}
