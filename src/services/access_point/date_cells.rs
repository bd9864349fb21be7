//! Undoing what a spreadsheet does to a date: `31.07.1950`, `7/31/1950 0:00`, `1950.0`.

/// How a file writes a date whose year comes last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DateOrder {
    DayFirst,
    MonthFirst,
}

fn numbers(cell: &str) -> Vec<u32> {
    let date = match cell.split_once(' ') {
        Some((date, time)) if time.contains(':') => date,
        _ => cell,
    };
    let parts = date.split(['/', '.', '-', ',']).map(str::parse);
    parts.collect::<Result<_, _>>().unwrap_or_default()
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

/// The cell as an ISO 8601 date if it is a date in figures, and else as it is.
pub(super) fn iso_date(cell: &str, order: Option<DateOrder>) -> Result<String, String> {
    let refuse = |cause| Err(format!("{cell:?} {cause}; write the date as YYYY-MM-DD"));
    let (year, month, day) = match (&numbers(cell)[..], DateOrder::shown_by(cell).or(order)) {
        (&[year, 0], _) => return Ok(year.to_string()),
        ([10_000..=99_999], _) => return refuse("is a spreadsheet's day number"),
        (&[year @ (32..), month, day], _)
        | (&[day, month, year @ (100..)], Some(DateOrder::DayFirst))
        | (&[month, day, year @ (100..)], Some(DateOrder::MonthFirst)) => (year, month, day),
        (&[day, month, year @ (100..)], None) if day == month => (year, month, day),
        ([_, _, _], _) => return refuse("can be read in more than one way"),
        _ => return Ok(cell.into()),
    };
    if !(1..=12).contains(&month) || !(1..=31).contains(&day) {
        return refuse("is not a date");
    }
    Ok(format!("{year:04}-{month:02}-{day:02}"))
}
