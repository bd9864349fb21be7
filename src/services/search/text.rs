//! Names and identifiers as they are compared. A change here needs a new `index::FORMAT`.

use crate::input::record::identifiers::canonical as canonical_identifier;
use crate::input::record::identifiers::outside_iri;
use crate::services::agent::Address;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// A name is indexed up to this length, and a query may be no longer.
pub(super) const MAX_CHARACTERS: usize = 500;

/// Lower case with no diacritics. Only letters, digits, blanks, `'` and `-` remain.
fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    // NFKD would turn the accent that people type for an apostrophe into a blank.
    let characters = text.chars().take(MAX_CHARACTERS).map(|c| if c == '´' { '\'' } else { c });
    for character in characters.nfkd().flat_map(char::to_lowercase) {
        match character {
            'a'..='z' | '0'..='9' => folded.push(character),
            '\'' | '`' | '‘' | '’' | 'ʹ'..='ʿ' | '׳' | '״' => folded.push('\''),
            '-' | '‐' => folded.push('-'),
            '\u{ad}' | '\u{640}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' => {}
            // In the scripts of South and Southeast Asia and in kana, a mark makes another syllable.
            '\u{900}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' | '\u{3099}' | '\u{309a}'
                if is_combining_mark(character) =>
            {
                folded.push(character);
            }
            _ if is_combining_mark(character) => {}
            _ if !character.is_alphanumeric() => folded.push(' '),
            _ => match PLAIN_LETTERS.iter().find(|(letters, _)| letters.contains(character)) {
                Some((_, plain)) => folded.push_str(plain),
                None => folded.push(character),
            },
        }
    }
    if folded.is_ascii() { folded } else { folded.nfc().collect() }
}

/// Letters that Unicode does not decompose, and letters with more than one form.
const PLAIN_LETTERS: [(&str, &str); 15] = [
    ("ł", "l"),
    ("ø", "o"),
    ("đð", "d"),
    ("ħ", "h"),
    ("ı", "i"),
    ("ŧ", "t"),
    ("ŋ", "n"),
    ("əǝ", "e"),
    ("æ", "ae"),
    ("œ", "oe"),
    ("ß", "ss"),
    ("þ", "th"),
    ("ς", "σ"),
    ("ىی", "ي"),
    ("ک", "ك"),
];

/// Thai, Lao, Burmese, Khmer, kana, Han and Hangul: a name may have no blank between its parts.
pub(super) fn is_unspaced(character: char) -> bool {
    matches!(character,
        '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}'
        | '\u{3005}'..='\u{30ff}' | '\u{3400}'..='\u{9fff}' | '\u{ac00}'..='\u{d7af}'
        | '\u{20000}'..='\u{323af}')
}

fn split(folded: &str) -> Vec<String> {
    folded
        .replace('\'', "")
        .split([' ', '-'])
        .filter(|run| !run.is_empty())
        .map(Into::into)
        .collect()
}

/// The words in their order. Each character of an unspaced script is a word.
pub(crate) fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    for character in fold(text).chars() {
        if is_unspaced(character) {
            spaced.extend([' ', character, ' ']);
        } else {
            spaced.push(character);
        }
    }
    split(&spaced)
}

/// What else a name answers to: `alembert` for d'Alembert, and `zedong` for Ze-dong.
pub(super) fn other_words(name: &str) -> Vec<String> {
    let mut others = Vec::new();
    for word in fold(name).split(' ').filter(|word| !word.contains(char::is_numeric)) {
        if word.contains('\'') {
            others.extend(split(&word.replace('\'', " ")));
        }
        if word.contains('-') {
            others.push(split(word).concat());
        }
    }
    others
}

/// The same for two spellings of a name, whatever the order of their words.
pub(crate) fn unordered(text: &str) -> String {
    let mut runs = split(&fold(text));
    runs.sort_unstable();
    runs.join(" ")
}

/// An access point without what tells namesakes apart: its dates, and anything in brackets.
pub(crate) fn bare(name: &str) -> String {
    let mut depth = 0_usize;
    let is_outside = |character: &char| {
        depth += usize::from(matches!(character, '(' | '（'));
        let is_outside = depth == 0;
        depth = depth.saturating_sub(usize::from(matches!(character, ')' | '）')));
        is_outside
    };
    let outside: String = name.chars().filter(is_outside).collect();
    let mut parts = outside.split([',', '،', '，']);
    let first = parts.next();
    let rest = parts.filter(|part| !part.contains(char::is_numeric));
    first.into_iter().chain(rest).collect::<Vec<_>>().join(",")
}

/// An identifier in one spelling: `(dlc)n79021164` for LC's address of it too, and `(viaf)1` for
/// `VIAF 1`. It undoes what a spreadsheet adds to a number, as in `'0123` and `123.0`.
pub(crate) fn identifier(text: &str) -> String {
    let text = text.trim().trim_start_matches('\'');
    let is_number = |digits: &&str| digits.bytes().all(|byte| byte.is_ascii_digit());
    let text = text.strip_suffix(".0").filter(is_number).unwrap_or(text);
    let named = || {
        let has_number = text.contains([':', ' '])
            && !text.starts_with('(')
            && !text.contains("://")
            && text.contains(char::is_numeric);
        Address::parse(&has_number.then(|| outside_iri(text, ""))??)
    };
    let address = Address::parse(text).or_else(named).map(|address| address.identifier());
    let spelling = address.or_else(|| canonical_identifier(text, None)).unwrap_or_default();
    spelling.to_lowercase().chars().take(MAX_CHARACTERS).collect()
}

/// The source of an identifier in the spelling of [`identifier`], and its number.
pub(crate) fn source_and_number(identifier: &str) -> Option<(&str, &str)> {
    identifier.strip_prefix('(')?.split_once(')')
}

/// The identifier, and its number without the source. An ISNI has a third form, since a spreadsheet
/// drops its leading zeros.
pub(crate) fn identifier_forms(text: &str) -> Vec<String> {
    let whole = identifier(text);
    let mut forms = Vec::new();
    if let Some((source, number)) = source_and_number(&whole) {
        forms.push(number.to_owned());
        forms.extend((source == "isni").then(|| number.trim_start_matches('0').to_owned()));
    }
    forms.push(whole);
    forms.retain(|form| !form.is_empty());
    forms
}
