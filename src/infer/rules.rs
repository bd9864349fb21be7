//! The rules prp-inv, prp-symp, prp-spo1, prp-eqp, cax-sco and cax-eqc of
//! [OWL 2 RL](https://www.w3.org/TR/owl2-profiles/#OWL_2_RL). Each has one data premise, so the
//! axioms compile to a table from a predicate or a class to its consequences.

use super::hierarchy::{Direction, Hierarchy};
use crate::vocab::{self, ns::owl};
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNodeRef, NamedOrBlankNodeRef, TermRef, Triple, TripleRef};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::sync::{Arc, LazyLock};

/// The predicate of each kind of axiom, and its object where that is fixed.
pub(crate) const AXIOM_PATTERNS: [(NamedNodeRef<'static>, Option<NamedNodeRef<'static>>); 6] = [
    (rdfs::SUB_PROPERTY_OF, None),
    (owl::EQUIVALENT_PROPERTY, None),
    (owl::INVERSE_OF, None),
    (rdfs::SUB_CLASS_OF, None),
    (owl::EQUIVALENT_CLASS, None),
    (rdf::TYPE, Some(owl::SYMMETRIC_PROPERTY)),
];

/// What an axiom says about its two terms.
struct Reading<'a> {
    from: NamedOrBlankNodeRef<'a>,
    to: NamedOrBlankNodeRef<'a>,
    about_classes: bool,
    swaps: bool,
    both_ways: bool,
}

