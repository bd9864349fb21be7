//! Whether the store can answer, and whether it takes writes.

use super::Store;
use super::pattern::Pattern;
use super::shared::{Version, Writes};
use crate::error::{Error, Result};
use crate::vocab::ns::VOCABULARY_GRAPH;

pub(crate) struct Health {
    pub has_index: bool,
    /// Why the last write failed, or why none is taken.
    pub write_fault: Option<Error>,
}

impl Store {
    /// Reads a statement. It fails if that does, or if any read has found the store damaged.
    pub(crate) fn health(&self) -> Result<Health> {
        let Version { index, engine, writes, .. } = self.shared.read(Version::clone);
        if let Some(engine) = engine {
            engine.quads(Pattern::default().in_graph(VOCABULARY_GRAPH)).next().transpose()?;
            engine.damage().map_or(Ok(()), |damage| Err(damage.clone()))?;
        }
        let write_fault = match writes {
            Writes::Taken | Writes::Later => None,
            Writes::AfterReopening(cause) | Writes::Refused(cause) => Some(cause),
        };
        Ok(Health { has_index: index.is_some(), write_fault })
    }

    /// Whether [`Store::catch_up`] has yet to finish.
    pub(crate) fn is_catching_up(&self) -> bool {
        self.shared.read(|version| matches!(version.writes, Writes::Later))
    }
}
