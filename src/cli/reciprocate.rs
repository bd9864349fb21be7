//! `kindred reciprocate`.

use super::input::InputArgs;
use super::{Outcome, output, tell};
use crate::error::{Error, Result};
use crate::input::Source;
use crate::input::marc::Mapper;
use crate::input::record::Aliases;
use crate::services::reciprocate::{Options, Report, reciprocate};
use crate::vocab::Vocabulary;
use flate2::Compression;
use flate2::write::GzEncoder;
use oxrdf::NamedNode;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(mut_arg("from", |from| from.hide(true)))]
#[command(mut_arg("contexts", |contexts| contexts.hide(true)))]
#[command(mut_arg("assume_agents", |assume| assume.hide(true)))]
pub(super) struct Args {
    /// MARC authority records, plain or compressed; - is standard input
    file: PathBuf,
    /// Where to write, in the input's format and encoding; - is standard output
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
    let reading = args.input.options();
    let options = Options {
        mapper: Mapper::new(reading.minter(), reading.aliases.clone()),
        lenient: reading.lenient,
        changed_only: args.changed_only,
        only: designators(&args.only, &reading.aliases)?,
        except: designators(&args.except, &reading.aliases)?,
    };
    let (name, mut input) = Source::path(&args.file).into_bytes()?;
    let mut write = |out: &mut dyn Write| {
        let mut notify = |notice| tell(format!("{name}: {notice}"));
        reciprocate(&mut input, &options, out, &mut notify).map_err(|error| error.at(&name))
    };
    let out = args.out.as_deref().filter(|_| !args.dry_run);
    let extension = out.and_then(Path::extension).unwrap_or_default();
    if ["bz2", "xz", "zst", "zip"].iter().any(|packing| extension.eq_ignore_ascii_case(packing)) {
        return Err(Error::usage("OUT is written plain, or gzipped if its name ends in .gz"));
    }
    let (report, mut findings): (_, Box<dyn Write>) = match out {
        None => (write(&mut io::sink())?, Box::new(output())),
        Some(path) if path == Path::new("-") => (write(&mut output())?, Box::new(io::stderr())),
        Some(path) => (write_file(path, &mut write)?, Box::new(output())),
    };
    report.findings.iter().try_for_each(|finding| writeln!(findings, "{finding}"))?;
    findings.flush()?;
    tell(report.summary(args.dry_run));
    Ok(Outcome::Done)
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

type Writing<'a> = &'a mut dyn FnMut(&mut dyn Write) -> Result<Report>;

/// Replaces the file only once the new one is complete, since it may be the input.
fn write_file(path: &Path, write: Writing) -> Result<Report> {
    let at_path = |error: io::Error| Error::io(error).at(path.display());
    let gzipped = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
    let mut fill = |file: &File| {
        if !gzipped {
            return write(&mut BufWriter::new(file));
        }
        let mut encoder = GzEncoder::new(file, Compression::default());
        let report = write(&mut encoder)?;
        encoder.finish().map(|_| report).map_err(at_path)
    };
    let before = fs::metadata(path).ok();
    if before.as_ref().is_some_and(|before| !before.is_file()) {
        // A pipe or a device is written to, not replaced.
        return fill(&File::create(path).map_err(at_path)?);
    }
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path)).map_err(at_path)?;
    let folder = target.parent().unwrap_or(&target);
    let new =
        tempfile::Builder::new().make_in(folder, |path| File::create_new(path)).map_err(at_path)?;
    if let Some(before) = before {
        new.as_file().set_permissions(before.permissions()).map_err(at_path)?;
    }
    let report = fill(new.as_file())?;
    new.as_file().sync_all().map_err(at_path)?;
    new.persist(&target).map_err(|error| at_path(error.error))?;
    Ok(report)
}
