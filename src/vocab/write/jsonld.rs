//! Compact JSON-LD. Oxigraph and sophia write only the expanded form.

use super::context::Context;
use oxrdf::vocab::{rdf, xsd};
use oxrdf::{Literal, NamedOrBlankNodeRef, Term, TermRef, Triple};
use serde_json::{Map, Value, json};
use std::collections::{HashMap, HashSet};

/// Deeper blank nodes are written at the top level, which bounds the recursion.
const MAX_NESTING: usize = 8;

/// One document that carries as much of the context as it uses, so that it reads offline.
pub(super) fn compact(triples: &[Triple], context: &Context) -> String {
    let mut writer = Writer {
        context,
        used: Map::new(),
        unwritten: HashMap::new(),
        references: HashMap::new(),
        schemes: HashSet::new(),
    };
    for triple in triples {
        writer.unwritten.entry(triple.subject.as_ref()).or_default().push(triple);
        if let Term::BlankNode(node) = &triple.object {
            *writer.references.entry(node.as_ref().into()).or_default() += 1;
        }
        for term in [
            triple.subject.as_ref().into(),
            triple.predicate.as_ref().into(),
            triple.object.as_ref(),
        ] {
            let iri = match term {
                TermRef::NamedNode(node) => node.as_str(),
                TermRef::Literal(literal) => literal.datatype().as_str(),
                TermRef::BlankNode(_) => continue,
            };
            writer.schemes.extend(iri.split(':').next());
        }
    }
    // Named subjects go first, so that they take in the blank nodes that only they refer to.
    let subjects = triples.iter().map(|triple| triple.subject.as_ref());
    let (named, blank): (Vec<_>, Vec<_>) = subjects.partition(NamedOrBlankNodeRef::is_named_node);
    let nodes: Vec<_> =
        named.into_iter().chain(blank).filter_map(|subject| writer.node(subject, 0)).collect();
    let mut document = match <[_; 1]>::try_from(nodes) {
        Ok([only]) => only,
        Err(nodes) => Map::from_iter([("@graph".to_owned(), json!(nodes))]),
    };
    document.insert("@context".to_owned(), writer.used.into());
    format!("{:#}\n", Value::Object(document))
}

struct Writer<'a> {
    context: &'a Context,
    used: Map<String, Value>,
    unwritten: HashMap<NamedOrBlankNodeRef<'a>, Vec<&'a Triple>>,
    references: HashMap<NamedOrBlankNodeRef<'a>, usize>,
    /// A prefix that is also the scheme of an IRI in the data would change that IRI's meaning.
    schemes: HashSet<&'a str>,
}

impl<'a> Writer<'a> {
    fn node(
        &mut self,
        subject: NamedOrBlankNodeRef<'a>,
        depth: usize,
    ) -> Option<Map<String, Value>> {
        let mut values: Vec<(String, Value)> = Vec::new();
        for triple in self.unwritten.remove(&subject)? {
            values.push(match &triple.object {
                Term::NamedNode(class) if triple.predicate == rdf::TYPE => {
                    ("@type".to_owned(), self.key(class.as_str()).0.into())
                }
                object => {
                    let (key, takes_iris) = self.key(triple.predicate.as_str());
                    (key, self.value(object, takes_iris, depth))
                }
            });
        }
        if depth == 0 {
            values.push(("@id".to_owned(), self.id(subject).into()));
        }
        let mut node = Map::new();
        for (key, value) in values {
            match node.get_mut(&key) {
                None => drop(node.insert(key, value)),
                Some(Value::Array(earlier)) => earlier.push(value),
                Some(earlier) => *earlier = json!([earlier.take(), value]),
            }
        }
        Some(node)
    }

    fn value(&mut self, object: &'a Term, takes_iris: bool, depth: usize) -> Value {
        let node: NamedOrBlankNodeRef = match object {
            Term::Literal(literal) => return self.literal(literal, takes_iris),
            Term::NamedNode(node) => node.into(),
            Term::BlankNode(node) => node.into(),
        };
        if depth < MAX_NESTING && self.is_nestable(node) {
            if let Some(items) = self.take_list(node) {
                let items: Vec<_> =
                    items.into_iter().map(|item| self.value(item, takes_iris, depth + 1)).collect();
                return json!({"@list": items});
            }
            if let Some(nested) = self.node(node, depth + 1) {
                return nested.into();
            }
        }
        let id = self.id(node);
        if takes_iris { json!(id) } else { json!({"@id": id}) }
    }

    fn is_nestable(&self, node: NamedOrBlankNodeRef) -> bool {
        self.references.get(&node) == Some(&1)
    }

    /// The items of the well-formed list that starts here, whose cells then count as written.
    fn take_list(&mut self, mut cell: NamedOrBlankNodeRef<'a>) -> Option<Vec<&'a Term>> {
        let (mut cells, mut items) = (Vec::new(), Vec::new());
        loop {
            let triples = self
                .unwritten
                .get(&cell)
                .filter(|triples| triples.len() == 2 && self.is_nestable(cell))?;
            let object = |predicate| {
                Some(&triples.iter().find(|triple| triple.predicate == predicate)?.object)
            };
            items.push(object(rdf::FIRST)?);
            cells.push(cell);
            match object(rdf::REST)? {
                Term::BlankNode(next) => cell = next.into(),
                Term::NamedNode(end) if *end == rdf::NIL => break,
                _ => return None,
            }
        }
        for cell in &cells {
            self.unwritten.remove(cell);
        }
        Some(items)
    }

    fn literal(&mut self, literal: &Literal, takes_iris: bool) -> Value {
        let value = literal.value();
        match literal.language() {
            Some(language) => json!({"@value": value, "@language": language}),
            None if literal.datatype() != xsd::STRING => {
                json!({"@value": value, "@type": self.prefixed(literal.datatype().as_str())})
            }
            None if takes_iris => json!({"@value": value}),
            None => json!(value),
        }
    }

    fn id(&mut self, node: NamedOrBlankNodeRef) -> String {
        match node {
            NamedOrBlankNodeRef::NamedNode(node) => self.prefixed(node.as_str()),
            NamedOrBlankNodeRef::BlankNode(node) => node.to_string(),
        }
    }

    fn key(&mut self, iri: &str) -> (String, bool) {
        match self.context.keys.get(iri).filter(|key| self.take_definition(&key.name)) {
            Some(key) => (key.name.clone(), key.takes_iris),
            None => (self.prefixed(iri), false),
        }
    }

    fn prefixed(&mut self, iri: &str) -> String {
        for (prefix, namespace) in &self.context.prefixes {
            if let Some(local) = iri.strip_prefix(namespace)
                && !local.is_empty()
                && !local.starts_with("//")
                && self.take_definition(prefix)
            {
                return format!("{prefix}:{local}");
            }
        }
        iri.to_owned()
    }

    fn take_definition(&mut self, name: &str) -> bool {
        let usable = !self.schemes.contains(name);
        if usable && !self.used.contains_key(name) {
            self.used.insert(name.to_owned(), self.context.definitions[name].clone());
        }
        usable
    }
}
