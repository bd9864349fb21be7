//! An agent, at `/agent?iri=` and at its own IRI: a page, or RDF.

use super::picture::{Figure, MAX_NEIGHBOURS, Picture};
use super::{Frame, Pager, capitalized, figure, render};
use crate::http::call::Call;
use crate::http::negotiate::media_types;
use crate::http::problem::{Problem, Reply};
use crate::http::reply::HTML;
use crate::http::route::Route;
use crate::http::work::Lane;
use crate::services::agent::{self, Group, Profile, Role, Value, Window};
use crate::services::explain::term_text;
use crate::vocab::Vocabulary;
use crate::vocab::ns::NAMESPACE;
use crate::vocab::reference::{Link, web_address};
use crate::vocab::write::{self, GRAPH_FORMATS};
use askama::Template;
use axum::http::Method;
use oxrdf::{NamedNode, NamedOrBlankNode};
use oxrdfio::RdfFormat;
use std::io::Write;

const PER_GROUP: usize = 20;
const PER_PAGE: usize = 100;
/// Pretty Turtle takes more than linear time.
const MAX_PRETTY_TRIPLES: usize = 2000;

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/agent", "One agent, with its names and links", by_parameter)
            .required("iri", "The IRI of the agent")
            .optional("p", "On the page: list the values of this predicate alone")
            .optional("offset", "With p: how many values to skip")
            .optional("format", "Instead of Accept: ttl, jsonld, rdf or nt")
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
            Ok(iris
                .flat_map(NamedNode::new)
                .find(|iri| agent::require_described(&index, iri.into()).is_ok()))
        })
        .await?;
    show(call, found.ok_or_else(nothing)?.into()).await
}

async fn show(call: Call, node: NamedOrBlankNode) -> Reply {
    let Some(format) = call.rdf_or_page()? else {
        return call.compute(Lane::Read, |call| page(call, node)).await;
    };
    call.stream(Lane::Read, move |call, output| {
        let triples = agent::triples(&*call.app.store.index()?, node.as_ref())?;
        output.media_type = format.media_type();
        if format == RdfFormat::Turtle && triples.len() > MAX_PRETTY_TRIPLES {
            let mut writer = write::streaming(format).for_writer(output);
            triples.iter().try_for_each(|triple| writer.serialize_triple(triple))?;
            return Ok(writer.finish().map(drop)?);
        }
        Ok(output
            .write_all(write::readable(&triples, format, Vocabulary::builtin())?.as_bytes())?)
    })
    .await
}

#[derive(Template)]
#[template(path = "http/pages/agent.html")]
struct AgentPage {
    frame: Frame,
    profile: Profile,
    id: String,
    /// For a wide and for a narrow screen.
    pictures: Option<(Picture, Picture)>,
    /// On the page of one predicate.
    pager: Option<Pager>,
}

fn page(call: &Call, node: NamedOrBlankNode) -> Reply {
    let window = match call.iris("p")?.pop() {
        Some(predicate) => Window {
            predicate: Some(predicate),
            offset: call.number("offset", 0)?,
            limit: PER_PAGE,
        },
        None => Window { predicate: None, offset: 0, limit: PER_GROUP },
    };
    let profile = agent::profile(&*call.app.store.index()?, node, &window)?;
    let (frame, id) =
        (Frame::new(&call.app, &profile.name, ""), term_text(profile.node.as_ref().into()));
    let pager = window.predicate.as_ref().map(|predicate| {
        let total = profile.groups.first().map_or(0, |group| group.total);
        Pager::new(window.offset, PER_PAGE, total, |offset| {
            frame.url("/agent", &[("iri", &id), ("p", predicate.as_str()), ("offset", offset)])
        })
    });
    let pictures = if pager.is_none() { neighbourhood(&frame, &profile) } else { None };
    render(&AgentPage { frame, profile, id, pictures, pager })
}

/// Takes from each designator in turn, so that many members do not crowd out one founder.
fn neighbourhood(frame: &Frame, profile: &Profile) -> Option<(Picture, Picture)> {
    let groups = profile.groups.iter().filter(|group| group.role == Role::Link);
    let mut links: Vec<_> = groups
        .flat_map(|group| {
            group.values.iter().enumerate().map(move |(turn, value)| (turn, group, value))
        })
        .collect();
    links.sort_by_key(|(turn, ..)| *turn);
    links.truncate(MAX_NEIGHBOURS);
    links.sort_by_key(|(turn, group, _)| (&group.label, *turn));
    let neighbours: Vec<_> = links
        .into_iter()
        .map(|(_, group, value)| Figure {
            name: value.text.clone(),
            href: frame.href(value.triple.object.as_ref(), value.is_described),
            designator: group.label.clone(),
            is_inferred: value.is_inferred,
        })
        .collect();
    let designator = profile.kind.unwrap_or_default().to_lowercase();
    let centre = Figure { name: profile.name.clone(), href: None, designator, is_inferred: false };
    (!neighbours.is_empty()).then(|| {
        (
            Picture::neighbourhood(centre.clone(), neighbours.clone()),
            Picture::tree(centre, neighbours),
        )
    })
}

impl AgentPage {
    /// The headings of the page that have anything under them.
    fn sections(&self) -> Vec<(&'static str, Vec<&Group>)> {
        let headings = [
            (Role::Link, "See also"),
            (Role::Name, "Names"),
            (Role::Attribute, "Attributes"),
            (Role::Source, "Sources"),
            (Role::Other, "Other statements"),
        ];
        let sections = headings.map(|(role, heading)| {
            (heading, Vec::from_iter(self.profile.groups.iter().filter(|group| group.role == role)))
        });
        sections.into_iter().filter(|(_, groups)| !groups.is_empty()).collect()
    }

    fn heading(&self, group: &Group) -> Link {
        let href = self.frame.term_url(group.predicate.as_ref());
        let is_prefixed_name = group.label.contains(':');
        Link {
            text: if is_prefixed_name { group.label.clone() } else { capitalized(&group.label) },
            href,
        }
    }

    fn link(&self, group: &Group, value: &Value) -> Link {
        let href = (group.role != Role::Name)
            .then(|| self.frame.href(value.triple.object.as_ref(), value.is_described));
        Link { text: value.text.clone(), href: href.flatten() }
    }

    fn explanation(&self, value: &Value) -> Option<String> {
        value.is_inferred.then(|| self.frame.explain_url(value.triple.as_ref()))
    }

    fn rest_url(&self, group: &Group) -> Option<String> {
        (self.pager.is_none() && group.total > group.values.len())
            .then(|| self.url("p", group.predicate.as_str()))
    }

    fn url(&self, parameter: &str, value: &str) -> String {
        self.frame.url("/agent", &[("iri", &self.id), (parameter, value)])
    }

    fn own_address(&self) -> Link {
        Link { text: self.id.clone(), href: web_address(&self.id).map(str::to_owned) }
    }

    fn path_url(&self) -> String {
        self.frame.url("/path", &[("from", &self.id)])
    }
}
