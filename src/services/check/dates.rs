//! Dates that cannot all be true. A finding needs every source's date to be against it, with room
//! for doubtful ones.

use super::lens::Lens;
use super::report::{Finding, Severity};
use crate::budget;
use crate::error::Result;
use crate::infer::as_node;
use crate::services::agent::{Dated, Kind, Life, Node, Occurrence, iri, text_of};
use crate::vocab::ns::shorten;
use oxrdf::{NamedNodeRef, TripleRef};
use rustc_hash::FxHashSet;
use std::rc::Rc;

const PARENT: NamedNodeRef = iri!(k: "parent");
const SPOUSE: NamedNodeRef = iri!(k: "spouse");

/// With their reciprocals, the links that may hold when one end is long gone or yet to come.
const ACROSS_TIME: [NamedNodeRef; 11] = [
    iri!(k: "ancestor"),
    iri!(k: "influenced"),
    iri!(k: "namedFor"),
    iri!(k: "publisher"),
    iri!(k: "predecessor"),
    iri!(k: "splitFrom"),
    iri!(k: "componentOfMerger"),
    iri!(k: "absorbedCorporateBody"),
    iri!(k: "appropriatedIdentity"),
    iri!(k: "distinguishedFrom"),
    iri!(k: "possiblyIdentifiedWith"),
];

/// The links that need both ends to have lived at one time, dated or not.
const CONTEMPORARY: [NamedNodeRef; 7] = [
    SPOUSE,
    iri!(k: "domesticPartner"),
    iri!(k: "friend"),
    iri!(k: "teacher"),
    iri!(k: "coWorker"),
    iri!(k: "fellowStudent"),
    iri!(k: "employer"),
];

const FIX: &str = "Correct the date, or point the link at the agent that is meant.";

/// Sources round a link to whole years, where they give a life to the day.
fn whole_year(date: &Dated) -> Dated {
    match date.iso() {
        Some(iso) => Dated::parse(&iso[..iso[1..].find('-').map_or(iso.len(), |at| at + 1)]),
        None => date.clone(),
    }
}

/// `lasts_for_life` is for kinship, which sources date by the life of either end.
fn is_outside(occurrence: &Occurrence, life: &Life, lasts_for_life: bool) -> bool {
    let Occurrence { start, end, date, .. } = occurrence;
    let [start, end, date] = [start, end, date].map(|date| date.as_ref().map(whole_year));
    let is_early = |date: &Option<Dated>| date.as_ref().is_some_and(|date| life.starts_after(date));
    let is_late = |date: &Option<Dated>| date.as_ref().is_some_and(|date| life.ends_before(date));
    is_early(&end)
        || is_late(&start)
        || !lasts_for_life
            && (is_early(&start) || is_late(&end) || is_early(&date) || is_late(&date))
}

impl<'a> Lens<'a> {
    pub(super) fn survey_dates(&self, findings: &mut Vec<Finding>) -> Result<()> {
        self.survey_lives(findings)?;
        let mut reported = FxHashSet::default();
        for node in self.agents.relationships() {
            budget::check()?;
            let occurrence = self.agents.occurrence(node);
            let mut links =
                if occurrence.is_dated() { self.agents.told_by(node) } else { continue };
            links.sort_by_key(|link| {
                std::cmp::Reverse(self.agents.meaning(link.predicate).forwards.len())
            });
            let most_specific = links.first().map(|link| link.predicate);
            for link in links.into_iter().filter(|link| Some(link.predicate) == most_specific) {
                let Some(ends) = self.heads(link) else { continue };
                let period = occurrence.period(|date| date.text.clone());
                // The records at both ends may give the link.
                if let Some(finding) = self.wrong_period(link, ends, &occurrence)?
                    && reported.insert((unordered(ends), period))
                {
                    findings.push(finding);
                }
            }
        }
        let reported = FxHashSet::from_iter(reported.into_iter().map(|(ends, _)| ends));
        self.survey_generations(findings)?;
        self.survey_contemporaries(reported, findings)
    }

    fn heads(&self, link: TripleRef<'a>) -> Option<[Node<'a>; 2]> {
        let ends = [link.subject, as_node(link.object)?];
        let is_role = ends.iter().any(|end| self.agents.is_relationship(*end));
        (!is_role).then(|| ends.map(|end| self.agents.head(end)))
    }

    fn life(&self, node: Node<'a>) -> Rc<Life> {
        self.lives.get(node, || Rc::new(self.agents.life(&self.agents.identity(node))))
    }

    fn warn(&self, rule: &'static str, message: String, nodes: &[Node]) -> Result<Finding> {
        let parties = nodes.iter().map(|node| self.party((*node).into()));
        let parties = parties.collect::<Result<Vec<_>>>()?;
        let fix =
            if rule == "reversed-dates" { "Correct one of the dates, or swap them." } else { FIX };
        Ok(Finding::new(rule, Severity::Warning, message, fix.to_owned(), parties))
    }

    fn quote_ends(&self, predicate: NamedNodeRef, [from, to]: [Node; 2]) -> Result<String> {
        let predicate = shorten(predicate.as_str());
        Ok(format!("{} {predicate} {}", self.party(from.into())?, self.party(to.into())?))
    }

