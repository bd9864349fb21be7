//! A heading as a `k:ControlledAccessPoint`, with the agencies and rules that many records share.

use std::collections::BTreeSet;

use oxrdf::vocab::rdfs;
use oxrdf::{Literal, NamedNode, NamedNodeRef, Quad};

use super::statements::{Object, Statements};
use crate::input::record::{Agent, Minter, Provenance};
use crate::vocab::ns::dcterms;

macro_rules! term {
    ($name:literal) => {
        NamedNodeRef::new_unchecked(concat!("https://w3id.org/kindred/terms/", $name))
    };
}

const GRAPH: NamedNodeRef = NamedNodeRef::new_unchecked("urn:kindred:cataloguing");
pub(crate) const BASED_ON: NamedNodeRef = term!("basedOn");
pub(crate) const BASIS_FOR: NamedNodeRef = term!("basisFor");
const CREATING_AGENCY: [NamedNodeRef; 2] = [term!("creatingAgency"), term!("createdAccessPoint")];
const GOVERNED_BY: [NamedNodeRef; 2] = [term!("governedBy"), term!("governs")];
/// Records state each of these together with its reciprocal, and in no other way.
pub(crate) const STATED_BOTH_WAYS: &[NamedNodeRef] =
    [[BASED_ON, BASIS_FOR], CREATING_AGENCY, GOVERNED_BY].as_flattened();
const CITATION: NamedNodeRef =
    NamedNodeRef::new_unchecked("http://purl.org/dc/terms/bibliographicCitation");
const NOTE: NamedNodeRef =
    NamedNodeRef::new_unchecked("http://www.w3.org/2004/02/skos/core#editorialNote");

/// Any other code stands for itself.
const RULES: [(&str, &str); 6] = [
    ("aacr1", "Anglo-American Cataloging Rules, first edition"),
    ("aacr2", "Anglo-American Cataloguing Rules, second edition"),
    ("earlier", "Rules earlier than the Anglo-American Cataloging Rules"),
    ("rakwb", "Regeln für die alphabetische Katalogisierung in wissenschaftlichen Bibliotheken"),
    ("rda", "RDA: Resource Description and Access"),
    ("rswk", "Regeln für die Schlagwortkatalogisierung"),
];

/// The codes that the records of a load use. Each is described once, outside their graphs.
#[derive(Default)]
pub(super) struct Cataloguing {
    agencies: BTreeSet<String>,
    rules: BTreeSet<String>,
}

impl Cataloguing {
    pub fn state(
        &mut self,
        record_key: &str,
        agent: &Agent,
        preferred_name: NamedNodeRef,
        mut provenance: Provenance,
        minter: &Minter,
        graph: &mut Statements,
    ) {
        for texts in [&mut provenance.rules, &mut provenance.sources, &mut provenance.notes] {
            texts.retain(|text| !text.is_empty());
            texts.sort_unstable();
            texts.dedup();
        }
        let heading = minter.hashed("access-point", &[record_key]);
        let heading = heading.as_ref();
        graph.state(heading, rdfs::LABEL, Object::Text(&agent.heading.label));
        // A record has no place for the reciprocals, so `check` must not miss them.
        let mut link = |[there, back]: [NamedNodeRef; 2], other: NamedNodeRef| {
            graph.state(heading, there, Object::Node(other));
            graph.state(other, back, Object::Node(heading));
        };
        link([BASED_ON, BASIS_FOR], preferred_name);
        if let Some(code) = provenance.agency.filter(|code| !code.is_empty()) {
            link(CREATING_AGENCY, minter.coded("agency", &code).as_ref());
            self.agencies.insert(code);
        }
        for code in provenance.rules {
            link(GOVERNED_BY, minter.coded("rules", &code).as_ref());
            self.rules.insert(code);
        }
        for (property, texts) in [(dcterms::SOURCE, provenance.sources), (NOTE, provenance.notes)] {
            texts.iter().for_each(|text| graph.state(heading, property, Object::Text(text)));
        }
    }

    /// An agency gets no type, which would make it one of the dataset's agents.
    pub fn quads(&self, minter: &Minter) -> Vec<Quad> {
        let quad = |subject: NamedNode, property, text: &str| {
            Quad::new(subject, property, Literal::from(text), GRAPH)
        };
        let mut quads = Vec::new();
        for code in &self.agencies {
            quads.push(quad(minter.coded("agency", code), rdfs::LABEL, code));
        }
        for code in &self.rules {
            let known = RULES.iter().find(|(known, _)| known == code);
            let citation = known.map_or(code.as_str(), |(_, citation)| citation);
            quads.push(quad(minter.coded("rules", code), rdfs::LABEL, code));
            quads.push(quad(minter.coded("rules", code), CITATION, citation));
        }
        quads
    }
}
