//! Links that lead out of an input that is said to be complete.

use oxrdf::vocab::rdfs;
use oxrdf::{NamedNodeRef, NamedOrBlankNodeRef, TermRef};
use rustc_hash::FxHashSet;

use super::records::texts;
use crate::budget;
use crate::error::Result;
use crate::services::check::{Finding, Party, Severity};
use crate::store::{Index, Mark};
use crate::vocab::ns::{CONTROL_NUMBER, k};

/// A finding for each link from a described agent to one that is not, unless it is `explained`.
pub(super) fn blind_links(
    index: &Index,
    explained: &FxHashSet<(String, String)>,
) -> Result<Vec<Finding>> {
    let is_described = |node: NamedNodeRef| {
        index.marked(Some(node.into()), None, None).any(|(_, mark)| mark.has(Mark::DATA))
    };
    let party = |node: NamedNodeRef| Party {
        node: node.into_owned().into(),
        label: texts(index, node, rdfs::LABEL).min().map(str::to_owned),
        record: texts(index, node, CONTROL_NUMBER).min().map(str::to_owned),
    };
    let mut findings = Vec::new();
    for link in index.triples(None, Some(k::RELATED_AGENT), None) {
        budget::check()?;
        if let (NamedOrBlankNodeRef::NamedNode(from), TermRef::NamedNode(to)) =
            (link.subject, link.object)
            && is_described(from)
            && !is_described(to)
            && !explained.contains(&(from.as_str().to_owned(), to.as_str().to_owned()))
        {
            let parties = [party(from), party(to)];
            let message = format!(
                "{} links to {}, which has no record in the input.",
                parties[0], parties[1]
            );
            let fix =
                "Correct the heading or number in the link, add the record, or remove the link.";
            findings.push(Finding::new(
                "blind-link",
                Severity::Warning,
                message,
                fix.into(),
                parties,
            ));
        }
    }
    Ok(findings)
}
