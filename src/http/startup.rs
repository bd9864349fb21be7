//! The life of a server: it listens at once, serves when its store is open, and shuts down in good order.

use super::config::Config;
use super::problem::Problem;
use super::server::{Handler, accept, stop_signal};
use super::work::wait_until;
use super::{health, router};
use crate::budget::{Budget, STACK_BYTES};
use crate::error::{Error, Result};
use crate::services::search::Search;
use crate::store::{Progress, SEARCH_FOLDER, Store};
use axum::Router;
use axum::response::IntoResponse;
use hyper::body::Incoming;
use hyper::service::{Service, service_fn};
use hyper_util::service::TowerToHyperService;
use std::pin::pin;
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use tokio::net::TcpListener;
use tokio::task::{JoinHandle, spawn_blocking};
use tokio::time::timeout;

/// A store that can be brought up to date in this time is served only then.
const CATCH_UP_WAIT: Duration = Duration::from_secs(5);
const SHUTDOWN_WAIT: Duration = Duration::from_secs(2);

type Gate = Arc<OnceLock<TowerToHyperService<Router>>>;

/// Serves what `open` gives until SIGINT or SIGTERM, then lets the requests under way finish. `ready`
/// runs once queries are answered.
pub(crate) fn serve(
    listener: std::net::TcpListener,
    config: Config,
    open: impl FnOnce() -> Result<Store> + Send + 'static,
    ready: impl FnOnce(&Store),
) -> Result<()> {
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .enable_all()
        .thread_stack_size(STACK_BYTES)
        .build()?;
    listener.set_nonblocking(true)?;
    let opening = Budget::unlimited();
    let mut search = None;
    let outcome = runtime.block_on(async {
        let gate = Gate::default();
        let listener = TcpListener::from_std(listener)?;
        let service = gated(Arc::clone(&gate), config.timeout);
        let mut serving = pin!(accept(listener, service, &config, stop_signal()?));
        let store = tokio::select! {
            store = start(open, &opening) => store?,
            () = &mut serving => return Ok(()),
        };
        let folder = store.folder().map(|folder| folder.join(SEARCH_FOLDER));
        let search = search.insert(Search::start(store.clone(), folder)?);
        let router = router(store.clone(), search.clone(), config.clone());
        gate.get_or_init(|| TowerToHyperService::new(router));
        ready(&store);
        serving.await;
        Ok(())
    });
    opening.cancel();
    runtime.shutdown_timeout(SHUTDOWN_WAIT);
    search.iter().for_each(Search::close);
    outcome
}

/// Opens the store, and leaves it catching up if that takes long.
async fn start(
    open: impl FnOnce() -> Result<Store> + Send + 'static,
    budget: &Budget,
) -> Result<Store> {
    let store = under(budget, open).await.map_err(Error::io)??;
    let mut catching_up = under(budget, {
        let store = store.clone();
        move || store.catch_up(&Progress::default(), &mut |notice| tracing::warn!("{notice}"))
    });
    match timeout(CATCH_UP_WAIT, &mut catching_up).await {
        Ok(outcome) => outcome.map_err(Error::io)??,
        Err(_) => drop(tokio::spawn(async {
            match catching_up.await {
                Ok(Err(error)) => tracing::error!(%error, "the store cannot be brought up to date"),
                _ => tracing::info!("the store is up to date"),
            }
        })),
    }
    Ok(store)
}

fn under<T: Send + 'static>(
    budget: &Budget,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> JoinHandle<Result<T>> {
    let budget = budget.clone();
    spawn_blocking(move || budget.run(work))
}

/// Until the gate has its router, `/health` says so at once, and other requests wait.
fn gated(gate: Gate, patience: Duration) -> impl Handler {
    service_fn(move |request: axum::http::Request<Incoming>| {
        let gate = Arc::clone(&gate);
        async move {
            if gate.get().is_none() {
                if request.uri().path() == "/health" {
                    return Ok(health::loading());
                }
                wait_until(patience, || gate.get().is_some()).await;
            }
            match gate.get() {
                Some(router) => router.call(request).await,
                None => Ok(Problem::busy("the data is still loading").into_response()),
            }
        }
    })
}
