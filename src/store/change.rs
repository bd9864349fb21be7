//! The one writer. A change commits together with its consequences, or not at all.

use super::Store;
use super::history::Delta;
use super::view::{Pattern, Rows, View, rows};
use crate::budget;
use crate::error::{Error, ErrorKind, Result};
use crate::infer::{AXIOM_PATTERNS, Rules, is_axiom};
use crate::vocab::ns::{INFERRED_GRAPH, is_reserved};
use oxigraph::store::Transaction;
use oxrdf::{GraphNameRef, NamedOrBlankNode, NamedOrBlankNodeRef, Quad, Term, Triple, TripleRef};
use rustc_hash::{FxHashMap, FxHashSet};
use spareval::ExpressionTerm;
use std::sync::{Arc, PoisonError};

/// Sees the dataset before and after a change, just before the commit, and may refuse it.
pub(crate) type Guard<'a> = &'a dyn Fn(&dyn View, &dyn View, &Delta) -> Result<()>;

pub(crate) struct Change<'a> {
    transaction: Transaction<'a>,
    rules: Arc<Rules>,
    repeats: u64,
    /// Each quad that differs from the committed state, and whether it is there now.
    differences: FxHashMap<Quad, bool>,
    /// Triples stated or withdrawn since the inferred graph was last brought up to date.
    unsettled: FxHashSet<Triple>,
}

impl Store {
    /// Applies a change whole, or on any error not at all.
    pub(crate) fn write<T>(
        &self,
        guard: Option<Guard>,
        apply: impl FnOnce(&mut Change) -> Result<T>,
    ) -> Result<T> {
        let mut folder = self.0.writer.lock().unwrap_or_else(PoisonError::into_inner);
        let (rules, repeats) = {
            let state = self.state();
            (Arc::clone(&state.rules), state.repeats)
        };
        let transaction = self.engine().start_transaction()?;
        let mut change = Change {
            transaction,
            rules,
            repeats,
            differences: FxHashMap::default(),
            unsettled: FxHashSet::default(),
        };
        // Nothing may unwind past the transaction: that would poison the in-memory store's lock.
        let (value, delta) = budget::catching(|| {
            let value = apply(&mut change)?;
            change.settle()?;
            let delta = change.take_delta();
            if let Some(guard) = guard {
                guard(&self.snapshot(), &change, &delta)?;
            }
            budget::check()?;
            Ok((value, delta))
        })?;

        if let Some(folder) = folder.as_mut() {
            folder.before_commit(repeats.max(change.repeats))?;
        }
        {
            let mut state = self.0.state.write().unwrap_or_else(PoisonError::into_inner);
            change.transaction.commit()?;
            state.rules = change.rules;
            state.repeats = change.repeats;
            state.revision = super::fresh_revision();
            state.census.apply(&delta);
            state.moment.record(delta);
        }
        folder.as_ref().map_or(Ok(()), |folder| folder.sync_log())?;
        Ok(value)
    }
}

/// Fails for the graphs that only Kindred writes to.
pub(crate) fn require_writable<'a>(graph: impl Into<GraphNameRef<'a>>) -> Result<()> {
    let graph = graph.into();
    if is_reserved(graph) {
        return Err(Error::new(
            ErrorKind::Forbidden,
            format!("{graph} is filled by Kindred and cannot be written to"),
        ));
    }
    Ok(())
}

/// The term as the store will give it back: `"01"^^xsd:int` is `1`.
pub(crate) fn canonical(term: Term) -> Term {
    if term.is_literal() { ExpressionTerm::from(term).into() } else { term }
}

/// The rules of the axioms that a view states, in any graph of the user's.
pub(super) fn stated_rules<'a>(quads: impl Fn(Pattern) -> Rows<'a, Quad>) -> Result<Arc<Rules>> {
    let mut axioms = Vec::new();
    for (predicate, object) in AXIOM_PATTERNS {
        for quad in quads(Pattern::new(None, Some(predicate), object.map(Into::into))) {
            axioms.extend(Some(quad?).filter(|quad| !is_reserved(&quad.graph_name)));
        }
    }
    Ok(Rules::with_axioms(axioms.iter().map(|quad| quad.as_ref().into())))
}

