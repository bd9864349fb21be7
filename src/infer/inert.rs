//! Tells the triples from records that inference can be done with at once, so that they need not be kept.

use super::rules::{Rules, THIS};
use crate::vocab::Vocabulary;
use indexmap::IndexMap;
use oxrdf::vocab::rdf;
use oxrdf::{NamedNode, NamedNodeRef, TermRef, TripleRef};
use rustc_hash::FxBuildHasher;

pub(crate) struct Inert<'a> {
    rules: &'a Rules,
    /// Only the built-in rules apply, and they lead up from terms that records never give.
    built_in: bool,
    /// Predicates that come only together with their reciprocals.
    paired: &'a [NamedNodeRef<'a>],
    /// By predicate, or for a type by class. Records give each predicate one kind of object.
    known: IndexMap<String, Option<Vec<NamedNode>>, FxBuildHasher>,
}

impl<'a> Inert<'a> {
    pub fn new(rules: &'a Rules, built_in: bool, paired: &'a [NamedNodeRef<'a>]) -> Self {
        // What follows from these depends on the object, so one triple does not speak for the next.
        let classifying = rules.classifying_predicates().into_iter();
        let known = classifying.map(|predicate| (predicate.as_str().to_owned(), None)).collect();
        Self { rules, built_in, paired, known }
    }

    /// The further classes that the triple gives its subject. None unless that is all that follows
    /// from it, and nothing else in the input leads to it or to those classes.
    pub fn further_classes(&mut self, triple: TripleRef) -> Option<&[NamedNode]> {
        if !self.built_in {
            return (!self.rules.concerns(triple)).then_some(&[]);
        }
        let place = self.known.get_index_of(term_of(triple)).unwrap_or_else(|| {
            // Two ends that differ, so that a link to itself does not hide its reciprocal.
            let classes = self.work_out(TripleRef { subject: THIS.into(), ..triple });
            self.known.insert_full(term_of(triple).to_owned(), classes).0
        });
        self.known[place].as_deref()
    }

    fn work_out(&self, probe: TripleRef) -> Option<Vec<NamedNode>> {
        let is_its_pair = |other: TripleRef| {
            [probe, other].iter().all(|one| self.paired.contains(&one.predicate))
                && other.object == probe.subject.into()
        };
        // A record gives each node one class, so no other class of the node is in the input.
        let is_another_class = |other: TripleRef| {
            [probe, other]
                .iter()
                .all(|one| one.predicate == rdf::TYPE && one.subject == THIS.into())
        };
        let mut follows = Vec::new();
        self.rules.consequences(probe, |consequence| follows.push(consequence));
        follows.retain(|consequence| !is_its_pair(*consequence));
        let mut is_alone = true;
        for triple in follows.iter().chain([&probe]) {
            self.rules.premises(*triple, |premise| {
                is_alone &= !is_ours(premise) || is_its_pair(premise) || is_another_class(premise);
            });
        }
        let classes = follows.into_iter().map(|consequence| match consequence.object {
            TermRef::NamedNode(class) if is_another_class(consequence) => Some(class.into_owned()),
            _ => None,
        });
        classes.collect::<Option<_>>().filter(|_| is_alone)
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
