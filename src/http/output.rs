//! The body of a response that is written as the work goes.

use super::problem::{Problem, Reply};
use super::reply;
use crate::budget::{self, Budget, meter};
use crate::error::{Error, ErrorKind};
use axum::body::{Body, Bytes};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use http_body::Frame;
use std::io::{self, Write};
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::{Duration, Instant};
use tokio::runtime::Handle;
use tokio::sync::mpsc;
use tokio::sync::mpsc::error::{SendTimeoutError, TrySendError};

/// The status is held back until this much is ready, or all of it.
const CHUNK_BYTES: usize = 64 << 10;
/// After the first `--client-timeout`, a client has to take its response at this rate on average.
const MIN_BYTES_PER_SECOND: f64 = 65_536.0;
const MAX_HTTP_10_BYTES: usize = 16 << 20;

struct Head {
    media_type: &'static str,
    etag: Option<String>,
    is_unchanged: bool,
}

impl Head {
    fn with_body(self, body: impl Into<Body>) -> Response {
        let response = if self.is_unchanged {
            StatusCode::NOT_MODIFIED.into_response()
        } else {
            reply::document(self.media_type, body)
        };
        match &self.etag {
            Some(etag) => reply::with_etag(response, etag),
            None => response,
        }
    }
}

struct Chunk {
    head: Head,
    bytes: Bytes,
    is_last: bool,
}

/// Set the public fields before writing.
pub(super) struct Output {
    pub media_type: &'static str,
    pub etag: Option<String>,
    /// The client has the document with that ETag, and gets no body.
    pub is_unchanged: bool,
    buffer: Vec<u8>,
    /// With none, all of the body is held.
    client: Option<Client>,
}

struct Client {
    sender: mpsc::Sender<Reply<Chunk>>,
    /// It cannot tell a broken connection from the end, so it gets the body whole or not at all.
    is_http_10: bool,
    patience: Duration,
    /// How much longer the client may keep the work waiting, in all.
    credit: Duration,
}

/// The handler's end of an [`Output`].
pub(super) struct Receiver(mpsc::Receiver<Reply<Chunk>>);

impl Output {
    /// For work whose budget keeps its result small.
    pub fn held() -> Self {
        Self {
            media_type: reply::TEXT,
            etag: None,
            is_unchanged: false,
            buffer: Vec::new(),
            client: None,
        }
    }

    pub fn streamed(patience: Duration, is_http_10: bool) -> (Self, Receiver) {
        let (sender, receiver) = mpsc::channel(4);
        let client = Client { sender, is_http_10, patience, credit: patience };
        (Self { client: Some(client), ..Self::held() }, Receiver(receiver))
    }

    /// Ends an output that is [`Self::held`].
    pub fn into_response(self) -> Response {
        self.head().with_body(self.buffer)
    }

    /// Ends one that is [`Self::streamed`].
    pub fn finish(mut self, outcome: Reply<()>) {
        let last = outcome.map(|()| self.take_chunk(true));
        let _ = self.client.map(|client| client.send(last));
    }

    fn head(&self) -> Head {
        Head {
            media_type: self.media_type,
            etag: self.etag.clone(),
            is_unchanged: self.is_unchanged,
        }
    }

    fn take_chunk(&mut self, is_last: bool) -> Chunk {
        let chunk = meter::unmetered(|| Chunk {
            head: self.head(),
            bytes: Bytes::copy_from_slice(&self.buffer),
            is_last,
        });
        self.buffer.clear();
        chunk
    }

    #[cold]
    fn pass_on(&mut self) -> Result<(), Error> {
        budget::check()?;
        if self.client.as_ref().is_some_and(|client| !client.is_http_10) {
            let chunk = self.take_chunk(false);
            return self.client.as_mut().map_or(Ok(()), |client| client.send_in_time(chunk));
        }
        if self.buffer.len() > MAX_HTTP_10_BYTES {
            let limit = MAX_HTTP_10_BYTES >> 20;
            return Err(Error::limit(format!(
                "the result passes the limit of {limit} MiB for HTTP/1.0; use HTTP/1.1"
            )));
        }
        Ok(())
    }
}

impl Client {
    fn send_in_time(&mut self, chunk: Chunk) -> Result<(), Error> {
        self.credit += Duration::from_secs_f64(chunk.bytes.len() as f64 / MIN_BYTES_PER_SECOND);
        let start = Instant::now();
        self.send(Ok(chunk))?;
        self.credit = self.credit.checked_sub(start.elapsed()).ok_or_else(|| {
            Error::new(
                ErrorKind::Closed,
                "the client read slower than the limit of 64 KiB a second",
            )
        })?;
        Ok(())
    }

    fn send(&self, message: Reply<Chunk>) -> Result<(), Error> {
        let Err(TrySendError::Full(message) | TrySendError::Closed(message)) =
            self.sender.try_send(message)
        else {
            return Ok(());
        };
        Handle::current().block_on(self.sender.send_timeout(message, self.patience)).map_err(
            |error| {
                let cause = if matches!(error, SendTimeoutError::Timeout(_)) {
                    "stopped reading (--client-timeout)"
                } else {
                    "has left"
                };
                Error::new(ErrorKind::Closed, format!("the client {cause}"))
            },
        )
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    // The serializers write a few bytes at a time.
    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.buffer.extend_from_slice(bytes);
        if self.buffer.len() < CHUNK_BYTES { Ok(()) } else { Ok(self.pass_on()?) }
    }

    /// The last chunk goes only when the work has succeeded.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Dropped with the handler's future or the response body, which is when the client has gone.
pub(super) struct CancelOnDrop(pub Budget);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

pub(super) fn lost() -> Problem {
    Problem::new(StatusCode::INTERNAL_SERVER_ERROR, "the work ended without a result")
}

impl Receiver {
    /// A failure before the first chunk gets its status. A later one breaks the connection, so that
    /// no client takes a part for the whole.
    pub async fn into_response(mut self, cancel: CancelOnDrop) -> Reply {
        let Chunk { head, bytes, is_last } = self.0.recv().await.ok_or_else(lost)??;
        if is_last {
            return Ok(head.with_body(bytes));
        }
        let chunks =
            Chunks { first: Some(bytes), receiver: self.0, is_done: false, _cancel: cancel };
        Ok(head.with_body(Body::new(chunks)))
    }
}

struct Chunks {
    first: Option<Bytes>,
    receiver: mpsc::Receiver<Reply<Chunk>>,
    is_done: bool,
    _cancel: CancelOnDrop,
}

impl http_body::Body for Chunks {
    type Data = Bytes;
    type Error = io::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context,
    ) -> Poll<Option<io::Result<Frame<Bytes>>>> {
        if self.is_done {
            return Poll::Ready(None);
        }
        if let Some(first) = self.first.take() {
            return Poll::Ready(Some(Ok(Frame::data(first))));
        }
        let next =
            std::task::ready!(self.receiver.poll_recv(context)).unwrap_or_else(|| Err(lost()));
        self.is_done = next.as_ref().is_ok_and(|chunk| chunk.is_last);
        Poll::Ready(Some(next.map(|chunk| Frame::data(chunk.bytes)).map_err(|problem| {
            tracing::warn!(cause = problem.message, "response broken off");
            io::Error::other(problem.message)
        })))
    }
}
