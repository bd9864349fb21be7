//! The FRAD model, access points and checking.

mod access_point_command;
mod check;
mod doc_queries;
mod namesakes;
mod rda_examples;
mod spreadsheets;
mod validate;
