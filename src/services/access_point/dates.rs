//! Dates as an access point shows them. Each function gives `None` for a date that has no RDA form.

use crate::dates::{Date, MONTHS, When};

#[derive(Clone, Copy, Default)]
struct Style {
    in_full: bool,
    /// A year of our era says so, after one that is B.C.
    marks_era: bool,
}

fn show_date(date: Date, style: Style) -> String {
    let mut text = String::from(if date.approximate { "approximately " } else { "" });
    text += &match date.year {
        ..=0 => format!("{} B.C.", 1 - date.year),
        year if style.marks_era => format!("{year} A.D."),
        year => year.to_string(),
    };
    if let Some(month) = date.month.filter(|_| style.in_full) {
        text = format!("{text} {}", MONTHS[usize::from(month) - 1]);
        text.extend(date.day.map(|day| format!(" {day}")));
    }
    text + if date.probable { "?" } else { "" }
}

/// RDA 9.3.1.3 has forms for a known, a probable and an approximate year, and for one of two years.
fn show(text: &str, style: Style) -> Option<String> {
    let mut years = match When::parse(text) {
        None => return is_in_words(text).then(|| text.to_owned()),
        Some(When::On(date)) => return Some(show_date(date, style)),
        Some(When::OneOf(dates)) => dates,
        Some(When::Within(Some(first), Some(last))) if last.year - first.year <= 1 => {
            vec![first, last]
        }
        Some(When::Within(..)) => return None,
    };
    years.sort_by_key(|date| date.year);
    years.dedup_by_key(|date| date.year);
    let show_year = |date: &Date| show_date(*date, Style { in_full: false, ..style });
    (years.len() <= 2).then(|| years.iter().map(show_year).collect::<Vec<_>>().join(" or "))
}

/// A number with words is the cataloguer's own form. Anything else that did not parse is a
/// notation, a remark such as "living", or a slip.
fn is_in_words(text: &str) -> bool {
    let words = || text.split(|c: char| !c.is_alphanumeric());
    let is_word =
        |word: &str| word.chars().filter(|c| c.is_alphabetic() && !"Xxu".contains(*c)).count() > 1;
    let runs_into_number = |word: &str| {
        let letters = word.trim_start_matches(|c: char| c.is_ascii_digit());
        word.is_ascii()
            && word.contains(|c: char| c.is_ascii_digit())
            && !["", "s", "d", "st", "nd", "rd", "th", "e", "er"].contains(&letters)
    };
    (text.contains(char::is_numeric) || text.contains("cent"))
        && (words().any(is_word) || !text.is_ascii())
        && !words().any(runs_into_number)
        && !text.contains(['[', ']', '{', '}', '~', '%', '/'])
        && !text.contains("..")
}

/// Whether a database gives this for a date that it does not have.
pub(super) fn is_filler(date: &str) -> bool {
    date == "0" || date.starts_with("9999")
}

/// The date without a word that only says which one it is.
pub(super) fn bare(date: &str) -> &str {
    ["b. ", "d. ", "born ", "died "].iter().find_map(|word| date.strip_prefix(word)).unwrap_or(date)
}

pub(super) fn are_reversed(birth: &str, death: &str) -> bool {
    When::parse(death)
        .zip(When::parse(birth))
        .is_some_and(|(death, birth)| death.is_surely_before(&birth))
}

/// The dates of a heading, such as `, 1950-`, with the month and day of that year's birth.
pub(super) fn with_month_and_day(dates: &str, birth: &str) -> Option<String> {
    let [year, in_full] = [false, true].map(|in_full| life(Some(birth), None, in_full));
    let rest = dates.strip_prefix(", ")?.strip_prefix(&year?)?;
    Some(format!(", {}{rest}", in_full?))
}

pub(super) fn has_form(date: &str) -> bool {
    show(date, Style::default()).is_some()
}

/// `1880-1913`, `1950-` or `-1913`. With `in_full`, the first of the two has its month and day.
pub(super) fn life(birth: Option<&str>, death: Option<&str>, in_full: bool) -> Option<String> {
    let born = birth.and_then(|text| show(text, Style { in_full, marks_era: false }));
    let style = Style {
        in_full: in_full && born.is_none(),
        marks_era: born.as_ref().is_some_and(|born| born.contains("B.C.")),
    };
    match (born, death.and_then(|text| show(text, style))) {
        (None, None) => None,
        (born, died) => Some(format!("{}-{}", born.unwrap_or_default(), died.unwrap_or_default())),
    }
}

