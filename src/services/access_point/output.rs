//! Access points as text, CSV or JSON.

use super::differentiate::AccessPoint;
use super::person::Person;
use crate::services::display::{SpreadsheetWriter, one_line};
use serde_json::json;
use std::io::{self, Write};

type Rows<'a> = [(&'a Person, &'a AccessPoint)];

/// A line each, after the person's id and a tab if there is an id.
pub(crate) fn text(rows: &Rows, output: &mut impl Write) -> io::Result<()> {
    rows.iter().try_for_each(|(person, point)| match person.id() {
        Some(id) => writeln!(output, "{}\t{point}", one_line(id)),
        None => writeln!(output, "{point}"),
    })
}

pub(crate) fn csv(rows: &Rows, output: &mut impl Write) -> io::Result<()> {
    let mut writer = SpreadsheetWriter::new(
        output,
        &["id", "name", "access_point", "undifferentiated", "lacks_addition"],
    )?;
    let yes_or_no = |holds| if holds { "yes" } else { "no" };
    for (person, point) in rows {
        let flags = [point.is_undifferentiated(), point.lacks_addition()].map(yes_or_no);
        writer.row(
            [person.id().unwrap_or_default(), person.name(), point.as_str()]
                .into_iter()
                .chain(flags),
        )?;
    }
    writer.finish()
}

pub(crate) fn json(rows: &Rows, output: &mut impl Write) -> io::Result<()> {
    let rows = rows.iter().map(|(person, point)| {
        json!({
            "id": person.id(),
            "name": person.name(),
            "access_point": point.as_str(),
            "undifferentiated": point.is_undifferentiated(),
            "lacks_addition": point.lacks_addition(),
        })
    });
    writeln!(output, "{:#}", serde_json::Value::from_iter(rows))
}
