//! The [Graph Store Protocol](https://www.w3.org/TR/sparql11-http-rdf-update/).

use super::body::{document_types, with_summary};
use super::call::Call;
use super::negotiate::{RDF_FORMATS, media_types};
use super::problem::{Problem, Reply};
use super::reply::{self, TEXT};
use super::route::Route;
use super::validate;
use super::work::Lane;
use crate::error::{Error, ErrorKind, Result};
use crate::store::{Destination, Graphs, Pattern};
use crate::vocab::write;
use axum::body::Body;
use axum::http::{Method, StatusCode, header};
use axum::response::IntoResponse;
use oxrdf::{BlankNode, GraphName, NamedNode};

pub(super) fn routes() -> Vec<Route> {
    let routes_at = |path| {
        [
            Route::get(path, "The statements of a graph", read).gives(media_types(RDF_FORMATS)),
            Route::new(Method::PUT, path, "Replace a graph", write)
                .optional("lenient", "true: skip and report each bad statement, record or row")
                .takes(document_types())
                .needs_token(),
            Route::post(path, "Add to a graph; with none named, to a new one", write)
                .optional("lenient", "true: skip and report each bad statement, record or row")
                .takes(document_types())
                .needs_token(),
            Route::new(Method::DELETE, path, "Remove a graph", delete).needs_token(),
        ]
    };
    let indirect = routes_at("/store").map(|route| {
        route
            .optional("graph", "The IRI of the graph")
            .optional("default", "With no value: the stated default graph")
    });
    indirect.into_iter().chain(routes_at("/store/{*name}")).collect()
}

fn target(call: &Call) -> Reply<Option<GraphName>> {
    let named = call.parameter("graph")?.map(|iri| {
        NamedNode::new(iri)
            .map_err(|error| Problem::bad_request(format!("graph is not an absolute IRI: {error}")))
    });
    let direct = (call.uri.path() != "/store").then(|| call.address());
    match (named.transpose()?, direct.transpose()?, call.parameter("default")?) {
        (Some(name), None, None) | (None, Some(name), None) => Ok(Some(name.into())),
        (None, None, default) => Ok(default.map(|_| GraphName::DefaultGraph)),
        _ => Err(Problem::bad_request("name the graph in one way only")),
    }
}

fn required_target(call: &Call) -> Reply<GraphName> {
    target(call)?.ok_or_else(|| {
        Problem::bad_request(
            "name a graph with ?default or ?graph=IRI; /dump has the whole dataset",
        )
    })
}

fn exists(graphs: &Graphs, graph: &GraphName) -> Result<bool> {
    if let GraphName::NamedNode(name) = graph { graphs.has_graph(name.into()) } else { Ok(true) }
}

fn require(graphs: &Graphs, graph: &GraphName) -> Result<()> {
    exists(graphs, graph)?
        .then_some(())
        .ok_or_else(|| Error::new(ErrorKind::NotFound, format!("there is no graph {graph}")))
}

async fn read(call: Call) -> Reply {
    let (graph, format) = (required_target(&call)?, call.rdf_format(&RDF_FORMATS)?);
    call.stream(Lane::Dump, move |call, output| {
        let snapshot = call.app.store.snapshot();
        require(snapshot.graphs()?, &graph)?;
        output.media_type = format.media_type();
        let mut writer = write::streaming(format).for_writer(output);
        for quad in snapshot.into_quads(Pattern::default().in_graph(&graph))? {
            writer.serialize_triple(quad?.as_ref())?;
        }
        writer.finish()?;
        Ok(())
    })
    .await
}

async fn write(call: Call, body: Body) -> Reply {
    let named =
        if call.method == Method::PUT { Some(required_target(&call)?) } else { target(&call)? };
    let keeps_graphs =
        ["application/n-quads", "application/trig"].contains(&call.media_type().as_str());
    let graph = match &named {
        Some(graph) => graph.clone(),
        None if keeps_graphs => GraphName::DefaultGraph,
        None => NamedNode::new_unchecked(format!(
            "{}/{}",
            call.address()?.as_str(),
            BlankNode::default().as_str()
        ))
        .into(),
    };
    let sources = call.documents(body).await?;
    call.compute(Lane::Write, move |call| {
        let destination = match named {
            None => Destination::Dataset(graph.clone()),
            Some(_) if call.method == Method::PUT => Destination::Replace(graph.clone()),
            Some(_) => Destination::Add(graph.clone()),
        };
        let (mut options, mut notices) = (call.read_options()?, String::new());
        if let GraphName::NamedNode(name) = &graph {
            options.address = Some(name.as_str().to_owned());
        }
        let is_new = validate::guarded(call, |guard| {
            call.app.store.write(guard, |change| {
                let existed = exists(&change.graphs, &graph)?;
                change.upload(sources, &destination, &options, &mut |notice| {
                    notices += &(notice + "\n")
                })?;
                if let Destination::Replace(GraphName::NamedNode(name)) = &destination {
                    change.create_graph(name.into())?;
                }
                Ok(!existed && exists(&change.graphs, &graph)?)
            })
        })?;
        let response = match graph {
            GraphName::NamedNode(name) if is_new && named.is_none() => {
                (StatusCode::CREATED, [(header::LOCATION, name.into_string())], notices)
                    .into_response()
            }
            _ if is_new => (StatusCode::CREATED, notices).into_response(),
            _ if notices.is_empty() => StatusCode::NO_CONTENT.into_response(),
            _ => reply::document(TEXT, notices),
        };
        Ok(with_summary(response, &options))
    })
    .await
}

async fn delete(call: Call) -> Reply {
    let graph = required_target(&call)?;
    call.compute(Lane::Write, move |call| {
        validate::guarded(call, |guard| {
            call.app.store.write(guard, |change| {
                require(&change.graphs, &graph)?;
                if let GraphName::NamedNode(name) = &graph {
                    change.drop_graph(name.into())
                } else {
                    change.clear_graph(graph.as_ref())
                }
            })
        })?;
        Ok(StatusCode::NO_CONTENT.into_response())
    })
    .await
}
