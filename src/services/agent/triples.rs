//! One agent as RDF.

use super::Node;
use super::identity::Identity;
use super::links::Scope;
use super::meaning::Role;
use super::reader::Agents;
use crate::budget;
use crate::error::Result;
use crate::infer::as_node;
use crate::vocab::ns::k;
use oxrdf::{Triple, TripleRef};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

impl<'a> Agents<'a> {
    /// Every triple about the agent's nodes, with `first` first, about its names and relationships,
    /// and about the blank nodes that only describe these. A year leaves out the links of others.
    pub fn triples(
        &self,
        agent: &Identity<'a>,
        first: Node,
        year: Option<i32>,
    ) -> Result<Vec<Triple>> {
        let mut holding = FxHashSet::default();
        let mut open = VecDeque::from_iter(agent.members.iter().copied());
        open.make_contiguous().sort_by_key(|member| *member != first);
        for link in self.links(agent, Scope::All, year)? {
            match year {
                Some(_) if !link.occurrences.is_empty() => {
                    open.extend(link.occurrences.iter().flat_map(|one| &one.nodes));
                }
                _ => open.extend(&link.nodes),
            }
            if year.is_some() {
                holding.extend(link.meaning.forwards.iter().map(|p| (*p, link.target)));
            }
        }
        let mut seen = FxHashSet::default();
        open.retain(|node| seen.insert(*node));
        let is_of_another_year = |triple: TripleRef<'a>, seen: &FxHashSet<Node>| {
            let Some(object) = as_node(triple.object) else { return false };
            if self.is_relationship(object) {
                return !seen.contains(&object);
            }
            let meaning = self.meaning(triple.predicate);
            let mut links =
                meaning.forwards.iter().filter(|p| self.meaning(**p).role == Role::Link);
            agent.has(triple.subject) && links.any(|p| !holding.contains(&(*p, self.head(object))))
        };
        let mut triples = Vec::new();
        while let Some(subject) = open.pop_front() {
            for triple in self.index.triples(Some(subject), None, None) {
                budget::check()?;
                if year.is_some() && is_of_another_year(triple, &seen) {
                    continue;
                }
                let is_name = [k::PREFERRED_NAME, k::VARIANT_NAME].contains(&triple.predicate);
                // A blank agent is somebody else, and would bring in everyone that it is linked to.
                let is_part = |object: &Node| {
                    is_name
                        || object.is_blank_node()
                            && self.index.objects(*object, k::RELATED_AGENT).next().is_none()
                };
                open.extend(as_node(triple.object).filter(|o| is_part(o) && seen.insert(*o)));
                triples.push(triple.into_owned());
            }
        }
        Ok(triples)
    }
}
