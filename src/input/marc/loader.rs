//! Records to edits: which version of each counts, and where every link leads.
//!
//! Neither is known before the last file is read, so records wait in a temporary file while only
//! the catalog stays in memory.

use std::collections::BTreeSet;
use std::sync::mpsc;
use std::thread;

use oxrdf::{NamedNode, NamedNodeRef, Quad, QuadRef};
use rustc_hash::FxHashSet;

use super::catalog::{Catalog, Holder, resolve};
use super::file::AuthorityFile;
use super::identity::Identity;
use super::mapper::Mapper;
use super::placeholders::{Placeholders, Restated, moved, users_statements};
use super::record::Record;
use super::spool::{Mapped, Spool};
use super::statements::Statements;
use super::stored::{Link, Stored, link_statements};
use super::summary::{Resolution, Summary};
use super::tracing::Target;
use crate::budget::{self, meter::unmetered};
use crate::error::{Error, Result};
use crate::input::{Edit, Existing};

/// An ambiguous link's report names this many of the agents it may mean.
const NAMED_CANDIDATES: usize = 5;
const BATCH_RECORDS: usize = 64;

pub(crate) enum Output<'a> {
    Edit(Edit),
    /// An insertion whose triple is in no other quad of any record or placeholder.
    Sole(QuadRef<'a>),
}

pub(crate) struct Loader {
    mapper: Mapper,
    catalog: Catalog,
    spool: Spool,
    summary: Summary,
}

impl Loader {
    pub(crate) fn new(mapper: Mapper) -> Result<Self> {
        let spool = Spool::new()?;
        Ok(Self { mapper, catalog: Catalog::default(), spool, summary: Summary::default() })
    }

    pub(crate) fn read(
        &mut self,
        mut file: AuthorityFile<'_>,
        notify: &mut dyn FnMut(String),
    ) -> Result<()> {
        let Self { mapper, catalog, spool, .. } = self;
        thread::scope(|scope| {
            // Working out who a record is about takes as long as parsing it.
            let (send, batches) = mpsc::sync_channel::<Vec<Record>>(4);
            thread::Builder::new().spawn_scoped(scope, move || {
                batches
                    .into_iter()
                    .flatten()
                    .for_each(|record| catalog.add(&mapper.identity(&record)));
            })?;
            let mut batch = Vec::new();
            while let Some(entry) = file.next(notify)? {
                spool.push(&entry.record)?;
                unmetered(|| batch.push(entry.record.clone()));
                if batch.len() == BATCH_RECORDS {
                    send.send(std::mem::take(&mut batch)).map_err(Error::io)?;
                }
            }
            send.send(batch).map_err(Error::io)
        })?;
        self.summary.unreadable += file.unreadable;
        self.summary.not_authority += file.other_records;
        Ok(())
    }

    /// Emits the edits that bring `existing` up to date with the records read, then the summary.
    pub(crate) fn finish(
        self,
        existing: &dyn Existing,
        emit: &mut dyn FnMut(Output) -> Result<()>,
        notify: &mut dyn FnMut(String),
    ) -> Result<()> {
        let Self { mapper, mut catalog, mut spool, mut summary } = self;
        let stored = Stored::new(existing)?;
        let mut affected = BTreeSet::new();
        if !stored.is_empty() {
            spool.each(|index, record| {
                compare_with_stored(
                    index,
                    &mapper.identity(record),
                    &mut catalog,
                    stored,
                    &mut affected,
                )
            })?;
        }
        catalog.seal();
        affected.retain(|key| !catalog.replaces(key));

        let (mapper, catalog) = (&mapper, &catalog);
        let (resolution, placeholders) = Default::default();
        let mut load = Load { mapper, catalog, stored, resolution, placeholders, emit, notify };
        spool.each_mapped(mapper, catalog, &mut summary, |record, statements| {
            load.write_record(record, statements)
        })?;
        for key in &affected {
            load.resolve_again(key)?;
        }
        load.settle_placeholders(&affected)?;
        summary.resolution = load.resolution;
        summary.to_string().lines().for_each(|line| notify(line.to_owned()));
        Ok(())
    }
}

/// Drops a record if the store has a newer version; else finds the links that it may affect.
fn compare_with_stored(
    index: usize,
    identity: &Identity,
    catalog: &mut Catalog,
    stored: Stored<'_>,
    affected: &mut BTreeSet<String>,
) -> Result<()> {
    if !catalog.is_current(index) {
        return Ok(());
    }
    let old = stored.graph(&identity.key)?;
    if old.version() > identity.version {
        catalog.supersede(index);
        return Ok(());
    }
    for key in BTreeSet::from_iter(identity.claims().map(|(_, key)| key).chain(old.keys())) {
        affected.extend(stored.records_seeking(key)?);
    }
    Ok(())
}

struct Load<'a> {
    mapper: &'a Mapper,
    catalog: &'a Catalog,
    stored: Stored<'a>,
    resolution: Resolution,
    placeholders: Placeholders,
    emit: &'a mut dyn FnMut(Output) -> Result<()>,
    notify: &'a mut dyn FnMut(String),
}

impl Load<'_> {
    fn write_record(&mut self, record: &Mapped, statements: &Statements) -> Result<()> {
        let identity = &record.identity;
        let mut links = Vec::new();
        for (designators, target) in &record.links {
            let designators = designators.iter().map(|designator| designator.as_str().to_owned());
            let (link, candidates) = self.link(designators.collect(), target.clone())?;
            self.report_if_ambiguous(&identity.control_number, &link, &candidates);
            *match candidates.len() {
                0 => &mut self.resolution.to_placeholders,
                1 => &mut self.resolution.to_records,
                _ => &mut self.resolution.ambiguous,
            } += 1;
            links.push(link);
        }
        let agent = identity.agent.as_ref().ok().filter(|_| !links.is_empty());
        let linked = agent.map(|agent| {
            link_statements(&identity.key, NamedNodeRef::new_unchecked(&agent.iri), &links)
        });
        let mut new =
            statements.quads(record.rows.clone()).chain(linked.iter().flat_map(Statements::all));
        if self.stored.is_empty() && !self.catalog.shares_its_agent(record.index) {
            return new.try_for_each(|quad| (self.emit)(Output::Sole(quad)));
        }
        let old = self.stored.graph(&identity.key)?;
        old.links().iter().for_each(|link| self.placeholders.release(link));
        self.replace(old.quads, new.map(QuadRef::into_owned).collect())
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
                self.resolution.stored_links_changed += 1;
                self.placeholders.release(old);
            }
            after.push(new);
        }
        let [old, new] = [before, after].map(|links| {
            link_statements(record_key, agent, &links).all().map(QuadRef::into_owned).collect()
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
                self.resolution.statements_moved += said.len() as u64;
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
            old.into_iter().try_for_each(|quad| (self.emit)(Output::Edit(Edit::Remove(quad))))?;
        }
        new.into_iter().try_for_each(|quad| (self.emit)(Output::Edit(Edit::Insert(quad))))
    }
}
