//! The statements about one node by predicate, a page of each, with each link under its most
//! specific designators only.

use super::roles::{Role, narrower, role};
use crate::budget;
use crate::error::Result;
use crate::store::Index;
use indexmap::IndexMap;
use oxrdf::{NamedNode, NamedOrBlankNodeRef, Term, TermRef, TripleRef};
use rustc_hash::FxHashSet;

/// Up to here a group's objects are all named and sorted. A larger one stays in the index's order.
const MAX_SORTED: usize = 2000;

pub(super) struct Objects {
    pub predicate: NamedNode,
    pub role: Role,
    pub total: usize,
    /// All of them, or for a large group those from `offset` on.
    pub objects: Vec<Term>,
    pub offset: usize,
}

/// The part of a node's statements that a page shows.
#[derive(Clone)]
pub(crate) struct Window {
    /// One predicate, or the start of each.
    pub predicate: Option<NamedNode>,
    pub offset: usize,
    pub limit: usize,
}

impl Window {
    fn shows(&self, predicate: &NamedNode, role: Role) -> bool {
        role != Role::Hidden && self.predicate.as_ref().is_none_or(|only| only == predicate)
    }
}

pub(super) fn objects(
    index: &Index,
    node: NamedOrBlankNodeRef,
    window: &Window,
) -> Result<Vec<Objects>> {
    of_triples(index, index.triples(Some(node), None, None), window)
}

pub(super) fn of_triples<'a>(
    index: &Index,
    triples: impl Iterator<Item = TripleRef<'a>>,
    window: &Window,
) -> Result<Vec<Objects>> {
    let mut by_predicate: IndexMap<_, Vec<TermRef>> = IndexMap::new();
    for triple in triples {
        budget::check()?;
        by_predicate.entry(triple.predicate).or_default().push(triple.object);
    }
    let predicates = Vec::from_iter(by_predicate.keys().map(|predicate| predicate.into_owned()));
    let mut groups = Vec::new();
    for (predicate, objects) in predicates.iter().zip(by_predicate.values()) {
        let role = role(&index.rules, predicate.as_ref());
        if !window.shows(predicate, role) {
            continue;
        }
        let mut covered = FxHashSet::<TermRef>::default();
        if role == Role::Link {
            for other in narrower(&index.rules, predicate.as_ref(), &predicates) {
                covered.extend(&by_predicate[&other.as_ref()]);
            }
        }
        let objects = Vec::from_iter(objects.iter().filter(|object| !covered.contains(object)));
        let total = objects.len();
        let (offset, limit) =
            if total > MAX_SORTED { (window.offset, window.limit) } else { (0, total) };
        let objects =
            objects.into_iter().skip(offset).take(limit).map(|object| object.into_owned());
        groups.push(Objects {
            predicate: predicate.clone(),
            role,
            total,
            objects: objects.collect(),
            offset,
        });
    }
    groups.retain(|group| group.total > 0);
    Ok(groups)
}
