//! Which links lack a link back, and the field that would be one.

use std::collections::BTreeMap;
use std::rc::Rc;

use oxrdf::{NamedNode, NamedNodeRef};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Finding, Options, Outcome, Report};
use crate::input::catalog::{Holder, Index};
use crate::input::marc::name_parts;
use crate::input::marc::record::{DELIMITER, Field, OwnedField as NewField, Record, push_subfield};
use crate::input::marc::tracing::{PREDECESSOR, SUCCESSOR, Statement};
use crate::input::record::Target;
use crate::vocab::Vocabulary;
use crate::vocab::ns::k;

/// A record with links, as another record would cite it.
struct Origin {
    control_number: String,
    /// The 1XX, retagged as a 5XX.
    heading: NewField,
    citation: Option<String>,
    has_namesake: bool,
}

/// Everything that one agent's record says about another agent of the file.
struct Bond {
    origin: Rc<Origin>,
    /// The record at the other end.
    target: usize,
    /// Each designator, and whether it was given as a code in `$w`.
    designators: Vec<(NamedNode, bool)>,
    by_identifier: bool,
    links: usize,
}

pub(super) struct Planner<'a> {
    catalog: &'a Index,
    options: &'a Options,
    /// By the agents at the two ends; sorted, so that the order of records does not matter.
    bonds: BTreeMap<(String, String), Bond>,
    /// Fields that are no plain link but point at an agent, or may: they too rule out a new field.
    mentions: FxHashSet<(String, String)>,
    report: Report,
}

impl<'a> Planner<'a> {
    pub(super) fn new(catalog: &'a Index, options: &'a Options) -> Self {
        Self {
            catalog,
            options,
            bonds: BTreeMap::new(),
            mentions: FxHashSet::default(),
            report: Report::default(),
        }
    }

    pub(super) fn follow_links(&mut self, index: usize, record: &Record) {
        if !self.catalog.is_current(index) || record.see_also().next().is_none() {
            return;
        }
        let identity = self.options.mapper.identity(record);
        let (Ok(agent), Some(heading)) = (&identity.agent, record.heading()) else { return };
        let by_heading = Target::headed(agent.heading.clone(), Vec::new());
        let origin = Rc::new(Origin {
            control_number: identity.control_number.clone(),
            heading: as_see_also(heading),
            citation: identity.citation(),
            has_namesake: self.catalog.candidates(&by_heading).len() > 1,
        });
        for (_, tracing) in self.options.mapper.tracings(record, &identity) {
            let Ok(target) = tracing.target else { continue };
            let candidates = self.catalog.candidates(&target);
            let label = &target.label;
            match (tracing.statement, &candidates[..]) {
                (Statement::Link { .. }, []) => self.report.outside += 1,
                (Statement::Link { .. }, [only]) if only.agent == agent.iri => {
                    self.report.leave(
                        Outcome::ToItself,
                        &origin,
                        format!("the link to \"{label}\" leads to this record"),
                    );
                }
                (
                    Statement::Link { designators, coded },
                    [Holder { agent: other, position: Some(index), .. }],
                ) => {
                    let new = || Bond {
                        origin: origin.clone(),
                        target: *index,
                        designators: Vec::new(),
                        by_identifier: false,
                        links: 0,
                    };
                    let bond =
                        self.bonds.entry((agent.iri.clone(), other.clone())).or_insert_with(new);
                    bond.designators
                        .extend(designators.into_iter().map(|designator| (designator, coded)));
                    bond.by_identifier |= !target.identifiers.is_empty();
                    bond.links += 1;
                }
                (statement, _) => {
                    if matches!(statement, Statement::Link { .. }) {
                        self.report.leave(
                            Outcome::Ambiguous,
                            &origin,
                            format!("{} records match \"{label}\"", candidates.len()),
                        );
                    }
                    self.mentions.extend(
                        candidates.into_iter().map(|other| (agent.iri.clone(), other.agent)),
                    );
                }
            }
        }
    }

    /// The fields to add, by the index of their record.
    pub(super) fn finish(mut self) -> (FxHashMap<usize, Vec<NewField>>, Report) {
        let mut additions: FxHashMap<usize, Vec<NewField>> = FxHashMap::default();
        for ((from, to), bond) in &self.bonds {
            let reverse = (to.clone(), from.clone());
            match self.bonds.get(&reverse) {
                Some(back) if !agree(bond, back) => {
                    if from < to {
                        let other = &back.origin.control_number;
                        let detail = format!(
                            "calls {other} \"{}\", and {other} calls it \"{}\"",
                            bond.labels(),
                            back.labels()
                        );
                        self.report.leave(Outcome::Disagrees, &bond.origin, detail);
                    }
                }
                None if !self.mentions.contains(&reverse) => {
                    for (designator, coded) in bond.reciprocals() {
                        if self.options.allows(designator) {
                            additions
                                .entry(bond.target)
                                .or_default()
                                .push(bond.mirror(designator, coded));
                        } else {
                            self.report.not_chosen += 1;
                        }
                    }
                }
                _ => self.report.answered += bond.links,
            }
        }
        (additions, self.report)
    }
}

