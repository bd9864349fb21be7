//! One date of the calendar.

pub(crate) const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// In German, French and Spanish.
const OTHER_MONTHS: [&str; 12] = [
    "januar jänner janvier enero",
    "februar février febrero",
    "märz mrz mars marzo",
    "avril abril",
    "mai mayo",
    "juni juin junio",
    "juli juillet julio",
    "août agosto",
    "septembre septiembre",
    "oktober octobre octubre",
    "novembre noviembre",
    "dezember décembre diciembre",
];

const APPROXIMATELY: [&str; 8] =
    ["approximately ", "about ", "circa ", "ca.", "ca ", "c.", "um ", "vers "];
const BEFORE_CHRIST: [&str; 5] = ["b.c.e.", "bce", "b.c.", "bc", "v. chr."];
const AFTER_CHRIST: [&str; 2] = ["a.d.", " ad"];

/// A year, a month or a day. As in ISO 8601, year 0 is 1 B.C.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Date {
    pub year: i32,
    pub month: Option<u8>,
    pub day: Option<u8>,
    pub probable: bool,
    pub approximate: bool,
}

impl Date {
    /// Reads ISO 8601 and XML Schema dates with or without a time, a single date of EDTF, `19500731`,
    /// `31.07.1950`, `31 July 1950`, `ca. 1950` and `10 B.C.`. It does not guess at `01/02/1950`.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim().to_lowercase();
        let bare = text.trim_end_matches(['?', '~', '%']);
        let marks = &text[bare.len()..];
        let after_word = APPROXIMATELY.iter().find_map(|word| bare.strip_prefix(word));
        let date = Self::with_era(after_word.unwrap_or(bare).trim())?;
        date.is_possible().then_some(Self {
            probable: marks.contains(['?', '%']),
            approximate: marks.contains(['~', '%']) || after_word.is_some(),
            ..date
        })
    }

    pub fn of_year(year: i32) -> Self {
        Self { year, ..Self::default() }
    }

    /// `1950`, `1950-07` or `1950-07-31`, without EDTF's marks of doubt.
    pub fn iso(self) -> String {
        let sign = if self.year < 0 { "-" } else { "" };
        let mut text = format!("{sign}{:04}", self.year.abs());
        text.extend(self.month.iter().chain(&self.day).map(|part| format!("-{part:02}")));
        text
    }

    /// February may always have 29 days, since old dates are Julian.
    pub(super) fn is_possible(self) -> bool {
        let days = match self.month {
            None => return self.day.is_none(),
            Some(2) => 29,
            Some(4 | 6 | 9 | 11) => 30,
            Some(1..=12) => 31,
            Some(_) => return false,
        };
        self.day.is_none_or(|day| (1..=days).contains(&day))
    }

    fn with_era(text: &str) -> Option<Self> {
        let without = |eras: &[&str]| eras.iter().find_map(|era| text.strip_suffix(era));
        let read = |text: &str| {
            let text = without_time(text.trim());
            Self::iso_like(text).or_else(|| Self::dotted(text)).or_else(|| Self::worded(text))
        };
        match without(&BEFORE_CHRIST) {
            Some(text) => read(text).map(|date| Self { year: 1 - date.year, ..date }),
            None => read(without(&AFTER_CHRIST).unwrap_or(text)),
        }
    }

    fn iso_like(text: &str) -> Option<Self> {
        let sign = if text.starts_with('-') { -1 } else { 1 };
        let text = text.strip_prefix(['-', '+']).unwrap_or(text);
        // A spreadsheet or a data frame may have made a decimal of a year.
        let text = text.strip_suffix(".0").unwrap_or(text);
        let parts: Vec<&str> = match text.len() {
            6 if number::<u32>(text).is_some() => vec![&text[..4], &text[4..]],
            8 if number::<u32>(text).is_some() => vec![&text[..4], &text[4..6], &text[6..]],
            _ => text.split('-').collect(),
        };
        let date = match parts[..] {
            [year] => Self::of_parts(year, "00", "00"),
            // EDTF numbers the seasons as months.
            [year, "21" | "22" | "23" | "24"] if year.len() == 4 => {
                Self::of_parts(year, "00", "00")
            }
            [year, month] if year.len() > 2 => Self::of_parts(year, month, "00"),
            [year, month, day] if year.len() > 2 => Self::of_parts(year, month, day),
            _ => None,
        }?;
        Some(Self { year: sign * date.year, ..date })
    }

    fn dotted(text: &str) -> Option<Self> {
        match text.split('.').map(str::trim).collect::<Vec<_>>()[..] {
            [day, month, year] if year.len() > 2 => Self::of_parts(year, month, day),
            _ => None,
        }
    }

    fn of_parts(year: &str, month: &str, day: &str) -> Option<Self> {
        // Wikidata writes an unknown part as 00, EDTF as XX, and its draft as uu.
        let part = |text: &str| match text {
            "00" | "xx" | "uu" => Some(None),
            _ => number(text).filter(|_| text.len() <= 2).map(Some),
        };
        let year = number::<i32>(year.trim_start_matches('0')).or_else(|| number(year))?;
        let month = part(month)?;
        let day = part(day)?.filter(|_| month.is_some());
        (year <= 9999).then_some(Self { year, month, day, ..Self::default() })
    }

    fn worded(text: &str) -> Option<Self> {
        let mut date = Self::default();
        let words = text.split([' ', '\u{a0}', ',', '.', '-', '/']);
        for word in words.filter(|word| !matches!(*word, "" | "de" | "of")) {
            let ordinals = ["st", "nd", "rd", "th", "er"];
            let digits = ordinals.iter().find_map(|end| word.strip_suffix(end)).unwrap_or(word);
            match number::<u16>(digits) {
                Some(year) if matches!(digits.len(), 3 | 4) && date.year == 0 => {
                    date.year = year.into()
                }
                Some(day) if date.day.is_none() => date.day = Some(day.try_into().ok()?),
                None if date.month.is_none() => date.month = Some(month_named(word)?),
                _ => return None,
            }
        }
        (date.year != 0 && date.month.is_some()).then_some(date)
    }
}

