//! Runs a request's work on a blocking thread: admitted through a short queue, under a budget, and
//! cancelled when the client goes.

use super::Config;
use super::call::Call;
use super::problem::{Problem, Reply};
use super::reply;
use crate::budget::{self, Budget, meter};
use crate::error::{Error, ErrorKind};
use crate::input::Notices;
use axum::body::{Body, Bytes};
use axum::http::{Method, StatusCode, Version};
use http_body::Frame;
use std::io::{self, Write};
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::task::{Context, Poll};
use std::time::{Duration, Instant};
use tokio::runtime::Handle;
use tokio::sync::mpsc::error::{SendTimeoutError, TrySendError};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc};
use tokio::task::spawn_blocking;

/// The status is held back until this much is ready, or all of it.
const CHUNK_BYTES: usize = 64 << 10;
const QUEUE_WAIT: Duration = Duration::from_secs(2);
const WAITING_PER_SLOT: usize = 16;
const DUMP_SLOTS: usize = 8;
/// After the first `--client-timeout`, a client has to take its response at this rate on average.
const MIN_BYTES_PER_SECOND: f64 = 65_536.0;
const MAX_HTTP_10_BYTES: usize = 16 << 20;

#[derive(Clone, Copy)]
pub(super) enum Lane {
    /// Queries, pages, and uploads that store nothing.
    Read,
    /// One at a time, as the store's writer is.
    Write,
    /// Whole graphs and dumps. They have no time limit, so they must not take the queries' slots.
    Dump,
}

pub(super) struct Lanes([Queue; 3]);

struct Queue {
    slots: usize,
    running: Arc<Semaphore>,
    waiting: Semaphore,
    patience: Duration,
    name: &'static str,
}

impl Lanes {
    pub fn new(config: &Config) -> Self {
        let queue = |slots: usize, waiting, patience, name| Queue {
            slots,
            running: Arc::new(Semaphore::new(slots)),
            waiting: Semaphore::new(waiting),
            patience,
            name,
        };
        Self([
            queue(
                config.max_queries,
                config.max_queries * WAITING_PER_SLOT,
                QUEUE_WAIT,
                "queries at once (--max-queries)",
            ),
            queue(1, 64, config.timeout, "write at once"),
            queue(
                DUMP_SLOTS,
                DUMP_SLOTS * WAITING_PER_SLOT,
                QUEUE_WAIT,
                "downloads of whole graphs at once",
            ),
        ])
    }

    pub fn running(&self, lane: Lane) -> usize {
        let queue = &self.0[lane as usize];
        queue.slots - queue.running.available_permits()
    }
}

impl Queue {
    async fn admit(&self) -> Reply<OwnedSemaphorePermit> {
        let busy = || {
            Problem::busy(format!(
                "the server is at its limit of {} {}; try again shortly",
                self.slots, self.name
            ))
        };
        let _place = self.waiting.try_acquire().map_err(|_| busy())?;
        let slot =
            tokio::time::timeout(self.patience, Arc::clone(&self.running).acquire_owned()).await;
        slot.ok().and_then(Result::ok).ok_or_else(busy)
    }
}

/// Dropped with the handler's future or the response body, which is when the client has gone.
struct CancelOnDrop(Budget);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

fn lost() -> Problem {
    Problem::new(StatusCode::INTERNAL_SERVER_ERROR, "the work ended without a result")
}

/// For a quick look at the store outside the queues. A large commit can make it wait, and other
/// requests must not wait with it.
pub(super) fn glance<T>(look: impl FnOnce() -> T) -> T {
    tokio::task::block_in_place(look)
}

impl Call {
    async fn admit(&self, lane: Lane) -> Reply<(OwnedSemaphorePermit, Budget)> {
        let slot = self.app.lanes.0[lane as usize].admit().await?;
        let time = (!matches!(lane, Lane::Dump)).then_some(self.app.config.timeout);
        Ok((slot, Budget::new(time, Some(self.app.config.max_memory))))
    }

