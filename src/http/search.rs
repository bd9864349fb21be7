//! `/search`.

use super::call::Call;
use super::pages;
use super::problem::{Problem, Reply};
use super::reply::{self, HTML, JSON};
use super::route::Route;
use super::work::Lane;
use crate::services::search::{Hit, Kind, Query, Results, id_of};
use serde_json::{Value, json};
use std::time::{Duration, Instant};

pub(super) const DEFAULT_LIMIT: usize = 20;
const MAX_LIMIT: usize = 1000;

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/search", "Find agents by name or identifier", handle)
            .optional("q", "Words of a name, or an identifier; never query syntax")
            .optional("kind", "Person, Family, CorporateBody or Jurisdiction; repeatable")
            .optional("limit", "How many agents to give: 20 unless told, and at most 1000")
            .optional("offset", "How many agents to pass over")
            .gives([JSON, HTML]),
    ]
}

async fn handle(call: Call) -> Reply {
    call.wait_for_index().await?;
    call.compute(Lane::Read, |call| {
        if call.negotiate(&[(JSON, false), (HTML, true)])?.1 {
            return pages::search::page(call);
        }
        let Results { total, hits } = find(call)?;
        let results: Vec<_> = hits.iter().map(to_json).collect();
        Ok(reply::json(&json!({"total": total, "results": results})))
    })
    .await
}

impl Call {
    /// Waits for a build before the work takes a slot, which queries need meanwhile.
    pub async fn wait_for_index(&self) -> Reply<()> {
        let start = Instant::now();
        while self.app.search.is_building() {
            if start.elapsed() > self.app.config.timeout {
                return Err(Problem::busy(
                    "the search index is still being built; try again shortly",
                ));
            }
            tokio::time::sleep(Duration::from_millis(10)).await;
        }
        Ok(())
    }
}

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
    Ok(call.app.search.find(Query {
        text: call.parameter("q")?.unwrap_or_default(),
        classes: if classes[0].is_empty() { &[] } else { &classes },
        offset: call.number("offset", 0)?,
        limit,
        is_lenient: false,
    })?)
}

fn to_json(hit: &Hit) -> Value {
    json!({
        "iri": id_of(&hit.node),
        "label": hit.label,
        "kind": hit.kind,
        "variant": hit.variant,
        "placeholder": hit.is_placeholder,
        "score": hit.score.round() as u8,
    })
}
