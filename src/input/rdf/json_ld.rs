//! JSON-LD, one top-level object at a time, which also reads JSON Lines.

use super::contexts;
use super::json_guard::{self, ContextSpan};
use super::quads::{Quads, Reading, cause};
use crate::budget;
use crate::error::{Error, Result};
use crate::input::bytes::{Peeked, line_feeds};
use crate::input::json::{Item, JsonValues};
use crate::vocab::write::JSON_LD;
use crate::vocab::{Vocabulary, ns};
use memchr::memmem;
use oxrdf::vocab::rdf;
use oxrdf::{NamedOrBlankNodeRef, Quad, Term};
use oxrdfio::RdfParser;
use rustc_hash::FxHashSet;
use serde::de::IgnoredAny;
use serde_json::Value;
use std::collections::BTreeSet;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::Ordering;

/// A document gets this many warnings, each once.
const MAX_WARNINGS: usize = 50;
/// Finding a place takes a search of the object, so after this many its first line has to do.
const MAX_SEARCHES: usize = 200;
const LONGEST_SEARCHED_TEXT: usize = 256;

type Object<'a> = Item<'a, IgnoredAny>;

/// False if the document proves to be plain JSON.
pub(super) fn read(text: Peeked, quads: &mut Quads) -> Result<bool> {
    let reading = *quads.reading;
    let mut objects = JsonValues::new(text, usize::MAX);
    let mut warnings = Warnings::default();
    let mut document = 1;
    let mut is_linked_data = false;
    while let Some(mut object) = objects.next::<IgnoredAny>(reading.name)? {
        if let Err(fault) = std::mem::replace(&mut object.value, Ok(IgnoredAny)) {
            quads.skip(fault.in_document(reading.name))?;
            continue;
        }
        if std::mem::replace(&mut document, object.document) != object.document {
            quads.start_document();
        }
        quads.text_bytes.fetch_add(object.text.len() as u64, Ordering::Relaxed);
        let places = Places { name: reading.name, object: &object, searches: 0.into() };
        let contexts =
            json_guard::inspect(object.text).map_err(|error| error.at(places.start()))?;
        let statements = statements(&places, &contexts, &reading, &mut warnings)?;
        is_linked_data |= !contexts.is_empty() || !statements.is_empty();
        if !reading.is_base_chosen {
            warn_of_text_for_iris(&statements, &places, &reading, &mut warnings);
        }
        if is_linked_data {
            warnings.waiting.drain(..).for_each(|warning| quads.notify(warning));
        }
        for quad in statements {
            budget::check()?;
            quads.take_unchecked(quad, |text| places.of(text))?;
        }
    }
    Ok(warnings.waiting.is_empty())
}

#[derive(Default)]
struct Warnings {
    topics: FxHashSet<String>,
    /// Held back while the document may still prove to be no JSON-LD at all.
    waiting: Vec<String>,
}

impl Warnings {
    fn add(&mut self, topic: &str, warning: impl FnOnce() -> String) {
        if self.topics.len() < MAX_WARNINGS && self.topics.insert(topic.to_owned()) {
            self.waiting.push(warning());
        }
    }
}

/// The parser gives no place for a statement, so its text is looked for.
struct Places<'a> {
    name: &'a str,
    object: &'a Object<'a>,
    searches: std::cell::Cell<usize>,
}

impl Places<'_> {
    fn start(&self) -> String {
        format!("{}:{}", self.name, self.object.line)
    }

    /// Goes by the longest ending that was written, since a prefix or a base may have given the rest.
    fn of(&self, text: &str) -> String {
        if self.searches.replace(self.searches.get() + 1) > MAX_SEARCHES {
            return self.start();
        }
        let written = self.object.text;
        let starts = text.len().saturating_sub(LONGEST_SEARCHED_TEXT)..text.len();
        let is_part = |start: &usize| *start == 0 || b"/#:".contains(&text.as_bytes()[start - 1]);
        let found = starts.filter(is_part).find_map(|start| {
            let ending = [&text.as_bytes()[start..], b"\""].concat();
            memmem::find_iter(written, &ending)
                .find(|at| matches!(written[..*at], [.., b'"' | b':']))
        });
        let lines = found.map_or(0, |at| line_feeds(&written[..at]));
        format!("{}:{}", self.name, self.object.line + lines)
    }
}

fn has_undefined_key(quad: &Quad) -> bool {
    !quad.predicate.as_str().contains(':')
}

