//! The command line. Results go to standard output, and everything else to standard error.

mod access_point;
mod check;
mod dataset;
mod export;
mod infer;
mod input;
mod local_vocab;
mod network;
mod output;
mod progress;
mod query;
mod reciprocate;
mod serve;
mod store;
mod vocab;

use crate::budget;
use crate::error::{ErrorKind, Result};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use std::io::{self, Write};
use std::process::ExitCode;

/// Publish and query relationships between people, families and organizations.
#[derive(Parser)]
#[command(name = "kindred", version)]
#[command(after_help = "Exit status: 0 done, 1 findings or bad input, 2 wrong usage.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Serve SPARQL, the vocabulary and the pages over HTTP
    Serve(serve::Args),
    /// Answer one SPARQL query, with no server
    Query(query::Args),
    /// Write the input and everything that follows from it, with no store
    Infer(infer::Args),
    /// Load files into a store on disk, all or nothing
    Load(store::LoadArgs),
    /// Write out a store on disk
    Export(export::Args),
    /// Write agents and their links for network tools, as GraphML or CSV
    Network(network::Args),
    /// Copy a store on disk to a folder that opens as a store
    Backup(store::BackupArgs),
    /// Find wrong links and missing reciprocals
    Check(check::Args),
    /// Add the missing reciprocal 5XX fields to a MARC file
    Reciprocate(reciprocate::Args),
    /// Build authorized access points from the elements of persons
    AccessPoint(access_point::Args),
    /// Build or compare vocabularies
    #[command(subcommand)]
    Vocab(vocab::Command),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
        #[command(flatten)]
        output: output::OutputArgs,
    },
}

/// How a command that ran to its end came out.
enum Outcome {
    Done,
    Findings,
}

/// Runs the `kindred` command with the arguments of this process.
pub fn run() -> ExitCode {
    let matches = Cli::command().get_matches();
    let command = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command;
    let outcome = budget::on_deep_stack(|| {
        matches.subcommand().map_or(Ok(()), |(_, arguments)| local_vocab::adopt(arguments))?;
        dispatch(command)
    });
    match outcome {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::Findings) => ExitCode::from(1),
        // `kindred … | head` has got what it wanted.
        Err(error) if error.kind() == ErrorKind::Closed => ExitCode::SUCCESS,
        Err(error) => {
            tell(format!("error: {error}"));
            ExitCode::from(if error.kind() == ErrorKind::Usage { 2 } else { 1 })
        }
    }
}

fn dispatch(command: Command) -> Result<Outcome> {
    match command {
        Command::Serve(args) => serve::run(args),
        Command::Query(args) => query::run(args),
        Command::Load(args) => store::load(args),
        Command::Export(args) => export::run(args),
        Command::Network(args) => network::run(args),
        Command::Backup(args) => store::backup(args),
        Command::Infer(args) => infer::run(args),
        Command::Check(args) => check::run(args),
        Command::Reciprocate(args) => reciprocate::run(args),
        Command::AccessPoint(args) => access_point::run(args),
        Command::Vocab(command) => vocab::run(command),
        Command::Completions { shell, output } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "kindred", &mut script);
            output.write(|output| Ok(output.write_all(&script)?))?;
            Ok(Outcome::Done)
        }
    }
}

/// A line for the user. Unlike `eprintln!`, it does not panic when standard error is closed.
fn tell(message: String) {
    let _ = writeln!(io::stderr(), "{}{message}", progress::eraser());
}
