//! The cells of one row, by what their columns mean.

use oxrdf::NamedNodeRef;

use super::columns::{Column, Row};
use crate::dates::{self, DateOrder};
use crate::input::record::Kind;
use crate::input::record::identifiers::{is_lc_name, web_address};
use crate::input::record::text::{one_line, without_blanks};

/// No date is meant to lie this far ahead.
const FAR_YEAR: u16 = 2200;

pub(super) struct Layout {
    pub columns: Vec<Column>,
    pub date_order: Option<DateOrder>,
    /// Each row is a record of its agent. Otherwise it only links agents that others may describe.
    pub describes_agents: bool,
}

impl Layout {
    pub fn new(columns: Vec<Column>) -> Self {
        let has = |wanted| columns.contains(&wanted);
        let has_designators = columns.iter().any(|column| matches!(column, Column::Designator(_)));
        let has_attributes = columns.iter().any(|column| {
            matches!(
                column,
                Column::Variants | Column::SameAs(_) | Column::Existence | Column::Attribute(_)
            )
        });
        let lists_agents = !has(Column::Relationship)
            && (!has_designators || has(Column::Id) || has(Column::Kind));
        let describes_agents = has(Column::Name) && (has_attributes || lists_agents);
        Self { columns, date_order: None, describes_agents }
    }

    pub fn holds_dates(column: &Column) -> bool {
        matches!(column, Column::Start | Column::End | Column::Date)
            || matches!(column, Column::Attribute(name) if name.starts_with("dateOf"))
    }
}

pub(super) struct Cells<'a> {
    pub layout: &'a Layout,
    pub row: &'a Row,
    pub warnings: Vec<String>,
}

/// The values in a cell. A semicolon in brackets belongs to its name, as in those of conferences.
pub(super) fn values(cell: &str) -> impl Iterator<Item = String> {
    let mut depth = 0_usize;
    let parts = cell.split(move |c| {
        depth = (depth + usize::from(c == '(')).saturating_sub(usize::from(c == ')'));
        c == '|' || c == '\n' || c == ';' && depth == 0
    });
    parts.map(one_line).filter(|value| !is_blank(value))
}

pub(super) fn is_blank(text: &str) -> bool {
    ["", "NULL", "N/A", "n/a", "NaN", "-", "–", "—", "?"].contains(&text)
        || dates::is_formula_error(text)
}

/// Whether a cell for another agent only says that there is none to name. "Nan" and "Na" are names.
pub(super) fn names_nobody(text: &str) -> bool {
    const WORDS: [&str; 11] = [
        "unknown",
        "not known",
        "none",
        "nobody",
        "unbekannt",
        "keine",
        "k. a.",
        "inconnu",
        "inconnue",
        "desconocido",
        "desconocida",
    ];
    let word = text.trim_matches(['(', ')', '[', ']']);
    word == "NA" || WORDS.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// The cell as an IRI, if it is a web address or a URN.
pub(super) fn iri(cell: &str) -> Option<NamedNodeRef<'_>> {
    web_address(cell).or_else(|| NamedNodeRef::new(cell).ok().filter(|_| cell.starts_with("urn:")))
}

/// An id as it was typed, which a spreadsheet may have taken for a number.
pub(super) fn id(cell: String) -> String {
    let whole =
        cell.strip_suffix(".0").filter(|whole| whole.bytes().all(|byte| byte.is_ascii_digit()));
    match whole {
        Some(whole) => whole.to_owned(),
        None if is_lc_name(&without_blanks(&cell)) => format!("(DLC){}", without_blanks(&cell)),
        None => cell,
    }
}

impl<'a> Cells<'a> {
    pub fn new(layout: &'a Layout, row: &'a Row) -> Self {
        Self { layout, row, warnings: Vec::new() }
    }

    pub fn all(&self) -> impl Iterator<Item = (&'a Column, &'a str)> + use<'a> {
        self.layout.columns.iter().zip(self.row.cells.iter().map(String::as_str))
    }

    /// Empty if there is no such column.
    pub fn text(&self, wanted: &Column) -> String {
        let texts =
            self.all().filter(|(column, _)| *column == wanted).map(|(_, cell)| one_line(cell));
        texts.filter(|text| !is_blank(text)).collect::<Vec<_>>().join("; ")
    }

    /// A whole name as it is, or else the surname and the given name with a comma between them.
    pub fn name(&self) -> String {
        let [name, surname, given] =
            [Column::Name, Column::Surname, Column::GivenName].map(|column| self.text(&column));
        if surname.is_empty() && given.is_empty() {
            return name;
        }
        let words =
            |text: &str| Vec::from_iter(text.to_lowercase().split([' ', '-']).map(str::to_owned));
        let is_whole_beside = |part: &str| {
            name.contains(',')
                || name != part && words(part).iter().any(|word| words(&name).contains(word))
        };
        // Beside one part of the name, the column "name" may hold the other.
        let parts = match [name.as_str(), &surname, &given] {
            ["", surname, given] => [surname, given],
            [name, "", given] if !is_whole_beside(given) => [name, given],
            [name, surname, ""] if !is_whole_beside(surname) => [surname, name],
            [name, ..] => [name, ""],
        };
        Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(", ")
    }

    pub fn kind(&self, column: &Column) -> Result<Kind, String> {
        match self.text(column) {
            word if word.is_empty() => Ok(Kind::Agent),
            word => Kind::named(&word).ok_or_else(|| {
                format!("the kind {word:?} is not person, family, corporate body or jurisdiction")
            }),
        }
    }

    /// In ISO 8601 if it is in figures that can be read in one way, and else as it is.
    pub fn date(&mut self, cell: String) -> String {
        if dates::is_placeholder(&cell) {
            return String::new();
        }
        if cell.parse().is_ok_and(|number: u16| (FAR_YEAR..10_000).contains(&number)) {
            let cause = "may be a spreadsheet's day number; write the date as YYYY-MM-DD";
            self.warnings.push(format!("the year {cell} {cause}"));
        }
        dates::read_cell(&cell, self.layout.date_order).unwrap_or_else(|cause| {
            self.warnings.push(format!("{cause}. It is kept as text"));
            cell
        })
    }

    pub fn sources(&self) -> impl Iterator<Item = String> + use<'a> {
        let cells = self.all().filter(|(column, _)| **column == Column::Source);
        cells.flat_map(|(_, cell)| cell.split('|')).map(one_line).filter(|source| !is_blank(source))
    }
}
