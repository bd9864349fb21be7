//! Where a document comes from.

use super::bytes::{Counted, Peeked};
use super::compression::{self, Quota};
use super::format::format_from_name;
use super::options::ReadOptions;
use super::text::{self, Tolerance};
use crate::error::{Error, Result};
use oxrdfio::RdfFormat;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A document to read. Its format, compression and encoding are found from its content and name.
pub struct Source {
    name: String,
    origin: Origin,
    format: Option<RdfFormat>,
    media_type_format: Option<RdfFormat>,
    is_labelled_as_sheet: bool,
}

impl std::fmt::Debug for Source {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut debug = formatter.debug_struct("Source");
        debug.field("name", &self.name).field("format", &self.format).finish_non_exhaustive()
    }
}

enum Origin {
    /// Opened only when its turn comes, so that any number of files can be named.
    Path(PathBuf),
    Reader(Box<dyn Read + Send>),
}

/// A source, or a member of an archive, that is open and unpacked.
pub(super) struct Document<'a> {
    pub name: String,
    pub bytes: Peeked<'a>,
    pub quota: Quota,
    /// The format that the user insists on.
    pub format: Option<RdfFormat>,
    /// The format that the name or the media type suggests.
    pub hint: Option<RdfFormat>,
    /// The name or the media type says CSV.
    pub is_labelled_as_sheet: bool,
    /// The file's own address.
    pub address: Option<String>,
    /// A file that holds exactly `bytes`, and can be opened again.
    pub path: Option<PathBuf>,
}

impl<'a> Document<'a> {
    pub fn open(name: String, reader: impl Read + 'a, quota: Quota) -> Result<Self> {
        let (bytes, quota) = compression::unpack(reader, quota).map_err(|error| error.at(&name))?;
        let lower = name.to_lowercase();
        let is_packing = |part: &&str| ["gz", "bz2", "xz", "zst"].contains(part);
        let extension = lower
            .split_once('.')
            .and_then(|(_, extensions)| extensions.rsplit('.').find(|part| !is_packing(part)));
        Ok(Self {
            bytes,
            quota,
            format: None,
            hint: extension.and_then(format_from_name),
            is_labelled_as_sheet: matches!(extension, Some("csv" | "tsv" | "tab")),
            address: None,
            path: None,
            name,
        })
    }
}

