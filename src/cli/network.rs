//! `kindred network`.

use super::dataset::DatasetArgs;
use super::input::InputArgs;
use super::output::OutputArgs;
use super::{Outcome, tell};
use crate::error::{Error, Result};
use crate::services::agent::Agents;
use crate::services::network::{DEFAULT_HOPS, Format, Network, Selection, Table};
use crate::services::search::node_of;
use oxrdf::NamedOrBlankNode;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    dataset: DatasetArgs,
    /// The form of the network; graphml unless told
    #[arg(long, value_enum, value_name = "FORMAT", ignore_case = true)]
    to: Option<Format>,
    /// Write this table as CSV. --to csv alone writes the edges
    #[arg(long, value_enum, ignore_case = true)]
    table: Option<Table>,
    /// Only this agent and those near it
    #[arg(long, value_name = "IRI", value_parser = agent)]
    around: Option<NamedOrBlankNode>,
    /// With --around: how many links to follow
    #[arg(long, value_name = "N", default_value_t = DEFAULT_HOPS, requires = "around")]
    hops: usize,
    /// Only the links that held in this year, and those with no dates
    #[arg(long, value_name = "YEAR", allow_negative_numbers = true, value_parser = clap::value_parser!(i32).range(-9999..=9999))]
    at: Option<i32>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: InputArgs,
}

fn agent(text: &str) -> Result<NamedOrBlankNode, String> {
    node_of(text).ok_or_else(|| "expected an absolute IRI or a prefixed name".to_owned())
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let format = args.output.format(args.to);
    if format == Some(Format::Graphml) && args.table.is_some() {
        return Err(Error::usage("--table writes CSV, and GraphML holds both tables"));
    }
    let index = args.dataset.index(&args.input, &args.input.options()?)?;
    let agents = Agents::new(&index);
    let selection = Selection { around: args.around.map(|node| (node, args.hops)), year: args.at };
    let network = Network::new(&agents, selection)?;
    let is_csv = format == Some(Format::Csv);
    tell(args.output.write(|output| {
        Ok(match args.table.or(is_csv.then_some(Table::Edges)) {
            None => {
                let [nodes, edges] = network.write_graphml(output)?;
                format!("Nodes: {nodes}; edges: {edges}")
            }
            Some(Table::Nodes) => format!("Nodes: {}", network.write_table(Table::Nodes, output)?),
            Some(Table::Edges) => {
                let edges = network.write_table(Table::Edges, output)?;
                format!("Edges: {edges}; --table nodes gives the other table")
            }
        })
    })?);
    Ok(Outcome::Done)
}
