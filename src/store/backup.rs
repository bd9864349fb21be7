//! Copying a store on disk.

use super::Store;
use super::folder::Folder;
use super::snapshot::no_graphs;
use crate::error::{Error, Result};
use std::fs;
use std::path::Path;

impl Store {
    /// Writes a copy that opens as a store, to a new or empty folder. Writes wait meanwhile.
    pub fn backup(&self, target: impl AsRef<Path>) -> Result<()> {
        let writer = self.shared.writer()?;
        let Some(disk) = &writer.disk else {
            return Err(Error::usage(
                "only a store on disk can be backed up; export this one instead",
            ));
        };
        let engine = self.shared.read(|version| version.engine.clone()).ok_or_else(no_graphs)?;
        let target = Folder::for_backup(target.as_ref())?;
        let base = engine.checkpoint(&target.next_data()).and_then(|()| target.next_base());
        let base = match base {
            Ok(base) => base,
            Err(error) => {
                target.sweep()?;
                target.discard_if_unused();
                return Err(error.at("the backup was not made"));
            }
        };
        // A copy without its index is whole too, and builds one when it is opened.
        let _ = fs::copy(disk.folder.journal(), base.with_file_name("journal"));
        if fs::hard_link(disk.folder.base(), &base).is_err() {
            let _ = fs::copy(disk.folder.base(), &base);
        }
        target.finish_copy_of(&disk.folder)
    }
}
