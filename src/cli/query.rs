//! `kindred query`.

use super::input::InputArgs;
use super::output::OutputArgs;
use super::store::{load_options, seconds};
use super::{Outcome, tell};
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
    #[arg(required = true, value_name = "QUERY")]
    arguments: Vec<String>,
    /// Files or folders of RDF, records or sheets to query. With no data and no store: the built-in sample
    #[arg(long, value_name = "FILE", num_args = 1)]
    data: Vec<PathBuf>,
    /// Query this store. Any --data is added for this query alone, but the store does remember a new --vocab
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
    output: OutputArgs,
    #[command(flatten)]
    input: InputArgs,
}

/// Every query has a brace or, like `DESCRIBE <…>`, a space.
fn is_query_text(argument: &str) -> bool {
    argument.contains(['{', ' ', '<']) && !Path::new(argument).exists()
}

impl Args {
    /// The shell turns `--data *.ttl` into several arguments, which may stand before the query or
    /// after it. This moves them to `data`.
    fn take_query(&mut self) -> Result<String> {
        let is_query = |argument: &String| {
            let has_extension = |extension| argument.to_lowercase().ends_with(extension);
            argument == "-"
                || is_query_text(argument)
                || [".rq", ".sparql"].into_iter().any(has_extension)
        };
        let (mut queries, files): (Vec<_>, Vec<_>) = match self.arguments.len() {
            1 => (std::mem::take(&mut self.arguments), Vec::new()),
            _ => self.arguments.drain(..).partition(is_query),
        };
        let is_clear = queries.len() == 1 && (files.is_empty() || !self.data.is_empty());
        self.data.extend(files.into_iter().map(PathBuf::from));
        queries.pop().filter(|_| is_clear).ok_or_else(|| {
            Error::usage(
                "give one query, in quotes or as a file that ends in .rq, and the data after --data",
            )
        })
    }
}

pub(super) fn run(mut args: Args) -> Result<Outcome> {
    let argument = args.take_query()?;
    if argument == "-" && args.data.iter().any(|file| file == Path::new("-")) {
        return Err(Error::usage("standard input can hold the query or the data, but not both"));
    }
    let text =
        if is_query_text(&argument) { argument } else { Source::path(argument).read_text()? };
    let options = load_options(&args.input)?;
    let base = options.read.base.as_ref().map(|base| base.as_str());
    let choice = DatasetChoice { infer: !args.no_infer, ..DatasetChoice::default() };
    let query = Query::parse(&text, base, &choice)?;
    let (default, known) = if query.gives_graph() {
        ("ttl", FORMAT_NAMES)
    } else {
        ("tsv", "tsv, csv, spreadsheet, json, xml")
    };
    query.hints().into_iter().for_each(tell);
    let to = args
        .output
        .choose(args.to, |name| Format::from_name(name, &query).map(|_| name.to_owned()));
    let format = Format::from_name(to.as_deref().unwrap_or(default), &query);
    let format = format
        .ok_or_else(|| Error::usage(format!("for this query, --to must be one of {known}")))?;

    let sources = args.input.sources(&args.data);
    let (store, draft) = match &args.store {
        Some(folder) if sources.is_empty() && !options.read.concern_a_store() => {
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
    args.output.write(|output| {
        let write = |results: Results| {
            let is_boolean = matches!(results, Results::Boolean(_));
            write_results(results, format, &mut *output).map(|()| is_boolean)
        };
        let is_boolean = Budget::new(args.timeout, None).run(|| match &draft {
            Some(draft) => query.run_in(draft, write),
            None => query.run(&store.snapshot(), write),
        })?;
        if is_boolean {
            writeln!(output)?;
        }
        Ok(())
    })?;
    Ok(Outcome::Done)
}
