//! `kindred access-point`.

use super::input::InputArgs;
use super::{Outcome, output, tell};
use crate::error::{Error, Result};
use crate::input::Source;
use crate::services::access_point::{self, Addition, Person, Policy, Table};
use clap::ValueEnum;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Persons' elements, as CSV with a header row or as RDF; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// When to add a scriptural, fictitious or non-human designation
    #[arg(long, value_enum, default_value = "jsc")]
    policy: Text,
    /// Optional additions to make even where no namesake calls for them, separated by commas
    #[arg(long, value_enum, value_delimiter = ',', value_name = "ADDITION")]
    always: Vec<Optional>,
    /// The form of the output
    #[arg(long, value_enum, default_value = "text", value_name = "FORMAT", ignore_case = true)]
    to: Format,
    /// The encoding of a CSV file that is not Unicode or windows-1252, such as windows-1250
    #[arg(long, value_name = "LABEL", value_parser = encoding)]
    encoding: Option<String>,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Text {
    /// Always, as the Joint Steering Committee's text says
    Jsc,
    /// Only where it is needed, as the Library of Congress proposed
    Lc,
}

#[derive(Clone, Copy, ValueEnum)]
enum Optional {
    Designation,
    Dates,
    FullerForm,
    Period,
    Profession,
    Rank,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Csv,
    Json,
}

fn encoding(label: &str) -> Result<String, &'static str> {
    let known = encoding_rs::Encoding::for_label(label.as_bytes());
    known.map(|_| label.to_owned()).ok_or("not the name of an encoding")
}

impl Args {
    fn policy(&self) -> Policy {
        let text = match self.policy {
            Text::Jsc => Policy::jsc(),
            Text::Lc => Policy::lc(),
        };
        self.always.iter().fold(text, |policy, optional| {
            policy.always(match optional {
                Optional::Designation => Addition::Designation,
                Optional::Dates => Addition::Dates,
                Optional::FullerForm => Addition::FullerForm,
                Optional::Period => Addition::PeriodOfActivity,
                Optional::Profession => Addition::Profession,
                Optional::Rank => Addition::TermOfRank,
            })
        })
    }

    fn persons(&self) -> Result<Vec<Person>> {
        let (mut persons, mut documents) = (Vec::new(), Vec::new());
        for path in &self.files {
            let name = if path == Path::new("-") {
                "standard input".into()
            } else {
                path.display().to_string()
            };
            let bytes = Source::path(path).read_bytes()?;
            if Table::is_one(&name, &bytes) {
                let table = Table::parse(&bytes, self.encoding.as_deref())
                    .map_err(|error| Error::input(error).at(&name))?;
                table.notices().iter().for_each(|notice| tell(format!("{name}: {notice}")));
                persons.extend_from_slice(table.persons());
            } else {
                // A file is opened again, for its address; a pipe cannot be.
                let source = if path.is_file() {
                    Source::path(path)
                } else {
                    Source::reader(name, Cursor::new(bytes))
                };
                documents.push(source.with_format(self.input.from));
            }
        }
        if !documents.is_empty() {
            persons.extend(access_point::read_rdf(documents, &self.input.options(), &mut tell)?);
        }
        Ok(persons)
    }
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let persons = args.persons()?;
    if persons.is_empty() {
        return Err(Error::input(
            "no persons found: give rows under a header with a \"name\" column, or RDF with a k:Person",
        ));
    }
    let built = access_point::build(&persons, &args.policy());
    let (rows, mut output): (Vec<_>, _) = (persons.iter().zip(&built).collect(), output());
    match args.to {
        Format::Text => access_point::output::text(&rows, &mut output),
        Format::Csv => access_point::output::csv(&rows, &mut output),
        Format::Json => access_point::output::json(&rows, &mut output),
    }?;
    output.flush()?;

    let mut unfinished = 0;
    for (person, point) in rows {
        let problem = match (point.is_undifferentiated(), point.lacks_addition()) {
            (true, _) => "is undifferentiated; add a date or another element",
            (_, true) => "does not convey the idea of a person; add a profession or a designation",
            _ => continue,
        };
        let id = person.id().map_or_else(String::new, |id| format!("{}: ", id.escape_debug()));
        tell(format!("{id}“{point}” {problem}"));
        unfinished += 1;
    }
    tell(format!("{} built, {unfinished} in need of another element", built.len()));
    Ok(if unfinished == 0 { Outcome::Done } else { Outcome::Findings })
}
