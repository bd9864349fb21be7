//! Any number of documents, read as one input.

mod documents;

use super::catalog::{Catalog, Export, Output};
use super::edit::{Edit, Existing, Incoming, Notices};
use super::intake::Relationships;
use super::options::ReadOptions;
use super::record::{Description, Identity};
use super::source::Source;
use super::spool::Spool;
use super::summary::Census;
use super::withhold::Sieve;
use crate::error::Result;
use crate::vocab;
use oxrdf::{NamedNodeRef, Quad};
use rustc_hash::FxHashSet;
use std::sync::{Mutex, PoisonError};

const ASSUMED_GRAPH: NamedNodeRef<'static> = NamedNodeRef::new_unchecked("urn:kindred:assumed");

type Sink<'a> = &'a mut dyn FnMut(Quad) -> Result<()>;

pub(crate) struct Reader<'a> {
    options: &'a ReadOptions,
    notices: Notices<'a>,
    /// None until there is a record.
    catalog: Option<Catalog>,
    relationships: Relationships,
    census: Option<Census>,
    sieve: Option<Sieve>,
}

impl<'a> Reader<'a> {
    pub fn new(options: &'a ReadOptions, notices: Notices<'a>) -> Self {
        let census = options.summary.as_ref().map(|_| {
            let assumed = if options.assume_agents { vocab::assumed_alignments() } else { &[] };
            Census::new([&options.axioms[..], assumed].concat(), options.streaming)
        });
        let sieve = Sieve::new(&options.withheld, &options.aliases, &options.axioms);
        let relationships = Relationships::default();
        Self { options, notices, catalog: None, relationships, census, sieve }
    }

    /// Gives `sink` the quads of the sources, except those of a reserved graph: as they are parsed,
    /// unless something is withheld. Records wait for [`Reader::finish`].
    pub fn read(&mut self, sources: impl IntoIterator<Item = Source>, sink: Sink) -> Result<()> {
        let mut sources = sources.into_iter();
        let Some(mut sieve) = self.sieve.take() else {
            return sources.try_for_each(|source| self.read_source(source, sink));
        };
        let scratch = Some(std::env::temp_dir()).filter(|_| !self.options.is_upload());
        let mut spool = Spool::new(scratch.as_deref())?;
        sources.try_for_each(|source| self.read_source(source, &mut |quad| spool.push(quad)))?;
        sieve.survey(|| spool.quads())?;
        spool.quads()?.try_for_each(|quad| sieve.pass(quad?).map_or(Ok(()), &mut *sink))?;
        self.sieve = Some(sieve);
        Ok(())
    }

    pub fn has_records(&self) -> bool {
        self.catalog.is_some()
    }

    /// Gives `sink` what had to wait for the end of the input.
    pub fn finish(
        mut self,
        existing: &dyn Existing,
        sink: &mut dyn FnMut(Edit) -> Result<()>,
    ) -> Result<()> {
        // A server has stated its assumptions when it started.
        if !self.options.is_upload() {
            self.assumptions().try_for_each(|quad| sink(Edit::Insert(quad)))?;
        }
        if let Some(sieve) = &mut self.sieve {
            sieve.removals(existing)?.into_iter().try_for_each(|quad| sink(Edit::Remove(quad)))?;
        }
        self.finish_records(existing, &mut |output| match output {
            Output::Edit(edit) => sink(edit),
            Output::Sole(quad) => sink(Edit::Insert(quad.into_owned())),
        })?;
        self.census.iter_mut().try_for_each(|census| census.learn_axioms(existing))?;
        self.summarize();
        Ok(())
    }

    /// The axioms of `--assume-agents`. As statements in a graph, a store keeps them and can drop them.
    fn assumptions(&self) -> impl Iterator<Item = Quad> + use<> {
        let axioms = if self.options.assume_agents { vocab::assumed_alignments() } else { &[] };
        axioms.iter().map(|axiom| axiom.clone().in_graph(ASSUMED_GRAPH))
    }

    fn finish_records(
        &mut self,
        existing: &dyn Existing,
        sink: &mut dyn FnMut(Output) -> Result<()>,
    ) -> Result<()> {
        let Some(catalog) = self.catalog.take() else { return Ok(()) };
        let census = self.census.as_mut();
        let progress = &self.options.records;
        let Some(sieve) = &mut self.sieve else {
            return catalog.finish(existing, census, progress, &|_, _| {}, sink, self.notices);
        };
        // Records are described on one thread and stated on another.
        let sieve = Mutex::new(sieve);
        let sieve = || sieve.lock().unwrap_or_else(PoisonError::into_inner);
        let mut sifted = |output: Output| match output.inserted_predicate() {
            Some(predicate) if !sieve().passes_predicate(predicate) => Ok(()),
            _ => sink(output),
        };
        let trim = |identity: &mut Identity, description: &mut Description| {
            sieve().trim(identity, description)
        };
        catalog.finish(existing, census, progress, &trim, &mut sifted, self.notices)
    }

    /// Ends a stream, in which nothing waits. The other ways to end call this.
    pub fn summarize(self) {
        self.sieve.iter().map(Sieve::report).for_each(&mut *self.notices);
        let (Some(census), Some(request)) = (self.census, &self.options.summary) else { return };
        let summary = census.finish();
        if request.is_told {
            summary.to_string().lines().for_each(|line| (self.notices)(line.to_owned()));
        }
        request.result.set(summary).ok();
    }

    /// Reads the documents where there is no store to amend.
    pub fn read_all(self, sources: impl IntoIterator<Item = Source>, sink: Sink) -> Result<()> {
        self.assumptions().try_for_each(&mut *sink)?;
        self.read_incoming(sources, &mut |incoming| sink(incoming.into_quad()))
    }

    /// Like [`Reader::read_all`], for a caller that need not keep what it will not meet again, and
    /// that applies the axioms of `--assume-agents` itself.
    pub fn read_incoming(
        mut self,
        sources: impl IntoIterator<Item = Source>,
        sink: &mut dyn FnMut(Incoming) -> Result<()>,
    ) -> Result<()> {
        let mut export = Export::default();
        let mut only_records = true;
        self.read(sources, &mut |quad| {
            only_records = false;
            export.hold(quad).map_or(Ok(()), |quad| sink(Incoming::Quad(quad)))
        })?;
        let mut removed = FxHashSet::default();
        self.finish_records(&export, &mut |output| match output {
            Output::Sole(quad) if only_records => sink(Incoming::Sole(quad)),
            Output::Sole(quad) => sink(Incoming::Quad(quad.into_owned())),
            Output::Edit(Edit::Insert(quad)) => sink(Incoming::Quad(quad)),
            Output::Edit(Edit::Remove(quad)) => {
                removed.insert(quad);
                Ok(())
            }
        })?;
        self.summarize();
        let mut kept = export.into_quads().filter(|quad| !removed.contains(quad));
        kept.try_for_each(|quad| sink(Incoming::Quad(quad)))
    }
}
