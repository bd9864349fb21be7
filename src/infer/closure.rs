//! A document in memory, with everything that follows from it.

use super::axioms::is_axiom;
use super::interned::Interned;
use super::rules::Rules;
use crate::budget::{self, Budget, meter::unmetered};
use crate::error::{Error, Result};
use crate::vocab::{ns::INFERRED_GRAPH, write};
use indexmap::map::raw_entry_v1::{RawEntryApiV1, RawEntryMut};
use indexmap::{IndexMap, IndexSet};
use oxrdf::{
    BlankNode, GraphNameRef, NamedOrBlankNodeRef, Quad, QuadRef, Term, TermRef, TripleRef,
};
use oxrdfio::RdfFormat;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::BuildHasher;
use std::io::Write;
use std::sync::{Arc, mpsc};
use std::thread;

/// Triples pass between threads this many at a time, with this many batches waiting.
const BATCH: usize = 1024;
const BATCHES: usize = 16;

/// Statements and their consequences, with no store. Axioms count wherever they stand.
///
/// ```
/// use kindred::Closure;
/// use kindred::oxrdf::{GraphName, NamedNode, Quad};
///
/// let mut closure = Closure::new();
/// closure.insert(Quad::new(
///     NamedNode::new("http://example.org/todd")?,
///     NamedNode::new("https://w3id.org/kindred/terms/parent")?,
///     NamedNode::new("http://example.org/anne")?,
///     GraphName::DefaultGraph,
/// ));
/// let inferred: Vec<String> = closure.inferred()?.iter().map(|triple| triple.to_string()).collect();
/// assert!(inferred.contains(
///     &"<http://example.org/anne> <https://w3id.org/kindred/terms/child> <http://example.org/todd>".into()
/// ));
/// # Ok::<_, Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
pub struct Closure {
    /// A map and not a set, which would hash each new term twice.
    terms: IndexMap<Interned, (), FxBuildHasher>,
    stated: IndexSet<([u32; 3], Option<u32>), FxBuildHasher>,
    has_named_graphs: bool,
    axioms: Vec<oxrdf::Triple>,
    /// Blank nodes are numbered as they come, so that the same input gives the same output.
    blank_nodes: FxHashMap<BlankNode, usize>,
}

impl std::fmt::Debug for Closure {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut debug = formatter.debug_struct("Closure");
        debug.field("stated", &self.stated.len()).field("axioms", &self.axioms.len());
        debug.finish_non_exhaustive()
    }
}

impl Closure {
    /// An empty closure, under Kindred's vocabulary and alignments.
    pub fn new() -> Self {
        Self::default()
    }

    /// States a quad.
    pub fn insert(&mut self, quad: Quad) {
        self.state(quad.as_ref());
    }

    /// States what `read` passes on, using a second thread so that reading need not wait.
    pub(crate) fn fill(
        &mut self,
        read: impl FnOnce(&mut dyn FnMut(Quad)) -> Result<()>,
    ) -> Result<()> {
        thread::scope(|scope| {
            let (send_full, full) = mpsc::sync_channel::<Vec<Quad>>(BATCHES);
            // Batches go back to be emptied, so that memory is freed by the thread that took it.
            let (send_used, used) = mpsc::channel();
            thread::Builder::new().spawn_scoped(scope, move || {
                for batch in full {
                    batch.iter().for_each(|quad| self.state(quad.as_ref()));
                    send_used.send(batch).ok();
                }
            })?;
            let mut batch = Vec::new();
            read(&mut |quad| {
                batch.push(quad);
                if batch.len() == BATCH {
                    let mut empty = used.try_recv().unwrap_or_default();
                    empty.clear();
                    // Sending fails only if the other thread panicked, which the scope passes on.
                    send_full.send(std::mem::replace(&mut batch, empty)).ok();
                }
            })?;
            send_full.send(batch).ok();
            Ok(())
        })
    }

    fn state(&mut self, quad: QuadRef) {
        let is_axiom = is_axiom(quad.into());
        let triple =
            [quad.subject.into(), quad.predicate.into(), quad.object].map(|term| self.intern(term));
        let graph = match quad.graph_name {
            GraphNameRef::NamedNode(name) => Some(self.intern(name.into())),
            GraphNameRef::BlankNode(name) => Some(self.intern(name.into())),
            GraphNameRef::DefaultGraph => None,
        };
        self.has_named_graphs |= graph.is_some();
        if self.stated.insert((triple, graph)) && is_axiom {
            self.axioms.push(self.triple(triple).into_owned());
        }
    }

    /// Adds a rule without stating its axiom.
    pub(crate) fn assume(&mut self, axiom: oxrdf::Triple) {
        self.axioms.push(axiom);
    }

    /// What follows and is not stated, each triple once.
    pub fn inferred(&self) -> Result<Vec<oxrdf::Triple>> {
        let mut inferred = Vec::new();
        self.each_inferred(&self.rules(), |triple| {
            inferred.push(triple.into_owned());
            Ok(())
        })?;
        Ok(inferred)
    }

