//! Findings, as a page or a writer takes them.

use super::breach::Breach;
use super::party::{Party, id};
use oxrdf::{NamedNode, Triple};
use std::sync::Arc;

/// How grave a finding is, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The data cannot be right.
    Violation,
    /// It is probably wrong.
    Warning,
    /// It is sound, but a reciprocal is not stated.
    Note,
}

impl Severity {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Violation => "violation",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

/// What kind of finding it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rule {
    UnknownTerm,
    Literal,
    SelfLink,
    WrongKind,
    MixedKinds,
    NotAName,
    DifferentAgents,
    UnusualKind,
    Contradiction,
    NoName,
    SharedAccessPoint,
    MissingReciprocal,
    /// A rule that comes from no shape, by its name.
    Other(&'static str, Severity),
}

impl Rule {
    /// The name that programs rely on.
    pub fn name(self) -> &'static str {
        match self {
            Self::UnknownTerm => "unknown-term",
            Self::Literal => "literal",
            Self::SelfLink => "self-link",
            Self::WrongKind => "wrong-kind",
            Self::MixedKinds => "mixed-kinds",
            Self::NotAName => "not-a-name",
            Self::DifferentAgents => "different-agents",
            Self::UnusualKind => "unusual-kind",
            Self::Contradiction => "contradiction",
            Self::NoName => "no-name",
            Self::SharedAccessPoint => "shared-access-point",
            Self::MissingReciprocal => "missing-reciprocal",
            Self::Other(name, _) => name,
        }
    }

    pub fn severity(self) -> Severity {
        match self {
            Self::UnusualKind | Self::Contradiction | Self::NoName | Self::SharedAccessPoint => {
                Severity::Warning
            }
            Self::MissingReciprocal => Severity::Note,
            Self::Other(_, severity) => severity,
            _ => Severity::Violation,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub rule: Rule,
    /// What is wrong, as a sentence that names the agents.
    pub message: String,
    /// What to change, as a sentence.
    pub fix: String,
    /// The triple as it was stated, if the finding is about one.
    pub link: Option<Triple>,
    /// For a link, its subject and then its object.
    pub agents: Vec<Arc<Party>>,
    pub(super) cause: Cause,
}

/// What a SHACL report needs beyond the rule.
#[derive(Clone, Debug)]
pub(super) enum Cause {
    Breaches(Vec<Breach>),
    /// The unknown term, or the designator that runs both ways.
    Term(NamedNode),
    None,
}

impl Finding {
    /// A finding under a rule that comes from no shape. The first party is the one to change.
    pub fn new(
        rule: &'static str,
        severity: Severity,
        message: String,
        fix: String,
        parties: impl IntoIterator<Item = impl Into<Arc<Party>>>,
    ) -> Self {
        let agents = parties.into_iter().map(Into::into).collect();
        let rule = Rule::Other(rule, severity);
        Self { rule, message, fix, link: None, agents, cause: Cause::None }
    }

    pub fn severity(&self) -> Severity {
        self.rule.severity()
    }
}

/// Findings, the gravest first, in an order that does not depend on the input's.
#[derive(Clone, Debug, Default)]
pub(crate) struct Report {
    findings: Vec<Finding>,
}

impl Report {
    pub(super) fn new(mut findings: Vec<Finding>) -> Self {
        let tie_break = |finding: &Finding| {
            let first = finding.agents.first().map(|party| id(&party.node));
            (finding.link.as_ref().map(Triple::to_string), first)
        };
        findings.sort_unstable_by(|a, b| {
            (a.severity(), a.rule, &a.message)
                .cmp(&(b.severity(), b.rule, &b.message))
                .then_with(|| tie_break(a).cmp(&tie_break(b)))
        });
        // A store gives a triple once for each graph that states it.
        findings.dedup_by(|a, b| a.link.is_some() && a.link == b.link && a.message == b.message);
        Self { findings }
    }

    /// The report with these findings too, each in its place.
    pub fn with(mut self, findings: impl IntoIterator<Item = Finding>) -> Self {
        self.findings.extend(findings);
        Self::new(self.findings)
    }

    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.findings.iter().filter(|finding| finding.severity() == severity).count()
    }

    /// `2 violations, 1 warning, 0 notes`.
    pub fn summary(&self) -> String {
        let counts = [Severity::Violation, Severity::Warning, Severity::Note].map(|severity| {
            let count = self.count(severity);
            format!("{count} {}{}", severity.name(), if count == 1 { "" } else { "s" })
        });
        counts.join(", ")
    }
}
