//! Keeping chosen statements out of the dataset. docs/withholding.md says what is caught.

mod choices;
mod former_names;
mod matcher;
mod named_values;
mod records;
mod sieve;
mod traces;

pub(crate) use choices::Withheld;
pub(crate) use sieve::Sieve;
