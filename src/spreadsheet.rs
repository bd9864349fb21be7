//! Text for the cells of a spreadsheet.

use std::borrow::Cow;

/// The text, with an apostrophe in front where a spreadsheet would take it for a formula.
pub(crate) fn as_text(text: &str) -> Cow<'_, str> {
    let is_formula =
        text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}").into() } else { text.into() }
}
