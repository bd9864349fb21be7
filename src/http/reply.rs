//! Building responses.

use axum::body::Body;
use axum::http::{HeaderValue, header};
use axum::response::{IntoResponse, Response};

pub(super) const TEXT: &str = "text/plain";
pub(super) const HTML: &str = "text/html";
pub(super) const JSON: &str = "application/json";
pub(super) const FORM: &str = "application/x-www-form-urlencoded";

/// A 200 with this body. Text types are marked as UTF-8.
pub(super) fn document(media_type: &str, body: impl Into<Body>) -> Response {
    let needs_charset = media_type.starts_with("text/") && !media_type.contains("charset");
    let charset = if needs_charset { "; charset=utf-8" } else { "" };
    ([(header::CONTENT_TYPE, format!("{media_type}{charset}"))], body.into()).into_response()
}

pub(super) fn json(value: &serde_json::Value) -> Response {
    document(JSON, value.to_string())
}

pub(super) fn with_etag(mut response: Response, etag: &str) -> Response {
    response.headers_mut().extend(HeaderValue::from_str(etag).map(|etag| (header::ETAG, etag)));
    response
}
