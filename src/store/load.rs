//! Loading documents: in bulk, or for a few into a large store as one ordinary change.

use super::Store;
use super::bulk::{Bulk, Site};
use super::change::{Change, require_writable};
use super::engine::Engine;
use super::folder::Folder;
use super::graphs::Graphs;
use super::ingest::Sink;
use super::open::next_generation;
use super::progress::{Progress, Stage};
use super::settings::Settings;
use super::shared::Disk;
use super::upload::{Destination, Stated};
use crate::budget;
use crate::error::{Error, Result};
use crate::input::{Edit, Notices, ReadOptions, Reader, Source, Spool};
use oxrdf::{GraphName, NamedNode};
use std::path::Path;

/// A load is one ordinary change while the index's delta stays within this share of its base, and
/// within this many triples.
const BASE_PER_SMALL_LOAD: usize = 8;
const MAX_SMALL_LOAD: usize = 500_000;

/// How to load documents.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// How to read them.
    pub read: ReadOptions,
    /// The graph for statements that name none, instead of the default graph.
    pub graph: Option<NamedNode>,
    pub(crate) progress: Progress,
    /// From now on, withhold only what `read` says, and not also what the store remembers.
    pub(crate) replaces_withheld: bool,
}

impl LoadOptions {
    fn first_settings(&self) -> Settings {
        Settings { withheld: self.read.withheld.clone(), ..Settings::default() }.wanted()
    }
}

impl Store {
    /// A store in memory that holds the documents. `notices` gets warnings and summaries.
    pub fn in_memory(
        sources: Vec<Source>,
        options: &LoadOptions,
        mut notices: impl FnMut(String) + Send,
    ) -> Result<Self> {
        let version = budget::on_deep_stack(|| {
            let settings = &options.first_settings();
            let site = Site { engine: Engine::in_memory()?, scratch: None, settings };
            let bulk = Bulk::new(site, &options.progress)?;
            fill(bulk, None, sources, options, &mut notices)?.finish(None)
        })?;
        Ok(Self::over(version, None, options.read.withheld.clone()))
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
        Engine::require_disk()?;
        let mut folder = Folder::open(folder.as_ref(), true)?;
        budget::on_deep_stack(|| {
            if folder.manifest.generation > 0 {
                let mut store = Self::in_folder(folder)?;
                store.catch_up(&options.progress, &mut notices)?;
                store.withheld = match options.replaces_withheld {
                    true => options.read.withheld.clone(),
                    false => options.read.withheld.and(&store.withheld),
                };
                // Last, so that a load that fails neither lifts a choice nor removes anything.
                store.add_with(sources, options, &mut notices)?;
                store.settle_withheld(&options.read.aliases, &options.progress, &mut notices)?;
                return Ok(store);
            }
            if sources.is_empty() && !options.read.withheld.is_empty() {
                let place = folder.path().display();
                notices(format!("warning: {place} held no store, so this makes an empty one"));
            }
            let first = next_generation(&mut folder, None, options.first_settings(), |site| {
                let scratch = site.scratch;
                let bulk = Bulk::new(site, &options.progress)?;
                fill(bulk, scratch, sources, options, &mut notices)
            });
            match first {
                Ok((version, journal)) => {
                    let disk = Some(Disk { folder, journal });
                    Ok(Self::over(version, disk, options.read.withheld.clone()))
                }
                Err(error) => {
                    folder.discard_if_unused();
                    Err(error)
                }
            }
        })
    }

    /// Loads documents into this store, all or nothing. Its clones go on answering meanwhile.
    ///
    /// ```
    /// use kindred::{Answer, LoadOptions, Source, Store};
    ///
    /// let store = Store::in_memory(Vec::new(), &LoadOptions::default(), drop)?;
    /// let turtle = "<urn:todd> <https://w3id.org/kindred/terms/parent> <urn:anne> .";
    /// store.add(vec![Source::reader("family.ttl", turtle.as_bytes())], &LoadOptions::default(), drop)?;
    /// assert_eq!(store.query("ASK { <urn:anne> k:child <urn:todd> }")?, Answer::Boolean(true));
    /// # Ok::<_, kindred::Error>(())
    /// ```
    pub fn add(
        &self,
        sources: Vec<Source>,
        options: &LoadOptions,
        mut notices: impl FnMut(String) + Send,
    ) -> Result<()> {
        budget::on_deep_stack(|| self.add_with(sources, options, &mut notices))
    }

    /// The store's data and the documents together. Nothing is committed.
    pub(crate) fn draft_with(
        &self,
        sources: Vec<Source>,
        options: &ReadOptions,
        notices: Notices,
    ) -> Result<Change> {
        if !self.withheld.includes(&options.withheld) {
            return Err(Error::usage(format!(
                "this command changes no store; `kindred load --store DIR --withhold {}` removes that from one for good",
                options.withheld
            )));
        }
        let mut change = self.draft()?;
        if sources.is_empty() && !options.assume_agents {
            return Ok(change);
        }
        change.upload(sources, &Destination::Dataset(GraphName::DefaultGraph), options, notices)?;
        change.settle().map(|()| change)
    }

