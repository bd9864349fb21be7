//! `kindred check`.

use super::dataset::DatasetArgs;
use super::input::InputArgs;
use super::output::OutputArgs;
use super::{Outcome, tell};
use crate::error::{Error, ErrorKind, Result};
use crate::input::Summary;
use crate::services::authority::{self, Scope};
use crate::services::check::{self, Severity};
use crate::vocab::ns::k;
use oxrdfio::RdfFormat;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    dataset: DatasetArgs,
    /// The form of the report; text by default
    #[arg(long, value_enum, value_name = "FORMAT", ignore_case = true)]
    to: Option<Format>,
    /// Leave out the notes, such as those on reciprocals that are not stated
    #[arg(long)]
    no_notes: bool,
    /// The input is complete, so a link that leads out of it is a finding
    #[arg(long)]
    whole_file: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Csv,
    Json,
    /// A SHACL validation report, in Turtle
    #[value(alias = "ttl")]
    Shacl,
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let format = match args.output.format(args.to).unwrap_or(Format::Text) {
        Format::Text => check::Format::Text,
        Format::Csv => check::Format::Csv,
        Format::Json => check::Format::Json,
        Format::Shacl => check::Format::Shacl(RdfFormat::Turtle),
    };
    let options = args.input.options()?;
    let index = args.dataset.index(&args.input, &options)?;
    let is_empty_of_agents = match args.dataset.store {
        Some(_) => {
            let understood = index.uses_of_class(k::AGENT).total()
                + index.uses_of_predicate(k::RELATED_AGENT).total();
            index.size().stated > 0 && understood == 0
        }
        None => options.summary().is_some_and(Summary::understood_nothing),
    };
    let with_notes = format.has_notes() && !args.no_notes;
    let report = authority::check(&index, Scope { with_notes, is_whole_file: args.whole_file })?;
    // `kindred check … | head` must not turn violations into success.
    match args.output.write(|output| Ok(report.write(format, output)?)) {
        Err(error) if error.kind() != ErrorKind::Closed => return Err(error),
        _ => tell(report.summary()),
    }
    if is_empty_of_agents {
        return Err(Error::input(
            "nothing was checked, since the input holds no agent and no link",
        ));
    }
    Ok(if report.count(Severity::Violation) == 0 { Outcome::Done } else { Outcome::Findings })
}
