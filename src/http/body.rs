//! Request bodies: bounded in size, in slowness, and in how much all of them hold together.

use super::Config;
use super::call::Call;
use super::negotiate::{RDF_FORMATS, media_types};
use super::problem::{Problem, Reply};
use super::reply::{FORM, TEXT};
use crate::input::{ReadOptions, Source, SummaryRequest, format_from_media_type};
use axum::body::{Body, Bytes, HttpBody};
use axum::extract::{DefaultBodyLimit, FromRequest, Multipart, Request};
use axum::http::{HeaderName, StatusCode, header};
use axum::response::Response;
use http_body_util::BodyExt;
use std::io::Cursor;
use std::sync::Arc;
use std::time::Duration;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{Instant, timeout_at};

/// After the first `--client-timeout`, a body has to arrive at this rate on average.
const MIN_BYTES_PER_SECOND: f64 = 8192.0;
/// All bodies in memory together may come to this many of the largest.
const LARGEST_BODIES: usize = 8;
/// A query fits in this, and never has to wait for uploads.
const UNCOUNTED_BYTES: usize = 64 << 10;
const MULTIPART: &str = "multipart/form-data";

const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
const SHEET_TYPES: [&str; 2] = ["text/csv", "text/tab-separated-values"];

/// Types that say nothing, or no more than the content will.
const SNIFFED_TYPES: &[&str] = &[
    "",
    TEXT,
    FORM,
    "application/octet-stream",
    "application/gzip",
    "application/x-gzip",
    "application/zip",
    "application/x-zip-compressed",
    "application/x-bzip2",
    "application/x-xz",
    "application/zstd",
    "application/jsonl",
    "application/x-ndjson",
    "application/x-jsonlines",
    "application/eac+xml",
    "application/vnd.ms-excel",
    XLSX,
    "application/marc",
    "application/marcxml+xml",
    "application/marc+json",
];

/// Counts kibibytes.
pub(super) fn room(config: &Config) -> Arc<Semaphore> {
    Arc::new(Semaphore::new((config.max_body >> 10) * LARGEST_BODIES))
}

/// The media types of [`Call::documents`], for a route's description.
pub(super) fn document_types() -> impl Iterator<Item = &'static str> {
    let records =
        ["application/marc", "application/marcxml+xml", "application/xml", "application/json"];
    media_types(RDF_FORMATS).chain(records).chain(SHEET_TYPES).chain([
        XLSX,
        "application/zip",
        MULTIPART,
    ])
}

/// Says in a header what the upload that was read with these options held.
pub(super) fn with_summary(mut response: Response, options: &ReadOptions) -> Response {
    let summary = options.summary().and_then(|summary| summary.as_header().parse().ok());
    response
        .headers_mut()
        .extend(summary.map(|value| (HeaderName::from_static("kindred-summary"), value)));
    response
}

/// Gives its room back when the last piece of it is dropped.
struct Held {
    bytes: Vec<u8>,
    room: Vec<OwnedSemaphorePermit>,
}

impl AsRef<[u8]> for Held {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

impl Call {
    pub async fn bytes(&self, mut body: Body) -> Reply<Bytes> {
        let Config { max_body, client_timeout, .. } = self.app.config;
        let too_large = || {
            Problem::new(
                StatusCode::PAYLOAD_TOO_LARGE,
                format!("the body is larger than the limit of {} MiB (--max-body)", max_body >> 20),
            )
        };
        if body.size_hint().lower() > max_body as u64 {
            return Err(too_large());
        }
        let (start, mut held, mut counted) =
            (Instant::now(), Held { bytes: Vec::new(), room: Vec::new() }, UNCOUNTED_BYTES);
        loop {
            let earned = Duration::from_secs_f64(held.bytes.len() as f64 / MIN_BYTES_PER_SECOND);
            let frame = timeout_at((start + earned).min(Instant::now()) + client_timeout, body.frame()).await.map_err(|_| {
                let limit = client_timeout.as_secs_f64();
                Problem::new(StatusCode::REQUEST_TIMEOUT, format!("the body came slower than the limit of 8 KiB a second, or paused for {limit} s (--client-timeout)"))
            })?;
            let Some(frame) = frame else { return Ok(Bytes::from_owner(held)) };
            let frame = frame
                .map_err(|error| Problem::bad_request(format!("the body broke off: {error}")))?;
            held.bytes.extend_from_slice(frame.data_ref().map_or(&[], |data| data));
            if held.bytes.len() > max_body {
                return Err(too_large());
            }
            while counted < held.bytes.len() {
                let room = Arc::clone(&self.app.body_room)
                    .try_acquire_many_owned((UNCOUNTED_BYTES >> 10) as u32);
                held.room.push(room.map_err(|_| {
                    Problem::busy(format!(
                        "uploads under way fill the limit of {LARGEST_BODIES} times --max-body"
                    ))
                })?);
                counted += UNCOUNTED_BYTES;
            }
        }
    }

