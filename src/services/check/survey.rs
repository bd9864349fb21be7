//! Checking a whole dataset, in one pass over its triples and one over its agents.

use super::lens::Lens;
use super::party::Party;
use super::report::{Cause, Finding, Report, Rule};
use crate::budget;
use crate::error::Result;
use crate::infer::as_node;
use crate::services::agent::Node;
use oxrdf::vocab::rdfs;
use oxrdf::{NamedNode, TermRef, TripleRef};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// How many namesakes a message spells out.
const NAMED_IN_MESSAGE: usize = 5;

impl<'a> Lens<'a> {
    /// Every finding. Notes are many and cost the most, so they can be left out.
    pub fn survey(&self, with_notes: bool) -> Result<Report> {
        let mut findings = Vec::new();
        let mut contradictions = FxHashMap::<_, Finding>::default();
        for link in self.index.stated(None, None, None) {
            budget::check()?;
            for term in self.unknown_terms(link) {
                findings.push(self.unknown_term(link, term)?);
            }
            let breaches = self.breaches(link)?;
            let is_violation = breaches.iter().any(|breach| !breach.constraint.is_advice());
            findings.extend(self.wrong_link(link, breaches)?);
            if is_violation || self.passes_through_a_role(link) {
                continue;
            }
            if let Some((term, other)) = self.contradiction(link)? {
                // Both links find the contradiction; the one that sorts first reports it.
                let mut pair = [link.to_string(), other.to_string()];
                pair.sort();
                if pair[0] == link.to_string() || !contradictions.contains_key(&pair) {
                    contradictions.insert(pair, self.contradictory_links(link, &term, &other)?);
                }
            } else if with_notes && let Some(reciprocal) = self.unstated_reciprocal(link)? {
                findings.push(self.missing_reciprocal(link, &reciprocal)?);
            }
        }
        findings.extend(contradictions.into_values());
        self.survey_circles(&mut findings)?;
        self.survey_dates(&mut findings)?;
        self.survey_joins(&mut findings)?;
        self.survey_agents(&mut findings)?;
        Ok(Report::new(findings))
    }

    fn unstated_reciprocal(&self, link: TripleRef<'a>) -> Result<Option<NamedNode>> {
        let meanings = self.meanings(link.predicate);
        let mut meanings =
            meanings.iter().filter(|meaning| self.means(link, &meaning.term, meaning.swapped));
        let designator = meanings.find_map(|meaning| meaning.term.designator.as_ref());
        let (Some(designator), Some(object)) = (designator, as_node(link.object)) else {
            return Ok(None);
        };
        if self.links_back(link)?.iter().any(|back| self.says(back, &designator.reciprocal)) {
            return Ok(None);
        }
        if self.is_stated_by_another_description(link, object, &designator.reciprocal) {
            return Ok(None);
        }
        let described = self.classes(link.object)? != 0 || self.party(link.object)?.label.is_some();
        if !described || self.is_placeholder(object)? {
            return Ok(None);
        }
        // A MARC record has nowhere to put a link from a variant name.
        if !designator.names_of.is_empty() && self.party(link.object)?.record.is_some() {
            return Ok(None);
        }
        Ok(Some(designator.reciprocal.clone()))
    }

    fn is_stated_by_another_description(
        &self,
        link: TripleRef<'a>,
        object: Node<'a>,
        reciprocal: &NamedNode,
    ) -> bool {
        let ends = [link.subject, object];
        if ends.iter().all(|end| self.agents.is_alone(*end)) {
            return false;
        }
        let [subject, object] = ends.map(|end| self.agents.identity(end));
        let pairs = object.members.iter().flat_map(|a| subject.members.iter().map(move |b| (a, b)));
        let mut back =
            pairs.flat_map(|(a, b)| self.index.stated(Some(*a), None, Some((*b).into())));
        back.any(|back| self.says(&back.into_owned(), reciprocal))
    }

    fn survey_agents(&self, findings: &mut Vec<Finding>) -> Result<()> {
        let mut bearers = FxHashMap::<TermRef, Vec<_>>::default();
        for agent in self.agents.all() {
            budget::check()?;
            let labels =
                agent.descriptions.iter().flat_map(|n| self.index.objects(*n, rdfs::LABEL));
            let labels = Vec::from_iter(labels);
            if labels.is_empty()
                && self.agents.label(&agent).is_none()
                && self.names(agent.head().into())?.is_empty()
            {
                findings.push(nameless(self.party(agent.head().into())?));
            }
            if !self.agents.is_placeholder(&agent) {
                for label in labels {
                    let namesakes = bearers.entry(label).or_default();
                    if namesakes.last() != Some(&agent.head()) {
                        namesakes.push(agent.head());
                    }
                }
            }
        }
        for (label, mut namesakes) in bearers.into_iter().filter(|(_, agents)| agents.len() > 1) {
            namesakes.sort_by_cached_key(ToString::to_string);
            let parties = namesakes.iter().map(|agent| self.party((*agent).into()));
            findings.push(shared_access_point(label, parties.collect::<Result<_>>()?));
        }
        Ok(())
    }
}

fn nameless(agent: Arc<Party>) -> Finding {
    Finding {
        rule: Rule::NoName,
        message: format!("{agent} is an agent with no name."),
        fix: "Give it an rdfs:label or a k:preferredName.".to_owned(),
        link: None,
        agents: vec![agent],
        cause: Cause::None,
    }
}

fn shared_access_point(label: TermRef, agents: Vec<Arc<Party>>) -> Finding {
    let text = match label {
        TermRef::Literal(literal) => literal.value().to_owned(),
        other => other.to_string(),
    };
    let key = |agent: &Arc<Party>| agent.record.clone().unwrap_or_else(|| agent.node.to_string());
    let keys: Vec<_> = agents.iter().take(NAMED_IN_MESSAGE).map(key).collect();
    let rest = if agents.len() > keys.len() { " and others" } else { "" };
    Finding {
        rule: Rule::SharedAccessPoint,
        message: format!(
            "“{text}” is the access point of {} agents: {}{rest}.",
            agents.len(),
            keys.join(", ")
        ),
        fix: "Merge them if they are one; else add dates or another element that tells them apart."
            .to_owned(),
        link: None,
        agents,
        cause: Cause::None,
    }
}
