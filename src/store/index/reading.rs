//! The index in terms instead of numbers, for everything but SPARQL.

use super::{Id, Index, Mark};
use crate::infer::{AXIOM_PATTERNS, Rules};
use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, NamedOrBlankNodeRef, TermRef, TripleRef};
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// How many triples of the data use a predicate or a class. The vocabulary's own do not count.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Uses {
    pub stated: u64,
    pub inferred: u64,
}

impl Uses {
    pub fn total(self) -> u64 {
        self.stated + self.inferred
    }
}

impl Index {
    /// `None` if the index lacks one of the terms, so that nothing matches.
    pub fn pattern(&self, terms: [Option<TermRef>; 3]) -> Option<[Option<Id>; 3]> {
        let id = |term: Option<TermRef>| term.map_or(Some(None), |term| self.id(term).map(Some));
        Some([id(terms[0])?, id(terms[1])?, id(terms[2])?])
    }

    pub fn ids(&self, triple: TripleRef) -> Option<[Id; 3]> {
        let subject = self.id(triple.subject.into())?;
        Some([subject, self.id(triple.predicate.into())?, self.id(triple.object)?])
    }

    /// The matching triples with their marks. `None` matches anything.
    pub fn marked<'a>(
        &'a self,
        subject: Option<NamedOrBlankNodeRef>,
        predicate: Option<NamedNodeRef>,
        object: Option<TermRef>,
    ) -> impl Iterator<Item = (TripleRef<'a>, Mark)> + use<'a> {
        let pattern = self.pattern([subject.map(Into::into), predicate.map(Into::into), object]);
        let rows = pattern.map(|pattern| self.rows(pattern)).into_iter().flatten();
        rows.map(|(ids, mark)| (self.triple(ids), mark))
    }

    /// The matching triples of all graphs merged, each once.
    pub fn triples<'a>(
        &'a self,
        subject: Option<NamedOrBlankNodeRef>,
        predicate: Option<NamedNodeRef>,
        object: Option<TermRef>,
    ) -> impl Iterator<Item = TripleRef<'a>> + use<'a> {
        self.marked(subject, predicate, object).map(|(triple, _)| triple)
    }

    /// The matching triples that users or their records state.
    pub fn stated<'a>(
        &'a self,
        subject: Option<NamedOrBlankNodeRef>,
        predicate: Option<NamedNodeRef>,
        object: Option<TermRef>,
    ) -> impl Iterator<Item = TripleRef<'a>> + use<'a> {
        let marked = self.marked(subject, predicate, object);
        marked.filter(|(_, mark)| mark.has(Mark::STATED)).map(|(triple, _)| triple)
    }

    pub fn objects<'a>(
        &'a self,
        subject: NamedOrBlankNodeRef,
        predicate: NamedNodeRef,
    ) -> impl Iterator<Item = TermRef<'a>> + use<'a> {
        self.triples(Some(subject), Some(predicate), None).map(|triple| triple.object)
    }

    pub fn mark_of(&self, triple: TripleRef) -> Mark {
        self.ids(triple).map_or(Mark::NONE, |ids| self.mark(ids))
    }

    pub fn contains(&self, triple: TripleRef) -> bool {
        self.mark_of(triple) != Mark::NONE
    }

    /// Whether anything is said about the node.
    pub fn describes(&self, node: NamedOrBlankNodeRef) -> bool {
        self.triples(Some(node), None, None).next().is_some()
    }

    /// Every stated triple from which this one follows.
    pub fn premises(&self, triple: TripleRef) -> Vec<TripleRef<'_>> {
        let patterns = self.rules.premise_patterns(triple).into_iter();
        let candidates = patterns
            .flat_map(|(subject, predicate, object)| self.stated(subject, predicate, object));
        let mut seen = FxHashSet::default();
        let implies = |candidate: &TripleRef| {
            let mut implies = false;
            self.rules.consequences(*candidate, |consequence| implies |= consequence == triple);
            implies
        };
        candidates.filter(|candidate| seen.insert(*candidate)).filter(implies).collect()
    }

    /// The rules of the axioms that are stated now, which [`Self::rules`] may not be yet.
    pub fn stated_rules(&self) -> Arc<Rules> {
        Rules::with_axioms(AXIOM_PATTERNS.into_iter().flat_map(|(predicate, object)| {
            let axioms = self.marked(None, Some(predicate), object.map(Into::into));
            axioms
                .filter(|(_, mark)| mark.has(Mark::STATED | Mark::VOCABULARY))
                .map(|(axiom, _)| axiom)
        }))
    }

    fn uses(&self, pattern: Option<[Option<Id>; 3]>) -> Uses {
        pattern.map_or_else(Uses::default, |pattern| Uses {
            stated: self.count(pattern, Mark::STATED),
            inferred: self.count(pattern, Mark::INFERRED),
        })
    }

    pub fn size(&self) -> Uses {
        self.uses(Some([None; 3]))
    }

    pub fn uses_of_predicate(&self, predicate: NamedNodeRef) -> Uses {
        self.uses(self.pattern([None, Some(predicate.into()), None]))
    }

    pub fn uses_of_class(&self, class: NamedNodeRef) -> Uses {
        self.uses(self.pattern([None, Some(rdf::TYPE.into()), Some(class.into())]))
    }

    /// The predicates that the data uses.
    pub fn predicates(&self) -> Vec<(NamedNodeRef<'_>, Uses)> {
        let predicates = self.distinct(None).into_iter();
        self.in_use(predicates.map(|id| (id, [None, Some(id), None])))
    }

    /// The named classes that the data uses.
    pub fn classes(&self) -> Vec<(NamedNodeRef<'_>, Uses)> {
        let Some(is_a) = self.id(rdf::TYPE.into()) else { return Vec::new() };
        let classes = self.distinct(Some(is_a)).into_iter();
        self.in_use(classes.map(|id| (id, [None, Some(is_a), Some(id)])))
    }

    fn in_use(
        &self,
        patterns: impl Iterator<Item = (Id, [Option<Id>; 3])>,
    ) -> Vec<(NamedNodeRef<'_>, Uses)> {
        let named = patterns.filter_map(|(id, pattern)| match self.term(id) {
            TermRef::NamedNode(iri) => Some((iri, self.uses(Some(pattern)))),
            _ => None,
        });
        named.filter(|(_, uses)| uses.total() > 0).collect()
    }
}
