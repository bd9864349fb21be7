//! The shortest chain of relationships between two agents.

use super::agent::{Agents, Node, Occurrence, Scope};
use crate::budget;
use crate::error::Result;
use oxrdf::{NamedNodeRef, TripleRef};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

pub(crate) const MAX_LINKS_READ: usize = 250_000;

pub(crate) struct Stop<'a> {
    pub node: Node<'a>,
    pub name: String,
}

/// One link from a stop to the next.
pub(crate) struct Link<'a> {
    pub predicate: NamedNodeRef<'a>,
    pub label: String,
    pub in_words: String,
    /// The triple to explain, if the first stop's own sources do not state the link.
    pub inferred: Option<TripleRef<'a>>,
    pub occurrences: Vec<Occurrence<'a>>,
}

pub(crate) enum Path<'a> {
    /// The stops, and between each two of them their most specific links.
    Found(Vec<Stop<'a>>, Vec<Vec<Link<'a>>>),
    Unconnected,
    /// [`MAX_LINKS_READ`] were read without an answer.
    GaveUp,
}

/// The search from one end.
struct Side<'a> {
    came_from: FxHashMap<Node<'a>, Option<Node<'a>>>,
    frontier: Vec<Node<'a>>,
}

impl<'a> Side<'a> {
    fn new(end: Node<'a>) -> Self {
        Self { came_from: FxHashMap::from_iter([(end, None)]), frontier: vec![end] }
    }

    fn back_from(&self, node: Node<'a>) -> Vec<Node<'a>> {
        std::iter::successors(Some(node), |node| *self.came_from.get(node)?).collect()
    }
}

/// Searches breadth first from both ends, a whole level of the smaller side at a time. With a year,
/// it follows only the links that held then, and those with no dates.
pub(crate) fn shortest<'a>(
    agents: &Agents<'a>,
    from: Node,
    to: Node,
    year: Option<i32>,
) -> Result<Path<'a>> {
    let from = agents.require(from)?.head();
    let to = agents.require(to)?.head();
    if from == to {
        return describe(agents, vec![from], year);
    }
    let mut sides = [Side::new(from), Side::new(to)];
    let mut links_read = 0;
    loop {
        let near = usize::from(sides[1].frontier.len() < sides[0].frontier.len());
        let level = std::mem::take(&mut sides[near].frontier);
        if level.is_empty() {
            return Ok(Path::Unconnected);
        }
        for node in level {
            let agent = agents.identity(node);
            for next in agents.neighbours(&agent, year)? {
                budget::check()?;
                links_read += 1;
                if links_read > MAX_LINKS_READ {
                    return Ok(Path::GaveUp);
                }
                if sides[near].came_from.contains_key(&next) {
                    continue;
                }
                sides[near].came_from.insert(next, Some(node));
                if sides[1 - near].came_from.contains_key(&next) {
                    let first_half = sides[0].back_from(next).into_iter().rev();
                    let second_half = sides[1].back_from(next).into_iter().skip(1);
                    return describe(agents, first_half.chain(second_half).collect(), year);
                }
                sides[near].frontier.push(next);
            }
        }
    }
}

fn describe<'a>(agents: &Agents<'a>, nodes: Vec<Node<'a>>, year: Option<i32>) -> Result<Path<'a>> {
    let stops =
        Vec::from_iter(nodes.into_iter().map(|node| Stop { name: agents.name(node), node }));
    let mut steps = Vec::new();
    for (from, to) in stops.iter().zip(&stops[1..]) {
        let other = agents.identity(to.node);
        let links = agents.links(&agents.identity(from.node), Scope::With(&other), year)?;
        let links = links.into_iter().map(|link| {
            let predicate = link.meaning.predicate;
            Link {
                predicate,
                label: agents.predicate_name(predicate).0,
                in_words: agents.in_words(&from.name, predicate, &to.name),
                inferred: agents.inferred_only(&link),
                occurrences: link.occurrences,
            }
        });
        let mut links = Vec::from_iter(links);
        links.sort_by(|a, b| a.label.cmp(&b.label));
        steps.push(links);
    }
    Ok(Path::Found(stops, steps))
}

fn occurrence_json(occurrence: &Occurrence) -> Value {
    let Occurrence { start, end, date, roles, .. } = occurrence;
    let [start, end, date] = [start, end, date].map(|date| date.as_ref().map(|date| &date.text));
    json!({"start": start, "end": end, "date": date, "roles": roles})
}

impl Path<'_> {
    pub fn to_json(&self) -> Value {
        let Self::Found(stops, steps) = self else {
            return json!({"found": false, "exhaustive": matches!(self, Self::Unconnected), "agents": [], "steps": []});
        };
        let agents = stops.iter().map(
            |stop| json!({"iri": super::explain::term_text(stop.node.into()), "label": stop.name}),
        );
        let link = |link: &Link| {
            json!({
                "predicate": link.predicate.as_str(),
                "text": link.in_words,
                "inferred": link.inferred.is_some(),
                "occurrences": Vec::from_iter(link.occurrences.iter().map(occurrence_json)),
            })
        };
        let steps = steps.iter().map(|links| Vec::from_iter(links.iter().map(link)));
        json!({"found": true, "exhaustive": true, "agents": Vec::from_iter(agents), "steps": Vec::from_iter(steps)})
    }
}
