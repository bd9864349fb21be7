//! `kindred export`.

use super::input::rdf_format;
use super::{Outcome, output, tell};
use crate::error::Result;
use crate::store::{Part, Store};
use oxrdfio::RdfFormat;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The store
    #[arg(long, value_name = "DIR")]
    store: PathBuf,
    /// Write only the stated or only the inferred triples
    #[arg(long, value_name = "stated|inferred", value_parser = Part::from_name)]
    only: Option<Part>,
    /// nq or trig; or nt, ttl, rdf or jsonld, which merge the graphs
    #[arg(long, value_name = "FORMAT", default_value = "nq", value_parser = rdf_format)]
    to: RdfFormat,
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    Store::open(&args.store, tell)?.export(args.only.unwrap_or_default(), args.to, output())?;
    Ok(Outcome::Done)
}
