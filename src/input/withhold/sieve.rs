//! Withholding from statements. One of them can give away others that come before or after it, so
//! all are surveyed before any is passed.

use super::choices::{GENDER, Withheld};
use super::matcher::{Ends, Match, Matcher};
use crate::budget;
use crate::error::Result;
use crate::infer::as_node;
use crate::input::catalog::StoredLink;
use crate::input::edit::Existing;
use crate::input::record::{Aliases, Description};
use crate::vocab::Vocabulary;
use crate::vocab::ns::{self, k};
use oxrdf::vocab::rdf;
use oxrdf::{GraphName, Literal, NamedNodeRef, Quad, Term, TermRef, Triple, TripleRef};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) struct Sieve {
    matcher: Matcher,
    has_learnt_axioms: bool,
    /// Every statement with one of these at an end is withheld: former names, the parts of values,
    /// and descriptions of withheld links.
    nodes: FxHashMap<Term, Match>,
    /// The names that are linked to a former one.
    later_names: FxHashSet<Term>,
    /// Those who have a former or a later name. They may give the former one's text as a label too.
    bearers: FxHashSet<Term>,
    former_texts: FxHashMap<String, Match>,
    /// What the withheld links of stored records have left in their graphs.
    traces: FxHashMap<(GraphName, Term), Match>,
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
            later_names: FxHashSet::default(),
            bearers: FxHashSet::default(),
            former_texts: FxHashMap::default(),
            traces: FxHashMap::default(),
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
        let mut axioms = Vec::new();
        for quad in quads()? {
            let quad = budget::check().and(quad)?;
            self.mark(&quad);
            if self.matcher.rules().would_change(quad.as_ref().into()) {
                axioms.push(quad.into());
            }
        }
        if !axioms.is_empty() {
            self.matcher.learn(axioms);
            self.has_learnt_axioms = true;
            quads()?.try_for_each(|quad| quad.map(|quad| self.mark(&quad)))?;
        }
        let mut known = 0;
        while known != self.nodes.len() + self.later_names.len() {
            known = self.nodes.len() + self.later_names.len();
            for quad in quads()? {
                self.follow(&budget::check().and(quad)?);
            }
        }
        Ok(())
    }

    /// Notes what one statement shows to be withheld besides itself.
    fn mark(&mut self, quad: &Quad) {
        let subject = || Term::from(quad.subject.clone());
        if let Some(found) = self.matcher.property(quad.predicate.as_str()) {
            match found.ends {
                Ends::FormerNameIsObject => self.mark_former(quad.object.clone(), subject(), found),
                Ends::FormerNameIsSubject => {
                    self.mark_former(subject(), quad.object.clone(), found)
                }
                Ends::Value if is_only_a_value(&quad.object, &found) => {
                    self.nodes.insert(quad.object.clone(), found);
                }
                Ends::Value | Ends::Linked => {}
            }
        } else if let Some(found) = self.matcher.description(quad.as_ref().into()) {
            self.nodes.insert(subject(), Match { ends: Ends::Linked, ..found });
        } else if let Some(mut link) = StoredLink::read(quad) {
            let (designators, details) = link.wording();
            let found = self.matcher.trim_link(designators, details);
            let Some(found) = found.filter(|_| designators.is_empty()) else { return };
            if found.ends == Ends::FormerNameIsObject {
                self.nodes.extend(link.placeholder().map(|node| (node.into(), found.clone())));
            }
            if matches!(found.ends, Ends::FormerNameIsObject | Ends::FormerNameIsSubject) {
                let traces = link.traces().map(|term| (quad.graph_name.clone(), term));
                self.traces.extend(traces.map(|trace| (trace, found.clone())));
            }
        }
    }

    fn mark_former(&mut self, former: Term, later: Term, found: Match) {
        let found = Match { ends: Ends::FormerNameIsObject, ..found };
        match former {
            Term::Literal(text) => self.former_texts.insert(text.value().to_owned(), found),
            node => self.nodes.insert(node, found),
        };
        self.bearers.insert(later.clone());
        self.later_names.insert(later);
    }

    /// Goes from a withheld node to its parts, and from a former name to its text and its bearer.
    fn follow(&mut self, quad: &Quad) {
        let subject = Term::from(quad.subject.clone());
        let is_name = |node: &Term| {
            self.later_names.contains(node)
                || self.nodes.get(node).is_some_and(|found| found.ends == Ends::FormerNameIsObject)
        };
        if is_name(&quad.object) {
            self.bearers.insert(subject.clone());
        } else if is_name(&subject) && !quad.object.is_literal() && quad.predicate != rdf::TYPE {
            self.bearers.insert(quad.object.clone());
        }
        let Some(found) = self.nodes.get(&subject).cloned() else { return };
        match &quad.object {
            Term::Literal(text)
                if found.ends == Ends::FormerNameIsObject
                    && self.is_label(quad.as_ref().into()) =>
            {
                self.former_texts.insert(text.value().to_owned(), found);
            }
            Term::BlankNode(_) if !self.may_lead_to_agent(quad.as_ref().into()) => {
                self.nodes
                    .entry(quad.object.clone())
                    .or_insert(Match { ends: Ends::Value, ..found });
            }
            _ => {}
        }
    }

    fn is_label(&self, triple: TripleRef) -> bool {
        let labels = [k::NAME_STRING, oxrdf::vocab::rdfs::LABEL];
        let mut is_label = labels.contains(&triple.predicate);
        let note = |implied: TripleRef| is_label |= labels.contains(&implied.predicate);
        self.matcher.rules().consequences(triple, note);
        is_label
    }

    fn may_lead_to_agent(&self, triple: TripleRef) -> bool {
        [rdf::SUBJECT, rdf::OBJECT].contains(&triple.predicate)
            || self.matcher.rules().concerns(triple)
            || Vocabulary::builtin().term(triple.predicate).is_some()
    }

    fn verdict(&mut self, quad: &Quad) -> Option<Match> {
        let found = self.matcher.property(quad.predicate.as_str());
        if found.is_some() || self.nodes.len() + self.later_names.len() + self.traces.len() == 0 {
            return found;
        }
        let subject = Term::from(quad.subject.clone());
        let as_text = match &quad.object {
            Term::Literal(text) if self.bearers.contains(&subject) => {
                self.former_texts.get(text.value())
            }
            _ => None,
        };
        let as_trace = || self.traces.get(&(quad.graph_name.clone(), quad.object.clone()));
        let at_an_end = self.nodes.get(&subject).or(self.nodes.get(&quad.object));
        at_an_end.or(as_text).or_else(as_trace).cloned()
    }

    /// The statement, unless it is withheld. It must have been surveyed.
    pub fn pass(&mut self, mut quad: Quad) -> Option<Quad> {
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
    pub(in crate::input) fn trim(&mut self, description: &mut Description) {
        self.matcher.trim(description).into_iter().for_each(|found| self.count(found));
    }

    /// For what a record states whatever its description says, such as its identifiers.
    pub(in crate::input) fn passes_predicate(&mut self, predicate: NamedNodeRef) -> bool {
        self.matcher.property(predicate.as_str()).map(|found| self.count(found)).is_none()
    }

    /// The statements that were there before, and that those surveyed show to be withheld.
    pub fn removals(&mut self, existing: &dyn Existing) -> Result<Vec<Quad>> {
        let mut quads = FxHashSet::default();
        if self.has_learnt_axioms {
            let axioms = self.matcher.axioms().to_vec();
            let ends = axioms
                .iter()
                .flat_map(|axiom| [axiom.subject.as_ref().into(), axiom.object.as_ref()]);
            for end in FxHashSet::<TermRef>::from_iter(ends) {
                if let TermRef::NamedNode(property) = end
                    && self.choice_for(property).is_some()
                {
                    quads.extend(existing.quads(None, Some(property), None, None)?);
                }
            }
        }
        let mut visited = FxHashSet::default();
        loop {
            self.survey(|| Ok(quads.iter().cloned().map(Ok)))?;
            let ends = self.nodes.keys().chain(&self.later_names);
            let ends: Vec<_> =
                ends.chain(&self.bearers).filter(|end| !visited.contains(*end)).cloned().collect();
            if ends.is_empty() {
                break;
            }
            for end in ends {
                let Some(node) = as_node(end.as_ref()) else {
                    visited.insert(end);
                    continue;
                };
                quads.extend(existing.quads(Some(node), None, None, None)?);
                if self.nodes.contains_key(&end) || self.later_names.contains(&end) {
                    quads.extend(existing.quads(None, None, Some(end.as_ref()), None)?);
                }
                visited.insert(end);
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

/// Whether nothing else needs the node. A place of birth, say, has other uses.
fn is_only_a_value(object: &Term, found: &Match) -> bool {
    match object {
        Term::BlankNode(_) => true,
        // Wikidata gives each statement an IRI, and the value hangs from that.
        Term::NamedNode(node) => {
            *found.choice == *GENDER || node.as_str().contains("wikidata.org/entity/statement/")
        }
        Term::Literal(_) => false,
    }
}
