//! `/path`: the shortest chain between two agents, as a page or as JSON.

use super::picture::{Figure, Picture, dated};
use super::search::candidates;
use super::{Frame, figure, render};
use crate::http::call::Call;
use crate::http::problem::Reply;
use crate::http::reply::{self, HTML, JSON};
use crate::http::route::Route;
use crate::http::work::Lane;
use crate::services::agent::Agents;
use crate::services::explain::term_text;
use crate::services::path::{self, MAX_LINKS_READ, Path, Stop};
use crate::vocab::reference::Link;
use askama::Template;
use oxrdf::NamedOrBlankNode;

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/path", "The shortest chain of relationships between two agents", handle)
            .required("from", "The IRI of one agent; on the page, a name will do")
            .required("to", "The other")
            .optional("at", "A year: only the links that held then, and those with no dates")
            .gives([JSON, HTML]),
    ]
}

async fn handle(call: Call) -> Reply {
    let (_, is_page) = call.negotiate(&[(JSON, false), (HTML, true)])?;
    if is_page {
        call.wait_for_search().await?;
    }
    call.compute(Lane::Read, move |call| {
        let index = call.app.store.index()?;
        let agents = call.agents(&index);
        if is_page {
            return page(call, &agents);
        }
        let [from, to] = [call.node("from")?, call.node("to")?];
        let path = path::shortest(&agents, from.as_ref(), to.as_ref(), call.year()?)?;
        Ok(reply::json(&path.to_json()))
    })
    .await
}

/// One end, as it was typed.
struct End<'a> {
    text: &'a str,
    node: Option<NamedOrBlankNode>,
    /// The agents to choose from, when the text fits several or none.
    choices: Vec<Link>,
}

#[derive(Template)]
#[template(path = "http/pages/path.html")]
struct PathPage<'a> {
    frame: Frame,
    ends: [End<'a>; 2],
    /// The parameter `at`, or nothing.
    year: &'a str,
    path: Option<Path<'a>>,
    picture: Option<Picture>,
}

fn page(call: &Call, agents: &Agents) -> Reply {
    let year = call.parameter("at")?.unwrap_or_default();
    let frame = Frame::new(&call.app, "Path", "/path");
    let end = |name: &str, other: &str| -> Reply<End> {
        let [text, other_text] = [call.parameter(name)?, call.parameter(other)?]
            .map(|text| text.unwrap_or_default().trim());
        let node = call.node(name).ok().filter(|node| agents.described(node).is_some());
        if node.is_some() || text.is_empty() {
            return Ok(End { text, node, choices: Vec::new() });
        }
        let found = candidates(call, text)?;
        let named_so: Vec<_> =
            found.iter().filter(|(_, label)| found.len() == 1 || label == text).collect();
        let choice = |(node, label): &(NamedOrBlankNode, String)| Link {
            text: label.clone(),
            href: Some(frame.url(
                "/path",
                &[(name, &term_text(node.as_ref().into())), (other, other_text), ("at", year)],
            )),
        };
        let node = if let [(only, _)] = named_so[..] { Some(only.clone()) } else { None };
        Ok(End { text, node, choices: found.iter().map(choice).collect() })
    };
    let ends = [end("from", "to")?, end("to", "from")?];
    let at = call.year()?;
    let path = ends[0]
        .node
        .as_ref()
        .zip(ends[1].node.as_ref())
        .map(|(from, to)| path::shortest(agents, from.as_ref(), to.as_ref(), at))
        .transpose()?;
    let picture = if let Some(Path::Found(stops, steps)) = &path {
        Some(picture(&frame, stops, steps))
    } else {
        None
    };
    render(&PathPage { frame, ends, year, path, picture })
}

fn picture(frame: &Frame, stops: &[Stop], steps: &[Vec<path::Link>]) -> Picture {
    let arrivals = std::iter::once(None).chain(steps.iter().map(Some));
    Picture::chain(
        stops
            .iter()
            .zip(arrivals)
            .map(|(stop, links)| Figure {
                name: stop.name.clone(),
                href: Some(frame.agent_url(stop.node)),
                designator: links.map_or("from".to_owned(), |links| {
                    Vec::from_iter(links.iter().map(|link| dated(&link.label, &link.occurrences)))
                        .join(", ")
                }),
                is_inferred: links
                    .is_some_and(|links| links.iter().all(|link| link.inferred.is_some())),
            })
            .collect(),
    )
}

impl PathPage<'_> {
    fn explanation(&self, link: &path::Link) -> Option<String> {
        link.inferred.map(|triple| self.frame.explain_url(triple))
    }

    fn sentence(&self, link: &path::Link) -> String {
        dated(&link.in_words, &link.occurrences)
    }
}
