//! The dataset, its one writer, and bounded queries.
//!
//! Oxigraph (`engine`) holds the graphs. The `index` holds them merged, and answers nearly every
//! read. A `change` is made apart from both, and `commit` gives it to both.

mod backup;
mod bulk;
mod change;
mod commit;
mod derive;
mod documents;
mod engine;
mod export;
mod folder;
mod graphs;
mod health;
mod history;
mod index;
mod ingest;
mod load;
mod merge;
mod open;
mod overlay;
mod pattern;
mod progress;
mod settings;
mod shared;
mod snapshot;
pub(crate) mod sparql;
mod upload;
mod withhold;

pub(crate) use change::Change;
pub(crate) use commit::Guard;
pub use export::Part;
pub(crate) use graphs::Graphs;
pub(crate) use history::Moment;
pub(crate) use index::{Index, Mark, Uses};
pub use load::LoadOptions;
pub(crate) use pattern::{Pattern, canonical};
pub(crate) use progress::{Progress, Stage};
pub(crate) use snapshot::Snapshot;
pub(crate) use upload::Destination;

use crate::error::Result;
use crate::input::Withheld;
use merge::Merger;
use shared::{Disk, Shared, Version};
use std::fmt;
use std::path::Path;
use std::sync::Arc;

/// Where a server keeps its search index, within the store's folder.
pub(crate) const SEARCH_FOLDER: &str = "search";

/// A dataset whose inferred graph is exact after every change. Clones share it.
///
/// ```
/// use kindred::{Answer, LoadOptions, Source, Store};
///
/// let store = Store::in_memory(Source::sample(), &LoadOptions::default(), |notice| eprintln!("{notice}"))?;
/// let answer = store.query("ASK { sample:anne-mccaffrey k:child sample:todd-mccaffrey }")?;
/// assert_eq!(answer, Answer::Boolean(true));
/// # Ok::<_, kindred::Error>(())
/// ```
#[derive(Clone)]
pub struct Store {
    /// First, so that its thread has ended when the folder's lock is to be released.
    merger: Arc<Merger>,
    shared: Arc<Shared>,
    withheld: Withheld,
}

impl Store {
    fn over(version: Version, disk: Option<Disk>, withheld: Withheld) -> Self {
        Self { merger: Arc::default(), shared: Arc::new(Shared::new(version, disk)), withheld }
    }

    /// The merged dataset as it is now.
    pub(crate) fn index(&self) -> Result<Arc<Index>> {
        self.shared.read(|version| version.index.clone()).ok_or_else(snapshot::no_index)
    }

    /// The index, and the moment from which to follow the commits that it lacks.
    pub(crate) fn index_and_moment(&self) -> Result<(Arc<Index>, Moment)> {
        let both =
            self.shared.read(|version| Some((version.index.clone()?, version.moment.clone())));
        both.ok_or_else(snapshot::no_index)
    }

    /// The index together with the graphs.
    pub(crate) fn snapshot(&self) -> Snapshot {
        let Version { index, engine, moment, revision, .. } = self.shared.read(Version::clone);
        Snapshot { index, graphs: engine.map(|engine| Graphs::at(engine, moment)), revision }
    }

    pub(crate) fn revision(&self) -> u64 {
        self.shared.read(|version| version.revision)
    }

    /// The folder of a store on disk.
    pub(crate) fn folder(&self) -> Option<&Path> {
        self.shared.folder.as_deref()
    }
}

impl fmt::Debug for Store {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut debug = formatter.debug_struct("Store");
        debug.field("folder", &self.folder()).field("revision", &self.revision());
        debug.finish_non_exhaustive()
    }
}
