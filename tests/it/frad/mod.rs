//! The FRAD model, access points and checking.

mod namesakes;
mod rda_examples;
mod spreadsheets;