    /// For work whose result is small enough to hold.
    pub async fn compute<T: Send + 'static>(
        self,
        lane: Lane,
        work: impl FnOnce(&Self) -> Reply<T> + Send + 'static,
    ) -> Reply<T> {
        let (slot, budget) = self.admit(lane).await?;
        let _cancel = CancelOnDrop(budget.clone());
        let task = spawn_blocking(move || {
            let _slot = slot;
            budget.run(|| Ok(work(&self)))?
        });
        task.await.map_err(|_| lost())?
    }

    /// For work that writes its result as it goes. A failure before the first chunk gets its status;
    /// a later one breaks the connection, so that no client takes a part for the whole.
    pub async fn stream(
        self,
        lane: Lane,
        work: impl FnOnce(&Self, &mut Output) -> Reply<()> + Send + 'static,
    ) -> Reply {
        let (slot, budget) = self.admit(lane).await?;
        let cancel = CancelOnDrop(budget.clone());
        let (sender, mut receiver) = mpsc::channel(4);
        let mut output = Output {
            media_type: reply::TEXT,
            buffer: Vec::with_capacity(CHUNK_BYTES / 8),
            // HTTP/1.0 cannot tell a broken connection from the end.
            holds_all: self.version == Version::HTTP_10 && self.method != Method::HEAD,
            sender,
            patience: self.app.config.client_timeout,
            credit: self.app.config.client_timeout,
        };
        spawn_blocking(move || {
            let outcome = budget
                .run(|| Ok(work(&self, &mut output)))
                .unwrap_or_else(|error| Err(error.into()));
            drop(slot);
            let last = outcome.map(|()| output.take_chunk(true));
            let _ = output.send(last);
        });
        let first = receiver.recv().await.ok_or_else(lost)??;
        let media_type = first.media_type;
        let body = if first.is_last {
            first.bytes.into()
        } else {
            Body::new(Chunks { first: Some(first), receiver, is_done: false, _cancel: cancel })
        };
        Ok(reply::document(media_type, body))
    }

    /// Streams the result of reading an upload. The body has no place for the reader's notices, so a
    /// header counts them.
    pub async fn stream_with_notices(
        self,
        work: impl FnOnce(&Self, Notices, &mut Output) -> Reply<()> + Send + 'static,
    ) -> Reply {
        let notices = Arc::new(AtomicU64::new(0));
        let count = Arc::clone(&notices);
        let counting = move |call: &Self, output: &mut Output| {
            work(call, &mut |_| _ = count.fetch_add(1, Ordering::Relaxed), output)
        };
        let mut response = self.stream(Lane::Read, counting).await?;
        response.headers_mut().insert("kindred-notices", notices.load(Ordering::Relaxed).into());
        Ok(response)
    }
}

struct Chunk {
    media_type: &'static str,
    bytes: Bytes,
    is_last: bool,
}

/// The body of a streamed response. Set the media type before writing.
pub(super) struct Output {
    pub media_type: &'static str,
    buffer: Vec<u8>,
    holds_all: bool,
    sender: mpsc::Sender<Reply<Chunk>>,
    patience: Duration,
    /// How much longer the client may keep the work waiting, in all.
    credit: Duration,
}

impl Output {
    fn take_chunk(&mut self, is_last: bool) -> Chunk {
        let bytes = meter::unmetered(|| Bytes::copy_from_slice(&self.buffer));
        self.buffer.clear();
        Chunk { media_type: self.media_type, bytes, is_last }
    }

    #[cold]
    fn pass_on(&mut self) -> io::Result<()> {
        budget::check()?;
        if !self.holds_all {
            let chunk = self.take_chunk(false);
            self.credit += Duration::from_secs_f64(chunk.bytes.len() as f64 / MIN_BYTES_PER_SECOND);
            let start = Instant::now();
            self.send(Ok(chunk))?;
            self.credit = self.credit.checked_sub(start.elapsed()).ok_or_else(|| {
                Error::new(
                    ErrorKind::Closed,
                    "the client read slower than the limit of 64 KiB a second",
                )
            })?;
        } else if self.buffer.len() > MAX_HTTP_10_BYTES {
            let limit = MAX_HTTP_10_BYTES >> 20;
            return Err(Error::limit(format!(
                "the result passes the limit of {limit} MiB for HTTP/1.0; use HTTP/1.1"
            ))
            .into());
        }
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
        if self.buffer.len() < CHUNK_BYTES { Ok(()) } else { self.pass_on() }
    }

    /// The last chunk goes only when the work has succeeded.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Chunks {
    first: Option<Chunk>,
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
        let next = match self.first.take() {
            Some(first) => Ok(first),
            None => {
                std::task::ready!(self.receiver.poll_recv(context)).unwrap_or_else(|| Err(lost()))
            }
        };
        self.is_done = next.as_ref().is_ok_and(|chunk| chunk.is_last);
        Poll::Ready(Some(next.map(|chunk| Frame::data(chunk.bytes)).map_err(|problem| {
            tracing::warn!(cause = problem.message, "response broken off");
            io::Error::other(problem.message)
        })))
    }
}