/// What the object states. The parser also gives what stands under a key that no context defines,
/// which JSON-LD ignores, so an object with such keys is parsed again with them defined as null.
fn statements(
    places: &Places,
    contexts: &[ContextSpan],
    reading: &Reading,
    warnings: &mut Warnings,
) -> Result<Vec<Quad>> {
    let text = places.object.text;
    let mut quads = parse(text, contexts::base_of(text, contexts), places, reading)?;
    let mut warn = |key: &str| {
        warnings.add(key, || {
            let place = places.of(key);
            format!("{place}: the key \"{key}\" is not in the context, so JSON-LD ignores it")
        });
    };
    let over_nodes =
        quads.iter().filter(|quad| has_undefined_key(quad) && !quad.object.is_literal());
    let mut keys_over_nodes = BTreeSet::from_iter(over_nodes.map(|quad| quad.predicate.as_str()));
    keys_over_nodes.iter().for_each(|key| warn(key));
    // No context can define the empty key.
    keys_over_nodes.remove("");
    if !keys_over_nodes.is_empty() && text.starts_with(b"{") {
        let nulls = keys_over_nodes.into_iter().map(|key| (key.to_owned(), Value::Null));
        let amended = with_definitions(text, contexts, &Value::Object(nulls.collect()));
        quads = parse(&amended, contexts::base_of(text, contexts), places, reading)?;
    }
    let ignored = quads.extract_if(.., |quad| has_undefined_key(quad));
    ignored.for_each(|quad| warn(quad.predicate.as_str()));
    Ok(quads)
}

/// The object, with `definitions` in force wherever its own contexts do not override them.
fn with_definitions(text: &[u8], contexts: &[ContextSpan], definitions: &Value) -> Vec<u8> {
    let mut amended = b"{".to_vec();
    if !contexts.iter().any(|context| context.is_outermost) {
        amended.extend(format!("\"@context\":{definitions},").bytes());
    }
    let mut copied = 1;
    for context in contexts {
        let own = match serde_json::from_slice(&text[context.bytes.clone()]) {
            Ok(Value::Array(parts)) => parts,
            other => Vec::from_iter(other),
        };
        let mut parts = Vec::from_iter(context.is_outermost.then(|| definitions.clone()));
        for part in own {
            let starts_afresh = part.is_null();
            parts.push(part);
            parts.extend(starts_afresh.then(|| definitions.clone()));
        }
        amended.extend(&text[copied..context.bytes.start]);
        amended.extend(Value::Array(parts).to_string().bytes());
        copied = context.bytes.end;
    }
    amended.extend(&text[copied..]);
    amended
}

fn parse(
    text: &[u8],
    publishers_base: Option<&str>,
    places: &Places,
    reading: &Reading,
) -> Result<Vec<Quad>> {
    // On a bad IRI the strict parser drops the statement in silence.
    let mut parser = RdfParser::from_format(JSON_LD).lenient();
    if let Some(base) = publishers_base.filter(|_| !reading.is_base_chosen).or(reading.base) {
        parser =
            parser.with_base_iri(base).map_err(|error| Error::input(error).at(reading.name))?;
    }
    let contexts = reading.contexts.clone();
    let quads = parser.for_slice(text).with_document_loader(move |url| Ok(contexts.load(url)?));
    // The parser panics on a few faults, such as a list in a graph container.
    let Ok(result) = panic::catch_unwind(AssertUnwindSafe(|| quads.collect::<Result<_, _>>()))
    else {
        return Err(Error::input("it is not valid JSON-LD").at(places.start()));
    };
    result.map_err(|error| {
        let Object { line, column, .. } = *places.object;
        let place = match error.location().map(|location| location.start) {
            Some(at) if at.line == 0 => format!("{line}:{}", column as u64 + at.column),
            Some(at) => format!("{}:{}", line as u64 + at.line, at.column + 1),
            None => line.to_string(),
        };
        Error::input(format!("{}:{place}: {} (read as JSON-LD)", reading.name, cause(&error)))
    })
}

/// A name or a misspelt class, where an IRI belongs, resolves against the document's own address.
fn warn_of_text_for_iris(
    quads: &[Quad],
    places: &Places,
    reading: &Reading,
    warnings: &mut Warnings,
) {
    let Some(base) = reading.base else { return };
    let folder = base.rfind('/').map_or(base, |end| &base[..=end]);
    let mut described: Option<FxHashSet<NamedOrBlankNodeRef>> = None;
    for quad in quads {
        let Term::NamedNode(object) = &quad.object else { continue };
        let Some(word) = object.as_str().strip_prefix(folder) else { continue };
        let predicate = quad.predicate.as_ref();
        let role = match Vocabulary::in_force().term(predicate) {
            _ if predicate == rdf::TYPE => "the type".to_owned(),
            Some(term) if term.designator.is_some() => ns::shorten(predicate.as_str()),
            _ => continue,
        };
        // An upload's base may be the namespace of its own agents, which are then written in full.
        let is_bare_word = || {
            !word.contains(['#', '/'])
                && memmem::find(places.object.text, format!("\"{word}\"").as_bytes()).is_some()
        };
        let described = described
            .get_or_insert_with(|| quads.iter().map(|quad| quad.subject.as_ref()).collect());
        if !warnings.topics.contains(predicate.as_str())
            && !described.contains(&object.as_ref().into())
            && places.searches.replace(places.searches.get() + 1) < MAX_SEARCHES
            && is_bare_word()
        {
            warnings.add(predicate.as_str(), || {
                let place = places.of(word);
                format!("{place}: warning: {role} \"{word}\" is no term and no full IRI, so it became {object}")
            });
        }
    }
}
