//! `kindred load` and `backup`, and what other commands share with them.

use super::input::{InputArgs, iri};
use super::progress::ProgressBar;
use super::{Outcome, tell};
use crate::error::Result;
use crate::store::{LoadOptions, Store};
use oxrdf::NamedNode;
use std::path::PathBuf;
use std::time::{Duration, Instant};

#[derive(clap::Args)]
pub(super) struct LoadArgs {
    /// Files or folders of RDF, records or sheets; - is standard input
    #[arg(required_unless_present_any = ["vocab", "withhold", "assume_agents"], value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A store, or a new or empty folder
    #[arg(long, value_name = "DIR")]
    store: PathBuf,
    /// The graph for statements that name none. Records keep graphs of their own
    #[arg(long, value_name = "IRI", value_parser = iri)]
    graph: Option<NamedNode>,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(clap::Args)]
pub(super) struct BackupArgs {
    /// The store. While a server has it open, use POST /backup
    #[arg(long, value_name = "DIR")]
    store: PathBuf,
    /// A new or empty folder
    target: PathBuf,
}

pub(super) fn load(args: LoadArgs) -> Result<Outcome> {
    let options = LoadOptions { graph: args.graph, ..load_options(&args.input)? };
    let start = Instant::now();
    let sources = args.input.sources(&args.files);
    let bar = ProgressBar::show(&options, &sources);
    let store = Store::load(&args.store, sources, &options, tell)?;
    drop(bar);
    tell(format!(
        "Loaded in {:.1} s. {} now holds {}",
        start.elapsed().as_secs_f64(),
        args.store.display(),
        summary(&store)
    ));
    Ok(Outcome::Done)
}

pub(super) fn backup(args: BackupArgs) -> Result<Outcome> {
    // Bringing it up to date first would leave no way back to an older Kindred.
    let store = Store::open_as_it_is(&args.store, false)?;
    store.backup(&args.target)?;
    let content = if store.index().is_ok() { summary(&store) } else { "a copy".to_owned() };
    tell(format!("{} holds {content}", args.target.display()));
    Ok(Outcome::Done)
}

pub(super) fn load_options(input: &InputArgs) -> Result<LoadOptions> {
    let replaces_withheld = input.lifts_withholding();
    Ok(LoadOptions { read: input.options()?, replaces_withheld, ..LoadOptions::default() })
}

pub(super) fn summary(store: &Store) -> String {
    match store.index().map(|index| index.size()) {
        Ok(size) => format!("{} stated triples, {} inferred", size.stated, size.inferred),
        Err(_) => "slowly, until its index is built".to_owned(),
    }
}

pub(super) fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=31_536_000.0).contains(seconds));
    seconds
        .map(Duration::from_secs_f64)
        .ok_or_else(|| "expected a number of seconds above 0, and at most a year's".to_owned())
}
