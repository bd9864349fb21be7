//! A route with its description, and the [OpenAPI](https://spec.openapis.org/oas/v3.1.0) document
//! made from those.

use super::{App, auth};
use axum::Router;
use axum::handler::Handler;
use axum::http::Method;
use axum::middleware::from_fn_with_state;
use axum::routing::{MethodFilter, MethodRouter, on};
use serde_json::{Map, Value, json};
use std::sync::Arc;

pub(super) struct Route {
    method: Method,
    path: &'static str,
    summary: &'static str,
    /// Name, description, and whether it is required.
    parameters: Vec<(&'static str, &'static str, bool)>,
    takes: Vec<&'static str>,
    gives: Vec<&'static str>,
    needs_token: bool,
    handler: MethodRouter<Arc<App>>,
}

impl Route {
    pub fn new<T: 'static>(
        method: Method,
        path: &'static str,
        summary: &'static str,
        handler: impl Handler<T, Arc<App>>,
    ) -> Self {
        let filter = MethodFilter::try_from(method.clone()).unwrap_or(MethodFilter::GET);
        let handler = on(filter, handler);
        Self {
            method,
            path,
            summary,
            parameters: Vec::new(),
            takes: Vec::new(),
            gives: Vec::new(),
            needs_token: false,
            handler,
        }
    }

    /// Answers HEAD too.
    pub fn get<T: 'static>(
        path: &'static str,
        summary: &'static str,
        handler: impl Handler<T, Arc<App>>,
    ) -> Self {
        Self::new(Method::GET, path, summary, handler)
    }

    pub fn post<T: 'static>(
        path: &'static str,
        summary: &'static str,
        handler: impl Handler<T, Arc<App>>,
    ) -> Self {
        Self::new(Method::POST, path, summary, handler)
    }

    pub fn required(mut self, name: &'static str, description: &'static str) -> Self {
        self.parameters.push((name, description, true));
        self
    }

    pub fn optional(mut self, name: &'static str, description: &'static str) -> Self {
        self.parameters.push((name, description, false));
        self
    }

    pub fn takes(mut self, media_types: impl IntoIterator<Item = &'static str>) -> Self {
        self.takes.extend(media_types);
        self
    }

    pub fn gives(mut self, media_types: impl IntoIterator<Item = &'static str>) -> Self {
        self.gives.extend(media_types);
        self
    }

    /// The token is checked before any of the body is read.
    pub fn needs_token(self) -> Self {
        Self { needs_token: true, ..self }
    }

    pub fn add_to(self, router: Router<Arc<App>>, app: &Arc<App>) -> Router<Arc<App>> {
        let guard = from_fn_with_state(Arc::clone(app), auth::require_token);
        router.route(
            self.path,
            if self.needs_token { self.handler.route_layer(guard) } else { self.handler },
        )
    }

    fn operation(&self) -> Value {
        let content = |types: &[&str]| {
            Map::from_iter(types.iter().map(|media_type| ((*media_type).to_owned(), json!({}))))
        };
        let in_path = self.path.split('{').skip(1).filter_map(|rest| rest.split_once('}'));
        let in_path = in_path.map(|(name, _)| name.trim_start_matches('*'));
        let in_path = in_path.map(|name| json!({"name": name, "in": "path", "required": true, "schema": {"type": "string"}}));
        let in_query = self.parameters.iter().map(|(name, description, required)| {
            json!({"name": name, "in": "query", "description": description, "required": required, "schema": {"type": "string"}})
        });
        let mut operation = json!({
            "summary": self.summary,
            "parameters": in_path.chain(in_query).collect::<Vec<_>>(),
            "responses": {
                "2XX": {"description": "Done", "content": content(&self.gives)},
                "default": {"description": "What went wrong, in words", "content": {"text/plain": {}}},
            },
        });
        if !self.takes.is_empty() {
            operation["requestBody"] = json!({"content": content(&self.takes)});
        }
        if self.needs_token {
            operation["security"] = json!([{"bearer": []}, {"basic": []}]);
        }
        operation
    }
}

pub(super) fn openapi(routes: &[Route], server: &str) -> Value {
    let mut paths = json!({});
    for route in routes {
        paths[route.path.replace('*', "")][route.method.as_str().to_lowercase()] =
            route.operation();
    }
    json!({
        "openapi": "3.1.0",
        "info": {"title": "Kindred", "version": env!("CARGO_PKG_VERSION"), "description": env!("CARGO_PKG_DESCRIPTION")},
        "servers": [{"url": server}],
        "paths": paths,
        "components": {"securitySchemes": {
            "bearer": {"type": "http", "scheme": "bearer"},
            "basic": {"type": "http", "scheme": "basic"},
        }},
    })
}