impl Change<'_> {
    pub fn insert(&mut self, quad: Quad) -> Result<()> {
        self.state(quad, true)
    }

    pub fn remove(&mut self, quad: Quad) -> Result<()> {
        self.state(quad, false)
    }

    /// Removes the triple from every graph of the user's that states it.
    pub fn remove_everywhere(&mut self, triple: Triple) -> Result<()> {
        let graphs =
            self.graphs_stating(triple.as_ref())?.into_iter().filter(|graph| !is_reserved(graph));
        graphs.map(|graph| triple.clone().in_graph(graph)).try_for_each(|quad| self.remove(quad))
    }

    pub fn clear_graph(&mut self, graph: GraphNameRef) -> Result<()> {
        require_writable(graph)?;
        let quads =
            self.quads(Pattern::default().in_graph(graph)).map(|quad| budget::check().and(quad));
        let quads: Vec<_> = quads.collect::<Result<_>>()?;
        quads.into_iter().try_for_each(|quad| self.remove(quad))
    }

    pub fn create_graph(&mut self, name: NamedOrBlankNodeRef) -> Result<()> {
        require_writable(name)?;
        self.transaction.insert_named_graph(name);
        Ok(())
    }

    pub fn drop_graph(&mut self, name: NamedOrBlankNodeRef) -> Result<()> {
        self.clear_graph(name.into())?;
        Ok(self.transaction.remove_named_graph(name)?)
    }

    fn state(&mut self, mut quad: Quad, is_stated: bool) -> Result<()> {
        budget::check()?;
        require_writable(&quad.graph_name)?;
        quad.object = canonical(quad.object);
        let triple = Triple::from(quad.clone());
        if self.transaction.contains(&quad)? == is_stated {
            return Ok(());
        }
        if self.is_stated_in(triple.as_ref(), &|graph| *graph != quad.graph_name)? {
            self.repeats = self.repeats.saturating_add_signed(if is_stated { 1 } else { -1 });
        }
        self.unsettled.insert(triple);
        self.put(quad, is_stated);
        Ok(())
    }

    /// Adds a quad that is missing, or takes away one that is there.
    fn put(&mut self, quad: Quad, is_there: bool) {
        if is_there {
            self.transaction.insert(&quad);
        } else {
            self.transaction.remove(&quad);
        }
        if self.differences.remove(&quad).is_none() {
            self.differences.insert(quad, is_there);
        }
    }

    /// Brings the inferred graph up to date with what has been stated and withdrawn.
    pub fn settle(&mut self) -> Result<()> {
        let unsettled = std::mem::take(&mut self.unsettled);
        let old_rules = Arc::clone(&self.rules);
        let axioms: Vec<_> = unsettled.iter().filter(|triple| is_axiom(triple.as_ref())).collect();
        if !axioms.is_empty() {
            self.rules = stated_rules(|pattern| self.quads(pattern))?;
        }
        let new_rules = Arc::clone(&self.rules);

        // Every triple whose place in the inferred graph is in doubt, and whether it is known to follow.
        let mut doubtful: FxHashMap<Triple, bool> = FxHashMap::default();
        let mut doubt = |triple: TripleRef, follows: bool| {
            *doubtful.entry(triple.into_owned()).or_default() |= follows
        };
        for triple in unsettled.iter().map(Triple::as_ref) {
            budget::check()?;
            if !old_rules.concerns(triple) && !new_rules.concerns(triple) {
                continue;
            }
            doubt(triple, false);
            old_rules.consequences(triple, |consequence| doubt(consequence, false));
            if self.is_stated_in(triple, &|graph| !is_reserved(graph))? {
                new_rules.consequences(triple, |consequence| doubt(consequence, true));
            }
        }
        let mut touched = FxHashSet::default();
        for axiom in axioms.into_iter().map(Triple::as_ref) {
            budget::check()?;
            match (old_rules.would_change(axiom), new_rules.would_change(axiom)) {
                (true, false) => touched.extend(new_rules.premises_using(axiom)),
                (false, true) => touched.extend(old_rules.premises_using(axiom)),
                _ => {}
            }
        }
        for (predicate, class) in touched {
            for quad in self.quads(Pattern::new(None, Some(predicate), class)) {
                budget::check()?;
                let quad = quad?;
                if !is_reserved(&quad.graph_name) {
                    let mut lost = FxHashSet::default();
                    old_rules.consequences(quad.as_ref().into(), |consequence| {
                        _ = lost.insert(consequence)
                    });
                    let before = lost.clone();
                    new_rules.consequences(quad.as_ref().into(), |consequence| {
                        lost.remove(&consequence);
                        if !before.contains(&consequence) {
                            doubt(consequence, true);
                        }
                    });
                    lost.into_iter().for_each(|consequence| doubt(consequence, false));
                }
            }
        }
        doubtful.into_iter().try_for_each(|(triple, follows)| self.decide(triple, follows))
    }

    /// A triple is in the inferred graph exactly when it follows and is stated nowhere.
    fn decide(&mut self, triple: Triple, follows: bool) -> Result<()> {
        budget::check()?;
        let belongs = !self.is_stated_in(triple.as_ref(), &|_| true)?
            && (follows || !self.premises(triple.as_ref())?.is_empty());
        let quad = triple.in_graph(INFERRED_GRAPH);
        if self.transaction.contains(&quad)? != belongs {
            self.put(quad, belongs);
        }
        Ok(())
    }

    fn take_delta(&mut self) -> Delta {
        let mut delta = Delta::default();
        for (quad, is_there) in std::mem::take(&mut self.differences) {
            if is_there { &mut delta.added } else { &mut delta.removed }.push(quad);
        }
        delta
    }
}

impl View for Change<'_> {
    fn quads(&self, Pattern { subject, predicate, object, graph }: Pattern) -> Rows<'_, Quad> {
        rows(self.transaction.quads_for_pattern(subject, predicate, object, graph))
    }

    fn named_graphs(&self) -> Rows<'_, NamedOrBlankNode> {
        rows(self.transaction.named_graphs())
    }

    fn has_graph(&self, name: NamedOrBlankNodeRef) -> Result<bool> {
        Ok(self.transaction.contains_named_graph(name)?)
    }

    fn rules(&self) -> &Rules {
        &self.rules
    }

    fn has_repeats(&self) -> bool {
        self.repeats > 0
    }
}
