//! A report as text, CSV, JSON or RDF.

use super::party::{Party, id};
use super::report::{Finding, Report, Severity};
use crate::services::display::{SpreadsheetWriter, one_line};
use crate::vocab::ns;
use oxrdfio::{RdfFormat, RdfSerializer};
use serde_json::json;
use std::io::{self, Write};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Text,
    Csv,
    Json,
    Shacl(RdfFormat),
}

impl Format {
    pub fn has_notes(self) -> bool {
        !matches!(self, Self::Shacl(_))
    }
}

impl Report {
    pub fn write(&self, format: Format, mut output: impl Write) -> io::Result<()> {
        match format {
            Format::Text => self.write_text(&mut output),
            Format::Csv => self.write_csv(&mut output),
            Format::Json => self.write_json(&mut output),
            Format::Shacl(format) => self.write_shacl(format, &mut output),
        }?;
        output.flush()
    }

    fn write_text(&self, output: &mut impl Write) -> io::Result<()> {
        self.findings().iter().try_for_each(|finding| {
            let (severity, rule) = (finding.severity().name(), finding.rule.name());
            writeln!(
                output,
                "{severity} [{rule}]: {}\n    {}",
                one_line(&finding.message),
                one_line(&finding.fix)
            )
        })
    }

    fn write_csv(&self, output: &mut impl Write) -> io::Result<()> {
        let header = [
            "severity",
            "rule",
            "message",
            "fix",
            "subject",
            "subject_label",
            "subject_record",
            "predicate",
            "object",
            "object_label",
            "object_record",
        ];
        let mut writer = SpreadsheetWriter::new(output, &header)?;
        for finding in self.findings() {
            let cells = |party: Option<&Arc<Party>>| match party {
                Some(party) => [
                    id(&party.node),
                    party.label.clone().unwrap_or_default(),
                    party.record.clone().unwrap_or_default(),
                ],
                None => Default::default(),
            };
            let (subject, mut object) =
                (cells(finding.agents.first()), cells(finding.agents.get(1)));
            let mut predicate = "";
            if let Some(link) = &finding.link {
                (predicate, object[0]) = (link.predicate.as_str(), id(&link.object));
            }
            let [subject, object] =
                [&subject, &object].map(|cells| cells.each_ref().map(String::as_str));
            let about =
                [finding.severity().name(), finding.rule.name(), &finding.message, &finding.fix];
            writer.row(about.into_iter().chain(subject).chain([predicate]).chain(object))?;
        }
        writer.finish()
    }

    /// A finding to a line, so that a long report is never whole in memory as JSON.
    fn write_json(&self, output: &mut impl Write) -> io::Result<()> {
        let [violations, warnings, notes] =
            [Severity::Violation, Severity::Warning, Severity::Note]
                .map(|severity| self.count(severity));
        write!(
            output,
            r#"{{"violations":{violations},"warnings":{warnings},"notes":{notes},"findings":["#
        )?;
        for (number, finding) in self.findings().iter().enumerate() {
            write!(output, "{}\n{}", if number == 0 { "" } else { "," }, to_json(finding))?;
        }
        writeln!(output, "\n]}}")
    }

    fn write_shacl(&self, format: RdfFormat, output: &mut impl Write) -> io::Result<()> {
        let mut serializer = RdfSerializer::from_format(format);
        for prefix in ["k", "sh"] {
            serializer = serializer
                .with_prefix(prefix, ns::expand(&format!("{prefix}:")))
                .map_err(io::Error::other)?;
        }
        let mut writer = serializer.for_writer(output);
        self.each_shacl_triple(|triple| writer.serialize_triple(&triple))?;
        writer.finish().map(drop)
    }
}

fn to_json(finding: &Finding) -> serde_json::Value {
    let link = finding.link.as_ref().map(|link| {
        json!({"subject": id(&link.subject.clone().into()), "predicate": link.predicate.as_str(), "object": id(&link.object)})
    });
    json!({
        "severity": finding.severity().name(),
        "rule": finding.rule.name(),
        "message": finding.message,
        "fix": finding.fix,
        "link": link,
        "agents": finding.agents.iter().map(|agent| json!({"id": id(&agent.node), "label": agent.label, "record": agent.record})).collect::<Vec<_>>(),
    })
}
