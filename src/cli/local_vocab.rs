//! `--vocab`, and reading the sources of a vocabulary.

use super::output::has_extension;
use crate::error::{Error, Result};
use crate::input::Source;
use crate::store::Store;
use crate::vocab::{LocalSources, SourceFiles};
use clap::ArgMatches;
use std::fs;
use std::path::{Path, PathBuf};

/// Puts the vocabularies of a command's `--vocab` in force, or else those that its `--store` remembers.
pub(super) fn adopt(arguments: &ArgMatches) -> Result<()> {
    let paths = |name| arguments.try_get_many::<PathBuf>(name).ok().flatten();
    if let Some(sources) = paths("vocab") {
        let sources = sources.filter(|source| !source.as_os_str().eq_ignore_ascii_case("none"));
        return sources.map(|source| read([source])).collect::<Result<LocalSources>>()?.adopt();
    }
    let Some(folder) = paths("store").into_iter().flatten().next() else { return Ok(()) };
    let adopted = Store::settings_in(folder).local_vocabularies.adopt();
    adopted.map_err(|error| error.at(format!("the vocabulary that {} remembers", folder.display())))
}

/// The files of one vocabulary, given one by one or by their folder.
pub(super) fn read(sources: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<SourceFiles> {
    let mut files = SourceFiles::default();
    for source in sources {
        let source = source.as_ref();
        let paths = match files_in(source) {
            Some(paths) => paths.into_iter().filter(|path| is_toml(path)).collect(),
            None => vec![source.to_owned()],
        };
        if paths.is_empty() {
            return Err(Error::input("this folder holds no .toml source").at(source.display()));
        }
        for path in paths {
            files.add(path.display().to_string(), Source::path(path).read_text()?);
        }
    }
    Ok(files)
}

pub(super) fn is_toml(path: &Path) -> bool {
    has_extension(path, "toml")
}

/// `None` if the path is no folder.
pub(super) fn files_in(folder: &Path) -> Option<Vec<PathBuf>> {
    Some(fs::read_dir(folder).ok()?.flatten().map(|entry| entry.path()).collect())
}
