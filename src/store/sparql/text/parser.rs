//! Oxigraph's parser, with the common prefixes declared, and its errors in plain words.

use crate::error::{Error, Result};
use crate::vocab::ns::prefixes;
use spargebra::{SparqlParser, SparqlSyntaxError};
use std::sync::LazyLock;

pub(super) fn parser(base: Option<&str>) -> Result<SparqlParser> {
    static PARSER: LazyLock<SparqlParser> = LazyLock::new(|| {
        prefixes().fold(SparqlParser::new(), |parser, (prefix, iri)| {
            parser.clone().with_prefix(prefix, iri).unwrap_or(parser)
        })
    });
    base.map_or_else(
        || Ok(PARSER.clone()),
        |base| PARSER.clone().with_base_iri(base).map_err(Error::input),
    )
}

/// The parser lists every token that it tried; the position and the text there say more.
pub(super) fn syntax_error(error: &SparqlSyntaxError, text: &str) -> Error {
    let message = error.to_string();
    let explained = (|| {
        let (position, expected) = message.strip_prefix("error at ")?.split_once(": ")?;
        let (line, column) = position.split_once(':')?;
        let (line, column): (usize, usize) = (line.parse().ok()?, column.parse().ok()?);
        let source = text.split('\n').nth(line - 1)?;
        let shown: String = source
            .chars()
            .skip(column.saturating_sub(60))
            .take(100)
            .map(|c| if c.is_control() { ' ' } else { c })
            .collect();
        // Among the tokens, the parser's own complaints are the ones written as sentences.
        let mut complaints =
            expected.trim_start_matches("expected ").trim_start_matches("one of ").split(", ");
        let complaint =
            complaints.find(|item| item.starts_with(char::is_alphabetic) && item.contains(' '));
        let hint = match complaint {
            Some("Prefix not found") => "a prefix is not declared",
            Some(complaint) => complaint,
            None => "something is missing or out of place, here or just before",
        };
        Some(format!(
            "syntax error at line {line}, column {column}: {hint}\n  {shown}\n  {:>1$}",
            "^",
            column.min(61) - usize::from(column > 60)
        ))
    })();
    Error::input(explained.unwrap_or(message))
}
