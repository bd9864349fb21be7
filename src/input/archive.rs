//! Zip archives. Their members are read in place, and nothing is written under a member's name.

use super::bytes::Counted;
use super::compression::Quota;
use super::source::{Document, escaped_path, is_clutter};
use crate::error::{Error, Result};
use oxrdfio::RdfFormat;
use std::fs::File;
use std::io::{self, BufReader, Seek};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use zip::ZipArchive;
use zip::result::ZipError;

pub(super) type ArchiveFile = BufReader<Counted<File>>;

pub(super) struct Archive {
    pub name: String,
    zip: ZipArchive<ArchiveFile>,
    /// That of the members.
    quota: Quota,
    format: Option<RdfFormat>,
    address: Option<String>,
}

pub(super) fn is_zip(head: &[u8]) -> bool {
    matches!(head, [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..])
}

fn unreadable(error: ZipError) -> Error {
    match error {
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            Error::input(format!("{error}; unpack it first"))
        }
        _ => Error::input(format!("the zip data is damaged or cut short ({error})")),
    }
}

impl Archive {
    /// A zip's table of contents is at its end, so a stream is copied to a temporary file first.
    pub fn open(mut document: Document, bytes_read: &Arc<AtomicU64>) -> Result<Self> {
        let mut open = || {
            let quota = document.quota.inner()?;
            let file = match document.path.as_ref().filter(|path| path.is_file()) {
                Some(path) => {
                    let file = File::open(path)?;
                    quota.packed.store(file.metadata()?.len(), Ordering::Relaxed);
                    Counted(file, Arc::clone(bytes_read))
                }
                None => {
                    let mut copy = tempfile::tempfile()?;
                    io::copy(&mut document.bytes, &mut copy)?;
                    copy.rewind()?;
                    Counted(copy, Arc::default())
                }
            };
            Ok((ZipArchive::new(BufReader::new(file)).map_err(unreadable)?, quota))
        };
        let (zip, quota) = open().map_err(|error: Error| error.at(&document.name))?;
        let Document { name, format, address, .. } = document;
        Ok(Self { name, zip, quota, format, address })
    }

    pub fn has(&self, member: &str) -> bool {
        self.zip.index_for_name(member).is_some()
    }

    pub fn len(&self) -> usize {
        self.zip.len()
    }

    /// The file itself, for a library that unpacks without limits, once it is known to keep to them.
    pub fn into_checked_file(mut self) -> Result<ArchiveFile> {
        for index in 0..self.zip.len() {
            let member = self.zip.by_index(index).map_err(unreadable)?;
            io::copy(&mut self.quota.charging("zip", member), &mut io::sink())?;
        }
        let mut file = self.zip.into_inner();
        // Its bytes have been counted once.
        file.get_mut().1 = Arc::default();
        Ok(file)
    }

    /// None for a folder or for clutter.
    pub fn member(&mut self, index: usize) -> Result<Option<Document<'_>>> {
        let path = self.zip.name_for_index(index).and_then(Result::ok).unwrap_or_default();
        let path = path.replace(char::is_control, " ");
        if path.ends_with('/') || path.split('/').filter(|part| *part != ".").any(is_clutter) {
            return Ok(None);
        }
        let name = format!("{}/{path}", self.name);
        let member = self.zip.by_index(index).map_err(|error| unreadable(error).at(&name))?;
        let mut document =
            Document::open(name, self.quota.charging("zip", member), self.quota.clone())?;
        document.format = self.format;
        document.address =
            self.address.as_ref().map(|zip| format!("{zip}/{}", escaped_path(&path)));
        Ok(Some(document))
    }
}
