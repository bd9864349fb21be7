//! Withholding from statements. One of them can give away others that come before or after it, so
//! all are surveyed before any is passed.

use super::choices::{ADDRESS, FORMER_NAMES, GENDER, Withheld};
use super::former_names::FormerNames;
use super::matcher::{Ends, Match, Matcher};
use super::named_values::NamedValues;
use super::traces::Traces;
use crate::budget;
use crate::error::Result;
use crate::infer::as_node;
use crate::input::catalog::StoredLink;
use crate::input::edit::Existing;
use crate::input::record::{Aliases, Description, Identity};
use crate::vocab::Vocabulary;
use crate::vocab::ns::{self, owl};
use oxrdf::vocab::rdf;
use oxrdf::{Literal, NamedNodeRef, Quad, Term, TermRef, Triple, TripleRef};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) struct Sieve {
    matcher: Matcher,
    has_learnt_axioms: bool,
    /// Every statement with one of these at an end is withheld: values and their parts, and
    /// descriptions of withheld links.
    nodes: FxHashMap<Term, Match>,
    named_values: NamedValues,
    former_names: FormerNames,
    traces: Traces,
    counts: BTreeMap<Arc<str>, u64>,
}

impl Sieve {
    /// None if nothing is withheld. `axioms` are the user's, which may align more properties to
    /// those that are.
    pub fn new(withheld: &Withheld, aliases: &Aliases, axioms: &[Triple]) -> Option<Self> {
        (!withheld.is_empty()).then(|| Self {
            matcher: Matcher::new(withheld.clone(), aliases.clone(), axioms.to_vec()),
            has_learnt_axioms: false,
            nodes: FxHashMap::default(),
            named_values: NamedValues::default(),
            former_names: FormerNames::default(),
            traces: Traces::default(),
            counts: BTreeMap::new(),
        })
    }

    /// The choice under which every statement with this predicate is withheld.
    pub fn choice_for(&mut self, predicate: NamedNodeRef) -> Option<Arc<str>> {
        self.matcher.property(predicate.as_str()).map(|found| found.choice)
    }

    /// Goes over the statements once, and again while that shows more to withhold.
    pub fn survey<I>(&mut self, quads: impl Fn() -> Result<I>) -> Result<()>
    where
        I: Iterator<Item = Result<Quad>>,
    {
        let each = |visit: &mut dyn FnMut(Quad)| {
            quads()?.try_for_each(|quad| budget::check().and(quad).map(&mut *visit))
        };
        let mut axioms = Vec::new();
        each(&mut |quad| {
            self.mark(&quad);
            if self.matcher.rules().would_change(quad.as_ref().into()) {
                axioms.push(quad.into());
            }
        })?;
        if !axioms.is_empty() {
            self.matcher.learn(axioms);
            self.has_learnt_axioms = true;
            each(&mut |quad| self.mark(&quad))?;
        }
        if !self.former_names.nodes.is_empty() {
            each(&mut |quad| self.former_names.spare_agent(&quad, self.matcher.rules()))?;
        }
        if !self.named_values.is_empty() {
            each(&mut |quad| {
                if self.matcher.property(quad.predicate.as_str()).is_none() {
                    self.named_values.spare(&quad, self.matcher.rules());
                }
            })?;
        }
        let mut known = 0;
        while known != self.nodes.len() + self.former_names.size() {
            known = self.nodes.len() + self.former_names.size();
            each(&mut |quad| self.follow(&quad))?;
        }
        if !self.traces.is_empty() {
            each(&mut |quad| self.spare_traces(&quad))?;
        }
        Ok(())
    }

