//! Persons from a CSV file, as a spreadsheet saves it, or from the rows of a workbook.

use std::cmp::Reverse;

use csv::{ReaderBuilder, StringRecord};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::columns::{Field, field_for, nearest, yes_or_no};
use super::person::{Element, Person};
use crate::dates::{DateOrder, is_placeholder, read_cell};

/// A tie goes to the last, so that a lone column of names keeps its commas.
const SEPARATORS: [u8; 4] = *b",;|\t";
/// How far down the header may be, below a title and notes.
const HEADER_SEARCH_ROWS: usize = 20;

/// The persons of a CSV file, one to a row.
#[derive(Clone, Debug)]
pub struct Table {
    persons: Vec<Person>,
    notices: Vec<String>,
}

/// Why a CSV file could not be read.
#[derive(Clone, Debug, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct TableError {
    line: usize,
    cause: String,
}

impl Table {
    /// Reads a file whose header names the elements. The separator is detected, and so is the
    /// encoding unless `encoding` gives its label, such as `windows-1250`.
    ///
    /// # Errors
    /// If there is no column of names, or a row or a cell cannot be understood.
    pub fn parse(bytes: &[u8], encoding: Option<&str>) -> Result<Self, TableError> {
        let (table, bad_rows) = Self::parse_leniently(bytes, encoding)?;
        bad_rows.into_iter().next().map_or(Ok(table), Err)
    }

    /// The rows that can be understood, and what is wrong with each of the others.
    pub(crate) fn parse_leniently(
        bytes: &[u8],
        encoding: Option<&str>,
    ) -> Result<(Self, Vec<TableError>), TableError> {
        let mut notices = Vec::new();
        let text = decode(bytes, encoding, &mut notices)?;
        let (separator, header_row) = find_header(&text).ok_or_else(no_header)?;
        Ok(Self::of_rows(rows(&text, separator).skip(header_row), notices))
    }

    /// The same as [`Self::parse_leniently`], for the rows of a workbook's sheet.
    pub(crate) fn of_sheet(sheet: &[Vec<String>]) -> Result<(Self, Vec<TableError>), TableError> {
        let width = sheet.iter().map(Vec::len).max().unwrap_or_default();
        let rows = || {
            sheet.iter().zip(1..).map(|(cells, line)| {
                let mut cells = cells.clone();
                cells.resize(width, String::new());
                Row { cells: cells.into(), line, has_open_quote: false }
            })
        };
        let (_, header_row) = best_header(rows()).ok_or_else(no_header)?;
        Ok(Self::of_rows(rows().skip(header_row), Vec::new()))
    }

    /// The first of the rows is the header.
    fn of_rows(
        mut rows: impl Iterator<Item = Row>,
        mut notices: Vec<String>,
    ) -> (Self, Vec<TableError>) {
        let header = rows.next().map(|row| row.cells).unwrap_or_default();
        let fields: Vec<_> = header.iter().map(field_for).collect();
        let unknown = header.iter().filter(|h| !h.trim().is_empty() && field_for(h).is_none());
        notices.extend(unknown.map(|header| match nearest(header) {
            Some(known) => format!("column {header:?} is not used; did you mean {known:?}?"),
            None => format!("column {header:?} is not used"),
        }));

        let rows: Vec<_> = rows.filter(|row| row.cells != header).collect();
        let cells = rows.iter().flat_map(|row| row.cells.iter().zip(&fields));
        let dates = cells.filter(|(_, field)| {
            matches!(field, Some(Field::Element(Element::DateOfBirth | Element::DateOfDeath)))
        });
        let date_order = DateOrder::of(dates.map(|(cell, _)| cell.trim()));
        let mut persons = Vec::new();
        let mut bad_rows = Vec::new();
        for row in rows {
            match row.person(&header, &fields, date_order) {
                Ok(person) => persons.extend(person),
                Err(cause) => bad_rows.push(TableError { line: row.line, cause }),
            }
        }
        (Self { persons, notices }, bad_rows)
    }

    /// Whether a file is meant as a table, to go by its name or else by its first lines.
    pub(crate) fn is_one(file_name: &str, bytes: &[u8]) -> bool {
        let name = file_name.to_lowercase();
        let extension = name.trim_end_matches(".gz").rsplit('.').next().unwrap_or_default();
        if ["csv", "tsv", "tab", "xls"].contains(&extension) {
            return true;
        }
        // Headers are ASCII, in whatever encoding.
        let head = bytes.iter().take(1 << 16).filter(|byte| (1..128).contains(*byte));
        let head: String = head.map(|&byte| char::from(byte)).collect();
        crate::input::format_from_name(extension).is_none()
            && !head.trim_start().starts_with(['{', '[', '<', '@'])
            && find_header(&head).is_some()
    }

    /// The persons, in the order of their rows.
    pub fn persons(&self) -> &[Person] {
        &self.persons
    }

    /// What the reader assumed or passed over: an encoding, a column that it does not know.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }
}

