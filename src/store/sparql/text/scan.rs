//! A first pass over SPARQL text. The parser recurses, backtracks and cannot be interrupted, so
//! whatever would overflow its stack or keep it busy is refused here.
//!
//! In `?n<100&&f(?m)>2` the `<` is less-than, and in `(?n <a#b>)` it opens an IRI. The scanner tells
//! them apart by the brackets around them. It then respells the text so that the parser cannot read
//! it the other way, and so nothing can hide from the count.

use super::copies::Copies;
use crate::budget;
use crate::error::{Error, Result};
use std::borrow::Cow;

const MAX_NESTING: usize = 64;
/// In a query or in one operation, outside `VALUES`, `DATA` and templates, which are flat.
const MAX_TOKENS: u64 = 20_000;
/// Inside them. An item of a list makes two triples, and counts as much as `, 1` twice.
const MAX_DATA_TOKENS: u64 = 2_500_000;
/// The parser reads the operand of `!` and of these functions twice, so nesting them doubles its work.
const READ_TWICE: [&str; 4] = ["REGEX", "REPLACE", "SUBSTR", "GROUP_CONCAT"];
const MAX_REREAD_BYTES: u64 = 1 << 20;
/// How many bytes are parsed in the time of one step of a query.
const BYTES_PER_STEP: usize = 4;

pub(super) struct Scanned<'a> {
    /// What to give the parser.
    pub text: Cow<'a, str>,
    /// Where the operations of an update end in that.
    pub semicolons: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Bracket {
    /// A brace around patterns.
    Group,
    /// The text outside all braces, or a subquery's: a parenthesis there holds an expression.
    Clauses,
    Expression,
    /// A parenthesis around a collection, a path or a row.
    List,
    Other,
}

#[derive(Default)]
struct Scanner {
    /// Each open bracket, and how many doublings it brought.
    open: Vec<(Bracket, u32)>,
    /// The doublings of the open brackets, and those that wait for the next bracket.
    doublings: u32,
    pending_doublings: u32,
    /// `FILTER` or `BIND` has come, and its bracket has not.
    expects_expression: bool,
    /// `VALUES` has come, and its brace has not.
    expects_rows: bool,
    /// The last token was `DATA`, `INSERT`, `DELETE` or `CONSTRUCT`.
    expects_template: bool,
    /// How many brackets were open outside the current data block.
    data_outside: Option<usize>,
    after_operand: bool,
    tokens: u64,
    data_tokens: u64,
    reread_bytes: u64,
    /// The text up to `respelled_to`, once any of it has had to be respelled.
    respelled: String,
    respelled_to: usize,
    semicolons: Vec<usize>,
}

pub(super) fn scan(text: &str) -> Result<Scanned<'_>> {
    let mut scanner = Scanner::default();
    let mut copies = Copies::default();
    let mut position = 0;
    while position < text.len() {
        let doublings = scanner.doublings + scanner.pending_doublings;
        let length = scanner.token(text, position);
        let (token, rest) = text.as_bytes()[position..].split_at(length);
        copies.take(token, rest.first(), scanner.open.is_empty());
        copies.check(text.len())?;
        scanner.reread_bytes += ((1 << doublings.min(24)) - 1) * length as u64;
        scanner.check()?;
        if position >> 16 != (position + length) >> 16 {
            budget::check()?;
        }
        position += length;
    }
    budget::spend((text.len() + scanner.reread_bytes as usize) / BYTES_PER_STEP)?;
    let text = match scanner.respelled_to {
        0 => text.into(),
        end => (scanner.respelled + &text[end..]).into(),
    };
    Ok(Scanned { text, semicolons: scanner.semicolons })
}

impl Scanner {
    fn check(&self) -> Result<()> {
        let cause = if self.open.len() > MAX_NESTING {
            format!("brackets are nested deeper than the limit of {MAX_NESTING}")
        } else if self.tokens > MAX_TOKENS {
            format!(
                "there are more terms and operators than the limit of {MAX_TOKENS}; put long lists in VALUES"
            )
        } else if self.data_tokens > MAX_DATA_TOKENS {
            format!(
                "one operation's data has more terms and separators than the limit of {MAX_DATA_TOKENS}; split it, or send it to /store"
            )
        } else if self.reread_bytes > MAX_REREAD_BYTES {
            "!, REGEX, REPLACE and SUBSTR are nested past the limit of about 15 levels; use BIND for the inner steps".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::limit(cause))
    }

