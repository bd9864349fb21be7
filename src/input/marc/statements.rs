//! Quads kept end to end in one string, so that mapping a record allocates next to nothing.

use std::ops::Range;

use oxrdf::vocab::xsd;
use oxrdf::{LiteralRef, NamedNodeRef, QuadRef, TermRef};

use super::stored::GRAPH_PREFIX;

#[derive(Clone, Copy)]
pub(super) enum Object<'a> {
    Node(NamedNodeRef<'a>),
    Text(&'a str),
    True,
}

enum Form {
    Node,
    Text,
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
                Form::Boolean => LiteralRef::new_typed_literal(text(3), xsd::BOOLEAN).into(),
            };
            QuadRef::new(node(1), node(2), object, node(0))
        })
    }

    pub(super) fn all(&self) -> impl Iterator<Item = QuadRef<'_>> {
        self.quads(0..self.len())
    }
}
