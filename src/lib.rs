//! Relationships between people, families and organizations, with every reciprocal link inferred.

#![deny(missing_docs)]

mod budget;
pub mod cli;
mod error;
mod http;
mod infer;
mod input;
mod services;
mod spreadsheet;
mod store;
mod vocab;

pub use budget::meter::MeteredAllocator;
pub use error::{Error, ErrorKind, Result};
pub use infer::Closure;
pub use input::{ReadOptions, Source};
pub use oxrdf;
pub use oxrdfio::RdfFormat;
pub use services::access_point;
pub use store::sparql::Answer;
pub use store::{LoadOptions, Part, Store};
pub use vocab::ns::{INFERRED_GRAPH, NAMESPACE, VOCABULARY_GRAPH};
