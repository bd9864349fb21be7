//! Rows of text, as a spreadsheet in any locale saves them.

use std::io::{Chain, Read};

use super::columns::{self, Column, HEADER_SEARCH_ROWS, Row};
use crate::error::{Error, Result};
use crate::input::bytes::{Bounded, Peeked, line_feeds};
use crate::input::record::Aliases;

const ROW_LIMIT: usize = 4 << 20;
const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// Follows the text as a row of its own, unless a quote is left open.
const LAST_ROW: &str = "\n\0\n";

fn reader<R: Read>(text: R, separator: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text)
}

/// The separator with which a header has the most known columns, and how many those are.
pub(super) fn layout(head: &str) -> Option<(u8, usize)> {
    let aliases = Aliases::default();
    let layouts = SEPARATORS.into_iter().rev().filter_map(|separator| {
        let rows = reader(head.as_bytes(), separator).into_records().take(HEADER_SEARCH_ROWS);
        let header = rows.flatten().find_map(|row| {
            columns::of_header(&Vec::from_iter(row.iter().map(str::to_owned)), &aliases)
        })?;
        let known =
            header.iter().filter(|column| ![Column::Unknown, Column::Ignored].contains(column));
        Some((separator, known.count(), header.len()))
    });
    let best = layouts.max_by_key(|(_, known, all)| (*known, *all));
    best.map(|(separator, known, _)| (separator, known))
}

pub(super) struct Rows<'a> {
    reader: csv::Reader<Chain<Bounded<'a>, &'static [u8]>>,
    record: csv::StringRecord,
    number: u64,
    /// The line feeds inside cells so far.
    inner_lines: u64,
}

impl<'a> Rows<'a> {
    pub fn new(text: Peeked<'a>) -> Self {
        let layout = layout(&String::from_utf8_lossy(text.head()));
        let text = Bounded::new(text, "a row", ROW_LIMIT).chain(LAST_ROW.as_bytes());
        let reader = reader(text, layout.map_or(b',', |(separator, _)| separator));
        Self { reader, record: csv::StringRecord::new(), number: 0, inner_lines: 0 }
    }

    pub fn next(&mut self) -> Result<Option<Row>> {
        self.reader.get_mut().get_mut().0.start_record();
        let found =
            self.reader.read_record(&mut self.record).map_err(|error| match error.into_kind() {
                csv::ErrorKind::Io(error) => {
                    Error::from(error).at(format!("after row {}", self.number))
                }
                other => Error::input(format!("{other:?}")),
            })?;
        if !found || self.record.as_slice() == LAST_ROW.trim() {
            return Ok(None);
        }
        // The parser passes over blank lines, which a spreadsheet shows as rows.
        self.inner_lines += line_feeds(self.record.as_slice().as_bytes()) as u64;
        let is_ended = !self.record.as_slice().ends_with(LAST_ROW);
        let line = self.reader.position().line();
        self.number =
            line.saturating_sub(self.inner_lines + u64::from(is_ended)).max(self.number + 1);
        if !is_ended {
            return Err(Error::input(format!("row {}: a quote is never closed", self.number)));
        }
        let cells = self.record.iter().map(|cell| cell.trim_end_matches('\u{1a}').to_owned());
        Ok(Some(Row { number: self.number, cells: cells.collect() }))
    }
}
