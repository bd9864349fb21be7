//! The records of earlier loads, each in a named graph.

use std::collections::BTreeSet;

use oxrdf::vocab::rdfs;
use oxrdf::{LiteralRef, NamedNode, NamedNodeRef, NamedOrBlankNode, Quad};
use rustc_hash::FxHashSet;

use super::notes::{
    ENTRY_DATE, HARVESTED_AS, LINK, REPLACED_BY, ResolvedLink, SEEKS, VERSION, predicate,
    record_key, text,
};
use super::resolve::{Holder, MAX_REDIRECTS};
use super::statements::GRAPH_PREFIX;
use crate::error::Result;
use crate::input::edit::Existing;
use crate::input::record::identifiers::{canonical, stored_spellings};
use crate::input::record::text::naco;
use crate::input::record::{
    Claim, Identity, Kind, NoAgent, Traits, keys_seeking, name_key, version,
};
use crate::vocab::ns::{CONTROL_NUMBER, dcterms, k};

/// A name is tried with a break or none at this many of its punctuation marks.
const MAX_BREAKS: usize = 5;

/// The keys, without their kind, that a heading with this text may have. MARC divides a name into
/// parts at some of its punctuation, and a bare name does not say at which.
fn divisions(name: &str) -> BTreeSet<String> {
    let is_break = |at: &usize| {
        name[..*at].ends_with([',', '.', ':', ';', ')']) || name[*at..].starts_with(" (")
    };
    let blanks = name.match_indices(' ').map(|(at, _)| at);
    let breaks: Vec<_> = blanks.filter(is_break).take(MAX_BREAKS).collect();
    let divided = |choice: usize| {
        let chosen = (0..breaks.len()).filter(|n| choice >> n & 1 == 1).map(|n| breaks[n]);
        let mut parts = Vec::new();
        let mut start = 0;
        for end in chosen.chain([name.len()]) {
            let mut part = String::new();
            naco(&name[start..end], start == 0, &mut part);
            parts.push(part);
            start = end;
        }
        parts.join("|")
    };
    (0..1 << breaks.len()).map(divided).collect()
}

/// The graph of one record, as an earlier load left it.
pub(super) struct RecordGraph {
    pub(super) quads: Vec<Quad>,
}

impl RecordGraph {
    fn values<'a>(&'a self, predicate: NamedNodeRef<'a>) -> impl Iterator<Item = &'a str> {
        self.quads
            .iter()
            .filter(move |quad| quad.predicate == predicate)
            .filter_map(|quad| text(&quad.object))
    }

    pub(super) fn version(&self) -> u64 {
        self.values(VERSION).map(version).max().unwrap_or_default()
    }

    /// The agent and its control number, unless the record describes none.
    pub(super) fn agent(&self) -> Option<(NamedNodeRef<'_>, &str)> {
        self.quads.iter().find_map(|quad| match &quad.subject {
            NamedOrBlankNode::NamedNode(agent) if quad.predicate == CONTROL_NUMBER => {
                Some((agent.as_ref(), text(&quad.object)?))
            }
            _ => None,
        })
    }

    pub(super) fn heading_key(&self) -> Option<&str> {
        self.values(predicate(Claim::Heading)).next()
    }

    pub(super) fn label(&self) -> Option<&str> {
        let agent = NamedOrBlankNode::from(self.agent()?.0);
        let is_label = |quad: &&Quad| quad.subject == agent && quad.predicate == rdfs::LABEL;
        text(&self.quads.iter().find(is_label)?.object)
    }

    fn identifiers(&self) -> impl Iterator<Item = String> {
        let stored = self.values(dcterms::IDENTIFIER);
        stored.filter_map(|identifier| canonical(identifier, None))
    }

