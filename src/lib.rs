//! Relationships between people, families and organizations, with every reciprocal link inferred.

pub mod input;
pub mod services;
