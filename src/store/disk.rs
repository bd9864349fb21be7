//! Opening, loading and backing up a store on disk.

use super::bulk::{Bulk, LoadOptions};
use super::census::Census;
use super::folder::{AtRest, Folder, Manifest};
use super::{Inner, State, Store};
use crate::budget;
use crate::error::{Error, Result};
use crate::input::{Notices, Source};
use crate::vocab::{Vocabulary, published_triples};
use sha2::{Digest, Sha256};
use std::path::Path;
use std::sync::{LazyLock, PoisonError};

/// The calls that exist only with RocksDB.
#[cfg(feature = "rocksdb")]
mod rocksdb {
    use super::{Path, Result};
    use oxigraph::store::Store;

    pub fn require() -> Result<()> {
        Ok(())
    }

    pub fn open(path: &Path) -> Result<Store> {
        Ok(Store::open(path)?)
    }

    /// A copy made of hard links, where the file system allows.
    pub fn checkpoint(engine: &Store, target: &Path) -> Result<()> {
        Ok(engine.backup(target)?)
    }

    pub fn flush(engine: &Store, and_compact: bool) -> Result<()> {
        engine.flush()?;
        if and_compact {
            engine.optimize()?;
        }
        Ok(())
    }
}

#[cfg(not(feature = "rocksdb"))]
mod rocksdb {
    use super::{Error, Path, Result};
    use oxigraph::store::Store;

    pub fn require<T>() -> Result<T> {
        Err(Error::usage(
            "this build has no on-disk store. Install libclang (Debian: libclang-dev), then run this in Kindred's source folder:\n  cargo install --locked --path . --features rocksdb",
        ))
    }

    pub fn open(_: &Path) -> Result<Store> {
        require()
    }

    pub fn checkpoint(_: &Store, _: &Path) -> Result<()> {
        require()
    }

    pub fn flush(_: &Store, _: bool) -> Result<()> {
        require()
    }
}

fn vocabulary_digest() -> &'static str {
    static DIGEST: LazyLock<String> = LazyLock::new(|| {
        let mut digest = Sha256::new();
        published_triples().iter().for_each(|triple| digest.update(triple.to_string()));
        digest.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
    });
    &DIGEST
}

impl State {
    fn manifest(&self) -> Manifest {
        let mut manifest = Manifest::default();
        manifest.vocabulary_version =
            Vocabulary::builtin().metadata.version.clone().unwrap_or_default();
        manifest.vocabulary_digest = vocabulary_digest().to_owned();
        manifest.repeats = self.repeats;
        manifest.at_rest = Some(AtRest { revision: self.revision, census: self.census.clone() });
        manifest
    }
}

impl Store {
    /// Opens a store on disk, which no other process may have open. One that was derived with
    /// another version of the vocabulary is derived again first, with a notice.
    ///
    /// Without the feature `rocksdb`, this and [`Store::load`] fail.
    pub fn open(folder: impl AsRef<Path>, mut notices: impl FnMut(String) + Send) -> Result<Self> {
        let () = rocksdb::require()?;
        let mut folder = Folder::open(folder.as_ref(), false)?;
        bring_up_to_date(&mut folder, &mut notices)?;
        Self::of(folder)
    }

    /// Loads documents into a new or a filled store on disk, and opens it. The load is all or
    /// nothing, even if the process is killed.
    ///
    /// ```
    /// # #[cfg(feature = "rocksdb")] {
    /// use kindred::{Answer, LoadOptions, Source, Store};
    ///
    /// let folder = tempfile::tempdir()?;
    /// let store = Store::load(folder.path().join("db"), Source::sample(), &LoadOptions::default(), drop)?;
    /// store.backup(folder.path().join("copy"))?;
    ///
    /// let copy = Store::open(folder.path().join("copy"), drop)?;
    /// assert_eq!(copy.query("ASK { sample:anne-mccaffrey k:child [] }")?, Answer::Boolean(true));
    /// # }
    /// # Ok::<_, kindred::Error>(())
    /// ```
    pub fn load(
        folder: impl AsRef<Path>,
        sources: Vec<Source>,
        options: &LoadOptions,
        mut notices: impl FnMut(String) + Send,
    ) -> Result<Self> {
        let () = rocksdb::require()?;
        let mut folder = Folder::open(folder.as_ref(), true)?;
        let loaded = budget::on_deep_stack(|| {
            let is_new = folder.manifest.generation == 0;
            if !is_new || sources.is_empty() {
                bring_up_to_date(&mut folder, &mut notices)?;
            }
            if sources.is_empty() {
                return Ok(());
            }
            if !is_new {
                rocksdb::checkpoint(&rocksdb::open(&folder.data())?, &folder.next_data())?;
            }
            let inherited = folder.manifest.clone();
            stage(&mut folder, &inherited, |bulk| bulk.load(sources, options, &mut notices))
        });
        if let Err(error) = loaded {
            folder.discard_if_unused();
            return Err(error);
        }
        Self::of(folder)
    }

