//! The home page.

use super::query::examples;
use super::{Frame, figure, render};
use crate::http::call::Call;
use crate::http::problem::Reply;
use crate::http::reply::HTML;
use crate::http::route::Route;
use crate::http::work::Lane;
use crate::services::naming;
use crate::vocab::ns::k;
use crate::vocab::reference::Link;
use askama::Template;
use indexmap::IndexSet;

const AGENTS_TO_START_FROM: usize = 6;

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
        // Of the first links that the store gives, the agents that have most of them.
        let links = index.triples(None, Some(k::RELATED_AGENT), None).take(500);
        let subjects = Vec::from_iter(links.map(|link| link.subject));
        let mut linked: IndexSet<_> = subjects.iter().collect();
        linked.sort_by_cached_key(|agent| {
            std::cmp::Reverse(subjects.iter().filter(|subject| subject == agent).count())
        });
        let mut agents = Vec::new();
        for agent in linked.into_iter().take(AGENTS_TO_START_FROM) {
            agents.push(Link {
                text: naming::name(&index, *agent),
                href: Some(frame.agent_url(*agent)),
            });
        }
        render(&Home { origin: call.origin(), counts, agents, examples: examples(&frame), frame })
    })
    .await
}
