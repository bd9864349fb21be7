//! The links that `check` faults, so that none of them is copied into a sound record.

use std::io::Read;

use oxrdf::{GraphName, NamedNodeRef, Quad};
use rustc_hash::{FxHashMap, FxHashSet};

use super::source::WorkingCopy;
use crate::error::Result;
use crate::input::catalog::notes::RecordName;
use crate::input::marc::format::Format;
use crate::input::{ReadOptions, Reader, Source};
use crate::services::authority::{self, Scope, faulted_pairs, pair};
use crate::store::Index;
use crate::vocab::ns::{CONTROL_NUMBER, dcterms};

#[derive(Default)]
pub(super) struct Faults {
    /// The rule and the message of the first finding on each pair of agents.
    findings: FxHashMap<[String; 2], String>,
    index: Option<Index>,
}

impl Faults {
    /// Checks the records with these keys. The others have no bearing on any link, and would only
    /// fill the memory.
    pub fn find(
        source: &WorkingCopy,
        keys: &FxHashSet<String>,
        reading: &ReadOptions,
    ) -> Result<Self> {
        let options = ReadOptions {
            summary: None,
            max_bytes: None,
            withheld: Default::default(),
            ..reading.clone()
        };
        // The copy is in UTF-8, whatever its XML declaration says.
        let mark = if source.format == Format::Xml { "\u{feff}" } else { "" };
        let copy = Source::reader("the input", mark.as_bytes().chain(source.open()?));
        let is_wanted = |quad: &Quad| match &quad.graph_name {
            _ if quad.predicate == dcterms::SOURCE => false,
            GraphName::NamedNode(graph) => {
                RecordName::key(graph.as_str()).is_none_or(|key| keys.contains(key))
            }
            _ => true,
        };
        let index = Index::fill(|sink| {
            let mut keep = |quad| if is_wanted(&quad) { sink(quad) } else { Ok(()) };
            Reader::new(&options, &mut drop).read_all([copy], &mut keep)
        })?;
        let mut findings = FxHashMap::default();
        for finding in authority::check(&index, Scope::default())?.findings() {
            for ends in faulted_pairs(finding) {
                let words = || format!("[{}] {}", finding.rule.name(), finding.message);
                findings.entry(ends).or_insert_with(words);
            }
        }
        Ok(Self { findings, index: Some(index) })
    }

    pub fn between(&self, a: &str, b: &str) -> Option<&String> {
        self.findings.get(&pair(a.to_owned(), b.to_owned()))
    }

    /// Whether an OAI-PMH header elsewhere in the file deletes the agent's record.
    pub fn is_withdrawn(&self, agent: &str) -> bool {
        let node = NamedNodeRef::new_unchecked(agent).into();
        let has_record = |index: &Index| index.objects(node, CONTROL_NUMBER).next().is_some();
        !self.index.as_ref().is_none_or(has_record)
    }
}
