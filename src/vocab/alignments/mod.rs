//! The axioms that lead from other vocabularies' terms up to Kindred's.

mod ends;

pub(crate) use ends::{Condition, Ends};

use super::ns::{k, owl};
use super::source::{SourceText, embedded};
use super::vocabulary::Vocabulary;
use oxrdf::vocab::rdfs;
use oxrdf::{BlankNode, NamedNodeRef, NamedOrBlankNode, Term, Triple, TripleRef};
use oxrdfio::{RdfFormat, RdfParser};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::LazyLock;

const PUBLISHED: &[SourceText] = embedded![
    "vocab/alignments/agrelon.ttl",
    "vocab/alignments/bibframe.ttl",
    "vocab/alignments/crm.ttl",
    "vocab/alignments/dbpedia.ttl",
    "vocab/alignments/foaf.ttl",
    "vocab/alignments/gnd.ttl",
    "vocab/alignments/libris.ttl",
    "vocab/alignments/mads.ttl",
    "vocab/alignments/org.ttl",
    "vocab/alignments/rda.ttl",
    "vocab/alignments/rdau.ttl",
    "vocab/alignments/rel.ttl",
    "vocab/alignments/rico.ttl",
    "vocab/alignments/schema.ttl",
    "vocab/alignments/skos.ttl",
    "vocab/alignments/ulan.ttl",
    "vocab/alignments/wikidata.ttl",
    "vocab/alignments/wikidata-classes.ttl",
];
const ASSUMED: &[SourceText] = embedded!["vocab/alignments/assumed.ttl"];
const BLANK_NODES: &[SourceText] = embedded!["vocab/alignments/blank-nodes.ttl"];

/// The alignments that are published, and always apply.
pub(crate) fn alignments() -> &'static [Triple] {
    static TRIPLES: LazyLock<Vec<Triple>> = LazyLock::new(|| parse(PUBLISHED, "aligned"));
    &TRIPLES
}

/// The axioms that `--assume-agents` adds: links whose ends may be something other than agents.
pub(crate) fn assumed_alignments() -> &'static [Triple] {
    static TRIPLES: LazyLock<Vec<Triple>> = LazyLock::new(|| parse(ASSUMED, "assumed"));
    &TRIPLES
}

/// The axioms that hold only where an end is a blank node. They always apply, but are not published,
/// since any other reasoner would apply them to every statement.
pub(crate) fn blank_node_alignments() -> &'static [Triple] {
    static TRIPLES: LazyLock<Vec<Triple>> =
        LazyLock::new(|| [parse(BLANK_NODES, "blank"), gnd_relationship_nodes()].concat());
    &TRIPLES
}

/// The statements that an axiom applies to. Only Kindred's own alignments have a condition.
pub(crate) fn condition_of(axiom: TripleRef) -> Condition {
    static CONDITIONS: LazyLock<FxHashMap<TripleRef, Condition>> = LazyLock::new(|| {
        let links = alignments().iter().chain(assumed_alignments());
        let links = links.map(|axiom| (axiom.as_ref(), link_condition(axiom)));
        let on_blank_nodes = blank_node_alignments().iter().filter_map(|axiom| {
            let NamedOrBlankNode::NamedNode(theirs) = &axiom.subject else { return None };
            let condition = match axiom.object {
                Term::BlankNode(_) => Condition::RelationshipNode,
                _ => Condition::on_blank_node(theirs.as_ref()),
            };
            Some((axiom.as_ref(), condition))
        });
        links.chain(on_blank_nodes).filter(|(_, when)| *when != Condition::Always).collect()
    });
    let conditions: &FxHashMap<TripleRef, Condition> = &CONDITIONS;
    conditions.get(&axiom).copied().unwrap_or(Condition::Always)
}

fn link_condition(axiom: &Triple) -> Condition {
    match named_ends(axiom).filter(|_| axiom.predicate == rdfs::SUB_PROPERTY_OF) {
        Some((theirs, ours)) => Condition::on(theirs, ours, Vocabulary::builtin()),
        None => Condition::Always,
    }
}

fn named_ends(axiom: &Triple) -> Option<(NamedNodeRef<'_>, NamedNodeRef<'_>)> {
    match (&axiom.subject, &axiom.object) {
        (NamedOrBlankNode::NamedNode(theirs), Term::NamedNode(ours)) => {
            Some((theirs.as_ref(), ours.as_ref()))
        }
        _ => None,
    }
}