    fn add_with(
        &self,
        sources: Vec<Source>,
        options: &LoadOptions,
        notices: Notices,
    ) -> Result<()> {
        if sources.is_empty() && !options.read.assume_agents {
            return Ok(());
        }
        let scratch = self.shared.folder.as_deref();
        let in_folder = |error: Error| match scratch {
            Some(folder) => error.at(folder.display()),
            None => error,
        };
        let mut writer = self.ready_writer().map_err(in_folder)?;
        let index = self.index()?;
        let (base, delta) = index.parts();
        let room = match scratch {
            Some(_) => (base / BASE_PER_SMALL_LOAD).min(MAX_SMALL_LOAD).saturating_sub(delta),
            None => usize::MAX,
        };
        let reading = options.read.withholding(&self.withheld, index.rules.added());
        let mut reader = Reader::new(&reading, notices);
        let mut statements = Spool::new(scratch)?;
        read(&mut reader, sources, options, &mut |quad| statements.push(quad))?;

        let edits = if statements.len() <= room {
            let mut change = self.draft()?;
            statements.quads()?.try_for_each(|quad| change.insert(quad?))?;
            let edits = Edits::of(reader, &change.graphs, scratch)?;
            if statements.len() + edits.len() <= room {
                edits.make(&mut change)?;
                return self.commit(&mut writer, change).map_err(in_folder);
            }
            Ok(edits)
        } else {
            Err(reader)
        };
        self.regenerate(&mut writer, |site| {
            let mut bulk = Bulk::adding_to(&index, site, &options.progress)?;
            options.progress.begin("storing", Some(statements.len()));
            bulk.state(|sink| statements.quads()?.try_for_each(|quad| sink(quad?)))?;
            let edits = edits.or_else(|reader| Edits::of(reader, &bulk.graphs(), scratch))?;
            edits.make_in_bulk(&mut bulk, &options.progress).map(|()| bulk)
        })
    }
}

/// Gives `sink` the statements that need not wait for the end of the input.
fn read(
    reader: &mut Reader,
    sources: Vec<Source>,
    options: &LoadOptions,
    sink: Sink,
) -> Result<()> {
    options.graph.as_ref().map_or(Ok(()), require_writable)?;
    options.progress.begin(Stage::READING, None);
    reader.read(sources, &mut |mut quad| {
        if let (GraphName::DefaultGraph, Some(graph)) = (&quad.graph_name, &options.graph) {
            quad.graph_name = graph.clone().into();
        }
        sink(quad)
    })
}

/// Loads the documents into a new store.
fn fill<'a>(
    mut bulk: Bulk<'a>,
    scratch: Option<&Path>,
    sources: Vec<Source>,
    options: &LoadOptions,
    notices: Notices,
) -> Result<Bulk<'a>> {
    let mut reader = Reader::new(&options.read, notices);
    bulk.state(|sink| read(&mut reader, sources, options, sink))?;
    if !bulk.is_empty() {
        let edits = Edits::of(reader, &bulk.graphs(), scratch)?;
        return edits.make_in_bulk(&mut bulk, &options.progress).map(|()| bulk);
    }
    // With nothing to amend, the records' statements need not be set aside first.
    let nothing = Graphs::latest(Engine::in_memory()?);
    options.progress.begin(Stage::STORING_RECORDS, None);
    bulk.state(|sink| {
        reader.finish(&Stated(&nothing), &mut |edit| match edit {
            Edit::Insert(quad) => sink(quad),
            Edit::Remove(_) => Ok(()),
        })
    })?;
    Ok(bulk)
}

/// What records change, which is known only when all the input has been read.
struct Edits {
    removals: Spool,
    insertions: Spool,
}

impl Edits {
    fn of(reader: Reader, graphs: &Graphs, scratch: Option<&Path>) -> Result<Self> {
        let mut edits = Self { removals: Spool::new(scratch)?, insertions: Spool::new(scratch)? };
        reader.finish(&Stated(graphs), &mut |edit| match edit {
            Edit::Remove(quad) => edits.removals.push(quad),
            Edit::Insert(quad) => edits.insertions.push(quad),
        })?;
        Ok(edits)
    }

    fn len(&self) -> usize {
        self.removals.len() + self.insertions.len()
    }

    fn make(&self, change: &mut Change) -> Result<()> {
        change.withdraw(self.removals.quads()?.collect::<Result<_>>()?)?;
        self.insertions.quads()?.try_for_each(|quad| change.insert(quad?))?;
        change.settle()
    }

    fn make_in_bulk(&self, bulk: &mut Bulk, progress: &Progress) -> Result<()> {
        progress.begin("storing", Some(self.insertions.len()));
        bulk.withdraw(self.removals.quads()?)?;
        bulk.state(|sink| self.insertions.quads()?.try_for_each(|quad| sink(quad?)))
    }
}
