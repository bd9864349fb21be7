//! The designators, their checks and their writers.

mod artifacts;
mod checks;
mod compile;
pub(crate) mod diff;
mod entries;
mod graph;
mod model;
pub(crate) mod ns;
pub(crate) mod reference;
pub(crate) mod shapes;
mod source;
pub(crate) mod write;

pub(crate) use artifacts::SHAPES_FILE;
pub(crate) use model::{Designator, Kind, Metadata, Problems, Set, Term};
pub(crate) use source::SourceText;

use oxrdf::{NamedNodeRef, Triple};
use oxrdfio::{RdfFormat, RdfParser};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::LazyLock;

macro_rules! embedded {
    ($($name:literal),+ $(,)?) => {
        &[$(SourceText { name: $name, text: include_str!(concat!("../../", $name)) }),+]
    };
}

const SOURCES: &[SourceText] = embedded![
    "vocab/appendix-k.toml",
    "vocab/annotations.toml",
    "vocab/frad.toml",
    "vocab/relationships.toml"
];

const ALIGNMENTS: &[SourceText] = embedded![
    "vocab/alignments/agrelon.ttl",
    "vocab/alignments/foaf.ttl",
    "vocab/alignments/gnd.ttl",
    "vocab/alignments/rda.ttl",
    "vocab/alignments/rico.ttl",
    "vocab/alignments/schema.ttl",
    "vocab/alignments/skos.ttl",
];

const ASSUMED_ALIGNMENTS: &[SourceText] = embedded!["vocab/alignments/assumed.ttl"];

/// The built-in sample, as Turtle.
pub(crate) const SAMPLE: &[SourceText] = embedded!["vocab/sample.ttl", "vocab/sample-frad.ttl"];

/// A checked set of terms in one namespace.
#[derive(Debug)]
pub(crate) struct Vocabulary {
    pub metadata: Metadata,
    pub sets: Vec<Set>,
    terms: Vec<Term>,
    positions: FxHashMap<String, usize>,
    /// Kindred's own vocabulary, when this one adds local terms to it.
    base: Option<&'static Vocabulary>,
}

impl Vocabulary {
    fn new(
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
        Self { metadata, sets, terms, positions, base }
    }

    /// Kindred's own vocabulary.
    pub fn builtin() -> &'static Self {
        static BUILTIN: LazyLock<Vocabulary> = LazyLock::new(|| {
            Vocabulary::from_sources(SOURCES).unwrap_or_else(|problems| panic!("{problems}"))
        });
        &BUILTIN
    }

    /// Sources in a namespace other than Kindred's may refer to its terms.
    pub fn from_sources(sources: &[SourceText]) -> Result<Self, Problems> {
        compile::compile(sources)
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
        let local = iri.rsplit(['/', '#']).next()?.to_lowercase();
        let inherited = self.base.iter().flat_map(|base| base.terms());
        let candidates = self.terms().chain(inherited).filter(|term| !term.reused);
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

/// The axioms that lead from other vocabularies' terms up to Kindred's.
pub(crate) fn alignments() -> &'static [Triple] {
    static TRIPLES: LazyLock<Vec<Triple>> = LazyLock::new(|| parse(ALIGNMENTS));
    &TRIPLES
}

/// The axioms that `--assume-agents` adds: links whose ends may be something other than agents.
#[allow(dead_code)]
pub(crate) fn assumed_alignments() -> &'static [Triple] {
    static TRIPLES: LazyLock<Vec<Triple>> = LazyLock::new(|| parse(ASSUMED_ALIGNMENTS));
    &TRIPLES
}

fn parse(files: &'static [SourceText]) -> Vec<Triple> {
    let parse = |file: &'static SourceText| {
        RdfParser::from_format(RdfFormat::Turtle)
            .for_slice(file.text)
            .map(|quad| Triple::from(quad.unwrap_or_else(|error| panic!("{}: {error}", file.name))))
    };
    files.iter().flat_map(parse).collect()
}

/// The content of the vocabulary graph: Kindred's terms and their alignments.
pub(crate) fn published_triples() -> &'static [Triple] {
    static TRIPLES: LazyLock<Vec<Triple>> =
        LazyLock::new(|| [&Vocabulary::builtin().graph(), alignments()].concat());
    &TRIPLES
}
