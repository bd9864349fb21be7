//! A batch of reconciliation queries.

use super::details::{Detail, Evidence, Given};
use super::verdict::{Candidate, clear_match};
use super::{OneOrMore, at_most, parse, summary, terms};
use crate::budget;
use crate::error::{Error, ErrorKind, Result};
use crate::services::search::{Entry, Hit, Kind, Likeness, Query, Search, id_of, is_identifier};
use crate::store::Index;
use crate::vocab::ns::NAMESPACE;
use oxrdf::{Literal, NamedNode};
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
pub(crate) fn reconcile(search: &Search, index: &Index, queries: &str) -> Result<Value> {
    let queries: Map<String, Value> = parse(queries).map_err(|error| error.at("queries"))?;
    at_most(MAX_QUERIES, queries.len(), "queries in the batch")?;
    let answers = queries.into_iter().map(|(key, request)| {
        let request = Request::deserialize(request).map_err(Error::input);
        let answer = match request.and_then(|request| request.answer(search, index)) {
            Ok(result) => json!({"result": result}),
            // One overlong cell must not cost the other rows their answers.
            Err(error) if error.kind() == ErrorKind::Limit => {
                json!({"result": [], "error": error.to_string()})
            }
            Err(error) => return Err(error.at(format!("query {key:?}"))),
        };
        Ok((key, answer))
    });
    answers.collect()
}

impl Request {
    fn answer(&self, search: &Search, index: &Index) -> Result<Vec<Value>> {
        if self.query.is_none() && self.properties.is_empty() {
            return Err(Error::input("it needs a query or properties"));
        }
        at_most(MAX_PROPERTIES, self.properties.len(), "properties")?;
        let details =
            self.properties.iter().filter_map(|given| Detail::new(given, search).transpose());
        let (details, classes) = (details.collect::<Result<Vec<_>>>()?, self.classes()?);
        let text = self.query.as_deref().unwrap_or_default().trim();
        let (hits, has_all_namesakes) = if text.is_empty() {
            (holders(index, &details, &classes)?, true)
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
        let weigh = |hit| {
            let evidence =
                details.iter().map(|detail| detail.weigh(index, &hit)).collect::<Result<_>>()?;
            Ok(Candidate { hit, evidence })
        };
        let mut candidates = hits.into_iter().map(weigh).collect::<Result<Vec<_>>>()?;
        candidates.sort_by(|a, b| b.score().total_cmp(&a.score()));
        let matched = match clear_match(text, &candidates) {
            Some(position)
                if has_all_namesakes && !is_undifferentiated(index, &candidates[position].hit) =>
            {
                Some(position)
            }
            _ => None,
        };
        // OpenRefine looks for a match in the first candidate only.
        if let Some(position) = matched {
            candidates[..=position].rotate_right(1);
        }
        let best = candidates.iter().take(self.limit.map_or(DEFAULT_LIMIT, |limit| limit as usize));
        best.enumerate()
            .map(|(position, candidate)| {
                Ok(to_json(index, candidate, &details, position == 0 && matched.is_some()))
            })
            .collect()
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
fn holders(index: &Index, details: &[Detail], classes: &[Vec<NamedNode>]) -> Result<Vec<Hit>> {
    let (mut hits, mut seen) = (Vec::new(), FxHashSet::default());
    let (identifiers, others): (Vec<_>, Vec<_>) =
        details.iter().partition(|detail| is_identifier(detail.property.as_ref()));
    // Only an identifier says who is meant: anybody may share a birthday with the one agent in the store that has it.
    for (details, likeness, score) in
        [(identifiers, Likeness::Identifier, 100.0), (others, Likeness::Near, 70.0)]
    {
        for detail in details {
            for node in detail.holders(index, MAX_CANDIDATES)? {
                budget::check()?;
                let entry = Entry::read(index, node.as_ref());
                let is_wanted = classes
                    .iter()
                    .all(|choices| choices.iter().any(|class| entry.classes.contains(class)));
                if let Some(kind) = entry.kind().filter(|_| is_wanted && seen.insert(node.clone()))
                {
                    let (label, is_placeholder) = (entry.label(), entry.is_placeholder);
                    hits.push(Hit {
                        node,
                        label,
                        kind,
                        variant: None,
                        is_placeholder,
                        likeness,
                        score,
                    });
                }
            }
        }
    }
    hits.sort_by(|a, b| a.label.cmp(&b.label));
    Ok(hits)
}

/// Such a record stands for several persons of one name.
fn is_undifferentiated(index: &Index, hit: &Hit) -> bool {
    let (property, yes) =
        (NamedNode::new_unchecked(format!("{NAMESPACE}undifferentiated")), Literal::from(true));
    let mut flags =
        index.triples(Some(hit.node.as_ref()), Some(property.as_ref()), Some(yes.as_ref().into()));
    hit.likeness != Likeness::Identifier && flags.next().is_some()
}

fn to_json(index: &Index, candidate: &Candidate, details: &[Detail], is_match: bool) -> Value {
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
        "description": summary::describe(index, hit),
        "type": types,
        "score": candidate.score().round() as u8,
        "features": features,
        "match": is_match,
    })
}
