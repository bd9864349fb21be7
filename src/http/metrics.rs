//! What every response gets: its common headers, a log line, and a count in the
//! [Prometheus format](https://prometheus.io/docs/instrumenting/exposition_formats/).

use super::App;
use super::work::Lane;
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderValue, header};
use axum::middleware::Next;
use axum::response::Response;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

const BUCKET_SECONDS: [f64; 8] = [0.001, 0.005, 0.025, 0.1, 0.5, 2.5, 10.0, f64::INFINITY];

/// Pages load their own script, style and pictures, and nothing else.
const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

#[derive(Default)]
pub(super) struct Metrics(Mutex<BTreeMap<String, RouteCounts>>);

#[derive(Default)]
struct RouteCounts {
    statuses: BTreeMap<u16, u64>,
    buckets: [u64; BUCKET_SECONDS.len()],
    seconds: f64,
}

pub(super) async fn observe(State(app): State<Arc<App>>, request: Request, next: Next) -> Response {
    // By pattern, so that clients cannot add labels.
    let route =
        request.extensions().get::<MatchedPath>().map_or("other", MatchedPath::as_str).to_owned();
    let (start, method, uri) = (Instant::now(), request.method().clone(), request.uri().clone());
    let mut response = next.run(request).await;
    let (seconds, status) = (start.elapsed().as_secs_f64(), response.status().as_u16());

    let headers = response.headers_mut();
    // Nearly every route negotiates, and a 304 or a 406 must say so as the 200 does.
    headers.insert(header::VARY, HeaderValue::from_static("Accept, Accept-Encoding"));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers
        .entry(header::CONTENT_SECURITY_POLICY)
        .or_insert(HeaderValue::from_static(CONTENT_SECURITY_POLICY));

    // No header and no query string: either could hold a token.
    tracing::info!(%method, path = uri.path(), status, milliseconds = (seconds * 1e5).round() / 100.0, "request");
    let mut routes = app.metrics.0.lock().unwrap_or_else(PoisonError::into_inner);
    let counts = routes.entry(route).or_default();
    *counts.statuses.entry(status).or_default() += 1;
    counts.seconds += seconds;
    for (count, bound) in counts.buckets.iter_mut().zip(BUCKET_SECONDS) {
        *count += u64::from(seconds <= bound);
    }
    response
}

pub(super) fn render(app: &App) -> String {
    let mut text = String::new();
    let mut family = |name: &str, kind: &str, help: &str, samples: Vec<String>| {
        let _ = writeln!(text, "# HELP kindred_{name} {help}\n# TYPE kindred_{name} {kind}");
        text.extend(samples.iter().map(|sample| format!("kindred_{name}{sample}\n")));
    };
    let (mut requests, mut durations) = (Vec::new(), Vec::new());
    for (route, counts) in app.metrics.0.lock().unwrap_or_else(PoisonError::into_inner).iter() {
        requests.extend(
            counts.statuses.iter().map(|(status, count)| {
                format!("{{route=\"{route}\",status=\"{status}\"}} {count}")
            }),
        );
        for (count, bound) in counts.buckets.iter().zip(BUCKET_SECONDS) {
            let bound = if bound.is_finite() { bound.to_string() } else { "+Inf".to_owned() };
            durations.push(format!("_bucket{{route=\"{route}\",le=\"{bound}\"}} {count}"));
        }
        durations.push(format!("_sum{{route=\"{route}\"}} {}", counts.seconds));
        durations
            .push(format!("_count{{route=\"{route}\"}} {}", counts.statuses.values().sum::<u64>()));
    }
    family("http_requests_total", "counter", "Requests answered.", requests);
    family(
        "http_request_duration_seconds",
        "histogram",
        "Time until the status was ready.",
        durations,
    );
    let lanes = [("read", Lane::Read), ("write", Lane::Write), ("dump", Lane::Dump)];
    family(
        "running",
        "gauge",
        "Work under way.",
        lanes.map(|(name, lane)| format!("{{lane=\"{name}\"}} {}", app.lanes.running(lane))).into(),
    );
    let all = app.store.census(|census| census.all);
    let triples = [("stated", all.stated), ("inferred", all.inferred)];
    family(
        "triples",
        "gauge",
        "Statements in the store.",
        triples.map(|(kind, count)| format!("{{kind=\"{kind}\"}} {count}")).into(),
    );
    text
}
