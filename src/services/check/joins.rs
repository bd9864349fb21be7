//! Statements that say two descriptions are one agent, where they cannot be.

use super::lens::Lens;
use super::report::{Finding, Severity};
use crate::error::Result;
use crate::services::agent::{Conflict, Reason};
use crate::vocab::Vocabulary;

impl Lens<'_> {
    pub(super) fn survey_joins(&self, findings: &mut Vec<Finding>) -> Result<()> {
        for Conflict { reason, nodes } in self.agents.conflicts()? {
            let parties = nodes.iter().map(|node| self.party((*node).into()));
            let parties = parties.collect::<Result<Vec<_>>>()?;
            let name = |position: usize| match parties.get(position) {
                Some(party) if party.label.is_some() => format!("{party} {}", party.node),
                Some(party) => party.to_string(),
                None => String::new(),
            };
            let apart = |cause: &str| {
                format!("{} and {} are said to be the same, but {cause}.", name(0), name(1))
            };
            let message = match reason {
                Reason::Kinds(a, b) => {
                    let [a, b] =
                        [a, b].map(|kind| Vocabulary::in_force().kinds_in_words(&[kind.class()]));
                    apart(&format!("one is {a} and the other {b}"))
                }
                Reason::Distinguished => apart("also to be different"),
                Reason::Pseudonym => apart("one is a pseudonym of the other"),
                Reason::Linked => apart("a link relates them as two agents"),
                Reason::Numbers(source) => apart(&format!("have different numbers at {source}")),
                Reason::Hub(limit) => {
                    format!("{} is said to be the same as more than {limit} others.", name(0))
                }
                Reason::TooLarge(limit) => {
                    format!("{} is among more than {limit} that are said to be the same.", name(0))
                }
            };
            let fix = "Kindred keeps them apart. Remove the wrong sameAs or outside identifier, or merge the records.";
            findings.push(Finding::new(
                "sameas-conflict",
                Severity::Warning,
                message,
                fix.to_owned(),
                parties,
            ));
        }
        Ok(())
    }
}
