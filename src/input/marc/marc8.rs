//! MARC-8, the character encoding of [MARC 21](https://www.loc.gov/marc/specifications/).
//!
//! Escape sequences choose the sets for the low (G0) and high (G1) bytes, a diacritic comes before
//! its letter, and a character outside every set is written `&#xHHHH;`.

use crate::input::record::text::character_reference;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{compose, is_combining_mark};

pub(super) const ESCAPE: u8 = 0x1b;
const ASCII: u8 = b'B';
const ANSEL: u8 = b'E';
const EAST_ASIAN: u8 = b'1';
/// Subscripts, superscripts and Greek symbols, which have two-byte escapes of their own.
const SHORT_ESCAPES: &[u8] = b"bpg";
/// Extended Latin, Cyrillic and Arabic, which other readers expect in the high bytes.
const EXTENSIONS: &[u8] = b"EQ4";
const CONTROLS: [(u8, char); 4] =
    [(0x88, '\u{98}'), (0x89, '\u{9c}'), (0x8d, '\u{200d}'), (0x8e, '\u{200c}')];

#[derive(Clone, Copy)]
struct Code {
    set: u8,
    code: u32,
    combining: bool,
}

#[derive(Default)]
struct Tables {
    characters: FxHashMap<(u8, u32), (char, bool)>,
    codes: FxHashMap<char, Code>,
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let hex = |word: &str| u32::from_str_radix(word, 16).expect("the MARC-8 table is hexadecimal");
    let mut tables = Tables::default();
    let ascii = (b' '..=b'~').map(|byte| (ASCII, u32::from(byte), char::from(byte), false));
    let lines = include_str!("../../../vocab/marc/marc8.txt").lines();
    let listed = lines.filter(|line| !line.starts_with('#')).flat_map(|line| {
        let words: Vec<_> = line.split(' ').collect();
        let (set, first) = (hex(words[0]) as u8, hex(words[1]));
        (first..).zip(words.into_iter().skip(2)).map(move |(code, word)| {
            let character = char::from_u32(hex(word.trim_end_matches('*')));
            let character = character.expect("the MARC-8 table holds code points");
            (set, code, character, word.ends_with('*'))
        })
    });
    for (set, code, character, combining) in ascii.chain(listed) {
        tables.characters.insert((set, code), (character, combining));
        // Codes from 7F up are one vendor's extension: read, never written.
        if code < 0x7f_0000 {
            tables.codes.entry(character).or_insert(Code { set, code, combining });
        }
    }
    tables
});

/// The Extended Latin character or control at a high byte, and whether it is a diacritic.
pub(super) fn extended_latin(byte: u8) -> Option<(char, bool)> {
    let control = CONTROLS.iter().find(|(code, _)| *code == byte);
    let control = control.map(|(_, character)| (*character, false));
    control.or_else(|| TABLES.characters.get(&(ANSEL, u32::from(byte & 0x7f))).copied())
}

/// Decodes the content of one field onto `out`.
pub(super) fn decode(mut bytes: &[u8], out: &mut String) -> Result<(), String> {
    let mut sets = [ASCII, ANSEL];
    let mut marks = String::new();
    while let Some(&byte) = bytes.first() {
        let set = sets[usize::from(byte >> 7)];
        let (character, combining, length) = match byte {
            ESCAPE => {
                bytes = designate(&bytes[1..], &mut sets)?;
                continue;
            }
            0x1f => {
                out.extend(marks.drain(..));
                sets = [ASCII, ANSEL];
                (char::from(byte), false, 1)
            }
            ..=b' ' => (char::from(byte), false, 1),
            ..0x80 if set == ASCII => {
                let plain = (char::from(byte), 1);
                let (character, length) = character_reference(bytes).unwrap_or(plain);
                (character, false, length)
            }
            _ => {
                let length = if set == EAST_ASIAN { 3 } else { 1 };
                let code = bytes.iter().take(length);
                let code = code.fold(0, |code, byte| code << 8 | u32::from(byte & 0x7f));
                let found = match byte {
                    0x80..0xa0 => extended_latin(byte).map(|found| (found, 1)),
                    _ => TABLES.characters.get(&(set, code)).map(|found| (*found, length)),
                };
                let ((character, combining), length) = found.ok_or_else(|| {
                    format!("byte {byte:02X} is not a character of MARC-8 set {}", char::from(set))
                })?;
                (character, combining, length)
            }
        };
        bytes = bytes.get(length..).unwrap_or_default();
        if combining {
            marks.push(character);
        } else {
            out.push(character);
            if !marks.is_empty() {
                out.extend(marks.drain(..));
            }
        }
    }
    out.push_str(&marks);
    Ok(())
}

/// Applies the escape sequence at the start of `bytes`, and returns what follows it.
fn designate<'a>(bytes: &'a [u8], sets: &mut [u8; 2]) -> Result<&'a [u8], String> {
    let (half, rest) = match bytes {
        [b's', rest @ ..] => {
            sets[0] = ASCII;
            return Ok(rest);
        }
        [set, ..] if SHORT_ESCAPES.contains(set) => (0, bytes),
        [b'$', b')' | b'-', rest @ ..] | [b')' | b'-', rest @ ..] => (1, rest),
        [b'$', b'(' | b',', rest @ ..] | [b'$' | b'(' | b',', rest @ ..] => (0, rest),
        _ => (0, &[][..]),
    };
    match rest.strip_prefix(b"!").unwrap_or(rest) {
        [set, rest @ ..] if b"BE1234NQSbpg".contains(set) => {
            sets[half] = *set;
            Ok(rest)
        }
        _ => Err("an escape sequence names no MARC-8 character set".into()),
    }
}

