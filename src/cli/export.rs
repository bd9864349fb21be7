//! `kindred export`.

use super::input::rdf_format;
use super::output::OutputArgs;
use super::{Outcome, tell};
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
    /// nq (the default) or trig; or nt, ttl, rdf or jsonld, which merge the graphs
    #[arg(long, value_name = "FORMAT", value_parser = rdf_format)]
    to: Option<RdfFormat>,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let format = args.to.or(args.output.rdf_format()).unwrap_or(RdfFormat::NQuads);
    let store = Store::open(&args.store, tell)?;
    args.output.write(|output| store.export(args.only.unwrap_or_default(), format, output))?;
    Ok(Outcome::Done)
}
