//! The little that the checker needs of a dataset, and an index that gives it for files.

use crate::budget;
use crate::error::Result;
use crate::infer::{Interned, Rules, as_node, is_axiom};
use crate::input::{Notices, ReadOptions, Reader, Source};
use crate::vocab::ns::PLACEHOLDER_GRAPH;
use indexmap::IndexSet;
use oxrdf::{NamedNodeRef, NamedOrBlankNodeRef, Quad, Term, TermRef, Triple, TripleRef};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::sync::Arc;

/// What to look for; `None` matches anything.
pub(crate) type Pattern<'a> =
    (Option<NamedOrBlankNodeRef<'a>>, Option<NamedNodeRef<'a>>, Option<TermRef<'a>>);

/// The stated triples of all graphs. The checker applies the rule table itself.
pub(crate) trait Stated {
    /// Calls `each` with every match. A triple that several graphs state may come more than once.
    fn each(&self, pattern: Pattern, each: &mut dyn FnMut(TripleRef) -> Result<()>) -> Result<()>;

    /// Whether the node only stands in for a MARC record that is not at hand.
    fn is_placeholder(&self, node: NamedOrBlankNodeRef) -> Result<bool>;

    fn matching(&self, pattern: Pattern) -> Result<Vec<Triple>> {
        let mut triples = Vec::new();
        self.each(pattern, &mut |triple| {
            triples.push(triple.into_owned());
            Ok(())
        })?;
        Ok(triples)
    }
}

/// Triples in memory, as numbers, sorted three ways so that every pattern is one range.
pub(crate) struct Index {
    terms: IndexSet<Interned, FxBuildHasher>,
    /// Order `n` holds each triple rotated left by `n`: SPO, POS and OSP.
    orders: [Order; 3],
    placeholders: FxHashSet<usize>,
    pub rules: Arc<Rules>,
}

struct Order {
    rows: Vec<[u32; 3]>,
    /// Where the rows that begin with each term start.
    starts: Vec<usize>,
}

impl Order {
    fn new(triples: &[[u32; 3]], rotation: usize, terms: usize) -> Self {
        let mut rows = triples.to_vec();
        rows.iter_mut().for_each(|row| row.rotate_left(rotation));
        rows.sort_unstable();
        rows.dedup();
        let mut starts = vec![0; terms + 1];
        rows.iter().for_each(|row| starts[row[0] as usize + 1] += 1);
        (1..=terms).for_each(|n| starts[n] += starts[n - 1]);
        Self { rows, starts }
    }

    fn starting_with(&self, prefix: &[u32]) -> &[[u32; 3]] {
        let Some(&first) = prefix.first() else { return &self.rows };
        let rows = &self.rows[self.starts[first as usize]..self.starts[first as usize + 1]];
        let rows = &rows[rows.partition_point(|row| row[..prefix.len()] < *prefix)..];
        &rows[..rows.partition_point(|row| row.starts_with(prefix))]
    }
}

impl Index {
    /// Reads the documents as one graph.
    pub fn read(sources: Vec<Source>, options: &ReadOptions, notices: Notices) -> Result<Self> {
        Self::fill(|sink| Reader::new(options, notices).read_all(sources, sink))
    }

    /// Takes the quads that `feed` gives to its sink.
    pub(super) fn fill(
        feed: impl FnOnce(&mut dyn FnMut(Quad) -> Result<()>) -> Result<()>,
    ) -> Result<Self> {
        let mut terms = IndexSet::<Interned, FxBuildHasher>::default();
        let (mut triples, mut axioms, mut placeholders) =
            (Vec::new(), Vec::new(), FxHashSet::default());
        feed(&mut |quad| {
            if is_axiom(quad.as_ref().into()) {
                axioms.push(Triple::from(quad.clone()));
            }
            let triple: [Term; 3] = [quad.subject.into(), quad.predicate.into(), quad.object];
            let numbers = triple.map(|term| terms.insert_full(Interned(term)).0);
            if quad.graph_name == PLACEHOLDER_GRAPH.into() {
                placeholders.insert(numbers[0]);
            }
            triples.push(numbers.map(|number| number as u32));
            budget::check()
        })?;
        let orders = [0, 1, 2].map(|rotation| Order::new(&triples, rotation, terms.len()));
        let rules = Rules::with_axioms(axioms.iter().map(Triple::as_ref));
        Ok(Self { terms, orders, placeholders, rules })
    }

    fn triple(&self, numbers: [u32; 3]) -> Option<TripleRef<'_>> {
        match numbers.map(|number| self.terms[number as usize].0.as_ref()) {
            [subject, TermRef::NamedNode(predicate), object] => {
                Some(TripleRef::new(as_node(subject)?, predicate, object))
            }
            _ => None,
        }
    }
}

impl Stated for Index {
    fn each(
        &self,
        (subject, predicate, object): Pattern,
        each: &mut dyn FnMut(TripleRef) -> Result<()>,
    ) -> Result<()> {
        let mut wanted: [Option<TermRef>; 3] =
            [subject.map(Into::into), predicate.map(Into::into), object];
        let rotation = match wanted {
            [None, Some(_), _] => 1,
            [_, None, Some(_)] => 2,
            _ => 0,
        };
        wanted.rotate_left(rotation);
        let (mut prefix, mut length) = ([0; 3], 0);
        for term in wanted.into_iter().flatten() {
            let Some(number) = self.terms.get_index_of(&term) else { return Ok(()) };
            prefix[length] = number as u32;
            length += 1;
        }
        for mut row in self.orders[rotation].starting_with(&prefix[..length]).iter().copied() {
            row.rotate_right(rotation);
            budget::check()?;
            self.triple(row).map_or(Ok(()), &mut *each)?;
        }
        Ok(())
    }

    fn is_placeholder(&self, node: NamedOrBlankNodeRef) -> Result<bool> {
        let number = self.terms.get_index_of(&TermRef::from(node));
        Ok(number.is_some_and(|number| self.placeholders.contains(&number)))
    }
}
