//! `kindred check`, for programs.

use super::authority::{self, Scope};
use super::check::{Report, Severity};
use crate::budget;
use crate::error::Result;
use crate::input::{ReadOptions, Source};
use crate::store::{Index, Store};
use oxrdf::{Term, Triple};

const WITH_NOTES: Scope = Scope { with_notes: true, is_whole_file: false };

/// Something that is wrong with the data, or missing from it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The name of the rule, as `kindred check` prints it: `wrong-kind`, for one.
    pub rule: &'static str,
    /// How grave it is.
    pub severity: Severity,
    /// What is wrong, as a sentence that names the agents.
    pub message: String,
    /// What to change.
    pub fix: String,
    /// The triple as it was stated, if the finding is about one.
    pub link: Option<Triple>,
    /// Those whom it concerns.
    pub agents: Vec<Term>,
}

/// Checks the documents as one dataset, with no store. The gravest findings come first.
///
/// ```
/// use kindred::{ReadOptions, Severity, Source};
///
/// let turtle = "PREFIX k: <https://w3id.org/kindred/terms/>
///     <urn:todd> k:parent <urn:mill> . <urn:mill> a k:CorporateBody .";
/// let sources = vec![Source::reader("family.ttl", turtle.as_bytes())];
/// let findings = kindred::check(sources, &ReadOptions::default(), drop)?;
/// assert_eq!((findings[0].rule, findings[0].severity), ("wrong-kind", Severity::Violation));
/// # Ok::<_, kindred::Error>(())
/// ```
pub fn check(
    sources: Vec<Source>,
    options: &ReadOptions,
    mut notices: impl FnMut(String) + Send,
) -> Result<Vec<Finding>> {
    budget::on_deep_stack(|| {
        authority::check(&Index::read(sources, options, &mut notices)?, WITH_NOTES)
    })
    .map(findings)
}

impl Store {
    /// As [`check`](fn@check), on the dataset as it is now. Writes go on meanwhile.
    ///
    /// ```
    /// use kindred::{LoadOptions, Store};
    ///
    /// let store = Store::in_memory(Vec::new(), &LoadOptions::default(), drop)?;
    /// assert_eq!(store.check()?, []);
    /// store.update("INSERT DATA { <urn:todd> k:parent <urn:todd> }")?;
    /// assert_eq!(store.check()?[0].rule, "self-link");
    /// # Ok::<_, kindred::Error>(())
    /// ```
    pub fn check(&self) -> Result<Vec<Finding>> {
        let index = self.index()?;
        budget::on_deep_stack(|| authority::check(&index, WITH_NOTES)).map(findings)
    }
}

fn findings(report: Report) -> Vec<Finding> {
    let findings = report.findings().iter().map(|finding| Finding {
        rule: finding.rule.name(),
        severity: finding.severity(),
        message: finding.message.clone(),
        fix: finding.fix.clone(),
        link: finding.link.clone(),
        agents: finding.agents.iter().map(|party| party.node.clone()).collect(),
    });
    findings.collect()
}
