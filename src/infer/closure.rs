//! A document in memory, with everything that follows from it.

use super::{Rules, is_axiom};
use crate::budget;
use crate::error::Result;
use crate::vocab::{ns::INFERRED_GRAPH, write};
use indexmap::{Equivalent, IndexSet};
use oxrdf::{
    BlankNode, GraphName, GraphNameRef, NamedOrBlankNodeRef, Quad, Term, TermRef, TripleRef,
};
use oxrdfio::RdfFormat;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::hash::{Hash, Hasher};
use std::io::Write;
use std::sync::Arc;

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
    terms: IndexSet<Interned, FxBuildHasher>,
    stated: IndexSet<([u32; 3], Option<u32>), FxBuildHasher>,
    has_named_graphs: bool,
    axioms: Vec<oxrdf::Triple>,
    /// Blank nodes are numbered as they come, so that the same input gives the same output.
    blank_nodes: FxHashMap<BlankNode, usize>,
}

/// A term that can be looked up by a borrowed one.
#[derive(PartialEq, Eq)]
pub(crate) struct Interned(pub Term);

impl Hash for Interned {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.as_ref().hash(state);
    }
}

impl Equivalent<Interned> for TermRef<'_> {
    fn equivalent(&self, other: &Interned) -> bool {
        *self == other.0.as_ref()
    }
}

impl Closure {
    /// An empty closure, under Kindred's vocabulary and alignments.
    pub fn new() -> Self {
        Self::default()
    }

    /// States a quad.
    pub fn insert(&mut self, quad: Quad) {
        let is_axiom = is_axiom(quad.as_ref().into());
        let triple =
            [quad.subject.into(), quad.predicate.into(), quad.object].map(|term| self.intern(term));
        let graph = match quad.graph_name {
            GraphName::NamedNode(name) => Some(self.intern(name.into())),
            GraphName::BlankNode(name) => Some(self.intern(name.into())),
            GraphName::DefaultGraph => None,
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
        let mut written = FxHashSet::default();
        for (triple, graph) in self.stated.iter().filter(|_| !only_inferred) {
            if !merges_graphs || written.insert(triple) {
                let graph =
                    graph.map_or(GraphNameRef::DefaultGraph, |graph| self.node(graph).into());
                writer.write(self.triple(*triple).in_graph(graph_for(format, graph)))?;
            }
        }
        let graph = graph_for(format, INFERRED_GRAPH.into());
        let mut inferred = 0;
        self.each_inferred(&self.rules(), |triple| {
            inferred += 1;
            Ok(writer.write(triple.in_graph(graph))?)
        })?;
        writer.finish()?;
        Ok((self.stated.len(), inferred))
    }

    fn rules(&self) -> Arc<Rules> {
        Rules::with_axioms(self.axioms.iter().map(|axiom| axiom.as_ref()))
    }

    fn each_inferred(
        &self,
        rules: &Rules,
        mut each: impl FnMut(TripleRef) -> Result<()>,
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

    fn intern(&mut self, mut term: Term) -> u32 {
        if let Term::BlankNode(node) = term {
            let next = self.blank_nodes.len();
            let number = self.blank_nodes.entry(node).or_insert(next);
            term = BlankNode::new_unchecked(format!("n{number}")).into();
        }
        self.terms.insert_full(Interned(term)).0 as u32
    }

    fn node(&self, id: u32) -> NamedOrBlankNodeRef<'_> {
        match &self.terms[id as usize].0 {
            Term::NamedNode(node) => node.into(),
            Term::BlankNode(node) => node.into(),
            Term::Literal(_) => unreachable!("only objects are literals"),
        }
    }

    fn triple(&self, [subject, predicate, object]: [u32; 3]) -> TripleRef<'_> {
        let NamedOrBlankNodeRef::NamedNode(predicate) = self.node(predicate) else {
            unreachable!("predicates are IRIs")
        };
        TripleRef::new(self.node(subject), predicate, &self.terms[object as usize].0)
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
