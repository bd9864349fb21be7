//! What to call a node or a predicate in front of a person.

use crate::error::Result;
use crate::infer::as_node;
use crate::store::View;
use crate::vocab::Vocabulary;
use crate::vocab::ns::{k, shorten};
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Literal, NamedNodeRef, NamedOrBlankNodeRef, Term};

/// Nobody has more labels than this that matter, and a page must not read thousands for each link.
const MAX_CANDIDATES: usize = 32;

const SKOS_PREFERRED_LABEL: NamedNodeRef<'static> =
    NamedNodeRef::new_unchecked("http://www.w3.org/2004/02/skos/core#prefLabel");

/// Its label, else the text of its name. Of several, the same one every time.
pub(crate) fn label(view: &dyn View, node: NamedOrBlankNodeRef) -> Result<Option<String>> {
    if let Some(text) = own_text(view, node)? {
        return Ok(Some(text));
    }
    for name in view.triples(Some(node), Some(k::PREFERRED_NAME), None).take(MAX_CANDIDATES) {
        if let Some(text) =
            as_node(name?.object.as_ref()).map_or(Ok(None), |name| own_text(view, name))?
        {
            return Ok(Some(text));
        }
    }
    Ok(None)
}

fn own_text(view: &dyn View, node: NamedOrBlankNodeRef) -> Result<Option<String>> {
    for predicate in [rdfs::LABEL, k::NAME_STRING, SKOS_PREFERRED_LABEL] {
        let mut texts = Vec::new();
        for triple in view.triples(Some(node), Some(predicate), None).take(MAX_CANDIDATES) {
            if let Term::Literal(text) = triple?.object {
                let is_foreign = text.language().is_some_and(|tag| !tag.starts_with("en"));
                texts.push((is_foreign, text.value().to_owned()));
            }
        }
        if let Some((_, text)) = texts.into_iter().min() {
            return Ok(Some(text));
        }
    }
    Ok(None)
}

/// Its label, or failing that its IRI.
pub(crate) fn name(view: &dyn View, node: NamedOrBlankNodeRef) -> Result<String> {
    Ok(label(view, node)?.unwrap_or_else(|| match node {
        NamedOrBlankNodeRef::NamedNode(iri) => shorten(iri.as_str()),
        NamedOrBlankNodeRef::BlankNode(_) => "(unnamed)".to_owned(),
    }))
}

pub(crate) fn predicate_name(view: &dyn View, predicate: NamedNodeRef) -> Result<String> {
    match Vocabulary::builtin().term(predicate) {
        Some(term) => Ok(term.label.clone()),
        None => name(view, predicate.into()),
    }
}

/// The narrowest of Kindred's main classes that the node has.
pub(crate) fn kind(view: &dyn View, node: NamedOrBlankNodeRef) -> Result<Option<&'static str>> {
    for class in [
        k::PERSON,
        k::FAMILY,
        k::JURISDICTION,
        k::CORPORATE_BODY,
        k::AGENT,
        k::WORK,
        k::PLACE,
        k::NOMEN,
    ] {
        if view
            .triples(Some(node), Some(rdf::TYPE), Some(class.into()))
            .next()
            .transpose()?
            .is_some()
        {
            return Ok(Vocabulary::builtin().term(class).map(|term| term.label.as_str()));
        }
    }
    Ok(None)
}

/// A triple as a clause: "Anne is a parent of Todd".
pub(crate) fn in_words(
    view: &dyn View,
    subject: &str,
    predicate: NamedNodeRef,
    object: &str,
) -> Result<String> {
    Ok(match Vocabulary::builtin().term(predicate).and_then(|term| term.designator.as_ref()) {
        Some(designator) => designator.in_words(subject, object),
        None if predicate == rdf::TYPE => format!("{subject} is of the class {object}"),
        None => format!("{subject} has {}: {object}", predicate_name(view, predicate)?),
    })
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
