//! The parameters of a search, which the page and the JSON reply share.

use super::call::Call;
use super::problem::{Problem, Reply};
use crate::services::agent::Kind;
use crate::services::search::{Query, Results};
use axum::http::header::ACCEPT_LANGUAGE;

pub(super) const DEFAULT_LIMIT: usize = 20;
const MAX_LIMIT: usize = 1000;

/// Answers the parameters `q`, `kind`, `limit` and `offset`. It blocks.
pub(super) fn find(call: &Call) -> Reply<Results> {
    let kinds = call.parameters("kind").filter(|name| !name.is_empty()).map(|name| {
        let kind = Kind::named(name).ok_or_else(|| {
            Problem::bad_request("kind must be Person, Family, CorporateBody or Jurisdiction")
        })?;
        Ok(kind.class().into_owned())
    });
    let classes = [kinds.collect::<Reply<Vec<_>>>()?];
    let limit = call.number("limit", DEFAULT_LIMIT)?;
    if limit > MAX_LIMIT {
        return Err(Problem::bad_request(format!(
            "limit may be at most {MAX_LIMIT}; use offset for more"
        )));
    }
    let mut results = call.app.search.find(Query {
        text: call.parameter("q")?.unwrap_or_default(),
        classes: if classes[0].is_empty() { &[] } else { &classes },
        offset: call.number("offset", 0)?,
        limit,
        is_lenient: false,
    })?;
    if call.headers.contains_key(ACCEPT_LANGUAGE) {
        let index = call.app.store.index()?;
        let agents = call.agents(&index);
        results.hits.iter_mut().for_each(|hit| hit.relabel(&agents));
    }
    Ok(results)
}