/// Encodes the content of one field. Nothing is lost: what MARC-8 lacks becomes a reference.
pub(super) fn encode(text: &str) -> Vec<u8> {
    let mut encoder = Encoder { bytes: Vec::new(), set: ASCII, extension: ANSEL };
    let characters: Vec<char> = text.nfc().flat_map(spell).collect();
    let mut second_half = None;
    for cluster in characters.chunk_by(|_, next| is_combining_mark(*next)) {
        let (base, mut marks) = (cluster[0], Vec::from_iter(second_half.take()));
        for &mark in &cluster[1..] {
            // A mark that spans two letters is written in halves, one on each.
            let (first, second) = match mark {
                '\u{361}' => ('\u{fe20}', Some('\u{fe21}')),
                '\u{360}' => ('\u{fe22}', Some('\u{fe23}')),
                _ => (mark, None),
            };
            marks.push(first);
            second_half = second_half.or(second);
        }
        let has_code = |c: &char| TABLES.codes.get(c).is_some_and(|code| code.combining);
        let leading =
            if has_code(&base) { 0 } else { marks.iter().take_while(|c| has_code(c)).count() };
        marks[..leading].iter().for_each(|&mark| encoder.write(mark, true));
        encoder.write(base, false);
        marks[leading..].iter().for_each(|&mark| encoder.write(mark, false));
    }
    encoder.reset();
    encoder.bytes
}

/// A character as a letter and diacritics that MARC-8 has, or else as itself.
fn spell(character: char) -> Vec<char> {
    let known = |c: &char| TABLES.codes.contains_key(c);
    if known(&character) {
        return vec![character];
    }
    let mut parts: Vec<char> = character.nfd().collect();
    // The horn of Vietnamese is part of the letter in MARC-8.
    if let [letter, mark, ..] = parts[..]
        && let Some(joined) = compose(letter, mark).filter(known)
    {
        parts.splice(..2, [joined]);
    }
    if parts.iter().all(known) { parts } else { vec![character] }
}

struct Encoder {
    bytes: Vec<u8>,
    /// The set in G0.
    set: u8,
    /// The set in G1.
    extension: u8,
}

impl Encoder {
    fn write(&mut self, character: char, before_its_letter: bool) {
        let code = TABLES.codes.get(&character);
        match code.filter(|code| code.combining == before_its_letter) {
            Some(&Code { set, code, .. }) if EXTENSIONS.contains(&set) => {
                self.extend_with(set);
                if self.set == EAST_ASIAN {
                    self.switch(ASCII);
                }
                self.bytes.push(code as u8 | 0x80);
            }
            Some(&Code { set, code, .. }) => {
                self.switch(set);
                let width = if set == EAST_ASIAN { 3 } else { 1 };
                self.bytes.extend(&code.to_be_bytes()[4 - width..]);
            }
            None => {
                self.reset();
                match CONTROLS.iter().find(|(_, control)| *control == character) {
                    Some((byte, _)) => self.bytes.push(*byte),
                    None if character == '\u{1f}' => self.bytes.push(0x1f),
                    None => self.bytes.extend(format!("&#x{:04X};", u32::from(character)).bytes()),
                }
            }
        }
    }

    fn extend_with(&mut self, set: u8) {
        if std::mem::replace(&mut self.extension, set) != set {
            self.bytes.extend([ESCAPE, b')', set]);
        }
    }

    fn reset(&mut self) {
        self.switch(ASCII);
        self.extend_with(ANSEL);
    }

    fn switch(&mut self, set: u8) {
        if set == self.set {
            return;
        }
        if SHORT_ESCAPES.contains(&self.set) {
            self.bytes.extend([ESCAPE, b's']);
            self.set = ASCII;
        }
        match set {
            _ if set == self.set => {}
            _ if SHORT_ESCAPES.contains(&set) => self.bytes.extend([ESCAPE, set]),
            EAST_ASIAN => self.bytes.extend([ESCAPE, b'$', set]),
            _ => self.bytes.extend([ESCAPE, b'(', set]),
        }
        self.set = set;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> Result<String, String> {
        let mut text = String::new();
        decode(bytes, &mut text).map(|()| text.nfc().collect())
    }

    #[test]
    fn diacritics_move_behind_their_letter() {
        assert_eq!(decoded(b"Dvo\xe9r\xe2ak").unwrap(), "Dvořák");
        assert_eq!(encode("Dvořák"), b"Dvo\xe9r\xe2ak");
        assert_eq!(encode("t\u{361}s"), b"\xebt\xecs");
        assert_eq!(encode("ờ"), b"\xe1\xbc");
    }

    #[test]
    fn a_set_may_be_in_either_half() {
        assert_eq!(decoded(b"\x1b(NtWEN\x1b(B.").unwrap(), "Твен.");
        assert_eq!(decoded(b"\x1b)N\xf4\xd7\x1b)!E\xa1").unwrap(), "ТвŁ");
        assert_eq!(decoded(b"\x1b$)1\xa1\xb0\xa1").unwrap(), "一");
    }

    #[test]
    fn every_character_survives_a_round_trip() {
        let outside = ['ქ', '😀', '\u{35c}', '\u{98}'];
        for character in TABLES.codes.keys().chain(&outside) {
            let text: String = format!("a{character}bђ\u{1f}cи{character}").nfc().collect();
            assert_eq!(decoded(&encode(&text)).unwrap(), text);
        }
    }

    #[test]
    fn unknown_bytes_and_escapes_are_errors() {
        for bytes in [&b"\xff"[..], b"\x1b", b"\x1b(Z", b"\x1b$1!0"] {
            assert!(decoded(bytes).is_err(), "{bytes:?}");
        }
    }
}
