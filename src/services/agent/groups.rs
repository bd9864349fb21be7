//! The statements about one node by predicate, a page of each, with each link under its most
//! specific designators only.

use super::roles::{Role, narrower, role};
use crate::budget;
use crate::error::{Error, Result};
use crate::store::sparql::{Graphs, Query};
use crate::store::{Snapshot, Store, View};
use oxrdf::{NamedNode, NamedOrBlankNodeRef, Term, Triple};
use rustc_hash::FxHashSet;
use spareval::{QueryResults, QuerySolution};
use std::collections::BTreeMap;

/// Up to here a node's statements are read whole. Beyond, SPARQL counts them without decoding them.
const MAX_READ_WHOLE: usize = 2000;

pub(super) struct Objects {
    pub predicate: NamedNode,
    pub role: Role,
    pub total: usize,
    /// All of them, or for a large node those from `offset` on.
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
    store: &Store,
    view: &Snapshot,
    node: NamedOrBlankNodeRef,
    window: &Window,
) -> Result<Vec<Objects>> {
    // SPARQL cannot name a blank node.
    let most = if node.is_named_node() { MAX_READ_WHOLE + 1 } else { usize::MAX };
    let triples: Vec<_> = view
        .triples(Some(node), None, None)
        .take(most)
        .map(|triple| budget::check().and(triple))
        .collect::<Result<_>>()?;
    let mut groups = if triples.len() == most {
        of_large(store, view, node, window)?
    } else {
        of_triples(view, triples, window)
    };
    groups.retain(|group| group.total > 0);
    Ok(groups)
}

pub(super) fn of_triples(view: &dyn View, triples: Vec<Triple>, window: &Window) -> Vec<Objects> {
    let mut by_predicate: BTreeMap<NamedNode, FxHashSet<Term>> = BTreeMap::new();
    for triple in triples {
        by_predicate.entry(triple.predicate).or_default().insert(triple.object);
    }
    let groups = by_predicate
        .iter()
        .map(|(predicate, objects)| (predicate, role(view.rules(), predicate.as_ref()), objects));
    let groups = groups.filter(|(predicate, role, _)| window.shows(predicate, *role)).map(
        |(predicate, role, objects)| {
            let narrower = if role == Role::Link {
                narrower(view.rules(), predicate.as_ref(), by_predicate.keys())
            } else {
                Vec::new()
            };
            let is_most_specific = |object: &&Term| {
                !narrower.iter().any(|other| by_predicate[*other].contains(*object))
            };
            let objects: Vec<_> = objects.iter().filter(is_most_specific).cloned().collect();
            Objects { predicate: predicate.clone(), role, total: objects.len(), objects, offset: 0 }
        },
    );
    groups.collect()
}

fn of_large(
    store: &Store,
    view: &dyn View,
    node: NamedOrBlankNodeRef,
    window: &Window,
) -> Result<Vec<Objects>> {
    let mut counts = BTreeMap::new();
    for row in
        select(store, &format!("SELECT ?p (COUNT(*) AS ?count) {{ {node} ?p ?o }} GROUP BY ?p"))?
    {
        if let Some(Term::NamedNode(predicate)) = row.get("p") {
            counts.insert(predicate.clone(), count(&row));
        }
    }
    let mut groups = Vec::new();
    for (predicate, mut total) in counts.iter().map(|(predicate, total)| (predicate, *total)) {
        let role = role(view.rules(), predicate.as_ref());
        if !window.shows(predicate, role) {
            continue;
        }
        let mut pattern = format!("{node} {predicate} ?o");
        let others = if role == Role::Link {
            narrower(view.rules(), predicate.as_ref(), counts.keys())
        } else {
            Vec::new()
        };
        // A narrower link implies this one, so one that is as frequent covers them all.
        if others.iter().any(|other| counts[*other] >= total) {
            continue;
        }
        if !others.is_empty() {
            let others = Vec::from_iter(others.iter().map(ToString::to_string)).join(" ");
            pattern += &format!(" MINUS {{ VALUES ?p {{ {others} }} {node} ?p ?o }}");
        }
        let Window { offset, limit, .. } = *window;
        let rows =
            select(store, &format!("SELECT ?o {{ {pattern} }} OFFSET {offset} LIMIT {limit}"))?;
        if !others.is_empty() {
            let is_whole = offset == 0 && rows.len() < limit;
            total = if is_whole {
                rows.len()
            } else {
                select(store, &format!("SELECT (COUNT(*) AS ?count) {{ {pattern} }}"))?
                    .iter()
                    .map(count)
                    .sum()
            };
        }
        let objects = rows.iter().filter_map(|row| row.get("o").cloned()).collect();
        groups.push(Objects { predicate: predicate.clone(), role, total, objects, offset });
    }
    Ok(groups)
}

fn count(row: &QuerySolution) -> usize {
    if let Some(Term::Literal(count)) = row.get("count") {
        count.value().parse().unwrap_or(0)
    } else {
        0
    }
}

fn select(store: &Store, query: &str) -> Result<Vec<QuerySolution>> {
    Query::parse(query, None, Graphs::default(), true)?.run(store, |results| match results {
        QueryResults::Solutions(rows) => {
            rows.map(|row| budget::check().and(row.map_err(Error::io))).collect()
        }
        _ => Ok(Vec::new()),
    })
}
