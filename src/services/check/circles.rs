//! Agents who are their own ancestors or superiors.

use super::lens::Lens;
use super::report::{Finding, Rule, Severity};
use crate::budget;
use crate::error::Result;
use crate::infer::as_node;
use crate::services::agent::{Node, iri, text_of};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

/// How many of a circle a message spells out, and how many its finding lists.
const NAMED_IN_MESSAGE: usize = 5;
const MAX_PARTIES: usize = 100;

impl<'a> Lens<'a> {
    /// A circle of two that is among the findings as a contradiction is not reported again.
    pub(super) fn survey_circles(&self, findings: &mut Vec<Finding>) -> Result<()> {
        let head = |term| Some(self.agents.head(self.agents.find(as_node(term)?)?));
        let contradictions = findings.iter().filter(|finding| finding.rule == Rule::Contradiction);
        let parties = contradictions.flat_map(|finding| &finding.agents);
        let contradicted =
            FxHashSet::from_iter(parties.filter_map(|party| head(party.node.as_ref())));

        let mut descent = self.children_and_parents()?;
        for designator in [iri!(k: "grandparent"), iri!(k: "greatGrandparent"), iri!(k: "ancestor")]
        {
            descent.extend(self.pairs(designator)?);
        }
        let hierarchy = self.pairs(iri!(k: "hierarchicalSuperior"))?;
        for (pairs, noun) in [(descent, "ancestor"), (hierarchy, "superior")] {
            for mut circle in circles(&pairs)? {
                if circle.len() == 2 && circle.iter().all(|node| contradicted.contains(node)) {
                    continue;
                }
                circle.sort_by_key(|node| text_of(*node));
                let parties =
                    circle.iter().take(MAX_PARTIES).map(|node| self.party((*node).into()));
                let parties = parties.collect::<Result<Vec<_>>>()?;
                let names =
                    Vec::from_iter(parties.iter().take(NAMED_IN_MESSAGE).map(ToString::to_string));
                let rest = if circle.len() > names.len() { " and others" } else { "" };
                let message = format!(
                    "The links of {} agents run in a circle, so each is its own {noun}: {}{rest}.",
                    circle.len(),
                    names.join(", "),
                );
                let fix =
                    "One of the links is the wrong way round, or leads to a namesake.".to_owned();
                findings.push(Finding::new("circle", Severity::Warning, message, fix, parties));
            }
        }
        Ok(())
    }
}

/// The strongly connected components of more than one node, by Kosaraju's two passes. Neither
/// recurses, since a line of descent may be of any length.
fn circles<'a>(pairs: &[[Node<'a>; 2]]) -> Result<Vec<Vec<Node<'a>>>> {
    let mut nodes = IndexSet::<_, FxBuildHasher>::default();
    let edges = Vec::from_iter(pairs.iter().map(|pair| pair.map(|node| nodes.insert_full(node).0)));
    let mut forwards = vec![Vec::new(); nodes.len()];
    let mut backwards = forwards.clone();
    for [from, to] in edges {
        forwards[from].push(to);
        backwards[to].push(from);
    }
    let mut is_open = vec![false; nodes.len()];
    let mut finished = Vec::new();
    let mut stack = Vec::new();
    for root in 0..nodes.len() {
        stack.extend((!std::mem::replace(&mut is_open[root], true)).then_some(root));
        while let Some(&node) = stack.last() {
            budget::check()?;
            match forwards[node].pop() {
                Some(next) if !std::mem::replace(&mut is_open[next], true) => stack.push(next),
                Some(_) => {}
                None => finished.extend(stack.pop()),
            }
        }
    }
    let mut circles = Vec::new();
    for root in finished.into_iter().rev() {
        let mut component = Vec::new();
        stack.push(root);
        while let Some(node) = stack.pop() {
            if std::mem::take(&mut is_open[node]) {
                component.push(nodes[node]);
                stack.extend(&backwards[node]);
            }
        }
        circles.extend((component.len() > 1).then_some(component));
    }
    Ok(circles)
}