fn as_see_also(heading: Field<'_>) -> NewField {
    // The second indicator is undefined, though old records have a digit there.
    let mut content = String::from_iter([heading.indicator(0), ' ']);
    name_parts(heading).for_each(|(code, value)| push_subfield(&mut content, code, value));
    NewField { tag: format!("5{}", &heading.tag[1..]), content }
}

/// Two records disagree if both say how they are related, and nothing that they say fits together.
fn agree(bond: &Bond, back: &Bond) -> bool {
    let below = |narrow, broad| Vocabulary::builtin().is_at_or_below(narrow, broad);
    let (expected, found) = (bond.specific_reciprocals(), back.specific());
    let fits = |(a, _): &(_, bool)| found.iter().any(|b| below(*a, *b) || below(*b, *a));
    expected.is_empty() || found.is_empty() || expected.iter().any(fits)
}

/// The reciprocal of a designator that says more than that two agents are related.
fn reciprocal(designator: &NamedNode) -> Option<NamedNodeRef<'static>> {
    let reciprocal = Vocabulary::builtin().reciprocal(designator.as_ref())?;
    Some(reciprocal.iri.as_ref()).filter(|iri| *iri != k::RELATED_AGENT)
}

/// As RDA writes a designator in `$i`.
fn label(designator: NamedNodeRef<'_>) -> String {
    let label =
        Vocabulary::builtin().term(designator).map_or(designator.as_str(), |term| &term.label);
    let mut letters = label.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

impl Bond {
    fn specific(&self) -> Vec<NamedNodeRef<'_>> {
        let designators = self.designators.iter().map(|(designator, _)| designator);
        designators
            .filter(|designator| reciprocal(designator).is_some())
            .map(NamedNode::as_ref)
            .collect()
    }

    fn specific_reciprocals(&self) -> Vec<(NamedNodeRef<'static>, bool)> {
        let mut found: Vec<_> = self
            .designators
            .iter()
            .filter_map(|(designator, coded)| Some((reciprocal(designator)?, *coded)))
            .collect();
        found.sort_unstable();
        found.dedup_by_key(|(designator, _)| *designator);
        found
    }

    /// What the other record should say: a bare link only where nothing more is known.
    fn reciprocals(&self) -> Vec<(NamedNodeRef<'static>, bool)> {
        let specific = self.specific_reciprocals();
        if specific.is_empty() { vec![(k::RELATED_AGENT, false)] } else { specific }
    }

    fn labels(&self) -> String {
        self.specific().into_iter().map(label).collect::<Vec<_>>().join(", ")
    }

    fn mirror(&self, designator: NamedNodeRef<'_>, coded: bool) -> NewField {
        let Origin { heading, citation, has_namesake, .. } = &*self.origin;
        let (indicators, name) =
            heading.content.split_at(heading.content.find(DELIMITER).unwrap_or_default());
        let mut content = indicators.to_owned();
        if coded && designator == PREDECESSOR {
            push_subfield(&mut content, 'w', "a");
        } else if coded && designator == SUCCESSOR {
            push_subfield(&mut content, 'w', "b");
        } else if designator != k::RELATED_AGENT {
            push_subfield(&mut content, 'w', "r");
            push_subfield(&mut content, 'i', &format!("{}:", label(designator)));
        }
        content.push_str(name);
        if let Some(citation) = citation.as_ref().filter(|_| self.by_identifier || *has_namesake) {
            push_subfield(&mut content, '0', citation);
        }
        NewField { tag: heading.tag.clone(), content }
    }
}

impl Options {
    /// Choosing a designator chooses those below it, except that related agent means the bare link.
    fn allows(&self, designator: NamedNodeRef<'_>) -> bool {
        let covers = |chosen: &NamedNode| match *chosen == k::RELATED_AGENT {
            true => designator == k::RELATED_AGENT,
            false => Vocabulary::builtin().is_at_or_below(designator, chosen.as_ref()),
        };
        (self.only.is_empty() || self.only.iter().any(covers)) && !self.except.iter().any(covers)
    }
}

impl Report {
    fn leave(&mut self, outcome: Outcome, origin: &Origin, detail: String) {
        self.findings.push(Finding {
            outcome,
            control_number: origin.control_number.clone(),
            detail,
        });
    }
}
