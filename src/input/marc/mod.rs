//! [MARC 21 authority records](https://www.loc.gov/marc/authority/).
//!
//! `format` reads records, and `Mapper` says what one means. docs/marc.md describes the result.

mod attributes;
mod file;
pub(crate) mod format;
mod heading;
mod identity;
mod mapper;
mod mapping;
mod marc8;
mod names;
mod numbers;
mod provenance;
pub(crate) mod record;
mod remark;
pub(crate) mod tracing;

pub(crate) use file::AuthorityFile;
pub(crate) use heading::name_parts;
pub(crate) use mapper::Mapper;
pub(super) use mapping::{is_shown_by, read};
pub(crate) use numbers::is_local_number;
