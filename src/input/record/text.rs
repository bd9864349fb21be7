//! Text as it is shown, and text as it is compared.

use std::borrow::Cow;

use unicode_normalization::char::{decompose_compatible, is_combining_mark};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// A value in NFC, trimmed, and without the marks around non-sorting words.
pub(crate) fn clean(value: &str) -> Cow<'_, str> {
    let value = value.trim();
    // Controls, references, `<<`, and bytes of U+0080 to U+009F and U+FEFF. A fold has no early
    // exit, which lets the compiler check many bytes at once.
    let odd = |byte: u8| {
        (byte < b' ')
            | (byte == b'#')
            | (byte == b'<')
            | (byte == 0x7f)
            | (byte == 0xc2)
            | (byte == 0xbb)
    };
    if value.bytes().fold(0, |found, byte| found | u8::from(odd(byte))) == 0 {
        return if value.is_ascii() { Cow::Borrowed(value) } else { Cow::Owned(compose(value)) };
    }
    let mut text = String::with_capacity(value.len());
    let mut rest = value;
    while let Some(first) = rest.chars().next() {
        let (character, length) =
            character_reference(rest.as_bytes()).unwrap_or((first, first.len_utf8()));
        rest = &rest[length..];
        match character {
            '\t' | '\n' | '\r' if !text.ends_with(' ') => text.push(' '),
            // U+0098 and U+009C, the non-sorting marks, are among the controls.
            _ if character.is_control() || character == '\u{feff}' => {}
            _ => text.push(character),
        }
    }
    // German-language systems export the same marks as <<Die>>.
    if text.contains("<<") && text.contains(">>") {
        text = text.replace("<<", "").replace(">>", "");
    }
    Cow::Owned(compose(text.trim()))
}

/// Like [`clean`], for text in which any run of white space, breaking or not, means one blank.
pub(crate) fn one_line(value: &str) -> String {
    let value = value.trim();
    // A fold has no early exit, which lets the compiler check many bytes at once.
    let pairs = value.bytes().zip(value.bytes().skip(1));
    let is_odd = |(byte, next)| (byte < b' ') | (byte == b' ') & (next == b' ') | (byte == 0xc2);
    if pairs.fold(0, |found, pair| found | u8::from(is_odd(pair))) == 0 {
        return clean(value).into_owned();
    }
    let mut line = String::with_capacity(value.len());
    let words = value.split_ascii_whitespace().flat_map(|word| word.split('\u{a0}'));
    words.filter(|word| !word.is_empty()).for_each(|word| line.extend([word, " "]));
    clean(&line).into_owned()
}

pub(crate) fn without_blanks(text: &str) -> String {
    if text.bytes().all(|byte| byte.is_ascii_graphic()) {
        return text.to_owned();
    }
    let mut joined = String::with_capacity(text.len());
    joined.extend(text.split_whitespace());
    joined
}

/// A name without its qualifiers and its fuller form.
pub(crate) fn outside_parentheses(name: &str) -> impl Iterator<Item = char> {
    name.split(['(', ')']).step_by(2).flat_map(str::chars)
}

/// The character that a leading `&#xHHHH;` stands for, and the reference's length.
pub(crate) fn character_reference(bytes: &[u8]) -> Option<(char, usize)> {
    let digits = bytes.strip_prefix(b"&#x")?;
    let length = digits.iter().take(7).position(|&byte| byte == b';')?;
    let number = u32::from_str_radix(str::from_utf8(&digits[..length]).ok()?, 16).ok()?;
    Some((char::from_u32(number).filter(|c| *c >= ' ')?, length + 4))
}

/// NFC. ASCII never joins what precedes it, so only the stretches around other characters need work.
fn compose(mut text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    loop {
        let first = encoding_rs::Encoding::ascii_valid_up_to(text.as_bytes());
        if first == text.len() {
            return out + text;
        }
        let length = text[first..].bytes().take_while(|byte| !byte.is_ascii()).count();
        let start = first.saturating_sub(1);
        let end = first + length;
        out.push_str(&text[..start]);
        let stretch = &text[start..end];
        match accented_letter(stretch) {
            Some(letter) => out.push(letter),
            None if is_nfc_quick(stretch.chars()) == IsNormalized::Yes => out.push_str(stretch),
            None => out.extend(stretch.nfc()),
        }
        text = &text[end..];
    }
}

