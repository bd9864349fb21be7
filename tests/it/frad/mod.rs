//! The FRAD model, access points and checking.

mod access_point_command;
mod access_point_sources;
mod check;
mod doc_queries;
mod lc_headings;
mod namesakes;
mod rda_examples;
mod spreadsheets;
mod validate;
