//! The index itself. Each name is a document, so that a query's words must meet in one name.

use super::entry::Entry;
use super::text;
use crate::error::{Error, Result};
use crate::services::agent::{Address, Kind, Node, id_of};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use std::path::Path;
use std::sync::LazyLock;
use std::{fs, io};
use tantivy::indexer::IndexWriterOptions;
use tantivy::schema::{FAST, Field, INDEXED, STORED, Schema, TextFieldIndexing, TextOptions};
use tantivy::{
    IndexReader, IndexWriter, ReloadPolicy, Searcher, TantivyDocument, TantivyError, Term,
};

/// Raise it with any change to the fields or to what goes into them. Other formats are rebuilt.
const FORMAT: u32 = 2;
const WRITER_BYTES: usize = 48 << 20;

/// The names of the columns.
pub(super) const AGENT: &str = "agent";
pub(super) const ORDER: &str = "order";
pub(super) const TRAITS: &str = "traits";

pub(super) struct Fields {
    schema: Schema,
    /// The agent's [`key`].
    pub agent: Field,
    /// The start of the label, which orders equal scores.
    order: Field,
    traits: Field,
    pub word: Field,
    pub whole_name: Field,
    pub bare_name: Field,
    pub identifier: Field,
    pub class: Field,
    /// A [`Card`] as JSON.
    pub card: Field,
}

pub(super) static FIELDS: LazyLock<Fields> = LazyLock::new(|| {
    let mut schema = Schema::builder();
    let verbatim = TextFieldIndexing::default().set_tokenizer("raw").set_fieldnorms(false);
    let verbatim = TextOptions::default().set_indexing_options(verbatim);
    Fields {
        agent: schema.add_u64_field(AGENT, INDEXED | FAST),
        order: schema.add_u64_field(ORDER, FAST),
        traits: schema.add_u64_field(TRAITS, FAST),
        word: schema.add_text_field("word", verbatim.clone()),
        whole_name: schema.add_text_field("whole_name", verbatim.clone()),
        bare_name: schema.add_text_field("bare_name", verbatim.clone()),
        identifier: schema.add_text_field("identifier", verbatim.clone()),
        class: schema.add_text_field("class", verbatim),
        card: schema.add_text_field("card", STORED),
        schema: schema.build(),
    }
});

/// What a hit shows.
#[derive(Serialize, Deserialize)]
pub(super) struct Card {
    pub id: String,
    pub kind: Kind,
    pub label: String,
    /// The name of this document, unless that is the label.
    pub name: Option<String>,
}

/// What ranking needs to know of a name.
#[derive(Clone, Copy)]
pub(super) struct Traits {
    /// Not counting dates and qualifiers.
    pub words: u64,
    pub is_variant: bool,
    pub is_placeholder: bool,
}

impl Traits {
    fn pack(self) -> u64 {
        self.words << 2 | u64::from(self.is_variant) << 1 | u64::from(self.is_placeholder)
    }

    pub fn unpack(bits: u64) -> Self {
        Self { words: bits >> 2, is_variant: bits & 2 != 0, is_placeholder: bits & 1 != 0 }
    }
}

fn first_eight(bytes: &[u8]) -> u64 {
    u64::from_be_bytes(std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0)))
}

pub(super) fn key(node: Node) -> u64 {
    first_eight(&Sha256::digest(id_of(node)))
}

impl From<TantivyError> for Error {
    fn from(error: TantivyError) -> Self {
        Self::io(format!("the search index failed: {error}"))
    }
}

pub(super) struct Index {
    writer: IndexWriter,
    reader: IndexReader,
}

fn payload(revision: u64) -> String {
    format!("format {FORMAT}, revision {revision:016x}")
}

