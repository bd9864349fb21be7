//! `POST /validate`, and the check of each write under `--validate`.

use super::body::{document_types, with_summary};
use super::call::Call;
use super::problem::{Problem, Reply};
use super::reply::{JSON, TEXT};
use super::route::Route;
use crate::error::{Error, ErrorKind, Result};
use crate::input::format_from_name;
use crate::services::authority::{self, Scope};
use crate::services::check::{self, Format};
use crate::store::{Guard, Index};
use crate::vocab::write::GRAPH_FORMATS;
use axum::body::Body;
use axum::http::StatusCode;
use oxrdf::TripleRef;
use oxrdfio::RdfFormat;
use std::cell::Cell;

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::post("/validate", "A SHACL report on the posted document. Nothing is stored", validate)
            .optional("lenient", "true skips bad statements; the header Kindred-Notices counts the warnings")
            .optional("format", "Instead of Accept: ttl (the default), jsonld, rdf or nt; or the findings as json, csv or text")
            .takes(document_types())
            .gives(offers().into_iter().map(|(media_type, _)| media_type)),
    ]
}

/// The SHACL report first, in Turtle.
fn offers() -> Vec<(&'static str, Format)> {
    let shacl = GRAPH_FORMATS.map(|format| (format.media_type(), Format::Shacl(format)));
    [&shacl[..], &[(JSON, Format::Json), ("text/csv", Format::Csv), (TEXT, Format::Text)]].concat()
}

fn wanted(call: &Call) -> Reply<(&'static str, Format)> {
    let format = match call.parameter("format")? {
        None => return call.negotiate(&offers()),
        Some("json") => Some(Format::Json),
        Some("csv") => Some(Format::Csv),
        Some("text") => Some(Format::Text),
        Some("shacl") => Some(Format::Shacl(RdfFormat::Turtle)),
        Some(name) => format_from_name(name).map(Format::Shacl),
    };
    let offer = offers().into_iter().find(|(_, offered)| Some(*offered) == format);
    offer.ok_or_else(|| {
        Problem::bad_request("format must be one of ttl, jsonld, rdf, nt, json, csv, text")
    })
}

async fn validate(call: Call, body: Body) -> Reply {
    let (media_type, format) = wanted(&call)?;
    let sources = call.documents(body).await?;
    let options = call.read_options()?;
    let reading = options.clone();
    let response = call.stream_with_notices(move |_, notices, output| {
        output.media_type = media_type;
        let index = Index::read(sources, &reading, notices)?;
        let scope = Scope { with_notes: format.has_notes(), ..Scope::default() };
        Ok(authority::check(&index, scope)?.write(format, output)?)
    });
    Ok(with_summary(response.await?, &options))
}

/// Runs a write with the guard that the server's settings call for.
pub(super) fn guarded<T>(call: &Call, write: impl FnOnce(Option<Guard>) -> Result<T>) -> Reply<T> {
    if !call.app.config.validate {
        return Ok(write(None)?);
    }
    let refusal = Cell::new(None);
    let guard = |before: &Index, after: &Index, changed: &[TripleRef]| {
        let report = check::violations_added(before, after, changed)?;
        if report.findings().is_empty() {
            return Ok(());
        }
        refusal.set(Some(report));
        Err(Error::new(ErrorKind::Invalid, "the write would add a violation"))
    };
    match (write(Some(&guard)), refusal.take()) {
        (Err(_), Some(report)) => {
            // An update client asks for query results or for nothing, and must still learn why.
            let (media_type, format) = wanted(call).unwrap_or_else(|_| offers()[0]);
            let mut body = Vec::new();
            report.write(format, &mut body)?;
            Err(Problem::new(StatusCode::UNPROCESSABLE_ENTITY, String::from_utf8_lossy(&body))
                .of_type(media_type))
        }
        (outcome, _) => Ok(outcome?),
    }
}
