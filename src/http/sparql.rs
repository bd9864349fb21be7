//! The [SPARQL 1.1 Protocol](https://www.w3.org/TR/sparql11-protocol/).

use super::call::Call;
use super::negotiate::{self, RDF_FORMATS, media_types};
use super::operations::describe;
use super::pages;
use super::problem::{Problem, Reply};
use super::reply::{FORM, HTML};
use super::route::Route;
use super::validate;
use super::work::Lane;
use crate::services::description;
use crate::store::sparql::{Format, Graphs, Query, TABLE_FORMATS, Update, write_results};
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
        described(Route::post("/sparql", "Answer a query", query).takes([QUERY_TYPE, FORM])),
        Route::post("/update", "Apply a SPARQL update, whole or not at all", update)
            .optional(
                "using-graph-uri",
                "A graph to merge into the default graph of WHERE; repeatable",
            )
            .optional("using-named-graph-uri", "A graph that GRAPH may see in WHERE; repeatable")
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

pub(super) fn parse_query(call: &Call, text: &str) -> Reply<Query> {
    let graphs =
        Graphs { default: call.iris("default-graph-uri")?, named: call.iris("named-graph-uri")? };
    Ok(Query::parse(text, Some(call.address()?.as_str()), graphs, call.flag("infer", true)?)?)
}

async fn query(mut call: Call, body: Body) -> Reply {
    let text = operation(&mut call, body, "query", QUERY_TYPE).await?;
    if call.parameters("update").next().is_some() {
        return Err(Problem::bad_request("post updates to /update"));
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
    call.stream(Lane::Read, move |call, output| {
        let query = parse_query(call, &text)?;
        let format = result_format(call, &query)?;
        output.media_type = format.media_type();
        Ok(query.run(&call.app.store, |results| write_results(results, format, output))?)
    })
    .await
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
    call.compute(Lane::Write, move |call| {
        let graphs = Graphs {
            default: call.iris("using-graph-uri")?,
            named: call.iris("using-named-graph-uri")?,
        };
        let update = Update::parse(&text, Some(call.address()?.as_str()), graphs)?;
        validate::guarded(call, |guard| update.apply(&call.app.store, guard))?;
        Ok(StatusCode::NO_CONTENT.into_response())
    })
    .await
}
