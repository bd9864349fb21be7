//! The rows of an xlsx workbook, as text.

use std::io::{Cursor, Read, Seek};
use std::panic::{self, AssertUnwindSafe};

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::columns::Row;
use crate::budget;
use crate::error::{Error, Result};
use crate::input::archive::{Archive, ArchiveFile, is_zip};
use crate::input::options::ReadOptions;
use crate::input::source::Source;

/// The format's own limits.
const MAX_COLUMNS: usize = 16_384;
const MAX_ROWS: u32 = 1 << 20;

pub(super) struct Workbook<R = ArchiveFile>(Xlsx<R>);

/// Whether a file, to go by its bytes, is a workbook or some other zip archive.
pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    is_zip(bytes)
}

/// Every row of a workbook's first sheet up to its last that is not blank. Dates are in ISO 8601.
pub(crate) fn first_sheet(bytes: Vec<u8>) -> Result<Vec<Vec<String>>> {
    let options = ReadOptions::default();
    let document = Source::reader("the workbook", Cursor::new(bytes)).open(&options)?;
    let mut workbook = Workbook::open(Archive::open(document, &options.bytes_read)?)?;
    let mut rows = Vec::new();
    for sheet in workbook.sheet_names().iter().take(1) {
        workbook.each_row(sheet, "the workbook", |row| {
            rows.resize(rows.len().max(row.number as usize - 1), Vec::new());
            rows.push(row.cells);
            Ok(())
        })?;
    }
    Ok(rows)
}

/// calamine trusts a file's indexes and numbers more than it should.
fn guarded<T>(step: impl FnOnce() -> Result<T, XlsxError>) -> Result<T> {
    let outcome = panic::catch_unwind(AssertUnwindSafe(step));
    let outcome = outcome.map_err(|_| Error::input("the workbook is damaged"))?;
    outcome.map_err(|error| Error::input(format!("the workbook cannot be read: {error}")))
}

impl Workbook {
    pub fn open(archive: Archive) -> Result<Self> {
        let file = archive.into_checked_file()?;
        guarded(|| Xlsx::new(file)).map(Self)
    }
}

impl<R: Read + Seek> Workbook<R> {
    /// Those that hold cells and are not hidden.
    pub fn sheet_names(&self) -> Vec<String> {
        let sheets = self.0.sheets_metadata().iter();
        let shown = sheets.filter(|sheet| {
            sheet.typ == calamine::SheetType::WorkSheet
                && sheet.visible == calamine::SheetVisible::Visible
        });
        shown.map(|sheet| sheet.name.clone()).collect()
    }

    /// Visits the rows that are not blank. `place` goes before the workbook's own errors.
    pub fn each_row(
        &mut self,
        sheet: &str,
        place: &str,
        mut visit: impl FnMut(Row) -> Result<()>,
    ) -> Result<()> {
        let at_place = |error: Error| error.at(place);
        let mut cells = guarded(|| self.0.worksheet_cells_reader(sheet)).map_err(at_place)?;
        let mut row: Option<Row> = None;
        while let Some(cell) = guarded(|| cells.next_cell()).map_err(at_place)? {
            budget::check()?;
            let (index, column) = cell.get_position();
            let column = column as usize;
            if column >= MAX_COLUMNS || index >= MAX_ROWS {
                return Err(Error::input("a cell lies outside the sheet").at(place));
            }
            let text = text(cell.get_value());
            if text.is_empty() {
                continue;
            }
            let number = u64::from(index) + 1;
            row.take_if(|row| row.number != number).map_or(Ok(()), &mut visit)?;
            let row = row.get_or_insert_with(|| Row { number, cells: Vec::new() });
            row.cells.resize(row.cells.len().max(column + 1), String::new());
            row.cells[column] = text;
        }
        row.map_or(Ok(()), visit)
    }
}

fn text(value: &DataRef) -> String {
    match value {
        DataRef::String(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(date) if (1.0..3e6).contains(&date.as_f64()) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}")
        }
        DataRef::DateTime(date) => date.as_f64().to_string(),
        DataRef::DateTimeIso(date) => date.split('T').next().unwrap_or_default().to_owned(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}
