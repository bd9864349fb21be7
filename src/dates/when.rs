//! What a source knows of a date: the date, a few that it may be, or two that it lies between.

use super::date::{Date, number};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum When {
    On(Date),
    OneOf(Vec<Date>),
    /// An end that is `None` is open.
    Within(Option<Date>, Option<Date>),
}

/// A year, a month and a day, to compare by.
type Day = (i32, u8, u8);

/// How many years an approximate or a probable date may be out by.
const DOUBT: i32 = 2;

impl When {
    /// Reads all that [`Date::parse`] does, `1666 or 1667`, and EDTF's `[1940,1941]`, `[1667..1670]`,
    /// `../2018-03` and `195X`.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        if let Some(date) = Date::parse(text) {
            return Some(Self::On(date));
        }
        let set = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        let text = set.unwrap_or(text);
        if let Some((earliest, latest)) = text.split_once('/').or_else(|| text.split_once("..")) {
            let end = |text: &str| match text.trim() {
                "" | ".." => Some(None),
                // In 3/1950, the 3 is no year.
                text => Date::parse(text).filter(|_| text.len() > 2).map(Some),
            };
            let ends = (end(earliest)?, end(latest)?);
            return (ends != (None, None)).then_some(Self::Within(ends.0, ends.1));
        }
        if set.is_some() || text.contains(" or ") {
            let dates = text.split(if set.is_some() { "," } else { " or " }).map(Date::parse);
            return dates.collect::<Option<_>>().map(Self::OneOf);
        }
        let digits = text.trim_end_matches(['X', 'x', 'u']);
        let width = 10_i32.pow(4_u32.checked_sub(u32::try_from(digits.len()).ok()?)?);
        let first = number::<i32>(digits).filter(|_| text.len() == 4)? * width;
        Some(Self::Within(Some(Date::of_year(first)), Some(Date::of_year(first + width - 1))))
    }

    /// The first and the last day that it may be, for each stretch of time that it may be in.
    fn stretches(&self) -> Vec<(Day, Day)> {
        let slack = |date: &Date| if date.approximate || date.probable { DOUBT } else { 0 };
        let first =
            |date: &Date| (date.year - slack(date), date.month.unwrap_or(1), date.day.unwrap_or(1));
        let last = |date: &Date| {
            (date.year + slack(date), date.month.unwrap_or(12), date.day.unwrap_or(31))
        };
        match self {
            Self::On(date) => vec![(first(date), last(date))],
            Self::OneOf(dates) => dates.iter().map(|date| (first(date), last(date))).collect(),
            Self::Within(earliest, latest) => vec![(
                earliest.as_ref().map_or((i32::MIN, 1, 1), first),
                latest.as_ref().map_or((i32::MAX, 12, 31), last),
            )],
        }
    }

    /// Whether both can be true of one event, as `1901` and `1901-03-02` can.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let theirs = other.stretches();
        let overlap = |a: &(Day, Day), b: &(Day, Day)| a.0 <= b.1 && b.0 <= a.1;
        self.stretches().iter().any(|ours| theirs.iter().any(|theirs| overlap(ours, theirs)))
    }

    /// Whether this is the earlier, whichever days the two are.
    pub fn is_surely_before(&self, other: &Self) -> bool {
        let our_last = self.stretches().into_iter().map(|(_, last)| last).max();
        our_last < other.stretches().into_iter().map(|(first, _)| first).min()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_dates_agree_or_one_is_the_earlier() {
        let when = |text| When::parse(text).unwrap_or_else(|| panic!("{text}"));
        for (a, b, agree, is_before) in [
            ("1901", "2 March 1901", true, false),
            ("1901-03-01", "1901-03-02 00:00:00", false, true),
            ("[1940,1942]", "1941", false, false),
            ("1666 or 1667", "1667-05", true, false),
            ("195X", "1959-12-31", true, false),
            ("19uu", "2000", false, true),
            ("..2018-03", "2018-04", false, true),
            ("[1667..1670]", "1669", true, false),
            ("1623/..", "1990", true, false),
            ("1500~", "1502", true, false),
            ("1500~", "1503", false, true),
        ] {
            let [first, second] = [a, b].map(when);
            assert_eq!(first.agrees_with(&second), agree, "{a} {b}");
            assert_eq!(first.is_surely_before(&second), is_before, "{a} {b}");
        }
        for text in ["", "..", "/", "[]", "XXXX", "3/1950", "01/02/1950", "éX", "19XXX"] {
            assert_eq!(When::parse(text), None, "{text}");
        }
    }
}
