//! What a reader of records hands its records to.

use super::catalog::{Account, Catalog, Skip};
use super::edit::Notices;
use super::options::ReadOptions;
use super::record::{Kind, Minter, Record, Relationship};
use super::summary::Census;
use super::text::Repairs;
use crate::budget;
use crate::error::{Error, Result};
use rustc_hash::FxHashMap;

/// A source has a few terms for relationships, and uses each many times.
const REMEMBERED_TERMS: usize = 4096;

/// What words were found to mean, between which kinds.
pub(super) type Relationships = FxHashMap<(String, Kind, Kind), Option<Relationship>>;

pub(super) struct Intake<'a> {
    /// That of the document.
    pub name: &'a str,
    pub options: &'a ReadOptions,
    pub minter: &'a Minter,
    pub catalog: &'a mut Catalog,
    pub census: Option<&'a mut Census>,
    pub notices: Notices<'a>,
    pub relationships: &'a mut Relationships,
}

impl Intake<'_> {
    pub fn add(&mut self, record: &Record) -> Result<()> {
        budget::check()?;
        self.catalog.add(record)
    }

    pub fn account(&mut self) -> &mut Account {
        self.catalog.account(None)
    }

    /// None if the words are unknown.
    pub fn relationship(&mut self, words: &str, from: Kind, to: Kind) -> Option<Relationship> {
        if self.relationships.len() == REMEMBERED_TERMS {
            self.relationships.clear();
        }
        let known = self.relationships.entry((words.to_owned(), from, to));
        known.or_insert_with(|| self.options.aliases.relationship(words, from, to)).clone()
    }

    /// Reports a bad record, or fails with it.
    pub fn reject(&mut self, fault: Error) -> Result<()> {
        if !self.options.lenient {
            return Err(fault);
        }
        self.account().skip(Skip::Unreadable, 1);
        (self.notices)(format!("skipped {fault}"));
        Ok(())
    }

    /// Tells the user something about this document.
    pub fn notify(&mut self, notice: impl std::fmt::Display) {
        (self.notices)(format!("{}: {notice}", self.name));
    }

    /// Reports what decoding has got over, and says whether the text of a record is whole.
    pub fn is_intact(&mut self, text: impl AsRef<[u8]>, repairs: &Repairs) -> bool {
        repairs.take_notices().into_iter().for_each(|notice| self.notify(notice));
        let is_damaged = repairs.is_damaged(text);
        self.account().skip(Skip::Unreadable, is_damaged.into());
        !is_damaged
    }
}