    /// Notes what one statement shows to be withheld besides itself.
    fn mark(&mut self, quad: &Quad) {
        let subject = || Term::from(quad.subject.clone());
        if let Some(found) = self.matcher.property(quad.predicate.as_str()) {
            match found.ends {
                Ends::FormerNameIsObject => self.former_names.mark(quad.object.clone(), subject()),
                Ends::FormerNameIsSubject => self.former_names.mark(subject(), quad.object.clone()),
                Ends::Value | Ends::Name if is_only_a_value(&quad.object, &found) => {
                    self.nodes.insert(quad.object.clone(), Match { ends: Ends::Value, ..found });
                }
                Ends::Name => self.named_values.add(&quad.object, found),
                Ends::Value if *found.choice == *ADDRESS => {
                    self.named_values.add(&quad.object, found)
                }
                Ends::Value | Ends::Linked => {}
            }
        } else if let Some(found) = self.matcher.description(quad.as_ref().into()) {
            self.nodes.insert(subject(), Match { ends: Ends::Linked, ..found });
        } else if let Some(mut link) = StoredLink::read(quad)
            && let Some(found) = self.withholding_whole(&mut link)
        {
            self.traces.add(&link, &quad.graph_name, &found);
        }
    }

    fn withholding_whole(&mut self, link: &mut StoredLink) -> Option<Match> {
        let (designators, details) = link.wording();
        self.matcher.trim_link(designators, details).filter(|_| designators.is_empty())
    }

    /// Goes from a withheld node to its parts.
    fn follow(&mut self, quad: &Quad) {
        if self.former_names.size() > 0 {
            self.former_names.follow(quad, self.matcher.rules());
        }
        if !quad.object.is_blank_node() {
            return;
        }
        let subject = Term::from(quad.subject.clone());
        let as_name = self.former_names.nodes.contains(&subject).then(former_name);
        if let Some(found) = self.nodes.get(&subject).cloned().or(as_name)
            && (found.ends == Ends::Value || !self.may_lead_to_agent(quad.as_ref().into()))
        {
            self.nodes.entry(quad.object.clone()).or_insert(Match { ends: Ends::Value, ..found });
        }
    }

    fn may_lead_to_agent(&self, triple: TripleRef) -> bool {
        let ends = [rdf::SUBJECT, rdf::OBJECT, owl::ANNOTATED_SOURCE, owl::ANNOTATED_TARGET];
        ends.contains(&triple.predicate)
            || self.matcher.rules().concerns(triple)
            || Vocabulary::in_force().term(triple.predicate).is_some()
    }

    fn spare_traces(&mut self, quad: &Quad) {
        if let Some(mut link) = StoredLink::read(quad) {
            if self.withholding_whole(&mut link).is_none() {
                self.traces.spare_link(&link, &quad.graph_name);
            }
        } else if self.verdict(quad).is_none() {
            self.traces.spare_object(quad);
        }
    }

    fn verdict(&mut self, quad: &Quad) -> Option<Match> {
        let at_an_end = |nodes: &FxHashMap<Term, Match>| {
            let nodes = Some(nodes).filter(|nodes| !nodes.is_empty())?;
            nodes.get(&quad.subject.clone().into()).or(nodes.get(&quad.object)).cloned()
        };
        (self.matcher.statement(quad.predicate.as_ref(), quad.object.as_ref()))
            .or_else(|| at_an_end(&self.nodes))
            .or_else(|| self.named_values.find(quad).cloned())
            .or_else(|| self.former_names.are_revealed_by(quad).then(former_name))
            .or_else(|| self.traces.find(quad).cloned())
    }

    /// The statement, unless it is withheld. It must have been surveyed.
    pub fn pass(&mut self, mut quad: Quad) -> Option<Quad> {
        if let Some(renamed) = self.former_names.under_later_name(&quad) {
            self.count(former_name());
            return Some(renamed);
        }
        if let Some(found) = self.verdict(&quad) {
            self.count(found);
            return None;
        }
        if let Some(mut link) = StoredLink::read(&quad) {
            let (designators, details) = link.wording();
            if self.matcher.trim_link(designators, details).is_some() {
                let is_left = !designators.is_empty();
                quad.object = Literal::from(link.text().filter(|_| is_left)?).into();
            }
        }
        Some(quad)
    }

