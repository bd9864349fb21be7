//! Dates as sources and spreadsheets spell them. Nothing else in the crate parses one.
//!
//! [`Date`] is one year, month or day. [`When`] is what a source knows of a date, which may be less.

mod cells;
mod date;
mod when;

pub(crate) use cells::{DateOrder, is_formula_error, is_placeholder, read_cell};
pub(crate) use date::{Date, MONTHS};
pub(crate) use when::When;
