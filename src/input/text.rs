//! Text as people save it, turned into UTF-8 with plain line feeds and no byte-order mark.

use super::bytes::{Peeked, line_feeds};
use crate::error::{Error, Result};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::cell::{Cell, RefCell};
use std::io::{self, BufRead, Read};
use std::rc::Rc;

/// Stands for bytes that the encoding does not allow. It is unassigned, yet valid in any token.
const DAMAGE: &str = "\u{efffd}";

/// What decoding may get over, instead of failing.
#[derive(Clone, Copy, Default)]
pub(super) struct Tolerance {
    /// Mark bad bytes, so that the reader can skip whatever holds them.
    pub bad_bytes: bool,
    /// Text that proves not to be UTF-8 is in the code page in which spreadsheets save it.
    pub windows_1252: bool,
}

/// What decoding has got over so far.
#[derive(Default)]
pub(super) struct Repairs {
    has_damage: Cell<bool>,
    notices: RefCell<Vec<String>>,
}

impl Repairs {
    /// Whether this piece of the text holds the mark of bad bytes.
    pub fn is_damaged(&self, text: impl AsRef<[u8]>) -> bool {
        self.has_damage() && memchr::memmem::find(text.as_ref(), DAMAGE.as_bytes()).is_some()
    }

    pub fn has_damage(&self) -> bool {
        self.has_damage.get()
    }

    pub fn take_notices(&self) -> Vec<String> {
        self.notices.take()
    }
}

/// Goes by the byte-order mark, the zero bytes of UTF-16 or an XML declaration, and else expects
/// UTF-8. Bytes that the encoding does not allow never become a replacement character.
pub(super) fn decode(bytes: Peeked, tolerance: Tolerance) -> Result<(Peeked, Rc<Repairs>)> {
    let encoding = encoding_of(bytes.head())?;
    let is_unmarked = encoding == UTF_8 && Encoding::for_bom(bytes.head()).is_none();
    let repairs = Rc::<Repairs>::default();
    let text = Peeked::new(Utf8 {
        bytes,
        decoder: encoding.new_decoder_with_bom_removal(),
        marks_damage: tolerance.bad_bytes,
        may_change_encoding: tolerance.windows_1252 && is_unmarked,
        repairs: Rc::clone(&repairs),
        text: Vec::new(),
        given: 0,
        line: 1,
        damaged_line: 0,
        ends_in_return: false,
        is_done: false,
    })?;
    Ok((text, repairs))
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

struct Utf8<'a> {
    bytes: Peeked<'a>,
    decoder: Decoder,
    marks_damage: bool,
    /// Everything so far is ASCII, and nothing has named the encoding.
    may_change_encoding: bool,
    repairs: Rc<Repairs>,
    text: Vec<u8>,
    given: usize,
    line: usize,
    /// The last line that was reported.
    damaged_line: usize,
    ends_in_return: bool,
    is_done: bool,
}

impl Utf8<'_> {
    /// Decides between UTF-8 and the code page at the first bytes that are not ASCII.
    fn choose_encoding(&mut self) -> io::Result<()> {
        let input = self.bytes.fill_buf()?;
        if input.is_ascii() {
            return Ok(());
        }
        self.may_change_encoding = false;
        let has_utf8 = input.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
        let is_only_cut = str::from_utf8(input).is_err_and(|error| error.error_len().is_none());
        if !has_utf8 && !is_only_cut {
            self.decoder = WINDOWS_1252.new_decoder_without_bom_handling();
            let notice =
                "not UTF-8, so read as windows-1252; if letters look wrong, save it as UTF-8";
            self.repairs.notices.borrow_mut().push(notice.into());
        }
        Ok(())
    }

    fn mark_damage(&mut self) -> Result<()> {
        let cause =
            format!("line {} has bytes that are not {}", self.line, self.decoder.encoding().name());
        if !self.marks_damage {
            self.text.clear();
            return Err(Error::input(format!("{cause}; save the file as UTF-8")));
        }
        self.text.extend(DAMAGE.bytes());
        self.repairs.has_damage.set(true);
        if std::mem::replace(&mut self.damaged_line, self.line) != self.line {
            self.repairs.notices.borrow_mut().push(format!("{cause}; skipped what holds them"));
        }
        Ok(())
    }

    fn refill(&mut self) -> io::Result<()> {
        if self.may_change_encoding {
            self.choose_encoding()?;
        }
        let input = self.bytes.fill_buf()?;
        // After bad bytes, small steps keep many of them from costing a large buffer each.
        let input = if self.repairs.has_damage() { &input[..input.len().min(512)] } else { input };
        self.is_done = input.is_empty();
        let held = usize::from(self.ends_in_return);
        // The decoder stops when this is full, and goes on at the next call.
        self.text.resize(held + input.len() + 16, 0);
        self.text[0] = b'\r';
        let (outcome, read, written) = self.decoder.decode_to_utf8_without_replacement(
            input,
            &mut self.text[held..],
            self.is_done,
        );
        self.bytes.consume(read);
        self.text.truncate(held + written);
        self.given = 0;
        self.line += line_feeds(&self.text);
        if let DecoderResult::Malformed(..) = outcome {
            self.mark_damage()?;
        }
        // A return at the end of this piece waits to see whether a line feed starts the next.
        self.ends_in_return = !self.is_done && self.text.pop_if(|byte| *byte == b'\r').is_some();
        if memchr::memchr(b'\r', &self.text).is_some() {
            let lines = self.text.split_inclusive(|byte| *byte == b'\n');
            let pieces = lines.flat_map(|line| {
                line.strip_suffix(b"\r\n").map_or([line, b""], |line| [line, b"\n"])
            });
            self.text = pieces.collect::<Vec<_>>().concat();
        }
        Ok(())
    }
}

impl Read for Utf8<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.given == self.text.len() && !self.is_done {
            self.refill()?;
        }
        let length = (&self.text[self.given..]).read(out)?;
        self.given += length;
        Ok(length)
    }
}
