//! Undoing what a spreadsheet does to a date: `31.07.1950`, `7/31/1950 0:00`, `1950.0`.

use super::date::{Date, month_named, number, without_time};
use super::when::When;

/// Whether the text only says that there is nothing to say, as `N/A` and a dash do.
pub(crate) fn is_placeholder(text: &str) -> bool {
    const WORDS: [&str; 17] = [
        "n/a",
        "#n/a",
        "n.a.",
        "na",
        "n.d.",
        "nan",
        "nat",
        "null",
        "\\n",
        "none",
        "unknown",
        "not known",
        "not applicable",
        "unbekannt",
        "inconnu",
        "inconnue",
        "0000-00-00",
    ];
    let text = text.trim().trim_matches(['(', ')', '[', ']', '<', '>']);
    text.chars().all(|c| "-–—?.".contains(c))
        || WORDS.iter().any(|word| word.eq_ignore_ascii_case(text))
        || is_formula_error(text)
}

/// What a spreadsheet shows for a formula that fails, in any language: `#REF!`, `#NAME?`, `#NV`.
pub(crate) fn is_formula_error(text: &str) -> bool {
    let Some(word) = text.strip_prefix('#') else { return false };
    ["N/A", "NV", "N/D", "N/B"].contains(&word)
        || word.ends_with(['!', '?']) && !word.contains(|c: char| c.is_lowercase() || c == ' ')
}

/// How a file writes a date whose year comes last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum DateOrder {
    DayFirst,
    MonthFirst,
}

fn parts(cell: &str) -> impl Iterator<Item = &str> {
    without_time(cell).split(['/', '.', '-', ',', '–']).map(str::trim)
}

/// Nothing, unless the cell is all figures.
fn numbers(cell: &str) -> Vec<u16> {
    parts(cell).map(number).collect::<Option<_>>().unwrap_or_default()
}

impl DateOrder {
    fn shown_by(cell: &str) -> Option<Self> {
        match numbers(cell)[..] {
            [13..=31, _, (100..)] => Some(Self::DayFirst),
            [_, 13..=31, (100..)] => Some(Self::MonthFirst),
            [_, _, (100..)] if cell.contains('.') => Some(Self::DayFirst),
            _ => None,
        }
    }

    /// The order, if some of the cells can be read in only one way and none in only the other.
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let mut orders = cells.filter_map(Self::shown_by);
        orders.next().filter(|first| orders.all(|order| order == *first))
    }
}

/// A cell that should hold one date, as ISO 8601 if a spreadsheet has changed it, and else as it is.
/// The error says why it cannot be trusted.
pub(crate) fn read_cell(cell: &str, order: Option<DateOrder>) -> Result<String, String> {
    let refuse = |cause| Err(format!("{cell:?} {cause}; write the date as YYYY-MM-DD"));
    let is_day_number = |digits: &str| digits.len() == 5 && number::<u32>(digits).is_some();
    if parts(cell).next().is_some_and(is_day_number) {
        return refuse("is a spreadsheet's day number");
    }
    let (year, month, day) = match (&numbers(cell)[..], DateOrder::shown_by(cell).or(order)) {
        (&[year, 0], _) => return Ok(year.to_string()),
        (&[year @ (32..), month @ (1..), day @ (1..)], _)
        | (&[day, month, year @ (100..)], Some(DateOrder::DayFirst))
        | (&[month, day, year @ (100..)], Some(DateOrder::MonthFirst)) => (year, month, day),
        (&[day, month, year @ (100..)], None) if day == month => (year, month, day),
        _ if When::parse(cell).is_some() => return Ok(cell.into()),
        ([_, _, _], _) => return refuse("can be read in more than one way"),
        ([(100..), (100..)], _) => return refuse("is a span of years, not one date"),
        ([_, ..], _) => return refuse("is not a date"),
        _ if has_month_and_no_year(cell) => return refuse("does not give the year in full"),
        _ => return Ok(cell.into()),
    };
    let part = |part: u16| Some(u8::try_from(part).unwrap_or(u8::MAX));
    let date = Date { month: part(month), day: part(day), ..Date::of_year(year.into()) };
    if date.is_possible() { Ok(date.iso()) } else { refuse("is not a date") }
}

/// `31-Jul-50` and `Jul-50`, which is what Excel saves when it shows a date so.
fn has_month_and_no_year(cell: &str) -> bool {
    let words = || parts(cell).flat_map(str::split_whitespace);
    let is_month = |word: &str| month_named(&word.to_lowercase()).is_some();
    words().any(is_month)
        && words().all(|word| is_month(word) || word.len() <= 2 && number::<u8>(word).is_some())
}
