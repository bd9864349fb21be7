//! What the JSON-LD parser will make of a top-level object. It expands one in a single step that
//! cannot be interrupted, so an object that would take too much is refused first.

use crate::budget;
use crate::error::{Error, Result};
use serde_json::Value;
use std::collections::HashSet;

/// An object may expand to this much, and `MAX_EXPANSION` times its text.
const ALLOWANCE: usize = 256 << 20;
const MAX_EXPANSION: usize = 200;
const BYTES_PER_VALUE: usize = 256;
/// The parser copies the active context wherever another one applies.
const BYTES_PER_TERM: usize = 128;
/// A context that is named by its address is read anew each time. Kindred's is the largest built in.
const TERMS_OF_NAMED_CONTEXT: usize = 2000;

#[derive(Default)]
pub(super) struct Load {
    open: Vec<Bracket>,
    text_bytes: usize,
    values: usize,
    /// Of subjects, predicates and graph names, into each statement.
    copied_bytes: usize,
    contexts: usize,
    /// For each depth, the largest context there.
    largest: Vec<Context>,
    has_scoped_contexts: bool,
}

struct Bracket {
    is_object: bool,
    longest_string: usize,
    values_before: usize,
}

#[derive(Clone, Copy, Default)]
struct Context {
    terms: usize,
    /// The most that it adds to a name.
    prefix_bytes: usize,
}

impl Load {
    /// Takes a byte that is outside any string.
    pub fn take(&mut self, byte: u8) -> Result<()> {
        self.text_bytes += 1;
        match byte {
            b'{' | b'[' => {
                let (is_object, values_before) = (byte == b'{', self.values);
                self.open.push(Bracket { is_object, longest_string: 0, values_before });
                self.values += 1;
            }
            b',' => self.values += 1,
            b'}' | b']' => {
                if let Some(closed) = self.open.pop() {
                    let values = self.values - closed.values_before;
                    // Each level of nesting is buffered anew.
                    let copies = values.saturating_mul(closed.longest_string + 16);
                    self.copied_bytes = self.copied_bytes.saturating_add(copies);
                }
                if self.open.is_empty() {
                    return std::mem::take(self).check();
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub fn take_string(&mut self, length: usize) {
        self.text_bytes += length;
        if let Some(object) = self.open.last_mut().filter(|bracket| bracket.is_object) {
            object.longest_string = object.longest_string.max(length);
        }
    }

    /// Takes the value of an `@context` key.
    pub fn take_context(&mut self, text: &[u8]) -> Result<()> {
        let mut survey = Survey::default();
        let context = serde_json::from_slice(text)
            .map_err(|error| Error::input(format!("the @context that ends here: {error}")))?;
        survey.context(&context);
        let chained = survey.relative.iter().filter(|(term, _)| {
            survey.prefixes.contains(term) || ["@base", "@vocab"].contains(term)
        });
        let prefix_bytes = survey.longest + chained.map(|(_, bytes)| bytes).sum::<usize>();

        let depth = self.open.len();
        self.largest.resize(self.largest.len().max(depth + 1), Context::default());
        let largest = &mut self.largest[depth];
        largest.terms = largest.terms.max(survey.terms);
        largest.prefix_bytes = largest.prefix_bytes.max(prefix_bytes);
        self.contexts += 1;
        self.has_scoped_contexts |= survey.has_scoped_contexts;
        Ok(())
    }

    fn check(self) -> Result<()> {
        let terms: usize = self.largest.iter().map(|context| context.terms).sum();
        let prefix_bytes: usize = self.largest.iter().map(|context| context.prefix_bytes).sum();
        let switches = if self.has_scoped_contexts { self.values } else { self.contexts };
        let statements = self.values.saturating_mul(BYTES_PER_VALUE + prefix_bytes);
        let contexts = switches.saturating_mul(terms * BYTES_PER_TERM);
        let bytes = statements.saturating_add(contexts).saturating_add(self.copied_bytes);
        if bytes > ALLOWANCE + MAX_EXPANSION * self.text_bytes {
            return Err(Error::limit(format!(
                "a top-level object expands to more than the limit of {MAX_EXPANSION} times its size; give it one @context, or split it"
            )));
        }
        budget::reserve(bytes)
    }
}

#[derive(Default)]
struct Survey<'a> {
    terms: usize,
    longest: usize,
    has_scoped_contexts: bool,
    /// The terms that other terms are written with.
    prefixes: HashSet<&'a str>,
    /// Terms whose IRI builds on another's, and what each adds.
    relative: Vec<(&'a str, usize)>,
}

impl<'a> Survey<'a> {
    fn context(&mut self, context: &'a Value) {
        match context {
            Value::String(_) => self.terms += TERMS_OF_NAMED_CONTEXT,
            Value::Array(parts) => parts.iter().for_each(|part| self.context(part)),
            Value::Object(terms) => terms.iter().for_each(|(term, value)| self.term(term, value)),
            _ => {}
        }
    }

    fn term(&mut self, term: &'a str, definition: &'a Value) {
        self.terms += if term == "@import" { TERMS_OF_NAMED_CONTEXT } else { 1 };
        if let Some(scoped) = definition.get("@context") {
            self.has_scoped_contexts = true;
            self.context(scoped);
        }
        let parts = definition.as_object().into_iter().flat_map(|parts| parts.values());
        for text in parts.chain([definition]).filter_map(Value::as_str) {
            self.longest = self.longest.max(text.len());
            let (prefix, rest) = text.split_once(':').unwrap_or((text, ""));
            if !rest.starts_with("//") {
                self.prefixes.insert(prefix);
                self.relative.push((term, text.len()));
            }
        }
    }
}
