//! What keeps two descriptions apart, though statements join them.

use super::address::Address;
use super::joins::{DIFFERENT_FROM, Joins, Vertex};
use super::kind::Kind;
use super::{Node, iri};
use crate::store::{Index, Mark};
use crate::vocab::ns::{CONTROL_NUMBER, dcterms, k};
use oxrdf::vocab::rdf;
use oxrdf::{TermRef, TripleRef};

/// These keep one number for an agent, so citing two of theirs means two agents. VIAF, ISNI and
/// the like often have several for one.
const STRICT_AUTHORITIES: [&str; 2] = ["DLC", "DE-588"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Kinds(Kind, Kind),
    Distinguished,
    Pseudonym,
    /// Some other link says that they are two.
    Linked,
    /// The name of the authority.
    Numbers(String),
    /// More than this many cite the node.
    Hub(usize),
    /// More than this many hang together.
    TooLarge(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Conflict<'a> {
    pub reason: Reason,
    /// The two that stay apart, the hub, or some of the many.
    pub nodes: Vec<Node<'a>>,
}

struct Number {
    source: String,
    number: String,
    /// The description is that record, and does not merely cite it.
    is_own: bool,
}

/// Whether it has a record or statements of its own, unlike one that only a link names.
pub(super) fn is_described(index: &Index, node: Node) -> bool {
    let mut classes = index.marked(Some(node), Some(rdf::TYPE), None);
    classes.any(|(_, mark)| mark.has(Mark::DATA))
}

/// The source and the number of a record whose IRI was made here.
fn record_number(index: &Index, node: Node) -> Option<(String, String)> {
    let TermRef::Literal(own) = index.objects(node, CONTROL_NUMBER).next()? else { return None };
    index.objects(node, dcterms::IDENTIFIER).find_map(|identifier| {
        let TermRef::Literal(identifier) = identifier else { return None };
        let (source, number) = identifier.value().strip_prefix('(')?.split_once(')')?;
        (number == own.value()).then(|| (source.to_owned(), number.to_owned()))
    })
}

fn current_numbers(joins: &Joins, vertex: &Vertex) -> Vec<Number> {
    let is_current = |node: Node| {
        joins.spellings(node).into_iter().all(|spelling| joins.replacement(spelling).is_none())
    };
    let is_record = |node: &&Node| vertex.kind.is_some() && is_described(joins.index, **node);
    let Some(&record) = vertex.nodes.iter().find(is_record).filter(|node| is_current(**node))
    else {
        return Vec::new();
    };
    let parts = |address: Address| (address.authority().code.to_owned(), address.number);
    let own = Address::of(record).map(parts).or_else(|| record_number(joins.index, record));
    let cited = vertex.joined.iter().filter_map(|node| {
        let address = Address::of(*node)?;
        let counts = STRICT_AUTHORITIES.contains(&address.authority().code) && is_current(*node);
        counts.then(|| (parts(address), false))
    });
    let numbers = own.map(|own| (own, true)).into_iter().chain(cited);
    numbers.map(|((source, number), is_own)| Number { source, number, is_own }).collect()
}

fn by_numbers(ours: &[Number], theirs: &[Number]) -> Option<Reason> {
    let pairs = || ours.iter().flat_map(|a| theirs.iter().map(move |b| (a, b)));
    let share_one = |source: &str| {
        pairs().any(|(a, b)| a.source == source && b.source == source && a.number == b.number)
    };
    let (differing, _) = pairs().find(|(a, b)| {
        a.source == b.source
            && a.number != b.number
            && (a.is_own && b.is_own || !share_one(&a.source))
    })?;
    let name = Address::name_of(&differing.source).unwrap_or(&differing.source);
    Some(Reason::Numbers(name.to_owned()))
}

fn by_statement(index: &Index, a: Node, b: Node) -> Option<Reason> {
    let says = |predicate| {
        index.contains(TripleRef::new(a, predicate, b))
            || index.contains(TripleRef::new(b, predicate, a))
    };
    if DIFFERENT_FROM.into_iter().chain([iri!(k: "distinguishedFrom")]).any(says) {
        Some(Reason::Distinguished)
    } else if says(iri!(k: "realIdentity")) {
        Some(Reason::Pseudonym)
    } else {
        let is_linked = says(k::RELATED_AGENT) && !says(iri!(k: "possiblyIdentifiedWith"));
        is_linked.then_some(Reason::Linked)
    }
}

/// Each pair of vertices that cannot be one agent, by their positions.
pub(super) fn clashes(joins: &Joins, vertices: &[Vertex]) -> Vec<(usize, usize, Reason)> {
    let index = joins.index;
    let may_clash = |vertex: &Vertex| {
        let is_in_a_statement = |node: &Node| {
            index.objects(*node, k::RELATED_AGENT).next().is_some()
                || DIFFERENT_FROM.into_iter().any(|predicate| {
                    let mut incoming = index.triples(None, Some(predicate), Some((*node).into()));
                    incoming.next().is_some() || index.objects(*node, predicate).next().is_some()
                })
        };
        vertex.kind.is_some() || vertex.nodes.iter().any(is_in_a_statement)
    };
    let suspects = Vec::from_iter(vertices.iter().enumerate().filter(|(_, v)| may_clash(v)));
    if suspects.len() < 2 {
        return Vec::new();
    }
    let numbers = Vec::from_iter(suspects.iter().map(|(_, v)| current_numbers(joins, v)));
    let mut found = Vec::new();
    for (first, &(position, a)) in suspects.iter().enumerate() {
        for (second, &(other_position, b)) in suspects.iter().enumerate().skip(first + 1) {
            let kinds = a.kind.zip(b.kind).filter(|(a, b)| !a.is_within(*b) && !b.is_within(*a));
            let mut pairs = a.nodes.iter().flat_map(|x| b.nodes.iter().map(move |y| (*x, *y)));
            let reason = (kinds.map(|(a, b)| Reason::Kinds(a, b)))
                .or_else(|| pairs.find_map(|(x, y)| by_statement(index, x, y)))
                .or_else(|| by_numbers(&numbers[first], &numbers[second]));
            found.extend(reason.map(|reason| (position, other_position, reason)));
        }
    }
    found
}
