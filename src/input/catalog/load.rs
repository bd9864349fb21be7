//! Resolves links, and emits the difference between each record and what is stored of it.

use std::collections::BTreeSet;

use oxrdf::{NamedNode, NamedNodeRef, Quad, QuadRef};
use rustc_hash::{FxHashMap, FxHashSet};

use super::account::{Aftermath, Resolution};
use super::describe::state_links;
use super::index::Index;
use super::notes::{End, ResolvedLink};
use super::placeholders::{Placeholders, Restated, moved, users_statements};
use super::resolve::{Holder, resolve};
use super::spool::Mapped;
use super::statements::Statements;
use super::stored::Stored;
use crate::budget;
use crate::error::Result;
use crate::input::edit::Edit;
use crate::input::record::identifiers::{authority_iri, canonical};
use crate::input::record::{Link, Minter, Target, Traits};

/// An ambiguous link's report names this many of the agents it may mean.
const NAMED_CANDIDATES: usize = 5;

pub(crate) enum Output<'a> {
    Edit(Edit),
    /// An insertion whose triple is in no other quad of any record or placeholder, unless it links
    /// two agents: a sheet of links may state that again.
    Sole(QuadRef<'a>),
}

impl Output<'_> {
    pub fn inserted_predicate(&self) -> Option<NamedNodeRef<'_>> {
        match self {
            Self::Edit(Edit::Insert(quad)) => Some(quad.predicate.as_ref()),
            Self::Edit(Edit::Remove(_)) => None,
            Self::Sole(quad) => Some(quad.predicate),
        }
    }
}

/// What an end of a link leads to, from the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Found {
    Record,
    Iri,
    Nothing,
    Several,
}

pub(super) struct Load<'a> {
    minter: &'a Minter,
    index: &'a Index,
    stored: Stored<'a>,
    placeholders: Placeholders,
    aftermath: Aftermath,
    /// The first label of each agent that several records of this load describe.
    shared_labels: FxHashMap<String, String>,
    /// Kept for its memory.
    link_statements: Statements,
    emit: &'a mut dyn FnMut(Output) -> Result<()>,
    notify: &'a mut dyn FnMut(String),
}

impl<'a> Load<'a> {
    pub fn new(
        minter: &'a Minter,
        index: &'a Index,
        stored: Stored<'a>,
        emit: &'a mut dyn FnMut(Output) -> Result<()>,
        notify: &'a mut dyn FnMut(String),
    ) -> Self {
        Self {
            minter,
            index,
            stored,
            placeholders: Placeholders::default(),
            aftermath: Aftermath::default(),
            shared_labels: FxHashMap::default(),
            link_statements: Statements::default(),
            emit,
            notify,
        }
    }

    pub fn write_record(
        &mut self,
        record: &Mapped,
        statements: &Statements,
        resolution: &mut Resolution,
    ) -> Result<()> {
        let identity = &record.identity;
        let mut links = Vec::with_capacity(record.links.len());
        for link in &record.links {
            let (resolved, found) = self.resolve_link(link.clone(), &identity.control_number)?;
            *match found {
                Found::Record => &mut resolution.to_records,
                Found::Iri => &mut resolution.to_iris,
                Found::Nothing => &mut resolution.to_placeholders,
                Found::Several => &mut resolution.ambiguous,
            } += u64::from(link.is_relationship());
            links.push(resolved);
        }
        self.link_statements.clear();
        if !links.is_empty() {
            let agent = identity.agent.as_ref().ok().map(|agent| agent.iri.as_str());
            state_links(&identity.key, agent, &links, self.minter, &mut self.link_statements);
        }
        let mut new = statements.quads(record.rows.clone()).chain(self.link_statements.all());
        if self.stored.is_empty() && !self.index.shares_agent(record.position) {
            return new.try_for_each(|quad| (self.emit)(Output::Sole(quad)));
        }
        let new = new.map(QuadRef::into_owned).collect();
        self.warn_of_merger(record)?;
        let old = self.stored.earlier_version(identity)?;
        if let (Some((before, _)), Ok(agent)) = (old.agent(), &identity.agent)
            && before != *agent.iri
        {
            self.follow_new_iri(before, &agent.iri)?;
        }
        old.links()
            .iter()
            .flat_map(ResolvedLink::ends)
            .for_each(|end| self.placeholders.release(end));
        self.replace(old.quads, new)
    }

    /// Two records with one LC or GND number describe one agent, which their headings should show.
    fn warn_of_merger(&mut self, record: &Mapped) -> Result<()> {
        let identity = &record.identity;
        let Ok(agent) = &identity.agent else { return Ok(()) };
        let stored = self.stored.labels(NamedNodeRef::new_unchecked(&agent.iri))?.into_iter();
        let mut others: Vec<_> =
            stored.filter(|(key, _)| !self.index.replaces(key)).map(|(_, label)| label).collect();
        if self.index.shares_agent(record.position) {
            let first = self.shared_labels.entry(agent.iri.clone());
            others.push(first.or_insert_with(|| agent.heading.label.clone()).clone());
        }
        let traits = |label: &str| {
            let mut traits = Traits::default();
            traits.add_heading(label);
            traits
        };
        let label = &agent.heading.label;
        if let Some(other) =
            others.iter().find(|other| !traits(other).shares_an_entry_word_with(&traits(label)))
        {
            (self.notify)(format!(
                "warning: \"{label}\" ({}) and \"{other}\" are one agent, since both records have the number of {}",
                identity.control_number, agent.iri
            ));
        }
        Ok(())
    }

