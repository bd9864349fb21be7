//! The flags that every command that reads files shares.

use crate::error::{Error, Result};
use crate::input::record::Aliases;
use crate::input::{
    Contexts, FORMAT_NAMES, ReadOptions, Source, SummaryRequest, Withheld, format_from_name,
};
use oxrdf::NamedNode;
use oxrdfio::RdfFormat;
use std::path::{Path, PathBuf};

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
    #[arg(long, value_name = "FILE")]
    aliases: Vec<PathBuf>,
    /// Designators of your own: a TOML source, or a folder of them. A store remembers it until it is given another, or none
    #[arg(long, value_name = "SOURCE")]
    vocab: Vec<PathBuf>,
    /// Never take in gender, address, former-names, or a property such as k:dateOfBirth. A store remembers it, and loses what it held; none lifts that
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    withhold: Vec<String>,
    /// A local copy of the JSON-LD context at URL, since none is fetched
    #[arg(long = "context", value_name = "URL=FILE", value_parser = context)]
    contexts: Vec<Contexts>,
    /// Also take for links the properties whose ends may be other things, such as schema:memberOf
    #[arg(long)]
    assume_agents: bool,
}

impl InputArgs {
    pub fn options(&self) -> Result<ReadOptions> {
        let mut aliases = Aliases::default();
        for path in &self.aliases {
            aliases = aliases.and(&read_aliases(path)?);
        }
        let choices = self.withhold.iter().map(String::as_str);
        Ok(ReadOptions {
            aliases,
            withheld: Withheld::parse(choices.filter(|choice| !is_none(choice)))?,
            contexts: self.contexts.iter().fold(Contexts::default(), Contexts::and),
            assume_agents: self.assume_agents,
            summary: Some(SummaryRequest::told()),
            lenient: self.lenient,
            base: self.base.clone(),
            ..ReadOptions::default()
        })
    }

    pub fn lifts_withholding(&self) -> bool {
        self.withhold.iter().any(|choice| is_none(choice))
    }

    pub fn sources(&self, files: &[PathBuf]) -> Vec<Source> {
        files.iter().map(|file| Source::path(file).with_format(self.from)).collect()
    }
}

pub(super) fn iri(text: &str) -> Result<NamedNode, String> {
    NamedNode::new(text).map_err(|error| format!("not an absolute IRI: {error}"))
}

fn is_none(choice: &str) -> bool {
    choice.trim().eq_ignore_ascii_case("none")
}

fn read_aliases(path: &Path) -> Result<Aliases> {
    let text = Source::path(path)
        .read_sheet_text()
        .map_err(|error| Error::usage(error).at("--aliases"))?;
    Aliases::from_csv(&text).map_err(|cause| Error::usage(cause).at(path.display()))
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
