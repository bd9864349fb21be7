//! `kindred check`.

use super::input::InputArgs;
use super::{Outcome, output, tell};
use crate::error::{Error, Result};
use crate::input::Summary;
use crate::services::check::{self, Severity};
use crate::store::Store;
use oxrdfio::RdfFormat;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Files or folders of RDF, records or sheets, checked together; - is standard input
    #[arg(required_unless_present = "store", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Check this store, together with any files; it is not changed
    #[arg(long, value_name = "DIR")]
    store: Option<PathBuf>,
    /// The form of the report
    #[arg(long, value_enum, default_value = "text", value_name = "FORMAT", ignore_case = true)]
    to: Format,
    /// Leave out the notes on reciprocals that are not stated
    #[arg(long)]
    no_notes: bool,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Csv,
    Json,
    /// A SHACL validation report, in Turtle
    Shacl,
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let format = match args.to {
        Format::Text => check::Format::Text,
        Format::Csv => check::Format::Csv,
        Format::Json => check::Format::Json,
        Format::Shacl => check::Format::Shacl(RdfFormat::Turtle),
    };
    let mut sources = args.input.sources(&args.files);
    if let Some(folder) = &args.store {
        // One scan into an index is far quicker than several look-ups in the store for each link.
        sources.insert(0, Store::open(folder, tell)?.as_source()?);
    }
    let with_notes = format.has_notes() && !args.no_notes;
    let options = args.input.options();
    let report = check::documents(sources, &options, &mut tell, with_notes)?;
    // `kindred check … | head` must not turn violations into success.
    match report.write(format, output()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => return Err(error.into()),
        _ => tell(report.summary()),
    }
    if options.summary().is_some_and(Summary::understood_nothing) {
        return Err(Error::input(
            "nothing was checked, since the input holds no agent and no link",
        ));
    }
    Ok(if report.count(Severity::Violation) == 0 { Outcome::Done } else { Outcome::Findings })
}
