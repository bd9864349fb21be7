//! A record as statements in its graph.

use std::collections::BTreeSet;

use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNode, NamedNodeRef};

use super::notes::{self, ResolvedLink};
use super::provenance::Cataloguing;
use super::statements::{Object, Statements};
use crate::input::record::identifiers::web_address;
use crate::input::record::{Agent, Claim, Description, Identity, Minter, Variant};
use crate::vocab::ns::{CONTROL_NUMBER, dcterms, k};

const IS_REPLACED_BY: NamedNodeRef<'static> =
    NamedNodeRef::new_unchecked("http://purl.org/dc/terms/isReplacedBy");

/// Readers check every IRI that they take from their input.
fn node(iri: &str) -> NamedNodeRef<'_> {
    NamedNodeRef::new_unchecked(iri)
}

/// States everything but the links, each triple once.
pub(super) fn state_record(
    identity: &Identity,
    description: &mut Description,
    minter: &Minter,
    cataloguing: &mut Cataloguing,
    graph: &mut Statements,
) {
    graph.begin(&identity.key);
    graph.note(notes::VERSION, &description.version);
    for (claim, key) in identity.claims().filter(|(claim, _)| *claim != Claim::Identifier) {
        graph.note(notes::predicate(claim), key);
    }
    let notes = [
        (notes::STATUS, &description.status),
        (notes::HARVESTED_AS, &identity.clues.harvested_as),
        (notes::ENTRY_DATE, &identity.clues.entry_date),
    ];
    for (property, value) in notes {
        value.iter().for_each(|value| graph.note(property, value));
    }
    for identifier in BTreeSet::from_iter(&identity.clues.replaced_by) {
        graph.note(notes::REPLACED_BY, identifier);
    }
    for redirect in &description.redirects {
        graph.state(node(&redirect.old), IS_REPLACED_BY, Object::Node(node(&redirect.new)));
    }
    let Ok(agent) = &identity.agent else { return };
    let subject = node(&agent.iri);
    let label = match &description.language {
        Some(language) => Object::Tagged(&agent.heading.label, language),
        None => Object::Text(&agent.heading.label),
    };
    graph.state(subject, rdf::TYPE, Object::Node(agent.heading.kind.class()));
    graph.state(subject, rdfs::LABEL, label);
    graph.state(subject, CONTROL_NUMBER, Object::Text(&identity.control_number));
    for identifier in &identity.identifiers {
        graph.state(subject, dcterms::IDENTIFIER, Object::Text(identifier));
    }
    for other in
        BTreeSet::from_iter(&description.same_as).into_iter().filter(|iri| **iri != agent.iri)
    {
        graph.state(subject, k::SAME_AS, Object::Node(node(other)));
    }
    let preferred = state_names(agent, &mut description.variants, minter, graph);
    if let Some(provenance) = description.provenance.take() {
        cataloguing.state(&identity.key, agent, preferred.as_ref(), provenance, minter, graph);
    }
    for (property, value) in &description.attributes {
        graph.state(subject, node(property), value.into());
    }
}

/// Gives the preferred name.
fn state_names(
    agent: &Agent,
    variants: &mut Vec<Variant>,
    minter: &Minter,
    graph: &mut Statements,
) -> NamedNode {
    variants.retain(|variant| !variant.text.is_empty() && variant.text != agent.heading.label);
    variants.sort_unstable();
    variants.dedup();
    let name = |graph: &mut Statements, role, text: &str| -> NamedNode {
        let nomen = minter.hashed("name", &[&agent.iri, text]);
        graph.state(node(&agent.iri), role, Object::Node(nomen.as_ref()));
        graph.state(nomen.as_ref(), rdf::TYPE, Object::Node(k::NOMEN));
        graph.state(nomen.as_ref(), k::NAME_STRING, Object::Text(text));
        nomen
    };
    let preferred = name(graph, k::PREFERRED_NAME, &agent.heading.label);
    for same_text in variants.chunk_by(|a, b| a.text == b.text) {
        let variant = name(graph, k::VARIANT_NAME, &same_text[0].text);
        if same_text.iter().all(|variant| variant.is_equivalent) {
            graph.note(notes::EQUIVALENT_NAME, variant.as_str());
        }
        for designator in same_text.iter().filter_map(|variant| variant.designator.as_deref()) {
            graph.state(preferred.as_ref(), node(designator), Object::Node(variant.as_ref()));
        }
    }
    preferred
}

/// States the links of a record, their occurrences, and what is needed to resolve them again.
pub(super) fn state_links(
    record_key: &str,
    agent: Option<&str>,
    links: &[ResolvedLink],
    minter: &Minter,
    graph: &mut Statements,
) {
    graph.begin(record_key);
    let mut triples = BTreeSet::new();
    let mut occurrences = BTreeSet::new();
    for link in links {
        let Some(subject) = link.from.as_ref().map(|from| &*from.object).or(agent) else {
            continue;
        };
        for designator in &link.designators {
            let triple = [subject, designator, &link.to.object];
            triples.insert(triple);
            if !link.details.is_empty() {
                occurrences.insert((triple, &link.details));
            }
        }
    }
    for [subject, designator, object] in triples {
        graph.state(node(subject), node(designator), Object::Node(node(object)));
    }
    for (triple, details) in occurrences {
        let texts = [
            (k::RELATIONSHIP_START, &details.start),
            (k::RELATIONSHIP_END, &details.end),
            (k::RELATIONSHIP_DATE, &details.date),
            (k::ROLE, &details.role),
        ];
        // The node depends on all that it says, so a reload finds the same one or replaces it.
        let mut parts = [&[record_key][..], &triple].concat();
        parts.extend(texts.iter().map(|(_, text)| text.as_deref().unwrap_or_default()));
        parts.extend(details.sources.iter().map(String::as_str));
        let occurrence = minter.hashed("relationship", &parts);
        let mut state = |property, object| graph.state(occurrence.as_ref(), property, object);
        state(rdf::TYPE, Object::Node(k::RELATIONSHIP));
        for (property, iri) in
            [k::RELATIONSHIP_FROM, k::DESIGNATOR, k::RELATIONSHIP_TO].into_iter().zip(triple)
        {
            state(property, Object::Node(node(iri)));
        }
        for (property, text) in texts {
            text.iter().for_each(|text| state(property, Object::Text(text)));
        }
        for source in BTreeSet::from_iter(&details.sources) {
            state(dcterms::SOURCE, web_address(source).map_or(Object::Text(source), Object::Node));
        }
    }
    notes::note_links(links, graph);
}
