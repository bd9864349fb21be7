//! Addresses and names that have an IRI. What is said of one is withheld with the statement that
//! gives it, unless the node has another use: people give a town or an institution as an address too.

use super::matcher::{Ends, Match};
use crate::infer::Rules;
use crate::vocab::ns::k;
use crate::vocab::shapes::NAMING;
use oxrdf::vocab::rdf;
use oxrdf::{NamedOrBlankNodeRef, Quad, Term, TermRef, TripleRef};
use rustc_hash::FxHashMap;

/// By IRI.
#[derive(Default)]
pub(super) struct NamedValues(FxHashMap<String, Match>);

fn iris(quad: &Quad) -> [Option<&str>; 2] {
    let subject = match quad.subject.as_ref() {
        NamedOrBlankNodeRef::NamedNode(node) => Some(node.as_str()),
        NamedOrBlankNodeRef::BlankNode(_) => None,
    };
    [subject, iri(&quad.object)]
}

fn iri(term: &Term) -> Option<&str> {
    match term {
        Term::NamedNode(node) => Some(node.as_str()),
        _ => None,
    }
}

impl NamedValues {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn add(&mut self, object: &Term, found: Match) {
        self.0.extend(iri(object).map(|iri| (iri.to_owned(), found)));
    }

    /// Takes a statement that is not withheld by its property.
    pub fn spare(&mut self, quad: &Quad, rules: &Rules) {
        let statement = TripleRef::from(quad.as_ref());
        let [subject, object] = iris(quad).map(|iri| iri.filter(|iri| self.0.contains_key(*iri)));
        if let Some(subject) = subject.filter(|_| rules.implies(statement, gives_agent_or_place)) {
            self.0.remove(subject);
        }
        // A link between two names is no use for either.
        let gives_name = |triple: TripleRef| NAMING.contains(&triple.predicate);
        if let Some(object) = object
            && (self.name(object).is_none() || rules.implies(statement, gives_name))
        {
            self.0.remove(object);
        }
    }

    fn name(&self, iri: &str) -> Option<&Match> {
        self.0.get(iri).filter(|found| found.ends == Ends::Name)
    }

    pub fn find(&self, quad: &Quad) -> Option<&Match> {
        let [subject, object] = iris(quad);
        subject.and_then(|iri| self.0.get(iri)).or_else(|| self.name(object?))
    }
}

fn gives_agent_or_place(triple: TripleRef) -> bool {
    let TermRef::NamedNode(object) = triple.object else { return false };
    // GeoNames calls a place a feature.
    let is_place = ["/Place", "#Feature"].iter().any(|name| object.as_str().ends_with(name));
    triple.predicate == k::RELATED_AGENT
        || triple.predicate == rdf::TYPE && (object == k::AGENT || is_place)
}
