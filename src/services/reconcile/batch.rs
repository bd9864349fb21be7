//! A batch of reconciliation queries.

use super::details::{Detail, Evidence, Given};
use super::verdict::{Candidate, clear_match, scores};
use super::{OneOrMore, at_most, parse, summary, terms};
use crate::budget;
use crate::error::{Error, ErrorKind, Result};
use crate::services::agent::{Agents, Identity, Kind, id_of, iri};
use crate::services::search::{Hit, Likeness, Query, Search};
use oxrdf::vocab::rdf;
use oxrdf::{Literal, NamedNode, TripleRef};
use rustc_hash::FxHashSet;
use serde::Deserialize;
use serde_json::{Map, Value, json};

const MAX_QUERIES: usize = 200;
const MAX_PROPERTIES: usize = 20;
const MAX_TYPES: usize = 20;
const DEFAULT_LIMIT: usize = 10;
/// The best of these are given. When there may be namesakes beyond them, none is a match.
const MAX_CANDIDATES: usize = 500;

#[derive(Deserialize)]
struct Request {
    query: Option<String>,
    #[serde(rename = "type")]
    types: Option<OneOrMore<String>>,
    type_strict: Option<String>,
    limit: Option<f64>,
    #[serde(default)]
    properties: Vec<Given>,
}

/// Answers the parameter `queries`.
pub(crate) fn reconcile(search: &Search, agents: &Agents, queries: &str) -> Result<Value> {
    let queries: Map<String, Value> = parse(queries).map_err(|error| error.at("queries"))?;
    at_most(MAX_QUERIES, queries.len(), "queries in the batch")?;
    let answers = queries.into_iter().map(|(key, request)| {
        let request = Request::deserialize(request).map_err(Error::input);
        let request = request.and_then(Request::whole);
        let request = request.map_err(|error| error.at(format!("query {key:?}")))?;
        let answer = match request.answer(search, agents) {
            Ok(result) => json!({"result": result}),
            // One overlong cell or unknown term must not cost the other rows their answers.
            Err(error) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Input) => {
                json!({"result": [], "error": error.to_string()})
            }
            Err(error) => return Err(error.at(format!("query {key:?}"))),
        };
        Ok((key, answer))
    });
    answers.collect()
}

impl Request {
    fn whole(self) -> Result<Self> {
        if self.query.is_none() && self.properties.is_empty() {
            return Err(Error::input("it needs a query or properties"));
        }
        Ok(self)
    }

    fn answer<'a>(&self, search: &Search, agents: &Agents<'a>) -> Result<Vec<Value>> {
        at_most(MAX_PROPERTIES, self.properties.len(), "properties")?;
        let details = self.properties.iter().map(|given| Detail::new(given, search, agents));
        let details = details.filter_map(Result::transpose).collect::<Result<Vec<_>>>()?;
        let classes = self.classes()?;
        let text = self.query.as_deref().unwrap_or_default().trim();
        let (hits, has_all_namesakes) = if text.is_empty() {
            (holders(agents, &details, &classes)?, true)
        } else {
            let query = Query {
                text,
                classes: &classes,
                offset: 0,
                limit: MAX_CANDIDATES,
                is_lenient: true,
            };
            let found = search.find(query)?;
            let ends_in_strangers =
                found.hits.last().is_some_and(|hit| hit.likeness < Likeness::BareName);
            (found.hits, found.total <= MAX_CANDIDATES || ends_in_strangers)
        };
        let mut candidates = Vec::new();
        for hit in hits {
            let agent = if details.is_empty() { None } else { agents.described(&hit.node) };
            let weigh = |detail: &Detail<'a>| match &agent {
                Some(agent) => detail.weigh(agents, agent),
                None => Ok(Evidence::Unknown),
            };
            candidates.push(Candidate {
                evidence: details.iter().map(weigh).collect::<Result<_>>()?,
                hit,
            });
        }
        candidates.sort_by(|a, b| b.score().total_cmp(&a.score()));
        let matched = clear_match(text, &candidates).filter(|position| {
            has_all_namesakes && !is_undifferentiated(agents, &candidates[*position].hit)
        });
        if let Some(position) = matched {
            candidates[..=position].rotate_right(1);
        }
        let scores = scores(&candidates, matched.is_some());
        candidates.truncate(self.limit.map_or(DEFAULT_LIMIT, |limit| limit as usize));
        candidates.iter_mut().for_each(|candidate| candidate.hit.relabel(agents));
        let descriptions = summary::describe_each(agents, candidates.iter().map(|one| &one.hit))?;
        let described = candidates.iter().zip(descriptions).zip(scores).enumerate();
        let results = described.map(|(position, ((candidate, description), score))| {
            let mut result = to_json(candidate, &details);
            result["description"] = description.into();
            result["score"] = score.into();
            result["match"] = (position == 0 && matched.is_some()).into();
            result
        });
        Ok(results.collect())
    }

    fn classes(&self) -> Result<Vec<Vec<NamedNode>>> {
        let ids = self.types.as_ref().map_or(&[][..], OneOrMore::as_slice);
        at_most(MAX_TYPES, ids.len(), "types")?;
        let classes = ids
            .iter()
            .filter(|id| !id.is_empty())
            .map(|id| terms::class(id))
            .collect::<Result<Vec<_>>>()?;
        match self.type_strict.as_deref() {
            Some("all") => Ok(classes.into_iter().map(|class| vec![class]).collect()),
            // OpenRefine says `should` for the one type that its user chose.
            None | Some("any" | "should") => {
                Ok(Vec::from_iter((!classes.is_empty()).then_some(classes)))
            }
            Some(_) => Err(Error::input("type_strict must be any, should or all")),
        }
    }
}

