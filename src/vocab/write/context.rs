//! The [JSON-LD context](https://www.w3.org/TR/json-ld11/#the-context): a short key for each term.

use crate::vocab::{model::Kind, ns, vocabulary::Vocabulary};
use serde_json::{Map, Value, json};
use std::collections::HashMap;

/// Keys for the standard terms that data and the vocabulary use, and whether their values are IRIs.
const STANDARD_KEYS: &[(&str, bool)] = &[
    ("rdfs:label", false),
    ("rdfs:comment", false),
    ("rdfs:domain", true),
    ("rdfs:range", true),
    ("rdfs:isDefinedBy", true),
    ("rdfs:seeAlso", true),
    ("rdfs:subClassOf", true),
    ("rdfs:subPropertyOf", true),
    ("owl:inverseOf", true),
    ("owl:sameAs", true),
    ("owl:unionOf", true),
    ("dcterms:isPartOf", true),
    ("skos:altLabel", false),
    ("skos:definition", false),
    ("skos:example", false),
    ("skos:scopeNote", false),
];

pub(super) struct Key {
    pub name: String,
    /// A bare string under this key is an IRI.
    pub takes_iris: bool,
}

pub(crate) struct Context {
    pub(super) prefixes: Vec<(String, String)>,
    /// By IRI.
    pub(super) keys: HashMap<String, Key>,
    pub(super) definitions: Map<String, Value>,
}

impl Context {
    pub fn of(vocabulary: &Vocabulary) -> Self {
        let prefixes: Vec<_> = vocabulary
            .prefixes()
            .into_iter()
            .map(|(prefix, iri)| (prefix.to_owned(), iri.to_owned()))
            .collect();
        let definitions =
            prefixes.iter().map(|(prefix, iri)| (prefix.clone(), json!(iri))).collect();
        let mut context = Self { prefixes, keys: HashMap::new(), definitions };
        for (name, takes_iris) in STANDARD_KEYS {
            context.define(&ns::expand(name), *takes_iris);
        }
        // Kindred's terms come first, so that a local term never changes what one of its keys means.
        for term in vocabulary.all_terms() {
            context.define(term.iri.as_str(), term.kind == Kind::Object);
        }
        context
    }

    fn define(&mut self, iri: &str, takes_iris: bool) {
        let name = iri.rsplit(['/', '#', ':']).next().unwrap_or_default();
        // A term whose name is taken goes by its prefixed name, which needs its type as much.
        let prefixed =
            self.prefixes.iter().find(|(_, namespace)| iri.strip_prefix(namespace) == Some(name));
        let prefixed =
            prefixed.filter(|_| takes_iris).map(|(prefix, _)| format!("{prefix}:{name}"));
        let mut names = [Some(name), prefixed.as_deref()].into_iter().flatten();
        let name = names.find(|name| !name.is_empty() && !self.definitions.contains_key(*name));
        let Some(name) = name.filter(|_| !self.keys.contains_key(iri)) else { return };
        let definition = if takes_iris { json!({"@id": iri, "@type": "@id"}) } else { json!(iri) };
        self.definitions.insert(name.to_owned(), definition);
        self.keys.insert(iri.to_owned(), Key { name: name.to_owned(), takes_iris });
    }

    /// The context as a document that other people's data can refer to.
    pub fn document(&self) -> String {
        format!("{:#}\n", json!({"@context": self.definitions}))
    }
}
