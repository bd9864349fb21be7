//! What tells an agent from its namesakes.

use super::{SUGGESTIONS, terms};
use crate::error::Result;
use crate::services::agent::{self, Group, Profile, Role, Window};
use crate::services::search::{Entry, Hit, Kind, Query, Search, id_of};
use crate::store::Index;
use crate::vocab::Vocabulary;
use crate::vocab::ns::{NAMESPACE, k};
use oxrdf::{NamedNode, NamedOrBlankNodeRef, TermRef};
use serde_json::{Value, json};

/// Attributes, each with the words that introduce it.
const TELLING: [(&str, &str); 7] = [
    ("dateOfBirth", "born "),
    ("dateOfDeath", "died "),
    ("dateOfEstablishment", "established "),
    ("dateOfTermination", "ended "),
    ("occupation", ""),
    ("typeOfCorporateBody", ""),
    ("country", ""),
];

fn attributes(index: &Index, agent: NamedOrBlankNodeRef) -> Vec<String> {
    let mut phrases = Vec::new();
    for (name, introduction) in TELLING {
        let property = NamedNode::new_unchecked([NAMESPACE, name].concat());
        let mut values = Vec::new();
        for triple in index.triples(Some(agent), Some(property.as_ref()), None).take(3) {
            if let TermRef::Literal(value) = triple.object {
                values.push(value.value().to_owned());
            }
        }
        values.sort_unstable();
        phrases
            .extend((!values.is_empty()).then(|| format!("{introduction}{}", values.join(", "))));
    }
    phrases
}

pub(super) fn describe(index: &Index, hit: &Hit) -> String {
    let mut phrases = vec![hit.kind.label().to_owned()];
    phrases.extend(attributes(index, hit.node.as_ref()));
    phrases.extend(hit.variant.as_ref().map(|variant| format!("also called {variant}")));
    phrases.extend(hit.is_placeholder.then(|| "named in a link, with no record here".to_owned()));
    phrases.join("; ")
}

/// An agent at a glance.
pub(crate) struct Summary {
    pub label: String,
    pub description: String,
    /// Headings, each with a few values.
    pub rows: Vec<(String, Vec<String>)>,
}

/// `None` for what is not an agent.
pub(crate) fn summarize(index: &Index, node: NamedOrBlankNodeRef) -> Result<Option<Summary>> {
    const FEW: usize = 5;
    let entry = Entry::read(index, node);
    let Some(kind) = entry.kind() else { return Ok(None) };
    let window = Window { predicate: None, offset: 0, limit: FEW };
    let Profile { name, mut groups, .. } = agent::profile(index, node.into_owned(), &window)?;
    groups.sort_by_key(|group| group.role != Role::Link);
    let is_shown = |group: &Group| group.role == Role::Link || group.predicate == k::VARIANT_NAME;
    let rows = groups.into_iter().filter(is_shown).map(|group| {
        let more = (group.total > FEW).then(|| format!("and {} more", group.total - FEW));
        (group.label, group.values.into_iter().map(|value| value.text).chain(more).collect())
    });
    let mut rows: Vec<_> = rows.collect();
    rows.extend(
        (!entry.identifiers.is_empty()).then(|| ("identifier".to_owned(), entry.identifiers)),
    );
    let description = [vec![kind.label().to_owned()], attributes(index, node)].concat().join("; ");
    Ok(Some(Summary { label: name, description, rows }))
}

/// What a type or property means, or what is known of an agent.
pub(crate) fn definition(index: &Index, node: NamedOrBlankNodeRef) -> String {
    if let NamedOrBlankNodeRef::NamedNode(iri) = node
        && let Some(term) = Vocabulary::builtin().term(iri)
    {
        return term.definition.clone();
    }
    [vec![id_of(&node.into_owned())], attributes(index, node)].concat().join("; ")
}

/// `type_id` narrows the suggestions when it names a kind of agent.
pub(crate) fn suggest_entities(
    search: &Search,
    index: &Index,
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
    let suggestions = search.find(query)?.hits.into_iter().map(|hit| {
        let (description, notable) = (describe(index, &hit), [terms::type_json(hit.kind)]);
        json!({"id": id_of(&hit.node), "name": hit.label, "description": description, "notable": notable})
    });
    Ok(json!({"result": Vec::from_iter(suggestions)}))
}
