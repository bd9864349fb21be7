//! A vocabulary, and the look-ups on it.

use super::model::{Designator, Metadata, Set, Term, Translation};
use super::ns::PREFIXES;
use oxrdf::NamedNodeRef;
use rustc_hash::{FxHashMap, FxHashSet};

/// A checked set of terms in one namespace.
#[derive(Debug)]
pub(crate) struct Vocabulary {
    pub metadata: Metadata,
    pub sets: Vec<Set>,
    pub translations: Vec<Translation>,
    pub(super) terms: Vec<Term>,
    positions: FxHashMap<String, usize>,
    /// The vocabulary that this one adds local terms to: Kindred's own, or one that builds on that.
    pub(super) base: Option<&'static Vocabulary>,
}

impl Vocabulary {
    pub(super) fn new(
        metadata: Metadata,
        sets: Vec<Set>,
        terms: Vec<Term>,
        base: Option<&'static Self>,
    ) -> Self {
        let positions = terms
            .iter()
            .enumerate()
            .map(|(index, term)| (term.iri.as_str().to_owned(), index))
            .collect();
        Self { metadata, sets, translations: Vec::new(), terms, positions, base }
    }

    /// This vocabulary, then each that it builds on.
    pub fn with_bases(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |vocabulary| vocabulary.base)
    }

    /// The terms of the vocabularies that this one builds on, Kindred's first, and then its own.
    pub fn all_terms(&self) -> impl Iterator<Item = &Term> {
        let depths = (0..self.with_bases().count()).rev();
        depths.filter_map(|depth| self.with_bases().nth(depth)).flat_map(Self::terms)
    }

    /// The vocabulary whose sources have the term.
    pub fn defining(&self, term: &Term) -> &Self {
        let defines = |vocabulary: &&Self| vocabulary.positions.contains_key(term.iri.as_str());
        self.with_bases().find(defines).unwrap_or(self)
    }

    /// What follows `/terms/` on a server: `parent`, or `local:supervisor`. A reused term has no page.
    pub fn served_name(&self, term: &Term) -> Option<String> {
        let home = self.defining(term);
        match home.base {
            _ if term.reused => None,
            None => Some(term.name.clone()),
            Some(_) => Some(format!("{}:{}", home.metadata.prefix, term.name)),
        }
    }

    /// The term of a [`served_name`](Self::served_name). A local term that no other is named like
    /// needs no prefix, so that its IRI works where the server stands at its namespace.
    pub fn served_term(&self, name: &str) -> Option<&Term> {
        let mut terms = self.all_terms().filter(|term| !term.reused);
        terms
            .find(|term| term.name == name || self.served_name(term).is_some_and(|its| its == name))
    }

    /// The vocabulary's own prefix, those of the ones that it builds on, and the common ones.
    pub fn prefixes(&self) -> Vec<(&str, &str)> {
        let own = self.with_bases().map(|vocabulary| &vocabulary.metadata);
        let own: Vec<_> = own.map(|its| (its.prefix.as_str(), its.namespace.as_str())).collect();
        let common = PREFIXES.iter().filter(|common| !own.contains(common));
        own.iter().chain(common).copied().collect()
    }

    /// The terms that the sources define, in their order.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.terms.iter()
    }

    pub fn terms_in<'a>(&'a self, set: &'a Set) -> impl Iterator<Item = &'a Term> {
        self.terms().filter(|term| term.set == set.name)
    }

    pub fn designators(&self) -> impl Iterator<Item = (&Term, &Designator)> {
        self.terms().filter_map(|term| Some((term, term.designator.as_ref()?)))
    }

    /// A term of this vocabulary or of the one it builds on.
    pub fn term(&self, iri: NamedNodeRef) -> Option<&Term> {
        match self.positions.get(iri.as_str()) {
            Some(index) => Some(&self.terms[*index]),
            None => self.base?.term(iri),
        }
    }

    pub fn reciprocal(&self, iri: NamedNodeRef) -> Option<&Term> {
        self.term(self.term(iri)?.designator.as_ref()?.reciprocal.as_ref())
    }

    pub fn set(&self, name: &str) -> Option<&Set> {
        self.sets.iter().find(|set| set.name == name)
    }

    /// Whether `narrow` is `broad` or one of its subclasses or sub-properties.
    pub fn is_at_or_below(&self, narrow: NamedNodeRef, broad: NamedNodeRef) -> bool {
        let mut seen = FxHashSet::default();
        let mut open = vec![narrow];
        while let Some(iri) = open.pop() {
            if iri == broad {
                return true;
            }
            if let Some(term) = self.term(iri).filter(|term| seen.insert(&term.iri)) {
                open.extend(term.parents.iter().map(|parent| parent.as_ref()));
            }
        }
        false
    }

    /// The term that an unknown IRI most likely misspells.
    pub fn nearest(&self, iri: &str) -> Option<&Term> {
        let local = iri.rsplit(['/', '#', ':']).next()?.to_lowercase();
        let candidates = self.with_bases().flat_map(Self::terms).filter(|term| !term.reused);
        candidates
            .filter(|term| term.name.len() * 2 >= local.len())
            .map(|term| {
                (strsim::normalized_damerau_levenshtein(&local, &term.name.to_lowercase()), term)
            })
            .filter(|(likeness, _)| *likeness >= 0.5)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, term)| term)
    }
}
