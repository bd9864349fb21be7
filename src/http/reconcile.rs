//! `/reconcile`, and the addresses that its manifest names.

use super::call::Call;
use super::problem::{Problem, Reply};
use super::reply::{self, FORM, HTML, JSON};
use super::route::Route;
use super::work::Lane;
use crate::error::Error;
use crate::services::agent::id_of;
use crate::services::reconcile as service;
use crate::services::search::node_of;
use askama::Template;
use axum::body::Body;
use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::response::{IntoResponse, Redirect};
use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::json;
use sha2::{Digest, Sha256};

const PREVIEW_STYLE: &str = "body{font:14px/1.4 system-ui,sans-serif;margin:10px;color:#222;background:#fff;overflow-wrap:anywhere}\
h1{font-size:16px;margin:0}p{margin:4px 0}a{color:#0b5394}";

/// OpenRefine does not escape the `#` of an id, so only the browser knows what followed it.
const PREVIEW_SCRIPT: &str =
    "if(location.href.includes('#'))location.replace(location.href.replace('#','%23'))";

pub(super) fn routes() -> Vec<Route> {
    let main = |route: Route| {
        route
            .optional("queries", "A batch of reconciliation queries, as JSON")
            .optional("extend", "A data extension query, as JSON")
            .gives([JSON])
    };
    let suggest = |route: Route| {
        route
            .optional("prefix", "What has been typed")
            .optional("cursor", "How many suggestions to pass over")
            .gives([JSON])
    };
    let about = |route: Route| {
        route.required("id", "An IRI or an identifier; it takes the rest of the address")
    };
    vec![
        main(Route::get("/reconcile", "Reconcile or extend; with neither, the manifest", handle)),
        main(Route::post("/reconcile", "Reconcile names, or extend agents with values", handle))
            .takes([FORM]),
        suggest(Route::get("/reconcile/suggest/entity", "Suggest agents", suggest_entities))
            .optional("type", "A kind of agent"),
        suggest(Route::get("/reconcile/suggest/type", "Suggest kinds of agent", suggest_types)),
        suggest(Route::get(
            "/reconcile/suggest/property",
            "Suggest properties",
            suggest_properties,
        )),
        Route::get(
            "/reconcile/properties",
            "The properties of a kind of agent, the most used first",
            propose,
        )
        .optional("type", "A kind of agent")
        .optional("limit", "How many properties to give")
        .gives([JSON]),
        about(Route::get("/reconcile/flyout", "A line about a suggestion", flyout)).gives([JSON]),
        about(Route::get(
            "/reconcile/preview",
            "A small page about an agent, for a frame",
            preview,
        ))
        .gives([HTML]),
        about(Route::get("/reconcile/view", "Go to an agent's page", view)),
    ]
}

async fn handle(mut call: Call, body: Body) -> Reply {
    if call.method == Method::POST && call.media_type() == FORM {
        call.read_form(body).await?;
    }
    match (call.parameter("queries")?, call.parameter("extend")?) {
        (Some(_), Some(_)) => return Err(Problem::bad_request("send queries or extend, not both")),
        (None, None) if call.method == Method::POST => {
            return Err(Problem::bad_request(format!(
                "post the parameter queries or extend as {FORM}"
            )));
        }
        (None, None) => return Ok(reply::json(&service::manifest(&call.origin()))),
        _ => call.wait_for_search().await?,
    }
    call.compute(Lane::Read, |call| {
        let index = call.app.store.index()?;
        let agents = call.agents(&index);
        Ok(reply::json(&match call.parameter("queries")? {
            Some(queries) => service::reconcile(&call.app.search, &agents, queries)?,
            None => service::extend(&call.app.search, &agents, call.required("extend")?)?,
        }))
    })
    .await
}

/// What has been typed, and how many suggestions to pass over.
fn typed(call: &Call) -> Reply<(&str, usize)> {
    Ok((call.parameter("prefix")?.unwrap_or_default(), call.number("cursor", 0)?))
}

async fn suggest_entities(call: Call) -> Reply {
    call.wait_for_search().await?;
    call.compute(Lane::Read, |call| {
        let (prefix, cursor) = typed(call)?;
        let index = call.app.store.index()?;
        let type_id = call.parameters("type").next();
        Ok(reply::json(&service::suggest_entities(
            &call.app.search,
            &call.agents(&index),
            prefix,
            type_id,
            cursor,
        )?))
    })
    .await
}

