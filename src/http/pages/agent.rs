//! An agent, at `/agent?iri=` and at its own IRI: a page, or RDF.

use super::{Frame, agent_page};
use crate::http::call::Call;
use crate::http::negotiate::media_types;
use crate::http::problem::{Problem, Reply};
use crate::http::reply::HTML;
use crate::http::route::Route;
use crate::http::work::Lane;
use crate::services::agent::{Agents, Node};
use crate::services::explain::term_text;
use crate::services::rda::{self, Terms};
use crate::vocab::Vocabulary;
use crate::vocab::ns::NAMESPACE;
use crate::vocab::write::{self, GRAPH_FORMATS};
use axum::http::{Method, StatusCode, header};
use axum::response::{IntoResponse, Response};
use oxrdf::{NamedNode, NamedOrBlankNode};
use oxrdfio::RdfFormat;
use std::io::Write;

/// Pretty Turtle takes more than linear time.
const MAX_PRETTY_TRIPLES: usize = 2000;

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/agent", "One agent, with its names and links", by_parameter)
            .required("iri", "Any IRI of the agent")
            .optional("at", "A year: only the links that held then, and those with no dates")
            .optional("p", "On the page: list the values of this predicate alone")
            .optional("incoming", "With p: true lists what has the agent as its object")
            .optional("offset", "With p: how many values to skip")
            .optional("format", "Instead of Accept: ttl, jsonld, rdf or nt")
            .optional("terms", "rda gives RDF in the RDA Registry's elements")
            .gives(media_types(GRAPH_FORMATS).chain([HTML])),
    ]
}

async fn by_parameter(call: Call) -> Reply {
    let node = call.node("iri")?;
    show(call, node).await
}

/// Any other address: the agent that has it as its IRI under the server's address, under `--base`,
/// or under the address that the vocabulary's redirect leads here from.
pub(in crate::http) async fn by_own_iri(call: Call) -> Reply {
    let nothing = || Problem::not_found("there is nothing at this address");
    if ![Method::GET, Method::HEAD].contains(&call.method) {
        return Err(nothing());
    }
    let found = call
        .clone()
        .compute(Lane::Read, |call| {
            let base =
                call.app.config.read.base.as_ref().map(|base| base.as_str().trim_end_matches('/'));
            let base_host = base.map(|base| Vec::from_iter(base.split('/').take(3)).join("/"));
            let roots = [
                Some(call.origin()),
                base.map(str::to_owned),
                base_host,
                NAMESPACE.strip_suffix("/terms/").map(str::to_owned),
            ];
            let decoded = percent_encoding::percent_decode_str(call.uri.path()).decode_utf8_lossy();
            let iris = roots.iter().flatten().flat_map(|root| {
                [format!("{root}{}", call.uri.path()), format!("{root}{decoded}")]
            });
            let index = call.app.store.index()?;
            let agents = Agents::new(&index);
            Ok(iris.flat_map(NamedNode::new).find(|iri| agents.described(iri).is_some()))
        })
        .await?;
    show(call, found.ok_or_else(nothing)?.into()).await
}

/// The same request, for the record that the old one was merged into.
fn redirect(call: &Call, new: Node) -> Response {
    let iri = term_text(new.into());
    let mut parameters = vec![("iri", iri.as_str())];
    for name in ["at", "p", "incoming", "offset", "format", "terms"] {
        parameters.extend(call.parameters(name).map(|value| (name, value)));
    }
    let address = Frame::new(&call.app, "", "").url("/agent", &parameters);
    // A merger can be undone, and a browser would otherwise remember this for good.
    let headers = [(header::LOCATION, address.as_str()), (header::CACHE_CONTROL, "no-cache")];
    (StatusCode::MOVED_PERMANENTLY, headers).into_response()
}

async fn show(call: Call, node: NamedOrBlankNode) -> Reply {
    let terms = call.choice("terms")?.unwrap_or_default();
    let year = call.year()?;
    let format = call.rdf_or_page()?.or((terms == Terms::Rda).then_some(RdfFormat::Turtle));
    let asked = node.clone();
    let answer = call.clone().compute(Lane::Read, move |call| {
        let snapshot = call.app.store.snapshot();
        let agents = call.agents(snapshot.index()?);
        match (agents.moved_to(asked.as_ref()), format) {
            (Some(new), _) => Ok(Some(redirect(call, new))),
            (None, None) => {
                let agent = agents.require(&asked)?;
                agent_page::page(call, &agents, &agent, snapshot.graphs().ok()).map(Some)
            }
            (None, Some(_)) => Ok(None),
        }
    });
    if let Some(response) = answer.await? {
        return Ok(response);
    }
    let format = format.unwrap_or(RdfFormat::Turtle);
    call.stream(Lane::Read, move |call, output| {
        let index = call.app.store.index()?;
        let agents = Agents::new(&index);
        let agent = agents.require(&node)?;
        let triples = match terms {
            Terms::Kindred => agents.triples(&agent, node.as_ref(), year)?,
            Terms::Rda => rda::of_agent(&agents, &agent, year)?,
        };
        output.media_type = format.media_type();
        if format == RdfFormat::Turtle && triples.len() > MAX_PRETTY_TRIPLES {
            let mut writer = write::streaming(format).for_writer(output);
            triples.iter().try_for_each(|triple| writer.serialize_triple(triple))?;
            return Ok(writer.finish().map(drop)?);
        }
        Ok(output
            .write_all(write::readable(&triples, format, Vocabulary::in_force())?.as_bytes())?)
    })
    .await
}