    /// Writes a copy that opens as a store, to a new or empty folder. Writes wait meanwhile.
    pub fn backup(&self, target: impl AsRef<Path>) -> Result<()> {
        let writer = self.0.writer.lock().unwrap_or_else(PoisonError::into_inner);
        if writer.is_none() {
            return Err(Error::usage(
                "only a store on disk can be backed up; export this one instead",
            ));
        }
        let mut target = Folder::for_backup(target.as_ref())?;
        if let Err(error) = rocksdb::checkpoint(self.engine(), &target.next_data()) {
            target.sweep()?;
            target.discard_if_unused();
            return Err(error);
        }
        target.switch(self.state().manifest())
    }

    /// The folder of a store on disk.
    pub(crate) fn folder(&self) -> Option<std::path::PathBuf> {
        let writer = self.0.writer.lock().unwrap_or_else(PoisonError::into_inner);
        writer.as_ref().map(|folder| folder.path().to_owned())
    }

    fn of(folder: Folder) -> Result<Self> {
        let store = Self::at(&folder.data(), &folder.manifest)
            .map_err(|error| error.at(folder.path().display()))?;
        *store.0.writer.lock().unwrap_or_else(PoisonError::into_inner) = Some(folder);
        store.0.state.write().unwrap_or_else(PoisonError::into_inner).is_on_disk = true;
        Ok(store)
    }

    fn at(data: &Path, manifest: &Manifest) -> Result<Self> {
        let engine = rocksdb::open(data)?;
        let AtRest { revision, census } = match &manifest.at_rest {
            Some(at_rest) => at_rest.clone(),
            None => AtRest { revision: super::fresh_revision(), census: Census::take(&engine)? },
        };
        Self::over(engine, census, manifest.repeats, revision)
    }

    /// Records the counts, which spares the next opening a scan.
    pub(crate) fn rest(&self) -> Result<()> {
        self.0.rest()
    }
}

impl Inner {
    fn rest(&self) -> Result<()> {
        let mut writer = self.writer.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(folder) = writer.as_mut().filter(|folder| folder.manifest.at_rest.is_none())
        else {
            return Ok(());
        };
        // After a crash the log may hold commits that were never synced.
        folder.sync_log()?;
        let mut manifest = self.state.read().unwrap_or_else(PoisonError::into_inner).manifest();
        manifest.generation = folder.manifest.generation;
        folder.save(manifest)
    }
}

impl Drop for Inner {
    fn drop(&mut self) {
        // A failure loses nothing: the next opening counts again.
        let _ = self.rest();
    }
}

/// Gives a new store its first generation, and derives a store of another vocabulary afresh.
fn bring_up_to_date(folder: &mut Folder, notices: Notices) -> Result<()> {
    if folder.manifest.generation == 0 {
        return stage(folder, &Manifest::default(), |bulk| {
            bulk.load(Vec::new(), &LoadOptions::default(), notices)
        });
    }
    if folder.manifest.vocabulary_digest == vocabulary_digest() {
        return Ok(());
    }
    let version = &folder.manifest.vocabulary_version;
    notices(format!(
        "{}: derived with another vocabulary (version {version}); deriving again",
        folder.path().display()
    ));
    let old = rocksdb::open(&folder.data())?;
    stage(folder, &Manifest::default(), move |bulk| bulk.copy(&old, notices))
}

/// Fills the next generation, which starts as `inherited` describes it, and switches to it.
fn stage(
    folder: &mut Folder,
    inherited: &Manifest,
    fill: impl FnOnce(Bulk) -> Result<()>,
) -> Result<()> {
    let filled = Store::at(&folder.next_data(), inherited).and_then(|staged| {
        let size_before = staged.state().census.all.total();
        fill(Bulk::new(&staged, Some(folder.path()))?)?;
        // Compacting rewrites the whole store, which pays only after a load that is large beside it.
        rocksdb::flush(
            staged.engine(),
            staged.state().census.all.total() > size_before + size_before / 4,
        )?;
        Ok(staged.state().manifest())
    });
    match filled {
        Ok(manifest) => folder.switch(manifest),
        Err(error) => folder.sweep().and(Err(error)),
    }
}
