//! Pretty Turtle, by way of sophia.

use indexmap::IndexMap;
use oxrdf::{NamedOrBlankNode, Term, TermRef, Triple};
use sophia_api::prefix::Prefix;
use sophia_api::serializer::{Stringifier, TripleSerializer};
use sophia_api::source::IntoSource;
use sophia_api::term::{BnodeId, IriRef, LanguageTag, SimpleTerm};
use sophia_turtle::serializer::turtle::{TurtleConfig, TurtleSerializer};
use std::collections::{BTreeMap, HashMap, HashSet};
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

/// Each subject's triples, with those of the blank nodes below it: named subjects in order, then
/// blank ones as they come. `None` when a blank node is below two subjects, or below itself.
fn trees(triples: &[Triple]) -> Option<Vec<Vec<&Triple>>> {
    let objects: HashSet<_> = triples.iter().map(|triple| triple.object.as_ref()).collect();
    let mut named = BTreeMap::<_, Vec<_>>::new();
    let mut blank_roots = IndexMap::<_, Vec<_>>::new();
    let mut below = HashMap::<_, Vec<_>>::new();
    for triple in triples {
        match &triple.subject {
            NamedOrBlankNode::NamedNode(node) => named.entry(node).or_default().push(triple),
            NamedOrBlankNode::BlankNode(node) if objects.contains(&node.as_ref().into()) => {
                below.entry(node).or_default().push(triple)
            }
            NamedOrBlankNode::BlankNode(node) => blank_roots.entry(node).or_default().push(triple),
        }
    }
    let mut trees: Vec<_> = named.into_values().chain(blank_roots.into_values()).collect();
    for tree in &mut trees {
        let mut next = 0;
        while let Some(triple) = tree.get(next) {
            if let Term::BlankNode(node) = &triple.object {
                tree.extend(below.remove(node)?);
            }
            next += 1;
        }
    }
    below.is_empty().then_some(trees)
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
