//! Records to edits: which version of each counts, and where every link leads.
//!
//! Neither is known before the last file is read, so records wait in a temporary file while only
//! the catalog stays in memory.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Seek};

use oxrdf::{NamedNode, NamedNodeRef, Quad};
use rustc_hash::FxHashSet;

use super::catalog::{Catalog, Holder, resolve};
use super::file::AuthorityFile;
use super::mapper::Mapper;
use super::placeholders::{Placeholders, Restated, moved, users_statements};
use super::record::Record;
use super::stored::{Link, RecordGraph, Stored};
use super::summary::Summary;
use super::tracing::Target;
use crate::budget;
use crate::error::{Error, Result};
use crate::input::{Edit, Existing};

const BUFFER: usize = 1 << 16;
/// An ambiguous link's report names this many of the agents it may mean.
const NAMED_CANDIDATES: usize = 5;

pub(crate) struct Loader {
    mapper: Mapper,
    catalog: Catalog,
    spool: BufWriter<File>,
    summary: Summary,
}

impl Loader {
    pub(crate) fn new(mapper: Mapper) -> Result<Self> {
        let spool = BufWriter::with_capacity(BUFFER, tempfile::tempfile().map_err(spool_error)?);
        Ok(Self { mapper, catalog: Catalog::default(), spool, summary: Summary::default() })
    }

    pub(crate) fn read(
        &mut self,
        mut file: AuthorityFile<'_>,
        notify: &mut dyn FnMut(String),
    ) -> Result<()> {
        while let Some(entry) = file.next(notify)? {
            self.catalog.add(&self.mapper.identity(&entry.record));
            entry.record.pack(&mut self.spool).map_err(spool_error)?;
        }
        self.summary.unreadable += file.unreadable;
        self.summary.not_authority += file.other_records;
        Ok(())
    }

    /// Emits the edits that bring `existing` up to date with the records read, then the summary.
    pub(crate) fn finish(
        self,
        existing: &dyn Existing,
        emit: &mut dyn FnMut(Edit) -> Result<()>,
        notify: &mut dyn FnMut(String),
    ) -> Result<()> {
        let Self { mapper, catalog, spool, summary } = self;
        let spool = spool.into_inner().map_err(|error| spool_error(error.into_error()))?;
        let stored = Stored::new(existing)?;
        let mut load = Load {
            mapper,
            catalog,
            stored,
            summary,
            placeholders: Placeholders::default(),
            emit,
            notify,
        };

        let mut affected = BTreeSet::new();
        if !stored.is_empty() {
            load.each_record(&spool, |load, index, record| {
                load.compare_with_stored(index, record, &mut affected)
            })?;
        }
        load.catalog.seal();
        load.each_record(&spool, Load::write_record)?;
        affected.retain(|key| !load.catalog.replaces(key));
        for key in &affected {
            load.resolve_again(key)?;
        }
        load.settle_placeholders(&affected)?;
        load.summary.to_string().lines().for_each(|line| (load.notify)(line.to_owned()));
        Ok(())
    }
}

fn spool_error(error: io::Error) -> Error {
    Error::io(error).at("the temporary file for MARC records")
}

struct Load<'a> {
    mapper: Mapper,
    catalog: Catalog,
    stored: Stored<'a>,
    summary: Summary,
    placeholders: Placeholders,
    emit: &'a mut dyn FnMut(Edit) -> Result<()>,
    notify: &'a mut dyn FnMut(String),
}

