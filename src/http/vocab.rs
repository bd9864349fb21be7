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
use crate::vocab::{Translation, Vocabulary, alignments};
use axum::body::Bytes;
use axum::extract::Path;
use oxrdf::Triple;
use oxrdfio::{RdfFormat, RdfParser};
use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

pub(super) fn routes() -> Vec<Route> {
    let negotiated = [
        Route::get("/vocab", "The vocabulary", whole),
        Route::get("/terms/", "The vocabulary, at its namespace", whole),
        Route::get(
            "/vocab/{version}",
            "One version of the vocabulary, a local vocabulary by its name, or labels such as kindred.de",
            version,
        ),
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
            Route::get("/shapes", "The SHACL shapes of every vocabulary in force", all_shapes)
                .gives(media_types(GRAPH_FORMATS)),
            Route::get(
                "/vocab/{version}/context.jsonld",
                "A local vocabulary's context",
                local_context,
            )
            .gives([JSON_LD.media_type()]),
            Route::get("/vocab/{version}/shapes", "A local vocabulary's shapes", local_shapes)
                .gives(media_types(GRAPH_FORMATS)),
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
    vocabulary: &Vocabulary,
    part: &str,
    format: RdfFormat,
    triples: impl FnOnce() -> Vec<Triple>,
) -> Reply {
    let key = format!("{} {part}", vocabulary.metadata.name);
    cached(call, &key, format, || Ok(vocabulary.document(&triples(), format)?))
}

fn local(name: &str) -> Reply<&'static Vocabulary> {
    let local = Vocabulary::in_force().locals().find(|local| local.metadata.name == name);
    local.ok_or_else(|| Problem::not_found("this server has no local vocabulary of that name"))
}

async fn whole(call: Call) -> Reply {
    whole_as(&call, Vocabulary::builtin(), choose(&call, call.uri.path())?.1)
}

fn whole_as(call: &Call, vocabulary: &Vocabulary, format: Option<RdfFormat>) -> Reply {
    let Some(format) = format else { return pages::vocab::list(call, vocabulary, None) };
    published(call, vocabulary, "whole", format, || vocabulary.graph())
}

async fn version(call: Call, Path(name): Path<String>) -> Reply {
    let (version, format) = choose(&call, &name)?;
    if let Ok(local) = local(version) {
        return whole_as(&call, local, format);
    }
    if let Some((vocabulary, translation)) = translation(version)
        && let Some(format) = format
    {
        return published(&call, vocabulary, version, format, || {
            vocabulary.translation_graph(translation)
        });
    }
    let mut vocabularies = builtin_first();
    let found = vocabularies.find_map(|its| Some((its, its.version_graph(version)?)));
    let (vocabulary, graph) = found.ok_or_else(|| {
        let current = Vocabulary::builtin().metadata.version.as_deref().unwrap_or_default();
        Problem::not_found(format!(
            "this server has version {current} of the vocabulary, and those before it"
        ))
    })?;
    let Some(format) = format else { return pages::vocab::list(&call, vocabulary, None) };
    published(&call, vocabulary, &format!("version {version}"), format, || graph)
}

/// By the stem of its built file, such as `kindred.de`.
fn translation(stem: &str) -> Option<(&'static Vocabulary, &'static Translation)> {
    let (name, language) = stem.rsplit_once('.')?;
    let vocabulary = builtin_first().find(|vocabulary| vocabulary.metadata.name == name)?;
    let translation = vocabulary.translations.iter().find(|its| its.language == language)?;
    Some((vocabulary, translation))
}

fn builtin_first() -> impl Iterator<Item = &'static Vocabulary> {
    std::iter::once(Vocabulary::builtin()).chain(Vocabulary::in_force().locals())
}

async fn set(call: Call, Path(name): Path<String>) -> Reply {
    let (name, format) = choose(&call, &name)?;
    let found = builtin_first().find_map(|its| Some((its, its.set(name)?)));
    let (vocabulary, set) =
        found.ok_or_else(|| Problem::not_found("the vocabulary has no such set"))?;
    let Some(format) = format else { return pages::vocab::list(&call, vocabulary, Some(set)) };
    published(&call, vocabulary, &format!("set {name}"), format, || vocabulary.set_graph(set))
}

async fn term(call: Call, Path(name): Path<String>) -> Reply {
    let in_force = Vocabulary::in_force();
    let (name, format) = choose(&call, &name)?;
    let term = in_force.served_term(name).ok_or_else(|| {
        let nearest = in_force.nearest(name).and_then(|near| in_force.served_name(near));
        let hint = nearest.map(|near| format!("; did you mean {near}?"));
        Problem::not_found(format!("the vocabulary has no such term{}", hint.unwrap_or_default()))
    })?;
    let Some(format) = format else {
        return call.clone().compute(Lane::Read, move |call| pages::vocab::term(call, term)).await;
    };
    let vocabulary = in_force.defining(term);
    published(&call, vocabulary, term.iri.as_str(), format, || vocabulary.term_graph(term))
}

async fn context(call: Call) -> Reply {
    context_of(&call, Vocabulary::in_force())
}

async fn local_context(call: Call, Path(name): Path<String>) -> Reply {
    context_of(&call, local(&name)?)
}

fn context_of(call: &Call, vocabulary: &Vocabulary) -> Reply {
    let key = format!("{} context", vocabulary.metadata.name);
    cached(call, &key, JSON_LD, || Ok(Context::of(vocabulary).document().into()))
}

/// A browser gets Turtle, which it shows, and not the RDF/XML that its `Accept` would come to.
fn format_without_page(call: &Call) -> Reply<RdfFormat> {
    Ok(call.rdf_or_page()?.unwrap_or(RdfFormat::Turtle))
}

async fn aligned(call: Call) -> Reply {
    let format = format_without_page(&call)?;
    published(&call, Vocabulary::builtin(), "alignments", format, || alignments().to_vec())
}

async fn all_shapes(call: Call) -> Reply {
    shapes(&call, "shapes", || builtin_first().map(Vocabulary::shapes).collect())
}

async fn local_shapes(call: Call, Path(name): Path<String>) -> Reply {
    let vocabulary = local(&name)?;
    shapes(&call, &format!("{name} shapes"), || vocabulary.shapes())
}

fn shapes(call: &Call, key: &str, turtle: impl FnOnce() -> String) -> Reply {
    let format = format_without_page(call)?;
    cached(call, key, format, || {
        let turtle = turtle();
        if format == RdfFormat::Turtle {
            return Ok(turtle.into());
        }
        let triples = RdfParser::from_format(RdfFormat::Turtle)
            .for_slice(&turtle)
            .map(|quad| quad.map(Triple::from));
        let triples = triples.collect::<Result<Vec<_>, _>>().map_err(Error::io)?;
        Ok(readable(&triples, format, Vocabulary::in_force())?.into())
    })
}
