//! Oxigraph's store, in memory or on disk. It keeps the graphs, the transactions and the durability.

use super::overlay::Overlay;
use super::pattern::{Pattern, Rows};
use crate::error::{Error, Result};
use crate::vocab::ns::VOCABULARY_GRAPH;
use oxigraph::store::{BulkLoader, StorageError, Store, Transaction};
use oxrdf::{Literal, NamedNodeRef, NamedOrBlankNode, NamedOrBlankNodeRef, Quad, QuadRef, Term};
use std::path::Path;
use std::sync::{Arc, OnceLock};

/// A store on disk states its revision with this as subject and predicate, in the vocabulary
/// graph. So the revision commits with the data. No reader is shown that statement.
const REVISION: NamedNodeRef = NamedNodeRef::new_unchecked("urn:kindred:revision");

pub(super) struct Engine {
    store: Store,
    is_on_disk: bool,
    /// The first read that failed.
    damage: OnceLock<Error>,
}

impl From<StorageError> for Error {
    fn from(error: StorageError) -> Self {
        let message = match &error {
            StorageError::Corruption(_) => {
                format!("the store is damaged; restore a backup ({error})")
            }
            _ => format!("the store failed: {error}"),
        };
        Self::io(message).caused_by(error)
    }
}

impl Engine {
    fn over(store: Store, is_on_disk: bool) -> Arc<Self> {
        Arc::new(Self { store, is_on_disk, damage: OnceLock::new() })
    }

    pub fn in_memory() -> Result<Arc<Self>> {
        Ok(Self::over(Store::new()?, false))
    }

    pub fn damage(&self) -> Option<&Error> {
        self.damage.get()
    }

    fn read<T>(&self, outcome: Result<T, StorageError>) -> Result<T> {
        outcome.map_err(Error::from).inspect_err(|error| _ = self.damage.set(error.clone()))
    }

    /// The latest state. The iterator sees no commit that comes after this call.
    pub fn quads(self: &Arc<Self>, pattern: Pattern) -> Rows<Quad> {
        let Pattern { subject, predicate, object, graph } = pattern;
        let engine = Arc::clone(self);
        let quads = self.store.quads_for_pattern(subject, predicate, object, graph);
        let is_revision =
            |quad: &Quad| quad.predicate == REVISION && quad.graph_name == VOCABULARY_GRAPH.into();
        Box::new(
            quads
                .map(move |quad| engine.read(quad))
                .filter(move |quad| !quad.as_ref().is_ok_and(is_revision)),
        )
    }

    pub fn contains(&self, quad: QuadRef) -> Result<bool> {
        self.read(self.store.contains(quad))
    }

    pub fn named_graphs(self: &Arc<Self>) -> Rows<NamedOrBlankNode> {
        let engine = Arc::clone(self);
        let names = self.store.named_graphs().map(move |name| engine.read(name));
        // In memory the iterator holds a lock that every commit needs.
        if self.is_on_disk { Box::new(names) } else { Box::new(Vec::from_iter(names).into_iter()) }
    }

    pub fn has_graph(&self, name: NamedOrBlankNodeRef) -> Result<bool> {
        self.read(self.store.contains_named_graph(name))
    }

    /// `None` in memory, and in a store of format 1.
    pub fn revision(&self) -> Result<Option<u64>> {
        let Some(quad) = self.revision_statement()? else { return Ok(None) };
        let Term::Literal(number) = quad.object else { return Ok(None) };
        Ok(number.value().parse().ok().map(i64::cast_unsigned))
    }

    fn revision_statement(&self) -> Result<Option<Quad>> {
        let mut quads = self.store.quads_for_pattern(
            Some(REVISION.into()),
            Some(REVISION),
            None,
            Some(VOCABULARY_GRAPH.into()),
        );
        self.read(quads.next().transpose())
    }

    /// Applies the changes, whole or not at all, and moves from one revision to the other.
    pub fn commit(&self, changes: &Overlay, before: u64, after: u64) -> Result<()> {
        let mut transaction = self.transaction(changes)?;
        if self.is_on_disk {
            transaction.remove(&revision_statement(before));
            transaction.insert(&revision_statement(after));
        }
        Ok(transaction.commit()?)
    }

    /// For a store that nobody else can see yet.
    pub fn apply(&self, changes: &Overlay) -> Result<()> {
        Ok(self.transaction(changes)?.commit()?)
    }

    /// Ends a load.
    pub fn set_revision(&self, revision: u64) -> Result<()> {
        self.commit(&Overlay::default(), self.revision()?.unwrap_or_default(), revision)
    }

    fn transaction(&self, changes: &Overlay) -> Result<Transaction<'_>> {
        let mut transaction = self.store.start_transaction()?;
        for (name, exists) in changes.graphs() {
            if exists {
                transaction.insert_named_graph(name);
            } else {
                transaction.remove_named_graph(name)?;
            }
        }
        for (quad, is_there) in changes.quads() {
            if is_there {
                transaction.insert(quad);
            } else {
                transaction.remove(quad);
            }
        }
        Ok(transaction)
    }

    pub fn bulk_loader(&self) -> BulkLoader<'_> {
        self.store.bulk_loader()
    }
}

/// An integer is kept in the key itself, so old revisions leave no text behind.
fn revision_statement(revision: u64) -> Quad {
    Quad::new(REVISION, REVISION, Literal::from(revision.cast_signed()), VOCABULARY_GRAPH)
}

#[cfg(feature = "rocksdb")]
impl Engine {
    #[expect(clippy::unnecessary_wraps, reason = "it fails in a build without RocksDB")]
    pub fn require_disk() -> Result<()> {
        Ok(())
    }

    pub fn open(path: &Path) -> Result<Arc<Self>> {
        Ok(Self::over(Store::open(path)?, true))
    }

    /// Nobody may have it open for writing.
    pub fn open_read_only(path: &Path) -> Result<Arc<Self>> {
        Ok(Self::over(Store::open_read_only(path)?, true))
    }

    /// A copy made of hard links, where the file system allows.
    pub fn checkpoint(&self, target: &Path) -> Result<()> {
        Ok(self.store.backup(target)?)
    }

    pub fn flush(&self) -> Result<()> {
        Ok(self.store.flush()?)
    }

    pub fn compact(&self) -> Result<()> {
        Ok(self.store.optimize()?)
    }
}

#[cfg(not(feature = "rocksdb"))]
impl Engine {
    pub fn require_disk() -> Result<()> {
        Err(no_disk())
    }

    pub fn open(_: &Path) -> Result<Arc<Self>> {
        Err(no_disk())
    }

    pub fn open_read_only(_: &Path) -> Result<Arc<Self>> {
        Err(no_disk())
    }

    pub fn checkpoint(&self, _: &Path) -> Result<()> {
        Err(no_disk())
    }

    pub fn flush(&self) -> Result<()> {
        Err(no_disk())
    }

    pub fn compact(&self) -> Result<()> {
        Err(no_disk())
    }
}

#[cfg(not(feature = "rocksdb"))]
fn no_disk() -> Error {
    Error::usage(
        "this build has no on-disk store. Install libclang (Debian: libclang-dev), then run this in Kindred's source folder:\n  cargo install --locked --path . --features rocksdb",
    )
}
