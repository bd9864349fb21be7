//! The data that a command looks at without changing it: files, a store, or both.

use super::input::InputArgs;
use super::tell;
use crate::error::Result;
use crate::input::ReadOptions;
use crate::store::{Index, Store};
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct DatasetArgs {
    /// Files or folders of RDF, records or sheets, taken together; - is standard input
    #[arg(required_unless_present = "store", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Read this store, together with any files. They are not added to it, but it does remember a new --vocab
    #[arg(long, value_name = "DIR")]
    pub store: Option<PathBuf>,
}

impl DatasetArgs {
    pub fn index(&self, input: &InputArgs, options: &ReadOptions) -> Result<Index> {
        let sources = input.sources(&self.files);
        match &self.store {
            Some(folder) => {
                Ok(Store::open(folder, tell)?.draft_with(sources, options, &mut tell)?.index)
            }
            None => Index::read(sources, options, &mut tell),
        }
    }
}
