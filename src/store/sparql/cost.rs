//! How many rows a pattern is likely to give for each row that reaches it.

use crate::store::{Census, Uses};
use crate::vocab::ns::k;
use oxrdf::NamedNode;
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
/// A scanned row is held in a hash table, at a few hundred bytes.
const MAX_SCANNED_ROWS: u64 = 200_000;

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
            // As a test, the smaller class rules out more rows.
            let share = members / (census.class(k::AGENT).total() as f64).max(members + 1.0);
            return if is_bound(&triple.subject, bound) {
                0.2 + 0.4 * share
            } else {
                members + 1.0
            };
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

/// How often the pattern's class or else its predicate is used, and that class or predicate.
pub(super) fn uses<'a>(
    triple: &'a TriplePattern,
    census: &Census,
) -> (Uses, Option<&'a NamedNode>) {
    match (&triple.predicate, &triple.object) {
        (NamedNodePattern::NamedNode(predicate), TermPattern::NamedNode(class))
            if *predicate == rdf::TYPE =>
        {
            (census.class(class.as_ref()), Some(class))
        }
        (NamedNodePattern::NamedNode(predicate), _) => {
            (census.predicate(predicate.as_ref()), Some(predicate))
        }
        (NamedNodePattern::Variable(_), _) => (census.all, None),
    }
}

/// Like [`rows`], but with a rare predicate taken to be missing from most agents. It errs low.
pub(super) fn fan_out(pattern: &GraphPattern, bound: &Bound, census: &Census) -> f64 {
    let rows = rows(pattern, bound, census);
    match pattern {
        GraphPattern::Bgp { patterns } if !names(pattern).is_disjoint(bound) => {
            let agents = census.class(k::AGENT).total() as f64 + 1.0;
            patterns
                .iter()
                .map(|triple| uses(triple, census).0.total() as f64 / agents)
                .fold(rows, f64::min)
        }
        _ => rows,
    }
}

/// Whether reading all of the pattern's matches once is quicker than a look-up for each of `rows`.
pub(super) fn pays_to_scan(
    triple: &TriplePattern,
    rows: f64,
    census: &Census,
    is_on_disk: bool,
) -> bool {
    let matches = uses(triple, census).0.total();
    let scanned_per_look_up = if is_on_disk { 8.0 } else { 0.5 };
    matches <= MAX_SCANNED_ROWS && (matches as f64) < rows * scanned_per_look_up
}

/// Whether the first group of the query is read to its end, with no filter to thin it on the way.
pub(super) fn reads_every_row(pattern: &GraphPattern, is_read_whole: bool) -> bool {
    use GraphPattern as P;
    match pattern {
        P::Bgp { .. } => is_read_whole,
        P::Slice { inner, .. } | P::Filter { inner, .. } => reads_every_row(inner, false),
        P::Group { inner, .. } | P::OrderBy { inner, .. } => reads_every_row(inner, true),
        P::Project { inner, .. }
        | P::Distinct { inner }
        | P::Reduced { inner }
        | P::Extend { inner, .. }
        | P::LeftJoin { left: inner, .. } => reads_every_row(inner, is_read_whole),
        _ => false,
    }
}
