//! Records of any format to edits: which version of each counts, and where every link leads.
//!
//! Neither is known before the last file is read, so records wait in a temporary file while only
//! their index stays in memory. docs/records.md describes the result.

mod account;
mod describe;
mod export;
mod filing;
mod index;
mod load;
mod mapping;
pub(crate) mod notes;
mod placeholders;
mod provenance;
mod resolve;
mod spool;
mod statements;
mod stored;
mod withdrawals;

pub(crate) use account::{Account, Resolution, Skip, Wording};
pub(crate) use export::Export;
pub(crate) use index::Index;
pub(crate) use load::Output;
pub(crate) use mapping::Mapping;
pub(crate) use notes::StoredLink;
pub(crate) use provenance::{BASED_ON, BASIS_FOR, STATED_BOTH_WAYS};
pub(crate) use resolve::Holder;
pub(crate) use withdrawals::Withdrawal;

use std::collections::BTreeSet;
use std::io;
use std::sync::atomic::{AtomicU64, Ordering};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::edit::{Edit, Existing};
use super::record::{Identity, Likeness, Minter, Record, name_key};
use super::summary::Census;
use crate::error::Result;
use load::Load;
use mapping::Whole;
use spool::{Spool, Trim};
use stored::Stored;
use withdrawals::Withdrawals;

#[derive(Debug, Default)]
pub(crate) struct RecordProgress {
    /// Zero until all the input has been read.
    pub total: AtomicU64,
    pub done: AtomicU64,
}

/// Names the mapping that a record waits for.
#[derive(Clone, Copy)]
pub(crate) struct MappingId(u8);

/// That of records which come mapped.
const WHOLE: MappingId = MappingId(0);

pub(crate) struct Catalog {
    minter: Minter,
    index: Index,
    spool: Spool,
    mappings: Vec<Box<dyn Mapping>>,
    /// One for each mapping.
    accounts: Vec<Account>,
    /// Records of nothing but links, by key. They wait in memory, since later rows may add to them.
    loose_links: IndexMap<String, Record, FxBuildHasher>,
    withdrawals: Withdrawals,
}

impl Catalog {
    pub fn new(minter: Minter) -> Result<Self> {
        Ok(Self {
            minter,
            index: Index::default(),
            spool: Spool::new()?,
            mappings: vec![Box::new(Whole)],
            accounts: vec![Account::default()],
            loose_links: IndexMap::default(),
            withdrawals: Withdrawals::default(),
        })
    }

    pub fn add(&mut self, record: &Record) -> Result<()> {
        self.add_packed(WHOLE, &record.identity, |out| Whole::pack(&record.description, out))
    }

    /// Adds links to the record with this key, where [`Catalog::add`] would replace it.
    pub fn add_links(&mut self, record: Record) {
        match self.loose_links.get_mut(&record.identity.key) {
            Some(earlier) => earlier.description.links.extend(record.description.links),
            None => _ = self.loose_links.insert(record.identity.key.clone(), record),
        }
    }

    pub fn withdraw(&mut self, header: Withdrawal) {
        self.withdrawals.add(header);
    }

    /// Lets a format put off mapping its records. A mapping with the same noun is kept instead.
    pub fn register(&mut self, mapping: impl Mapping + 'static) -> MappingId {
        let known = self.mappings.iter().position(|known| known.noun() == mapping.noun());
        let position = known.unwrap_or_else(|| {
            self.mappings.push(Box::new(mapping));
            self.accounts.push(Account::default());
            self.mappings.len() - 1
        });
        MappingId(position as u8)
    }

    /// Adds a record as `pack` writes it, for its mapping to unpack.
    pub fn add_packed(
        &mut self,
        mapping: MappingId,
        identity: &Identity,
        pack: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
    ) -> Result<()> {
        self.index.add(identity);
        self.spool.push(mapping.0, identity, pack)
    }

    /// Whether a record with the same key and another name has been added.
    pub fn has_another_agent_as(&self, identity: &Identity) -> bool {
        self.index.has_another_agent_as(identity)
    }

    /// Where a reader counts what it does not add. None stands for records that come mapped.
    pub fn account(&mut self, mapping: Option<MappingId>) -> &mut Account {
        &mut self.accounts[usize::from(mapping.unwrap_or(WHOLE).0)]
    }

    /// Indexes the records again, now that it is known which numbers earlier loads have taken.
    fn file_beside(&mut self, stored: Stored<'_>) -> Result<()> {
        let index = &mut self.index;
        *index = Index::default();
        let mut takeovers = Vec::new();
        self.spool.each_identity(|position, identity| {
            if let (Some(key), Some(traits)) = (&identity.clues.former_key, &identity.clues.traits)
                && let Some(earlier) = stored.graph(key)?.traits()
                && traits.likeness(&earlier) == Likeness::Same
            {
                takeovers.push((position, key.clone()));
            }
            index.add_beside(&identity, |key| Ok(stored.graph(key)?.traits()))
        })?;
        takeovers.retain(|(position, _)| index.is_current(*position));
        takeovers.iter().for_each(|(position, key)| index.take_over(*position, key));
        Ok(())
    }

