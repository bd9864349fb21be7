//! Which links lack a link back, and which of those get one.

use std::collections::BTreeMap;
use std::rc::Rc;

use oxrdf::NamedNodeRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::faults::Faults;
use super::field::{Addition, Origin, Said, label};
use super::options::Options;
use super::report::{Outcome, Report};
use super::source::WorkingCopy;
use crate::error::Result;
use crate::input::catalog::{Holder, Index};
use crate::input::marc::Mapper;
use crate::input::marc::record::{Field, Record};
use crate::input::marc::tracing::{Statement, Tracing};
use crate::input::record::{Kind, Target};
use crate::vocab::Vocabulary;
use crate::vocab::ns::k;

/// Everything that one agent's record says about another agent of the file.
struct Bond {
    origin: Rc<Origin>,
    /// The position of the record at the other end, and its kind.
    target: usize,
    kind: Kind,
    label: String,
    said: Vec<Said>,
    links: usize,
}

pub(super) struct Planner<'a> {
    catalog: &'a Index,
    mapper: &'a Mapper,
    options: &'a Options,
    /// The positions of the records for names that several people share.
    undifferentiated: FxHashSet<usize>,
    /// By the agents at the two ends; sorted, so that the order of records does not matter.
    bonds: BTreeMap<(String, String), Bond>,
    /// Fields that are no plain link but point at an agent, or may: they too rule out a new field.
    mentions: FxHashSet<(String, String)>,
    /// The positions of the records that have a link, or that a link's heading or number names.
    involved: FxHashSet<usize>,
    report: Report,
}

impl<'a> Planner<'a> {
    pub fn new(
        catalog: &'a Index,
        mapper: &'a Mapper,
        options: &'a Options,
        undifferentiated: FxHashSet<usize>,
    ) -> Self {
        Self {
            catalog,
            mapper,
            options,
            undifferentiated,
            bonds: BTreeMap::new(),
            mentions: FxHashSet::default(),
            involved: FxHashSet::default(),
            report: Report::default(),
        }
    }

    pub fn follow_links(&mut self, position: usize, record: &Record) {
        if !self.catalog.is_current(position) || record.see_also().next().is_none() {
            return;
        }
        let mut identity = self.mapper.identity(record);
        self.catalog.amend(position, &mut identity);
        let Some(origin) = Origin::new(position, record, identity, self.catalog) else { return };
        let origin = Rc::new(origin);
        for (field, tracing) in self.mapper.tracings(record, &origin.identity) {
            self.follow(&origin, field, tracing);
        }
    }

    fn follow(&mut self, origin: &Rc<Origin>, field: Field<'_>, tracing: Tracing) {
        let Ok(target) = tracing.target else { return };
        let candidates = self.catalog.candidates(&target);
        let from = &origin.agent.iri;
        let Statement::Link { designators, coded } = tracing.statement else {
            return self.mentions.extend(candidates.into_iter().map(|to| (from.clone(), to.agent)));
        };
        self.involve(origin.position, &target, &candidates);
        self.report.account.count_unknown(tracing.unknown_terms.clone());
        let label = target.label;
        match &candidates[..] {
            [] => self.report.outside += 1,
            [only] if only.agent == *from => {
                let detail = format!("the link to \"{label}\" leads to this record");
                self.report.note(Outcome::ToItself, &origin.identity, detail);
            }
            [Holder { agent, position: Some(position), kind, .. }] => {
                let bond =
                    self.bonds.entry((from.clone(), agent.clone())).or_insert_with(|| Bond {
                        origin: Rc::clone(origin),
                        target: *position,
                        kind: *kind,
                        label,
                        said: Vec::new(),
                        links: 0,
                    });
                bond.said.extend(designators.into_iter().map(|designator| Said {
                    designator,
                    is_coded: coded,
                    field: field.into(),
                    unknown_terms: tracing.unknown_terms.clone(),
                }));
                bond.links += 1;
            }
            _ => {
                let detail = format!("{} records match \"{label}\"", candidates.len());
                self.report.note(Outcome::Ambiguous, &origin.identity, detail);
                self.mentions.extend(candidates.into_iter().map(|to| (from.clone(), to.agent)));
            }
        }
    }

    fn involve(&mut self, origin: usize, target: &Target, candidates: &[Holder]) {
        self.involved.insert(origin);
        self.involved.extend(candidates.iter().filter_map(|holder| holder.position));
        let by_heading = Target { identifiers: Vec::new(), ..target.clone() };
        let by_local_number = Target { key: String::new(), ..by_heading.clone() };
        for part in [by_heading, by_local_number] {
            let holders = self.catalog.candidates(&part);
            self.involved.extend(holders.iter().filter_map(|holder| holder.position));
        }
    }

    fn is_answered(&self, from: &str, to: &str) -> bool {
        let reverse = (to.to_owned(), from.to_owned());
        self.bonds.contains_key(&reverse) || self.mentions.contains(&reverse)
    }

    pub fn has_unanswered_links(&self) -> bool {
        self.bonds.keys().any(|(from, to)| !self.is_answered(from, to))
    }

