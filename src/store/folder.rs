//! A store's folder: `kindred.json`, a lock, and one generation: RocksDB's files in `data-N`, and
//! the read index in `index-N`.
//!
//! The manifest is replaced by a rename and names the generation that counts. A load builds the
//! next generation beside it, so whenever the process dies the store is the old one or the new one.

use super::settings::Derivation;
use crate::error::{Error, Result};
use serde::{Deserialize, Serialize};
use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Raise it, and migrate, whenever an older Kindred would misread the folder.
const FORMAT: u64 = 2;
const MANIFEST: &str = "kindred.json";
const NEXT_MANIFEST: &str = "kindred.json.new";
const LOCK: &str = "kindred.lock";
const ROOM_TO_OPEN: usize = 1 << 20;

#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Manifest {
    format: u64,
    /// 0 before the first load has finished.
    pub generation: u64,
    #[serde(flatten)]
    pub derivation: Derivation,
    /// A backup that has not finished, and must not be taken for an empty store.
    #[serde(default)]
    is_unfinished_backup: bool,
}

pub(super) struct Folder {
    path: PathBuf,
    pub manifest: Manifest,
    /// Such as a snapshot, or the store of another user.
    pub is_read_only: bool,
    _lock: Option<File>,
}

impl Folder {
    /// Locks the folder. One that is refused is left as it was.
    pub fn open(path: &Path, may_create: bool) -> Result<Self> {
        Self::lock(path, may_create.then(Manifest::default))
            .map_err(|error| error.at(path.display()))
    }

    /// A folder that must not be a store yet, and will not be one until [`Self::finish_copy_of`].
    pub fn for_backup(path: &Path) -> Result<Self> {
        if path.join(MANIFEST).exists() {
            return Err(Error::input("a store is there already; name a new or empty folder")
                .at(path.display()));
        }
        let unfinished = Manifest { is_unfinished_backup: true, ..Manifest::default() };
        Self::lock(path, Some(unfinished)).map_err(|error| error.at(path.display()))
    }