/// The one character for a letter and a mark, which is how LC writes every accent.
fn accented_letter(text: &str) -> Option<char> {
    let mut characters = text.chars();
    match [characters.next(), characters.next(), characters.next()] {
        [Some(letter), Some(mark), None] if letter.is_ascii() => {
            unicode_normalization::char::compose(letter, mark)
        }
        _ => None,
    }
}

/// Appends one part of a name, normalized by the
/// [NACO comparison rules](https://www.loc.gov/aba/pcc/naco/normrule-2.html).
///
/// With `keep_comma` the first comma counts, unless nothing follows it.
pub(crate) fn naco(value: &str, mut keep_comma: bool, out: &mut String) {
    let start = out.len();
    let mut separator = "";
    let mut fold = |character: char| {
        let mut letter = [0; 4];
        let letters = match character {
            ',' if keep_comma => {
                (keep_comma, separator) = (false, ", ");
                return;
            }
            'a'..='z' | '0'..='9' | '&' | '#' | '+' | '@' | '$' => {
                &*character.encode_utf8(&mut letter)
            }
            '\'' | '[' | ']' | '|' | '’' | 'ʹ' | 'ʺ' | 'ʻ' | 'ʼ' | 'ʾ' | 'ʿ' => return,
            '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{ad}' => return,
            'æ' => "ae",
            'œ' => "oe",
            'þ' => "th",
            'ß' => "ss",
            'ø' => "o",
            'đ' | 'ð' => "d",
            'ı' => "i",
            'ł' => "l",
            'ς' => "σ",
            '♭' | '♯' | '£' | '€' | '¥' => character.encode_utf8(&mut letter),
            _ if !character.is_ascii() && is_combining_mark(character) => return,
            _ if character.is_alphanumeric() => character.encode_utf8(&mut letter),
            _ => {
                if separator.is_empty() {
                    separator = " ";
                }
                return;
            }
        };
        if out.len() > start {
            out.push_str(separator);
        }
        separator = "";
        out.push_str(letters);
    };
    for character in value.chars() {
        if character.is_ascii() {
            fold(character.to_ascii_lowercase());
        } else {
            // Marks are dropped, so they need not be put in order as NFKD would.
            decompose_compatible(character, |part| part.to_lowercase().for_each(&mut fold));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn normalized(value: &str) -> String {
        let mut out = String::new();
        naco(value, true, &mut out);
        out
    }

    #[test]
    fn naco_drops_case_diacritics_and_punctuation() {
        assert_eq!(normalized("O'Brien,Seán, Jr."), "obrien, sean jr");
        assert_eq!(normalized("Ærø-Łódź [sic] & C++,"), "aero lodz sic & c++");
        assert_eq!(normalized("Biblii\u{fe20}a\u{fe21}tėkaʹ"), "bibliiateka");
        assert_eq!(normalized("Biblii\u{361}atėka"), "bibliiateka");
        assert_ne!(normalized("Li, Ping"), normalized("Li Ping"));
        assert_ne!(normalized("馬克"), normalized("吐温"));
    }

    #[test]
    fn a_letter_and_any_mark_compose_as_in_nfc() {
        for (letter, mark) in
            ('0'..='z').flat_map(|letter| ('\u{2ff}'..'\u{370}').map(move |mark| (letter, mark)))
        {
            let text = format!("a{letter}{mark}b");
            assert_eq!(compose(&text), String::from_iter(text.nfc()));
        }
    }

    #[test]
    fn clean_text_is_composed_and_unmarked() {
        assert_eq!(clean(" \u{98}Die\u{9c} A\u{308}rzte "), "Die Ärzte");
        assert_eq!(clean("<<Die>> &#x00C4;rzte <3"), "Die Ärzte <3");
        assert_eq!(clean("\u{1112}\u{1161}\u{11ab} e\u{302}\u{323}"), "한 ệ");
    }
}
