//! What to call a node or a predicate in front of a person.

use crate::infer::as_node;
use crate::store::Index;
use crate::vocab::Vocabulary;
use crate::vocab::ns::{k, shorten};
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Literal, NamedNodeRef, NamedOrBlankNodeRef, TermRef, TripleRef};

/// Nobody has more labels than this that matter, and a page must not read thousands for each link.
const MAX_CANDIDATES: usize = 32;

const SKOS_PREFERRED_LABEL: NamedNodeRef<'static> =
    NamedNodeRef::new_unchecked("http://www.w3.org/2004/02/skos/core#prefLabel");

/// Its label, else the text of its name. Of several, the same one every time.
pub(crate) fn label(index: &Index, node: NamedOrBlankNodeRef) -> Option<String> {
    let names = index.objects(node, k::PREFERRED_NAME).take(MAX_CANDIDATES).filter_map(as_node);
    own_text(index, node).or_else(|| names.filter_map(|name| own_text(index, name)).min())
}

fn own_text(index: &Index, node: NamedOrBlankNodeRef) -> Option<String> {
    [rdfs::LABEL, k::NAME_STRING, SKOS_PREFERRED_LABEL].into_iter().find_map(|predicate| {
        let texts = index.objects(node, predicate).take(MAX_CANDIDATES).filter_map(|text| {
            let TermRef::Literal(text) = text else { return None };
            Some((text.language().is_some_and(|tag| !tag.starts_with("en")), text.value()))
        });
        texts.min().map(|(_, text)| text.to_owned())
    })
}

/// Its label, or failing that its IRI.
pub(crate) fn name(index: &Index, node: NamedOrBlankNodeRef) -> String {
    label(index, node).unwrap_or_else(|| match node {
        NamedOrBlankNodeRef::NamedNode(iri) => shorten(iri.as_str()),
        NamedOrBlankNodeRef::BlankNode(_) => "(unnamed)".to_owned(),
    })
}

pub(crate) fn predicate_name(index: &Index, predicate: NamedNodeRef) -> String {
    match Vocabulary::builtin().term(predicate) {
        Some(term) => term.label.clone(),
        None => name(index, predicate.into()),
    }
}

/// The narrowest of Kindred's main classes that the node has.
pub(crate) fn kind(index: &Index, node: NamedOrBlankNodeRef) -> Option<&'static str> {
    let classes = [
        k::PERSON,
        k::FAMILY,
        k::JURISDICTION,
        k::CORPORATE_BODY,
        k::AGENT,
        k::WORK,
        k::PLACE,
        k::NOMEN,
    ];
    let class = classes
        .into_iter()
        .find(|class| index.contains(TripleRef::new(node, rdf::TYPE, *class)))?;
    Vocabulary::builtin().term(class).map(|term| term.label.as_str())
}

/// A triple as a clause: "Anne is a parent of Todd".
pub(crate) fn in_words(
    index: &Index,
    subject: &str,
    predicate: NamedNodeRef,
    object: &str,
) -> String {
    match Vocabulary::builtin().term(predicate).and_then(|term| term.designator.as_ref()) {
        Some(designator) => designator.in_words(subject, object),
        None if predicate == rdf::TYPE => format!("{subject} is of the class {object}"),
        None => format!("{subject} has {}: {object}", predicate_name(index, predicate)),
    }
}

/// The words of a literal. Archival descriptions come as XML, whose tags would drown them.
pub(crate) fn plain_text(literal: &Literal) -> String {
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
