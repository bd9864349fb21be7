//! Following the axioms one at a time. It finds proofs, and what a row of the table cannot hold: the
//! way from a statement to a class and back.

use super::axioms::as_node;
use super::hierarchy::{Direction, Hierarchy};
use super::restrictions::Restrictions;
use crate::vocab::Ends;
use indexmap::IndexMap;
use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, NamedOrBlankNodeRef, Term, TermRef, TripleRef};
use rustc_hash::FxBuildHasher;

/// Stands for any node or value, in a premise of `owl:someValuesFrom`.
pub(super) const ANY: NamedNodeRef = NamedNodeRef::new_unchecked("urn:kindred:any");

/// A triple whose property may be a blank node, as in `[ owl:inverseOf ex:p ]`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Fact<'a> {
    subject: NamedOrBlankNodeRef<'a>,
    property: NamedOrBlankNodeRef<'a>,
    object: TermRef<'a>,
}

impl<'a> From<TripleRef<'a>> for Fact<'a> {
    fn from(triple: TripleRef<'a>) -> Self {
        Self { subject: triple.subject, property: triple.predicate.into(), object: triple.object }
    }
}

impl<'a> Fact<'a> {
    pub fn as_triple(self) -> Option<TripleRef<'a>> {
        match self.property {
            NamedOrBlankNodeRef::NamedNode(predicate) => {
                Some(TripleRef::new(self.subject, predicate, self.object))
            }
            NamedOrBlankNodeRef::BlankNode(_) => None,
        }
    }
}

/// How a fact was first reached.
pub(super) struct Origin {
    /// The position of the fact before it.
    pub previous: usize,
    /// The numbers of the axioms between the two. Both are the same unless they are a restriction's.
    pub axioms: [usize; 2],
}

/// The start, which has no origin, and then every fact in order of distance.
pub(super) type Reached<'a> = IndexMap<Fact<'a>, Option<Origin>, FxBuildHasher>;

/// The axioms, arranged by the terms that they join.
pub(super) struct AxiomGraph {
    pub properties: Hierarchy,
    pub classes: Hierarchy,
    pub restrictions: Restrictions,
}

impl AxiomGraph {
    pub fn search<'a>(&'a self, start: TripleRef<'a>, direction: Direction) -> Reached<'a> {
        let mut reached = Reached::with_capacity_and_hasher(8, FxBuildHasher);
        reached.insert(start.into(), None);
        let mut previous = 0;
        while let Some((&fact, _)) = reached.get_index(previous) {
            let mut reach = |next, axioms| {
                reached.entry(next).or_insert(Some(Origin { previous, axioms }));
            };
            self.step_from_property(fact, direction, &mut reach);
            if fact.property == rdf::TYPE.into() {
                self.step_from_class(fact, direction, &mut reach);
            }
            previous += 1;
        }
        reached
    }

    fn step_from_property<'a>(
        &'a self,
        fact: Fact<'a>,
        direction: Direction,
        reach: &mut impl FnMut(Fact<'a>, [usize; 2]),
    ) {
        let Fact { subject, property, object } = fact;
        for (property, step) in
            self.properties.steps(property, direction, Ends::of(subject, object))
        {
            let next = match as_node(object).filter(|_| step.swaps) {
                Some(object) => Fact { subject: object, property, object: subject.into() },
                None => Fact { property, ..fact },
            };
            reach(next, [step.axiom; 2]);
        }
        if direction == Direction::Down && object == ANY.into() {
            // Some class may give the value. One step stands for them all, to keep the search small.
            if let Some(restriction) = self.restrictions.giving(property).next() {
                reach(Fact { property: rdf::TYPE.into(), ..fact }, restriction.axioms);
            }
            return;
        }
        for restriction in self.restrictions.met_by(property, object) {
            if direction == Direction::Up || restriction.value.is_some() {
                let object = restriction.class.as_ref().into();
                reach(Fact { subject, property: rdf::TYPE.into(), object }, restriction.axioms);
            }
        }
    }

    fn step_from_class<'a>(
        &'a self,
        fact: Fact<'a>,
        direction: Direction,
        reach: &mut impl FnMut(Fact<'a>, [usize; 2]),
    ) {
        let Some(class) = as_node(fact.object) else { return };
        for (class, step) in self.classes.steps(class, direction, Ends::IRIS) {
            reach(Fact { object: class.into(), ..fact }, [step.axiom; 2]);
        }
        let any = (direction == Direction::Down).then_some(ANY.into());
        if any == Some(fact.object) {
            for restriction in self.restrictions.all() {
                reach(Fact { property: restriction.property.as_ref(), ..fact }, restriction.axioms);
            }
        }
        for restriction in self.restrictions.defining(class) {
            if let Some(object) = restriction.value.as_ref().map(Term::as_ref).or(any) {
                let property = restriction.property.as_ref();
                reach(Fact { property, object, ..fact }, restriction.axioms);
            }
        }
    }
}
