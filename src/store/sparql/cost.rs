//! How many rows a pattern is likely to give for each row that reaches it.

use crate::store::Census;
use oxrdf::vocab::rdf;
use rustc_hash::FxHashSet;
use spargebra::algebra::GraphPattern;
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

/// The names of the variables and blank nodes that have values by now.
pub(super) type Bound = FxHashSet<String>;

/// Guesses, where counts by predicate say nothing.
const VALUES_PER_SUBJECT: f64 = 2.0;
const SUBJECTS_PER_NODE: f64 = 20.0;
const PREDICATES_PER_NODE: f64 = 10.0;
const ENDS_PER_PATH: f64 = 50.0;

pub(super) fn name(term: &TermPattern) -> Option<String> {
    matches!(term, TermPattern::Variable(_) | TermPattern::BlankNode(_)).then(|| term.to_string())
}

/// The variables and blank nodes to which the pattern may give values.
pub(super) fn names(pattern: &GraphPattern) -> Bound {
    let mut names = Bound::default();
    pattern.on_in_scope_variable(|variable| _ = names.insert(variable.to_string()));
    match pattern {
        GraphPattern::Bgp { patterns } => names.extend(
            patterns.iter().flat_map(|triple| [&triple.subject, &triple.object]).filter_map(name),
        ),
        GraphPattern::Path { subject, object, .. } => {
            names.extend([subject, object].into_iter().filter_map(name))
        }
        _ => {}
    }
    names
}

fn is_bound(term: &TermPattern, bound: &Bound) -> bool {
    name(term).is_none_or(|name| bound.contains(&name))
}

pub(super) fn rows(pattern: &GraphPattern, bound: &Bound, census: &Census) -> f64 {
    let of = |inner: &GraphPattern| rows(inner, bound, census);
    let everything = census.all.total() as f64 + 1000.0;
    match pattern {
        GraphPattern::Bgp { patterns } => patterns
            .iter()
            .map(|triple| triple_rows(triple, bound, census))
            .reduce(f64::min)
            .unwrap_or(1.0),
        GraphPattern::Path { subject, object, .. } => {
            match (is_bound(subject, bound), is_bound(object, bound)) {
                (true, true) => 1.0,
                (false, false) => everything,
                _ => ENDS_PER_PATH,
            }
        }
        GraphPattern::Values { variables, .. }
            if variables.iter().all(|variable| bound.contains(&variable.to_string())) =>
        {
            0.5
        }
        GraphPattern::Values { bindings, .. } => bindings.len() as f64,
        GraphPattern::Union { left, right } => of(left) + of(right),
        GraphPattern::Join { left, right } => of(left).min(of(right)),
        GraphPattern::LeftJoin { left: inner, .. }
        | GraphPattern::Lateral { left: inner, .. }
        | GraphPattern::Minus { left: inner, .. }
        | GraphPattern::Filter { inner, .. }
        | GraphPattern::Graph { inner, .. }
        | GraphPattern::Extend { inner, .. } => of(inner),
        // A subquery runs once whatever its place, so it may as well give its values to the rest.
        _ => VALUES_PER_SUBJECT,
    }
}

fn triple_rows(triple: &TriplePattern, bound: &Bound, census: &Census) -> f64 {
    let (uses, spread) = match (&triple.predicate, &triple.object) {
        (NamedNodePattern::NamedNode(predicate), TermPattern::NamedNode(class))
            if *predicate == rdf::TYPE =>
        {
            let members = census.class(class.as_ref()).total() as f64;
            return if is_bound(&triple.subject, bound) { 0.5 } else { members + 1.0 };
        }
        (NamedNodePattern::NamedNode(predicate), _) => {
            (census.predicate(predicate.as_ref()).total() as f64 + 1.0, 1.0)
        }
        (NamedNodePattern::Variable(variable), _) if bound.contains(&variable.to_string()) => {
            (census.all.total() as f64 / 10.0 + 100.0, 1.0)
        }
        (NamedNodePattern::Variable(_), _) => {
            (census.all.total() as f64 + 1000.0, PREDICATES_PER_NODE)
        }
    };
    // Between equals, the rarer predicate is the likelier to rule a row out.
    let rarity = 1.0 - 1.0 / uses.ln().max(2.0);
    match (is_bound(&triple.subject, bound), is_bound(&triple.object, bound)) {
        (true, true) => 0.1 * spread,
        (true, false) => VALUES_PER_SUBJECT * spread * rarity,
        (false, true) if matches!(triple.object, TermPattern::Literal(_)) => 0.9,
        (false, true) if triple.predicate == rdf::TYPE.into_owned().into() => uses / 4.0,
        (false, true) => uses.min(SUBJECTS_PER_NODE * spread * rarity),
        (false, false) => uses,
    }
}
