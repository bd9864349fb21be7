//! `kindred serve`.

use super::input::{InputArgs, iri};
use super::progress::ProgressBar;
use super::store::{load_options, seconds, summary};
use super::{Outcome, tell};
use crate::error::{Error, Result};
use crate::http::{self, Config};
use crate::input::Source;
use crate::store::Store;
use oxrdf::NamedNode;
use std::io::{self, IsTerminal};
use std::net::TcpListener;
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
#[command(
    after_help = "Writes are refused unless the variable KINDRED_TOKEN is set. Clients send its value as a Bearer token or as the Basic password."
)]
pub(super) struct Args {
    /// Files or folders of RDF, records or sheets, to load first. With no file and no store: the built-in sample
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Keep the data in this folder, instead of in memory
    #[arg(long, value_name = "DIR")]
    store: Option<PathBuf>,
    /// The address to listen on
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:7878")]
    bind: String,
    /// The address that clients use, when a proxy stands in front; it may have a path
    #[arg(long, value_name = "URL", value_parser = public_url)]
    public_url: Option<NamedNode>,
    /// Refuse a write that would add a violation of the shapes
    #[arg(long)]
    validate: bool,
    /// Where POST /backup puts its copies
    #[arg(long, value_name = "DIR", requires = "store")]
    backup_dir: Option<PathBuf>,
    /// The form of the log on standard error; text on a terminal and json elsewhere by default
    #[arg(long, value_name = "FORM", ignore_case = true)]
    log: Option<Log>,
    /// The time that one query, update or upload may take
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds, help_heading = "Limits")]
    timeout: Duration,
    /// The memory that one query, update or upload may take
    #[arg(long, value_name = "MIB", default_value_t = 1024, value_parser = clap::value_parser!(u32).range(1..1 << 22), help_heading = "Limits")]
    max_memory: u32,
    /// The size of a request body, packed or unpacked
    #[arg(long, value_name = "MIB", default_value_t = 64, value_parser = clap::value_parser!(u32).range(1..1 << 16), help_heading = "Limits")]
    max_body: u32,
    /// How many queries run at once [default: twice the cores, and at least 4]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(1..=400), help_heading = "Limits")]
    max_queries: Option<u16>,
    /// How long a client may send or take nothing
    #[arg(long, value_name = "SECONDS", default_value = "15", value_parser = seconds, help_heading = "Limits")]
    client_timeout: Duration,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Log {
    Text,
    Json,
    Off,
}

fn public_url(text: &str) -> Result<NamedNode, String> {
    let is_plain =
        crate::vocab::reference::web_address(text).is_some() && !text.contains(['?', '#']);
    if is_plain {
        iri(text.trim_end_matches('/'))
    } else {
        Err("expected an http or https address with no query".to_owned())
    }
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let token = match std::env::var("KINDRED_TOKEN") {
        Ok(token) if !token.trim().is_empty() => Some(token.trim().to_owned()),
        Err(std::env::VarError::NotPresent) => None,
        _ => {
            return Err(Error::usage(
                "KINDRED_TOKEN is empty or not UTF-8; unset it for a read-only server",
            ));
        }
    };
    // Before a long load, so that a taken port is known at once.
    let listener = TcpListener::bind(&args.bind).map_err(|error| {
        let cause = format!(
            "cannot listen on {}: {error}; choose another address with --bind HOST:PORT",
            args.bind
        );
        if error.kind() == io::ErrorKind::InvalidInput {
            Error::usage(cause)
        } else {
            Error::io(cause)
        }
    })?;
    let max_connections = http::make_room_for_connections();
    let is_sample = args.store.is_none() && args.files.is_empty();
    let sources = if is_sample { Source::sample() } else { args.input.sources(&args.files) };
    let options = load_options(&args.input)?;
    if token.is_some() && args.store.is_none() {
        tell("warning: writes are on, but with no --store they will not be kept when the server stops".to_owned());
    }

    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let config = Config {
        token,
        timeout: args.timeout,
        max_memory: (args.max_memory as usize) << 20,
        max_body: (args.max_body as usize) << 20,
        max_queries: args.max_queries.map_or((2 * cores).clamp(4, 400), usize::from),
        max_connections,
        client_timeout: args.client_timeout,
        validate: args.validate,
        backup_folder: args.backup_dir,
        public_url: args.public_url.map(NamedNode::into_string),
        read: options.read.clone(),
    };
    start_log(args.log.unwrap_or(if io::stderr().is_terminal() { Log::Text } else { Log::Json }));
    let address = format!("http://{}", listener.local_addr()?);
    let what = if is_sample { "the built-in sample" } else { "the data" };
    let greet = |store: &Store| {
        let personal = store.could_withhold();
        if !personal.is_empty() && !is_sample {
            let counts = personal.iter().map(|(choice, count)| format!("{count} of {choice}"));
            tell(format!(
                "warning: the data has personal statements ({}), and all are published; --withhold {} holds them back",
                Vec::from_iter(counts).join(", "),
                Vec::from_iter(personal.keys().cloned()).join(","),
            ));
        }
        tell(format!(
            "Serving {what} ({}) at {address}/\nOpen that in a browser, or try:\n  curl {address}/sparql -H 'Accept: text/csv' --data-urlencode 'query={}'",
            summary(store),
            if is_sample { SAMPLE_QUERY } else { ANY_QUERY },
        ));
    };
    let open = move || {
        let _bar = ProgressBar::show(&options, &sources);
        match &args.store {
            Some(folder)
                if sources.is_empty()
                    && !options.read.concern_a_store()
                    && !options.replaces_withheld =>
            {
                Store::open_as_it_is(folder, true)
            }
            Some(folder) => Store::load(folder, sources, &options, tell),
            None => Store::in_memory(sources, &options, tell),
        }
    };
    http::serve(listener, config, open, greet)?;
    Ok(Outcome::Done)
}

/// The sample states only `k:parent`, so each row is inferred.
const SAMPLE_QUERY: &str =
    "SELECT ?parent ?child { [ rdfs:label ?parent ] k:child [ rdfs:label ?child ] }";
const ANY_QUERY: &str = "SELECT ?agent ?related { ?agent k:relatedAgent ?related } LIMIT 10";

fn start_log(form: Log) {
    let log = tracing_subscriber::fmt()
        .with_writer(io::stderr)
        .with_target(false)
        .log_internal_errors(false);
    match form {
        Log::Text => log.init(),
        Log::Json => log.json().flatten_event(true).init(),
        Log::Off => {}
    }
}