    /// Writes the statements, unless `only_inferred`, then their consequences, and returns how many
    /// of each there are. A dataset format keeps the graphs and adds the inferred graph.
    pub(crate) fn write(
        &self,
        format: RdfFormat,
        only_inferred: bool,
        output: impl Write,
    ) -> Result<(usize, usize)> {
        let mut writer = write::QuadWriter::new(format, output);
        let merges_graphs =
            self.has_named_graphs && graph_for(format, INFERRED_GRAPH.into()).is_default_graph();
        let rules = &self.rules();
        thread::scope(|scope| {
            // Consequences are worked out while the statements are written.
            let (send, batches) = mpsc::sync_channel(BATCHES);
            let infer = move || {
                let empty = || unmetered(|| Vec::with_capacity(BATCH));
                let mut batch = empty();
                self.each_inferred(rules, |triple| {
                    batch.push(triple);
                    if batch.len() == BATCH {
                        send.send(std::mem::replace(&mut batch, empty())).map_err(Error::io)?;
                    }
                    Ok(())
                })?;
                send.send(batch).map_err(Error::io)
            };
            let budget = Budget::current();
            let inferring =
                thread::Builder::new().spawn_scoped(scope, move || budget.share(infer))?;
            let mut written = FxHashSet::default();
            for (triple, graph) in self.stated.iter().filter(|_| !only_inferred) {
                if !merges_graphs || written.insert(triple) {
                    let graph =
                        graph.map_or(GraphNameRef::DefaultGraph, |graph| self.node(graph).into());
                    writer.write(self.triple(*triple).in_graph(graph_for(format, graph)))?;
                }
            }
            let (graph, mut inferred) = (graph_for(format, INFERRED_GRAPH.into()), 0);
            for batch in batches {
                budget::check()?;
                inferred += batch.len();
                batch.iter().try_for_each(|triple| writer.write(triple.in_graph(graph)))?;
                unmetered(|| drop(batch));
            }
            inferring.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            writer.finish()?.flush()?;
            Ok((self.stated.len(), inferred))
        })
    }

    fn rules(&self) -> Arc<Rules> {
        Rules::with_axioms(self.axioms.iter().map(|axiom| axiom.as_ref()))
    }

    fn each_inferred<'a>(
        &'a self,
        rules: &'a Rules,
        mut each: impl FnMut(TripleRef<'a>) -> Result<()>,
    ) -> Result<()> {
        let concerned = || {
            self.stated.iter().map(|(ids, _)| *ids).filter(|ids| rules.concerns(self.triple(*ids)))
        };
        let mut known: FxHashSet<[u32; 3]> = concerned().collect();
        // Terms of the rules that the data never mentions get the numbers after the data's.
        let mut extra: IndexSet<TermRef, FxBuildHasher> = IndexSet::default();
        let mut consequences = Vec::new();
        for ids in concerned() {
            budget::check()?;
            let premise = self.triple(ids);
            rules.consequences(premise, |triple| consequences.push(triple));
            for triple in consequences.drain(..) {
                let key = [triple.subject.into(), triple.predicate.into(), triple.object].map(
                    |term: TermRef| {
                        if term == premise.subject.into() {
                            ids[0]
                        } else if term == premise.object {
                            ids[2]
                        } else {
                            let index = self.terms.get_index_of(&term);
                            index.unwrap_or_else(|| self.terms.len() + extra.insert_full(term).0)
                                as u32
                        }
                    },
                );
                if known.insert(key) {
                    each(triple)?;
                }
            }
        }
        Ok(())
    }

    fn intern(&mut self, term: TermRef) -> u32 {
        let renamed;
        let term = match term {
            TermRef::BlankNode(node) => {
                let next = self.blank_nodes.len();
                let number = self.blank_nodes.entry(node.into_owned()).or_insert(next);
                renamed = BlankNode::new_unchecked(format!("n{number}"));
                renamed.as_ref().into()
            }
            term => term,
        };
        let hash = FxBuildHasher.hash_one(term);
        let entry = self.terms.raw_entry_mut_v1().from_key_hashed_nocheck(hash, &term);
        let id = entry.index() as u32;
        if let RawEntryMut::Vacant(new) = entry {
            new.insert_hashed_nocheck(hash, Interned(term.into_owned()), ());
        }
        id
    }

    fn term(&self, id: u32) -> &Term {
        let (Interned(term), ()) =
            self.terms.get_index(id as usize).expect("ids come from the map");
        term
    }

    fn node(&self, id: u32) -> NamedOrBlankNodeRef<'_> {
        match self.term(id) {
            Term::NamedNode(node) => node.into(),
            Term::BlankNode(node) => node.into(),
            Term::Literal(_) => unreachable!("only objects are literals"),
        }
    }

    fn triple(&self, [subject, predicate, object]: [u32; 3]) -> TripleRef<'_> {
        let NamedOrBlankNodeRef::NamedNode(predicate) = self.node(predicate) else {
            unreachable!("predicates are IRIs")
        };
        TripleRef::new(self.node(subject), predicate, self.term(object))
    }
}

/// Where a statement of `graph` goes in a document: N-Quads and TriG keep graphs, the rest merge them.
pub(crate) fn graph_for(format: RdfFormat, graph: GraphNameRef<'_>) -> GraphNameRef<'_> {
    if matches!(format, RdfFormat::NQuads | RdfFormat::TriG) {
        graph
    } else {
        GraphNameRef::DefaultGraph
    }
}
