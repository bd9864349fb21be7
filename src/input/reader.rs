//! Any number of documents, read as one input.

use super::archive::{self, Archive};
use super::catalog::{Catalog, Export, Output};
use super::edit::{Edit, Existing, Incoming, Notices};
use super::foreign::{self, OTHER_WORKBOOK, Verdict};
use super::head::Head;
use super::intake::{Intake, Relationships};
use super::options::ReadOptions;
use super::record::{Description, Identity};
use super::source::{Document, Source};
use super::spool::Spool;
use super::summary::Census;
use super::withhold::Sieve;
use super::{format, rdf, record_formats, sheet};
use crate::error::{Error, Result};
use crate::vocab::{self, ns};
use oxrdf::{NamedNode, NamedNodeRef, Quad};
use rustc_hash::FxHashSet;
use std::sync::{Mutex, PoisonError};

/// Of the files of a folder or an archive that are passed over, this many are named.
const NAMED_MEMBERS: usize = 10;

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

/// The files of a folder or an archive, so far.
#[derive(Default)]
struct Members {
    read: usize,
    passed_over: usize,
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

    fn read_source(&mut self, source: Source, sink: Sink) -> Result<()> {
        let (name, verdict) = match source.as_folder()? {
            Some((name, files)) => {
                let mut members = Members::default();
                for file in files {
                    self.read_member(file.open(self.options)?, &mut members, sink)?;
                }
                (name.to_owned(), self.verdict_on(name, &members))
            }
            None => {
                let document = source.open(self.options)?;
                (document.name.clone(), self.read_document(document, false, sink)?)
            }
        };
        match verdict {
            Verdict::Read => Ok(()),
            Verdict::Foreign(cause) => Err(Error::input(cause).at(name)),
        }
    }

    /// Dumps come with a README, a licence or a schema, so what is foreign is only reported.
    fn read_member(&mut self, document: Document, members: &mut Members, sink: Sink) -> Result<()> {
        let name = document.name.clone();
        match self.read_document(document, true, sink)? {
            Verdict::Read => members.read += 1,
            Verdict::Foreign(cause) => {
                members.passed_over += 1;
                if members.passed_over <= NAMED_MEMBERS {
                    (self.notices)(format!("passed over {name}: {cause}"));
                }
            }
        }
        Ok(())
    }

    fn verdict_on(&mut self, name: &str, members: &Members) -> Verdict {
        if members.passed_over > NAMED_MEMBERS {
            let more = members.passed_over - NAMED_MEMBERS;
            (self.notices)(format!("passed over {more} more files of {name}"));
        }
        match members.read {
            0 => Verdict::Foreign("it holds no file that Kindred reads".into()),
            _ => Verdict::Read,
        }
    }

    fn read_document(
        &mut self,
        document: Document,
        is_member: bool,
        sink: Sink,
    ) -> Result<Verdict> {
        if archive::is_zip(document.bytes.head()) {
            return self.read_archive(Archive::open(document, &self.options.bytes_read)?, sink);
        }
        if document.format.is_some() {
            return self.read_rdf(document, sink);
        }
        let head = Head::of(&document);
        if let Some(format) = record_formats::detect(&head) {
            let Document { name, bytes, .. } = document;
            return self.read_records(&name, format.name, |intake| (format.read)(bytes, intake));
        }
        if let Some(cause) = foreign::refusal(&head) {
            return Ok(Verdict::Foreign(cause));
        }
        if is_member && !head.has_syntax() && !format::starts_with_statement(head.text()) {
            return Ok(Verdict::Foreign("it is in no format that Kindred reads".into()));
        }
        self.read_rdf(document, sink)
    }

    fn read_archive(&mut self, mut archive: Archive, sink: Sink) -> Result<Verdict> {
        if archive.has("xl/workbook.xml") {
            let name = archive.name.clone();
            return self
                .read_records(&name, sheet::NAME, |intake| sheet::read_workbook(archive, intake));
        }
        if archive.has("[Content_Types].xml") || archive.has("META-INF/manifest.xml") {
            return Ok(Verdict::Foreign(OTHER_WORKBOOK.into()));
        }
        let mut members = Members::default();
        for index in 0..archive.len() {
            if let Some(member) = archive.member(index)? {
                self.read_member(member, &mut members, sink)?;
            }
        }
        Ok(self.verdict_on(&archive.name, &members))
    }

    fn read_rdf(&mut self, document: Document, sink: Sink) -> Result<Verdict> {
        let options = self.options;
        let name = &document.name;
        let chosen_base = options.base.as_ref().map(NamedNode::as_str);
        let reading = rdf::Reading {
            name,
            format: document.format,
            hint: document.hint,
            base: chosen_base.or(document.address.as_deref()).or(options.address.as_deref()),
            is_base_chosen: chosen_base.is_some(),
            is_upload: options.is_upload(),
            lenient: options.lenient,
            keeps_blank_node_labels: options.streaming,
            contexts: &options.contexts,
        };
        let mut reserved = 0_u64;
        let verdict = rdf::read(document.bytes, &reading, self.notices, &mut |quad| {
            if ns::is_reserved(&quad.graph_name) {
                reserved += 1;
                return Ok(());
            }
            if let Some(census) = &mut self.census {
                census.count_statement(quad.as_ref().into());
            }
            sink(quad)
        })?;
        if reserved > 0 {
            (self.notices)(format!(
                "{name}: passed over {reserved} statements in {} or {}, which Kindred fills itself",
                ns::INFERRED_GRAPH,
                ns::VOCABULARY_GRAPH
            ));
        }
        Ok(verdict)
    }

    /// Has a reader of records fill the catalog.
    fn read_records(
        &mut self,
        name: &str,
        format: &str,
        read: impl FnOnce(&mut Intake) -> Result<()>,
    ) -> Result<Verdict> {
        if self.options.streaming {
            let cause = format!(
                "--stream cannot read {format}, whose links are resolved only at the end of the input"
            );
            return Err(Error::usage(cause).at(name));
        }
        let minter = self.options.minter();
        let catalog = match &mut self.catalog {
            Some(catalog) => catalog,
            none => none.insert(Catalog::new(minter.clone())?),
        };
        self.census.iter_mut().for_each(Census::note_records);
        read(&mut Intake {
            name,
            options: self.options,
            minter: &minter,
            catalog,
            census: self.census.as_mut(),
            notices: self.notices,
            relationships: &mut self.relationships,
        })?;
        Ok(Verdict::Read)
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
