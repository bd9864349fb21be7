//! ETags, and answering a client that has a document already.

use super::call::Call;
use super::output::Output;
use super::reply::{document, with_etag};
use axum::body::Bytes;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use std::hash::{DefaultHasher, Hash, Hasher};

/// A validator for whatever `state` identifies. It is weak, so it holds for the gzipped form too.
fn etag(state: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    (env!("CARGO_PKG_VERSION"), state).hash(&mut hasher);
    format!("W/\"{:016x}\"", hasher.finish())
}

fn opaque(etag: &str) -> &str {
    etag.trim().trim_start_matches("W/")
}

impl Call {
    fn has(&self, etag: &str) -> bool {
        let known =
            self.headers.get_all(header::IF_NONE_MATCH).into_iter().flat_map(HeaderValue::to_str);
        known
            .flat_map(|tags| tags.split(','))
            .map(opaque)
            .any(|tag| tag == "*" || tag == opaque(etag))
    }

    /// Gives the output the ETag of `state` in its media type. Says whether the client has that.
    pub fn tag(&self, output: &mut Output, state: impl Hash) -> bool {
        let etag = etag((state, output.media_type));
        output.is_unchanged = self.has(&etag);
        output.etag = Some(etag);
        output.is_unchanged
    }

    /// A document that only a new release changes.
    pub fn cacheable(&self, media_type: &str, body: impl Into<Bytes>) -> Response {
        let body = body.into();
        let etag = etag((media_type, &body));
        let mut response = if self.has(&etag) {
            StatusCode::NOT_MODIFIED.into_response()
        } else {
            document(media_type, body)
        };
        let for_an_hour = HeaderValue::from_static("public, max-age=3600");
        response.headers_mut().insert(header::CACHE_CONTROL, for_an_hour);
        with_etag(response, &etag)
    }
}