/// GND repeats a link on a blank node, to give it dates and a role. There, each of its link
/// properties gives the object and the designator of that relationship.
fn gnd_relationship_nodes() -> Vec<Triple> {
    let mut axioms = Vec::new();
    let mut designators = FxHashSet::default();
    for axiom in alignments() {
        let is_gnd_link = link_condition(axiom) == Condition::NoRelationshipNode;
        let Some((theirs, designator)) = named_ends(axiom).filter(|_| is_gnd_link) else {
            continue;
        };
        let name = designator.as_str().rsplit('/').next().unwrap_or_default();
        let [property, has_property, has_designator] = ["property", "some", "designator"]
            .map(|part| BlankNode::new_unchecked(format!("kindred-gnd-{name}-{part}")));
        let mut add = |axiom: TripleRef| axioms.push(axiom.into_owned());
        add(TripleRef::new(theirs, rdfs::SUB_PROPERTY_OF, &property));
        if designators.insert(designator) {
            add(TripleRef::new(&property, rdfs::SUB_PROPERTY_OF, k::RELATIONSHIP_TO));
            add(TripleRef::new(&has_property, owl::ON_PROPERTY, &property));
            add(TripleRef::new(&has_property, owl::SOME_VALUES_FROM, owl::THING));
            add(TripleRef::new(&has_property, rdfs::SUB_CLASS_OF, &has_designator));
            add(TripleRef::new(&has_designator, owl::ON_PROPERTY, k::DESIGNATOR));
            add(TripleRef::new(&has_designator, owl::HAS_VALUE, designator));
        }
    }
    axioms
}

/// Blank nodes are numbered as they come, so that the triples are the same from run to run.
fn parse(files: &'static [SourceText], stem: &str) -> Vec<Triple> {
    let mut numbers = FxHashMap::default();
    let mut relabel = |node: &mut BlankNode| {
        let next = numbers.len();
        let number = numbers.entry(node.clone()).or_insert(next);
        *node = BlankNode::new_unchecked(format!("kindred-{stem}-{number}"));
    };
    let mut triples = Vec::new();
    for file in files {
        for quad in RdfParser::from_format(RdfFormat::Turtle).lenient().for_slice(file.text) {
            let quad = quad.unwrap_or_else(|error| panic!("{}: {error}", file.name));
            let mut triple = Triple::from(quad);
            if let NamedOrBlankNode::BlankNode(node) = &mut triple.subject {
                relabel(node);
            }
            if let Term::BlankNode(node) = &mut triple.object {
                relabel(node);
            }
            triples.push(triple);
        }
    }
    triples
}

type Above = FxHashMap<&'static str, NamedNodeRef<'static>>;

/// Where a term is below several, the first counts.
fn terms_above(axioms: &'static [Triple]) -> Above {
    let pairs = axioms.iter().rev().filter_map(named_ends);
    pairs.map(|(theirs, ours)| (theirs.as_str(), ours)).collect()
}

/// The class or property of ours that another vocabulary's is aligned to.
pub(crate) fn aligned_term(theirs: NamedNodeRef) -> Option<NamedNodeRef<'static>> {
    static ABOVE: LazyLock<Above> = LazyLock::new(|| terms_above(alignments()));
    ABOVE.get(theirs.as_str()).copied()
}

/// The same as [`aligned_term`], for the links that `--assume-agents` adds.
pub(crate) fn assumed_term(theirs: NamedNodeRef) -> Option<NamedNodeRef<'static>> {
    static ABOVE: LazyLock<Above> = LazyLock::new(|| terms_above(assumed_alignments()));
    ABOVE.get(theirs.as_str()).copied()
}

/// The class of ours that a statement gives its subject, as `wdt:P31 wd:Q5` gives `k:Person`.
pub(crate) fn aligned_class(
    property: NamedNodeRef,
    value: NamedNodeRef,
) -> Option<NamedNodeRef<'static>> {
    type Classes<'a> = FxHashMap<(NamedNodeRef<'a>, NamedNodeRef<'a>), NamedNodeRef<'static>>;
    static CLASSES: LazyLock<Classes> = LazyLock::new(|| {
        let objects_of = |predicate: NamedNodeRef| -> FxHashMap<_, _> {
            let axioms = alignments().iter().filter(|axiom| axiom.predicate == predicate);
            let named = axioms.filter_map(|axiom| match &axiom.object {
                Term::NamedNode(object) => Some((&axiom.subject, object.as_ref())),
                _ => None,
            });
            named.collect()
        };
        let properties = objects_of(owl::ON_PROPERTY);
        let classes = objects_of(rdfs::SUB_CLASS_OF);
        let values = objects_of(owl::HAS_VALUE).into_iter();
        let restrictions = values.filter_map(|(restriction, value)| {
            Some(((*properties.get(restriction)?, value), *classes.get(restriction)?))
        });
        restrictions.collect()
    });
    let classes: &Classes = &CLASSES;
    classes.get(&(property, value)).copied()
}
