//! What tells an agent from its namesakes.

use super::{SUGGESTIONS, terms};
use crate::error::Result;
use crate::infer::as_node;
use crate::services::agent::{
    Address, Agents, Group, Identity, Kind, Node, Role, Scope, Window, id_of, iri,
};
use crate::services::search::{Hit, Query, Search};
use crate::vocab::Vocabulary;
use crate::vocab::ns::k;
use oxrdf::NamedNodeRef;
use serde_json::{Value, json};

/// Attributes, each with the words that introduce it.
const TELLING: [(NamedNodeRef, &str); 5] = [
    (iri!(k: "periodOfActivity"), "active "),
    (iri!(k: "occupation"), ""),
    (iri!(k: "typeOfCorporateBody"), ""),
    (iri!(k: "placeOfBirth"), "from "),
    (iri!(k: "country"), ""),
];

/// Of one attribute, or of links.
const MAX_TOLD: usize = 3;

fn attributes<'a>(agents: &Agents<'a>, agent: &Identity<'a>) -> Vec<String> {
    let life = agents.life(agent);
    let words = match agent.kind {
        Some(Kind::Person) => ["born", "died"],
        _ => ["established", "ended"],
    };
    let dates = words.into_iter().zip([life.starts.first(), life.ends.first()]);
    let mut phrases =
        Vec::from_iter(dates.filter_map(|(word, date)| Some(format!("{word} {}", date?.text))));
    for (property, introduction) in TELLING {
        let values = agent.members.iter().flat_map(|node| agents.index.objects(*node, property));
        let texts = values.take(4 * MAX_TOLD).filter_map(|value| match as_node(value) {
            Some(node) => agents.label_of(node),
            None => Some(agents.texts_of(value).first()?.value().to_owned()),
        });
        let mut texts = Vec::from_iter(texts);
        texts.sort_unstable();
        texts.dedup();
        texts.truncate(MAX_TOLD);
        phrases.extend((!texts.is_empty()).then(|| format!("{introduction}{}", texts.join(", "))));
    }
    phrases
}

fn describe(agents: &Agents, hit: &Hit) -> String {
    let mut phrases = vec![hit.kind.label().to_owned()];
    phrases.extend(agents.described(&hit.node).iter().flat_map(|agent| attributes(agents, agent)));
    phrases.extend(hit.variant().map(|variant| format!("also called {variant}")));
    phrases.extend(hit.is_placeholder.then(|| "named in a link, with no record here".to_owned()));
    phrases.join("; ")
}

/// A description of each. Namesakes that their attributes do not tell apart get a few of their
/// links, and their numbers.
pub(super) fn describe_each<'h>(
    agents: &Agents,
    hits: impl Iterator<Item = &'h Hit>,
) -> Result<Vec<String>> {
    let plain = Vec::from_iter(hits.map(|hit| (hit, describe(agents, hit))));
    let described = plain.iter().map(|(hit, description)| {
        let alike =
            plain.iter().filter(|(other, text)| other.label == hit.label && text == description);
        let mut phrases = vec![description.clone()];
        if let Some(agent) = agents.described(&hit.node).filter(|_| alike.count() > 1) {
            for link in agents.links(&agent, Scope::Designators, None)?.iter().take(MAX_TOLD) {
                let (designator, _) = agents.predicate_name(link.meaning.predicate);
                phrases.push(format!("{designator}: {}", agents.name(link.target)));
            }
            let number = Address::of(agent.head()).map(|address| address.in_words());
            phrases.push(number.unwrap_or_else(|| id_of(agent.head())));
        }
        Ok(phrases.join("; "))
    });
    described.collect()
}

/// An agent at a glance.
pub(crate) struct Summary {
    pub label: String,
    pub description: String,
    /// Headings, each with a few values.
    pub rows: Vec<(String, Vec<String>)>,
}

/// `None` for what is not an agent.
pub(crate) fn summarize<'a>(agents: &Agents<'a>, agent: &Identity<'a>) -> Result<Option<Summary>> {
    const FEW: usize = 5;
    let Some(kind) = agent.kind else { return Ok(None) };
    let profile = agents.profile(agent, &Window { limit: FEW, ..Window::default() }, None)?;
    let mut groups = profile.groups;
    groups.sort_by_key(|group| group.role != Role::Link);
    let is_shown = |group: &Group| {
        matches!(group.role, Role::Link | Role::Identifier) || group.predicate == k::VARIANT_NAME
    };
    let rows = groups.into_iter().filter(is_shown).map(|group| {
        let more = (group.total > FEW).then(|| format!("and {} more", group.total - FEW));
        (group.label, group.values.into_iter().map(|value| value.text).chain(more).collect())
    });
    let description =
        [vec![kind.label().to_owned()], attributes(agents, agent)].concat().join("; ");
    Ok(Some(Summary { label: profile.name, description, rows: rows.collect() }))
}

/// What a type or property means, or what is known of an agent.
pub(crate) fn definition(agents: &Agents, node: Node) -> String {
    if let Node::NamedNode(iri) = node
        && let Some(term) = Vocabulary::in_force().term(iri)
    {
        return term.definition.clone();
    }
    let known = agents.described(node).map(|agent| attributes(agents, &agent));
    [vec![id_of(node)], known.unwrap_or_default()].concat().join("; ")
}

/// `type_id` narrows the suggestions when it names a kind of agent.
pub(crate) fn suggest_entities(
    search: &Search,
    agents: &Agents,
    prefix: &str,
    type_id: Option<&str>,
    cursor: usize,
) -> Result<Value> {
    let classes =
        Vec::from_iter(type_id.and_then(Kind::named).map(|kind| vec![kind.class().into_owned()]));
    let query = Query {
        text: prefix,
        classes: &classes,
        offset: cursor,
        limit: SUGGESTIONS,
        is_lenient: false,
    };
    let mut hits = search.find(query)?.hits;
    hits.iter_mut().for_each(|hit| hit.relabel(agents));
    let suggestions = hits.iter().zip(describe_each(agents, hits.iter())?).map(|(hit, description)| {
        let notable = [terms::type_json(hit.kind)];
        json!({"id": id_of(&hit.node), "name": hit.label, "description": description, "notable": notable})
    });
    Ok(json!({"result": Vec::from_iter(suggestions)}))
}
