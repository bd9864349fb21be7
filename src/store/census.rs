//! How often each predicate and class is used. The planner orders patterns by it, and skips the graphs
//! that it shows to have no match, so it has to be exact.

use super::history::Delta;
use super::view::is_inferred;
use crate::error::{Error, Result};
use crate::vocab::ns::{INFERRED_GRAPH, VOCABULARY_GRAPH, is_reserved};
use crate::vocab::published_triples;
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, NamedOrBlankNodeRef, Term};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use std::panic::resume_unwind;
use std::sync::LazyLock;
use std::thread;

/// The subjects of the vocabulary graph.
static TERMS: LazyLock<FxHashSet<NamedOrBlankNodeRef>> =
    LazyLock::new(|| published_triples().iter().map(|triple| triple.subject.as_ref()).collect());

/// Whether the vocabulary graph says anything about the node.
pub(super) fn is_term(node: NamedOrBlankNodeRef) -> bool {
    TERMS.contains(&node)
}

/// Statements are counted once in each graph that has them.
#[derive(Clone, Copy, Default, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Uses {
    pub stated: u64,
    pub inferred: u64,
    /// How many of the stated are outside the default graph.
    pub in_named_graphs: u64,
}

impl Uses {
    pub fn total(self) -> u64 {
        self.stated + self.inferred
    }
}

#[derive(Clone, Default, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Census {
    /// Without the vocabulary graph, like `classes`.
    pub predicates: HashMap<String, Uses>,
    pub classes: HashMap<String, Uses>,
    pub all: Uses,
    /// Statements, outside the vocabulary graph, whose subject that graph describes too.
    pub about_terms: u64,
}

impl Census {
    pub fn predicate(&self, predicate: NamedNodeRef) -> Uses {
        self.predicates.get(predicate.as_str()).copied().unwrap_or_default()
    }

    pub fn class(&self, class: NamedNodeRef) -> Uses {
        self.classes.get(class.as_str()).copied().unwrap_or_default()
    }

    /// Counts by SPARQL, which scans without decoding.
    pub(super) fn take(engine: &oxigraph::store::Store) -> Result<Self> {
        let mut census = Self::default();
        let has_own_graphs =
            engine.named_graphs().any(|name| !name.is_ok_and(|name| is_reserved(name.as_ref())));
        for (uses, pattern) in
            [(&mut census.predicates, "?s ?key ?o"), (&mut census.classes, "?s a ?key")]
        {
            let within = |graph: &dyn std::fmt::Display| {
                count(engine, &format!("GRAPH {graph} {{ {pattern} }}"))
            };
            let (in_default, inferred) = thread::scope(|scope| {
                let in_default = scope.spawn(|| count(engine, pattern));
                let inferred = within(&INFERRED_GRAPH);
                (in_default.join().unwrap_or_else(|payload| resume_unwind(payload)), inferred)
            });
            let (in_default, inferred) = (in_default?, inferred?);
            let (named, vocabulary) = if has_own_graphs {
                (within(&"?g")?, within(&VOCABULARY_GRAPH)?)
            } else {
                (inferred.clone(), HashMap::new())
            };
            for key in in_default.keys().chain(named.keys()) {
                let [in_default, named, inferred, vocabulary] =
                    [&in_default, &named, &inferred, &vocabulary]
                        .map(|part| part.get(key).copied().unwrap_or(0));
                let in_named_graphs = named - inferred - vocabulary;
                uses.insert(
                    key.clone(),
                    Uses { stated: in_default + in_named_graphs, inferred, in_named_graphs },
                );
            }
            uses.retain(|_, uses| uses.total() > 0);
        }
        for uses in census.predicates.values() {
            census.all.stated += uses.stated;
            census.all.inferred += uses.inferred;
            census.all.in_named_graphs += uses.in_named_graphs;
        }
        for term in TERMS.iter() {
            for quad in engine.quads_for_pattern(Some(*term), None, None, None) {
                census.about_terms +=
                    u64::from(quad?.graph_name.as_ref() != VOCABULARY_GRAPH.into());
            }
        }
        Ok(census)
    }

    pub(super) fn apply(&mut self, delta: &Delta) {
        for (quads, step) in [(&delta.added, 1), (&delta.removed, -1)] {
            for quad in quads {
                let bump = |uses: &mut Uses| {
                    let count = if is_inferred(&quad.graph_name) {
                        &mut uses.inferred
                    } else {
                        &mut uses.stated
                    };
                    *count = count.saturating_add_signed(step);
                    if !quad.graph_name.is_default_graph() && !is_inferred(&quad.graph_name) {
                        uses.in_named_graphs = uses.in_named_graphs.saturating_add_signed(step);
                    }
                    uses.total()
                };
                let bump_key = |counts: &mut HashMap<String, Uses>, key: &str| {
                    if bump(counts.entry(key.to_owned()).or_default()) == 0 {
                        counts.remove(key);
                    }
                };
                bump(&mut self.all);
                if is_term(quad.subject.as_ref()) {
                    self.about_terms = self.about_terms.saturating_add_signed(step);
                }
                bump_key(&mut self.predicates, quad.predicate.as_str());
                if let (true, Term::NamedNode(class)) = (quad.predicate == rdf::TYPE, &quad.object)
                {
                    bump_key(&mut self.classes, class.as_str());
                }
            }
        }
    }
}

fn count(engine: &oxigraph::store::Store, pattern: &str) -> Result<HashMap<String, u64>> {
    let text = format!("SELECT ?key (COUNT(*) AS ?count) {{ {pattern} }} GROUP BY ?key");
    let query = SparqlEvaluator::new().parse_query(&text).map_err(Error::io)?;

    let mut counts = HashMap::new();
    if let QueryResults::Solutions(rows) = query.on_store(engine).execute().map_err(Error::io)? {
        for row in rows {
            let row = row.map_err(Error::io)?;
            if let (Some(Term::NamedNode(key)), Some(Term::Literal(count))) =
                (row.get("key"), row.get("count"))
            {
                counts.insert(key.as_str().to_owned(), count.value().parse().map_err(Error::io)?);
            }
        }
    }
    Ok(counts)
}
