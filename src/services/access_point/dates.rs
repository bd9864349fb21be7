//! Dates as an access point shows them.

const MONTHS: [&str; 12] = [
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

/// A date of the calendar. As in ISO 8601, year 0 is 1 B.C.
#[derive(Clone, Copy, Default)]
struct Date {
    year: i32,
    month: Option<usize>,
    day: Option<u8>,
    probable: bool,
    approximate: bool,
}

impl Date {
    /// Reads `1950`, `1950-07-31`, `19500731`, `1950 July 31`, `31 Jul 1950`, `-0009`, `1950?` and `1950~`.
    fn parse(text: &str) -> Option<Self> {
        let bare = text.trim_end_matches(['?', '~', '%']);
        let date = Self::numeric(bare).or_else(|| Self::worded(bare))?;
        let possible = date.month.is_none_or(|month| (1..=12).contains(&month))
            && date.day.is_none_or(|day| (1..=31).contains(&day));
        possible.then_some(Self {
            probable: text.ends_with(['?', '%']),
            approximate: text.ends_with(['~', '%']),
            ..date
        })
    }

    fn numeric(text: &str) -> Option<Self> {
        let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        let text = without_time(text);
        if !text.bytes().all(|b| b.is_ascii_digit() || b == b'-') {
            return None;
        }
        let parts: Vec<&str> = match text.len() {
            6 | 8 if !text.contains('-') => vec![&text[..4], &text[4..6], &text[6..]],
            _ => text.split('-').collect(),
        };
        let part = |n: usize| parts.get(n).filter(|part| !part.is_empty());
        (parts.len() <= 3 && parts[0].len() <= 4).then_some(())?;
        Some(Self {
            year: sign * parts[0].parse::<i32>().ok()?,
            month: part(1).map(|month| month.parse()).transpose().ok()?,
            day: part(2).map(|day| day.parse()).transpose().ok()?,
            ..Self::default()
        })
    }

    fn worded(text: &str) -> Option<Self> {
        let mut date = Self::default();
        for word in text.split([' ', ',', '.', '-']).filter(|w| !w.is_empty()) {
            let names = |month: &&str| month.to_lowercase().starts_with(&word.to_lowercase());
            match word.parse::<u16>() {
                Ok(year) if word.len() > 2 && date.year == 0 => date.year = year.into(),
                Ok(day) if date.day.is_none() => date.day = Some(day.try_into().ok()?),
                Err(_) if word.len() > 2 && date.month.is_none() => {
                    date.month = Some(MONTHS.iter().position(names)? + 1);
                }
                _ => return None,
            }
        }
        (date.year != 0 && date.month.is_some()).then_some(date)
    }

    fn show(self, in_full: bool, mark_era: bool) -> String {
        let mut text = String::from(if self.approximate { "approximately " } else { "" });
        text += &match self.year {
            ..=0 => format!("{} B.C.", 1 - self.year),
            year if mark_era => format!("{year} A.D."),
            year => year.to_string(),
        };
        if let Some(month) = self.month.filter(|_| in_full) {
            text = format!("{text} {}", MONTHS[month - 1]);
            text.extend(self.day.map(|day| format!(" {day}")));
        }
        text + if self.probable { "?" } else { "" }
    }
}

/// Drops the time of day from `1950-07-31T00:00:00`.
fn without_time(text: &str) -> &str {
    match text.split_once(['T', ' ']) {
        Some((date, time)) if time.contains(':') => date,
        _ => text.split(['Z', '+']).next().unwrap_or(text),
    }
}

/// `1880-1913`, `1950-` or `-1913`. With `in_full`, the first of the two has its month and day.
pub(super) fn life(birth: Option<&str>, death: Option<&str>, in_full: bool) -> Option<String> {
    birth.or(death)?;
    let show = |text: &str, in_full, mark_era| {
        Date::parse(text).map_or_else(|| text.to_owned(), |date| date.show(in_full, mark_era))
    };
    let born = birth.map_or_else(String::new, |text| show(text, in_full, false));
    let died = death.map(|text| show(text, in_full && birth.is_none(), born.contains("B.C.")));
    Some(format!("{born}-{}", died.unwrap_or_default()))
}

/// `active 1623-1645`, from that, from the years alone, or from the interval `1623/1645`.
pub(super) fn activity(period: &str) -> String {
    if ["active ", "flourished ", "fl. "].iter().any(|word| period.starts_with(word)) {
        return period.to_owned();
    }
    let span = match period.split_once('/') {
        Some((from, to)) => {
            let known = |end| Some(end).filter(|end: &&str| !matches!(*end, "" | ".."));
            life(known(from), known(to), false)
        }
        // "1901-12" is a span of years here, not a month.
        None if period.matches('-').count() == 1 && !period.starts_with('-') => None,
        None => Date::parse(period).map(|date| date.show(false, false)),
    };
    format!("active {}", span.as_deref().unwrap_or(period))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_shown_as_rda_writes_them() {
        for (given, year, full) in [
            ("1950-07-31", "1950-", "1950 July 31-"),
            ("19500731", "1950-", "1950 July 31-"),
            ("1950-07-31T00:00:00Z", "1950-", "1950 July 31-"),
            ("31 Jul 1950", "1950-", "1950 July 31-"),
            ("July 31, 1950", "1950-", "1950 July 31-"),
            ("1950-07", "1950-", "1950 July-"),
            ("0354", "354-", "354-"),
            ("1500?", "1500?-", "1500?-"),
            ("1500~", "approximately 1500-", "approximately 1500-"),
            ("1666 or 1667", "1666 or 1667-", "1666 or 1667-"),
            ("1950-13-01", "1950-13-01-", "1950-13-01-"),
            ("éééé", "éééé-", "éééé-"),
        ] {
            assert_eq!(life(Some(given), None, false).unwrap(), year);
            assert_eq!(life(Some(given), None, true).unwrap(), full);
        }
        assert_eq!(life(None, Some("1913-05-02"), true).unwrap(), "-1913 May 2");
    }

    #[test]
    fn a_period_is_marked_as_one_once() {
        for given in ["1623-1645", "1623/1645", "active 1623-1645"] {
            assert_eq!(activity(given), "active 1623-1645");
        }
        assert_eq!(activity("1901-12"), "active 1901-12");
        assert_eq!(activity("1623/.."), "active 1623-");
        assert_eq!(activity("12th century"), "active 12th century");
    }
}
