//! Keeping chosen statements out of the dataset. docs/withholding.md says what is caught.

mod choices;
mod matcher;
mod records;
mod sieve;

pub(crate) use choices::Withheld;
pub(crate) use sieve::Sieve;
