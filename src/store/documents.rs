//! An index of documents, for work that needs no store.

use super::derive::derive;
use super::index::{Builder, Index, Mark};
use crate::budget;
use crate::error::Result;
use crate::infer::{Rules, is_axiom};
use crate::input::{Notices, ReadOptions, Reader, Source};
use oxrdf::{Quad, Triple};

impl Index {
    /// The documents as one dataset, with its inferences. It has no vocabulary graph, and its
    /// literals are as they were written.
    pub fn read(sources: Vec<Source>, options: &ReadOptions, notices: Notices) -> Result<Self> {
        Self::fill(|sink| Reader::new(options, notices).read_all(sources, sink))
    }

    /// Takes the quads that `feed` gives to its sink.
    pub fn fill(
        feed: impl FnOnce(&mut dyn FnMut(Quad) -> Result<()>) -> Result<()>,
    ) -> Result<Self> {
        let mut builder = Builder::new(None)?;
        let mut axioms: Vec<Triple> = Vec::new();
        feed(&mut |quad| {
            builder.add(quad.as_ref().into(), Mark::of(&quad.graph_name))?;
            axioms.extend(is_axiom(quad.as_ref().into()).then(|| quad.into()));
            budget::check()
        })?;
        let rules = Rules::with_axioms(axioms.iter().map(Triple::as_ref));
        let (mut terms, mut triples) = builder.sort()?;
        let derived = derive(&rules, &mut terms, &mut triples)?;
        terms.write(triples, &derived.added, None, rules, 0)
    }
}