fn decode(
    bytes: &[u8],
    label: Option<&str>,
    notices: &mut Vec<String>,
) -> Result<String, TableError> {
    let error = |line, cause| Err(TableError { line, cause });
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return error(1, "this is a workbook; save the sheet as CSV".into());
    }
    let encoding = match (label, bytes) {
        (Some(label), _) => match Encoding::for_label(label.as_bytes()) {
            Some(encoding) => encoding,
            None => return error(1, format!("{label:?} is not the name of an encoding")),
        },
        (None, [0, _, ..]) => UTF_16BE,
        (None, [_, 0, ..]) => UTF_16LE,
        // One whole character of several bytes shows that the file is UTF-8, even if it is damaged.
        _ if Encoding::for_bom(bytes).is_some()
            || bytes.is_ascii()
            || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()) =>
        {
            UTF_8
        }
        _ => {
            notices.push("not UTF-8, so read as windows-1252; if letters look wrong, name the encoding with --encoding".into());
            WINDOWS_1252
        }
    };
    let (text, encoding, damaged) = encoding.decode(bytes);
    let text = text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n");
    match text.find('\u{fffd}').filter(|_| damaged) {
        Some(at) => error(
            line_at(text.as_bytes(), at),
            format!(
                "not valid {}; save the file as UTF-8, or name its encoding with --encoding",
                encoding.name()
            ),
        ),
        None => Ok(text),
    }
}

fn line_at(text: &[u8], offset: usize) -> usize {
    1 + text[..offset].iter().filter(|&&byte| byte == b'\n').count()
}

fn no_header() -> TableError {
    let cause = "no header row: one column must be headed \"name\" or \"preferred name\"";
    TableError { line: 1, cause: cause.into() }
}

/// The separator that gives the best header, and that header's position.
fn find_header(text: &str) -> Option<(u8, usize)> {
    let candidates = SEPARATORS.into_iter().filter_map(|separator| {
        let (rank, position) = best_header(rows(text, separator))?;
        Some(((rank, Reverse(position)), (separator, position)))
    });
    candidates.max_by_key(|(rank, _)| *rank).map(|(_, found)| found)
}

/// The first row in which the most columns are known, the name among them: how many are known and
/// how many there are, and its position.
fn best_header(rows: impl Iterator<Item = Row>) -> Option<((usize, usize), usize)> {
    let candidates = rows.take(HEADER_SEARCH_ROWS).enumerate().filter_map(|(position, row)| {
        let fields: Vec<_> = row.cells.iter().filter_map(field_for).collect();
        fields.contains(&Field::Name).then_some(((fields.len(), row.cells.len()), position))
    });
    candidates.max_by_key(|(rank, position)| (*rank, Reverse(*position)))
}

struct Row {
    cells: StringRecord,
    line: usize,
    has_open_quote: bool,
}

fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let mut reader = ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    std::iter::from_fn(move || {
        let mut cells = StringRecord::new();
        let from = reader.position().byte() as usize;
        let line = reader.position().line() as usize;
        // Text in memory, with rows of any length, gives the reader nothing to fail on.
        reader.read_record(&mut cells).ok().filter(|&more| more)?;
        let raw = &text.as_bytes()[from..reader.position().byte() as usize];
        let quotes = raw.iter().filter(|&&byte| byte == b'"').count();
        Some(Row {
            line: line + raw.iter().take_while(|&&byte| byte == b'\n').count(),
            has_open_quote: quotes % 2 == 1 && cells.iter().any(|cell| cell.contains('\n')),
            cells,
        })
    })
}

impl Row {
    /// `None` for an empty row.
    fn person(
        &self,
        header: &StringRecord,
        fields: &[Option<Field>],
        date_order: Option<DateOrder>,
    ) -> Result<Option<Person>, String> {
        if self.has_open_quote {
            return Err("a quotation mark is never closed".into());
        }
        let filled: Vec<_> = self
            .cells
            .iter()
            .map(str::trim)
            .enumerate()
            .filter(|(_, cell)| !cell.is_empty())
            .collect();
        let Some(&(last, _)) = filled.last() else {
            return Ok(None);
        };
        if last >= fields.len() || self.cells.len() > fields.len() && self.splits_a_name(fields) {
            return Err(format!(
                "{} cells under a header of {}; put quotation marks round a value that holds the separator",
                self.cells.len(),
                fields.len()
            ));
        }
        let name = filled.iter().find(|(n, _)| fields[*n] == Some(Field::Name));
        let mut person = Person::new(name.map_or("", |(_, name)| name));
        if person.name().is_empty() {
            return Err("the row has no name".into());
        }
        for (n, cell) in filled {
            let in_column = |cause| format!("column {:?}: {cause}", &header[n]);
            person = match fields[n] {
                None | Some(Field::Name) => person,
                Some(Field::Id) => person.with_id(cell),
                _ if is_placeholder(cell) => person,
                Some(Field::Fact(fact)) => {
                    person.with_fact(fact, yes_or_no(fact, cell).map_err(in_column)?)
                }
                Some(Field::Element(date @ (Element::DateOfBirth | Element::DateOfDeath))) => {
                    person.with(date, &read_cell(cell, date_order).map_err(in_column)?)
                }
                Some(Field::Element(element)) => {
                    cell.split('|').fold(person, |person, value| person.with(element, value))
                }
            };
        }
        Ok(Some(person))
    }

    /// An unquoted `Kent, Clark` leaves a space at the start of the cell after the name.
    fn splits_a_name(&self, fields: &[Option<Field>]) -> bool {
        let name = fields.iter().position(|field| *field == Some(Field::Name));
        let next = name.and_then(|n| self.cells.get(n + 1));
        next.is_some_and(|cell| cell.starts_with(' ') && !cell.trim().is_empty())
    }
}
