//! What one record says, apart from where its links lead.

use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, NamedNodeRef};

use super::aliases::Aliases;
use super::attributes::Attributes;
use super::catalog::Claim;
use super::heading::{self, Kind};
use super::identifiers::Minter;
use super::identity::{Agent, Identity, Skipped};
use super::record::{Field, Record};
use super::statements::{Object, Statements};
use super::stored;
use super::summary::Summary;
use super::tracing::{Statement, Target, Terms, Tracing};
use crate::vocab::ns::{CONTROL_NUMBER, k};

const UNDIFFERENTIATED: NamedNodeRef<'static> =
    NamedNodeRef::new_unchecked("https://w3id.org/kindred/terms/undifferentiated");

/// The designators of a link, and the agent that it looks for.
pub(super) type OpenLink = (Vec<NamedNode>, Target);

pub(crate) struct Mapper {
    aliases: Aliases,
    pub(super) minter: Minter,
}

impl Mapper {
    /// Agents with no LC or GND number get IRIs under `base`.
    pub(crate) fn new(base: Option<&str>, aliases: Aliases) -> Self {
        Self { aliases, minter: Minter::new(base) }
    }

    pub(crate) fn identity(&self, record: &Record) -> Identity {
        Identity::of(record, &self.minter)
    }

    /// The 5XX fields of a record that describes an agent.
    pub(crate) fn tracings<'a>(
        &'a self,
        record: &'a Record,
        identity: &'a Identity,
    ) -> impl Iterator<Item = (Field<'a>, Tracing)> {
        record.see_also().filter_map(|field| {
            let kind = identity.agent.as_ref().ok()?.heading.kind;
            Some((
                field,
                Tracing::of(field, kind, identity.source.as_deref(), &self.aliases, &self.minter),
            ))
        })
    }

    /// States the record in its graph, and returns its links for the caller to resolve.
    pub(super) fn describe(
        &self,
        record: &Record,
        identity: &Identity,
        graph: &mut Statements,
        summary: &mut Summary,
    ) -> Vec<OpenLink> {
        graph.begin(&identity.key);
        graph.note(stored::VERSION, record.control("005").unwrap_or_default());
        for (claim, key) in identity.claims().filter(|(claim, _)| *claim != Claim::Identifier) {
            graph.note(claim.predicate(), key);
        }
        let agent = match &identity.agent {
            Ok(agent) => agent,
            Err(skipped) => {
                if *skipped == Skipped::Deleted {
                    graph.note(stored::STATUS, &char::from(record.leader_at(5)).to_string());
                }
                summary.skip_record(*skipped, record.see_also().count());
                return Vec::new();
            }
        };
        summary.count_agent(agent.heading.kind);
        let node = NamedNodeRef::new_unchecked(&agent.iri);
        graph.state(node, rdf::TYPE, Object::Node(agent.heading.kind.class()));
        graph.state(node, rdfs::LABEL, Object::Text(agent.heading.label.as_str()));
        graph.state(node, CONTROL_NUMBER, Object::Text(identity.control_number.as_str()));
        for identifier in &identity.identifiers {
            graph.state(node, Claim::Identifier.predicate(), Object::Text(identifier.as_str()));
        }
        if agent.heading.kind == Kind::Person && record.fixed(32) == Some(b'b') {
            graph.state(node, UNDIFFERENTIATED, Object::True);
        }
        self.state_names(record, agent, graph, summary);

        let mut attributes = Attributes::new(agent.heading.kind);
        record.fields().for_each(|field| attributes.read(field));
        let mut links = Vec::new();
        for (field, tracing) in self.tracings(record, identity) {
            match (tracing.statement, tracing.target) {
                (Statement::Attribute(attribute), _) => {
                    summary.attributes += 1;
                    attributes.read_tracing(field, attribute.as_ref());
                }
                (_, Err(cause)) => summary.skip_link(cause),
                (Statement::Link { designators, .. }, Ok(target)) => {
                    summary.count_unknown(tracing.unknown_terms);
                    links.push((designators, target));
                }
            }
        }
        for (property, value) in attributes.finish() {
            graph.state(node, property, Object::Text(&value));
        }
        links
    }

    fn state_names(
        &self,
        record: &Record,
        agent: &Agent,
        graph: &mut Statements,
        summary: &mut Summary,
    ) {
        let mut variants: Vec<(String, Option<&NamedNode>)> = Vec::new();
        for field in
            record.fields().filter(|field| field.tag.starts_with('4') && Kind::of(*field).is_ok())
        {
            let label = heading::label(field);
            if label.is_empty() || label == agent.heading.label {
                continue;
            }
            if !field.has_any("4iej") {
                variants.push((label, None));
                continue;
            }
            let terms = Terms::of(field, agent.heading.kind, &self.aliases);
            variants
                .extend(terms.meanings.iter().map(|meaning| (label.clone(), Some(&meaning.term))));
            variants.push((label, None));
            summary.count_unknown(terms.unknown);
        }
        variants.sort_unstable();
        variants.dedup();

        let name = |graph: &mut Statements, role, text: &str| {
            let nomen = self.minter.hashed("name", &[&agent.iri, text]);
            graph.state(
                NamedNodeRef::new_unchecked(&agent.iri),
                role,
                Object::Node(nomen.as_ref()),
            );
            graph.state(nomen.as_ref(), rdf::TYPE, Object::Node(k::NOMEN));
            graph.state(nomen.as_ref(), k::NAME_STRING, Object::Text(text));
            nomen
        };
        let preferred = name(graph, k::PREFERRED_NAME, &agent.heading.label);
        for same_text in variants.chunk_by(|a, b| a.0 == b.0) {
            let variant = name(graph, k::VARIANT_NAME, &same_text[0].0);
            for designator in same_text.iter().filter_map(|(_, designator)| *designator) {
                graph.state(
                    preferred.as_ref(),
                    designator.as_ref(),
                    Object::Node(variant.as_ref()),
                );
            }
        }
    }
}
