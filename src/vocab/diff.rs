//! What changed between two versions of a vocabulary.

use super::ns::{self, owl, shorten};
use super::vocabulary::Vocabulary;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Graph, NamedNodeRef, NamedOrBlankNodeRef, TermRef, Triple};
use oxrdfio::{RdfFormat, RdfParser};
use std::collections::{BTreeMap, BTreeSet};
use std::{fmt, io};

/// Values by property, for each term, each set and the vocabulary itself.
type Facts = BTreeMap<String, BTreeMap<String, BTreeSet<String>>>;

const RECIPROCAL: &str = "reciprocal";

/// One version, as far as its files tell. A part is compared only if both versions have it.
#[derive(Default)]
pub(crate) struct Release {
    pub graph: Graph,
    pub translations: Option<Graph>,
    pub shapes: Option<Graph>,
    /// The keys that no built file has.
    source_keys: Option<Facts>,
}

impl Release {
    pub fn of_graph(graph: Graph) -> Self {
        Self { graph, ..Self::default() }
    }

    pub fn of_sources(vocabulary: &Vocabulary) -> io::Result<Self> {
        let translations = vocabulary.translations.iter();
        let translations = translations.flat_map(|language| vocabulary.translation_graph(language));
        let shapes = vocabulary.shapes();
        let shapes = RdfParser::from_format(RdfFormat::Turtle).for_slice(&shapes);
        let shapes = shapes.map(|quad| quad.map(Triple::from)).collect::<Result<_, _>>()?;
        Ok(Self {
            graph: vocabulary.graph().into_iter().collect(),
            translations: Some(translations.collect()),
            shapes: Some(shapes),
            source_keys: Some(source_keys(vocabulary)),
        })
    }

    /// Whether the graph defines any term, so that a diff of it means something.
    pub fn defines_terms(&self) -> bool {
        defined(&self.graph).next().is_some()
    }

    fn facts(&self, other: &Self) -> Facts {
        let mut facts = Facts::new();
        let described = subjects(&self.graph).filter(|node| is_described(&self.graph, *node));
        described.for_each(|node| describe(&self.graph, node, &mut facts));
        if let (Some(translations), Some(_)) = (&self.translations, &other.translations) {
            subjects(translations).for_each(|node| translate(translations, node, &mut facts));
        }
        if let (Some(shapes), Some(_)) = (&self.shapes, &other.shapes) {
            pair_keys(&self.graph, shapes, &mut facts);
        }
        if let (Some(keys), Some(_)) = (&self.source_keys, &other.source_keys) {
            for (name, keys) in keys {
                facts.entry(name.clone()).or_default().extend(keys.clone());
            }
        }
        facts
    }
}

#[derive(Default)]
pub(crate) struct Diff {
    lines: Vec<String>,
    /// Removed terms and changed reciprocals: either breaks the data that people have.
    pub breaking: usize,
}

impl Diff {
    pub fn between(old: &Release, new: &Release) -> Self {
        let old_terms: BTreeSet<_> =
            defined(&old.graph).map(|term| shorten(term.as_str())).collect();
        let old_facts = old.facts(new);
        let new_facts = new.facts(old);
        let mut diff = Self::default();
        for name in new_facts.keys().filter(|name| !old_facts.contains_key(*name)) {
            diff.add(format!("added    {name}"), false);
        }
        for (name, before) in &old_facts {
            let Some(after) = new_facts.get(name) else {
                diff.add(format!("removed  {name}"), old_terms.contains(name));
                continue;
            };
            for property in before.keys().chain(after.keys()).collect::<BTreeSet<_>>() {
                let [was, is] = [before, after].map(|facts| listed(facts.get(property)));
                if was != is {
                    let line = format!("changed  {name} {property}: {was} -> {is}");
                    diff.add(line, property == RECIPROCAL);
                }
            }
        }
        diff
    }

    fn add(&mut self, line: String, is_breaking: bool) {
        self.breaking += usize::from(is_breaking);
        self.lines.push(if is_breaking { line + " (breaking)" } else { line });
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.lines.iter().try_for_each(|line| writeln!(formatter, "{line}"))
    }
}

fn listed(values: Option<&BTreeSet<String>>) -> String {
    match values.filter(|values| !values.is_empty()) {
        Some(values) => Vec::from_iter(values.iter().cloned()).join(", "),
        None => "none".to_owned(),
    }
}

fn add(facts: &mut Facts, node: &str, property: &str, values: impl IntoIterator<Item = String>) {
    let properties = facts.entry(shorten(node)).or_default();
    properties.entry(property.to_owned()).or_default().extend(values);
}

