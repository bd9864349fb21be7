//! Files to triples. Every command and every upload reads through [`Reader`].

mod archive;
#[allow(dead_code, reason = "the readers of records come next")]
mod bytes;
mod compression;
mod edit;
mod foreign;
mod format;
#[allow(dead_code, reason = "the readers of records come next")]
mod head;
mod json;
pub(crate) mod marc;
mod options;
mod rdf;
mod reader;
mod source;
mod text;

pub(crate) use edit::{Edit, Existing, Incoming, Notices};
pub(crate) use format::{FORMAT_NAMES, format_from_media_type, format_from_name};
pub use options::ReadOptions;
pub(crate) use rdf::Contexts;
pub(crate) use reader::Reader;
pub use source::Source;