impl Load<'_> {
    fn each_record(
        &mut self,
        mut spool: &File,
        mut visit: impl FnMut(&mut Self, usize, &Record) -> Result<()>,
    ) -> Result<()> {
        spool.rewind().map_err(spool_error)?;
        let (mut input, mut record) = (BufReader::with_capacity(BUFFER, spool), Record::default());
        for index in 0..self.catalog.len() {
            budget::check()?;
            record.unpack(&mut input).map_err(spool_error)?;
            visit(self, index, &record)?;
        }
        Ok(())
    }

    /// Drops a record if the store has a newer version; else finds the links that it may affect.
    fn compare_with_stored(
        &mut self,
        index: usize,
        record: &Record,
        affected: &mut BTreeSet<String>,
    ) -> Result<()> {
        if !self.catalog.is_current(index) {
            return Ok(());
        }
        let identity = self.mapper.identity(record);
        let old = self.stored.graph(&identity.key)?;
        if old.version() > identity.version {
            self.catalog.supersede(index);
            return Ok(());
        }
        for key in BTreeSet::from_iter(identity.claims().map(|(_, key)| key).chain(old.keys())) {
            affected.extend(self.stored.records_seeking(key)?);
        }
        Ok(())
    }

    fn write_record(&mut self, index: usize, record: &Record) -> Result<()> {
        if !self.catalog.is_current(index) {
            self.summary.skip_older_version(record.see_also().count());
            return Ok(());
        }
        let identity = self.mapper.identity(record);
        let mut graph = RecordGraph::new(&identity.key);
        let mut links = Vec::new();
        for (designators, target) in
            self.mapper.describe(record, &identity, &mut graph, &mut self.summary)
        {
            let designators = designators.into_iter().map(NamedNode::into_string).collect();
            let (link, candidates) = self.link(designators, target)?;
            self.report_if_ambiguous(&identity.control_number, &link, &candidates);
            *match candidates.len() {
                0 => &mut self.summary.to_placeholders,
                1 => &mut self.summary.to_records,
                _ => &mut self.summary.ambiguous,
            } += 1;
            links.push(link);
        }
        if let Ok(agent) = &identity.agent {
            graph.link(NamedNodeRef::new_unchecked(&agent.iri), &links);
        }
        let mut old = Vec::new();
        if !self.stored.is_empty() {
            let graph = self.stored.graph(&identity.key)?;
            graph.links().iter().for_each(|link| self.placeholders.release(link));
            old = graph.quads;
        }
        self.replace(old, graph.quads)
    }

    /// Resolves the links of a stored record against the records that there are now.
    fn resolve_again(&mut self, record_key: &str) -> Result<()> {
        let graph = self.stored.graph(record_key)?;
        let Some((agent, control_number)) = graph.agent() else { return Ok(()) };
        let (before, mut after) = (graph.links(), Vec::new());
        for old in &before {
            let (new, candidates) = self.link(old.designators.clone(), old.target.clone())?;
            self.report_if_ambiguous(control_number, &new, &candidates);
            if new != *old {
                self.summary.stored_links_changed += 1;
                self.placeholders.release(old);
            }
            after.push(new);
        }
        let [old, new] = [before, after].map(|links| {
            let mut graph = RecordGraph::new(record_key);
            graph.link(agent, &links);
            graph.quads
        });
        self.replace(old, new)
    }

    fn candidates(&self, target: &Target) -> Result<Vec<Holder>> {
        resolve(target, |claim, key| {
            budget::check()?;
            let mut holders = self.catalog.holders(claim, key);
            for record_key in self.stored.records_with(claim.predicate(), key)? {
                if !self.catalog.replaces(&record_key) {
                    let graph = self.stored.graph(&record_key)?;
                    let agent = graph.agent().map_or("", |(agent, _)| agent.as_str()).to_owned();
                    holders.push(Holder { agent, index: None });
                }
            }
            Ok(holders)
        })
    }

    fn link(&mut self, designators: Vec<String>, target: Target) -> Result<(Link, Vec<Holder>)> {
        let candidates = self.candidates(&target)?;
        let object = match &candidates[..] {
            [only] => only.agent.clone(),
            _ => target.placeholder(&self.mapper.minter).into_string(),
        };
        let link = Link { designators, target, object, placeholder: candidates.len() != 1 };
        self.placeholders.point(&link);
        Ok((link, candidates))
    }

    fn report_if_ambiguous(&mut self, control_number: &str, link: &Link, candidates: &[Holder]) {
        if candidates.len() > 1 {
            let agents: Vec<_> = candidates
                .iter()
                .take(NAMED_CANDIDATES)
                .map(|holder| holder.agent.as_str())
                .collect();
            (self.notify)(format!(
                "{control_number}: the link to \"{}\" is ambiguous, and leads to a placeholder: {} agents match ({})",
                link.target.heading.label,
                candidates.len(),
                agents.join(", "),
            ));
        }
    }

    fn settle_placeholders(&mut self, resolved_again: &BTreeSet<String>) -> Result<()> {
        for (iri, change) in std::mem::take(&mut self.placeholders.changes) {
            let node = NamedNodeRef::new_unchecked(&iri);
            let is_rewritten =
                |key: &str| resolved_again.contains(key) || self.catalog.replaces(key);
            let Restated { old, new } = change.restate(node, self.stored, is_rewritten)?;
            match change.released.filter(|_| new.is_empty()) {
                Some(target) => self.retire(node, &target, old)?,
                None => self.replace(old, new)?,
            }
        }
        Ok(())
    }

    /// Removes a placeholder that no link points at, without losing what users have said of it.
    fn retire(&mut self, node: NamedNodeRef<'_>, target: &Target, own: Vec<Quad>) -> Result<()> {
        let said = users_statements(node, self.stored)?;
        match &self.candidates(target)?[..] {
            // An LC or GND IRI means the same with or without a record, and may be in other data.
            [_] if target.authority_iris().next().is_some() => {}
            [found] => {
                let agent = NamedNode::new_unchecked(&found.agent);
                self.summary.statements_moved += said.len() as u64;
                let restated = said.iter().map(|quad| moved(quad.clone(), node, &agent)).collect();
                self.replace(said, restated)?;
            }
            _ if !said.is_empty() => return Ok(()),
            _ => {}
        }
        self.replace(own, Vec::new())
    }

    /// Emits the difference between two sets of quads.
    fn replace(&mut self, old: Vec<Quad>, mut new: Vec<Quad>) -> Result<()> {
        if !old.is_empty() {
            let mut old = FxHashSet::from_iter(old);
            new.retain(|quad| !old.remove(quad));
            old.into_iter().try_for_each(|quad| (self.emit)(Edit::Remove(quad)))?;
        }
        new.into_iter().try_for_each(|quad| (self.emit)(Edit::Insert(quad)))
    }
}
