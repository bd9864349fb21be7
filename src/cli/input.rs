//! The flags that every command that reads files shares.

use crate::input::{FORMAT_NAMES, ReadOptions, Source, format_from_name};
use oxrdf::NamedNode;
use oxrdfio::RdfFormat;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub(super) struct InputArgs {
    /// Skip each bad statement or record and report it, instead of stopping
    #[arg(long)]
    lenient: bool,
    /// The base of relative IRIs, and of agents whose MARC record gives them no IRI
    #[arg(long, value_name = "IRI", value_parser = iri)]
    base: Option<NamedNode>,
    /// Read RDF in this format, whatever it looks like: ttl, nt, nq, trig, rdf or jsonld
    #[arg(long, value_name = "FORMAT", value_parser = rdf_format)]
    from: Option<RdfFormat>,
}

impl InputArgs {
    pub fn options(&self) -> ReadOptions {
        ReadOptions { lenient: self.lenient, base: self.base.clone(), ..ReadOptions::default() }
    }

    pub fn sources(&self, files: &[PathBuf]) -> Vec<Source> {
        files.iter().map(|file| Source::path(file).with_format(self.from)).collect()
    }
}

pub(super) fn iri(text: &str) -> Result<NamedNode, String> {
    NamedNode::new(text).map_err(|error| format!("not an absolute IRI: {error}"))
}

pub(super) fn rdf_format(name: &str) -> Result<RdfFormat, String> {
    format_from_name(name).ok_or_else(|| format!("expected one of {FORMAT_NAMES}"))
}
