//! Finding wrong links and missing reciprocals.
//!
//! The constraints are those of the SHACL shapes. They are checked on the stated triples, read
//! through the rule table, so that an aligned or a local term is held to what it implies.

mod breach;
mod change;
mod circles;
mod dates;
mod declared;
mod joins;
mod kinds;
mod lens;
mod links;
mod memo;
mod output;
mod party;
mod report;
mod shacl;
mod survey;
mod wording;

pub(crate) use crate::store::Index;
pub(crate) use change::violations_added;
pub(crate) use lens::Lens;
pub(crate) use output::Format;
pub(crate) use party::{Party, id};
pub use report::Severity;
pub(crate) use report::{Finding, Report};

use crate::error::Result;

pub(crate) fn dataset(index: &Index, with_notes: bool) -> Result<Report> {
    Lens::new(index, &index.rules).survey(with_notes)
}
