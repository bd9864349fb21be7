//! The vocabulary, its terms, its context and its shapes. None of it goes by way of the store, which
//! would normalize its literals.

use super::call::Call;
use super::negotiate::media_types;
use super::pages;
use super::problem::{Problem, Reply};
use super::reply::HTML;
use super::route::Route;
use super::work::Lane;
use crate::error::Error;
use crate::input::format_from_name;
use crate::vocab::write::{Context, GRAPH_FORMATS, JSON_LD, readable};
use crate::vocab::{Vocabulary, alignments};
use axum::body::Bytes;
use axum::extract::Path;
use oxrdf::{NamedNodeRef, Triple};
use oxrdfio::{RdfFormat, RdfParser};
use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

pub(super) fn routes() -> Vec<Route> {
    let negotiated = [
        Route::get("/vocab", "The vocabulary", whole),
        Route::get("/terms/", "The vocabulary, at its namespace", whole),
        Route::get("/vocab/{version}", "One version of the vocabulary", version),
        Route::get("/vocab/sets/{set}", "One set of terms", set),
        Route::get("/terms/{term}", "One term; an extension picks the format", term),
    ];
    let fixed =
        ["/vocab.ttl", "/vocab.jsonld", "/vocab.rdf", "/vocab.nt"].into_iter().zip(GRAPH_FORMATS);
    negotiated
        .into_iter()
        .map(|route| route.gives(media_types(GRAPH_FORMATS).chain([HTML])))
        .chain(fixed.map(|(path, format)| {
            Route::get(path, "The vocabulary in one format", whole).gives([format.media_type()])
        }))
        .chain([
            Route::get("/context.jsonld", "The JSON-LD context", context)
                .gives([JSON_LD.media_type()]),
            Route::get("/alignments", "The axioms from other vocabularies up to this one", aligned)
                .gives(media_types(GRAPH_FORMATS)),
            Route::get("/shapes", "The SHACL shapes", shapes).gives(media_types(GRAPH_FORMATS)),
        ])
        .collect()
}

/// Splits off an extension that names a format; without one, `Accept` decides. `None` is a page.
fn choose<'a>(call: &Call, name: &'a str) -> Reply<(&'a str, Option<RdfFormat>)> {
    match name
        .rsplit_once('.')
        .map(|(stem, extension)| (stem, extension, format_from_name(extension)))
    {
        Some((stem, "html", _)) => Ok((stem, None)),
        Some((stem, _, Some(format))) if GRAPH_FORMATS.contains(&format) => {
            Ok((stem, Some(format)))
        }
        _ => Ok((name, call.rdf_or_page()?)),
    }
}

/// Writes each document once. There are only as many keys as the vocabulary has parts.
fn cached(
    call: &Call,
    key: &str,
    format: RdfFormat,
    write: impl FnOnce() -> Reply<Vec<u8>>,
) -> Reply {
    static DOCUMENTS: LazyLock<Mutex<HashMap<(String, RdfFormat), Bytes>>> =
        LazyLock::new(Mutex::default);
    let documents = || DOCUMENTS.lock().unwrap_or_else(PoisonError::into_inner);
    let key = (key.to_owned(), format);
    let known = documents().get(&key).cloned();
    let document = known.map_or_else(|| write().map(Bytes::from), Ok)?;
    documents().insert(key, document.clone());
    Ok(call.cacheable(format.media_type(), document))
}

fn published(
    call: &Call,
    key: &str,
    format: RdfFormat,
    triples: impl FnOnce() -> Vec<Triple>,
) -> Reply {
    cached(call, key, format, || Ok(Vocabulary::builtin().document(&triples(), format)?))
}

async fn whole(call: Call) -> Reply {
    whole_as(&call, choose(&call, call.uri.path())?.1)
}

fn whole_as(call: &Call, format: Option<RdfFormat>) -> Reply {
    let Some(format) = format else { return pages::vocab::list(call, None) };
    published(call, "whole", format, || Vocabulary::builtin().graph())
}

async fn version(call: Call, Path(name): Path<String>) -> Reply {
    let (version, format) = choose(&call, &name)?;
    let vocabulary = Vocabulary::builtin();
    let graph = vocabulary.version_graph(version).ok_or_else(|| {
        let current = vocabulary.metadata.version.as_deref().unwrap_or_default();
        Problem::not_found(format!(
            "this server has version {current} of the vocabulary, and those before it"
        ))
    })?;
    let Some(format) = format else { return pages::vocab::list(&call, None) };
    published(&call, &format!("version {version}"), format, || graph)
}

async fn set(call: Call, Path(name): Path<String>) -> Reply {
    let (name, format) = choose(&call, &name)?;
    let set = Vocabulary::builtin()
        .set(name)
        .ok_or_else(|| Problem::not_found("the vocabulary has no such set"))?;
    let Some(format) = format else { return pages::vocab::list(&call, Some(set)) };
    published(&call, &format!("set {name}"), format, || Vocabulary::builtin().set_graph(set))
}

async fn term(call: Call, Path(name): Path<String>) -> Reply {
    let vocabulary = Vocabulary::builtin();
    let (name, format) = choose(&call, &name)?;
    let iri = format!("{}{name}", vocabulary.metadata.namespace);
    let term = vocabulary.term(NamedNodeRef::new_unchecked(&iri)).ok_or_else(|| {
        let hint = vocabulary.nearest(&iri).map(|near| format!("; did you mean {}?", near.name));
        Problem::not_found(format!("the vocabulary has no such term{}", hint.unwrap_or_default()))
    })?;
    let Some(format) = format else {
        return call.clone().compute(Lane::Read, move |call| pages::vocab::term(call, term)).await;
    };
    published(&call, &iri, format, || vocabulary.term_graph(term))
}

async fn context(call: Call) -> Reply {
    cached(&call, "context", JSON_LD, || Ok(Context::of(Vocabulary::builtin()).document().into()))
}

/// A browser gets Turtle, which it shows, and not the RDF/XML that its `Accept` would come to.
fn format_without_page(call: &Call) -> Reply<RdfFormat> {
    Ok(call.rdf_or_page()?.unwrap_or(RdfFormat::Turtle))
}

async fn aligned(call: Call) -> Reply {
    published(&call, "alignments", format_without_page(&call)?, || alignments().to_vec())
}

async fn shapes(call: Call) -> Reply {
    let format = format_without_page(&call)?;
    cached(&call, "shapes", format, || {
        let turtle = Vocabulary::builtin().shapes();
        if format == RdfFormat::Turtle {
            return Ok(turtle.into());
        }
        let triples = RdfParser::from_format(RdfFormat::Turtle)
            .for_slice(&turtle)
            .map(|quad| quad.map(Triple::from));
        let triples = triples.collect::<Result<Vec<_>, _>>().map_err(Error::io)?;
        Ok(readable(&triples, format, Vocabulary::builtin())?.into())
    })
}