    fn innermost(&self) -> Bracket {
        self.open.last().map_or(Bracket::Clauses, |(bracket, _)| *bracket)
    }

    /// Takes in the token at `start`, and returns its length.
    fn token(&mut self, text: &str, start: usize) -> usize {
        let rest = &text.as_bytes()[start..];
        match rest[0] {
            byte if byte.is_ascii_whitespace() => return 1,
            b'#' => return memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()),
            _ => {}
        }
        let pending = std::mem::take(&mut self.pending_doublings);
        let expects_template = std::mem::take(&mut self.expects_template);
        let after_operand = std::mem::replace(&mut self.after_operand, true);
        self.count(1);
        match rest {
            [b'"' | b'\'', ..] => return string_length(rest),
            [b'<', ..] if after_operand && self.innermost() == Bracket::Expression => {
                if iri_length(rest).is_some() {
                    let end = start + if rest[1] == b'=' { 2 } else { 1 };
                    self.respell(text, end..end, " ");
                }
                self.after_operand = false;
            }
            // No valid query has `<<`, but the parser follows it all the way down before it says so.
            [b'<', b'<', ..] => self.enter(Bracket::Other, 1),
            [b'<', ..] => match iri_length(rest) {
                Some(length) => {
                    self.keep_as_iri(text, start, length);
                    self.pending_doublings = pending;
                    return length;
                }
                None => self.after_operand = false,
            },
            [b'{', ..] => {
                if std::mem::take(&mut self.expects_rows) || expects_template {
                    self.data_outside.get_or_insert(self.open.len());
                }
                self.enter(Bracket::Group, pending);
            }
            [b'(', ..] => {
                let holds_expression = self.expects_expression
                    || matches!(self.innermost(), Bracket::Clauses | Bracket::Expression);
                let is_expression = holds_expression && !self.expects_rows;
                self.enter(
                    if is_expression { Bracket::Expression } else { Bracket::List },
                    pending,
                );
            }
            [b'[', ..] => self.enter(Bracket::Other, pending),
            [b')' | b']' | b'}', ..] => self.leave(),
            [b'!', next, ..] if *next != b'=' => {
                self.pending_doublings = pending + 1;
                self.after_operand = false;
            }
            [b';', ..] if self.open.is_empty() => {
                self.semicolons.push(start + self.respelled.len() - self.respelled_to);
                self.tokens = 0;
                self.data_tokens = 0;
                self.reread_bytes = 0;
                self.expects_rows = false;
            }
            [first, ..] if is_word_byte(*first) || b"?$@".contains(first) => {
                let length = word_length(rest);
                let may_be_prefix = rest.get(length).is_some_and(|next| b"-.".contains(next));
                self.word(&rest[..length], may_be_prefix);
                self.pending_doublings += pending;
                return length;
            }
            [operator, ..] => {
                self.after_operand = !b"=>&|+-*/,^".contains(operator);
                // These continue an operand: `!-f(…)`, `!a-b:c(…)`.
                self.pending_doublings = if b"+-.".contains(operator) { pending } else { 0 };
            }
            [] => {}
        }
        1
    }

    fn count(&mut self, tokens: u64) {
        match self.data_outside {
            None => self.tokens += tokens,
            Some(_) if self.innermost() == Bracket::List => self.data_tokens += 4 * tokens,
            Some(_) => self.data_tokens += tokens,
        }
    }

    fn respell(&mut self, text: &str, range: std::ops::Range<usize>, spelling: &str) {
        self.respelled += &text[self.respelled_to..range.start];
        self.respelled += spelling;
        self.respelled_to = range.end;
    }

    /// Writes the IRI's first character as an escape, which no expression can begin with.
    fn keep_as_iri(&mut self, text: &str, start: usize, length: usize) {
        let inside = &text[start + 1..start + length - 1];
        let scheme = inside.bytes().take_while(u8::is_ascii_alphabetic).count();
        // As an expression, `http://` is a syntax error at once.
        let is_plain = inside[scheme..].starts_with("://") || inside.starts_with('\\');
        let in_parentheses = matches!(self.innermost(), Bracket::Expression | Bracket::List);
        if let Some(first) = inside.chars().next()
            && in_parentheses
            && !is_plain
            && self.data_outside.is_none()
        {
            let range = start + 1..start + 1 + first.len_utf8();
            self.respell(text, range, &format!("\\U{:08X}", u32::from(first)));
        }
    }

    fn word(&mut self, word: &[u8], may_be_prefix: bool) {
        if b"?$@".contains(&word[0]) {
            return;
        }
        let bare = word.split(|byte| *byte == b':').next().unwrap_or_default();
        if bare.len() < word.len() {
            // The parser may end a name at any of its dots.
            return self.count(word.iter().filter(|byte| **byte == b'.').count() as u64);
        }
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
        // Keywords need no space between them: `FILTERREGEX(…)` parses.
        let starts_with = |keyword: &str| {
            word.get(..keyword.len()).is_some_and(|it| it.eq_ignore_ascii_case(keyword.as_bytes()))
        };
        let ends_with = |keyword: &&str| {
            let start = word.len().checked_sub(keyword.len());
            start.is_some_and(|start| word[start..].eq_ignore_ascii_case(keyword.as_bytes()))
        };
        self.pending_doublings = u32::from(READ_TWICE.iter().any(ends_with));
        self.after_operand = word[0].is_ascii_digit() || is("true") || is("false") || is("e");
        self.expects_expression |= starts_with("FILTER") || is("BIND");
        self.expects_rows |= is("VALUES") && !may_be_prefix;
        self.expects_template = ["DATA", "INSERT", "DELETE", "CONSTRUCT"].into_iter().any(is);
        if let Some((bracket @ Bracket::Group, _)) = self.open.last_mut()
            && starts_with("SELECT")
        {
            *bracket = Bracket::Clauses;
        }
    }

    fn enter(&mut self, bracket: Bracket, doublings: u32) {
        self.open.push((bracket, doublings));
        self.doublings += doublings;
        self.after_operand = false;
        self.expects_expression = false;
    }

    fn leave(&mut self) {
        self.doublings -= self.open.pop().map_or(0, |(_, doublings)| doublings);
        self.data_outside.take_if(|outside| *outside >= self.open.len());
    }
}

