//! What changed between two versions of a vocabulary, each given as a graph.

use super::ns::{owl, shorten};
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Graph, NamedNodeRef, NamedOrBlankNodeRef, TermRef};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

/// Values by property, for each term.
type Terms = BTreeMap<String, BTreeMap<String, BTreeSet<String>>>;

const RECIPROCAL: &str = "reciprocal";

#[derive(Default)]
pub(crate) struct Diff {
    lines: Vec<String>,
    /// Removed terms and changed reciprocals: either breaks the data that people have.
    pub breaking: usize,
}

impl Diff {
    pub fn between(old: &Graph, new: &Graph) -> Self {
        let (old, new) = (terms(old), terms(new));
        let mut diff = Self::default();
        for name in new.keys().filter(|name| !old.contains_key(*name)) {
            diff.lines.push(format!("added    {name}"));
        }
        for (name, before) in &old {
            let Some(after) = new.get(name) else {
                diff.lines.push(format!("removed  {name} (breaking)"));
                diff.breaking += 1;
                continue;
            };
            for property in before.keys().chain(after.keys()).collect::<BTreeSet<_>>() {
                let (was, is) = (before.get(property), after.get(property));
                if was != is {
                    let mark = if property == RECIPROCAL { " (breaking)" } else { "" };
                    diff.breaking += usize::from(property == RECIPROCAL);
                    diff.lines.push(format!(
                        "changed  {name} {property}: {} -> {}{mark}",
                        listed(was),
                        listed(is)
                    ));
                }
            }
        }
        diff
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.lines.iter().try_for_each(|line| writeln!(formatter, "{line}"))
    }
}

fn listed(values: Option<&BTreeSet<String>>) -> String {
    values.map_or_else(
        || "none".to_owned(),
        |values| Vec::from_iter(values.iter().cloned()).join(", "),
    )
}

/// Whether the graph defines any term, so that a diff of it means something.
pub(crate) fn defines_terms(graph: &Graph) -> bool {
    defined(graph).next().is_some()
}

/// A labelled class or property. A bare declaration is another vocabulary's term.
fn defined(graph: &Graph) -> impl Iterator<Item = NamedNodeRef<'_>> {
    [owl::CLASS, owl::OBJECT_PROPERTY, owl::DATATYPE_PROPERTY, owl::ANNOTATION_PROPERTY]
        .into_iter()
        .flat_map(|kind| graph.subjects_for_predicate_object(rdf::TYPE, kind))
        .filter_map(|subject| match subject {
            NamedOrBlankNodeRef::NamedNode(term) => Some(term),
            NamedOrBlankNodeRef::BlankNode(_) => None,
        })
        .filter(|term| graph.object_for_subject_predicate(*term, rdfs::LABEL).is_some())
}

fn terms(graph: &Graph) -> Terms {
    let mut terms = Terms::new();
    for term in defined(graph) {
        let properties = terms.entry(shorten(term.as_str())).or_default();
        for triple in graph.triples_for_subject(term) {
            let (property, value) = if triple.predicate == owl::INVERSE_OF {
                (RECIPROCAL.to_owned(), triple.object)
            } else if triple.object == owl::SYMMETRIC_PROPERTY.into() {
                (RECIPROCAL.to_owned(), term.into())
            } else {
                (shorten(triple.predicate.as_str()), triple.object)
            };
            properties.entry(property).or_default().extend(spelled(graph, value));
        }
    }
    terms
}

/// A union counts as its members, since blank-node labels differ between files.
fn spelled(graph: &Graph, value: TermRef) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    let (mut open, mut values) = (vec![value], Vec::new());
    while let Some(value) = open.pop() {
        match value {
            TermRef::NamedNode(node) if node == rdf::NIL => {}
            TermRef::NamedNode(node) => values.push(shorten(node.as_str())),
            TermRef::Literal(literal) => values.push(literal.to_string()),
            TermRef::BlankNode(node) if seen.insert(node) => {
                let parts =
                    graph.triples_for_subject(node).filter(|triple| triple.predicate != rdf::TYPE);
                open.extend(parts.map(|triple| triple.object));
            }
            TermRef::BlankNode(_) => {}
        }
    }
    values
}
