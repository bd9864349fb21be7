//! The authority records of a dataset, as their graphs describe them.

use oxrdf::vocab::rdfs;
use oxrdf::{LiteralRef, NamedNodeRef, NamedOrBlankNodeRef, TermRef};
use rustc_hash::FxHashMap;

use crate::budget;
use crate::error::Result;
use crate::input::catalog::notes::{self, RecordName, ResolvedLink};
use crate::input::record::{Claim, Heading, Kind, keys_sought_by, name_key};
use crate::services::check::Party;
use crate::store::Index;
use crate::vocab::ns::{CONTROL_NUMBER, dcterms, k};

/// A record that establishes a heading.
pub(super) struct Established<'a> {
    graph: NamedNodeRef<'a>,
    pub agent: NamedNodeRef<'a>,
    pub label: &'a str,
    /// That of its first heading.
    pub key: &'a str,
    pub name: RecordName<'a>,
}

pub(super) struct Records<'a> {
    index: &'a Index,
    /// In the order of their graphs' names.
    pub all: Vec<Established<'a>>,
    by_agent: FxHashMap<&'a str, usize>,
    by_heading: FxHashMap<&'a str, Vec<usize>>,
}

fn named(node: NamedOrBlankNodeRef<'_>) -> Option<NamedNodeRef<'_>> {
    match node {
        NamedOrBlankNodeRef::NamedNode(node) => Some(node),
        NamedOrBlankNodeRef::BlankNode(_) => None,
    }
}

fn text(term: TermRef<'_>) -> Option<&str> {
    match term {
        TermRef::Literal(literal) => Some(literal.value()),
        _ => None,
    }
}

pub(super) fn texts<'a>(
    index: &'a Index,
    subject: NamedNodeRef,
    property: NamedNodeRef,
) -> impl Iterator<Item = &'a str> + use<'a> {
    index
        .stated(Some(subject.into()), Some(property), None)
        .filter_map(|triple| text(triple.object))
}

/// A name without case, diacritics or punctuation, however its record divides it.
pub(super) fn words(label: &str) -> String {
    words_of_key(&Heading::new(Kind::Agent, label.to_owned()).key)
}

pub(super) fn words_of_key(key: &str) -> String {
    name_key(key).split_once(':').map(|(_, words)| words.to_owned()).unwrap_or_default()
}

/// The kind that a heading's key starts with.
pub(super) fn kind(key: &str) -> Kind {
    Kind::ALL.into_iter().find(|kind| key.starts_with(kind.name())).unwrap_or(Kind::Agent)
}

impl<'a> Established<'a> {
    /// The index does not say which graph holds a triple, so the agent is found by its number.
    fn read(index: &'a Index, graph: NamedNodeRef<'a>, key: &'a str) -> Option<Self> {
        let name = RecordName::of(graph.as_str())?;
        // Wikidata, ROR and archives date their records in ISO 8601, and keep no headings apart.
        let is_marc = texts(index, graph, notes::VERSION).all(|date| !date.contains('-'));
        if !is_marc || name.source == "sheet" {
            return None;
        }
        let number = LiteralRef::new_simple_literal(&name.number);
        let numbered = index.stated(None, Some(CONTROL_NUMBER), Some(number.into()));
        let wanted = words_of_key(key);
        let with_its_label = |agent| {
            let label = texts(index, agent, rdfs::LABEL).find(|label| words(label) == wanted)?;
            Some((agent, label))
        };
        let agents = numbered.filter_map(|triple| named(triple.subject)).filter_map(with_its_label);
        let (agent, label) = agents.max_by_key(|(agent, _)| agent.as_str().ends_with(name.key))?;
        Some(Self { graph, agent, label, key, name })
    }

    pub fn party(&self) -> Party {
        Party {
            node: self.agent.into_owned().into(),
            label: Some(self.label.to_owned()),
            record: Some(self.name.number.clone()),
        }
    }

    /// The GND tells namesakes apart by their numbers, and not by their headings.
    pub fn allows_namesakes(&self) -> bool {
        self.name.source == "DE-101"
    }
}

impl<'a> Records<'a> {
    pub fn read(index: &'a Index) -> Result<Self> {
        let mut all = Vec::new();
        for triple in index.stated(None, Some(notes::predicate(Claim::Heading)), None) {
            budget::check()?;
            let parts = named(triple.subject).zip(text(triple.object));
            all.extend(parts.and_then(|(graph, key)| Established::read(index, graph, key)));
        }
        all.sort_unstable_by_key(|record| record.graph);
        let mut by_agent = FxHashMap::default();
        let mut by_heading = FxHashMap::<_, Vec<_>>::default();
        for (position, record) in all.iter().enumerate() {
            by_agent.entry(record.agent.as_str()).or_insert(position);
            let others = texts(index, record.graph, notes::predicate(Claim::OtherHeading));
            for key in others.chain([record.key]) {
                by_heading.entry(key).or_default().push(position);
            }
        }
        Ok(Self { index, all, by_agent, by_heading })
    }

    pub fn of_agent(&self, iri: &str) -> Option<&Established<'a>> {
        self.by_agent.get(iri).map(|position| &self.all[*position])
    }

    /// The records whose heading a link with this key gives.
    pub fn headed(&self, key: &str) -> Vec<&Established<'a>> {
        let positions = keys_sought_by(key).filter_map(|key| self.by_heading.get(&*key));
        positions.flatten().map(|position| &self.all[*position]).collect()
    }

    pub fn identified(&self, identifier: &str) -> impl Iterator<Item = &Established<'a>> {
        let literal = LiteralRef::new_simple_literal(identifier).into();
        let holders = self.index.stated(None, Some(dcterms::IDENTIFIER), Some(literal));
        holders.filter_map(|triple| self.of_agent(named(triple.subject)?.as_str()))
    }

    /// Its 5XX fields that give a heading.
    pub fn links(&self, record: &Established) -> Vec<ResolvedLink> {
        let links = texts(self.index, record.graph, notes::LINK).filter_map(ResolvedLink::parse);
        let has_heading = |link: &ResolvedLink| {
            let target = &link.to.target;
            target.name_claim() == Claim::Heading && target.key.starts_with(target.kind.name())
        };
        links.filter(has_heading).collect()
    }

    /// All its other names.
    pub fn variants(&self, record: &Established) -> impl Iterator<Item = &'a str> + use<'a> {
        let index = self.index;
        self.names(record).flat_map(move |name| texts(index, name, k::NAME_STRING))
    }

    /// Those of its other names that are in 4XX fields.
    pub fn references(&self, record: &Established) -> impl Iterator<Item = &'a str> + use<'a> {
        let index = self.index;
        let equivalents = Vec::from_iter(texts(index, record.graph, notes::EQUIVALENT_NAME));
        let names = self.names(record).filter(move |name| !equivalents.contains(&name.as_str()));
        names.flat_map(move |name| texts(index, name, k::NAME_STRING))
    }

    fn names(&self, record: &Established) -> impl Iterator<Item = NamedNodeRef<'a>> + use<'a> {
        let names = self.index.stated(Some(record.agent.into()), Some(k::VARIANT_NAME), None);
        names.filter_map(|triple| match triple.object {
            TermRef::NamedNode(name) => Some(name),
            _ => None,
        })
    }
}