    /// Adds the fields of a posted form to the parameters.
    pub async fn read_form(&mut self, body: Body) -> Reply<()> {
        let form = self.bytes(body).await?;
        self.add_parameters(&form)
    }

    /// The posted document, or each file of a posted form.
    pub async fn documents(&self, body: Body) -> Reply<Vec<Source>> {
        let media_type = self.media_type();
        let hint = format_from_media_type(&media_type);
        let is_sheet = SHEET_TYPES.contains(&media_type.as_str());
        if hint.is_none()
            && !is_sheet
            && media_type != MULTIPART
            && !SNIFFED_TYPES.contains(&media_type.as_str())
        {
            let known = Vec::from_iter(document_types()).join(", ");
            return Err(Problem::new(
                StatusCode::UNSUPPORTED_MEDIA_TYPE,
                format!("the body must be one of {known}"),
            ));
        }
        let bytes = self.bytes(body).await?;
        if media_type != MULTIPART {
            let source = Source::reader("body", Cursor::new(bytes));
            return Ok(vec![source.with_hint(hint).labelled_as_sheet(is_sheet)]);
        }
        let malformed = |error: &dyn std::error::Error| {
            Problem::bad_request(format!("the form cannot be read: {error}"))
        };
        let mut request = Request::new(Body::from(bytes.clone()));
        request.headers_mut().extend(
            self.headers
                .get(header::CONTENT_TYPE)
                .map(|value| (header::CONTENT_TYPE, value.clone())),
        );
        DefaultBodyLimit::disable().apply(&mut request);
        let mut form =
            Multipart::from_request(request, &()).await.map_err(|error| malformed(&error))?;
        let mut sources = Vec::new();
        while let Some(field) = form.next_field().await.map_err(|error| malformed(&error))? {
            let name = field
                .file_name()
                .or(field.name())
                .filter(|name| !name.is_empty())
                .unwrap_or("upload")
                .to_owned();
            let hint = field.content_type().and_then(format_from_media_type);
            let content = field.bytes().await.map_err(|error| malformed(&error))?;
            // The parts are copies, so the body's room stays taken for as long as any of them lives.
            let reader = std::io::Read::chain(
                Cursor::new(content),
                std::io::Read::take(Cursor::new(bytes.clone()), 0),
            );
            sources.push(Source::reader(name, reader).with_hint(hint));
        }
        Ok(sources)
    }

    /// How to read the posted documents. `lenient=true` is the client's to ask for.
    pub fn read_options(&self) -> Reply<ReadOptions> {
        let mut options = self.app.config.read.clone();
        options.withheld = options.withheld.and(self.app.store.withheld());
        options.lenient = self.flag("lenient", false)?;
        // A notice would turn the 204 of a good upload into 200.
        options.summary = Some(SummaryRequest::default());
        options.max_bytes = Some(self.app.config.max_body as u64);
        options.address = Some(self.address()?.into_string());
        options.contexts.publish_own_at(self.origin() + "/context.jsonld");
        Ok(options)
    }
}
