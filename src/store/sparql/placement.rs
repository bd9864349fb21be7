//! Sends each look-up only to the graphs that can answer it.
//!
//! On disk, a look-up in the union of all graphs is two seeks, each into a large index. The census
//! knows that most predicates occur in the default graph alone.

use super::cost;
use crate::store::census::{Census, is_term};
use crate::vocab::ns::{INFERRED_GRAPH, VOCABULARY_GRAPH};
use crate::vocab::{Vocabulary, published_triples};
use oxrdf::vocab::rdf;
use oxrdf::{NamedNode, Term, Variable};
use rustc_hash::FxHashSet;
use spargebra::algebra::GraphPattern;
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};
use std::sync::LazyLock;

/// The predicates and the classes that the vocabulary graph uses.
static IN_VOCABULARY: LazyLock<FxHashSet<&NamedNode>> = LazyLock::new(|| {
    let keys = published_triples().iter().flat_map(|triple| match &triple.object {
        Term::NamedNode(class) if triple.predicate == rdf::TYPE => [&triple.predicate, class],
        _ => [&triple.predicate; 2],
    });
    keys.collect()
});

/// Places the look-ups of one group, in the order in which they run.
pub(super) struct Placer<'a> {
    census: &'a Census,
    /// What earlier look-ups have bound to a subject of the data.
    subjects: FxHashSet<TermPattern>,
}

impl<'a> Placer<'a> {
    pub fn new(census: &'a Census) -> Self {
        Self { census, subjects: FxHashSet::default() }
    }

    /// The pattern on the merged graphs, written for a dataset whose default graph is the stated one.
    /// No triple may be in two graphs. `any_graph` is a variable that nothing else uses.
    pub fn place(&mut self, triple: &TriplePattern, any_graph: Variable) -> GraphPattern {
        let plain = || GraphPattern::Bgp { patterns: vec![triple.clone()] };
        let within =
            |name: NamedNodePattern| GraphPattern::Graph { name, inner: Box::new(plain()) };
        let (uses, key) = cost::uses(triple, self.census);
        let may_be_term = match &triple.subject {
            TermPattern::NamedNode(subject) => is_term(subject.into()),
            subject => self.census.about_terms > 0 || !self.subjects.contains(subject),
        };
        let in_vocabulary = may_be_term && key.is_none_or(|key| IN_VOCABULARY.contains(key));
        if !in_vocabulary {
            self.subjects.insert(triple.subject.clone());
            // The object of a designator is the subject of its reciprocal.
            if let NamedNodePattern::NamedNode(predicate) = &triple.predicate
                && Vocabulary::builtin().reciprocal(predicate.as_ref()).is_some()
            {
                self.subjects.insert(triple.object.clone());
            }
        }
        let mut branches = Vec::from_iter((uses.stated > uses.in_named_graphs).then(plain));
        match (uses.in_named_graphs > 0, uses.inferred > 0, in_vocabulary) {
            (false, false, false) => {}
            (false, true, false) => branches.push(within(INFERRED_GRAPH.into_owned().into())),
            (false, false, true) => branches.push(within(VOCABULARY_GRAPH.into_owned().into())),
            _ => branches.push(within(any_graph.into())),
        }
        let union =
            |left, right| GraphPattern::Union { left: Box::new(left), right: Box::new(right) };
        branches.into_iter().reduce(union).unwrap_or_else(plain)
    }
}
