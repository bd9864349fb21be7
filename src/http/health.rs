//! `/health`.

use super::call::Call;
use super::reply::{self, JSON};
use super::route::Route;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::Response;
use serde_json::{Value, json};
use std::time::Duration;
use tokio::sync::Semaphore;

const PATIENCE: Duration = Duration::from_secs(2);

/// A store that hangs keeps each probe's thread, so there are only so many.
static PROBES: Semaphore = Semaphore::const_new(8);

pub(super) fn routes() -> Vec<Route> {
    vec![Route::get("/health", "Whether the store answers; 503 if not", health).gives([JSON])]
}

pub(super) fn loading() -> Response {
    unavailable(&json!({"status": "loading"}))
}

fn unavailable(body: &Value) -> Response {
    let mut response = reply::json(body);
    *response.status_mut() = StatusCode::SERVICE_UNAVAILABLE;
    response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from(2));
    response
}

async fn health(call: Call) -> Response {
    let probe = async {
        let probe = PROBES.acquire().await.ok()?;
        tokio::task::spawn_blocking(move || (call.app.store.health(), drop(probe)).0).await.ok()
    };
    let failing = |cause: String| unavailable(&json!({"status": "failing", "cause": cause}));
    match tokio::time::timeout(PATIENCE, probe).await {
        Ok(Some(Ok(health))) => {
            let mut body = json!({"status": "ok"});
            if !health.has_index {
                body["index"] = "building".into();
            }
            if let Some(fault) = health.write_fault {
                body["writes"] = fault.to_string().into();
            }
            reply::json(&body)
        }
        Ok(Some(Err(error))) => failing(error.to_string()),
        _ => failing(format!("the store did not answer within {} s", PATIENCE.as_secs())),
    }
}
