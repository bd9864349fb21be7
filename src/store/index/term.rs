//! A term as the index spells it: a tag, a language or datatype if it has one, and its text.

use oxrdf::vocab::xsd;
use oxrdf::{BlankNodeRef, LiteralRef, NamedNodeRef, TermRef};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// The number of a term. It never changes while the index lives.
pub(crate) type Id = u32;

/// No IRI and no language tag holds it.
const SEPARATOR: char = '\0';

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Spelling<'a> {
    tag: u8,
    qualifier: &'a str,
    text: &'a str,
}

impl<'a> Spelling<'a> {
    pub fn of(term: TermRef<'a>) -> Self {
        let (tag, qualifier, text) = match term {
            TermRef::NamedNode(node) => (b'<', "", node.as_str()),
            TermRef::BlankNode(node) => (b'_', "", node.as_str()),
            TermRef::Literal(literal) => match (literal.language(), literal.datatype()) {
                (Some(language), _) => (b'@', language, literal.value()),
                (None, xsd::STRING) => (b'"', "", literal.value()),
                (None, datatype) => (b'^', datatype.as_str(), literal.value()),
            },
        };
        Self { tag, qualifier, text }
    }

    /// Undoes [`Self::write`].
    #[inline]
    pub fn read(written: &'a str) -> Self {
        let tag = written.as_bytes().first().copied().unwrap_or(b'"');
        let rest = written.get(1..).unwrap_or_default();
        let (qualifier, text) = match tag {
            b'@' | b'^' => rest.split_once(SEPARATOR).unwrap_or_default(),
            _ => ("", rest),
        };
        Self { tag, qualifier, text }
    }

    pub fn write(self, output: &mut String) {
        output.push(char::from(self.tag));
        if matches!(self.tag, b'@' | b'^') {
            output.push_str(self.qualifier);
            output.push(SEPARATOR);
        }
        output.push_str(self.text);
    }

    #[inline]
    pub fn term(self) -> TermRef<'a> {
        let Self { tag, qualifier, text } = self;
        match tag {
            b'<' => NamedNodeRef::new_unchecked(text).into(),
            b'_' => BlankNodeRef::new_unchecked(text).into(),
            b'@' => LiteralRef::new_language_tagged_literal_unchecked(text, qualifier).into(),
            b'^' => {
                LiteralRef::new_typed_literal(text, NamedNodeRef::new_unchecked(qualifier)).into()
            }
            _ => LiteralRef::new_simple_literal(text).into(),
        }
    }

    pub fn digest(self) -> u64 {
        FxBuildHasher.hash_one(self)
    }
}
