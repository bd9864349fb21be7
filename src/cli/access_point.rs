//! `kindred access-point`.

use super::input::InputArgs;
use super::output::OutputArgs;
use super::{Outcome, tell};
use crate::error::{Error, Result};
use crate::input::{Source, first_sheet, is_workbook};
use crate::services::access_point::{self, Addition, Person, Policy, Table};
use clap::ValueEnum;
use std::io::Cursor;
use std::path::{Path, PathBuf};

const COLUMNS: &str = "\
Columns of a sheet, under a header row. Only name is required:
  id, name, fuller form, born, died, period, profession
  royal title, noble title, religious title, rank
  scriptural, fictitious, species, other designation
and, as yes or no:
  saint, spirit, pope or sovereign, name conveys person, given name first,
  noble title appears with name, religious title appears with name, rank appears with name

Example:
  name,born,profession
  \"Wood, John\",1728-02-25,Architect";

#[derive(clap::Args)]
#[command(after_help = COLUMNS)]
pub(super) struct Args {
    /// Persons, as a sheet (CSV or xlsx) with the columns below, or as MARC, RDF or any other
    /// source of agents; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Whose practice to follow
    #[arg(long, value_enum, default_value = "jsc", ignore_case = true)]
    policy: Text,
    /// Optional additions to make even where no namesake calls for them, separated by commas
    #[arg(long, value_enum, value_delimiter = ',', value_name = "ADDITION", ignore_case = true)]
    always: Vec<Optional>,
    /// The form of the output; text by default
    #[arg(long, value_enum, value_name = "FORMAT", ignore_case = true)]
    to: Option<Format>,
    /// The encoding of a CSV file that is not Unicode or windows-1252, such as windows-1250
    #[arg(long, value_name = "LABEL", value_parser = encoding)]
    encoding: Option<String>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Text {
    /// The Joint Steering Committee's text: a scriptural, fictitious or non-human designation is always added
    Jsc,
    /// The Library of Congress's proposal: such a designation is added only where it is needed
    Lc,
    /// Today's LC/NACO records: designations and dates are always added, and the dates come last
    Naco,
}

#[derive(Clone, Copy, ValueEnum)]
enum Optional {
    Designation,
    Dates,
    MonthAndDay,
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
            Text::Naco => Policy::naco(),
        };
        self.always.iter().fold(text, |policy, optional| {
            policy.always(match optional {
                Optional::Designation => Addition::Designation,
                Optional::Dates => Addition::Dates,
                Optional::MonthAndDay => Addition::MonthAndDay,
                Optional::FullerForm => Addition::FullerForm,
                Optional::Period => Addition::PeriodOfActivity,
                Optional::Profession => Addition::Profession,
                Optional::Rank => Addition::TermOfRank,
            })
        })
    }

    /// `None` if the file is no sheet.
    fn table(&self, name: &str, bytes: &[u8]) -> Result<Option<Table>> {
        let parsed = if is_workbook(bytes) {
            match first_sheet(bytes.to_vec()) {
                Ok(rows) => Table::of_sheet(&rows),
                // It may be a zip archive of other files. If not, their reader says what is wrong.
                Err(_) => return Ok(None),
            }
        } else if Table::is_one(name, bytes) {
            Table::parse_leniently(bytes, self.encoding.as_deref())
        } else {
            return Ok(None);
        };
        let options = self.input.options()?;
        if !options.withheld.is_empty() {
            return Err(Error::usage(
                "--withhold does not apply to a sheet of elements; take the column out",
            )
            .at(name));
        }
        let (table, bad_rows) = parsed.map_err(|error| Error::input(error).at(name))?;
        table.notices().iter().for_each(|notice| tell(format!("{name}: {notice}")));
        bad_rows.iter().for_each(|error| tell(format!("{name}: {error}")));
        if bad_rows.is_empty() || options.lenient {
            return Ok(Some(table));
        }
        let cause = format!("bad rows: {}; mend them, or skip them with --lenient", bad_rows.len());
        Err(Error::input(cause).at(name))
    }

    fn persons(&self) -> Result<Vec<Person>> {
        let (mut persons, mut documents) = (Vec::new(), Vec::new());
        for path in &self.files {
            let name = if path == Path::new("-") {
                "standard input".into()
            } else {
                path.display().to_string()
            };
            if path.is_dir() {
                documents.push(Source::path(path).with_format(self.input.from));
                continue;
            }
            let bytes = Source::path(path).read_bytes()?;
            if let Some(table) = self.table(&name, &bytes)? {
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
            persons.extend(access_point::read_rdf(documents, &self.input.options()?, &mut tell)?);
        }
        Ok(persons)
    }
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let persons = args.persons()?;
    if persons.is_empty() {
        return Err(Error::input(
            "no persons found: give rows under a header with a \"name\" column, MARC records of persons, or RDF with a k:Person",
        ));
    }
    let built = access_point::build(&persons, &args.policy());
    let rows: Vec<_> = persons.iter().zip(&built).collect();
    args.output.write(|mut output| {
        Ok(match args.output.format(args.to).unwrap_or(Format::Text) {
            Format::Text => access_point::output::text(&rows, &mut output),
            Format::Csv => access_point::output::csv(&rows, &mut output),
            Format::Json => access_point::output::json(&rows, &mut output),
        }?)
    })?;

    let mut unfinished = 0;
    for (person, point) in rows {
        let id = person.id().map_or_else(String::new, |id| format!("{}: ", id.escape_debug()));
        person.notices().iter().for_each(|notice| tell(format!("{id}“{point}”: {notice}")));
        let problem = match (point.is_undifferentiated(), point.lacks_addition()) {
            (true, _) => "is undifferentiated; add a date or another element",
            (_, true) => "does not convey the idea of a person; add a profession or a designation",
            _ => continue,
        };
        tell(format!("{id}“{point}” {problem}"));
        unfinished += 1;
    }
    tell(format!("{} built, {unfinished} in need of another element", built.len()));
    Ok(if unfinished == 0 { Outcome::Done } else { Outcome::Findings })
}
