//! `-o`: where a command writes its result.

use super::tell;
use crate::error::{Error, Result};
use crate::input::format_from_name;
use flate2::Compression;
use flate2::write::GzEncoder;
use oxrdfio::RdfFormat;
use std::fs::{self, File};
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::{Path, PathBuf};

const BUFFER: usize = 1 << 16;

/// The buffer is outermost, so that a small write is no call through a pointer.
pub(super) type Output<'a> = BufWriter<&'a mut dyn Write>;

#[derive(clap::Args)]
pub(super) struct OutputArgs {
    /// Write to this file, which is replaced only once it is complete. .gz packs it. Where there are several formats and no --to, its extension chooses
    #[arg(short, long, visible_alias = "output", value_name = "FILE")]
    out: Option<PathBuf>,
}

impl OutputArgs {
    /// The format that `--to` gives, or else the one that `named` finds for the file's extension.
    pub fn choose<T>(&self, to: Option<T>, named: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        to.or_else(|| {
            let path = self.out.as_deref()?;
            let path = if has_extension(path, "gz") { Path::new(path.file_stem()?) } else { path };
            let extension = path.extension()?.to_str()?.to_ascii_lowercase();
            let format = named(&extension);
            if format.is_none() && extension != "txt" {
                tell(format!(
                    "warning: this result has no format .{extension}, so it is in the default one; see --to"
                ));
            }
            format
        })
    }

    pub fn rdf_format(&self, to: Option<RdfFormat>) -> Option<RdfFormat> {
        self.choose(to, format_from_name)
    }

    pub fn format<T: clap::ValueEnum>(&self, to: Option<T>) -> Option<T> {
        self.choose(to, |extension| T::from_str(extension, true).ok())
    }

    pub fn write<T>(&self, write: impl FnOnce(&mut Output) -> Result<T>) -> Result<T> {
        match self.out.as_deref().filter(|path| *path != Path::new("-")) {
            Some(path) => write_file(path, write),
            None => buffered(&mut io::stdout().lock(), write, Error::from),
        }
    }
}

fn buffered<T>(
    sink: &mut dyn Write,
    write: impl FnOnce(&mut Output) -> Result<T>,
    failed: impl FnOnce(io::Error) -> Error,
) -> Result<T> {
    let mut output = BufWriter::with_capacity(BUFFER, sink);
    let value = write(&mut output)?;
    output.flush().map(|()| value).map_err(failed)
}

/// Buffered: flush it at the end.
pub(super) fn standard_output() -> BufWriter<StdoutLock<'static>> {
    BufWriter::with_capacity(BUFFER, io::stdout().lock())
}

pub(super) fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// Replaces the file only once the new one is complete, since it may be the input.
pub(super) fn write_file<T>(
    path: &Path,
    write: impl FnOnce(&mut Output) -> Result<T>,
) -> Result<T> {
    if ["bz2", "xz", "zst", "zip"].iter().any(|packing| has_extension(path, packing)) {
        return Err(Error::usage(
            "the output is written plain, or gzipped if its name ends in .gz",
        ));
    }
    let at_path = |error: io::Error| Error::io(error).at(path.display());
    let fill = |mut file: &File| {
        if !has_extension(path, "gz") {
            return buffered(&mut file, write, at_path);
        }
        let mut encoder = GzEncoder::new(file, Compression::default());
        let value = buffered(&mut encoder, write, at_path)?;
        encoder.finish().map(|_| value).map_err(at_path)
    };
    let before = fs::metadata(path).ok();
    let is_descriptor =
        ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|it| path.starts_with(it));
    if is_descriptor || before.as_ref().is_some_and(|before| !before.is_file()) {
        // A pipe, a device or a file that the shell has opened is written to, not replaced.
        return fill(&File::options().append(true).open(path).map_err(at_path)?);
    }
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path)).map_err(at_path)?;
    let folder = target.parent().unwrap_or(&target);
    let new =
        tempfile::Builder::new().make_in(folder, |path| File::create_new(path)).map_err(at_path)?;
    if let Some(before) = before {
        new.as_file().set_permissions(before.permissions()).map_err(at_path)?;
    }
    let value = fill(new.as_file())?;
    new.as_file().sync_all().map_err(at_path)?;
    new.persist(&target).map_err(|error| at_path(error.error))?;
    Ok(value)
}