    /// What users have said of an agent follows it, unless LC or the GND has a use for the old IRI.
    fn follow_new_iri(&mut self, old: NamedNodeRef<'_>, new: &str) -> Result<()> {
        self.aftermath.new_iris += 1;
        if canonical(old.as_str(), None).is_some_and(|number| authority_iri(&number).is_some()) {
            return Ok(());
        }
        self.move_statements(users_statements(old, self.stored)?, old, new)
    }

    fn move_statements(&mut self, said: Vec<Quad>, old: NamedNodeRef<'_>, new: &str) -> Result<()> {
        let agent = NamedNode::new_unchecked(new);
        let restated = said.iter().map(|quad| moved(quad.clone(), old, &agent)).collect();
        self.replace(said, restated)
    }

    /// Resolves the links of a stored record against the records that there are now.
    pub fn resolve_again(&mut self, record_key: &str) -> Result<()> {
        let graph = self.stored.graph(record_key)?;
        let (agent, control_number) = graph.agent().unzip();
        let before = graph.links();
        let mut after = Vec::new();
        for old in &before {
            let (new, _) =
                self.resolve_link(old.unresolved(), control_number.unwrap_or(record_key))?;
            if new != *old {
                self.aftermath.stored_links_changed += 1;
                old.ends().for_each(|end| self.placeholders.release(end));
            }
            after.push(new);
        }
        let [old, new] = [before, after].map(|links| {
            let mut statements = Statements::default();
            let agent = agent.map(NamedNodeRef::as_str);
            state_links(record_key, agent, &links, self.minter, &mut statements);
            Vec::from_iter(statements.all().map(QuadRef::into_owned))
        });
        self.replace(graph.with_renamed_occurrences(old), new)
    }

    /// Also gives the worse of what its ends lead to.
    fn resolve_link(&mut self, link: Link, record: &str) -> Result<(ResolvedLink, Found)> {
        let Link { from, designators, to, details } = link;
        let (from, found_from) =
            from.map(|from| self.resolve_end(from, record)).transpose()?.unzip();
        let (to, found) = self.resolve_end(to, record)?;
        let found = found.max(found_from.unwrap_or(Found::Record));
        Ok((ResolvedLink { designators, to, from, details }, found))
    }

    fn resolve_end(&mut self, target: Target, record: &str) -> Result<(End, Found)> {
        let mut candidates = self.candidates(&target)?;
        let found = match candidates.len() {
            0 if target.label.is_empty() => Found::Iri,
            0 => Found::Nothing,
            1 => Found::Record,
            _ => Found::Several,
        };
        if found == Found::Several {
            self.report_ambiguous(record, &target, &candidates);
        }
        let only = candidates.pop().filter(|_| found == Found::Record);
        let object = only.map_or_else(|| target.placeholder(self.minter), |only| only.agent);
        let placeholder = found != Found::Record && !target.label.is_empty();
        let end = End { target, object, placeholder };
        self.placeholders.point(&end);
        Ok((end, found))
    }

    fn candidates(&self, target: &Target) -> Result<Vec<Holder>> {
        resolve(target, |claim, key| {
            budget::check()?;
            let mut holders = self.index.holders(claim, key);
            for record_key in self.stored.records_claiming(claim, key, &target.label)? {
                if !self.index.replaces(&record_key) {
                    holders.extend(self.stored.graph(&record_key)?.as_holder(claim, key));
                }
            }
            Ok(holders)
        })
    }

    fn report_ambiguous(&mut self, record: &str, target: &Target, candidates: &[Holder]) {
        let agents = candidates.iter().take(NAMED_CANDIDATES).map(|holder| holder.agent.as_str());
        (self.notify)(format!(
            "{record}: the link to \"{}\" is ambiguous, and leads to a placeholder: {} agents match ({})",
            target.label,
            candidates.len(),
            agents.collect::<Vec<_>>().join(", "),
        ));
    }

    pub fn settle_placeholders(mut self, resolved_again: &BTreeSet<String>) -> Result<Aftermath> {
        for (iri, change) in std::mem::take(&mut self.placeholders.changes) {
            let node = NamedNodeRef::new_unchecked(&iri);
            let is_rewritten = |key: &str| resolved_again.contains(key) || self.index.replaces(key);
            let Restated { old, new } = change.restate(node, self.stored, is_rewritten)?;
            self.aftermath.placeholders += u64::from(change.is_pointed_at());
            match change.released.filter(|_| new.is_empty()) {
                Some(target) => self.retire(node, &target, old)?,
                None => self.replace(old, new)?,
            }
        }
        Ok(self.aftermath)
    }

    /// Removes a placeholder that no link points at, without losing what users have said of it.
    fn retire(&mut self, node: NamedNodeRef<'_>, target: &Target, own: Vec<Quad>) -> Result<()> {
        let said = users_statements(node, self.stored)?;
        match &self.candidates(target)?[..] {
            // An IRI that the source gave means the same with or without a record, and may be in other data.
            [_] if target.own_iris().next().is_some() => {}
            [found] => {
                self.aftermath.statements_moved += said.len() as u64;
                self.move_statements(said, node, &found.agent)?;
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
