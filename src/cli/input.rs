//! The flags that every command that reads files shares.

use crate::input::record::Aliases;
use crate::input::{Contexts, FORMAT_NAMES, ReadOptions, Source, SummaryRequest, format_from_name};
use oxrdf::NamedNode;
use oxrdfio::RdfFormat;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub(super) struct InputArgs {
    /// Skip each bad statement, record or row and report it, instead of stopping
    #[arg(long)]
    lenient: bool,
    /// The base of relative IRIs, and of agents whose record gives them no IRI
    #[arg(long, value_name = "IRI", value_parser = iri)]
    base: Option<NamedNode>,
    /// Read RDF in this format, whatever it looks like: ttl, nt, nq, trig, rdf or jsonld
    #[arg(long, value_name = "FORMAT", value_parser = rdf_format)]
    pub from: Option<RdfFormat>,
    /// More words for relationships, in MARC, EAC-CPF and sheets: a CSV file of rows such as "Ehefrau,spouse"
    #[arg(long, value_name = "FILE", value_parser = aliases)]
    aliases: Vec<Aliases>,
    /// A local copy of the JSON-LD context at URL, since none is fetched
    #[arg(long = "context", value_name = "URL=FILE", value_parser = context)]
    contexts: Vec<Contexts>,
    /// Also take for links the properties whose ends may be other things, such as schema:memberOf
    #[arg(long)]
    assume_agents: bool,
}

impl InputArgs {
    pub fn options(&self) -> ReadOptions {
        let aliases = self.aliases.iter().fold(Aliases::default(), Aliases::and);
        ReadOptions {
            aliases,
            contexts: self.contexts.iter().fold(Contexts::default(), Contexts::and),
            assume_agents: self.assume_agents,
            summary: Some(SummaryRequest::told()),
            lenient: self.lenient,
            base: self.base.clone(),
            ..ReadOptions::default()
        }
    }

    pub fn sources(&self, files: &[PathBuf]) -> Vec<Source> {
        files.iter().map(|file| Source::path(file).with_format(self.from)).collect()
    }
}

pub(super) fn iri(text: &str) -> Result<NamedNode, String> {
    NamedNode::new(text).map_err(|error| format!("not an absolute IRI: {error}"))
}

fn aliases(path: &str) -> Result<Aliases, String> {
    Aliases::from_csv(&Source::path(path).read_text().map_err(|error| error.to_string())?)
}

fn context(argument: &str) -> Result<Contexts, String> {
    // A URL is more likely than a path to have an equals sign of its own.
    let (url, path) = argument.rsplit_once('=').ok_or("expected URL=FILE")?;
    let document = Source::path(path).read_text().map_err(|error| error.to_string())?;
    let mut contexts = Contexts::default();
    contexts.add(url, document).map_err(|error| error.at(path).to_string())?;
    Ok(contexts)
}

pub(super) fn rdf_format(name: &str) -> Result<RdfFormat, String> {
    format_from_name(name).ok_or_else(|| format!("expected one of {FORMAT_NAMES}"))
}