    /// The keys of the records that a check of the links has to see.
    pub fn involved_records(&self, source: &WorkingCopy) -> Result<FxHashSet<String>> {
        let mut keys = FxHashSet::default();
        source.each_record(&mut drop, |position, entry| {
            if self.involved.contains(&position) {
                let mut identity = self.mapper.identity(&entry.record);
                self.catalog.amend(position, &mut identity);
                keys.insert(identity.key);
            }
            Ok(())
        })?;
        Ok(keys)
    }

    /// The fields to add, by the position of their record.
    pub fn finish(mut self, faults: &Faults) -> (FxHashMap<usize, Vec<Addition>>, Report) {
        let mut report = std::mem::take(&mut self.report);
        let mut additions: FxHashMap<usize, Vec<Addition>> = FxHashMap::default();
        for ((from, to), bond) in &self.bonds {
            let record = &bond.origin.identity;
            let back = self.bonds.get(&(to.clone(), from.clone()));
            if let Some(back) = back.filter(|back| !bond.agrees_with(back)) {
                if from < to {
                    let other = &back.origin.identity.control_number;
                    let [there, back] = [bond, back].map(Bond::labels);
                    let detail =
                        format!("calls {other} \"{there}\", and {other} calls it \"{back}\"");
                    report.note(Outcome::Disagrees, record, detail);
                }
            } else if self.is_answered(from, to) {
                report.answered += bond.links;
            } else if faults.is_withdrawn(from) || faults.is_withdrawn(to) {
                report.outside += bond.links;
            } else if let Some(finding) = faults.between(from, to) {
                report.note(Outcome::Faulted, record, finding.clone());
            } else if let Some(name) = self.undifferentiated_name(bond) {
                let detail = format!("\"{name}\" is the name of several people");
                report.note(Outcome::Undifferentiated, record, detail);
            } else {
                let answers = self.answers(bond, &mut report);
                additions.entry(bond.target).or_default().extend(answers);
            }
        }
        (additions, report)
    }

    fn undifferentiated_name<'b>(&self, bond: &'b Bond) -> Option<&'b String> {
        let origin = &bond.origin;
        let ends = [(bond.target, &bond.label), (origin.position, &origin.agent.heading.label)];
        let shared =
            ends.into_iter().find(|(position, _)| self.undifferentiated.contains(position));
        shared.map(|(_, name)| name)
    }

    fn answers(&self, bond: &Bond, report: &mut Report) -> Vec<Addition> {
        let (known, unknown): (Vec<_>, Vec<_>) =
            bond.said.iter().partition(|said| said.unknown_terms.is_empty());
        let mut terms = Vec::from_iter(unknown.iter().flat_map(|said| &said.unknown_terms));
        terms.dedup();
        for term in terms {
            let detail = format!("the link to \"{}\" has the unknown term \"{term}\"", bond.label);
            report.note(Outcome::UnknownTerm, &bond.origin.identity, detail);
        }
        let mut reciprocals: Vec<_> =
            known.iter().filter_map(|said| Some((reciprocal(said)?, *said))).collect();
        reciprocals.sort_by_key(|(designator, said)| (*designator, said.is_coded));
        reciprocals.dedup_by_key(|(designator, _)| *designator);
        let answer = |designator, said| {
            let profile = &self.options.profile;
            let answer = bond.origin.answer(said, designator, bond.kind, profile, self.mapper);
            answer.filter(|_| self.options.allows(designator))
        };
        let mut answers: Vec<_> =
            reciprocals.into_iter().map(|(designator, said)| answer(designator, said)).collect();
        // A bare link is answered only where nothing more is known.
        if answers.is_empty() && !known.is_empty() {
            answers.push(known.iter().find_map(|said| answer(k::RELATED_AGENT, said)));
        }
        report.not_chosen += answers.iter().filter(|answer| answer.is_none()).count();
        answers.into_iter().flatten().collect()
    }
}

/// The reciprocal of a designator that says more than that two agents are related.
fn reciprocal(said: &Said) -> Option<NamedNodeRef<'static>> {
    let reciprocal = Vocabulary::in_force().reciprocal(said.designator.as_ref())?;
    Some(reciprocal.iri.as_ref()).filter(|iri| *iri != k::RELATED_AGENT)
}

impl Bond {
    fn specific(&self) -> impl Iterator<Item = NamedNodeRef<'_>> {
        let specific = self.said.iter().filter(|said| reciprocal(said).is_some());
        specific.map(|said| said.designator.as_ref())
    }

    /// Two records disagree if both say how they are related, and nothing that they say fits together.
    fn agrees_with(&self, back: &Self) -> bool {
        let below = |narrow, broad| Vocabulary::in_force().is_at_or_below(narrow, broad);
        let fits = |ours| back.specific().any(|theirs| below(ours, theirs) || below(theirs, ours));
        [self, back].iter().any(|bond| bond.specific().next().is_none())
            || self.said.iter().filter_map(reciprocal).any(fits)
    }

    fn labels(&self) -> String {
        self.specific().map(label).collect::<Vec<_>>().join(", ")
    }
}
