//! What is wrong with one stated triple.

use super::breach::{Breach, ends};
use super::kinds::Kinds;
use super::lens::{Lens, Meaning};
use crate::error::Result;
use crate::infer::as_node;
use crate::vocab::shapes::{Constraint, Side};
use crate::vocab::{Term as Definition, Vocabulary};
use oxrdf::{NamedNode, TermRef, Triple, TripleRef};
use std::sync::Arc;

impl Lens<'_> {
    /// The IRIs in the triple that are in a vocabulary's namespace and are not its terms.
    pub(super) fn unknown_terms(&self, triple: TripleRef) -> Vec<NamedNode> {
        let terms: [TermRef; 3] = [triple.predicate.into(), triple.object, triple.subject.into()];
        let unknown = terms.into_iter().filter_map(|term| match term {
            TermRef::NamedNode(iri) if Vocabulary::in_force().is_unknown(iri) => Some(iri),
            _ => None,
        });
        let mut unknown = Vec::from_iter(unknown.map(NamedNode::from));
        if unknown.is_empty() {
            unknown.extend(self.declared.unknown_in(self.index, triple).map(NamedNode::from));
        }
        unknown
    }

    /// What the link breaks under its most specific meaning that is broken at all, so that a wrong
    /// `parent` is not also a wrong `relative`. Violations displace advice.
    pub(super) fn breaches(&self, link: TripleRef) -> Result<Vec<Breach>> {
        let mut advice = Vec::new();
        for meaning in self.meanings(link.predicate).iter() {
            let &Meaning { ref term, swapped, .. } = meaning;
            if !self.means(link, term, swapped) {
                continue;
            }
            let mut violations = Vec::new();
            for &(constraint, kinds) in &meaning.constraints {
                if self.breaks(term, ends(link, swapped), constraint, kinds)? {
                    let list = if constraint.is_advice() { &mut advice } else { &mut violations };
                    list.push(Breach { term: Arc::clone(term), swapped, constraint });
                }
            }
            if !violations.is_empty() {
                return Ok(violations);
            }
        }
        Ok(advice)
    }

    /// A role of schema.org stands where an agent would, and has no reciprocal to state.
    pub(super) fn passes_through_a_role(&self, link: TripleRef) -> bool {
        let mut ends = [Some(link.subject), as_node(link.object)].into_iter().flatten();
        ends.any(|end| self.agents.is_relationship(end))
            && Vocabulary::in_force().term(link.predicate).is_none()
    }

    /// Another vocabulary's link may imply a term only for some kinds of end: not for text, say.
    pub(super) fn means(&self, link: TripleRef, term: &Definition, swapped: bool) -> bool {
        if link.predicate == term.iri || link.subject.is_named_node() && link.object.is_named_node()
        {
            return true;
        }
        let [subject, object] = ends(link, swapped);
        let implied = as_node(subject).map(|subject| TripleRef::new(subject, &term.iri, object));
        implied.is_some_and(|implied| self.index.contains(implied))
    }

    pub(super) fn breaks(
        &self,
        term: &Definition,
        [subject, object]: [TermRef; 2],
        constraint: Constraint,
        kinds: Kinds,
    ) -> Result<bool> {
        let end = if constraint.side() == Some(Side::Subject) { subject } else { object };
        Ok(match constraint {
            Constraint::NoLiteral => object.is_literal() || subject.is_literal(),
            Constraint::NoSelfLink => subject == object,
            Constraint::Kind(_) | Constraint::UsualKind(_) => kinds.rule_out(self.classes(end)?),
            Constraint::KindOfBearer(_) => {
                self.bearers(end)?.classes.iter().any(|classes| kinds.rule_out(*classes))
            }
            Constraint::SameKind(_) => {
                let theirs = self.classes(object)?;
                kinds.include(self.classes(subject)?)
                    && kinds.rule_out(theirs)
                    && Kinds::new(&Constraint::Kind(Side::Object).kinds(term)).include(theirs)
            }
            Constraint::OneBearer => {
                let (ours, theirs) = (self.bearers(subject)?, self.bearers(object)?);
                let (ours, theirs) = (&ours.nodes, &theirs.nodes);
                !ours.is_empty() && !theirs.is_empty() && ours.is_disjoint(theirs)
            }
        })
    }

    /// The stated triples that run from the link's object back to its subject.
    pub(super) fn links_back(&self, link: TripleRef) -> Result<Vec<Triple>> {
        match as_node(link.object) {
            Some(object) => self.stated(Some(object), None, Some(link.subject.into())),
            None => Ok(Vec::new()),
        }
    }

    /// Whether the triple, read in its own direction, implies the designator.
    pub(super) fn says(&self, triple: &Triple, designator: &NamedNode) -> bool {
        self.meanings(triple.predicate.as_ref())
            .iter()
            .any(|meaning| meaning.term.iri == *designator)
    }

    /// A one-way designator that the link implies, with a stated triple that implies it the other way round.
    pub(super) fn contradiction(
        &self,
        link: TripleRef,
    ) -> Result<Option<(Arc<Definition>, Triple)>> {
        for meaning in self.meanings(link.predicate).iter() {
            let Some(designator) = meaning.term.designator.as_ref().filter(|d| d.one_way) else {
                continue;
            };
            let mut against = self.links_back(link)?;
            against.retain(|back| self.says(back, &meaning.term.iri));
            let alongside = self.stated(Some(link.subject), None, Some(link.object))?;
            against.extend(
                alongside.into_iter().filter(|other| self.says(other, &designator.reciprocal)),
            );
            if let Some(other) = against.into_iter().min_by_key(Triple::to_string) {
                return Ok(Some((Arc::clone(&meaning.term), other)));
            }
        }
        Ok(None)
    }
}
