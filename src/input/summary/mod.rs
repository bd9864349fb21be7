//! What a load understood, whatever its formats, so that understanding nothing never looks like success.

mod census;
mod meaning;
mod report;

pub(crate) use census::Census;
pub(crate) use report::{Summary, SummaryRequest};
