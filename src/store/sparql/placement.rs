//! Sends each look-up only to the graphs that can answer it.
//!
//! On disk, a look-up in the union of all graphs is two seeks, each into a large index. The census
//! knows that most predicates occur in the default graph alone.

use crate::store::Census;
use crate::vocab::ns::{INFERRED_GRAPH, VOCABULARY_GRAPH};
use crate::vocab::published_triples;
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

/// The pattern on the merged graphs, written for a dataset whose default graph is the stated one.
/// No triple may be in two graphs. `any_graph` is a variable that nothing else uses.
pub(super) fn place(triple: &TriplePattern, census: &Census, any_graph: Variable) -> GraphPattern {
    let plain = || GraphPattern::Bgp { patterns: vec![triple.clone()] };
    let within = |name: NamedNodePattern| GraphPattern::Graph { name, inner: Box::new(plain()) };
    let (uses, key) = match (&triple.predicate, &triple.object) {
        (NamedNodePattern::NamedNode(predicate), TermPattern::NamedNode(class))
            if *predicate == rdf::TYPE =>
        {
            (census.class(class.as_ref()), Some(class))
        }
        (NamedNodePattern::NamedNode(predicate), _) => {
            (census.predicate(predicate.as_ref()), Some(predicate))
        }
        (NamedNodePattern::Variable(_), _) => (census.all, None),
    };
    let mut branches = Vec::from_iter((uses.stated > uses.in_named_graphs).then(plain));
    match (
        uses.in_named_graphs > 0,
        uses.inferred > 0,
        key.is_none_or(|key| IN_VOCABULARY.contains(key)),
    ) {
        (false, false, false) => {}
        (false, true, false) => branches.push(within(INFERRED_GRAPH.into_owned().into())),
        (false, false, true) => branches.push(within(VOCABULARY_GRAPH.into_owned().into())),
        _ => branches.push(within(any_graph.into())),
    }
    let union = |left, right| GraphPattern::Union { left: Box::new(left), right: Box::new(right) };
    branches.into_iter().reduce(union).unwrap_or_else(plain)
}
