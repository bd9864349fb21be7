//! Comparing a date from a spreadsheet with those that the sources give.

use crate::dates::{DateOrder, When, read_cell};
use crate::services::agent::{Dated, Life, Meaning};
use crate::vocab::ns::k;

/// The dates of the life that the property asks about, in whatever vocabulary it is named.
pub(super) fn end_of_life(property: &Meaning) -> Option<fn(Life) -> Vec<Dated>> {
    if property.implies(k::DATE_OF_BIRTH) || property.implies(k::DATE_OF_ESTABLISHMENT) {
        Some(|life| life.starts)
    } else if property.implies(k::DATE_OF_DEATH) || property.implies(k::DATE_OF_TERMINATION) {
        Some(|life| life.ends)
    } else {
        None
    }
}

/// Whether both can be true of one event. `3/2/1901` may be in March or in February.
pub(super) fn agree(given: &str, known: &Dated) -> bool {
    let Some(known) = &known.when else { return false };
    let readings = [DateOrder::DayFirst, DateOrder::MonthFirst]
        .into_iter()
        .filter_map(|order| read_cell(given, Some(order)).ok());
    readings.filter_map(|text| When::parse(&text)).any(|given| given.agrees_with(known))
}
