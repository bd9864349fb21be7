//! [Content negotiation](https://www.rfc-editor.org/rfc/rfc9110#name-accept).

use super::call::Call;
use super::problem::{Problem, Reply};
use super::reply::{HTML, JSON};
use crate::input::format_from_name;
use crate::vocab::write::{GRAPH_FORMATS, JSON_LD};
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use oxrdfio::RdfFormat;

/// Every format that a graph of any size can be written in, Turtle first.
pub(super) const RDF_FORMATS: [RdfFormat; 6] = [
    RdfFormat::Turtle,
    JSON_LD,
    RdfFormat::RdfXml,
    RdfFormat::NTriples,
    RdfFormat::NQuads,
    RdfFormat::TriG,
];

/// What clients ask for, and the offer that it stands for.
const ALIASES: &[(&str, &str)] = &[
    (JSON, "application/ld+json"),
    (JSON, "application/sparql-results+json"),
    ("application/xml", "application/rdf+xml"),
    ("application/xml", "application/sparql-results+xml"),
    ("text/xml", "application/rdf+xml"),
    ("text/xml", "application/sparql-results+xml"),
    ("application/x-turtle", "text/turtle"),
    ("text/n3", "text/turtle"),
    ("text/plain", "application/n-triples"),
    ("application/xhtml+xml", HTML),
];

fn essence(media_type: &str) -> &str {
    media_type.split(';').next().unwrap_or_default().trim()
}

/// The offer with the highest q-value. Between equals: the one named most exactly, then the one
/// that the client named first, then the one offered first.
pub(super) fn best(headers: &HeaderMap, offers: &[&str]) -> Option<usize> {
    let accept = headers.get_all(header::ACCEPT).into_iter().flat_map(HeaderValue::to_str);
    let ranges: Vec<_> = accept
        .flat_map(|value| value.split(','))
        .filter(|range| !range.trim().is_empty())
        .map(|range| {
            let q = range.split(';').skip(1).find_map(|parameter| {
                parameter.trim().strip_prefix(['q', 'Q'])?.trim_start().strip_prefix('=')
            });
            let q = q.and_then(|q| q.trim().parse::<f32>().ok()).unwrap_or(1.0);
            (essence(range).to_ascii_lowercase(), (q.clamp(0.0, 1.0) * 1000.0) as u32)
        })
        .collect();
    if ranges.is_empty() {
        return Some(0);
    }
    let scores = offers.iter().enumerate().filter_map(|(offered, offer)| {
        let offer = essence(offer);
        let matching = ranges.iter().enumerate().filter_map(|(position, (range, q))| {
            let exactness = match range.strip_suffix('*') {
                None if range == offer => 3,
                None if ALIASES.contains(&(range, offer)) => 2,
                Some("" | "*/") => 0,
                Some(kind) if offer.starts_with(kind) => 1,
                _ => return None,
            };
            Some((exactness, *q, usize::MAX - position))
        });
        let (exactness, q, earliness) = matching.max()?;
        (q > 0).then_some(((q, exactness, earliness, usize::MAX - offered), offered))
    });
    scores.max().map(|(_, offered)| offered)
}

impl Call {
    /// The offer that the client prefers, or a 406 that lists them.
    pub fn negotiate<T: Copy>(&self, offers: &[(&'static str, T)]) -> Reply<(&'static str, T)> {
        let types: Vec<_> = offers.iter().map(|(media_type, _)| *media_type).collect();
        best(&self.headers, &types).map(|index| offers[index]).ok_or_else(|| {
            let types: Vec<_> = types.into_iter().map(essence).collect();
            Problem::new(
                StatusCode::NOT_ACCEPTABLE,
                format!("this is available as {}", types.join(", ")),
            )
        })
    }

    /// One of `formats`, by the `format` parameter or else by `Accept`.
    pub fn rdf_format(&self, formats: &[RdfFormat]) -> Reply<RdfFormat> {
        match self.named_format(formats)? {
            Some(format) => Ok(format),
            None => Ok(self
                .negotiate(&Vec::from_iter(
                    formats.iter().map(|format| (format.media_type(), *format)),
                ))?
                .1),
        }
    }

    /// A format for a small graph, or `None` for a client that prefers a page.
    pub fn rdf_or_page(&self) -> Reply<Option<RdfFormat>> {
        if let Some(format) = self.named_format(&GRAPH_FORMATS)? {
            return Ok(Some(format));
        }
        let offers = GRAPH_FORMATS.map(|format| (format.media_type(), Some(format)));
        Ok(self.negotiate(&[&offers[..], &[(HTML, None)]].concat())?.1)
    }

    /// Whether the client, like a browser, would rather have a page than this type.
    pub fn prefers_page_to(&self, media_type: &str) -> bool {
        best(&self.headers, &[media_type, HTML]) == Some(1)
    }

    fn named_format(&self, formats: &[RdfFormat]) -> Reply<Option<RdfFormat>> {
        let Some(name) = self.parameter("format")? else { return Ok(None) };
        format_from_name(name).filter(|format| formats.contains(format)).map(Some).ok_or_else(
            || {
                let names: Vec<_> = formats.iter().map(|format| format.file_extension()).collect();
                Problem::bad_request(format!("format must be one of {}", names.join(", ")))
            },
        )
    }
}

pub(super) fn media_types(
    formats: impl IntoIterator<Item = RdfFormat>,
) -> impl Iterator<Item = &'static str> {
    formats.into_iter().map(RdfFormat::media_type)
}
