//! Data extension: the values of some properties for some agents, inferred ones included.

use super::resolve::resolve;
use super::{at_most, dates, parse, terms};
use crate::budget;
use crate::error::{Error, Result};
use crate::infer::as_node;
use crate::services::agent::{Agents, Identity, Kind, Meaning, Role, Scope, id_of};
use crate::services::search::Search;
use crate::vocab::Vocabulary;
use crate::vocab::ns::k;
use oxrdf::{NamedNode, TermRef};
use serde::Deserialize;
use serde_json::{Map, Value, json};

const MAX_IDS: usize = 1000;
const MAX_PROPERTIES: usize = 300;
/// OpenRefine makes a row of each value.
const MAX_VALUES: usize = 10_000;

#[derive(Deserialize)]
struct Request {
    ids: Vec<String>,
    properties: Vec<Wanted>,
}

#[derive(Deserialize)]
struct Wanted {
    id: String,
    #[serde(default)]
    settings: Value,
}

/// The settings of a column, for the manifest.
pub(super) fn settings() -> Value {
    json!([
        {"name": "limit", "label": "Limit", "type": "number", "default": 0,
         "help_text": "The most values to give for a row; 0 gives all"},
        {"name": "content", "label": "Content", "type": "select", "default": "literal",
         "help_text": "What to give for an agent or another resource",
         "choices": [{"value": "literal", "name": "Name"}, {"value": "id", "name": "IRI"}]},
    ])
}

struct Column {
    /// As the client wrote it.
    id: String,
    property: NamedNode,
    limit: Option<usize>,
    gives_iris: bool,
}

impl Column {
    fn new(Wanted { id, settings }: Wanted) -> Result<Self> {
        // OpenRefine sends the fields of its form as text.
        let limit = match &settings["limit"] {
            Value::Null => Some(0),
            Value::String(text) if text.trim().is_empty() => Some(0),
            Value::String(text) => text.trim().parse().ok(),
            number => number.as_u64(),
        };
        let limit = limit
            .ok_or_else(|| Error::input(format!("the limit of {id:?} must be a whole number")))?;
        let limit = usize::try_from(limit).ok().filter(|limit| (1..=MAX_VALUES).contains(limit));
        Ok(Self {
            property: terms::property(&id)?,
            id,
            limit,
            gives_iris: settings["content"] == "id",
        })
    }

    /// A column of agents has a type, which lets OpenRefine extend it in turn.
    fn meta(&self) -> Value {
        let vocabulary = Vocabulary::in_force();
        let mut meta = json!({"id": self.id, "name": terms::property_name(self.property.as_ref())});
        let range = vocabulary.term(self.property.as_ref()).map_or(&[][..], |term| &term.object);
        let covers = |kind: &Kind| {
            range.iter().all(|class| vocabulary.is_at_or_below(class.as_ref(), kind.class()))
        };
        if let Some(kind) =
            Kind::ALL.into_iter().find(covers).filter(|_| !range.is_empty() && !self.gives_iris)
        {
            meta["type"] = terms::type_json(kind);
        }
        meta
    }

    fn values<'a>(&self, agents: &Agents<'a>, agent: &Identity<'a>) -> Result<Value> {
        let property = self.property.as_ref();
        let meaning = Meaning::of(&agents.index.rules, property);
        let own = agent.members.iter().flat_map(|node| agents.index.objects(*node, property));
        let mut values = Vec::new();
        if meaning.implies(k::SAME_AS) {
            let others = agents.addresses(agent).into_iter().filter(|node| *node != agent.head());
            values.extend(others.map(|node| json!({"str": id_of(node)})));
        } else if meaning.role == Role::Link {
            let links = agents.links(agent, Scope::Only(&[property]), None)?;
            let texts = own.filter(|value| value.is_literal());
            let terms = links.iter().map(|link| link.target.into()).chain(texts);
            values.extend(terms.take(MAX_VALUES + 1).map(|term| self.value(agents, term)));
        } else {
            values.extend(own.take(MAX_VALUES + 1).map(|term| self.value(agents, term)));
        }
        let is_of_its_kind = agent.kind == Some(Kind::Person)
            && (meaning.implies(k::DATE_OF_BIRTH) || meaning.implies(k::DATE_OF_DEATH));
        if let Some(end) =
            dates::end_of_life(&meaning).filter(|_| values.is_empty() && is_of_its_kind)
        {
            values.extend(end(agents.life(agent)).iter().map(|date| json!({"str": date.text})));
        }
        budget::check()?;
        if self.limit.is_none() {
            let agent = agent.head();
            let what = format!("values of {:?} for {agent} (set a limit for the column)", self.id);
            at_most(MAX_VALUES, values.len(), &what)?;
        }
        values.sort_by_cached_key(|value| (value["name"].to_string(), value.to_string()));
        values.dedup();
        values.truncate(self.limit.unwrap_or(MAX_VALUES));
        Ok(values.into())
    }

    fn value<'a>(&self, agents: &Agents<'a>, value: TermRef<'a>) -> Value {
        let other = match (value, as_node(value)) {
            (TermRef::Literal(literal), _) => return json!({"str": literal.value()}),
            (_, Some(node)) => agents.identity(node),
            (_, None) => return Value::Null,
        };
        let id = id_of(other.head());
        if self.gives_iris {
            return json!({"str": id});
        }
        let name = agents.label(&other).unwrap_or_else(|| id.clone());
        match other.kind {
            Some(_) => json!({"id": id, "name": name}),
            None => json!({"str": name}),
        }
    }
}

/// Answers the parameter `extend`. An id that the store does not know gets empty cells.
pub(crate) fn extend(search: &Search, agents: &Agents, request: &str) -> Result<Value> {
    let Request { ids, properties } = parse(request).map_err(|error| error.at("extend"))?;
    at_most(MAX_IDS, ids.len(), "ids")?;
    at_most(MAX_PROPERTIES, properties.len(), "properties")?;
    let columns = properties.into_iter().map(Column::new).collect::<Result<Vec<_>>>()?;
    let mut rows = Map::new();
    for id in ids {
        budget::check()?;
        let agent = resolve(search, agents, &id)?;
        let cells = columns.iter().map(|column| {
            Ok((
                column.id.clone(),
                agent.as_ref().map_or(Ok(json!([])), |agent| column.values(agents, agent))?,
            ))
        });
        rows.insert(id, cells.collect::<Result<_>>()?);
    }
    Ok(json!({"meta": columns.iter().map(Column::meta).collect::<Vec<_>>(), "rows": rows}))
}
