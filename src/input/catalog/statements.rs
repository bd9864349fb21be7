//! Quads kept end to end in one string, so that mapping a record allocates next to nothing.

use std::ops::Range;

use oxrdf::vocab::xsd;
use oxrdf::{LiteralRef, NamedNodeRef, QuadRef, TermRef};

use crate::input::record::Value;

pub(super) const GRAPH_PREFIX: &str = "urn:kindred:record:";

#[derive(Clone, Copy)]
pub(super) enum Object<'a> {
    Node(NamedNodeRef<'a>),
    Text(&'a str),
    /// A text and its language tag.
    Tagged(&'a str, &'a str),
    True,
}

impl<'a> From<&'a Value> for Object<'a> {
    fn from(value: &'a Value) -> Self {
        match value {
            Value::Text(text) => Self::Text(text),
            Value::Tagged(text, language) => Self::Tagged(text, language),
            Value::Node(iri) => Self::Node(NamedNodeRef::new_unchecked(iri)),
            Value::True => Self::True,
        }
    }
}

enum Form {
    Node,
    Text,
    /// The tag is this long, and stands just before the predicate.
    Tagged(u32),
    Boolean,
}

struct Row {
    /// The graph, subject, predicate and object.
    spans: [Range<usize>; 4],
    object: Form,
}

#[derive(Default)]
pub(super) struct Statements {
    text: String,
    rows: Vec<Row>,
    graph: Range<usize>,
}

impl Statements {
    pub(super) fn clear(&mut self) {
        self.text.clear();
        self.rows.clear();
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    /// Makes what follows go to the graph of this record.
    pub(super) fn begin(&mut self, record_key: &str) {
        self.graph = self.keep(GRAPH_PREFIX).start..self.keep(record_key).end;
    }

    fn keep(&mut self, text: &str) -> Range<usize> {
        self.text.push_str(text);
        self.text.len() - text.len()..self.text.len()
    }

    fn push(&mut self, subject: Range<usize>, predicate: NamedNodeRef<'_>, object: Object<'_>) {
        let (text, object) = match object {
            Object::Node(node) => (node.as_str(), Form::Node),
            Object::Text(text) => (text, Form::Text),
            Object::Tagged(text, language) => {
                (text, Form::Tagged(self.keep(language).len() as u32))
            }
            Object::True => ("true", Form::Boolean),
        };
        let spans = [self.graph.clone(), subject, self.keep(predicate.as_str()), self.keep(text)];
        self.rows.push(Row { spans, object });
    }

    pub(super) fn state(
        &mut self,
        subject: NamedNodeRef<'_>,
        predicate: NamedNodeRef<'_>,
        object: Object<'_>,
    ) {
        let subject = self.keep(subject.as_str());
        self.push(subject, predicate, object);
    }

    /// States something about the record itself.
    pub(super) fn note(&mut self, predicate: NamedNodeRef<'_>, value: &str) {
        self.push(self.graph.clone(), predicate, Object::Text(value));
    }

    pub(super) fn quads(&self, rows: Range<usize>) -> impl Iterator<Item = QuadRef<'_>> {
        self.rows[rows].iter().map(|row| {
            let text = |index: usize| &self.text[row.spans[index].clone()];
            let node = |index| NamedNodeRef::new_unchecked(text(index));
            let object: TermRef<'_> = match row.object {
                Form::Node => node(3).into(),
                Form::Text => LiteralRef::new_simple_literal(text(3)).into(),
                Form::Tagged(length) => {
                    let end = row.spans[2].start;
                    let language = &self.text[end - length as usize..end];
                    LiteralRef::new_language_tagged_literal_unchecked(text(3), language).into()
                }
                Form::Boolean => LiteralRef::new_typed_literal(text(3), xsd::BOOLEAN).into(),
            };
            QuadRef::new(node(1), node(2), object, node(0))
        })
    }

    pub(super) fn all(&self) -> impl Iterator<Item = QuadRef<'_>> {
        self.quads(0..self.len())
    }
}