    /// None if there is no such record.
    pub(super) fn traits(&self) -> Option<Traits> {
        self.quads.first()?;
        let number = self.agent().map_or("", |(_, number)| number);
        let mut traits = Traits::default();
        traits.version = self.version();
        self.label().iter().for_each(|label| traits.add_heading(label));
        self.values(k::NAME_STRING).for_each(|name| traits.add_variant(name));
        self.values(k::DATE_OF_BIRTH).for_each(|date| traits.add_birth(date));
        self.values(ENTRY_DATE).for_each(|date| traits.add_entry_date(date));
        self.identifiers().for_each(|identifier| traits.add_identifier(&identifier, number));
        Some(traits)
    }

    /// As much as it takes to delete the record.
    pub(super) fn identity(&self, key: String) -> Identity {
        let number = self.agent().map_or("", |(_, number)| number).to_owned();
        let mut identity = Identity::new(key, number, Err(NoAgent::Deleted));
        identity.version = self.version();
        identity.add_identifiers(self.identifiers());
        identity.clues.harvested_as = self.values(HARVESTED_AS).next().map(str::to_owned);
        identity
    }

    /// The record as one that [`Stored::records_claiming`] has found, if it does answer to the key.
    pub(super) fn as_holder(&self, claim: Claim, key: &str) -> Option<Holder> {
        let heading = self.heading_key().unwrap_or_default();
        let kind = heading.split(':').next().and_then(Kind::named).unwrap_or(Kind::Agent);
        let agent = self.agent().map_or("", |(agent, _)| agent.as_str()).to_owned();
        (claim != Claim::Name || name_key(heading) == key).then_some(Holder {
            agent,
            kind,
            position: None,
            replaced_by: self.values(REPLACED_BY).map(str::to_owned).collect(),
        })
    }

    /// Every key that the record answers to.
    pub(super) fn keys(&self) -> impl Iterator<Item = &str> {
        let claims = [
            Claim::Identifier,
            Claim::FormerIdentifier,
            Claim::DeletedIdentifier,
            Claim::Heading,
            Claim::OtherHeading,
        ];
        claims.into_iter().flat_map(|claim| self.values(predicate(claim)))
    }

    /// The statements that the links are expected to have given, corrected where withholding a
    /// detail has left a `k:Relationship` under an IRI that its link no longer gives.
    pub(super) fn with_renamed_occurrences(&self, expected: Vec<Quad>) -> Vec<Quad> {
        let occurrences = |quads: &[Quad]| {
            let starts = quads.iter().filter(|quad| quad.predicate == k::RELATIONSHIP_FROM);
            FxHashSet::from_iter(starts.map(|quad| quad.subject.clone()))
        };
        let [stored, named] = [&self.quads, &expected].map(|quads| occurrences(quads));
        if stored.is_subset(&named) {
            return expected;
        }
        let others = expected.into_iter().filter(|quad| !named.contains(&quad.subject));
        others
            .chain(self.quads.iter().filter(|quad| stored.contains(&quad.subject)).cloned())
            .collect()
    }

    pub(super) fn links(&self) -> Vec<ResolvedLink> {
        self.values(LINK).filter_map(ResolvedLink::parse).collect()
    }
}

/// The records of earlier loads. Every look-up names a subject, an object or a graph.
#[derive(Clone, Copy)]
pub(super) struct Stored<'a> {
    /// None if there are no records, which spares a first load all look-ups.
    existing: Option<&'a dyn Existing>,
    has_redirects: bool,
}

impl<'a> Stored<'a> {
    pub(super) fn new(existing: &'a dyn Existing) -> Result<Self> {
        let has_redirects = existing.uses(REPLACED_BY)?;
        Ok(Self { existing: existing.uses(VERSION)?.then_some(existing), has_redirects })
    }

    pub(super) fn is_empty(self) -> bool {
        self.existing.is_none()
    }

    pub(super) fn graph(self, record_key: &str) -> Result<RecordGraph> {
        let name = NamedNode::new_unchecked([GRAPH_PREFIX, record_key].concat());
        let quads = self
            .existing
            .map(|existing| existing.quads(None, None, None, Some(name.as_ref().into())));
        Ok(RecordGraph { quads: quads.transpose()?.unwrap_or_default() })
    }