/// Digits alone: `str::parse` would take a sign too.
pub(super) fn number<T: std::str::FromStr>(text: &str) -> Option<T> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

/// The month whose name starts with the word, which is in lower case and has three letters or more.
pub(super) fn month_named(word: &str) -> Option<u8> {
    let names_it = |month: &u8| {
        let index = usize::from(*month - 1);
        MONTHS[index].to_lowercase().starts_with(word)
            || OTHER_MONTHS[index].split(' ').any(|name| name.starts_with(word))
    };
    let mut months = (1..=12).filter(|_| word.chars().count() > 2).filter(names_it);
    months.next().filter(|_| months.next().is_none())
}

/// Drops the time of day and the time zone, as in `1950-07-31T00:00:00Z` and `1951+01:00`.
pub(super) fn without_time(text: &str) -> &str {
    let Some(colon) = text.find(':') else {
        let is_numeric = |date: &&str| date.ends_with(|c: char| c.is_ascii_digit());
        return text.strip_suffix('z').filter(is_numeric).unwrap_or(text);
    };
    let before_hour = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
    before_hour.strip_suffix(['t', 'T', ' ', '+', '-']).map_or(text, str::trim_end)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_date_gives_that_date() {
        for (iso, spellings) in [
            ("1901-03-02", "1901-03-02|19010302|1901-3-2|1901-03-02 00:00:00|1901-03-02 0:00"),
            ("1901-03-02", "+1901-03-02T00:00:00Z|+00000001901-03-02T00:00:00Z|1901-03-02+01:00"),
            ("1901-03-02", "2 March 1901|March 2nd, 1901|1901 Mar. 2|02-Mar-1901|02.03.1901"),
            ("1901-03-02", "2. März 1901|2 mars 1901|2 de marzo de 1901|1901-03-02Z"),
            ("1901-03", "190103|1901-03-XX|1901-03-uu|March 1901|XX.03.1901"),
            ("1901", " 1901 |1901.0|1901+01:00|1901-05:00|+1901-00-00T00:00:00Z|1901-21|ca. 1901"),
            ("-0009", "-0009|10 B.C.|10 BCE"),
            ("0069", "69|0069|69 A.D."),
        ] {
            for text in spellings.split('|') {
                assert_eq!(Date::parse(text).map(Date::iso).as_deref(), Some(iso), "{text}");
            }
        }
    }

    #[test]
    fn what_is_not_one_date_is_none() {
        let texts = "|-|N/A|1950-13-01|1950-04-31|1900-1950|31-Jul-50|01/02/1950|01-02-03|195X|18264|\
                     éééééé|1 jui 1950|:|99999999999999999999|12th century";
        for text in texts.split('|') {
            assert_eq!(Date::parse(text), None, "{text}");
        }
    }
}
