//! Opening a store on disk, and bringing its index and its inferences up to date.

use super::bulk::{Bulk, Site, index_of};
use super::engine::Engine;
use super::folder::{Folder, read_manifest};
use super::history::Moment;
use super::index::{Entries, Index, Journal};
use super::progress::Progress;
use super::settings::{Derivation, Settings};
use super::shared::{Disk, Version, Writer, Writes, fresh_revision, wait_for};
use super::snapshot::no_graphs;
use super::{Store, bulk};
use crate::budget;
use crate::error::{Error, ErrorKind, Result};
use crate::input::Notices;
use crate::input::record::Aliases;
use oxrdf::Triple;
use std::path::Path;
use std::sync::Arc;

impl Store {
    /// Opens a store on disk, which no other process may have open. One that was derived with
    /// another version of the vocabulary is derived again first, with a notice. A folder that
    /// cannot be written opens for reading.
    ///
    /// Without the feature `rocksdb`, this and [`Store::load`] fail.
    pub fn open(folder: impl AsRef<Path>, mut notices: impl FnMut(String) + Send) -> Result<Self> {
        let store = Self::open_as_it_is(folder.as_ref(), false)?;
        budget::on_deep_stack(|| store.catch_up(&Progress::default(), &mut notices))?;
        Ok(store)
    }

    /// The store answers queries at once. It may need [`Self::catch_up`] for anything else.
    pub(crate) fn open_as_it_is(path: &Path, may_create: bool) -> Result<Self> {
        Engine::require_disk()?;
        Self::in_folder(Folder::open(path, may_create)?)
    }

    /// What the store in the folder remembers. Any fault is left for opening it to report.
    pub(crate) fn settings_in(folder: &Path) -> Settings {
        read_manifest(folder).ok().flatten().unwrap_or_default().derivation.settings
    }

    pub(super) fn in_folder(mut folder: Folder) -> Result<Self> {
        let settings = folder.manifest.derivation.settings.wanted();
        let withheld = settings.withheld.clone();
        let opened = if folder.manifest.generation == 0 {
            let progress = Progress::default();
            next_generation(&mut folder, None, settings, |site| Bulk::new(site, &progress))
        } else {
            attach(&folder)
        };
        let (version, journal) = opened.map_err(|error| error.at(folder.path().display()))?;
        Ok(Self::over(version, Some(Disk { folder, journal }), withheld))
    }

    /// Derives a store of another vocabulary again, and builds an index that is missing.
    pub(crate) fn catch_up(&self, progress: &Progress, notices: Notices) -> Result<()> {
        let mut writer = self.shared.writer()?;
        let outcome = self.catch_up_with(&mut writer, progress, notices);
        self.shared.publish(&writer, |version| match (&outcome, &version.writes) {
            (Ok(()), Writes::Later) => version.writes = Writes::Taken,
            (Err(error), _) => version.writes = Writes::Refused(error.clone()),
            _ => {}
        });
        outcome.map_err(|error| match &self.shared.folder {
            Some(folder) => error.at(folder.display()),
            None => error,
        })
    }