fn named(node: NamedOrBlankNodeRef<'_>) -> Option<NamedNodeRef<'_>> {
    match node {
        NamedOrBlankNodeRef::NamedNode(node) => Some(node),
        NamedOrBlankNodeRef::BlankNode(_) => None,
    }
}

fn subjects(graph: &Graph) -> impl Iterator<Item = NamedNodeRef<'_>> {
    graph.iter().filter_map(|triple| named(triple.subject)).collect::<BTreeSet<_>>().into_iter()
}

/// A bare declaration is of another vocabulary's term, and comes and goes with its uses.
fn is_described(graph: &Graph, node: NamedNodeRef) -> bool {
    graph.triples_for_subject(node).any(|triple| triple.predicate != rdf::TYPE)
}

/// The labelled classes and properties.
fn defined(graph: &Graph) -> impl Iterator<Item = NamedNodeRef<'_>> {
    [owl::CLASS, owl::OBJECT_PROPERTY, owl::DATATYPE_PROPERTY, owl::ANNOTATION_PROPERTY]
        .into_iter()
        .flat_map(|kind| graph.subjects_for_predicate_object(rdf::TYPE, kind))
        .filter_map(named)
        .filter(|term| graph.object_for_subject_predicate(*term, rdfs::LABEL).is_some())
}

fn describe(graph: &Graph, node: NamedNodeRef, facts: &mut Facts) {
    for triple in graph.triples_for_subject(node) {
        let (property, value) = if triple.predicate == owl::INVERSE_OF {
            (RECIPROCAL.to_owned(), triple.object)
        } else if triple.object == owl::SYMMETRIC_PROPERTY.into() {
            (RECIPROCAL.to_owned(), node.into())
        } else {
            (shorten(triple.predicate.as_str()), triple.object)
        };
        add(facts, node.as_str(), &property, spelled(graph, value));
    }
}

/// Each language is a property of its own, so that a line shows only the one that changed.
fn translate(graph: &Graph, node: NamedNodeRef, facts: &mut Facts) {
    for triple in graph.triples_for_subject(node) {
        if let TermRef::Literal(text) = triple.object {
            let language = text.language().unwrap_or_default();
            let property = format!("{}@{language}", shorten(triple.predicate.as_str()));
            add(facts, node.as_str(), &property, [text.to_string()]);
        }
    }
}

/// The keys of a pair reach the built files only as shapes, which are named after their terms.
fn pair_keys(graph: &Graph, shapes: &Graph, facts: &mut Facts) {
    let local = |iri: NamedNodeRef| iri.as_str().rsplit(['/', '#']).next().map(str::to_owned);
    let shapes_by_name: BTreeMap<_, _> =
        subjects(shapes).filter_map(|shape| Some((local(shape)?, shape))).collect();
    let sh_node = ns::expand("sh:node");
    for term in defined(graph) {
        let shape = |suffix| shapes_by_name.get(&format!("{}-{suffix}", local(term)?));
        for (key, suffix) in [
            ("one_way", "one-way"),
            ("same_kind", "same-kind-1"),
            ("advisory_ends", "usual-subject"),
        ] {
            add(facts, term.as_str(), key, [shape(suffix).is_some().to_string()]);
        }
        let bearer = shape("subject-bearer").and_then(|shape| {
            shapes.object_for_subject_predicate(*shape, NamedNodeRef::new_unchecked(&sh_node))
        });
        if let Some(TermRef::NamedNode(bearer)) = bearer {
            let kinds = local(bearer).unwrap_or_default();
            let kinds = kinds.trim_start_matches("name-of-").split("-or-");
            add(facts, term.as_str(), "names_of", kinds.map(str::to_owned));
        }
    }
}

fn source_keys(vocabulary: &Vocabulary) -> Facts {
    let metadata = &vocabulary.metadata;
    let mut facts = Facts::new();
    add(&mut facts, &metadata.namespace, "name", [metadata.name.clone()]);
    add(&mut facts, &metadata.namespace, "earlier_versions", metadata.earlier_versions.clone());
    for set in &vocabulary.sets {
        let node = metadata.set_iri(&set.name);
        add(&mut facts, node.as_str(), "since", set.since.clone());
        add(&mut facts, node.as_str(), "provisional", [set.provisional.to_string()]);
        add(&mut facts, node.as_str(), "top", set.top.iter().map(|top| shorten(top.as_str())));
    }
    for term in vocabulary.terms().filter(|term| term.reused) {
        add(&mut facts, term.iri.as_str(), "label", [term.label.clone()]);
        for (key, classes) in [("subject", &term.subject), ("object", &term.object)] {
            let classes = classes.iter().map(|class| shorten(class.as_str()));
            add(&mut facts, term.iri.as_str(), key, classes);
        }
    }
    facts
}

/// A union counts as its members, since blank-node labels differ between files.
fn spelled(graph: &Graph, value: TermRef) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    let mut open = vec![value];
    let mut values = Vec::new();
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
