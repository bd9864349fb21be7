//! Building responses.

use super::call::Call;
use axum::body::{Body, Bytes};
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use std::hash::{DefaultHasher, Hash, Hasher};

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

/// A validator for whatever `state` identifies. It is weak, so it holds for the gzipped form too.
pub(super) fn etag(state: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    state.hash(&mut hasher);
    format!("W/\"{:016x}\"", hasher.finish())
}

pub(super) fn with_etag(mut response: Response, etag: &str) -> Response {
    response.headers_mut().extend(HeaderValue::from_str(etag).map(|etag| (header::ETAG, etag)));
    response
}

impl Call {
    /// A 304, if the client has the document with this ETag.
    pub fn unchanged(&self, etag: &str) -> Option<Response> {
        let opaque = |tag: &str| tag.trim().trim_start_matches("W/").to_owned();
        let known =
            self.headers.get_all(header::IF_NONE_MATCH).into_iter().flat_map(HeaderValue::to_str);
        let mut known = known.flat_map(|tags| tags.split(',')).map(opaque);
        known
            .any(|tag| tag == "*" || tag == opaque(etag))
            .then(|| with_etag(StatusCode::NOT_MODIFIED.into_response(), etag))
    }

    /// A document that only a new release changes.
    pub fn cacheable(&self, media_type: &str, body: impl Into<Bytes>) -> Response {
        let body = body.into();
        let etag = etag((media_type, &body));
        let mut response =
            self.unchanged(&etag).unwrap_or_else(|| with_etag(document(media_type, body), &etag));
        response
            .headers_mut()
            .insert(header::CACHE_CONTROL, HeaderValue::from_static("public, max-age=3600"));
        response
    }
}
