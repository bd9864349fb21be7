//! Relationships between people, families and organizations, with every reciprocal link inferred.
//!
//! | To | Use |
//! |---|---|
//! | Load RDF or MARC, and query, update or export it | [`Store`] |
//! | Infer from triples, with no store | [`Closure`] |
//! | Find wrong links and missing reciprocals | [`check()`], [`Store::check`] |
//! | Build authorized access points for persons | [`access_point`] |
//!
//! ```
//! use kindred::{LoadOptions, Part, RdfFormat, Source, Store};
//!
//! let turtle = "<urn:todd> <https://w3id.org/kindred/terms/parent> <urn:anne> .";
//! let sources = vec![Source::reader("family.ttl", turtle.as_bytes())];
//! let store = Store::in_memory(sources, &LoadOptions::default(), |notice| eprintln!("{notice}"))?;
//!
//! let mut inferred = Vec::new();
//! store.export(Part::Inferred, RdfFormat::NTriples, &mut inferred)?;
//! let child = "<urn:anne> <https://w3id.org/kindred/terms/child> <urn:todd> .";
//! assert!(String::from_utf8_lossy(&inferred).contains(child));
//! # Ok::<_, kindred::Error>(())
//! ```
//!
//! With the feature `rocksdb`, [`Store::load`] and [`Store::open`] keep the dataset on disk.

mod budget;
pub mod cli;
mod dates;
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
pub use services::check::Severity;
pub use services::findings::{Finding, check};
pub use store::sparql::{Answer, QueryOptions};
pub use store::{LoadOptions, Part, Store};
pub use vocab::ns::{INFERRED_GRAPH, NAMESPACE, VOCABULARY_GRAPH};
