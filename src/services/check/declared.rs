//! The terms of a local vocabulary whose built RDF is among the data. Only an ontology that imports
//! Kindred's counts, since others use domains and ranges to infer and not to constrain.

use crate::infer::as_node;
use crate::store::Index;
use crate::vocab::ns::{NAMESPACE, k, owl};
use crate::vocab::{Term as Definition, Vocabulary};
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, NamedNodeRef, NamedOrBlankNodeRef as Node, TermRef, TripleRef};
use rustc_hash::FxHashMap;
use std::sync::Arc;

const PREFERRED_NAMESPACE: NamedNodeRef =
    NamedNodeRef::new_unchecked("http://purl.org/vocab/vann/preferredNamespaceUri");

/// A longer list of classes, or one that runs in a circle, is no constraint.
const MAX_UNION: usize = 32;

#[derive(Default)]
pub(super) struct Declared {
    terms: FxHashMap<String, Arc<Definition>>,
    namespaces: Vec<String>,
}

fn iri(term: TermRef<'_>) -> Option<NamedNodeRef<'_>> {
    match term {
        TermRef::NamedNode(iri) => Some(iri),
        _ => None,
    }
}

fn text(term: TermRef<'_>) -> Option<&str> {
    match term {
        TermRef::Literal(text) => Some(text.value()),
        other => iri(other).map(NamedNodeRef::as_str),
    }
}

impl Declared {
    pub fn read(index: &Index) -> Self {
        let mut declared = Self::default();
        let kindreds = NamedNodeRef::new_unchecked(NAMESPACE);
        for ontology in index.stated(None, Some(owl::IMPORTS), Some(kindreds.into())) {
            let namespaces = index.objects(ontology.subject, PREFERRED_NAMESPACE).filter_map(text);
            declared.namespaces.extend(namespaces.filter(|n| !n.is_empty()).map(str::to_owned));
            let terms =
                index.stated(None, Some(rdfs::IS_DEFINED_BY), Some(ontology.subject.into()));
            let terms = terms.filter_map(|term| definition(index, iri(term.subject.into())?));
            declared.terms.extend(terms.map(|term| (term.iri.as_str().to_owned(), Arc::new(term))));
        }
        declared
    }

    pub fn term(&self, iri: NamedNodeRef) -> Option<Arc<Definition>> {
        self.terms.get(iri.as_str()).cloned()
    }

    /// The triple's property or class, if that is in a declared namespace and nothing describes it.
    pub fn unknown_in<'t>(&self, index: &Index, triple: TripleRef<'t>) -> Option<NamedNodeRef<'t>> {
        let term =
            if triple.predicate == rdf::TYPE { iri(triple.object)? } else { triple.predicate };
        let is_claimed =
            self.namespaces.iter().any(|namespace| term.as_str().starts_with(namespace));
        (is_claimed && !index.describes(term.into())).then_some(term)
    }

    /// The declared term that an unknown one most likely misspells.
    pub fn nearest(&self, unknown: &str) -> Option<&NamedNode> {
        let namespace = self.namespaces.iter().find(|namespace| unknown.starts_with(*namespace))?;
        let name = &unknown[namespace.len()..];
        let candidates = self.terms.values().filter(|term| term.name.len() * 2 >= name.len());
        let distances =
            candidates.map(|term| (strsim::damerau_levenshtein(name, &term.name), &term.iri));
        distances.min().filter(|(distance, _)| distance * 2 <= name.len()).map(|(_, iri)| iri)
    }
}

/// `None` for what is no object property, or is in force already.
fn definition(index: &Index, property: NamedNodeRef) -> Option<Definition> {
    let is_a = |class| index.contains(TripleRef::new(property, rdf::TYPE, class));
    if !is_a(owl::OBJECT_PROPERTY) || Vocabulary::in_force().term(property).is_some() {
        return None;
    }
    let values = |predicate| index.objects(property.into(), predicate);
    let inverses = index.triples(None, Some(owl::INVERSE_OF), Some(property.into()));
    let inverses = values(owl::INVERSE_OF).chain(inverses.map(|triple| triple.subject.into()));
    let reciprocal =
        is_a(owl::SYMMETRIC_PROPERTY).then_some(property).or(inverses.filter_map(iri).min());
    let name = property.as_str().rsplit(['/', '#', ':']).next().unwrap_or_default();
    let [subject, object] = [rdfs::DOMAIN, rdfs::RANGE]
        .map(|end| values(end).next().and_then(|class| classes(index, class)).unwrap_or_default());
    // What the RDF does not say, such as that a link is one-way, is as for the broadest designator.
    let mut term = Vocabulary::in_force().term(k::RELATED_AGENT)?.clone();
    term.iri = property.into_owned();
    term.name = name.to_owned();
    term.label = values(rdfs::LABEL).filter_map(text).min().unwrap_or(name).to_owned();
    term.parents = values(rdfs::SUB_PROPERTY_OF).filter_map(iri).map(Into::into).collect();
    term.subject = subject;
    term.object = object;
    term.designator = term.designator.zip(reciprocal).map(|(mut designator, reciprocal)| {
        designator.reciprocal = reciprocal.into_owned();
        designator
    });
    Some(term)
}

/// One class, or the members of a union. `None` unless the vocabulary in force has them all.
fn classes(index: &Index, class: TermRef) -> Option<Vec<NamedNode>> {
    let known = |class| iri(class).filter(|iri| Vocabulary::in_force().term(*iri).is_some());
    let value = |node: Node, predicate| index.objects(node, predicate).next();
    let Some(mut list) = value(as_node(class)?, owl::UNION_OF) else {
        return Some(vec![known(class)?.into_owned()]);
    };
    let mut members = Vec::new();
    while list != rdf::NIL.into() {
        let cell = as_node(list).filter(|_| members.len() < MAX_UNION)?;
        members.push(known(value(cell, rdf::FIRST)?)?.into_owned());
        list = value(cell, rdf::REST)?;
    }
    Some(members)
}
