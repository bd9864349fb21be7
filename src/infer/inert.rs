//! Tells the triples from records that inference has nothing to do with, so that they need not be kept.

use super::rules::Rules;
use crate::vocab::Vocabulary;
use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, TermRef, TripleRef};
use rustc_hash::FxHashMap;

pub(crate) struct Inert<'a> {
    rules: &'a Rules,
    /// Only the built-in rules apply, and they lead up from terms that MARC never gives.
    built_in: bool,
    /// Predicates that come only together with their reciprocals.
    paired: &'a [NamedNodeRef<'a>],
    /// By predicate, or for a type by class. MARC gives each predicate one kind of object.
    known: FxHashMap<String, bool>,
}

impl<'a> Inert<'a> {
    pub fn new(rules: &'a Rules, built_in: bool, paired: &'a [NamedNodeRef<'a>]) -> Self {
        // What follows from these depends on the object, so one triple does not speak for the next.
        let classifying = rules.classifying_predicates().into_iter();
        let known = classifying.map(|predicate| (predicate.as_str().to_owned(), false)).collect();
        Self { rules, built_in, paired, known }
    }

    /// Whether nothing new follows from the triple, and it follows from nothing else in the input.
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
        let is_its_pair = |other: TripleRef| {
            [triple, other].iter().all(|one| self.paired.contains(&one.predicate))
                && other.object == probe.subject.into()
        };
        self.rules.consequences(probe, |consequence| inert &= is_its_pair(consequence));
        self.rules.premises(probe, |premise| inert &= !is_ours(premise) || is_its_pair(premise));
        self.known.insert(term_of(triple).to_owned(), inert);
        inert
    }
}

fn is_ours(triple: TripleRef) -> bool {
    let mut vocabularies = Vocabulary::in_force().with_bases();
    vocabularies.any(|vocabulary| term_of(triple).starts_with(&vocabulary.metadata.namespace))
}

fn term_of(triple: TripleRef<'_>) -> &str {
    match triple.object {
        TermRef::NamedNode(class) if triple.predicate == rdf::TYPE => class.as_str(),
        _ => triple.predicate.as_str(),
    }
}
