//! Pretty Turtle, by way of sophia.

use oxrdf::{NamedOrBlankNode, Term, TermRef, Triple};
use sophia_api::prefix::Prefix;
use sophia_api::serializer::{Stringifier, TripleSerializer};
use sophia_api::source::IntoSource;
use sophia_api::term::{BnodeId, IriRef, LanguageTag, SimpleTerm};
use sophia_turtle::serializer::turtle::{TurtleConfig, TurtleSerializer};
use std::collections::{BTreeMap, HashMap};
use std::io;

/// sophia goes through all the triples for each subject, so it gets one subject at a time.
pub(super) fn pretty(triples: &[Triple], prefixes: &[(&str, &str)]) -> io::Result<String> {
    let header = document(&[], prefixes)?;
    let mut text = header.clone();
    for tree in trees(triples).unwrap_or_else(|| vec![triples.iter().collect()]) {
        let document = document(&tree, prefixes)?;
        text += document.strip_prefix(&header).unwrap_or(&document);
    }
    Ok(text)
}

/// Each named subject's triples, with those of the blank nodes below it. `None` when a blank node is
/// below two subjects or below none.
fn trees(triples: &[Triple]) -> Option<Vec<Vec<&Triple>>> {
    let (mut named, mut blank) = (BTreeMap::<_, Vec<_>>::new(), HashMap::<_, Vec<_>>::new());
    for triple in triples {
        match &triple.subject {
            NamedOrBlankNode::NamedNode(node) => named.entry(node).or_default().push(triple),
            NamedOrBlankNode::BlankNode(node) => blank.entry(node).or_default().push(triple),
        }
    }
    for tree in named.values_mut() {
        let mut next = 0;
        while let Some(triple) = tree.get(next) {
            if let Term::BlankNode(node) = &triple.object {
                tree.extend(blank.remove(node)?);
            }
            next += 1;
        }
    }
    blank.is_empty().then(|| named.into_values().collect())
}

fn document(triples: &[&Triple], prefixes: &[(&str, &str)]) -> io::Result<String> {
    let prefixes = prefixes.iter().map(|(prefix, namespace)| {
        (
            Prefix::new_unchecked((*prefix).into()),
            sophia_api::prelude::Iri::new_unchecked((*namespace).into()),
        )
    });
    let config = TurtleConfig::new().with_pretty(true).with_own_prefix_map(prefixes.collect());
    let triples = triples.iter().map(|triple| {
        [triple.subject.as_ref().into(), triple.predicate.as_ref().into(), triple.object.as_ref()]
            .map(to_sophia)
    });
    let mut serializer = TurtleSerializer::new_stringifier_with_config(config);
    serializer.serialize_triples(triples.into_source()).map_err(io::Error::other)?;
    Ok(serializer.to_string())
}

fn to_sophia(term: TermRef<'_>) -> SimpleTerm<'_> {
    match term {
        TermRef::NamedNode(node) => SimpleTerm::Iri(IriRef::new_unchecked(node.as_str().into())),
        TermRef::BlankNode(node) => {
            SimpleTerm::BlankNode(BnodeId::new_unchecked(node.as_str().into()))
        }
        TermRef::Literal(literal) => match literal.language() {
            Some(tag) => SimpleTerm::LiteralLanguage(
                literal.value().into(),
                LanguageTag::new_unchecked(tag.into()),
                None,
            ),
            None => SimpleTerm::LiteralDatatype(
                literal.value().into(),
                IriRef::new_unchecked(literal.datatype().as_str().into()),
            ),
        },
    }
}
