//! `/path`: the shortest chain between two agents, as a page or as JSON.

use super::picture::{Figure, Picture};
use super::search::candidates;
use super::{Frame, figure, render};
use crate::http::call::Call;
use crate::http::problem::Reply;
use crate::http::reply::{self, HTML, JSON};
use crate::http::route::Route;
use crate::http::work::Lane;
use crate::services::agent::require_described;
use crate::services::explain::term_text;
use crate::services::path::{self, MAX_LINKS_READ, Path, Stop};
use crate::store::Index;
use crate::vocab::reference::Link;
use askama::Template;
use oxrdf::NamedOrBlankNode;

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/path", "The shortest chain of relationships between two agents", handle)
            .required("from", "The IRI of one agent; on the page, a name will do")
            .required("to", "The other")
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
        if is_page {
            return page(call, &index);
        }
        Ok(reply::json(&path::shortest(&index, &call.node("from")?, &call.node("to")?)?.to_json()))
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
    path: Option<Path>,
    picture: Option<Picture>,
}

fn page(call: &Call, index: &Index) -> Reply {
    let frame = Frame::new(&call.app, "Path", "/path");
    let end = |name: &str, other: &str| -> Reply<End> {
        let [text, other_text] = [call.parameter(name)?, call.parameter(other)?]
            .map(|text| text.unwrap_or_default().trim());
        let node =
            call.node(name).ok().filter(|node| require_described(index, node.as_ref()).is_ok());
        if node.is_some() || text.is_empty() {
            return Ok(End { text, node, choices: Vec::new() });
        }
        let found = candidates(call, text)?;
        let named_so: Vec<_> =
            found.iter().filter(|(_, label)| found.len() == 1 || label == text).collect();
        let choice = |(node, label): &(NamedOrBlankNode, String)| Link {
            text: label.clone(),
            href: Some(
                frame
                    .url("/path", &[(name, &term_text(node.as_ref().into())), (other, other_text)]),
            ),
        };
        let node = if let [(only, _)] = named_so[..] { Some(only.clone()) } else { None };
        Ok(End { text, node, choices: found.iter().map(choice).collect() })
    };
    let ends = [end("from", "to")?, end("to", "from")?];
    let path = ends[0]
        .node
        .as_ref()
        .zip(ends[1].node.as_ref())
        .map(|(from, to)| path::shortest(index, from, to))
        .transpose()?;
    let picture = if let Some(Path::Found(stops, steps)) = &path {
        Some(picture(&frame, stops, steps))
    } else {
        None
    };
    render(&PathPage { frame, ends, path, picture })
}

fn picture(frame: &Frame, stops: &[Stop], steps: &[Vec<path::Link>]) -> Picture {
    let arrivals = std::iter::once(None).chain(steps.iter().map(Some));
    Picture::chain(
        stops
            .iter()
            .zip(arrivals)
            .map(|(stop, links)| Figure {
                name: stop.name.clone(),
                href: Some(frame.agent_url(stop.node.as_ref())),
                designator: links.map_or("from".to_owned(), |links| {
                    Vec::from_iter(links.iter().map(|link| link.label.as_str())).join(", ")
                }),
                is_inferred: links.is_some_and(|links| links.iter().all(|link| link.is_inferred)),
            })
            .collect(),
    )
}

impl PathPage<'_> {
    fn explanation(&self, link: &path::Link) -> Option<String> {
        link.is_inferred.then(|| self.frame.explain_url(link.triple.as_ref()))
    }
}
