//! How many rows a pattern is likely to give for each row that reaches it.

use super::scope::Scope;
use super::walk;
use crate::store::canonical;
use crate::store::index::{Id, Index, Mark};
use crate::store::sparql::program::Hook;
use oxrdf::{Term, Variable};
use spargebra::algebra::GraphPattern;
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

/// How many triples are looked at to learn how far a join fans out.
const SAMPLE: usize = 5;

/// Guesses, where the index says nothing.
const EVERYTHING: f64 = 1e7;
const ENDS_PER_PATH: f64 = 50.0;
const TRIPLES_PER_GRAPH: f64 = 100.0;

pub(super) fn rows(pattern: &GraphPattern, scope: &Scope, index: Option<&Index>) -> f64 {
    use GraphPattern as P;
    let of = |inner: &GraphPattern| rows(inner, scope, index);
    let is_bound = |variable: &Variable| scope.possible.contains(variable);
    match pattern {
        P::Bgp { patterns } => {
            let triples = patterns.iter().map(|triple| triple_rows(triple, scope, index));
            triples.reduce(f64::min).unwrap_or(1.0)
        }
        P::Path { subject, object, .. } => {
            match [subject, object].map(|end| variable(end).is_none_or(is_bound)) {
                [true, true] => 1.0,
                [false, false] => EVERYTHING,
                _ => ENDS_PER_PATH,
            }
        }
        P::Graph { name, inner } => {
            let is_known = predicate_variable(name).is_none_or(is_bound);
            match (&**inner, is_known) {
                (P::Bgp { patterns }, false) if patterns.is_empty() => EVERYTHING,
                (_, false) => of(inner),
                (_, true) => of(inner).min(TRIPLES_PER_GRAPH),
            }
        }
        P::Values { variables, .. } if variables.iter().any(is_bound) => 0.5,
        P::Values { bindings, .. } => bindings.len() as f64,
        P::Union { left, right } => of(left) + of(right),
        P::Join { left, right } => of(left).min(of(right)),
        P::Project { variables, .. } if variables.iter().any(is_bound) => 1.0,
        P::Project { inner, .. } => rows(inner, &Scope::default(), index),
        P::Slice { inner, length: Some(length), .. } => of(inner).min(*length as f64),
        P::Group { variables, .. } if variables.is_empty() => 1.0,
        _ => walk::children(pattern).first().map_or(1.0, |first| of(first)),
    }
}

fn variable(term: &TermPattern) -> Option<&Variable> {
    if let TermPattern::Variable(variable) = term { Some(variable) } else { None }
}

fn predicate_variable(term: &NamedNodePattern) -> Option<&Variable> {
    if let NamedNodePattern::Variable(variable) = term { Some(variable) } else { None }
}

pub(super) fn variables(triple: &TriplePattern) -> [Option<&Variable>; 3] {
    [variable(&triple.subject), predicate_variable(&triple.predicate), variable(&triple.object)]
}

/// The numbers of the triple's constants. `None` if the index lacks one.
pub(in crate::store::sparql) fn constants(
    triple: &TriplePattern,
    index: &Index,
) -> Option<[Option<Id>; 3]> {
    let id = |term: &TermPattern| match term {
        TermPattern::NamedNode(node) => index.id(node.into()).map(Some),
        TermPattern::Literal(literal) => {
            index.id(canonical(Term::from(literal.clone())).as_ref()).map(Some)
        }
        _ => Some(None),
    };
    let predicate = match &triple.predicate {
        NamedNodePattern::NamedNode(predicate) => Some(index.id(predicate.into())?),
        NamedNodePattern::Variable(_) => None,
    };
    Some([id(&triple.subject)?, predicate, id(&triple.object)?])
}

pub(super) fn hook(triple: &TriplePattern) -> Option<Hook> {
    let NamedNodePattern::NamedNode(predicate) = &triple.predicate else { return None };
    Hook::from_iri(predicate)
}

fn triple_rows(triple: &TriplePattern, scope: &Scope, index: Option<&Index>) -> f64 {
    let variables = variables(triple);
    if hook(triple).is_some() {
        let is_ready = variables.iter().flatten().any(|variable| scope.certain.contains(variable));
        return if is_ready { 0.01 } else { f64::INFINITY };
    }
    let bound = variables.map(|variable| variable.is_some_and(|it| scope.possible.contains(it)));
    let open: [bool; 3] = std::array::from_fn(|place| variables[place].is_some() && !bound[place]);
    let Some(index) = index else { return guess(open) };
    let Some(constants) = constants(triple, index) else { return 0.0 };
    let matches = index.count(constants, Mark::ANY) as f64;
    if !bound.contains(&true) {
        return matches;
    }
    // Between equals, the rarer pattern is the likelier to rule a row out.
    let rarity = 1.0 - 1.0 / (matches + 3.0).ln();
    if !open.contains(&true) {
        return 0.5 * rarity;
    }
    // A sample of triples favours the large groups, which the harmonic mean undoes.
    let sample = index.sample(constants, SAMPLE);
    let inverse_sizes = sample.iter().map(|ids| {
        let group = std::array::from_fn(|place| (!open[place]).then_some(ids[place]));
        1.0 / index.count(group, Mark::ANY).max(1) as f64
    });
    rarity * sample.len() as f64 / inverse_sizes.sum::<f64>().max(f64::MIN_POSITIVE)
}

/// By which of subject, predicate and object have no value yet.
fn guess(open: [bool; 3]) -> f64 {
    match open {
        [false, _, false] => 0.5,
        [false, false, true] => 2.0,
        [false, true, true] => 20.0,
        [true, _, false] => 1000.0,
        [true, false, true] => EVERYTHING / 100.0,
        [true, true, true] => EVERYTHING,
    }
}
