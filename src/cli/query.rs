//! `kindred query`.

use super::input::InputArgs;
use super::store::{load_options, seconds};
use super::{Outcome, output, tell};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::input::{FORMAT_NAMES, Source};
use crate::store::Store;
use crate::store::sparql::{DatasetChoice, Format, Query, Results, write_results};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
pub(super) struct Args {
    /// The query, or a file that holds it; - is standard input
    query: String,
    /// A file or folder of RDF, records or sheets to query; repeatable. With no data and no store: the built-in sample
    #[arg(long, value_name = "FILE", num_args = 1)]
    data: Vec<PathBuf>,
    /// Query this store. Any --data is added for this query alone
    #[arg(long, value_name = "DIR")]
    store: Option<PathBuf>,
    /// tsv (the default), csv, spreadsheet, json or xml; for a graph, ttl (the default) or another RDF format
    #[arg(long, value_name = "FORMAT")]
    to: Option<String>,
    /// Leave out the inferred graph
    #[arg(long)]
    no_infer: bool,
    /// Stop the query after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    input: InputArgs,
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    if args.query == "-" && args.data.iter().any(|file| file == Path::new("-")) {
        return Err(Error::usage("standard input can hold the query or the data, but not both"));
    }
    // Every query has a brace or, like `DESCRIBE <…>`, a space.
    let is_file = Path::new(&args.query).is_file() || !args.query.contains(['{', ' ', '<']);
    let text = if is_file { Source::path(&args.query).read_text()? } else { args.query.clone() };
    let options = load_options(&args.input);
    let base = options.read.base.as_ref().map(|base| base.as_str());
    let choice = DatasetChoice { infer: !args.no_infer, ..DatasetChoice::default() };
    let query = Query::parse(&text, base, &choice)?;
    let (default, known) = if query.gives_graph() {
        ("ttl", FORMAT_NAMES)
    } else {
        ("tsv", "tsv, csv, spreadsheet, json, xml")
    };
    let format = Format::from_name(args.to.as_deref().unwrap_or(default), &query);
    let format = format
        .ok_or_else(|| Error::usage(format!("for this query, --to must be one of {known}")))?;

    let sources = args.input.sources(&args.data);
    let (store, draft) = match &args.store {
        Some(folder) if sources.is_empty() && !options.read.assume_agents => {
            (Store::open(folder, tell)?, None)
        }
        Some(folder) => {
            let store = Store::open(folder, tell)?;
            let draft = store.draft_with(sources, &options.read, &mut tell)?;
            (store, Some(draft))
        }
        None if sources.is_empty() => (Store::in_memory(Source::sample(), &options, tell)?, None),
        None => (Store::in_memory(sources, &options, tell)?, None),
    };
    let mut output = output();
    let write = |results: Results| {
        let is_boolean = matches!(results, Results::Boolean(_));
        write_results(results, format, &mut output).map(|()| is_boolean)
    };
    let is_boolean = Budget::new(args.timeout, None).run(|| match &draft {
        Some(draft) => query.run_in(draft, write),
        None => query.run(&store.snapshot(), write),
    })?;
    if is_boolean {
        writeln!(output)?;
    }
    output.flush()?;
    Ok(Outcome::Done)
}
