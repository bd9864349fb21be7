//! `kindred vocab build` and `kindred vocab diff`.

use super::{Outcome, tell};
use crate::error::{Error, Result};
use crate::input::{ReadOptions, Reader, Source};
use crate::vocab::diff::{Diff, defines_terms};
use crate::vocab::{SHAPES_FILE, SourceText, Vocabulary};
use oxrdf::Graph;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::{fs, io};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Write the vocabulary in every format, with a file per set, its context, shapes and reference
    Build {
        /// TOML files, or folders of them. Without any: the built-in vocabulary
        #[arg(value_name = "SOURCE")]
        sources: Vec<PathBuf>,
        /// The folder to write to
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        /// Write shapes.ttl to this folder instead
        #[arg(long, value_name = "DIR")]
        shapes: Option<PathBuf>,
    },
    /// List added, changed and removed terms. A removal or a changed reciprocal fails
    Diff {
        /// A built vocabulary in any RDF format, a TOML source, or a folder of sources
        old: PathBuf,
        /// The same, for the new version
        new: PathBuf,
    },
}

pub(super) fn run(command: Command) -> Result<Outcome> {
    match command {
        Command::Build { sources, out, shapes } => {
            let own = (!sources.is_empty()).then(|| compile(&sources)).transpose()?;
            let vocabulary = own.as_ref().unwrap_or_else(|| Vocabulary::builtin());
            let files = vocabulary.artifacts()?;
            for (name, content) in &files {
                let folder = shapes.as_ref().filter(|_| name == SHAPES_FILE).unwrap_or(&out);
                let path = folder.join(name);
                let written = fs::create_dir_all(folder).and_then(|()| fs::write(&path, content));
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
        Command::Diff { old, new } => {
            let diff = Diff::between(&graph(&old)?, &graph(&new)?);
            write!(io::stdout(), "{diff}")?;
            tell(format!("breaking changes: {}", diff.breaking));
            Ok(if diff.breaking == 0 { Outcome::Done } else { Outcome::Findings })
        }
    }
}

fn is_toml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

fn compile(sources: &[PathBuf]) -> Result<Vocabulary> {
    let mut files = Vec::new();
    for source in sources {
        let paths = match fs::read_dir(source) {
            Ok(entries) => {
                entries.flatten().map(|entry| entry.path()).filter(|path| is_toml(path)).collect()
            }
            Err(_) => vec![source.clone()],
        };
        if paths.is_empty() {
            return Err(Error::input("this folder holds no .toml source").at(source.display()));
        }
        for path in paths {
            files.push((path.display().to_string(), Source::path(path).read_text()?));
        }
    }
    let texts: Vec<_> = files.iter().map(|(name, text)| SourceText { name, text }).collect();
    Vocabulary::from_sources(&texts).map_err(Error::input)
}

fn graph(path: &Path) -> Result<Graph> {
    if path.is_dir() || is_toml(path) {
        return Ok(compile(&[path.to_owned()])?.graph().into_iter().collect());
    }
    let mut graph = Graph::new();
    Reader::new(&ReadOptions::default(), &mut tell).read_all(
        [Source::path(path)],
        &mut |quad| {
            graph.insert(quad.as_ref());
            Ok(())
        },
    )?;
    if !defines_terms(&graph) {
        return Err(Error::input("this file defines no class or property").at(path.display()));
    }
    Ok(graph)
}
