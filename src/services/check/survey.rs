//! Checking a whole dataset, in one pass over its triples and one over its agents.

use super::lens::Lens;
use super::links::unknown_terms;
use super::party::Party;
use super::report::{Cause, Finding, Report, Rule};
use crate::budget;
use crate::error::Result;
use crate::infer::as_node;

use crate::vocab::ns::k;
use oxrdf::vocab::rdfs;
use oxrdf::{NamedNode, Term, TripleRef};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// How many namesakes a message spells out.
const NAMED_IN_MESSAGE: usize = 5;

impl Lens<'_> {
    /// Every finding. Notes are many and cost the most, so they can be left out.
    pub fn survey(&self, with_notes: bool) -> Result<Report> {
        let mut findings = Vec::new();
        let mut contradictions = FxHashMap::<_, Finding>::default();
        for link in self.index.stated(None, None, None) {
            budget::check()?;
            for term in unknown_terms(link) {
                findings.push(self.unknown_term(link, term)?);
            }
            let breaches = self.breaches(link)?;
            let is_violation = breaches.iter().any(|breach| !breach.constraint.is_advice());
            findings.extend(self.wrong_link(link, breaches)?);
            if is_violation {
                continue;
            }
            if let Some((term, other)) = self.contradiction(link)? {
                // Both links find the contradiction; the one that sorts first reports it.
                let mut pair = [link.to_string(), other.to_string()];
                pair.sort();
                if pair[0] == link.to_string() || !contradictions.contains_key(&pair) {
                    contradictions.insert(pair, self.contradictory_links(link, term, &other)?);
                }
            } else if with_notes && let Some(reciprocal) = self.unstated_reciprocal(link)? {
                findings.push(self.missing_reciprocal(link, reciprocal)?);
            }
        }
        findings.extend(contradictions.into_values());
        self.survey_agents(&mut findings)?;
        Ok(Report::new(findings))
    }

    fn unstated_reciprocal(&self, link: TripleRef) -> Result<Option<&'static NamedNode>> {
        let meanings = self.meanings(link.predicate);
        let mut meanings =
            meanings.iter().filter(|meaning| self.means(link, meaning.term, meaning.swapped));
        let designator = meanings.find_map(|meaning| meaning.term.designator.as_ref());
        let (Some(designator), Some(object)) = (designator, as_node(link.object)) else {
            return Ok(None);
        };
        if self.links_back(link)?.iter().any(|back| self.says(back, &designator.reciprocal)) {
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
        Ok(Some(&designator.reciprocal))
    }

    fn survey_agents(&self, findings: &mut Vec<Finding>) -> Result<()> {
        let agents = self.members(k::AGENT)?;
        let mut bearers = FxHashMap::<Term, Vec<_>>::default();
        for agent in &agents {
            let labels = self.values(agent.as_ref().into(), rdfs::LABEL)?;
            if labels.is_empty() && self.names(agent.as_ref().into())?.is_empty() {
                findings.push(nameless(self.party(agent.as_ref().into())?));
            }
            if !self.is_placeholder(agent.as_ref())? {
                labels.into_iter().for_each(|label| bearers.entry(label).or_default().push(agent));
            }
        }
        for (label, mut namesakes) in bearers.into_iter().filter(|(_, agents)| agents.len() > 1) {
            namesakes.sort_by_cached_key(ToString::to_string);
            let parties = namesakes.iter().map(|agent| self.party(agent.as_ref().into()));
            findings.push(shared_access_point(&label, parties.collect::<Result<_>>()?));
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

fn shared_access_point(label: &Term, agents: Vec<Arc<Party>>) -> Finding {
    let text = match label {
        Term::Literal(literal) => literal.value().to_owned(),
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