/// The candidates of a query that has only properties.
fn holders<'a>(
    agents: &Agents<'a>,
    details: &[Detail<'a>],
    classes: &[Vec<NamedNode>],
) -> Result<Vec<Hit>> {
    let is_wanted = |agent: &Identity| {
        let is_a = |class: &NamedNode| {
            let mut nodes = agent.descriptions.iter();
            nodes.any(|node| agents.index.contains(TripleRef::new(*node, rdf::TYPE, class)))
        };
        classes.iter().all(|choices| choices.iter().any(is_a))
    };
    let mut hits = Vec::new();
    let mut seen = FxHashSet::default();
    let (identifiers, others): (Vec<_>, Vec<_>) = details.iter().partition(|d| d.identifies());
    for detail in identifiers.into_iter().chain(others) {
        // Anybody may share a birthday with the one agent in the store that has it.
        let (likeness, score) = if detail.identifies() {
            (Likeness::Identifier, 100.0)
        } else {
            (Likeness::Near, 70.0)
        };
        for node in detail.holders(agents, MAX_CANDIDATES) {
            budget::check()?;
            let agent = agents.identity(node);
            if let Some(kind) =
                agent.kind.filter(|_| is_wanted(&agent) && seen.insert(agent.head()))
            {
                let label = agents.name(agent.head());
                hits.push(Hit {
                    node: agent.head().into_owned(),
                    name: label.clone(),
                    label,
                    kind,
                    is_variant: false,
                    is_placeholder: agents.is_placeholder(&agent),
                    likeness,
                    score,
                });
            }
        }
    }
    hits.sort_by(|a, b| a.label.cmp(&b.label));
    Ok(hits)
}

/// Such a record stands for several persons of one name.
fn is_undifferentiated(agents: &Agents, hit: &Hit) -> bool {
    let yes = Literal::from(true);
    let is_flagged =
        |node: &_| agents.index.contains(TripleRef::new(*node, iri!(k: "undifferentiated"), &yes));
    hit.likeness != Likeness::Identifier
        && agents.described(&hit.node).is_some_and(|agent| agent.members.iter().any(is_flagged))
}

fn to_json(candidate: &Candidate, details: &[Detail]) -> Value {
    let hit = &candidate.hit;
    let known = details
        .iter()
        .zip(&candidate.evidence)
        .filter(|(_, evidence)| **evidence != Evidence::Unknown);
    let features = known.map(|(detail, evidence)| json!({"id": detail.property.as_str(), "value": *evidence == Evidence::Agrees}));
    let name = json!({"id": "name", "value": hit.score.round() as u8});
    let broader = match hit.kind {
        Kind::Jurisdiction => &[Kind::CorporateBody, Kind::Agent][..],
        Kind::Agent => &[],
        _ => &[Kind::Agent],
    };
    let types: Vec<_> = [hit.kind].iter().chain(broader).copied().map(terms::type_json).collect();
    let features: Vec<_> = [name].into_iter().chain(features).collect();
    json!({
        "id": id_of(&hit.node),
        "name": hit.label,
        "type": types,
        "features": features,
    })
}
