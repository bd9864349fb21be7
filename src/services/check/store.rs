//! Checking a write to a store before it commits.

use super::change::new_violations;
use super::graph::{self, Stated};
use super::{Lens, Report};
use crate::budget;
use crate::error::Result;
use crate::store::{Delta, Pattern, View};
use crate::vocab::ns::{PLACEHOLDER_GRAPH, is_reserved};
use oxrdf::{NamedOrBlankNodeRef, TripleRef};

struct InStore<'a>(&'a dyn View);

impl Stated for InStore<'_> {
    fn each(
        &self,
        (subject, predicate, object): graph::Pattern,
        each: &mut dyn FnMut(TripleRef) -> Result<()>,
    ) -> Result<()> {
        self.0.quads(Pattern::new(subject, predicate, object)).try_for_each(|quad| {
            budget::check()?;
            let quad = quad?;
            if is_reserved(&quad.graph_name) { Ok(()) } else { each(quad.as_ref().into()) }
        })
    }

    fn is_placeholder(&self, node: NamedOrBlankNodeRef) -> Result<bool> {
        let pattern = Pattern::new(Some(node), None, None).in_graph(PLACEHOLDER_GRAPH);
        Ok(self.0.quads(pattern).next().transpose()?.is_some())
    }
}

/// The violations that a write would add.
pub(crate) fn violations_added(
    before: &dyn View,
    after: &dyn View,
    delta: &Delta,
) -> Result<Report> {
    let stated =
        delta.added.iter().chain(&delta.removed).filter(|quad| !is_reserved(&quad.graph_name));
    let changed = stated.map(|quad| quad.clone().into()).collect();
    new_violations(
        &Lens::new(&InStore(before), before.rules()),
        &Lens::new(&InStore(after), after.rules()),
        changed,
    )
}
