//! `kindred reciprocate`.

use super::input::InputArgs;
use super::output::{standard_output, write_file};
use super::{Outcome, tell};
use crate::error::{Error, Result};
use crate::input::Source;
use crate::input::marc::Mapper;
use crate::input::record::Aliases;
use crate::services::reciprocate::{Container, Options, reciprocate};
use crate::vocab::Vocabulary;
use oxrdf::NamedNode;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(mut_arg("from", |from| from.hide(true)))]
#[command(mut_arg("contexts", |contexts| contexts.hide(true)))]
#[command(mut_arg("assume_agents", |assume| assume.hide(true)))]
pub(super) struct Args {
    /// MARC authority records, plain or compressed; - is standard input
    file: PathBuf,
    /// Where to write; - is standard output. The extension .mrc, .xml, .json, .mrk or .seq names the format; any other keeps the input's
    #[arg(short, long, value_name = "OUT", required_unless_present = "dry_run")]
    out: Option<PathBuf>,
    /// Write only the records that gain a field
    #[arg(long)]
    changed_only: bool,
    /// Report what would be added, and write nothing
    #[arg(long)]
    dry_run: bool,
    /// Add only these designators, separated by commas; "related agent" is the bare link
    #[arg(long, value_name = "DESIGNATORS", value_delimiter = ',')]
    only: Vec<String>,
    /// Never add these designators
    #[arg(long, value_name = "DESIGNATORS", value_delimiter = ',')]
    except: Vec<String>,
    #[command(flatten)]
    input: InputArgs,
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let reading = args.input.options()?;
    if !reading.withheld.is_empty() {
        return Err(Error::usage(
            "reciprocate keeps every field of every record, and cannot withhold",
        ));
    }
    let options = Options {
        mapper: Mapper::new(reading.minter(), reading.aliases.clone()),
        lenient: reading.lenient,
        changed_only: args.changed_only,
        container: args.out.as_deref().and_then(container),
        only: designators(&args.only, &reading.aliases)?,
        except: designators(&args.except, &reading.aliases)?,
    };
    let (name, mut input) = Source::path(&args.file).into_bytes()?;
    let mut write = |out: &mut dyn Write| {
        let mut notify = |notice| tell(format!("{name}: {notice}"));
        reciprocate(&mut input, &options, out, &mut notify).map_err(|error| error.at(&name))
    };
    let out = args.out.as_deref().filter(|_| !args.dry_run);
    let (report, mut findings): (_, Box<dyn Write>) = match out {
        None => (write(&mut io::sink())?, Box::new(standard_output())),
        Some(path) if path == Path::new("-") => {
            (write(&mut standard_output())?, Box::new(io::stderr()))
        }
        Some(path) => (write_file(path, &mut write)?, Box::new(standard_output())),
    };
    report.findings.iter().try_for_each(|finding| writeln!(findings, "{finding}"))?;
    findings.flush()?;
    tell(report.summary(args.dry_run));
    Ok(Outcome::Done)
}

fn container(path: &Path) -> Option<Container> {
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    Container::named(name.trim_end_matches(".gz").rsplit_once('.')?.1)
}

fn designators(names: &[String], aliases: &Aliases) -> Result<Vec<NamedNode>> {
    let mut designators = Vec::new();
    for name in names {
        let found = aliases.designators(name);
        if found.is_empty() {
            let nearest = Vocabulary::builtin().nearest(name);
            let hint = nearest
                .map(|term| format!("; did you mean \"{}\"?", term.label))
                .unwrap_or_default();
            return Err(Error::usage(format!(
                "\"{name}\" is not a designator between agents{hint}"
            )));
        }
        designators.extend(found.into_iter().map(NamedNode::from));
    }
    Ok(designators)
}
