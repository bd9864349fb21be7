//! How often each predicate and class is used. The planner orders patterns by it.

use super::history::Delta;
use super::view::is_inferred;
use crate::error::{Error, Result};
use crate::vocab::ns::{INFERRED_GRAPH, VOCABULARY_GRAPH};
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use oxrdf::vocab::rdf;
use oxrdf::{NamedNodeRef, Term};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// Statements are counted once in each graph that has them.
#[derive(Clone, Copy, Default, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Uses {
    pub stated: u64,
    pub inferred: u64,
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
        for (uses, pattern) in
            [(&mut census.predicates, "?s ?key ?o"), (&mut census.classes, "?s a ?key")]
        {
            let inferred = count(engine, &format!("GRAPH {INFERRED_GRAPH} {{ {pattern} }}"))?;
            let vocabulary = count(engine, &format!("GRAPH {VOCABULARY_GRAPH} {{ {pattern} }}"))?;
            for (key, all) in count(engine, pattern)? {
                let [inferred, vocabulary] =
                    [&inferred, &vocabulary].map(|part| part.get(&key).copied().unwrap_or(0));
                if all > vocabulary {
                    uses.insert(key, Uses { stated: all - inferred - vocabulary, inferred });
                }
            }
        }
        for uses in census.predicates.values() {
            census.all.stated += uses.stated;
            census.all.inferred += uses.inferred;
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
                    uses.total()
                };
                let bump_key = |counts: &mut HashMap<String, Uses>, key: &str| {
                    if bump(counts.entry(key.to_owned()).or_default()) == 0 {
                        counts.remove(key);
                    }
                };
                bump(&mut self.all);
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
    let mut query = SparqlEvaluator::new().parse_query(&text).map_err(Error::io)?;
    query.dataset_mut().set_default_graph_as_union();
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
