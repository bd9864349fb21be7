//! A planned query: what the planner hands to the evaluation.
//!
//! Oxigraph's evaluator runs the patterns, with its optimizer off. What it lacks is done on the
//! index's numbers: sorting, counting, and joining with a table. A pattern reaches a table through
//! triple patterns whose predicate is a [`Hook`].

use oxrdf::{NamedNode, Variable};
use spargebra::term::{GroundTerm, TriplePattern};

pub(super) struct Program {
    pub root: Select,
    pub tables: Vec<Table>,
}

pub(super) struct Select {
    pub columns: Vec<Variable>,
    pub source: Source,
}

pub(super) enum Source {
    /// A `SELECT` for Oxigraph.
    Pattern(Box<spargebra::Query>),
    Values(Vec<Vec<Option<GroundTerm>>>),
    Sorted(Box<Sort>),
    /// Each value of one place of the triple, and in every other column how often it occurs.
    Counted {
        triple: Box<TriplePattern>,
        place: usize,
    },
}

pub(super) struct Sort {
    /// Its first columns are the result's, and the rest are keys.
    pub input: Select,
    /// Each key's column, and whether it descends.
    pub keys: Vec<(usize, bool)>,
    pub is_distinct: bool,
    pub offset: usize,
    pub limit: Option<usize>,
}

/// Rows that are worked out apart from the pattern that joins with them, and kept.
pub(super) struct Table {
    pub select: Select,
    /// The first arguments. The rows are worked out once for each set of their values.
    pub parameters: Vec<Variable>,
    /// The columns that the other arguments must agree with.
    pub keys: Vec<usize>,
}

/// The predicates that the evaluation answers itself. A table's come in the order listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Hook {
    /// Matches once. Like every look-up, it checks the budget.
    Tick,
    /// Subject and object are the same term. One of them must have a value.
    Same,
    /// Takes its subject as the next argument of a table.
    Argument(u16),
    /// Matches once for each row that agrees with the arguments.
    Rows(u16),
    /// Matches once, unless `MINUS` of the table would take the arguments away.
    NoRow(u16),
    /// Has the value of this column of the current row as its object, if there is one.
    Cell(u16, u16),
    /// Matches if there is none.
    NoCell(u16, u16),
}

impl Hook {
    /// It begins with a space, so that no query and no document can hold it.
    pub fn iri(self) -> NamedNode {
        let (kind, table, column) = match self {
            Self::Tick => ("tick", 0, 0),
            Self::Same => ("same", 0, 0),
            Self::Argument(table) => ("argument", table, 0),
            Self::Rows(table) => ("rows", table, 0),
            Self::NoRow(table) => ("no-row", table, 0),
            Self::Cell(table, column) => ("cell", table, column),
            Self::NoCell(table, column) => ("no-cell", table, column),
        };
        NamedNode::new_unchecked(format!(" {kind} {table} {column}"))
    }

    pub fn from_iri(iri: &NamedNode) -> Option<Self> {
        let mut words = iri.as_str().strip_prefix(' ')?.split(' ');
        let kind = words.next()?;
        let table = words.next()?.parse().ok()?;
        let column = words.next()?.parse().ok()?;
        Some(match kind {
            "tick" => Self::Tick,
            "same" => Self::Same,
            "argument" => Self::Argument(table),
            "rows" => Self::Rows(table),
            "no-row" => Self::NoRow(table),
            "cell" => Self::Cell(table, column),
            _ => Self::NoCell(table, column),
        })
    }

    /// The triple pattern that calls the hook.
    pub fn triple(self, subject: Option<&Variable>, object: Option<&Variable>) -> TriplePattern {
        let end = |end: Option<&Variable>| {
            end.map_or_else(|| self.iri().into(), |end| end.clone().into())
        };
        TriplePattern { subject: end(subject), predicate: self.iri().into(), object: end(object) }
    }
}

/// The functions and aggregates that the planner plants.
pub(super) const REPLACE_OPERAND: &str = "urn:kindred:function:replace-operand";
pub(super) const MIN: &str = "urn:kindred:function:min";
pub(super) const MAX: &str = "urn:kindred:function:max";

/// Marks the variables that stand for the graph of a `GRAPH ?g`. No query can name one.
pub(super) const GRAPH_VARIABLE: &str = "graph ";
