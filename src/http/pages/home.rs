//! The home page.

use super::query::examples;
use super::{Frame, figure, render};
use crate::http::call::Call;
use crate::http::problem::Reply;
use crate::http::reply::HTML;
use crate::http::route::Route;
use crate::http::work::Lane;
use crate::services::agent::{Agents, Node};
use crate::vocab::ns::k;
use crate::vocab::reference::Link;
use askama::Template;
use indexmap::IndexMap;
use std::cmp::Reverse;

const AGENTS_TO_START_FROM: usize = 6;
/// How many links, and then how many agents, are looked at to find them.
const MAX_LOOKED_AT: usize = 2000;

pub(super) fn routes() -> Vec<Route> {
    vec![Route::get("/", "The home page", home).gives([HTML])]
}

#[derive(Template)]
#[template(path = "http/pages/home.html")]
struct Home {
    frame: Frame,
    origin: String,
    counts: [(&'static str, u64); 5],
    agents: Vec<Link>,
    examples: Vec<Link>,
}

async fn home(call: Call) -> Reply {
    call.compute(Lane::Read, |call| {
        let frame = Frame::new(&call.app, "Home", "/");
        let index = call.app.store.index()?;
        let counts = [
            ("persons", index.uses_of_class(k::PERSON).total()),
            ("families", index.uses_of_class(k::FAMILY).total()),
            ("corporate bodies", index.uses_of_class(k::CORPORATE_BODY).total()),
            ("stated triples", index.size().stated),
            ("inferred triples", index.size().inferred),
        ];
        let link = |(node, text)| Link { text, href: Some(frame.agent_url(node)) };
        let agents = starting_points(&call.agents(&index)).into_iter().map(link).collect();
        render(&Home { origin: call.origin(), counts, agents, examples: examples(&frame), frame })
    })
    .await
}

/// Agents with a name: of the first links that the store gives, those that have most of them.
fn starting_points<'a>(agents: &Agents<'a>) -> Vec<(Node<'a>, String)> {
    let mut links = IndexMap::<_, usize>::new();
    for link in agents.index.triples(None, Some(k::RELATED_AGENT), None).take(MAX_LOOKED_AT) {
        *links.entry(link.subject).or_default() += 1;
    }
    links.sort_by_key(|_, count| Reverse(*count));
    let mut found = IndexMap::new();
    for node in links.into_keys().chain(agents.descriptions().take(MAX_LOOKED_AT)) {
        let agent = agents.identity(node);
        if !agents.is_relationship(node) {
            found.extend(agents.label(&agent).map(|label| (agent.head(), label)));
        }
        if found.len() == AGENTS_TO_START_FROM {
            break;
        }
    }
    found.into_iter().collect()
}
