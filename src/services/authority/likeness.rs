//! Whether two headings may be forms of one name.

use unicode_normalization::char::is_combining_mark;

use super::records::words;
use crate::input::record::text::outside_parentheses;

/// Two headings may be this many letters apart, and one a slip for the other.
const SLIPS: usize = 2;
const LETTERS_FOR_A_SLIP: usize = 8;
/// Names in two languages mostly start alike: Tolstoy and Tolstoï.
const STEM: usize = 3;
/// Comparing takes quadratic time, and no real heading has more letters, or more numbers.
const MAX_COMPARED: usize = 500;

/// One heading is the other with additions, abbreviations, a slip, or another qualifier.
pub(super) fn is_near(a: &str, b: &str) -> bool {
    let [whole_a, whole_b] = [a, b].map(words);
    if has_words_of(&whole_a, &whole_b) || has_words_of(&whole_b, &whole_a) {
        return true;
    }
    let [name_a, name_b] = [a, b].map(bare_name);
    numbers_agree(a, b)
        && (abbreviates(&name_a, &name_b)
            || abbreviates(&name_b, &name_a)
            || name_a.len().min(name_b.len()) >= LETTERS_FOR_A_SLIP
                && strsim::osa_distance(&name_a, &name_b) <= SLIPS)
}

/// Whether a heading that cites a record by its number may be an older form of that record's.
pub(super) fn may_be_older_form(a: &str, b: &str) -> bool {
    let [name_a, name_b] = [a, b].map(bare_name);
    let [words_a, words_b] = [&name_a, &name_b]
        .map(|name| Vec::from_iter(name.split(' ').filter(|word| word.len() >= STEM)));
    let is_shared = |a: &&&str| words_b.iter().any(|b| a.starts_with(b) || b.starts_with(**a));
    let shared = words_a.iter().filter(is_shared).count();
    let shares_most = shared > 1 && shared * 2 > words_a.len().min(words_b.len());
    // "Smith, Bill, 1930-" is "Smith, William, 1930-", and "Marsh, T. J." may be "Marsh, Tobin".
    let is_dated = [a, b].iter().all(|label| label.contains(char::is_numeric));
    let starts_alike = |length| a.chars().take(length).eq(b.chars().take(length));
    let has_its_initial =
        a.find(", ").is_some_and(|comma| starts_alike(a[..comma].chars().count() + 3));
    is_near(a, b)
        || numbers_agree(a, b) && (shares_most || is_dated && starts_alike(STEM) || has_its_initial)
}

/// Names of several words in the Latin script, of which none starts like one of the other's.
pub(super) fn are_unlike(a: &str, b: &str) -> bool {
    let [a, b] = [a, b].map(bare_name);
    let stems = |name: &str| {
        Vec::from_iter(name.split(' ').filter_map(|word| word.get(..STEM)).map(str::to_owned))
    };
    [&a, &b].iter().all(|name| name.is_ascii() && name.contains(' '))
        && !stems(&a).iter().any(|stem| stems(&b).contains(stem))
}

/// The scripts of South and Southeast Asia write vowels as marks, which NACO's rules drop.
pub(super) fn differ_in_vowel_signs(a: &str, b: &str) -> bool {
    let is_sign = |c: &char| ('\u{900}'..='\u{109f}').contains(c) && is_combining_mark(*c);
    !a.chars().filter(is_sign).eq(b.chars().filter(is_sign))
}

fn has_words_of(long: &str, short: &str) -> bool {
    let mut words = long.split(' ');
    let first = words.next();
    let mut wanted = short.split(' ');
    (first == wanted.next() || long.ends_with(&format!(" {short}")))
        && wanted.all(|word| words.any(|other| other == word))
}

/// Other numbers are those of another meeting or another life, unless a year is just one off.
pub(super) fn numbers_agree(a: &str, b: &str) -> bool {
    let is_meeting = a.contains(" : ") || b.contains(" : ");
    let [a, b] = [a, b].map(|label| {
        label.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse::<u32>().ok())
    });
    let [a, b] = [a, b].map(|numbers| Vec::from_iter(numbers.take(MAX_COMPARED)));
    let has = |all: &[u32], wanted: u32| {
        all.iter()
            .any(|its| *its == wanted || !is_meeting && wanted > 999 && its.abs_diff(wanted) == 1)
    };
    a.iter().all(|number| has(&b, *number)) || b.iter().all(|number| has(&a, *number))
}

/// The words of a heading, without its qualifiers and its numbers.
fn bare_name(label: &str) -> String {
    let all = words(&String::from_iter(outside_parentheses(label).take(MAX_COMPARED)));
    Vec::from_iter(all.split(' ').filter(|word| !word.contains(char::is_numeric))).join(" ")
}

/// Each word is that of the other, or its first letter and some of the rest: "dept", "t".
fn abbreviates(short: &str, long: &str) -> bool {
    let stands_for = |(short, long): (&str, &str)| {
        let mut letters = long.chars();
        let mut wanted = short.chars();
        wanted.next() == letters.next() && wanted.all(|letter| letters.any(|its| its == letter))
    };
    let pairs = || short.split(' ').zip(long.split(' '));
    !short.is_empty()
        && short.split(' ').count() == long.split(' ').count()
        && pairs().all(stands_for)
        && pairs().any(|(short, long)| short == long)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn forms_of_one_name_are_near_and_other_names_are_not() {
        for (a, b, expected) in [
            ("Tarn. Dept. of Mills", "Tarn. Department of Mills", true),
            ("Tarn Mills (Leeds)", "Tarn Mills (Firm)", true),
            ("Quill, Orla, 1902-1980", "Quill, Orla, 1901-1980", true),
            ("Marsh, T.", "Marsh, Tobin, 1950-", true),
            ("Strauss, Johann, 1825-1899", "Strauss, Johann, 1804-1849", false),
            ("Mill Congress (2nd : 1991)", "Mill Congress (2nd : 1990)", false),
            ("University of Leeds", "University of York", false),
            ("Marsh, Orla", "Marsh, Tobin", false),
            ("Unilever", "Bank of England", false),
        ] {
            assert_eq!([is_near(a, b), is_near(b, a)], [expected; 2], "{a} and {b}");
            assert_eq!(may_be_older_form(a, b), expected, "{a} and {b}");
        }
        assert!(may_be_older_form("The Tarn Mill Co.", "Tarn Mills Company Ltd"));
        assert!(may_be_older_form("Tolstoi, Lev, 1828-1910", "Tolstoy, Leo, graf, 1828-1910"));
        assert!(may_be_older_form("Marsh, T. J.", "Marsh, Tobin, 1950-2020"));
    }
}