    fn catch_up_with(
        &self,
        writer: &mut Writer,
        progress: &Progress,
        notices: Notices,
    ) -> Result<()> {
        let version = self.shared.read(Version::clone);
        let engine = version.engine.ok_or_else(no_graphs)?;
        let Some(Disk { folder, journal }) = &mut writer.disk else { return Ok(()) };
        let can_write = matches!(version.writes, Writes::Taken | Writes::Later);
        let place = folder.path().display().to_string();
        let settings = folder.manifest.derivation.settings.wanted();
        // Opening has found the inferences and the index up to date.
        if matches!(version.writes, Writes::Taken)
            && settings == folder.manifest.derivation.settings
        {
            return Ok(());
        }
        let wanted = Derivation::of(settings)?;
        if !is_derived_as(&wanted, folder, &engine)? {
            let other = format!(
                "{place}: derived with another vocabulary (version {})",
                folder.manifest.derivation.vocabulary_version
            );
            if can_write {
                let before = &folder.manifest.derivation.settings.local_vocabularies;
                let now = &wanted.settings.local_vocabularies;
                notices(match before == now {
                    _ if folder.has_older_format() => format!(
                        "{other}; deriving again, in a new format that the older Kindred refuses"
                    ),
                    true => format!("{other}; deriving again"),
                    false => {
                        format!("{place}: --vocab was {before} and is now {now}; deriving again")
                    }
                });
                // The new vocabulary may align more properties to those that are withheld.
                if !wanted.settings.withheld.is_empty() {
                    let aliases = Aliases::default();
                    return self.rewrite(writer, wanted.settings, &aliases, progress, notices);
                }
                return self.regenerate(writer, |site| Bulk::rederiving(site, progress));
            }
            notices(format!(
                "{other}. It cannot be written to, so its inferences stay as they are"
            ));
        } else if can_write && wanted.settings != folder.manifest.derivation.settings {
            folder.remember(wanted)?;
        }
        if version.index.is_some() {
            return Ok(());
        }
        notices(format!("{place}: building the read index"));
        let in_memory = || index_of(&engine, None, version.revision, progress);
        let index = if can_write {
            *journal = Journal::new(folder.journal(), 0);
            index_of(&engine, Some(&folder.base()), version.revision, progress).or_else(
                |error| {
                    budget::check()?;
                    engine.damage().map_or(Ok(()), |damage| Err(damage.clone()))?;
                    notices(format!("{place}: the read index stays in memory: {error}"));
                    in_memory()
                },
            )?
        } else {
            in_memory()?
        };
        self.shared.publish(writer, |version| version.index = Some(Arc::new(index)));
        Ok(())
    }

    /// Replaces the current generation by a copy that `fill` has changed.
    pub(super) fn regenerate<'a>(
        &self,
        writer: &mut Writer,
        fill: impl FnOnce(Site) -> Result<Bulk<'a>>,
    ) -> Result<()> {
        let current = self.shared.read(|version| version.engine.clone()).ok_or_else(no_graphs)?;
        let Some(disk) = &writer.disk else { return Err(no_graphs()) };
        let settings = disk.folder.manifest.derivation.settings.wanted();
        self.replace_generation(writer, Some(current), settings, fill)
    }

    /// With no `current` engine to copy, `fill` gets an empty one.
    pub(super) fn replace_generation<'a>(
        &self,
        writer: &mut Writer,
        current: Option<Arc<Engine>>,
        settings: Settings,
        fill: impl FnOnce(Site) -> Result<Bulk<'a>>,
    ) -> Result<()> {
        self.merger.stop();
        let Some(disk) = &mut writer.disk else { return Err(no_graphs()) };
        let (next, journal) =
            next_generation(&mut disk.folder, current.as_deref(), settings, fill)?;
        drop(current);
        disk.journal = journal;
        // Readers of the old generation must not undo the commits of the new one.
        writer.moment = next.moment.clone();
        self.shared.publish(writer, |version| *version = next);
        writer.disk.as_ref().map_or(Ok(()), |disk| disk.folder.sweep())
    }

    /// Closes Oxigraph's store and opens it again, once there is room. The index answers meanwhile.
    pub(super) fn reopen(&self, writer: &mut Writer) -> Result<()> {
        let Some(disk) = &writer.disk else { return Ok(()) };
        disk.folder.require_room().map_err(|error| error.at("the change was not made"))?;
        self.merger.stop();
        let engine = self.shared.read(|version| version.engine.clone());
        self.shared.publish(writer, |version| version.engine = None);
        let is_unread = || engine.as_ref().is_none_or(|engine| Arc::strong_count(engine) == 1);
        if let Err(error) = wait_for("downloads to end", || is_unread().then_some(())) {
            self.shared.publish(writer, |version| version.engine = engine);
            return Err(error);
        }
        drop(engine);
        let (mut next, journal) = attach(&disk.folder)?;
        if next.revision == self.shared.read(|version| version.revision) {
            next.index = next.index.or(self.shared.read(|version| version.index.clone()));
        }
        let writes = next.writes.clone();
        writer.moment = next.moment.clone();
        writer.disk.iter_mut().zip([journal]).for_each(|(disk, journal)| disk.journal = journal);
        self.shared.publish(writer, |version| *version = next);
        if let Writes::AfterReopening(cause) | Writes::Refused(cause) = writes {
            return Err(cause);
        }
        let progress = Progress::default();
        self.catch_up_with(writer, &progress, &mut |notice| tracing::info!(notice))?;
        self.shared.publish(writer, |version| version.writes = Writes::Taken);
        Ok(())
    }

    /// The triples that may differ between a past revision and a later one, if the journal knows.
    pub(crate) fn changes_between(&self, past: u64, later: u64) -> Result<Vec<Triple>> {
        let journal = self.shared.writer()?.disk.as_ref().map(|disk| disk.folder.journal());
        let entries = Entries::read(&journal.unwrap_or_default())?;
        let mut triples = Vec::new();
        entries.replay(past, later, |triple, _| {
            triples.push(triple.into_owned());
            Ok(())
        })?;
        Ok(triples)
    }
}

