//! Routes for operators and harvesters: health, metrics, backups, dumps and descriptions.

use super::call::Call;
use super::negotiate::media_types;
use super::problem::{Problem, Reply};
use super::reply::{self, JSON, TEXT};
use super::route::{Route, openapi};
use super::work::Lane;
use super::{metrics, routes as all_routes};
use crate::services::agent::Agents;
use crate::services::description;
use crate::services::rda::{self, Terms};
use crate::store::Part;
use crate::vocab::Vocabulary;
use crate::vocab::write::{GRAPH_FORMATS, JSON_LD, readable};
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use oxrdf::Triple;
use oxrdfio::RdfFormat;
use serde_json::json;
use std::time::{SystemTime, UNIX_EPOCH};

const DUMP_FORMATS: [RdfFormat; 6] = [
    RdfFormat::NQuads,
    RdfFormat::TriG,
    RdfFormat::NTriples,
    RdfFormat::Turtle,
    JSON_LD,
    RdfFormat::RdfXml,
];

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/dump", "The whole dataset, from one snapshot", dump)
            .optional("only", "stated or inferred; both by default")
            .optional("terms", "rda gives agents, names and links in the RDA Registry's elements")
            .optional("format", "nq (the default), trig, nt, ttl, jsonld or rdf")
            .gives(media_types(DUMP_FORMATS)),
        Route::get("/.well-known/void", "The VoID description of the dataset", void)
            .gives(media_types(GRAPH_FORMATS)),
        Route::get("/void", "The VoID description of the dataset", void)
            .gives(media_types(GRAPH_FORMATS)),
        Route::post("/backup", "Copy the live store into a new folder under --backup-dir", backup)
            .gives([JSON])
            .needs_token(),
        Route::get("/metrics", "Prometheus metrics", async |call: Call| {
            reply::document("text/plain; version=0.0.4", metrics::render(&call.app))
        })
        .gives([TEXT]),
        Route::get("/openapi.json", "This description", async |call: Call| {
            reply::json(&openapi(&all_routes(), &call.origin()))
        })
        .gives([JSON]),
    ]
}

async fn dump(call: Call) -> Reply {
    let part = Part::from_name(call.parameter("only")?.unwrap_or("all"))
        .map_err(|cause| Problem::bad_request(format!("only: {cause}")))?;
    let terms: Terms = call.choice("terms")?.unwrap_or_default();
    if terms == Terms::Rda && part != Part::All {
        return Err(Problem::bad_request(
            "terms=rda gives each link both ways, so it takes no only",
        ));
    }
    // A browser's Accept would otherwise get RDF/XML, by way of application/xml.
    let is_browser =
        call.parameter("format")?.is_none() && call.prefers_page_to(RdfFormat::NQuads.media_type());
    let format = if is_browser { RdfFormat::NQuads } else { call.rdf_format(&DUMP_FORMATS)? };
    let mut response = call
        .stream(Lane::Dump, move |call, output| {
            output.media_type = format.media_type();
            let snapshot = call.app.store.snapshot();
            if call.tag(output, (snapshot.revision, part as u8, terms)) {
                return Ok(());
            }
            if terms == Terms::Rda {
                let index = snapshot.into_index()?;
                return Ok(rda::write(&Agents::new(&index), format, output).map(drop)?);
            }
            Ok(snapshot.export(part, format, output)?)
        })
        .await?;
    let disposition = HeaderValue::from_str(&format!(
        "attachment; filename=\"kindred.{}\"",
        format.file_extension()
    ));
    response.headers_mut().extend(disposition.map(|value| (header::CONTENT_DISPOSITION, value)));
    Ok(response)
}

async fn void(call: Call) -> Reply {
    call.compute(Lane::Read, |call| {
        describe(call, &description::dataset(&*call.app.store.index()?, &call.origin())?)
    })
    .await
}

/// A small graph, in the format that the client prefers.
pub(super) fn describe(call: &Call, triples: &[Triple]) -> Reply {
    let format = call.rdf_format(&GRAPH_FORMATS)?;
    Ok(reply::document(format.media_type(), readable(triples, format, Vocabulary::in_force())?))
}

async fn backup(call: Call) -> Reply<Response> {
    let Some(folder) = call.app.config.backup_folder.clone() else {
        return Err(Problem::new(
            StatusCode::CONFLICT,
            "start the server with --store and --backup-dir to allow backups",
        ));
    };
    call.compute(Lane::Write, move |call| {
        let name = format!(
            "backup-{}",
            SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_micros()
        );
        call.app.store.backup(folder.join(&name))?;
        Ok((StatusCode::CREATED, reply::json(&json!({"name": name}))).into_response())
    })
    .await
}
