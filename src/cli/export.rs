//! `kindred export`.

use super::input::rdf_format;
use super::output::OutputArgs;
use super::{Outcome, tell};
use crate::error::Result;
use crate::services::agent::Agents;
use crate::services::rda::{self, Terms};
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
    /// Whose terms to write
    #[arg(long, value_enum, default_value = "kindred", ignore_case = true)]
    #[arg(conflicts_with = "only")]
    terms: Terms,
    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let format = args.output.rdf_format(args.to).unwrap_or(RdfFormat::NQuads);
    let store = Store::open(&args.store, tell)?;
    args.output.write(|output| match args.terms {
        Terms::Kindred => store.export(args.only.unwrap_or_default(), format, output),
        Terms::Rda => rda::write(&Agents::new(&*store.index()?), format, output).map(drop),
    })?;
    Ok(Outcome::Done)
}
