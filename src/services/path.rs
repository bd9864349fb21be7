//! The shortest chain of relationships between two agents.

use super::{agent, naming};
use crate::budget;
use crate::error::Result;
use crate::store::Index;
use crate::vocab::Vocabulary;
use crate::vocab::ns::k;
use oxrdf::{NamedNodeRef, NamedOrBlankNode, Triple};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

pub(crate) const MAX_LINKS_READ: usize = 250_000;

pub(crate) struct Stop {
    pub node: NamedOrBlankNode,
    pub name: String,
}

/// One link from a stop to the next.
pub(crate) struct Link {
    pub triple: Triple,
    pub label: String,
    pub in_words: String,
    pub is_inferred: bool,
}

pub(crate) enum Path {
    /// The stops, and between each two of them their most specific links.
    Found(Vec<Stop>, Vec<Vec<Link>>),
    Unconnected,
    /// [`MAX_LINKS_READ`] were read without an answer.
    GaveUp,
}

/// The search from one end.
struct Side {
    came_from: FxHashMap<NamedOrBlankNode, Option<NamedOrBlankNode>>,
    frontier: Vec<NamedOrBlankNode>,
}

impl Side {
    fn new(end: &NamedOrBlankNode) -> Self {
        Self { came_from: FxHashMap::from_iter([(end.clone(), None)]), frontier: vec![end.clone()] }
    }

    fn back_from(&self, node: &NamedOrBlankNode) -> Vec<NamedOrBlankNode> {
        std::iter::successors(Some(node.clone()), |node| self.came_from.get(node)?.clone())
            .collect()
    }
}

/// The designators above all others between agents. With their reciprocals inferred, these lead
/// from a node to each of its neighbours.
fn broadest_designators() -> Vec<NamedNodeRef<'static>> {
    let vocabulary = Vocabulary::kindreds();
    let broadest = vocabulary.designators().map(|(term, _)| term).filter(|term| {
        let mut ends = term.subject.iter().chain(&term.object);
        term.parents.is_empty()
            && ends.all(|class| vocabulary.is_at_or_below(class.as_ref(), k::AGENT))
    });
    broadest.map(|term| term.iri.as_ref()).collect()
}

/// Searches breadth first from both ends, a whole level of the smaller side at a time.
pub(crate) fn shortest(
    index: &Index,
    from: &NamedOrBlankNode,
    to: &NamedOrBlankNode,
) -> Result<Path> {
    [from, to].into_iter().try_for_each(|end| agent::require_described(index, end.as_ref()))?;
    if from == to {
        return describe(index, vec![from.clone()]);
    }
    let mut predicates = broadest_designators();
    predicates.retain(|predicate| index.triples(None, Some(*predicate), None).next().is_some());
    let (mut sides, mut links_read) = ([Side::new(from), Side::new(to)], 0);
    loop {
        let near = usize::from(sides[1].frontier.len() < sides[0].frontier.len());
        let level = std::mem::take(&mut sides[near].frontier);
        if level.is_empty() {
            return Ok(Path::Unconnected);
        }
        for node in &level {
            for triple in predicates
                .iter()
                .flat_map(|predicate| index.triples(Some(node.as_ref()), Some(*predicate), None))
            {
                budget::check()?;
                links_read += 1;
                if links_read > MAX_LINKS_READ {
                    return Ok(Path::GaveUp);
                }
                let Ok(next) = NamedOrBlankNode::try_from(triple.object.into_owned()) else {
                    continue;
                };
                if sides[near].came_from.contains_key(&next) {
                    continue;
                }
                sides[near].came_from.insert(next.clone(), Some(node.clone()));
                if sides[1 - near].came_from.contains_key(&next) {
                    let first_half = sides[0].back_from(&next).into_iter().rev();
                    return describe(
                        index,
                        first_half.chain(sides[1].back_from(&next).into_iter().skip(1)).collect(),
                    );
                }
                sides[near].frontier.push(next);
            }
        }
    }
}

fn describe(index: &Index, nodes: Vec<NamedOrBlankNode>) -> Result<Path> {
    let stop = |node: NamedOrBlankNode| Stop { name: naming::name(index, node.as_ref()), node };
    let stops: Vec<_> = nodes.into_iter().map(stop).collect();
    let mut steps = Vec::new();
    for (from, to) in stops.iter().zip(&stops[1..]) {
        let mut links = Vec::new();
        for group in agent::links_between(index, from.node.as_ref(), to.node.as_ref())? {
            for value in group.values {
                let in_words =
                    naming::in_words(index, &from.name, group.predicate.as_ref(), &to.name);
                links.push(Link {
                    triple: value.triple,
                    label: group.label.clone(),
                    in_words,
                    is_inferred: value.is_inferred,
                });
            }
        }
        steps.push(links);
    }
    Ok(Path::Found(stops, steps))
}

impl Path {
    pub fn to_json(&self) -> Value {
        let Self::Found(stops, steps) = self else {
            return json!({"found": false, "exhaustive": matches!(self, Self::Unconnected), "agents": [], "steps": []});
        };
        let agents = stops.iter().map(|stop| json!({"iri": super::explain::term_text(stop.node.as_ref().into()), "label": stop.name}));
        let link = |link: &Link| json!({"predicate": link.triple.predicate.as_str(), "text": link.in_words, "inferred": link.is_inferred});
        let steps = steps.iter().map(|links| Vec::from_iter(links.iter().map(link)));
        json!({"found": true, "exhaustive": true, "agents": Vec::from_iter(agents), "steps": Vec::from_iter(steps)})
    }
}