    fn survey_lives(&self, findings: &mut Vec<Finding>) -> Result<()> {
        for agent in self.agents.all() {
            budget::check()?;
            let life = self.life(agent.head());
            if life.is_over_before(&life) {
                let [began, ended] = match agent.kind {
                    Some(Kind::Person) => ["birth", "death"],
                    _ => ["establishment", "termination"],
                };
                let message = format!(
                    "{}: the date of {ended}, {}, is before the date of {began}, {}.",
                    self.party(agent.head().into())?,
                    life.ends[0].text,
                    life.starts[0].text,
                );
                findings.push(self.warn("reversed-dates", message, &[agent.head()])?);
            }
        }
        Ok(())
    }

    fn wrong_period(
        &self,
        link: TripleRef<'a>,
        ends: [Node<'a>; 2],
        occurrence: &Occurrence,
    ) -> Result<Option<Finding>> {
        if let (Some(start), Some(end)) = (&occurrence.start, &occurrence.end)
            && end.is_surely_before(start)
        {
            let quote = self.quote_ends(link.predicate, ends)?;
            let message =
                format!("{quote}: it ends in {}, before its start in {}.", end.text, start.text);
            return self.warn("reversed-dates", message, &ends).map(Some);
        }
        let meaning = self.agents.meaning(link.predicate);
        let is = |broad: NamedNodeRef| meaning.implies(broad) || meaning.backwards.contains(&broad);
        if ACROSS_TIME.into_iter().any(is) {
            return Ok(None);
        }
        let lasts_for_life = is(iri!(k: "relative")) && !is(SPOUSE);
        for end in ends {
            let life = self.life(end);
            if !life.is_over_before(&life) && is_outside(occurrence, &life, lasts_for_life) {
                let message = format!(
                    "{}: its dates, {}, lie outside those of {}, {}.",
                    self.quote_ends(link.predicate, ends)?,
                    occurrence.period(|date| date.text.clone()).unwrap_or_default(),
                    self.party(end.into())?,
                    life.years().unwrap_or_default(),
                );
                return self.warn("outside-life", message, &ends).map(Some);
            }
        }
        Ok(None)
    }

    /// Each pair of agents that the designator joins, once, whether by a triple or by a node.
    pub(super) fn pairs(&self, designator: NamedNodeRef<'static>) -> Result<Vec<[Node<'a>; 2]>> {
        let mut pairs = Vec::new();
        for link in self.index.triples(None, Some(designator), None) {
            budget::check()?;
            pairs.extend(self.heads(link));
        }
        for link in self.agents.relationships().flat_map(|node| self.agents.told_by(node)) {
            budget::check()?;
            let meaning = self.agents.meaning(link.predicate);
            if meaning.implies(designator) {
                pairs.extend(self.heads(link));
            } else if meaning.backwards.contains(&designator) {
                pairs.extend(self.heads(link).map(|[a, b]| [b, a]));
            }
        }
        let mut seen = FxHashSet::default();
        pairs.retain(|pair| pair[0] != pair[1] && seen.insert(*pair));
        Ok(pairs)
    }

    /// Children with their parents. A step-parent may be of any age.
    pub(super) fn children_and_parents(&self) -> Result<Vec<[Node<'a>; 2]>> {
        let by_marriage = FxHashSet::from_iter(self.pairs(iri!(k: "stepParent"))?);
        Ok(self.pairs(PARENT)?.into_iter().filter(|pair| !by_marriage.contains(pair)).collect())
    }

    fn survey_generations(&self, findings: &mut Vec<Finding>) -> Result<()> {
        for ends @ [child, parent] in self.children_and_parents()? {
            budget::check()?;
            let births = &self.life(child).starts;
            let Some(birth) = births.first() else { continue };
            let life = self.life(parent);
            if births.iter().all(|birth| life.starts_after(birth)) {
                let message = format!(
                    "{}: the parent was born in {}, after the child in {}.",
                    self.quote_ends(PARENT, ends)?,
                    life.starts[0].text,
                    birth.text,
                );
                let fix =
                    "The link may be the wrong way round. If not, correct the date.".to_owned();
                findings.push(Finding { fix, ..self.warn("parent-younger", message, &ends)? });
            }
        }
        Ok(())
    }

    fn survey_contemporaries(
        &self,
        mut reported: FxHashSet<[Node<'a>; 2]>,
        findings: &mut Vec<Finding>,
    ) -> Result<()> {
        for designator in CONTEMPORARY {
            let is_symmetric = self.agents.meaning(designator).backwards.contains(&designator);
            for ends in self.pairs(designator)? {
                budget::check()?;
                if is_symmetric && ends != unordered(ends) {
                    continue;
                }
                let first = self.life(ends[0]);
                let Some(first_years) = first.years() else { continue };
                let second = self.life(ends[1]);
                let is_sound = |life: &Life| !life.is_over_before(life);
                if (first.is_over_before(&second) || second.is_over_before(&first))
                    && is_sound(&first)
                    && is_sound(&second)
                    && reported.insert(unordered(ends))
                {
                    let message = format!(
                        "{}: their dates, {first_years} and {}, do not overlap.",
                        self.quote_ends(designator, ends)?,
                        second.years().unwrap_or_default(),
                    );
                    findings.push(self.warn("outside-life", message, &ends)?);
                }
            }
        }
        Ok(())
    }
}

fn unordered(mut ends: [Node<'_>; 2]) -> [Node<'_>; 2] {
    ends.sort_by_key(|node| text_of(*node));
    ends
}
