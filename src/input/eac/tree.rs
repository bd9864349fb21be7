//! One XML record as a tree. It lives in a few buffers that serve a whole file.

use quick_xml::events::BytesStart;
use std::ops::Range;

use crate::input::record::text::one_line;

#[derive(Default)]
pub(super) struct Tree {
    /// In document order, so that an element's descendants follow it.
    nodes: Vec<Node>,
    /// Names and values, as spans of `markup`.
    attributes: Vec<[Range<usize>; 2]>,
    markup: String,
    /// All character data, so that an element's text is one span of it.
    text: String,
    open: Vec<usize>,
}

struct Node {
    name: Range<usize>,
    attributes: Range<usize>,
    text: Range<usize>,
    /// The position of the first node that is not this one or under it.
    end: usize,
}

/// Names are local: a prefix and a namespace make no difference.
#[derive(Clone, Copy)]
pub(super) struct Element<'a> {
    tree: &'a Tree,
    position: usize,
}

impl Tree {
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.attributes.clear();
        self.markup.clear();
        self.text.clear();
        self.open.clear();
    }

    /// How many elements are open.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    fn keep(&mut self, markup: &str) -> Range<usize> {
        self.markup.push_str(markup);
        self.markup.len() - markup.len()..self.markup.len()
    }

    pub fn open(&mut self, tag: &BytesStart) -> quick_xml::Result<()> {
        let name = self.keep(str::from_utf8(tag.local_name().into_inner()).unwrap_or_default());
        let first = self.attributes.len();
        let text = self.text.len()..self.text.len();
        self.open.push(self.nodes.len());
        let position = self.nodes.len();
        self.nodes.push(Node { name, attributes: first..first, text, end: position + 1 });
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute?;
            if attribute.key.as_namespace_binding().is_none() {
                let name =
                    str::from_utf8(attribute.key.local_name().into_inner()).unwrap_or_default();
                let value = attribute.unescape_value()?;
                let spans = [self.keep(name), self.keep(value.trim())];
                self.attributes.push(spans);
                self.nodes[position].attributes.end += 1;
            }
        }
        Ok(())
    }

    pub fn push_text(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn close(&mut self) {
        let Some(position) = self.open.pop() else { return };
        let end = self.nodes.len();
        let node = &mut self.nodes[position];
        node.end = end;
        node.text.end = self.text.len();
        // Paragraphs and list items may follow each other with nothing between them.
        if !matches!(&self.markup[node.name.clone()], "span" | "reference") {
            self.text.push(' ');
        }
    }

    /// Only after an element has been opened.
    pub fn root(&self) -> Element<'_> {
        Element { tree: self, position: 0 }
    }

    pub fn all_text(&self) -> [&str; 2] {
        [&self.text, &self.markup]
    }
}

impl<'a> Element<'a> {
    fn node(self) -> &'a Node {
        &self.tree.nodes[self.position]
    }

    pub fn name(self) -> &'a str {
        &self.tree.markup[self.node().name.clone()]
    }

    /// None if it is missing or empty.
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        let markup = |span: &Range<usize>| &self.tree.markup[span.clone()];
        let mut attributes = self.tree.attributes[self.node().attributes.clone()].iter();
        let [_, value] =
            attributes.find(|[key, value]| markup(key) == name && !value.is_empty())?;
        Some(markup(value))
    }

    /// Its text and that of its descendants, on one line.
    pub fn text(self) -> String {
        one_line(&self.tree.text[self.node().text.clone()])
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let within =
            move |position| (position < self.node().end).then_some(Self { position, ..self });
        std::iter::successors(within(self.position + 1), move |child| within(child.node().end))
    }

    pub fn children_named(self, name: &'a str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.name() == name)
    }

    pub fn child(self, name: &'a str) -> Option<Self> {
        self.children_named(name).next()
    }

    /// That of the first child of this name, unless it is empty.
    pub fn child_text(self, name: &'a str) -> Option<String> {
        self.child(name).map(Self::text).filter(|text| !text.is_empty())
    }

    pub fn descendants_named(self, name: &'a str) -> impl Iterator<Item = Self> {
        let all =
            (self.position + 1..self.node().end).map(move |position| Self { position, ..self });
        all.filter(move |element| element.name() == name)
    }
}
