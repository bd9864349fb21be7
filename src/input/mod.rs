//! Files to triples.

pub mod marc;
