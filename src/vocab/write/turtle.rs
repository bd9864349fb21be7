//! Pretty Turtle, by way of sophia.

use oxrdf::{TermRef, Triple};
use sophia_api::prefix::Prefix;
use sophia_api::serializer::{Stringifier, TripleSerializer};
use sophia_api::source::IntoSource;
use sophia_api::term::{BnodeId, IriRef, LanguageTag, SimpleTerm};
use sophia_turtle::serializer::turtle::{TurtleConfig, TurtleSerializer};
use std::io;

pub(super) fn pretty(triples: &[Triple], prefixes: &[(&str, &str)]) -> io::Result<String> {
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
