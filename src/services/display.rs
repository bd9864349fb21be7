//! Users' text, made safe for a terminal or a spreadsheet.

use std::borrow::Cow;
use std::io::{self, Write};

/// The text with each control character escaped, so that it can neither break a line nor drive a terminal.
pub(crate) fn one_line(text: &str) -> Cow<'_, str> {
    if !text.contains(char::is_control) {
        return text.into();
    }
    let escape =
        |c: char| if c.is_control() { c.escape_default().collect() } else { c.to_string() };
    text.chars().map(escape).collect::<String>().into()
}

/// CSV whose cells stay text when a spreadsheet opens it.
pub(crate) struct SpreadsheetWriter<W: Write>(csv::Writer<W>);

impl<W: Write> SpreadsheetWriter<W> {
    pub fn new(mut output: W, header: &[&str]) -> io::Result<Self> {
        // Without the mark, Excel reads UTF-8 in the local code page.
        output.write_all("\u{feff}".as_bytes())?;
        // Quoting every cell keeps a semicolon or a tab in it from starting another.
        let mut builder = csv::WriterBuilder::new();
        builder.quote_style(csv::QuoteStyle::Always);
        writeln!(output, "{}", header.join(","))?;
        Ok(Self(builder.from_writer(output)))
    }

    pub fn row<'a>(&mut self, cells: impl IntoIterator<Item = &'a str>) -> io::Result<()> {
        self.0.write_record(cells.into_iter().map(cell_text)).map_err(|error| {
            match error.into_kind() {
                csv::ErrorKind::Io(error) => error,
                other => io::Error::other(format!("{other:?}")),
            }
        })
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// A control number must keep its leading zero and its last digits too.
fn cell_text(text: &str) -> String {
    let would_shorten = text.len() > 11 || text.len() > 1 && text.starts_with('0');
    if would_shorten && text.bytes().all(|byte| byte.is_ascii_digit()) {
        return format!("'{text}");
    }
    crate::spreadsheet::as_text(text).into_owned()
}