/// A store of format 1 has no revision.
fn is_derived_as(wanted: &Derivation, folder: &Folder, engine: &Engine) -> Result<bool> {
    let digest = &folder.manifest.derivation.vocabulary_digest;
    Ok(*digest == wanted.vocabulary_digest && engine.revision()?.is_some())
}

/// Opens the current generation, with its index if that is whole and of the data's revision.
fn attach(folder: &Folder) -> Result<(Version, Journal)> {
    let (engine, refusal) = if folder.is_read_only {
        let cause = Error::new(ErrorKind::Forbidden, "the store's folder cannot be written to");
        (Engine::open_read_only(&folder.data())?, Some(Writes::Refused(cause)))
    } else {
        match Engine::open(&folder.data()) {
            Ok(engine) => (engine, None),
            Err(cause) if cause.is_full_disk() => {
                (Engine::open_read_only(&folder.data())?, Some(Writes::AfterReopening(cause)))
            }
            Err(cause) => return Err(cause),
        }
    };
    let revision = engine.revision()?;
    let rules = bulk::stated_rules(&engine, &[])?;
    let opened = revision.and_then(|revision| {
        let mut index = Index::open(&folder.base(), rules).ok()?;
        let entries = Entries::read(&folder.journal()).ok()?;
        let journal_end = entries.replay(index.revision, revision, |triple, mark| {
            index.intern(triple).map(|triple| index.set_mark(triple, mark))
        });
        index.revision = revision;
        Some((Arc::new(index), journal_end.ok()?))
    });
    let (index, journal_end) = opened.unzip();
    let wanted = Derivation::of(folder.manifest.derivation.settings.wanted())?;
    let is_ready = index.is_some() && is_derived_as(&wanted, folder, &engine)?;
    let version = Version {
        index,
        engine: Some(engine),
        moment: Moment::default(),
        revision: revision.unwrap_or_else(fresh_revision),
        writes: refusal.unwrap_or(if is_ready { Writes::Taken } else { Writes::Later }),
    };
    Ok((version, Journal::new(folder.journal(), journal_end.unwrap_or_default())))
}

/// Builds the next generation, from a copy of the current one if there is any, and switches to it.
pub(super) fn next_generation<'a>(
    folder: &mut Folder,
    current: Option<&Engine>,
    settings: Settings,
    fill: impl FnOnce(Site) -> Result<Bulk<'a>>,
) -> Result<(Version, Journal)> {
    let built = (|| {
        current.map_or(Ok(()), |current| current.checkpoint(&folder.next_data()))?;
        let engine = Engine::open(&folder.next_data())?;
        let site = Site { engine, scratch: Some(folder.path()), settings: &settings };
        fill(site)?.finish(Some(&folder.next_base()?))
    })();
    let version = built.or_else(|error| folder.sweep().and(Err(error)))?;
    folder.switch(Derivation::of(settings)?)?;
    Ok((version, Journal::new(folder.journal(), 0)))
}
