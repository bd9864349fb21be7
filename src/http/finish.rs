//! What every response gets: its common headers, a log line and a count. It is one middleware,
//! because axum copies the stack of layers at each of them for each request.

use super::reply::{HTML, TEXT};
use super::{App, negotiate, pages};
use axum::body::HttpBody;
use axum::extract::{MatchedPath, Request, State};
use axum::http::{HeaderValue, header};
use axum::middleware::Next;
use axum::response::Response;
use std::sync::Arc;
use std::time::Instant;

/// Pages load their own script, style and pictures, and nothing else.
const CONTENT_SECURITY_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

pub(super) async fn finish(State(app): State<Arc<App>>, request: Request, next: Next) -> Response {
    let route = request.extensions().get::<MatchedPath>().cloned();
    let (start, method, uri) = (Instant::now(), request.method().clone(), request.uri().clone());
    let has_body = !request.body().is_end_stream();
    let is_browser = negotiate::best(request.headers(), &[TEXT, HTML]) == Some(1);
    let mut response = next.run(request).await;
    if is_browser {
        pages::dress_problem(&app, &mut response);
    }
    let (seconds, status) = (start.elapsed().as_secs_f64(), response.status());

    let headers = response.headers_mut();
    // A refusal may leave the body unread, and the connection then closes. A client that is not
    // told so would send its next request down it.
    if has_body && !status.is_success() {
        headers.insert(header::CONNECTION, HeaderValue::from_static("close"));
    }
    // Nearly every route negotiates, and a 304 or a 406 must say so as the 200 does.
    headers
        .insert(header::VARY, HeaderValue::from_static("Accept, Accept-Encoding, Accept-Language"));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers
        .entry(header::CONTENT_SECURITY_POLICY)
        .or_insert(HeaderValue::from_static(CONTENT_SECURITY_POLICY));

    // No header and no query string: either could hold a token.
    let (status, milliseconds) = (status.as_u16(), (seconds * 1e5).round() / 100.0);
    tracing::info!(%method, path = uri.path(), status, milliseconds, "request");
    // By pattern, so that clients cannot add labels.
    app.metrics.count(route.as_ref().map_or("other", MatchedPath::as_str), status, seconds);
    response
}
