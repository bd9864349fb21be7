//! The checks that authority staff run: on headings, and on links that miss their record.
//!
//! They read what each record's graph keeps of its heading and its links, so they work on a store
//! as they do on files. docs/marc.md lists the rules.

mod headings;
mod likeness;
mod records;
mod tracings;
mod whole_file;

use rustc_hash::FxHashSet;

use crate::error::Result;
use crate::services::check::{self, Finding, Report, Severity};
use crate::store::Index;
use records::Records;

#[derive(Clone, Copy, Default)]
pub(crate) struct Scope {
    pub with_notes: bool,
    /// The input is complete, so a link that leads out of it is a finding.
    pub is_whole_file: bool,
}

/// The findings of [`check::dataset`], with those on authority records.
pub(crate) fn check(index: &Index, scope: Scope) -> Result<Report> {
    let report = check::dataset(index, scope.with_notes)?;
    let records = Records::read(index)?;
    let findings = tracings::findings(&records)?;
    let mut all = [findings.faults, headings::conflicts(&records)?].concat();
    if scope.is_whole_file {
        all.extend(whole_file::blind_links(index, &findings.explained)?);
    }
    if scope.with_notes {
        all.extend(findings.notes);
    }
    // Where a link back only misses its record, adding another is no remedy.
    let faulted = FxHashSet::from_iter(all.iter().flat_map(faulted_pairs));
    let is_misleading = |finding: &Finding| {
        let ends = finding.link.iter().filter(|_| finding.severity() == Severity::Note);
        ends.map(|link| pair(check::id(&link.subject.clone().into()), check::id(&link.object)))
            .any(|ends| faulted.contains(&ends))
    };
    if !report.findings().iter().any(is_misleading) {
        return Ok(report.with(all));
    }
    all.extend(report.findings().iter().filter(|finding| !is_misleading(finding)).cloned());
    Ok(Report::default().with(all))
}

/// Two agents, whichever is named first.
pub(crate) fn pair(a: String, b: String) -> [String; 2] {
    if a <= b { [a, b] } else { [b, a] }
}

/// The pairs of agents between which the finding says that a link is wrong.
pub(crate) fn faulted_pairs(finding: &Finding) -> Vec<[String; 2]> {
    let rule = finding.rule.name();
    let is_about_names = [
        headings::SAME_HEADING,
        headings::VARIANT_CONFLICT,
        "shared-access-point",
        "sameas-conflict",
    ]
    .contains(&rule);
    if finding.severity() == Severity::Note || is_about_names {
        return Vec::new();
    }
    let agents: Vec<_> = finding.agents.iter().map(|party| check::id(&party.node)).collect();
    let mut pairs = Vec::new();
    if let Some(link) = &finding.link {
        pairs.push(pair(check::id(&link.subject.clone().into()), check::id(&link.object)));
    }
    match &agents[..] {
        // Its agents are in no order.
        all if rule == "circle" => {
            for (position, first) in all.iter().enumerate() {
                pairs
                    .extend(all[..position].iter().map(|other| pair(first.clone(), other.clone())));
            }
        }
        [first, others @ ..] => {
            pairs.extend(others.iter().map(|other| pair(first.clone(), other.clone())))
        }
        [] => {}
    }
    pairs
}
