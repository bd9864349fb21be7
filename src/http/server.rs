//! Connections: accepting them, dropping those that stall, and shutting down in good order.

use super::config::Config;
use axum::http::Request;
use axum::response::Response;
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::Service;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use std::convert::Infallible;
use std::io::{self, IoSlice};
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::time::{Sleep, sleep, timeout};

const MAX_CONNECTIONS: u64 = 2048;
/// How long to go on discarding a body that was refused unread.
const LINGER: Duration = Duration::from_secs(2);

/// Raises the process's limit on open files, and says how many connections leave half of them to
/// the store. Call it before the store opens, which sizes its own use by that limit.
pub(crate) fn make_room_for_connections() -> usize {
    let open_files = rlimit::increase_nofile_limit(1 << 16).unwrap_or(1024);
    MAX_CONNECTIONS.min(open_files / 2) as usize
}

/// What answers the requests of each connection.
pub(super) trait Handler:
    Service<Request<Incoming>, Response = Response, Error = Infallible, Future: Send + 'static>
    + Clone
    + Send
    + 'static
{
}

impl<T> Handler for T where
    T: Service<Request<Incoming>, Response = Response, Error = Infallible, Future: Send + 'static>
        + Clone
        + Send
        + 'static
{
}

/// Accepts connections until `stop`, then lets the requests under way finish.
pub(super) async fn accept(
    listener: TcpListener,
    service: impl Handler,
    config: &Config,
    stop: impl Future<Output = ()>,
) {
    let patience = config.client_timeout;
    let grace = config.timeout + Duration::from_secs(1);
    let max_connections = config.max_connections;
    let mut builder = http1::Builder::new();
    builder.timer(TokioTimer::new()).header_read_timeout(patience);
    let (open, room) = (GracefulShutdown::new(), Arc::new(Semaphore::new(max_connections)));
    let mut stop = pin!(stop);
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            () = &mut stop => break,
        };
        let stream = match accepted {
            Ok((stream, _)) => stream,
            Err(error) => {
                // Out of file descriptors, most likely: some will come free.
                tracing::warn!(%error, "cannot accept a connection");
                sleep(Duration::from_millis(100)).await;
                continue;
            }
        };
        let Ok(place) = Arc::clone(&room).try_acquire_owned() else {
            refuse(
                stream,
                "503 Service Unavailable\r\nRetry-After: 2",
                format!("the server is at its limit of {max_connections} connections"),
            );
            continue;
        };
        let _ = stream.set_nodelay(true);
        let (give_back, mut stream_back) = tokio::sync::oneshot::channel();
        let watched = Watched {
            stream: Some(stream),
            patience,
            stall: None,
            is_owed_answer: false,
            give_back: Some(give_back),
        };
        let connection =
            open.watch(builder.serve_connection(TokioIo::new(watched), service.clone()));
        tokio::spawn(async move {
            let outcome = connection.await;
            match stream_back.try_recv() {
                Ok((stream, true)) if outcome.as_ref().is_err_and(hyper::Error::is_timeout) => {
                    let limit = patience.as_secs_f64();
                    refuse(
                        stream,
                        "408 Request Timeout",
                        format!(
                            "the headers took longer than the limit of {limit} s (--client-timeout)"
                        ),
                    );
                }
                Ok((stream, _)) if outcome.is_ok() => linger(stream).await,
                _ => {}
            }
            drop(place);
        });
    }
    drop(listener);
    tracing::info!("shutting down");
    let _ = timeout(grace, open.shutdown()).await;
}

/// Answers a client that never reached the router.
fn refuse(mut stream: TcpStream, status: &'static str, message: String) {
    tokio::spawn(async move {
        let length = message.len() + 1;
        let response = format!(
            "HTTP/1.1 {status}\r\nContent-Type: text/plain\r\nContent-Length: {length}\r\nConnection: close\r\n\r\n{message}\n"
        );
        let _ = timeout(LINGER, stream.write_all(response.as_bytes())).await;
        linger(stream).await;
    });
}

/// Closing with bytes unread resets the connection, and a client still sending would never see why
/// it was refused.
async fn linger(mut stream: TcpStream) {
    let drain = async {
        let (mut scrap, _) = (vec![0; 16 << 10], stream.shutdown().await);
        while stream.read(&mut scrap).await.is_ok_and(|length| length > 0) {}
    };
    let _ = timeout(LINGER, drain).await;
}

#[cfg(unix)]
pub(super) fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut interrupt, mut terminate) =
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(not(unix))]
pub(super) fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async { drop(tokio::signal::ctrl_c().await) })
}

/// A stream that fails when its client takes nothing for too long, and that hyper hands back.
struct Watched {
    /// Taken only on drop.
    stream: Option<TcpStream>,
    patience: Duration,
    stall: Option<Pin<Box<Sleep>>>,
    /// The client has sent something since the last response, so it is not merely idle.
    is_owed_answer: bool,
    give_back: Option<tokio::sync::oneshot::Sender<(TcpStream, bool)>>,
}

impl Watched {
    fn stream(&mut self) -> io::Result<Pin<&mut TcpStream>> {
        self.stream.as_mut().map(Pin::new).ok_or_else(|| io::ErrorKind::NotConnected.into())
    }
}

impl Drop for Watched {
    fn drop(&mut self) {
        if let (Some(stream), Some(give_back)) = (self.stream.take(), self.give_back.take()) {
            let _ = give_back.send((stream, self.is_owed_answer));
        }
    }
}

impl AsyncRead for Watched {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        buffer: &mut ReadBuf,
    ) -> Poll<io::Result<()>> {
        let before = buffer.filled().len();
        let poll = self.stream()?.poll_read(context, buffer);
        self.is_owed_answer |= buffer.filled().len() > before;
        poll
    }
}

impl AsyncWrite for Watched {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        slices: &[IoSlice],
    ) -> Poll<io::Result<usize>> {
        self.is_owed_answer = false;
        let poll = self.stream()?.poll_write_vectored(context, slices);
        if poll.is_ready() {
            self.stall = None;
            return poll;
        }
        let patience = self.patience;
        let stall = self.stall.get_or_insert_with(|| Box::pin(sleep(patience)));
        stall.as_mut().poll(context).map(|()| Err(io::ErrorKind::TimedOut.into()))
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        self.stream()?.poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        self.stream()?.poll_shutdown(context)
    }
}
