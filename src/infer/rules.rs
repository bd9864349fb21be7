//! The rules prp-inv, prp-symp, prp-spo1, prp-eqp, cax-sco, cax-eqc, cls-hv1, cls-hv2 and cls-svf2 of
//! [OWL 2 RL](https://www.w3.org/TR/owl2-profiles/#OWL_2_RL). Each has one data premise, so the
//! axioms compile to a table from a predicate or a class to its consequences.

use super::axioms::{Axiom, as_node, is_axiom};
use super::hierarchy::{Direction, Hierarchy, Step};
use super::restrictions::Restrictions;
use super::search::{ANY, AxiomGraph, Fact};
use crate::vocab::{self, Ends, Vocabulary};
use indexmap::IndexSet;
use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, NamedOrBlankNodeRef, TermRef, Triple, TripleRef};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::sync::{Arc, LazyLock};

/// A subject, a predicate and an object to look up. `None` stands for any.
pub(crate) type TriplePattern<'a> =
    (Option<NamedOrBlankNodeRef<'a>>, Option<NamedNodeRef<'a>>, Option<TermRef<'a>>);

/// Stand-ins for the two ends of a statement, to ask the table about a predicate.
pub(crate) const THIS: NamedNodeRef = NamedNodeRef::new_unchecked("urn:kindred:this");
pub(crate) const THAT: NamedNodeRef = NamedNodeRef::new_unchecked("urn:kindred:that");

/// The rule table: the axioms of the vocabulary in force, the alignments, and any axioms of the user's.
pub(crate) struct Rules {
    axioms: Vec<Triple>,
    /// Where the user's begin among them.
    first_added: usize,
    known: FxHashSet<Triple>,
    graph: AxiomGraph,
    /// An axiom makes `rdf:type` follow from another property or imply one, so no row of the table
    /// is sure to be all that follows.
    types_are_linked: bool,
}

impl Rules {
    pub fn builtin() -> Arc<Self> {
        static BUILTIN: LazyLock<Arc<Rules>> = LazyLock::new(|| Arc::new(Rules::compile(&[])));
        Arc::clone(&BUILTIN)
    }

    /// The built-in rules and those of the axioms among `triples`.
    pub fn with_axioms<'a>(triples: impl IntoIterator<Item = TripleRef<'a>>) -> Arc<Self> {
        let builtin = Self::builtin();
        let added: Vec<_> =
            triples.into_iter().filter(|triple| builtin.would_change(*triple)).collect();
        if added.is_empty() { builtin } else { Arc::new(Self::compile(&added)) }
    }

    fn compile(added: &[TripleRef]) -> Self {
        let mut properties = Hierarchy::default();
        let mut classes = Hierarchy::default();
        let mut axioms = Vec::new();
        let mut known = FxHashSet::default();
        let local = Vocabulary::in_force().local_triples();
        let builtin = vocab::published_triples().iter().chain(vocab::blank_node_alignments());
        let builtin = builtin.chain(&local).map(|triple| (triple.as_ref(), false));
        let mut first_added = 0;
        for (triple, is_added) in builtin.chain(added.iter().map(|triple| (*triple, true))) {
            let Some(axiom) = Axiom::read(triple).filter(|_| known.insert(triple.into_owned()))
            else {
                continue;
            };
            let number = axioms.len();
            axioms.push(triple.into_owned());
            first_added += usize::from(!is_added);
            let (hierarchy, above, swaps, both_ways) = match axiom {
                Axiom::Property { above, swaps, both_ways } => {
                    (&mut properties, above, swaps, both_ways)
                }
                Axiom::Class { above, both_ways } => (&mut classes, above, false, both_ways),
                Axiom::OnProperty(_) | Axiom::HasValue(_) | Axiom::HasAnyValue => continue,
            };
            let step = Step { swaps, condition: vocab::condition_of(triple), axiom: number };
            hierarchy.add(triple.subject, above, step);
            if both_ways {
                hierarchy.add(above, triple.subject, step);
            }
        }
        let restrictions = Restrictions::among(&axioms);
        for restriction in restrictions.all() {
            properties.mark_in_restriction(restriction.property.as_ref());
            classes.mark_in_restriction(restriction.class.as_ref());
        }
        let types_are_linked = properties.contains(rdf::TYPE.into());
        let graph = AxiomGraph { properties, classes, restrictions };
        Self { axioms, first_added, known, graph, types_are_linked }
    }

    /// The user's axioms.
    pub fn added(&self) -> &[Triple] {
        &self.axioms[self.first_added..]
    }

    /// Whether the triple is an axiom that the table does not have.
    pub fn would_change(&self, triple: TripleRef) -> bool {
        is_axiom(triple) && !self.known.contains(&triple.into_owned())
    }

    /// Whether any rule can start from the triple or lead to it.
    pub fn concerns(&self, triple: TripleRef) -> bool {
        self.graph.properties.contains(triple.predicate.into())
            || triple.predicate == rdf::TYPE
                && as_node(triple.object).is_some_and(|class| self.graph.classes.contains(class))
    }

    /// Calls `each` with everything else that follows from the triple. A link from an agent to
    /// itself may give a consequence twice.
    pub fn consequences<'a>(&'a self, triple: TripleRef<'a>, each: impl FnMut(TripleRef<'a>)) {
        self.related(triple, Direction::Up, each);
    }

    /// Whether the triple, or anything that follows from it, passes the test.
    pub fn implies(&self, triple: TripleRef, is_it: impl Fn(TripleRef) -> bool) -> bool {
        let mut found = is_it(triple);
        self.consequences(triple, |consequence| found |= is_it(consequence));
        found
    }

    /// Calls `each` with the other triples that may imply this one, were they stated. One does if it
    /// has this one among its [`consequences`](Self::consequences): a few alignments ask more of
    /// its ends. A premise whose object may be anything is only in [`Self::premise_patterns`].
    pub fn premises<'a>(&'a self, triple: TripleRef<'a>, mut each: impl FnMut(TripleRef<'a>)) {
        self.related(triple, Direction::Down, |premise| {
            if premise.subject != ANY.into() && premise.object != ANY.into() {
                each(premise);
            }
        });
    }

    /// A few look-ups that between them find every statement that implies the triple, and others.
    pub fn premise_patterns<'a>(&'a self, triple: TripleRef<'a>) -> Vec<TriplePattern<'a>> {
        let mut patterns = IndexSet::<_, FxBuildHasher>::default();
        // A link has hundreds of premises that differ in their predicate alone, and a class as
        // many that differ in their object.
        let mut forwards = false;
        let mut backwards = false;
        self.related(triple, Direction::Down, |premise| {
            let TripleRef { subject, predicate, object } = premise;
            if subject == triple.subject && object == triple.object {
                forwards = true;
            } else if object == triple.subject.into() && triple.object == subject.into() {
                backwards = true;
            } else if subject == triple.subject {
                patterns.insert((Some(subject), Some(predicate), None));
            } else {
                let subject = Some(subject).filter(|subject| *subject != ANY.into());
                let object = Some(object).filter(|object| *object != ANY.into());
                patterns.insert((subject, Some(predicate), object));
            }
        });
        let forwards = forwards.then_some((Some(triple.subject), None, Some(triple.object)));
        let backwards =
            backwards.then_some((as_node(triple.object), None, Some(triple.subject.into())));
        forwards.into_iter().chain(backwards).chain(patterns).collect()
    }

    fn related<'a>(
        &'a self,
        start: TripleRef<'a>,
        direction: Direction,
        mut each: impl FnMut(TripleRef<'a>),
    ) {
        if !self.types_are_linked && self.look_up(start, direction, &mut each) {
            return;
        }
        let reached = self.graph.search(start, direction);
        for found in reached.into_keys().skip(1).filter_map(Fact::as_triple) {
            // Nobody asks for the members of an anonymous class, such as a restriction.
            let is_anonymous = found.predicate == rdf::TYPE
                && found.object.is_blank_node()
                && ![start.subject.into(), start.object].contains(&found.object);
            if direction == Direction::Down || !is_anonymous {
                each(found);
            }
        }
    }

    /// Gives the triple's row of the table, or else nothing and `false` if the row is not enough.
    fn look_up<'a>(
        &'a self,
        triple: TripleRef<'a>,
        direction: Direction,
        each: &mut impl FnMut(TripleRef<'a>),
    ) -> bool {
        let object = as_node(triple.object);
        let class = object.filter(|_| triple.predicate == rdf::TYPE);
        let (hierarchy, term) = match class {
            Some(class) => (&self.graph.classes, class),
            None => (&self.graph.properties, triple.predicate.into()),
        };
        let ends = Ends::of(triple.subject, triple.object);
        let Some(row) = hierarchy.row(term, direction, ends) else { return true };
        if row.meets_restriction {
            return false;
        }
        for (other, swaps) in hierarchy.terms(row) {
            let found = match (other, object.filter(|_| swaps)) {
                _ if class.is_some() && (other.is_named_node() || direction == Direction::Down) => {
                    TripleRef { object: other.into(), ..triple }
                }
                // A blank node, as in `[ owl:inverseOf ex:p ]`, passes a rule on and is not inferred.
                (NamedOrBlankNodeRef::BlankNode(_), _) => continue,
                (NamedOrBlankNodeRef::NamedNode(predicate), None) => {
                    TripleRef { predicate, ..triple }
                }
                (NamedOrBlankNodeRef::NamedNode(predicate), Some(object)) => {
                    TripleRef::new(object, predicate, triple.subject)
                }
            };
            if found != triple {
                each(found);
            }
        }
        true
    }

    /// The predicates, and for `rdf:type` the classes, of the statements whose consequences depend
    /// on the axiom. A `None` stands for any.
    pub fn premises_using<'a>(
        &'a self,
        axiom: TripleRef<'a>,
    ) -> Vec<(NamedNodeRef<'a>, Option<TermRef<'a>>)> {
        let start = match Axiom::read(axiom) {
            None => return Vec::new(),
            Some(Axiom::Property { .. }) => Term::Property(axiom.subject),
            Some(_) => Term::Class(axiom.subject),
        };
        let patterns = self.at_or_below(start).into_iter().filter_map(|term| match term {
            Term::Class(class) => Some((rdf::TYPE, Some(class.into()))),
            Term::Property(NamedOrBlankNodeRef::NamedNode(predicate)) => Some((predicate, None)),
            Term::Property(NamedOrBlankNodeRef::BlankNode(_)) => None,
        });
        patterns.collect()
    }

    /// The properties and classes whose statements may lead to one with `start`.
    fn at_or_below<'a>(&'a self, start: Term<'a>) -> IndexSet<Term<'a>, FxBuildHasher> {
        let AxiomGraph { properties, classes, restrictions } = &self.graph;
        let mut terms = IndexSet::from_iter([start]);
        if self.types_are_linked {
            terms.insert(Term::Property(rdf::TYPE.into()));
            terms.extend(restrictions.all().iter().map(|r| Term::Property(r.property.as_ref())));
        }
        let mut next = 0;
        while let Some(&term) = terms.get_index(next) {
            next += 1;
            match term {
                Term::Property(property) => {
                    let below = properties.steps(property, Direction::Down, Ends::IRIS);
                    terms.extend(below.map(|(property, _)| Term::Property(property)));
                    let giving = restrictions.giving(property);
                    terms.extend(giving.map(|r| Term::Class(r.class.as_ref())));
                }
                Term::Class(class) => {
                    let below = classes.steps(class, Direction::Down, Ends::IRIS);
                    terms.extend(below.map(|(class, _)| Term::Class(class)));
                    let defining = restrictions.defining(class);
                    terms.extend(defining.map(|r| Term::Property(r.property.as_ref())));
                }
            }
        }
        terms
    }

    /// The predicates other than `rdf:type` whose statements can give their subject or object a
    /// class by way of a restriction, as `wdt:P31` does.
    pub fn classifying_predicates(&self) -> Vec<NamedNodeRef<'_>> {
        let AxiomGraph { properties, restrictions, .. } = &self.graph;
        let restricted = restrictions.all().iter().map(|restriction| restriction.property.as_ref());
        let mut all: IndexSet<_, FxBuildHasher> = restricted.collect();
        for property in all.clone() {
            let row = properties.row(property, Direction::Down, Ends::IRIS);
            all.extend(row.into_iter().flat_map(|row| properties.terms(row)).map(|(term, _)| term));
        }
        let named = all.into_iter().filter_map(|property| match property {
            NamedOrBlankNodeRef::NamedNode(predicate) if predicate != rdf::TYPE => Some(predicate),
            _ => None,
        });
        named.collect()
    }

    /// A shortest chain of axioms that leads from the premise to the conclusion.
    pub fn proof<'a>(
        &'a self,
        premise: TripleRef<'a>,
        conclusion: TripleRef<'a>,
    ) -> Option<Vec<&'a Triple>> {
        let reached = self.graph.search(premise, Direction::Up);
        let mut numbers = Vec::new();
        let mut origin = reached.get(&Fact::from(conclusion))?;
        while let Some(step) = origin {
            numbers.extend(step.axioms.iter().rev());
            origin = &reached[step.previous];
        }
        numbers.dedup();
        Some(numbers.into_iter().rev().map(|number: usize| &self.axioms[number]).collect())
    }
}

/// A term of one hierarchy or the other. One IRI may be in both.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Term<'a> {
    Property(NamedOrBlankNodeRef<'a>),
    Class(NamedOrBlankNodeRef<'a>),
}
