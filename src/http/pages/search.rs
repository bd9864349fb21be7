//! The search page.

use super::{Frame, Pager, figure, render};
use crate::http::call::Call;
use crate::http::problem::Reply;
use crate::http::search_request::{DEFAULT_LIMIT, find};
use crate::services::agent::Kind;
use crate::services::search::{Query, Results};
use askama::Template;
use oxrdf::NamedOrBlankNode;

const MAX_CANDIDATES: usize = 10;

#[derive(Template)]
#[template(path = "http/pages/search.html")]
struct SearchPage<'a> {
    frame: Frame,
    text: &'a str,
    kind: Option<Kind>,
    results: Results,
    /// For each hit, its life dates if its label does not show them.
    years: Vec<Option<String>>,
    pager: Pager,
}

pub(in crate::http) fn page(call: &Call) -> Reply {
    let frame = Frame::new(&call.app, "Search", "/search");
    let results = find(call)?;
    let text = call.parameter("q")?.unwrap_or_default().trim();
    let kind = call.parameters("kind").next().unwrap_or_default();
    let limit = call.number("limit", DEFAULT_LIMIT)?;
    let pager = Pager::new(call.number("offset", 0)?, limit, results.total, |offset| {
        frame.url(
            "/search",
            &[("q", text), ("kind", kind), ("limit", &limit.to_string()), ("offset", offset)],
        )
    });
    let index = call.app.store.index()?;
    let agents = call.agents(&index);
    let years = Vec::from_iter(results.hits.iter().map(|hit| {
        let agent =
            agents.described(&hit.node).filter(|_| !hit.label.contains(char::is_numeric))?;
        agents.life(&agent).years()
    }));
    render(&SearchPage { frame, text, kind: Kind::named(kind), results, years, pager })
}

/// The agents that a typed name may mean, with their labels.
pub(super) fn candidates(call: &Call, text: &str) -> Reply<Vec<(NamedOrBlankNode, String)>> {
    let results =
        call.app.search.find(Query { text, limit: MAX_CANDIDATES, ..Query::default() })?;
    Ok(results.hits.into_iter().map(|hit| (hit.node, hit.label)).collect())
}
