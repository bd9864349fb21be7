//! The [SPARQL 1.1 Protocol](https://www.w3.org/TR/sparql11-protocol/).

use super::auth::check_token;
use super::call::Call;
use super::negotiate::{self, RDF_FORMATS, media_types};
use super::operations::describe;
use super::output::Output;
use super::pages;
use super::problem::{Problem, Reply};
use super::query_request::{dataset_choice, parse_query};
use super::reply::{FORM, HTML};
use super::route::Route;
use super::validate;
use super::work::Lane;
use crate::services::description;
use crate::store::sparql::{Format, Query, TABLE_FORMATS, Update, write_results};
use axum::body::Body;
use axum::http::{Method, StatusCode, header};
use axum::response::IntoResponse;
use sparesults::QueryResultsFormat;

const QUERY_TYPE: &str = "application/sparql-query";
const UPDATE_TYPE: &str = "application/sparql-update";

pub(super) fn routes() -> Vec<Route> {
    let described = |route: Route| {
        route
            .optional("query", "The query")
            .optional("infer", "false leaves out the inferred graph")
            .optional("vocabulary", "false leaves out the vocabulary graph")
            .optional("default-graph-uri", "A graph to merge into the default graph; repeatable")
            .optional("named-graph-uri", "A graph that GRAPH may see; repeatable")
            .optional(
                "format",
                "Instead of Accept: json, xml, csv, tsv, spreadsheet, ttl, nt, rdf or jsonld",
            )
            .gives(media_types_given())
    };
    vec![
        described(Route::get("/sparql", "Answer a query; with none, describe the service", query)),
        described(
            Route::post("/sparql", "Answer a query; with the token, apply an update", query)
                .takes([QUERY_TYPE, UPDATE_TYPE, FORM]),
        ),
        Route::post("/update", "Apply a SPARQL update, whole or not at all", update)
            .optional(
                "using-graph-uri",
                "A graph to merge into the default graph of WHERE; repeatable",
            )
            .optional("using-named-graph-uri", "A graph that GRAPH may see in WHERE; repeatable")
            .optional("infer", "false hides the inferred graph from WHERE")
            .optional("vocabulary", "false hides the vocabulary graph from WHERE")
            .takes([UPDATE_TYPE, FORM])
            .needs_token(),
    ]
}

/// The text of the operation, from the parameter or from a body of its own type.
async fn operation(
    call: &mut Call,
    body: Body,
    name: &str,
    own_type: &str,
) -> Reply<Option<String>> {
    let media_type = call.media_type();
    let unsupported = |message| Problem::new(StatusCode::UNSUPPORTED_MEDIA_TYPE, message);
    if call.method == Method::POST && media_type == own_type {
        let declared = call.header(header::CONTENT_TYPE).unwrap_or_default().to_ascii_lowercase();
        if declared.contains("charset") && !declared.contains("utf-8") {
            return Err(unsupported(format!("the {name} must be UTF-8")));
        }
        if call.parameter(name)?.is_some() {
            return Err(Problem::bad_request(format!(
                "there is a {name} both in the address and in the body"
            )));
        }
        let text = String::from_utf8(call.bytes(body).await?.into());
        return text
            .map(Some)
            .map_err(|error| Problem::bad_request(format!("the {name} is not UTF-8: {error}")));
    }
    if call.method == Method::POST && media_type == FORM {
        call.read_form(body).await?;
    } else if call.method == Method::POST {
        return Err(unsupported(format!(
            "post the {name} as {own_type} or {FORM}; queries go to /sparql and updates to /update"
        )));
    }
    Ok(call.parameter(name)?.map(str::to_owned))
}

async fn query(mut call: Call, body: Body) -> Reply {
    if call.method == Method::POST && call.media_type() == UPDATE_TYPE {
        check_token(&call.app, &call.headers)?;
        return update(call, body).await;
    }
    let text = operation(&mut call, body, "query", QUERY_TYPE).await?;
    if let Some(update) = call.parameter("update")?.map(str::to_owned) {
        if call.method != Method::POST || text.is_some() {
            return Err(Problem::bad_request("post an update by itself, with no query"));
        }
        check_token(&call.app, &call.headers)?;
        return apply(call, update).await;
    }
    if wants_page(&call) {
        return pages::query::page(call, text).await;
    }
    let Some(text) = text else {
        if call.method == Method::POST {
            return Err(Problem::bad_request("the parameter query is missing"));
        }
        return describe(
            &call,
            &description::service(&call.origin(), call.app.config.token.is_some())?,
        );
    };
    if let Some(output) = call.try_in_place(|call, output| answer(call, &text, output)) {
        return Ok(output.into_response());
    }
    call.stream_at_once(Lane::Read, move |call, output| answer(call, &text, output)).await
}

fn answer(call: &Call, text: &str, output: &mut Output) -> Reply<()> {
    let query = parse_query(call, text)?;
    let format = result_format(call, &query)?;
    output.media_type = format.media_type();
    let snapshot = call.app.store.snapshot();
    if call.method != Method::POST
        && query.is_deterministic()
        && call.tag(output, (snapshot.revision, call.uri.query()))
    {
        return Ok(());
    }
    Ok(query.run(&snapshot, |results| write_results(results, format, output))?)
}

/// Whether the client prefers HTML to every format of results, as a browser does.
fn wants_page(call: &Call) -> bool {
    let offers: Vec<_> = media_types_given().collect();
    call.parameters("format").next().is_none()
        && negotiate::best(&call.headers, &offers).is_some_and(|best| offers[best] == HTML)
}

fn media_types_given() -> impl Iterator<Item = &'static str> {
    TABLE_FORMATS
        .map(QueryResultsFormat::media_type)
        .into_iter()
        .chain(media_types(RDF_FORMATS))
        .chain([HTML])
}

fn result_format(call: &Call, query: &Query) -> Reply<Format> {
    // Clients add `format` on their own and with their own names, so one that does not fit is passed over.
    if let Some(format) = call.parameters("format").find_map(|name| Format::from_name(name, query))
    {
        return Ok(format);
    }
    let formats = if query.gives_graph() {
        RDF_FORMATS.map(Format::Graph).to_vec()
    } else {
        TABLE_FORMATS.map(Format::Table).to_vec()
    };
    Ok(call
        .negotiate(&Vec::from_iter(
            formats.into_iter().map(|format| (format.media_type(), format)),
        ))?
        .1)
}

async fn update(mut call: Call, body: Body) -> Reply {
    let text = operation(&mut call, body, "update", UPDATE_TYPE).await?;
    let text = text.ok_or_else(|| Problem::bad_request("the parameter update is missing"))?;
    apply(call, text).await
}

async fn apply(call: Call, text: String) -> Reply {
    call.compute(Lane::Write, move |call| {
        let choice = dataset_choice(call, "using-graph-uri", "using-named-graph-uri")?;
        let update = Update::parse(&text, Some(call.address()?.as_str()), choice)?;
        validate::guarded(call, |guard| update.apply(&call.app.store, guard))?;
        Ok(StatusCode::NO_CONTENT.into_response())
    })
    .await
}