    /// `if_new` is the manifest for a folder that has none; without it, such a folder is refused.
    fn lock(path: &Path, if_new: Option<Manifest>) -> Result<Self> {
        if read_manifest(path)?.is_none() {
            let is_foreign = |entry: io::Result<fs::DirEntry>| {
                !entry.is_ok_and(|entry| {
                    [LOCK, NEXT_MANIFEST, "lost+found"]
                        .iter()
                        .any(|name| entry.file_name() == *name)
                })
            };
            if path.exists() && (!path.is_dir() || fs::read_dir(path)?.any(is_foreign)) {
                return Err(Error::input(format!(
                    "this is not a Kindred store (it has no {MANIFEST}), and not an empty folder"
                )));
            }
            if if_new.is_none() {
                return Err(Error::input(
                    "there is no store here; `kindred load --store` makes one",
                ));
            }
            fs::create_dir_all(path)?;
        }
        let is_read_only = is_read_only(path);
        let lock = take_lock(&path.join(LOCK), is_read_only)?;
        // Read again: another process may have changed it before the lock was free.
        let stored = read_manifest(path)?;
        let mut folder = Self {
            path: path.to_owned(),
            manifest: stored.clone().unwrap_or_default(),
            is_read_only,
            _lock: lock,
        };
        if stored.is_none() {
            folder.save(if_new.unwrap_or_default())?;
        } else if folder.manifest.is_unfinished_backup {
            return Err(Error::input(
                "this backup was never finished; delete it, and make another",
            ));
        } else if folder.manifest.generation > 0 && !folder.data().join("CURRENT").exists() {
            return Err(Error::input(format!(
                "the store is damaged: {} is missing; restore a backup",
                folder.data().display()
            )));
        }
        if !is_read_only {
            folder.sweep()?;
        }
        Ok(folder)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn data(&self) -> PathBuf {
        self.path.join(format!("data-{}", self.manifest.generation))
    }

    /// The base of the read index.
    pub fn base(&self) -> PathBuf {
        self.path.join(format!("index-{}", self.manifest.generation)).join("base")
    }

    pub fn journal(&self) -> PathBuf {
        self.base().with_file_name("journal")
    }

    /// Where to build the generation that [`Self::switch`] makes the current one.
    pub fn next_data(&self) -> PathBuf {
        self.path.join(format!("data-{}", self.manifest.generation + 1))
    }

    /// Makes the folder for the next generation's index, and names its base.
    pub fn next_base(&self) -> Result<PathBuf> {
        let folder = self.path.join(format!("index-{}", self.manifest.generation + 1));
        fs::create_dir_all(&folder)?;
        Ok(folder.join("base"))
    }

    /// The generation before stays until [`Self::sweep`].
    pub fn switch(&mut self, derivation: Derivation) -> Result<()> {
        let generation = self.manifest.generation + 1;
        self.save(Manifest { generation, derivation, ..Manifest::default() })
    }

    /// Like [`Self::switch`], for a backup. It keeps its source's format, so that the Kindred which
    /// made that can open it.
    pub fn finish_copy_of(self, source: &Self) -> Result<()> {
        // An older format has fields that a `Manifest` would lose.
        let text = fs::read(source.path.join(MANIFEST))?;
        let mut fields: serde_json::Map<_, _> = serde_json::from_slice(&text).map_err(Error::io)?;
        fields.insert("generation".into(), (self.manifest.generation + 1).into());
        self.replace_manifest(&fields)?;
        Ok(sync_folder(&self.path)?)
    }

    pub fn has_older_format(&self) -> bool {
        self.manifest.format < FORMAT
    }

    /// For a change of settings that leaves the data as it is.
    pub fn remember(&mut self, derivation: Derivation) -> Result<()> {
        self.save(Manifest { derivation, ..self.manifest.clone() })
    }

    /// Removes the generations before and after the current one: what a load left, finished or not.
    pub fn sweep(&self) -> Result<()> {
        for entry in fs::read_dir(&self.path)? {
            let entry = entry?;
            // RocksDB builds a checkpoint under a name that ends in `.tmp`.
            let name = entry.file_name();
            let name = name.to_str().unwrap_or_default().trim_end_matches(".tmp");
            let number = name.strip_prefix("data-").or(name.strip_prefix("index-"));
            let is_near = number
                .and_then(|number| number.parse::<u64>().ok())
                .is_some_and(|number| number.abs_diff(self.manifest.generation) == 1);
            if is_near && entry.file_type()?.is_dir() {
                fs::remove_dir_all(entry.path())?;
            }
        }
        Ok(())
    }

    /// Takes back a store that never got its first generation.
    pub fn discard_if_unused(self) {
        if self.manifest.generation == 0 {
            let _ = [MANIFEST, LOCK].map(|name| fs::remove_file(self.path.join(name)));
        }
    }

    fn save(&mut self, manifest: Manifest) -> Result<()> {
        let manifest = Manifest { format: FORMAT, ..manifest };
        self.replace_manifest(&manifest)?;
        self.manifest = manifest;
        Ok(sync_folder(&self.path)?)
    }

    fn replace_manifest(&self, manifest: &impl Serialize) -> Result<()> {
        let next = self.path.join(NEXT_MANIFEST);
        let mut file = File::create(&next)?;
        file.write_all(&serde_json::to_vec_pretty(manifest).map_err(Error::io)?)?;
        file.sync_all()?;
        Ok(fs::rename(next, self.path.join(MANIFEST))?)
    }

    /// Puts the last commit on the disk itself. RocksDB has written it to its log, a `.log` file,
    /// and Oxigraph has no way to sync that but to flush every table, which takes far longer.
    pub fn sync_log(&self) -> io::Result<()> {
        for entry in fs::read_dir(self.data())? {
            let path = entry?.path();
            if path.extension().is_some_and(|extension| extension == "log") {
                match File::options().append(true).open(path) {
                    // RocksDB removes a log once its content is in synced tables.
                    Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                    log => log?.sync_data()?,
                }
            }
        }
        sync_folder(&self.data())
    }

    /// Fails unless the disk takes what RocksDB writes when it opens.
    pub fn require_room(&self) -> Result<()> {
        let mut file = tempfile::tempfile_in(self.data())?;
        file.write_all(&vec![1; ROOM_TO_OPEN])?;
        Ok(file.sync_data()?)
    }
}

fn is_read_only(folder: &Path) -> bool {
    use io::ErrorKind::{PermissionDenied, ReadOnlyFilesystem};
    let probe = tempfile::tempfile_in(folder);
    probe.is_err_and(|error| matches!(error.kind(), PermissionDenied | ReadOnlyFilesystem))
}

/// Those who can only read share the lock, and keep out a writer.
fn take_lock(path: &Path, is_read_only: bool) -> Result<Option<File>> {
    let (lock, taken) = if is_read_only {
        let Ok(lock) = File::open(path) else { return Ok(None) };
        let taken = lock.try_lock_shared();
        (lock, taken)
    } else {
        let lock = File::options().create(true).truncate(false).write(true).open(path)?;
        let taken = lock.try_lock();
        (lock, taken)
    };
    match taken {
        Ok(()) => Ok(Some(lock)),
        Err(TryLockError::WouldBlock) => Err(Error::input(
            "the store is in use by another process; stop that, or go through its server",
        )),
        Err(TryLockError::Error(error)) => Err(error.into()),
    }
}

fn sync_folder(path: &Path) -> io::Result<()> {
    if cfg!(unix) { File::open(path)?.sync_all() } else { Ok(()) }
}

pub(super) fn read_manifest(path: &Path) -> Result<Option<Manifest>> {
    let text = match fs::read(path.join(MANIFEST)) {
        Err(error)
            if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) =>
        {
            return Ok(None);
        }
        text => text?,
    };
    let unreadable = |error| Error::input(format!("{MANIFEST} is not a store's manifest: {error}"));
    let value: serde_json::Value = serde_json::from_slice(&text).map_err(unreadable)?;
    if let Some(format) = value["format"].as_u64().filter(|format| *format > FORMAT) {
        return Err(Error::input(format!(
            "the store has format {format}, and this Kindred reads up to {FORMAT}; use a newer Kindred"
        )));
    }
    serde_json::from_value(value).map(Some).map_err(unreadable)
}
