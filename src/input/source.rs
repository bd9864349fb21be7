//! Where a document comes from.

use super::bytes::{self, Peeked};
use super::{ReadOptions, format_from_name};
use crate::error::{Error, Result};
use oxrdfio::RdfFormat;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// A document to read. Its format, compression and encoding are found from its content and name.
pub struct Source {
    name: String,
    origin: Origin,
    format: Option<RdfFormat>,
    media_type_format: Option<RdfFormat>,
}

enum Origin {
    /// Opened only when its turn comes, so that any number of files can be named.
    Path(PathBuf),
    Reader(Box<dyn Read + Send>),
}

/// A source that is open and unpacked.
pub(super) struct Document {
    pub name: String,
    pub bytes: Peeked,
    /// The format that the user insists on.
    pub format: Option<RdfFormat>,
    /// The format that the name or the media type suggests.
    pub hint: Option<RdfFormat>,
    pub base: Option<String>,
}

impl Source {
    /// A file, or standard input for `-`.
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
        Self { name, origin, format: None, media_type_format: None }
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

    /// The whole document as text, unpacked and decoded.
    pub(crate) fn read_text(self) -> Result<String> {
        let document = self.open(&ReadOptions::default())?;
        let mut text = String::new();
        let read = super::text::decode(document.bytes)
            .and_then(|mut utf8| Ok(utf8.read_to_string(&mut text)?));
        read.map_err(|error| error.at(&document.name))?;
        Ok(text)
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

    pub(super) fn open(self, options: &ReadOptions) -> Result<Document> {
        let name = self.name;
        let (reader, address): (Box<dyn Read + Send>, _) = match self.origin {
            Origin::Reader(reader) => (reader, None),
            Origin::Path(path) if path.is_dir() => {
                return Err(Error::input(format!(
                    "{name}: this is a folder; name the files in it"
                )));
            }
            Origin::Path(path) => {
                let file = File::open(&path).map_err(|error| Error::from(error).at(&name))?;
                (Box::new(file), file_address(&path))
            }
        };
        let lower = name.to_lowercase();
        let extension =
            lower.trim_end_matches(".gz").rsplit_once('.').map(|(_, extension)| extension);
        Ok(Document {
            bytes: bytes::unpack(reader, options.max_bytes).map_err(|error| error.at(&name))?,
            format: self.format,
            hint: self.media_type_format.or_else(|| format_from_name(extension?)),
            base: options.base.as_ref().map(|base| base.as_str().to_owned()).or(address),
            name,
        })
    }
}

fn file_address(path: &Path) -> Option<String> {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');
    let path = std::path::absolute(path).ok()?.to_string_lossy().replace('\\', "/");
    Some(format!("file:///{}", percent_encode(path.trim_start_matches('/').as_bytes(), ESCAPED)))
}
