//! Terms and statements in the reader's words.

use super::identity::Identity;
use super::reader::Agents;
use crate::vocab::Vocabulary;
use crate::vocab::ns::{k, shorten};
use oxrdf::vocab::rdf;
use oxrdf::{LiteralRef, NamedNodeRef, TripleRef};

impl<'a> Agents<'a> {
    /// The label of a predicate, and its language if it is one of the vocabulary's.
    pub fn predicate_name(&self, predicate: NamedNodeRef) -> (String, Option<&'static str>) {
        let vocabulary = Vocabulary::in_force();
        if let Some(term) = vocabulary.term(predicate) {
            let words = vocabulary.words(term, &self.languages);
            return (words.label.to_owned(), Some(words.language));
        }
        let label = self.label_of(predicate).or_else(|| spelt_out(predicate.as_str()));
        (label.unwrap_or_else(|| shorten(predicate.as_str())), None)
    }

    /// A triple as a clause: "Anne is a parent of Todd".
    pub fn in_words(&self, subject: &str, predicate: NamedNodeRef, object: &str) -> String {
        let vocabulary = Vocabulary::in_force();
        match vocabulary.term(predicate).filter(|term| term.designator.is_some()) {
            Some(term) => vocabulary.words(term, &self.languages).in_words(subject, object),
            None if predicate == rdf::TYPE => format!("{subject} is of the class {object}"),
            None => format!("{subject} has {}: {object}", self.predicate_name(predicate).0),
        }
    }

    /// The narrowest of Kindred's main classes that the node has.
    pub fn class_name(&self, agent: &Identity) -> Option<&'static str> {
        let is_a = |class: &_| self.index.contains(TripleRef::new(agent.head(), rdf::TYPE, *class));
        let other = || [k::RELATIONSHIP, k::WORK, k::PLACE, k::NOMEN].into_iter().find(is_a);
        let class = agent.kind.map(|kind| kind.class()).or_else(other)?;
        let vocabulary = Vocabulary::in_force();
        Some(vocabulary.words(vocabulary.term(class)?, &self.languages).label)
    }
}

/// `geographic area code` for an IRI that ends in `geographicAreaCode`. A code such as `P31` has none.
fn spelt_out(iri: &str) -> Option<String> {
    let local = iri.rsplit(['/', '#']).next()?;
    if iri.contains("/relators/") {
        return Some(format!("relator {local}"));
    }
    if local.len() < 3 || !local.chars().all(|letter| letter.is_ascii_alphabetic()) {
        return None;
    }
    let mut words = String::new();
    for letter in local.chars() {
        if letter.is_ascii_uppercase() && words.ends_with(|last: char| last.is_ascii_lowercase()) {
            words.push(' ');
        }
        words.push(letter);
    }
    Some(words.to_lowercase())
}

/// The words of a literal. Archival descriptions come as XML, whose tags would drown them.
pub(super) fn plain_text(literal: LiteralRef) -> String {
    if literal.datatype() != rdf::XML_LITERAL && literal.datatype() != rdf::HTML {
        return literal.value().to_owned();
    }
    let pieces = literal
        .value()
        .split('<')
        .map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text));
    let text = Vec::from_iter(pieces.flat_map(str::split_whitespace)).join(" ");
    quick_xml::escape::unescape(&text).map_or_else(|_| text.clone(), Into::into)
}