fn read(axiom: TripleRef<'_>) -> Option<Reading<'_>> {
    let (from, mut to) = (axiom.subject, as_node(axiom.object)?);
    let (about_classes, swaps, both_ways) = match axiom.predicate {
        predicate if predicate == rdfs::SUB_PROPERTY_OF => (false, false, false),
        predicate if predicate == owl::EQUIVALENT_PROPERTY => (false, false, true),
        predicate if predicate == owl::INVERSE_OF => (false, true, true),
        predicate if predicate == rdfs::SUB_CLASS_OF => (true, false, false),
        predicate if predicate == owl::EQUIVALENT_CLASS => (true, false, true),
        predicate if predicate == rdf::TYPE && to == owl::SYMMETRIC_PROPERTY.into() => {
            to = from;
            (false, true, false)
        }
        _ => return None,
    };
    Some(Reading { from, to, about_classes, swaps, both_ways })
}

/// Whether stating the triple adds a rule.
pub(crate) fn is_axiom(triple: TripleRef) -> bool {
    read(triple).is_some()
}

/// The term, unless it is a literal.
pub(crate) fn as_node(term: TermRef<'_>) -> Option<NamedOrBlankNodeRef<'_>> {
    match term {
        TermRef::NamedNode(node) => Some(node.into()),
        TermRef::BlankNode(node) => Some(node.into()),
        TermRef::Literal(_) => None,
    }
}

/// The rule table: Kindred's axioms, the alignments, and any axioms of the user's.
pub(crate) struct Rules {
    axioms: Vec<Triple>,
    known: FxHashSet<Triple>,
    properties: Hierarchy,
    classes: Hierarchy,
    /// An axiom makes `rdf:type` follow from another property or imply one, so one look-up in each
    /// hierarchy is not enough.
    types_are_linked: bool,
}

impl Rules {
    pub fn builtin() -> Arc<Self> {
        static BUILTIN: LazyLock<Arc<Rules>> = LazyLock::new(|| Arc::new(Rules::compile([])));
        Arc::clone(&BUILTIN)
    }

    /// The built-in rules and those of the axioms among `triples`.
    pub fn with_axioms<'a>(triples: impl IntoIterator<Item = TripleRef<'a>>) -> Arc<Self> {
        let builtin = Self::builtin();
        let added: Vec<_> =
            triples.into_iter().filter(|triple| builtin.would_change(*triple)).collect();
        if added.is_empty() { builtin } else { Arc::new(Self::compile(added)) }
    }

    fn compile<'a>(added: impl IntoIterator<Item = TripleRef<'a>>) -> Self {
        let (mut properties, mut classes) = (Hierarchy::default(), Hierarchy::default());
        let (mut axioms, mut known) = (Vec::new(), FxHashSet::default());
        for axiom in vocab::published_triples().iter().map(|triple| triple.as_ref()).chain(added) {
            let Some(reading) = read(axiom).filter(|_| known.insert(axiom.into_owned())) else {
                continue;
            };
            let hierarchy = if reading.about_classes { &mut classes } else { &mut properties };
            hierarchy.add(reading.from, reading.to, reading.swaps, axioms.len());
            if reading.both_ways {
                hierarchy.add(reading.to, reading.from, reading.swaps, axioms.len());
            }
            axioms.push(axiom.into_owned());
        }
        let types_are_linked = properties.contains(rdf::TYPE.into());
        Self { axioms, known, properties, classes, types_are_linked }
    }

    /// Whether the triple is an axiom that the table does not have.
    pub fn would_change(&self, triple: TripleRef) -> bool {
        is_axiom(triple) && !self.known.contains(&triple.into_owned())
    }

    /// Whether any rule can start from the triple or lead to it.
    pub fn concerns(&self, triple: TripleRef) -> bool {
        self.properties.contains(triple.predicate.into())
            || triple.predicate == rdf::TYPE
                && as_node(triple.object).is_some_and(|class| self.classes.contains(class))
    }

    /// Calls `each` with everything else that follows from the triple. A link from an agent to
    /// itself may give a consequence twice.
    pub fn consequences<'a>(&'a self, triple: TripleRef<'a>, each: impl FnMut(TripleRef<'a>)) {
        self.related(triple, Direction::Up, each);
    }

    /// Calls `each` with every other triple that would imply this one, were it stated.
    pub fn premises<'a>(&'a self, triple: TripleRef<'a>, each: impl FnMut(TripleRef<'a>)) {
        self.related(triple, Direction::Down, each);
    }

    fn related<'a>(
        &'a self,
        start: TripleRef<'a>,
        direction: Direction,
        mut each: impl FnMut(TripleRef<'a>),
    ) {
        if !self.types_are_linked {
            return self.look_up(start, direction, |found| {
                if found != start {
                    each(found);
                }
            });
        }
        let mut seen = FxHashSet::from_iter([start]);
        let mut open = vec![start];
        while let Some(triple) = open.pop() {
            self.look_up(triple, direction, |found| {
                if seen.insert(found) {
                    open.push(found);
                    each(found);
                }
            });
        }
    }

    fn look_up<'a>(
        &'a self,
        triple: TripleRef<'a>,
        direction: Direction,
        mut each: impl FnMut(TripleRef<'a>),
    ) {
        let object = as_node(triple.object);
        for (property, swaps) in
            self.properties.reach(triple.predicate.into(), direction, object.is_none())
        {
            // A blank node, as in `[ owl:inverseOf ex:p ]`, passes a rule on but is no predicate.
            match (property, swaps, object) {
                (NamedOrBlankNodeRef::NamedNode(predicate), false, _) => {
                    each(TripleRef { predicate, ..triple })
                }
                (NamedOrBlankNodeRef::NamedNode(predicate), true, Some(object)) => {
                    each(TripleRef::new(object, predicate, triple.subject))
                }
                _ => {}
            }
        }
        if let Some(class) = object.filter(|_| triple.predicate == rdf::TYPE) {
            for (other, _) in self.classes.reach(class, direction, false) {
                // Nobody asks for the members of an anonymous class, such as a restriction.
                let derived = if direction == Direction::Up { other } else { class };
                if derived.is_named_node() {
                    each(TripleRef { object: other.into(), ..triple });
                }
            }
        }
    }

    /// The predicates, and for `rdf:type` the classes, of the statements whose consequences depend
    /// on the axiom. A `None` stands for any.
    pub fn premises_using<'a>(
        &'a self,
        axiom: TripleRef<'a>,
    ) -> Vec<(NamedNodeRef<'a>, Option<TermRef<'a>>)> {
        let Some(reading) = read(axiom) else { return Vec::new() };
        let at_or_below = |hierarchy: &'a Hierarchy, term: NamedOrBlankNodeRef<'a>| {
            std::iter::once(term)
                .chain(hierarchy.reach(term, Direction::Down, false).map(|(term, _)| term))
        };
        let mut patterns = Vec::new();
        let mut properties = Vec::new();
        if reading.about_classes {
            patterns.extend(
                at_or_below(&self.classes, reading.from)
                    .map(|class| (rdf::TYPE, Some(class.into()))),
            );
        } else {
            properties.extend(at_or_below(&self.properties, reading.from));
        }
        if self.types_are_linked {
            properties.extend(at_or_below(&self.properties, rdf::TYPE.into()));
        }
        patterns.extend(properties.into_iter().filter_map(|property| match property {
            NamedOrBlankNodeRef::NamedNode(predicate) => Some((predicate, None)),
            NamedOrBlankNodeRef::BlankNode(_) => None,
        }));
        patterns
    }

    /// A shortest chain of axioms that leads from the premise to the conclusion.
    pub fn proof<'a>(
        &'a self,
        premise: TripleRef<'a>,
        conclusion: TripleRef<'a>,
    ) -> Option<Vec<&'a Triple>> {
        type State<'a> = (NamedOrBlankNodeRef<'a>, NamedOrBlankNodeRef<'a>, TermRef<'a>);
        let state = |triple: TripleRef<'a>| -> State<'a> {
            (triple.subject, triple.predicate.into(), triple.object)
        };
        let mut came_from: FxHashMap<State, Option<(State, usize)>> =
            FxHashMap::from_iter([(state(premise), None)]);
        let mut open = VecDeque::from([state(premise)]);
        while let Some(current @ (subject, property, object)) = open.pop_front() {
            let by_property =
                self.properties.steps(property).filter_map(|(property, swaps, axiom)| {
                    let next = if swaps {
                        (as_node(object)?, property, subject.into())
                    } else {
                        (subject, property, object)
                    };
                    Some((next, axiom))
                });
            let class = as_node(object).filter(|_| property == rdf::TYPE.into());
            let by_class = class.into_iter().flat_map(|class| self.classes.steps(class));
            for (next, axiom) in by_property
                .chain(by_class.map(|(class, _, axiom)| ((subject, property, class.into()), axiom)))
            {
                came_from.entry(next).or_insert_with(|| {
                    open.push_back(next);
                    Some((current, axiom))
                });
            }
        }
        let mut chain = Vec::new();
        let mut step = came_from.get(&state(conclusion))?;
        while let Some((previous, axiom)) = step {
            chain.push(&self.axioms[*axiom]);
            step = &came_from[previous];
        }
        chain.reverse();
        Some(chain)
    }
}
