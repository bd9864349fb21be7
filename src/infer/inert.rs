//! Tells the triples from MARC that inference has nothing to do with, so that they need not be kept.

use super::rules::Rules;
use crate::vocab::ns::NAMESPACE;
use oxrdf::vocab::rdf;
use oxrdf::{TermRef, TripleRef};
use rustc_hash::FxHashMap;

pub(crate) struct Inert<'a> {
    rules: &'a Rules,
    /// Only the built-in rules apply, and they lead up from terms that MARC never gives.
    built_in: bool,
    /// By predicate, or for a type by class. MARC gives each predicate one kind of object.
    known: FxHashMap<String, bool>,
}

impl<'a> Inert<'a> {
    pub fn new(rules: &'a Rules, built_in: bool) -> Self {
        // What follows from these depends on the object, so one triple does not speak for the next.
        let classifying = rules.classifying_predicates().into_iter();
        let known = classifying.map(|predicate| (predicate.as_str().to_owned(), false)).collect();
        Self { rules, built_in, known }
    }

    /// Whether nothing follows from the triple, and it follows from nothing else in the input.
    pub fn holds(&mut self, triple: TripleRef) -> bool {
        if !self.built_in {
            return !self.rules.concerns(triple);
        }
        if let Some(known) = self.known.get(term_of(triple)) {
            return *known;
        }
        // Two ends that differ, so that a link to itself does not hide its reciprocal.
        let probe = TripleRef { subject: rdf::NIL.into(), ..triple };
        let mut inert = true;
        self.rules.consequences(probe, |_| inert = false);
        self.rules.premises(probe, |premise| inert &= !term_of(premise).starts_with(NAMESPACE));
        self.known.insert(term_of(triple).to_owned(), inert);
        inert
    }
}

fn term_of(triple: TripleRef<'_>) -> &str {
    match triple.object {
        TermRef::NamedNode(class) if triple.predicate == rdf::TYPE => class.as_str(),
        _ => triple.predicate.as_str(),
    }
}
