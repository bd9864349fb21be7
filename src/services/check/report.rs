//! Findings, as a page or a writer takes them.

use super::links::Breach;
use crate::vocab::ns::{NAMESPACE, shorten};
use oxrdf::{NamedNode, Term, Triple};

use std::fmt;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Severity {
    Violation,
    Warning,
    Note,
}

impl Severity {
    pub fn name(self) -> &'static str {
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
        }
    }

    pub fn severity(self) -> Severity {
        match self {
            Self::UnusualKind | Self::Contradiction | Self::NoName | Self::SharedAccessPoint => {
                Severity::Warning
            }
            Self::MissingReciprocal => Severity::Note,
            _ => Severity::Violation,
        }
    }
}

/// An agent, a name or a work that a finding is about.
#[derive(Debug)]
pub(crate) struct Party {
    pub node: Term,
    pub label: Option<String>,
    /// The control number of its MARC record.
    pub record: Option<String>,
}

/// An IRI without its brackets; anything else as N-Triples writes it.
pub(crate) fn id(term: &Term) -> String {
    match term {
        Term::NamedNode(iri) => iri.as_str().to_owned(),
        other => other.to_string(),
    }
}

impl fmt::Display for Party {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match &self.label {
            Some(label) => write!(formatter, "“{label}”")?,
            None => match &self.node {
                Term::NamedNode(iri) if iri.as_str().starts_with(NAMESPACE) => {
                    formatter.write_str(&shorten(iri.as_str()))?
                }
                node => node.fmt(formatter)?,
            },
        }
        self.record.iter().try_for_each(|record| write!(formatter, " ({record})"))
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
    /// Never empty. For a link, its subject and then its object.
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
            (finding.link.as_ref().map(Triple::to_string), id(&finding.agents[0].node))
        };
        findings.sort_unstable_by(|a, b| {
            (a.rule, &a.message)
                .cmp(&(b.rule, &b.message))
                .then_with(|| tie_break(a).cmp(&tie_break(b)))
        });
        // A store gives a triple once for each graph that states it.
        findings.dedup_by(|a, b| a.link.is_some() && a.link == b.link && a.message == b.message);
        Self { findings }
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
