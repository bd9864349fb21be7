//! Files to triples. Every command and every upload reads through [`Reader`].
//!
//! ```text
//! marc, eac, wikidata, ror, sheet  ->  record  ->  catalog  ->  triples
//! rdf  ------------------------------------------------------>  triples
//! ```

mod archive;
mod bytes;
pub(crate) mod catalog;
mod compression;
mod eac;
mod edit;
mod foreign;
mod format;
mod head;
mod intake;
mod json;
pub(crate) mod marc;
mod options;
mod rdf;
mod reader;
pub(crate) mod record;
mod record_formats;
mod ror;
mod sheet;
mod source;
mod spool;
mod summary;
mod tally;
mod text;
mod verdict;
mod wikidata;
mod withhold;

pub(crate) use edit::{Edit, Existing, Incoming, Notices};
pub(crate) use format::{FORMAT_NAMES, format_from_media_type, format_from_name};
pub use options::ReadOptions;
pub(crate) use rdf::Contexts;
pub(crate) use reader::Reader;
pub(crate) use sheet::{first_sheet, is_workbook};
pub use source::Source;
pub(crate) use spool::Spool;
pub(crate) use summary::{Summary, SummaryRequest};
pub(crate) use withhold::{Sieve, Withheld};
