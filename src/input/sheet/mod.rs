//! Sheets of agents and of links, as CSV or xlsx. docs/sheets.md describes them.

mod agent;
mod cells;
mod columns;
mod csv;
mod row;
mod table;
mod workbook;

pub(crate) use workbook::{first_sheet, is_workbook};

use super::archive::Archive;
use super::bytes::Peeked;
use super::head::Head;
use super::intake::Intake;
use super::text::{self, Tolerance};
use crate::error::{Error, Result};
use table::{NO_HEADER, Table};
use workbook::Workbook;

/// What messages call the format.
pub(super) const NAME: &str = "a sheet";

pub(super) fn is_shown_by(head: &Head) -> bool {
    let may_be_turtle = || {
        head.text().starts_with(['<', '@', '[', '_'])
            || head.text().get(..7).is_some_and(|start| start.eq_ignore_ascii_case("prefix "))
    };
    if head.has_syntax() || head.is_rors_csv() || head.text().is_empty() {
        return false;
    }
    // Unlabelled, it has to show two columns, since a line of prose may be the word "name".
    head.is_labelled_as_sheet && !head.bytes.starts_with(b"\xd0\xcf")
        || !may_be_turtle() && csv::layout(head.text()).is_some_and(|(_, columns)| columns >= 2)
}

pub(super) fn read(bytes: Peeked, intake: &mut Intake) -> Result<()> {
    let name = intake.name;
    let tolerance = Tolerance { bad_bytes: intake.options.lenient, windows_1252: true };
    let (text, repairs) = text::decode(bytes, tolerance).map_err(|error| error.at(name))?;
    let mut rows = csv::Rows::new(text);
    let mut table = Table::new(name.to_owned());
    while let Some(row) = rows.next().map_err(|error| error.at(name))? {
        if row.cells.iter().all(|cell| intake.is_intact(cell, &repairs)) {
            table.push(row, intake)?;
        }
    }
    match table.finish(intake)? {
        true => Ok(()),
        false => Err(Error::input(NO_HEADER).at(name)),
    }
}

/// Reads every sheet that has a header. A workbook often has one of notes too.
pub(super) fn read_workbook(archive: Archive, intake: &mut Intake) -> Result<()> {
    let name = intake.name;
    let mut workbook = Workbook::open(archive).map_err(|error| error.at(name))?;
    let mut passed_over = Vec::new();
    let sheets = workbook.sheet_names();
    for sheet in &sheets {
        let place = format!("{name}, sheet {sheet:?}");
        let mut table = Table::new(place.clone());
        workbook.each_row(sheet, &place, |row| table.push(row, intake))?;
        if !table.finish(intake)? {
            passed_over.push(sheet);
        }
    }
    if passed_over.len() == sheets.len() {
        return Err(Error::input(NO_HEADER).at(name));
    }
    for sheet in passed_over {
        intake.notify(format!(
            "passed over the sheet {sheet:?}, which has no header that Kindred knows"
        ));
    }
    Ok(())
}
