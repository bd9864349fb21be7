//! `POST /infer`.

use super::body::document_types;
use super::call::Call;
use super::negotiate::media_types;
use super::problem::Reply;
use super::route::Route;
use super::work::Lane;
use crate::budget;
use crate::infer::Closure;
use crate::input::Reader;
use crate::vocab::write::JSON_LD;
use axum::body::Body;
use axum::http::HeaderValue;
use oxrdfio::RdfFormat;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

const FORMATS: [RdfFormat; 6] = [
    RdfFormat::NTriples,
    RdfFormat::Turtle,
    JSON_LD,
    RdfFormat::RdfXml,
    RdfFormat::NQuads,
    RdfFormat::TriG,
];

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::post("/infer", "The posted document and its consequences. Nothing is stored", infer)
            .optional("only-inferred", "true leaves the document's own statements out")
            .optional(
                "lenient",
                "true skips bad statements; the header Kindred-Notices counts the warnings",
            )
            .optional("format", "Instead of Accept: nt (the default), ttl, jsonld, rdf, nq or trig")
            .takes(document_types())
            .gives(media_types(FORMATS)),
    ]
}

async fn infer(call: Call, body: Body) -> Reply {
    let (format, only_inferred) = (call.rdf_format(&FORMATS)?, call.flag("only-inferred", false)?);
    let sources = call.documents(body).await?;
    let notices = Arc::new(AtomicU64::new(0));
    let count = Arc::clone(&notices);
    let mut response = call
        .stream(Lane::Read, move |call, output| {
            let mut closure = Closure::new();
            Reader::new(&call.read_options()?, &mut |_| _ = count.fetch_add(1, Ordering::Relaxed))
                .read_all(sources, &mut |quad| {
                    closure.insert(quad);
                    budget::check()
                })?;
            output.media_type = format.media_type();
            closure.write(format, only_inferred, output)?;
            Ok(())
        })
        .await?;
    response
        .headers_mut()
        .insert("kindred-notices", HeaderValue::from(notices.load(Ordering::Relaxed)));
    Ok(response)
}