impl Index {
    /// An empty index, in place of whatever the folder held; with no folder, in memory.
    pub fn create(folder: Option<&Path>) -> Result<Self> {
        let schema = FIELDS.schema.clone();
        let Some(folder) = folder else {
            return Self::over(&tantivy::Index::create_in_ram(schema));
        };
        match fs::remove_dir_all(folder) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error.into()),
            _ => fs::create_dir(folder)?,
        }
        Self::over(&tantivy::Index::create_in_dir(folder, schema)?)
    }

    /// The index in the folder, if it is whole, and the revision of the store that it reflects.
    pub fn open(folder: &Path) -> Result<(Self, u64)> {
        if !folder.exists() {
            return Err(Error::io("there is none"));
        }
        let index = tantivy::Index::open_in_dir(folder)?;
        let recorded = index.load_metas()?.payload.unwrap_or_default();
        let revision =
            recorded.rsplit(' ').next().and_then(|hex| u64::from_str_radix(hex, 16).ok());
        let revision = revision
            .filter(|revision| recorded == payload(*revision) && index.schema() == FIELDS.schema)
            .ok_or_else(|| Error::io("it is of another format"))?;
        if !index.validate_checksum()?.is_empty() {
            return Err(Error::io("it is damaged"));
        }
        Ok((Self::over(&index)?, revision))
    }

    fn over(index: &tantivy::Index) -> Result<Self> {
        let options = IndexWriterOptions::builder()
            .memory_budget_per_thread(WRITER_BYTES)
            .num_merge_threads(1);
        Ok(Self {
            writer: index.writer_with_options(options.build())?,
            reader: index.reader_builder().reload_policy(ReloadPolicy::Manual).try_into()?,
        })
    }

    /// Says whether the index had the node.
    pub fn remove(&self, node: Node) -> Result<bool> {
        let term = Term::from_field_u64(FIELDS.agent, key(node));
        let is_there = self.searcher().doc_freq(&term)? > 0;
        if is_there {
            self.writer.delete_term(term);
        }
        Ok(is_there)
    }

    pub fn add(&self, entry: &Entry) -> Result<()> {
        let fields = &*FIELDS;
        let label = entry.label();
        let key = key(entry.node);
        let order = first_eight(text::words(&label).join(" ").as_bytes());
        let mut names: Vec<_> = entry.names().collect();
        if names.is_empty() {
            names.push("");
        }
        for (position, name) in names.into_iter().enumerate() {
            let mut document = TantivyDocument::new();
            let (words, bare) = (text::words(name), text::bare(name));
            let bare_words = text::words(&bare);
            for word in words.iter().chain(&text::other_words(name)) {
                document.add_text(fields.word, word);
            }
            document.add_text(fields.whole_name, in_order(&words));
            document.add_text(fields.whole_name, text::unordered(name));
            if bare_words != words {
                document.add_text(fields.bare_name, in_order(&bare_words));
                document.add_text(fields.bare_name, text::unordered(&bare));
            }
            if position == 0 {
                identifiers(entry).for_each(|form| document.add_text(fields.identifier, form));
            }
            entry.classes.iter().for_each(|class| document.add_text(fields.class, class.as_str()));
            let is_variant = position >= entry.preferred.len().max(1);
            let traits = Traits {
                words: bare_words.len() as u64,
                is_variant,
                is_placeholder: entry.is_placeholder,
            };
            let name = (position > 0).then(|| name.to_owned());
            let card = Card { id: id_of(entry.node), kind: entry.kind, label: label.clone(), name };
            document.add_u64(fields.agent, key);
            document.add_u64(fields.order, order);
            document.add_u64(fields.traits, traits.pack());
            document.add_text(fields.card, serde_json::to_string(&card).map_err(Error::io)?);
            self.writer.add_document(document)?;
        }
        Ok(())
    }

    pub fn commit(&mut self, revision: u64) -> Result<()> {
        let mut commit = self.writer.prepare_commit()?;
        commit.set_payload(&payload(revision));
        commit.commit()?;
        Ok(self.reader.reload()?)
    }

    pub fn searcher(&self) -> Searcher {
        self.reader.searcher()
    }
}

/// Marked, so that it never equals a [`text::unordered`] form.
pub(super) fn in_order(words: &[String]) -> String {
    format!("={}", words.join(" "))
}

/// An IRI at LC, GND and the like gives its number too. The agent's own is found by its [`key`].
fn identifiers(entry: &Entry) -> impl Iterator<Item = String> {
    let addresses =
        entry.addresses.iter().filter(|node| **node != entry.node || Address::of(**node).is_some());
    let addresses = addresses.flat_map(|node| text::identifier_forms(&id_of(*node)));
    entry.identifiers.iter().flat_map(|text| text::identifier_forms(text)).chain(addresses)
}
