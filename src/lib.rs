//! Relationships between people, families and organizations, with every reciprocal link inferred.

#![deny(missing_docs)]
#![allow(dead_code, unused_imports)]

pub mod cli;
mod error;
mod infer;
mod input;
pub mod services;
mod vocab;

pub use error::{Error, ErrorKind, Result};
pub use infer::Closure;
pub use input::{ReadOptions, Source};
pub use oxrdf;
pub use vocab::ns::{INFERRED_GRAPH, NAMESPACE, VOCABULARY_GRAPH};
