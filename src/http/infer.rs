//! `POST /infer`.

use super::body::{document_types, with_summary};
use super::call::Call;
use super::negotiate::media_types;
use super::problem::Reply;
use super::route::Route;
use crate::budget;
use crate::infer::Closure;
use crate::input::Reader;
use crate::vocab::{self, write::JSON_LD};
use axum::body::Body;
use oxrdfio::RdfFormat;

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
    let options = call.read_options()?;
    let reading = options.clone();
    let response = call.stream_with_notices(move |_, notices, output| {
        let mut closure = Closure::new();
        if reading.assume_agents {
            vocab::assumed_alignments().iter().for_each(|axiom| closure.assume(axiom.clone()));
        }
        Reader::new(&reading, notices).read_incoming(sources, &mut |incoming| {
            closure.insert(incoming.into_quad());
            budget::check()
        })?;
        output.media_type = format.media_type();
        closure.write(format, only_inferred, output)?;
        Ok(())
    });
    Ok(with_summary(response.await?, &options))
}