async fn suggest_types(call: Call) -> Reply {
    let (prefix, cursor) = typed(&call)?;
    Ok(reply::json(&service::suggest_types(prefix, cursor)))
}

async fn suggest_properties(call: Call) -> Reply {
    call.compute(Lane::Read, |call| {
        let (prefix, cursor) = typed(call)?;
        Ok(reply::json(&service::suggest_properties(&*call.app.store.index()?, prefix, cursor)))
    })
    .await
}

async fn propose(call: Call) -> Reply {
    call.compute(Lane::Read, |call| {
        let limit = Some(call.number("limit", 0)?).filter(|limit| *limit > 0);
        Ok(reply::json(&service::propose_properties(
            &*call.app.store.index()?,
            call.parameter("type")?,
            limit,
        )))
    })
    .await
}

/// OpenRefine leaves `&` and `+` in an id as they are, so the id is the rest of the address.
fn id(call: &Call) -> Reply<String> {
    let id =
        call.uri.query().and_then(|query| query.strip_prefix("id=")).filter(|id| !id.is_empty());
    id.map(|id| percent_decode_str(id).decode_utf8_lossy().into_owned()).ok_or_else(|| {
        Problem::bad_request("the one parameter must be id, an IRI or an identifier")
    })
}

#[derive(Template)]
#[template(source = r#"<p class="fbs-flyout-content">{{ text }}</p>"#, ext = "html")]
struct Flyout {
    text: String,
}

async fn flyout(call: Call) -> Reply {
    let id = id(&call)?;
    call.wait_for_search().await?;
    call.compute(Lane::Read, move |call| {
        let index = call.app.store.index()?;
        let agents = call.agents(&index);
        let agent = service::resolve(&call.app.search, &agents, &id)?;
        let node = agent.map(|agent| agent.head().into_owned()).or_else(|| node_of(&id));
        let node = node.ok_or_else(|| Problem::not_found("no agent has this identifier"))?;
        let text = service::definition(&agents, node.as_ref());
        let html = Flyout { text }.render().map_err(Error::io)?;
        Ok(reply::json(&json!({"id": id_of(&node), "html": html})))
    })
    .await
}

#[derive(Template)]
#[template(path = "http/reconcile_preview.html")]
struct Preview {
    id: String,
    address: String,
    agent: Option<service::Summary>,
}

/// The agent that the id stands for, with the address of its page.
fn look_up(call: &Call, id: String) -> Reply<Preview> {
    let index = call.app.store.index()?;
    let agents = call.agents(&index);
    let Some(agent) = service::resolve(&call.app.search, &agents, &id)? else {
        return Ok(Preview { id, address: String::new(), agent: None });
    };
    let id = id_of(agent.head());
    let address =
        format!("{}/agent?iri={}", call.origin(), utf8_percent_encode(&id, NON_ALPHANUMERIC));
    Ok(Preview { id, address, agent: service::summarize(&agents, &agent)? })
}

fn preview_page(page: &Preview) -> Reply {
    let status = if page.agent.is_some() { StatusCode::OK } else { StatusCode::NOT_FOUND };
    let mut response =
        (status, reply::document(HTML, page.render().map_err(Error::io)?)).into_response();
    // Unlike the other pages, any site may frame this one. It has nothing to submit.
    let [style, script] =
        [PREVIEW_STYLE, PREVIEW_SCRIPT].map(|text| BASE64_STANDARD.encode(Sha256::digest(text)));
    let policy = format!(
        "default-src 'none'; style-src 'sha256-{style}'; script-src 'sha256-{script}'; form-action 'none'; base-uri 'none'"
    );
    response
        .headers_mut()
        .insert(header::CONTENT_SECURITY_POLICY, HeaderValue::try_from(policy).map_err(Error::io)?);
    Ok(response)
}

async fn preview(call: Call) -> Reply {
    let id = id(&call)?;
    call.wait_for_search().await?;
    call.compute(Lane::Read, move |call| preview_page(&look_up(call, id)?)).await
}

async fn view(call: Call) -> Reply {
    let id = id(&call)?;
    call.wait_for_search().await?;
    call.compute(Lane::Read, move |call| match look_up(call, id)? {
        Preview { address, agent: Some(_), .. } => Ok(Redirect::to(&address).into_response()),
        nobody => preview_page(&nobody),
    })
    .await
}
