//! `/search`.

use super::call::Call;
use super::pages;
use super::problem::Reply;
use super::reply::{self, HTML, JSON};
use super::route::Route;
use super::search_request::find;
use super::work::Lane;
use crate::services::agent::id_of;
use crate::services::search::{Hit, Results};
use serde_json::{Value, json};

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
    call.wait_for_search().await?;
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

fn to_json(hit: &Hit) -> Value {
    json!({
        "iri": id_of(&hit.node),
        "label": hit.label,
        "kind": hit.kind,
        "variant": hit.variant(),
        "placeholder": hit.is_placeholder,
        "score": hit.score.round() as u8,
    })
}