    /// What is stored of an earlier version of this record.
    pub(super) fn earlier_version(self, identity: &Identity) -> Result<RecordGraph> {
        let mut graph = self.graph(&identity.key)?;
        if let Some(key) = &identity.clues.former_key {
            graph.quads.extend(self.graph(key)?.quads);
        }
        Ok(graph)
    }

    /// The keys of the records with this OAI-PMH identifier or control number.
    pub(super) fn records_known_as(self, name: &str) -> Result<Vec<String>> {
        Ok([self.records_with(HARVESTED_AS, name)?, self.records_with(CONTROL_NUMBER, name)?]
            .concat())
    }

    /// The key of each record that describes the agent, with the label that it gives.
    pub(super) fn labels(self, agent: NamedNodeRef<'_>) -> Result<Vec<(String, String)>> {
        let Some(existing) = self.existing else { return Ok(Vec::new()) };
        let quads = existing.quads(Some(agent.into()), Some(rdfs::LABEL), None, None)?;
        let label = |quad: &Quad| {
            Some((record_key(&quad.graph_name)?.to_owned(), text(&quad.object)?.to_owned()))
        };
        Ok(quads.iter().filter_map(label).collect())
    }

    /// The keys of the records that may answer to `key`. That of a bare name is made from `name`.
    pub(super) fn records_claiming(
        self,
        claim: Claim,
        key: &str,
        name: &str,
    ) -> Result<Vec<String>> {
        if self.is_empty() {
            return Ok(Vec::new());
        }
        if claim != Claim::Name {
            return self.records_with_any(predicate(claim), stored_spellings(key));
        }
        let mut records = self.records_with(rdfs::LABEL, name)?;
        let undivided = key.split_once(':').map(|(_, name)| name.to_owned());
        for division in divisions(name).into_iter().chain(undivided) {
            for kind in Kind::ALL {
                let heading = [kind.name(), ":", &division].concat();
                records.extend(self.records_with(predicate(claim), &heading)?);
            }
        }
        records.sort_unstable();
        records.dedup();
        Ok(records)
    }

    /// The keys of the records that state `value` with this predicate.
    fn records_with(self, predicate: NamedNodeRef<'_>, value: &str) -> Result<Vec<String>> {
        let mut keys = Vec::new();
        if let Some(existing) = self.existing {
            for quad in existing.quads(
                None,
                Some(predicate),
                Some(LiteralRef::new_simple_literal(value).into()),
                None,
            )? {
                keys.extend(record_key(&quad.graph_name).map(str::to_owned));
            }
        }
        Ok(keys)
    }

    fn records_with_any(
        self,
        predicate: NamedNodeRef<'_>,
        values: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Vec<String>> {
        let mut keys = Vec::new();
        for value in values {
            keys.extend(self.records_with(predicate, value.as_ref())?);
        }
        Ok(keys)
    }

    /// The keys of the records with a link that looks for this heading or identifier, or for a
    /// record that redirects to it.
    pub(super) fn records_seeking(self, key: &str) -> Result<Vec<String>> {
        let mut sought = BTreeSet::from_iter(keys_seeking(key).map(String::from));
        let mut latest = vec![key.to_owned()];
        for _ in (0..MAX_REDIRECTS).filter(|_| self.has_redirects) {
            for record in self.records_with_any(REPLACED_BY, std::mem::take(&mut latest))? {
                let graph = self.graph(&record)?;
                let new = graph.keys().filter(|key| sought.insert((*key).to_owned()));
                latest.extend(new.map(str::to_owned));
            }
        }
        self.records_with_any(SEEKS, sought.iter().flat_map(|key| stored_spellings(key)))
    }

    pub(super) fn about(self, node: NamedNodeRef<'_>) -> Result<Vec<Quad>> {
        self.existing
            .map_or(Ok(Vec::new()), |existing| existing.quads(Some(node.into()), None, None, None))
    }

    pub(super) fn pointing_at(self, node: NamedNodeRef<'_>) -> Result<Vec<Quad>> {
        self.existing
            .map_or(Ok(Vec::new()), |existing| existing.quads(None, None, Some(node.into()), None))
    }
}
