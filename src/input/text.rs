//! Text as people save it, turned into UTF-8 with plain line feeds and no byte-order mark.

use super::bytes::Peeked;
use crate::error::{Error, Result};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::io::{self, BufRead, Read};

/// Goes by the byte-order mark, the zero bytes of UTF-16 or an XML declaration, and else expects
/// UTF-8. Bytes that the encoding does not allow are an error, never a replacement character.
pub(crate) fn decode(bytes: Peeked) -> Result<Peeked> {
    let encoding = encoding_of(bytes.head())?;
    let decoder = encoding.new_decoder_with_bom_removal();
    Peeked::new(Box::new(Utf8 {
        bytes,
        decoder,
        text: Vec::new(),
        given: 0,
        line: 1,
        ends_in_return: false,
        is_done: false,
    }))
}

pub(super) fn encoding_of(head: &[u8]) -> Result<&'static Encoding> {
    Ok(match (head, Encoding::for_bom(head)) {
        ([0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..], _) => {
            return Err(Error::input("this is UTF-32 text; save it as UTF-8"));
        }
        (_, Some((encoding, _))) => encoding,
        ([1..=0x7f, 0, 1..=0x7f, 0, ..], _) => UTF_16LE,
        ([0, 1..=0x7f, 0, 1..=0x7f, ..], _) => UTF_16BE,
        _ => match declared_encoding(head) {
            // The declaration was just read as ASCII, so a claim of UTF-16 is left from a conversion.
            Some(label) => Encoding::for_label_no_replacement(label.as_bytes())
                .ok_or_else(|| {
                    Error::input(format!(
                        "the XML declaration names an unknown encoding, \"{label}\""
                    ))
                })?
                .output_encoding(),
            None => UTF_8,
        },
    })
}

fn declared_encoding(head: &[u8]) -> Option<String> {
    let declaration =
        head.trim_ascii_start().strip_prefix(b"<?xml")?.split(|byte| *byte == b'>').next()?;
    let declaration = String::from_utf8_lossy(declaration);
    Some(declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?.to_owned())
}

struct Utf8 {
    bytes: Peeked,
    decoder: Decoder,
    text: Vec<u8>,
    given: usize,
    line: usize,
    ends_in_return: bool,
    is_done: bool,
}

impl Utf8 {
    fn refill(&mut self) -> io::Result<()> {
        let input = self.bytes.fill_buf()?;
        self.is_done = input.is_empty();
        let held = usize::from(self.ends_in_return);
        self.text.resize(held + 3 * input.len() + 16, 0);
        self.text[0] = b'\r';
        let (outcome, read, written) = self.decoder.decode_to_utf8_without_replacement(
            input,
            &mut self.text[held..],
            self.is_done,
        );
        self.bytes.consume(read);
        self.text.truncate(held + written);
        self.given = 0;
        self.line += self.text.iter().filter(|byte| **byte == b'\n').count();
        if let DecoderResult::Malformed(..) = outcome {
            let (line, encoding) = (self.line, self.decoder.encoding().name());
            self.text.clear();
            return Err(Error::input(format!(
                "line {line} has bytes that are not {encoding}; save the file as UTF-8"
            ))
            .into());
        }
        // A return at the end of this piece waits to see whether a line feed starts the next.
        self.ends_in_return = !self.is_done && self.text.pop_if(|byte| *byte == b'\r').is_some();
        if self.text.contains(&b'\r') {
            let lines = self.text.split_inclusive(|byte| *byte == b'\n');
            let pieces = lines.flat_map(|line| {
                line.strip_suffix(b"\r\n").map_or([line, b""], |line| [line, b"\n"])
            });
            self.text = pieces.collect::<Vec<_>>().concat();
        }
        Ok(())
    }
}

impl Read for Utf8 {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.given == self.text.len() && !self.is_done {
            self.refill()?;
        }
        let length = (&self.text[self.given..]).read(out)?;
        self.given += length;
        Ok(length)
    }
}