    fn apply_withdrawals(
        &mut self,
        stored: Stored<'_>,
        notify: &mut dyn FnMut(String),
    ) -> Result<()> {
        self.spool.each_identity(|position, mut identity| {
            if self.index.is_current(position) {
                self.index.amend(position, &mut identity);
                self.withdrawals.consider(identity);
            }
            Ok(())
        })?;
        self.withdrawals.consider_stored(stored, &self.index)?;
        self.withdrawals.deletions(notify).iter().try_for_each(|deletion| self.add(deletion))
    }

    /// Emits the edits that bring `existing` up to date with the records read, then their account.
    pub fn finish(
        mut self,
        existing: &dyn Existing,
        mut census: Option<&mut Census>,
        progress: &RecordProgress,
        trim: Trim,
        emit: &mut dyn FnMut(Output) -> Result<()>,
        notify: &mut dyn FnMut(String),
    ) -> Result<()> {
        std::mem::take(&mut self.loose_links)
            .into_values()
            .try_for_each(|record| self.add(&record))?;
        let stored = Stored::new(existing)?;
        if !stored.is_empty() && self.index.has_local_numbers() {
            self.file_beside(stored)?;
        }
        self.index.warnings().for_each(&mut *notify);
        if !self.withdrawals.is_empty() {
            self.apply_withdrawals(stored, notify)?;
        }
        let Self { minter, mut index, mut spool, mut mappings, mut accounts, .. } = self;
        let total = spool.len() as u64;
        progress.total.store(total, Ordering::Relaxed);
        let mut affected = BTreeSet::new();
        if !stored.is_empty() {
            spool.each_identity(|position, mut identity| {
                if index.is_current(position) {
                    index.amend(position, &mut identity);
                    match compare_with_stored(&identity, stored, notify)? {
                        Some(records) => affected.extend(records),
                        None => index.supersede(position),
                    }
                }
                Ok(())
            })?;
        }
        index.seal();
        affected.retain(|key| !index.replaces(key));

        let mut load = Load::new(&minter, &index, stored, emit, notify);
        let mut resolutions = vec![Resolution::default(); mappings.len()];
        let cataloguing = spool.each_mapped(
            &mut mappings,
            &mut accounts,
            &index,
            &minter,
            trim,
            |record, statements| {
                progress.done.store(record.position as u64, Ordering::Relaxed);
                if let Some(census) = &mut census {
                    census.count_record(&record.identity, &record.links);
                }
                load.write_record(record, statements, &mut resolutions[record.mapping])
            },
        )?;
        affected.iter().try_for_each(|key| load.resolve_again(key))?;
        let aftermath = load.settle_placeholders(&affected)?;
        for quad in cataloguing.quads(&minter) {
            emit(Output::Edit(Edit::Insert(quad)))?;
        }
        progress.done.store(total, Ordering::Relaxed);
        if let Some(census) = census {
            census.count_placeholders(aftermath.placeholders);
        }
        for ((mapping, account), resolution) in mappings.iter().zip(&accounts).zip(&resolutions) {
            account.report(mapping.as_ref(), resolution).into_iter().for_each(&mut *notify);
        }
        aftermath.report().for_each(notify);
        Ok(())
    }
}

/// The stored records whose links this one may affect. None if the store has a newer version of it.
fn compare_with_stored(
    identity: &Identity,
    stored: Stored<'_>,
    notify: &mut dyn FnMut(String),
) -> Result<Option<Vec<String>>> {
    let old = stored.earlier_version(identity)?;
    if old.version() > identity.version {
        return Ok(None);
    }
    let names = [old.heading_key().map(name_key), identity.name_key()];
    // Two sheets may both number their rows from 1.
    if let ([Some(old_name), Some(name)], Ok(agent), 0) =
        (&names, &identity.agent, identity.version)
        && old_name != name
        && identity.clues.traits.is_none()
    {
        notify(format!(
            "warning: \"{}\" replaces \"{}\", which had the same number, {}",
            agent.heading.label,
            old.label().unwrap_or_default(),
            identity.control_number
        ));
    }
    let keys = identity.claims().map(|(_, key)| key).chain(old.keys());
    let mut affected = Vec::new();
    for key in BTreeSet::from_iter(keys.chain(names.iter().flatten().map(String::as_str))) {
        affected.extend(stored.records_seeking(key)?);
    }
    Ok(Some(affected))
}
