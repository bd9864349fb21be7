//! The server: thin handlers over the store and the services.

mod agent_request;
mod auth;
mod body;
mod caching;
mod call;
mod config;
mod explain;
mod finish;
mod graph_store;
mod health;
mod infer;
mod lanes;
mod metrics;
mod negotiate;
mod network;
mod operations;
mod output;
mod pages;
mod problem;
mod query_request;
mod reconcile;
mod reply;
mod route;
mod search;
mod search_request;
mod server;
mod sparql;
mod startup;
mod validate;
mod vocab;
mod work;

pub(crate) use config::Config;
pub(crate) use server::make_room_for_connections;
pub(crate) use startup::serve;

use crate::services::search::Search;
use crate::store::Store;
use axum::Router;
use axum::http::Method;
use axum::http::header::{self, HeaderName};
use axum::middleware::from_fn_with_state;
use route::Route;
use std::sync::Arc;
use std::time::Duration;
use tower_http::CompressionLevel;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::compression::CompressionLayer;
use tower_http::compression::predicate::SizeAbove;
use tower_http::cors::{Any, CorsLayer};

struct App {
    store: Store,
    search: Search,
    config: Config,
    lanes: lanes::Lanes,
    body_room: Arc<tokio::sync::Semaphore>,
    metrics: metrics::Metrics,
}

/// Every route. The router and `/openapi.json` are both made from this.
fn routes() -> Vec<Route> {
    [
        sparql::routes,
        graph_store::routes,
        vocab::routes,
        infer::routes,
        validate::routes,
        explain::routes,
        search::routes,
        reconcile::routes,
        network::routes,
        operations::routes,
        health::routes,
        pages::routes,
    ]
    .into_iter()
    .flat_map(|routes| routes())
    .collect()
}

fn router(store: Store, search: Search, config: Config) -> Router {
    let app = Arc::new(App {
        store,
        search,
        lanes: lanes::Lanes::new(&config),
        body_room: body::room(&config),
        metrics: metrics::Metrics::default(),
        config,
    });
    let cors = CorsLayer::new()
        .allow_origin(Any)
        .allow_methods([Method::GET, Method::HEAD, Method::POST, Method::PUT, Method::DELETE])
        .allow_headers([
            header::ACCEPT,
            header::AUTHORIZATION,
            header::CONTENT_TYPE,
            header::CONTENT_ENCODING,
            header::IF_NONE_MATCH,
            HeaderName::from_static("x-requested-with"),
        ])
        .expose_headers([
            header::ETAG,
            header::LOCATION,
            header::RETRY_AFTER,
            HeaderName::from_static("kindred-summary"),
            HeaderName::from_static("kindred-notices"),
        ])
        .max_age(Duration::from_secs(86_400));
    let compression = CompressionLayer::new()
        .quality(CompressionLevel::Precise(3))
        .compress_when(SizeAbove::new(1024));
    routes()
        .into_iter()
        .fold(Router::new(), |router, route| route.add_to(router, &app))
        .fallback(pages::agent::by_own_iri)
        .layer((
            from_fn_with_state(Arc::clone(&app), finish::finish),
            cors,
            compression,
            CatchPanicLayer::new(),
        ))
        .with_state(app)
}
