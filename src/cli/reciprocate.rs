//! `kindred reciprocate`.

use super::input::InputArgs;
use super::output::{standard_output, write_file};
use super::{Outcome, tell};
use crate::error::{Error, Result};
use crate::input::Source;
use crate::input::record::Aliases;
use crate::services::reciprocate::{Container, Options, Profile, not_a_designator, reciprocate};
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
    /// Which reciprocals are written, and how: naco, gnd, or a TOML file of your own
    #[arg(long, value_name = "naco|gnd|FILE")]
    profile: Option<PathBuf>,
    /// Your MARC organization code, for 040 $d of each changed record
    #[arg(long, value_name = "CODE", value_parser = agency)]
    agency: Option<String>,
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
        profile: args.profile.as_deref().map(profile).transpose()?.unwrap_or_default(),
        agency: args.agency,
        changed_only: args.changed_only,
        container: args.out.as_deref().and_then(container),
        only: designators(&args.only, &reading.aliases)?,
        except: designators(&args.except, &reading.aliases)?,
        reading,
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
        Some(path) => (write_file(path, |output| write(output))?, Box::new(standard_output())),
    };
    report.findings.iter().try_for_each(|finding| writeln!(findings, "{finding}"))?;
    findings.flush()?;
    tell(report.summary(args.dry_run));
    Ok(Outcome::Done)
}

fn profile(path: &Path) -> Result<Profile> {
    if let Some(profile) = path.to_str().and_then(Profile::built_in) {
        return Ok(profile);
    }
    let text = Source::path(path).read_text().map_err(|error| {
        Error::usage(format!("--profile takes naco, gnd or a TOML file: {error}"))
    })?;
    Profile::parse(&text).map_err(|cause| Error::usage(cause).at(path.display()))
}

fn agency(code: &str) -> Result<String, &'static str> {
    let is_code = !code.trim().is_empty() && !code.contains(|c: char| c.is_control() || c == '$');
    is_code.then(|| code.trim().to_owned()).ok_or("expected a code such as DLC or DE-101")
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
            return Err(Error::usage(not_a_designator(name)));
        }
        designators.extend(found.into_iter().map(NamedNode::from));
    }
    Ok(designators)
}
