//! [MARC 21 authority records](https://www.loc.gov/marc/authority/) to triples.
//!
//! `format` reads records, `Mapper` says what one record means, and `Loader` settles versions and
//! links across records. docs/marc.md describes the result.

mod aliases;
mod attributes;
mod catalog;
mod export;
mod file;
pub(crate) mod format;
mod heading;
mod identifiers;
mod identity;
mod loader;
mod mapper;
mod marc8;
mod placeholders;
pub(crate) mod record;
mod spool;
mod statements;
mod stored;
mod summary;
mod text;
pub(crate) mod tracing;

pub(crate) use aliases::Aliases;
pub(crate) use catalog::{Catalog, Holder};
pub(crate) use export::Export;
pub(crate) use file::AuthorityFile;
pub(crate) use heading::name_parts;
pub(crate) use identifiers::canonical as canonical_identifier;
pub(crate) use loader::{Loader, Output};
pub(crate) use mapper::Mapper;
pub(crate) use text::naco;
