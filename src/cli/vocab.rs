//! `kindred vocab build` and `kindred vocab diff`.

use super::local_vocab::{self, files_in, is_toml};
use super::output::{OutputArgs, has_extension};
use super::{Outcome, tell};
use crate::error::{Error, Result};
use crate::input::{ReadOptions, Reader, Source};
use crate::vocab::diff::{Diff, Release};
use crate::vocab::{SHAPES_FILE, Vocabulary};
use oxrdf::Graph;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Write the vocabulary in every format, with a file per set, its context, shapes and reference
    Build {
        /// TOML files, or folders of them. Without any: the built-in vocabulary
        #[arg(value_name = "SOURCE")]
        sources: Vec<PathBuf>,
        /// The folder to write to
        #[arg(short, long, visible_alias = "output", value_name = "DIR")]
        out: PathBuf,
        /// Write shapes.ttl to this folder instead
        #[arg(long, value_name = "DIR")]
        shapes: Option<PathBuf>,
        /// Also write index.html and a page for each term, for a web server to publish at the namespace
        #[arg(long)]
        site: bool,
    },
    /// List added, changed and removed terms. A removal or a changed reciprocal fails
    Diff {
        /// A TOML source, a folder of sources, a built folder, or one built file in any RDF format
        old: PathBuf,
        /// The same, for the new version
        new: PathBuf,
        #[command(flatten)]
        output: OutputArgs,
    },
}

pub(super) fn run(command: Command) -> Result<Outcome> {
    match command {
        Command::Build { sources, out, shapes, site } => {
            let own = (!sources.is_empty()).then(|| compile(&sources)).transpose()?;
            let vocabulary = own.as_ref().unwrap_or_else(|| Vocabulary::builtin());
            let mut files = vocabulary.artifacts()?;
            if site {
                let names = files.iter().map(|(name, _)| name.as_str());
                let names = names.filter(|name| shapes.is_none() || *name != SHAPES_FILE);
                let downloads: Vec<_> = names.filter(|name| !name.ends_with(".html")).collect();
                files.extend(vocabulary.site(&downloads)?);
            }
            for (name, content) in &files {
                let folder = shapes.as_ref().filter(|_| name == SHAPES_FILE).unwrap_or(&out);
                let path = folder.join(name);
                let written = fs::create_dir_all(path.parent().unwrap_or(folder))
                    .and_then(|()| fs::write(&path, content));
                written.map_err(|error| Error::from(error).at(path.display()))?;
            }
            tell(format!(
                "{} terms in {} files in {}",
                vocabulary.terms().count(),
                files.len(),
                out.display()
            ));
            Ok(Outcome::Done)
        }
        Command::Diff { old, new, output } => {
            let old = release(&old)?;
            let new = release(&new)?;
            if old.shapes.is_none() || new.shapes.is_none() {
                tell(format!(
                    "one_way, same_kind, advisory_ends and names_of are not compared: that takes sources, or a built folder with its {SHAPES_FILE}"
                ));
            }
            let diff = Diff::between(&old, &new);
            output.write(|output| Ok(write!(output, "{diff}")?))?;
            tell(format!("breaking changes: {}", diff.breaking));
            Ok(if diff.breaking == 0 { Outcome::Done } else { Outcome::Findings })
        }
    }
}

fn compile(sources: &[PathBuf]) -> Result<Vocabulary> {
    Vocabulary::from_sources(&local_vocab::read(sources)?.texts()).map_err(Error::input)
}

fn release(path: &Path) -> Result<Release> {
    let release = match files_in(path) {
        Some(files) if !files.iter().any(|file| is_toml(file)) => built_folder(path, &files)?,
        None if !is_toml(path) => Release::of_graph(graph([path])?),
        _ => return Ok(Release::of_sources(&compile(&[path.to_owned()])?)?),
    };
    if !release.defines_terms() {
        return Err(Error::input("this file defines no class or property").at(path.display()));
    }
    Ok(release)
}

fn built_folder(folder: &Path, files: &[PathBuf]) -> Result<Release> {
    // Only the whole vocabulary is written as N-Triples, so that file gives the stem of the rest.
    let wholes: Vec<_> = files.iter().filter(|file| has_extension(file, "nt")).collect();
    let [whole] = wholes[..] else {
        let cause = "this folder holds no .toml source, and is not the output of one `vocab build`";
        return Err(Error::input(cause).at(folder.display()));
    };
    let is_translation = |file: &&PathBuf| {
        let with_language = file.with_extension("");
        has_extension(file, "ttl")
            && with_language.with_extension("") == whole.with_extension("")
            && with_language != whole.with_extension("")
    };
    let shapes = Some(folder.join(SHAPES_FILE)).filter(|shapes| shapes.is_file());
    let mut release = Release::of_graph(graph([whole.as_path()])?);
    release.translations = Some(graph(files.iter().filter(is_translation).map(PathBuf::as_path))?);
    release.shapes = shapes.map(|shapes| graph([shapes.as_path()])).transpose()?;
    Ok(release)
}

fn graph<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<Graph> {
    let mut graph = Graph::new();
    let sources = paths.into_iter().map(Source::path);
    Reader::new(&ReadOptions::default(), &mut tell).read_all(sources, &mut |quad| {
        graph.insert(quad.as_ref());
        Ok(())
    })?;
    Ok(graph)
}