/// `active 1623-1645`, from that, from the years alone, or from the interval `1623/1645`.
pub(super) fn activity(period: &str) -> Option<String> {
    if ["active ", "flourished ", "fl. "].iter().any(|word| period.starts_with(word)) {
        return is_in_words(period).then(|| period.to_owned());
    }
    let words = ["Active ", "Flourished ", "Fl. ", "floruit ", "Floruit "];
    let period =
        words.iter().find_map(|word| period.strip_prefix(word)).unwrap_or(period).replace('–', "-");
    let period = period.as_str();
    let end = |text: &str| match text.trim() {
        "" | ".." => Some(String::new()),
        text => century(text).or_else(|| show(text, Style::default())),
    };
    // "1901-12" is a span of years here, not a month.
    let is_span = period.matches('-').count() == 1 && !period.starts_with("-0");
    let ends = period.split_once('/').or_else(|| period.split_once('-').filter(|_| is_span));
    let span = match ends {
        Some((from, to)) => format!("{}-{}", end(from)?, end(to)?),
        None => end(period)?,
    };
    span.contains(char::is_alphanumeric).then(|| format!("active {span}"))
}

/// `19th century`, from `18XX`.
fn century(text: &str) -> Option<String> {
    let When::Within(Some(first), Some(last)) = When::parse(text)? else { return None };
    let number = first.year / 100 + 1;
    let ending = match (number % 10, number / 10) {
        (_, 1) => "th",
        (1, _) => "st",
        (2, _) => "nd",
        (3, _) => "rd",
        _ => "th",
    };
    let is_century = first.year >= 0 && first.year % 100 == 0 && last.year == first.year + 99;
    is_century.then(|| format!("{number}{ending} century"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_shown_as_rda_writes_them() {
        for (given, year, full) in [
            ("1950-07-31", "1950-", "1950 July 31-"),
            ("July 31, 1950", "1950-", "1950 July 31-"),
            ("1950-07", "1950-", "1950 July-"),
            ("1950-07-uu", "1950-", "1950 July-"),
            ("0354", "354-", "354-"),
            ("1500?", "1500?-", "1500?-"),
            ("1500~", "approximately 1500-", "approximately 1500-"),
            ("1666 or 1667", "1666 or 1667-", "1666 or 1667-"),
            ("[1940,1941]", "1940 or 1941-", "1940 or 1941-"),
            ("[1940-01-02,1940-01-14]", "1940-", "1940-"),
            ("5th century", "5th century-", "5th century-"),
        ] {
            assert_eq!(life(Some(given), None, false).unwrap(), year);
            assert_eq!(life(Some(given), None, true).unwrap(), full);
        }
        assert_eq!(life(None, Some("1913-05-02"), true).unwrap(), "-1913 May 2");
        for given in [
            "195X",
            "..2018-03",
            "[1667..1670]",
            "{1667,1668}",
            "1950-13-01",
            "19XX-XX",
            "living",
            "TBD",
            "1976-08-082edtf",
        ] {
            assert_eq!(life(Some(given), None, false), None, "{given}");
        }
    }

    #[test]
    fn a_period_is_marked_as_one_once() {
        for (given, shown) in [
            ("1623-1645", "active 1623-1645"),
            ("1623-05-01/1645", "active 1623-1645"),
            ("active 1623-1645", "active 1623-1645"),
            ("Active 1623–1645", "active 1623-1645"),
            ("active 1890s-1920s", "active 1890s-1920s"),
            ("floruit 1623", "active 1623"),
            ("1901-12", "active 1901-12"),
            ("1623/..", "active 1623-"),
            ("1623~-1645", "active approximately 1623-1645"),
            ("12th century", "active 12th century"),
            ("11XX/20XX", "active 12th century-21st century"),
        ] {
            assert_eq!(activity(given).as_deref(), Some(shown));
        }
        assert_eq!(activity("195X"), None);
    }
}
