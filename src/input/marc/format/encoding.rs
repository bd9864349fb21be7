//! The encoding of a whole MARCXML, JSON or .mrk file.

use std::io::{self, Read, Write};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::error::Result;
use crate::input::text::encoding_of;

#[derive(Debug, Clone, Copy)]
pub(crate) struct TextEncoding {
    encoding: &'static Encoding,
    byte_order_mark: bool,
}

impl TextEncoding {
    pub(crate) fn of(head: &[u8]) -> Result<Self> {
        Ok(Self {
            encoding: encoding_of(head)?,
            byte_order_mark: Encoding::for_bom(head).is_some(),
        })
    }

    pub(super) fn preview(self, head: &[u8]) -> std::borrow::Cow<'_, str> {
        self.encoding.decode_with_bom_removal(head).0
    }

    /// The file as UTF-8 with no byte-order mark. Bytes that need no transcoding pass unchecked.
    pub(crate) fn decode<'a>(self, input: impl Read + 'a) -> Box<dyn Read + 'a> {
        if self.encoding == UTF_8 && !self.byte_order_mark {
            return Box::new(input);
        }
        let mut builder = DecodeReaderBytesBuilder::new();
        builder.encoding(Some(self.encoding).filter(|encoding| *encoding != UTF_8));
        Box::new(builder.utf8_passthru(true).strip_bom(true).build(input))
    }

    /// Starts a file in this encoding.
    pub(crate) fn begin(self, out: &mut dyn Write) -> io::Result<()> {
        self.write(if self.byte_order_mark { "\u{feff}" } else { "" }.as_bytes(), out)
    }

    /// Writes whole characters that [`TextEncoding::decode`] gave back in this encoding.
    pub(crate) fn write(self, bytes: &[u8], out: &mut dyn Write) -> io::Result<()> {
        if self.encoding == UTF_8 {
            return out.write_all(bytes);
        }
        let text = String::from_utf8_lossy(bytes);
        let order = match self.encoding {
            encoding if encoding == UTF_16LE => u16::to_le_bytes,
            encoding if encoding == UTF_16BE => u16::to_be_bytes,
            // Only XML declares these, and there the encoder's character references are valid.
            encoding => return out.write_all(&encoding.encode(&text).0),
        };
        out.write_all(&text.encode_utf16().flat_map(order).collect::<Vec<_>>())
    }

    pub(crate) fn name(self) -> &'static str {
        if self.encoding.output_encoding() == self.encoding {
            self.encoding.name()
        } else {
            "UTF-16"
        }
    }
}

/// Whether bytes that are not valid UTF-8 are mostly that, and not some other encoding.
pub(super) fn is_damaged_utf8(raw: &[u8]) -> bool {
    let (mut sound, mut broken) = (0, 0);
    for chunk in raw.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        broken += usize::from(!chunk.invalid().is_empty());
    }
    sound >= broken
}