impl Source {
    /// A file, a folder of files, or standard input for `-`.
    pub fn path(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Self::reader("standard input", io::stdin());
        }
        Self::new(path.display().to_string(), Origin::Path(path.to_owned()))
    }

    /// Any stream. Messages call it `name`, whose extension hints at the format.
    pub fn reader(name: impl Into<String>, reader: impl Read + Send + 'static) -> Self {
        Self::new(name.into(), Origin::Reader(Box::new(reader)))
    }

    fn new(name: String, origin: Origin) -> Self {
        Self { name, origin, format: None, media_type_format: None, is_labelled_as_sheet: false }
    }

    /// The built-in sample.
    pub fn sample() -> Vec<Self> {
        crate::vocab::SAMPLE
            .iter()
            .map(|file| Self::reader(file.name, file.text.as_bytes()))
            .collect()
    }

    /// Reads the document in this format, whatever it looks like.
    pub(crate) fn with_format(self, format: Option<RdfFormat>) -> Self {
        Self { format, ..self }
    }

    /// Takes the format that a media type names as an extension would be taken.
    pub(crate) fn with_hint(self, media_type_format: Option<RdfFormat>) -> Self {
        Self { media_type_format, ..self }
    }

    /// Takes the document for a sheet, as the extension `.csv` would.
    pub(crate) fn labelled_as_sheet(self, is_labelled_as_sheet: bool) -> Self {
        Self { is_labelled_as_sheet, ..self }
    }

    /// The bytes on disk. None for a stream.
    pub(crate) fn size(&self) -> Option<u64> {
        let Origin::Path(path) = &self.origin else { return None };
        let files = if path.is_dir() { files_under(path).ok()? } else { vec![path.clone()] };
        let size = |file| Some(fs::metadata(file).ok().filter(fs::Metadata::is_file)?.len());
        files.iter().map(size).sum()
    }

    /// If this is a folder: its name, and the files in it and under it.
    pub(super) fn as_folder(&self) -> Result<Option<(&str, Vec<Self>)>> {
        let Origin::Path(path) = &self.origin else { return Ok(None) };
        if !path.is_dir() {
            return Ok(None);
        }
        let files = files_under(path)?.into_iter();
        let sources = files.map(|file| Self::path(file).with_format(self.format));
        Ok(Some((&self.name, sources.collect())))
    }

    /// The whole document as text, unpacked and decoded.
    pub(crate) fn read_text(self) -> Result<String> {
        self.read_decoded(Tolerance::default())
    }

    /// Like [`Source::read_text`], for what a spreadsheet may have saved in Windows-1252.
    pub(crate) fn read_sheet_text(self) -> Result<String> {
        self.read_decoded(Tolerance { windows_1252: true, ..Tolerance::default() })
    }

    fn read_decoded(self, tolerance: Tolerance) -> Result<String> {
        let document = self.open(&ReadOptions::default())?;
        let mut whole = String::new();
        let read = text::decode(document.bytes, tolerance)
            .and_then(|(mut utf8, _)| Ok(utf8.read_to_string(&mut whole)?));
        read.map_err(|error| error.at(&document.name))?;
        Ok(whole)
    }

    /// The document's name, and its bytes once unpacked.
    pub(crate) fn into_bytes(self) -> Result<(String, impl Read)> {
        self.open(&ReadOptions::default()).map(|document| (document.name, document.bytes))
    }

    /// The whole document, unpacked but not decoded.
    pub(crate) fn read_bytes(self) -> Result<Vec<u8>> {
        let (mut document, mut bytes) = (self.open(&ReadOptions::default())?, Vec::new());
        document
            .bytes
            .read_to_end(&mut bytes)
            .map_err(|error| Error::from(error).at(&document.name))?;
        Ok(bytes)
    }

    pub(super) fn open(self, options: &ReadOptions) -> Result<Document<'static>> {
        let name = self.name;
        let (reader, path): (Box<dyn Read>, _) = match self.origin {
            Origin::Reader(reader) => (reader, None),
            Origin::Path(path) if path.is_dir() => {
                return Err(Error::input("this is a folder; name a file in it").at(name));
            }
            Origin::Path(path) => {
                let file = File::open(&path).map_err(|error| Error::from(error).at(&name))?;
                (Box::new(file), Some(path))
            }
        };
        let quota = Quota::new(options.max_bytes);
        let reader = Counted(reader, Arc::clone(&options.bytes_read));
        let mut document = Document::open(name, Counted(reader, Arc::clone(&quota.packed)), quota)?;
        document.format = self.format;
        document.hint = self.media_type_format.or(document.hint);
        document.is_labelled_as_sheet |= self.is_labelled_as_sheet;
        document.address = path.as_deref().and_then(file_address);
        document.path = path.filter(|_| document.quota.is_outermost());
        Ok(document)
    }
}

/// Hidden files, a spreadsheet's lock files, and what macOS adds to an archive.
pub(super) fn is_clutter(file_name: &str) -> bool {
    file_name.starts_with('.') || file_name.starts_with("~$") || file_name == "__MACOSX"
}

/// In the order of their paths. A link to a folder is not followed, since it may lead in a circle.
fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    let mut folders = vec![folder.to_owned()];
    while let Some(folder) = folders.pop() {
        let failed = |error| Error::from(error).at(folder.display());
        for entry in fs::read_dir(&folder).map_err(failed)? {
            let entry = entry.map_err(failed)?;
            let file_type = entry.file_type().map_err(failed)?;
            if is_clutter(&entry.file_name().to_string_lossy()) {
                continue;
            }
            if file_type.is_dir() {
                folders.push(entry.path());
            } else if file_type.is_file() || entry.path().is_file() {
                files.push(entry.path());
            }
        }
    }
    files.sort();
    Ok(files)
}

fn file_address(path: &Path) -> Option<String> {
    let path = std::path::absolute(path).ok()?.to_string_lossy().replace('\\', "/");
    Some(format!("file:///{}", escaped_path(path.trim_start_matches('/'))))
}

pub(super) fn escaped_path(path: &str) -> impl std::fmt::Display {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');
    percent_encode(path.as_bytes(), ESCAPED)
}