fn iri_length(text: &[u8]) -> Option<usize> {
    let ends = |byte: &u8| *byte <= b' ' || b"<>\"{}|^`".contains(byte);
    let end = 1 + text[1..].iter().position(ends)?;
    (text[end] == b'>').then_some(end + 1)
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_:".contains(&byte)
}

/// A variable, a language tag, a number, a keyword or a prefixed name. Before its colon, a hyphen or a
/// dot ends a word, since elsewhere it builds a chain.
fn word_length(text: &[u8]) -> usize {
    let run = |from: usize, continues: &dyn Fn(u8) -> bool| {
        from + text[from..].iter().take_while(|byte| continues(**byte)).count()
    };
    let is_plain = |byte: u8| is_word_byte(byte) && byte != b':';
    let mut length = match text[0] {
        b'?' | b'$' => return run(1, &is_plain),
        b'@' => return run(1, &|byte| byte.is_ascii_alphanumeric() || byte == b'-'),
        _ => run(0, &is_plain),
    };
    if text.get(length) != Some(&b':') {
        return length;
    }
    length += 1;
    let local = length;
    loop {
        let continues = |byte: &u8| is_word_byte(*byte) || b"-%\\".contains(byte);
        length += match &text[length..] {
            [b'\\', _, ..] => 2,
            [b'-' | b'.', ..] if length == local => return length,
            [byte, ..] if continues(byte) => 1,
            [b'.', next, ..] if continues(next) => 1,
            _ => return length,
        };
    }
}

fn string_length(text: &[u8]) -> usize {
    let delimiter = if text.starts_with(&[text[0]; 3]) { &text[..3] } else { &text[..1] };
    let mut length = delimiter.len();
    while length < text.len() && !text[length..].starts_with(delimiter) {
        length += if text[length] == b'\\' { 2 } else { 1 };
    }
    text.len().min(length + delimiter.len())
}