    /// Removes what is withheld from a record.
    pub(in crate::input) fn trim(
        &mut self,
        identity: &mut Identity,
        description: &mut Description,
    ) {
        self.matcher.trim(identity, description).into_iter().for_each(|found| self.count(found));
    }

    /// For what a record states whatever its description says, such as its identifiers.
    pub(in crate::input) fn passes_predicate(&mut self, predicate: NamedNodeRef) -> bool {
        self.matcher.property(predicate.as_str()).map(|found| self.count(found)).is_none()
    }

    /// The statements that were there before, and that those surveyed show to be withheld.
    pub fn removals(&mut self, existing: &dyn Existing) -> Result<Vec<Quad>> {
        let mut quads = FxHashSet::default();
        let axioms =
            if self.has_learnt_axioms { self.matcher.axioms().to_vec() } else { Vec::new() };
        let ends =
            axioms.iter().flat_map(|axiom| [axiom.subject.as_ref().into(), axiom.object.as_ref()]);
        for end in FxHashSet::<TermRef>::from_iter(ends) {
            let TermRef::NamedNode(term) = end else { continue };
            let is_property = self.choice_for(term).is_some();
            if is_property {
                quads.extend(existing.quads(None, Some(term), None, None)?);
            }
            if is_property || self.matcher.statement(rdf::TYPE, end).is_some() {
                quads.extend(existing.quads(None, None, Some(end), None)?);
            }
        }
        let mut described = FxHashSet::default();
        let mut cited = FxHashSet::default();
        loop {
            self.survey(|| Ok(quads.iter().cloned().map(Ok)))?;
            let known = described.len() + cited.len();
            let names = &self.former_names;
            let marked = self.nodes.keys().chain(&names.nodes).chain(&names.later_names);
            for end in marked.clone().filter(|end| cited.insert((*end).clone())) {
                quads.extend(existing.quads(None, None, Some(end.as_ref()), None)?);
            }
            let near = marked.chain(&names.bearers).chain(&names.other_names);
            for end in near.filter(|end| described.insert((*end).clone())) {
                if let Some(node) = as_node(end.as_ref()) {
                    quads.extend(existing.quads(Some(node), None, None, None)?);
                }
            }
            if known == described.len() + cited.len() {
                break;
            }
        }
        let withheld = |quad: &Quad| self.verdict(quad).map(|found| self.count(found)).is_some();
        Ok(quads.into_iter().filter(withheld).collect())
    }

    fn count(&mut self, found: Match) {
        *self.counts.entry(found.choice).or_default() += 1;
    }

    /// A line for the summary.
    pub fn report(&self) -> String {
        let counts = self.counts.iter();
        let counts = counts.map(|(choice, count)| format!("{count} under {}", ns::shorten(choice)));
        match self.counts.values().sum::<u64>() {
            0 => "Withheld nothing: no statement matched".to_owned(),
            1 => format!("Withheld 1 statement: {}", counts.collect::<String>()),
            total => format!("Withheld {total} statements: {}", Vec::from_iter(counts).join(", ")),
        }
    }
}

fn former_name() -> Match {
    Match { choice: FORMER_NAMES.into(), ends: Ends::FormerNameIsObject }
}

/// Whether nothing else needs the node. A place of birth, say, has other uses.
fn is_only_a_value(object: &Term, found: &Match) -> bool {
    match object {
        Term::BlankNode(_) => true,
        // Wikidata gives each statement an IRI, and each date, and the value hangs from that.
        Term::NamedNode(node) => {
            *found.choice == *GENDER
                || ["wikidata.org/entity/statement/", "wikidata.org/value/"]
                    .iter()
                    .any(|part| node.as_str().contains(part))
        }
        Term::Literal(_) => false,
    }
}
