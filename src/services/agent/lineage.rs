//! An agent's line, a few steps each way: a family tree, an organization chart or a succession.

use super::identity::Identity;
use super::links::Scope;
use super::reader::Agents;
use super::{Node, iri};
use crate::error::Result;
use oxrdf::NamedNodeRef;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

const MAX_STEPS: usize = 4;
/// In each direction. The nearest are taken first.
const MAX_AGENTS: usize = 14;
const MAX_PER_AGENT: usize = 6;

/// A title, the designator that leads up, and the one that leads down.
const LINES: [(&str, NamedNodeRef, NamedNodeRef); 3] = [
    ("Family tree", iri!(k: "parent"), iri!(k: "child")),
    ("Hierarchy", iri!(k: "hierarchicalSuperior"), iri!(k: "hierarchicalSubordinate")),
    ("Succession", iri!(k: "predecessor"), iri!(k: "successor")),
];

pub(crate) struct Branch<'a> {
    pub node: Node<'a>,
    /// 1 for a direct link.
    pub steps: usize,
    /// The position of the branch that it grows from.
    pub stem: Option<usize>,
    pub designator: NamedNodeRef<'static>,
    pub period: Option<String>,
}

pub(crate) struct Lineage<'a> {
    pub title: &'static str,
    pub above: Vec<Branch<'a>>,
    pub below: Vec<Branch<'a>>,
    /// The line goes on past the limits.
    pub is_cut: bool,
}

impl<'a> Agents<'a> {
    /// The lines that reach further than the agent's own links.
    pub fn lineages(&self, agent: &Identity<'a>, year: Option<i32>) -> Result<Vec<Lineage<'a>>> {
        let mut lineages = Vec::new();
        for (title, up, down) in LINES {
            let (above, is_cut_above) = self.branches(agent.head(), up, year)?;
            let (below, is_cut_below) = self.branches(agent.head(), down, year)?;
            if above.iter().chain(&below).any(|branch| branch.steps > 1) {
                let is_cut = is_cut_above || is_cut_below;
                lineages.push(Lineage { title, above, below, is_cut });
            }
        }
        Ok(lineages)
    }

    /// Breadth first, and whether any were left out.
    fn branches(
        &self,
        root: Node<'a>,
        designator: NamedNodeRef<'static>,
        year: Option<i32>,
    ) -> Result<(Vec<Branch<'a>>, bool)> {
        let mut branches = Vec::new();
        let mut is_cut = false;
        let mut seen = FxHashSet::from_iter([root]);
        let mut open = VecDeque::from([(root, None, 1)]);
        while let Some((node, stem, steps)) = open.pop_front() {
            let mut links = self.links(&self.identity(node), Scope::Only(&[designator]), year)?;
            links.retain(|link| !seen.contains(&link.target));
            let room = if steps > MAX_STEPS { 0 } else { MAX_AGENTS - branches.len() };
            is_cut |= links.len() > room.min(MAX_PER_AGENT);
            links.truncate(room.min(MAX_PER_AGENT));
            links.sort_by_cached_key(|link| self.name(link.target));
            for link in links {
                seen.insert(link.target);
                open.push_back((link.target, Some(branches.len()), steps + 1));
                let period = link.occurrences.iter().find_map(|one| one.period(|date| date.year()));
                branches.push(Branch { node: link.target, steps, stem, designator, period });
            }
        }
        Ok((branches, is_cut))
    }
}
