//! The dataset as it was at one moment, over any number of look-ups.
//!
//! Oxigraph isolates one iterator or one query, and has no snapshot to hand out. So each look-up
//! reads the live store and undoes the commits made since. No writer waits for a reader.

use super::Store;
use super::history::Moment;
use super::view::{Pattern, Rows, View, rows};
use crate::error::Result;
use crate::infer::Rules;
use oxrdf::{Dataset, NamedOrBlankNode, NamedOrBlankNodeRef, Quad};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::sync::Arc;

pub(crate) struct Snapshot {
    store: Store,
    rules: Arc<Rules>,
    has_repeats: bool,
    revision: u64,
    undo: RefCell<Undo>,
}

struct Undo {
    /// How far the history has been taken in.
    moment: Moment,
    commits: usize,
    /// For each quad that has changed, the number of the first commit that changed it.
    changed: FxHashMap<Quad, usize>,
    /// The changed quads that the snapshot has.
    restored: Dataset,
}

impl Undo {
    fn catch_up(&mut self) {
        while let Some(delta) = self.moment.advance() {
            self.commits += 1;
            for (quads, was_there) in [(&delta.added, false), (&delta.removed, true)] {
                for quad in quads {
                    if *self.changed.entry(quad.clone()).or_insert(self.commits) == self.commits
                        && was_there
                    {
                        self.restored.insert(quad);
                    }
                }
            }
        }
    }
}

impl Store {
    pub(crate) fn snapshot(&self) -> Snapshot {
        self.snapshot_with_moment().0
    }

    /// A snapshot, and the moment from which to follow the commits that it lacks.
    pub(crate) fn snapshot_with_moment(&self) -> (Snapshot, Moment) {
        let state = self.state();
        let undo = Undo {
            moment: state.moment.clone(),
            commits: 0,
            changed: FxHashMap::default(),
            restored: Dataset::new(),
        };
        let snapshot = Snapshot {
            store: self.clone(),
            rules: Arc::clone(&state.rules),
            has_repeats: state.repeats > 0,
            revision: state.revision,
            undo: RefCell::new(undo),
        };
        (snapshot, state.moment.clone())
    }
}

impl Snapshot {
    /// Differs between any two states of the data, across restarts too.
    pub fn revision(&self) -> u64 {
        self.revision
    }
}

impl View for Snapshot {
    fn quads(&self, Pattern { subject, predicate, object, graph }: Pattern) -> Rows<'_, Quad> {
        let mut undo = self.undo.borrow_mut();
        // Most of the catching up is done before the lock, which holds commits back.
        undo.catch_up();
        let live = {
            let _no_commit = self.store.state();
            undo.catch_up();
            rows(self.store.engine().quads_for_pattern(subject, predicate, object, graph))
        };
        let commits = undo.commits;
        if commits == 0 {
            return live;
        }
        let restored = undo.restored.quads_for_pattern(subject, predicate, object, graph);
        let restored: Vec<_> = restored.map(|quad| Ok(quad.into_owned())).collect();
        let has_changed = move |quad: &Quad| {
            self.undo.borrow().changed.get(quad).is_some_and(|first| *first <= commits)
        };
        Box::new(live.filter(move |quad| !quad.as_ref().is_ok_and(has_changed)).chain(restored))
    }

    fn named_graphs(&self) -> Rows<'_, NamedOrBlankNode> {
        rows(self.store.engine().named_graphs())
    }

    fn has_graph(&self, name: NamedOrBlankNodeRef) -> Result<bool> {
        if self.quads(Pattern::default().in_graph(name)).next().is_some() {
            return Ok(true);
        }
        Ok(self.store.engine().contains_named_graph(name)?)
    }

    fn rules(&self) -> &Rules {
        &self.rules
    }

    fn has_repeats(&self) -> bool {
        self.has_repeats
    }
}
