//! The pages for people. Templates escape every value, and only `http` and `https` IRIs become links.

pub(super) mod agent;
mod agent_page;
mod check;
pub(super) mod explain;
mod home;
mod path;
mod picture;
pub(super) mod query;
pub(super) mod search;
pub(super) mod vocab;

use super::App;
use super::call::Call;
use super::problem::{Problem, Reply};
use super::reply::{self, HTML};
use super::route::Route;
use crate::error::Error;
use crate::services::explain::term_text;
use crate::vocab::Vocabulary;
use crate::vocab::ns::shorten;
use crate::vocab::reference::{Link, STYLE, web_address};
use askama::Template;
use axum::http::header;
use axum::response::Response;
use oxrdf::{NamedNodeRef, TermRef, TripleRef};
use std::sync::LazyLock;

pub(super) fn routes() -> Vec<Route> {
    static STYLE_SHEET: LazyLock<String> =
        LazyLock::new(|| format!("{STYLE}{}", include_str!("pages.css")));
    let asset = |path, media_type, content: &'static str| {
        Route::get(path, "Part of the pages", move |call: Call| async move {
            call.cacheable(media_type, content)
        })
        .gives([media_type])
    };
    let assets = [
        asset("/static/kindred.css", "text/css", &STYLE_SHEET),
        asset("/static/editor.js", "text/javascript", include_str!("editor.js")),
        asset("/static/icon.svg", "image/svg+xml", include_str!("icon.svg")),
    ];
    [home::routes(), agent::routes(), path::routes(), check::routes(), assets.into()]
        .into_iter()
        .flatten()
        .collect()
}

/// What every page needs: its title, and the addresses of the others.
struct Frame {
    /// The path under which a proxy publishes the server; empty without one.
    root: String,
    title: String,
    /// The path of the menu entry to mark.
    section: &'static str,
}

const MENU: [(&str, &str); 5] = [
    ("/search", "Search"),
    ("/vocab", "Vocabulary"),
    ("/path", "Path"),
    ("/sparql", "Query"),
    ("/check", "Check"),
];

impl Frame {
    fn new(app: &App, title: impl Into<String>, section: &'static str) -> Self {
        let path = app.config.public_url.as_ref().and_then(|url| url.splitn(4, '/').nth(3));
        Self {
            root: path.map(|path| format!("/{path}")).unwrap_or_default(),
            title: title.into(),
            section,
        }
    }

    fn url(&self, path: &str, parameters: &[(&str, &str)]) -> String {
        let query =
            form_urlencoded::Serializer::new(String::new()).extend_pairs(parameters).finish();
        format!("{}{path}{}{query}", self.root, if query.is_empty() { "" } else { "?" })
    }

    fn agent_url<'a>(&self, node: impl Into<TermRef<'a>>) -> String {
        self.url("/agent", &[("iri", &term_text(node.into()))])
    }

    fn explain_url(&self, triple: TripleRef) -> String {
        let [s, p, o] =
            [triple.subject.into(), triple.predicate.into(), triple.object].map(term_text);
        self.url("/explain", &[("s", &s), ("p", &p), ("o", &o)])
    }

    fn term_url(&self, iri: NamedNodeRef) -> Option<String> {
        let vocabulary = Vocabulary::in_force();
        let name = vocabulary.served_name(vocabulary.term(iri)?)?;
        Some(format!("{}/terms/{name}", self.root))
    }

    /// Where a term leads: to its page here if it has one, else to the web, else nowhere.
    fn href(&self, term: TermRef, is_described: bool) -> Option<String> {
        let here = || is_described.then(|| self.agent_url(term));
        match term {
            TermRef::NamedNode(iri) => self
                .term_url(iri)
                .or_else(here)
                .or_else(|| web_address(iri.as_str()).map(str::to_owned)),
            TermRef::BlankNode(_) => here(),
            TermRef::Literal(_) => None,
        }
    }

    /// The term as a query would write it, with its link.
    fn link(&self, term: TermRef, is_described: bool) -> Link {
        let text = if let TermRef::NamedNode(iri) = term {
            shorten(iri.as_str())
        } else {
            term.to_string()
        };
        Link { text, href: self.href(term, is_described) }
    }
}

fn render(page: &impl Template) -> Reply {
    Ok(reply::document(HTML, page.render().map_err(Error::io)?))
}

/// `1,234,567`.
fn figure(number: impl std::fmt::Display) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

fn capitalized(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

/// The links to the pages before and after this one.
#[derive(Template)]
#[template(path = "http/pages/pager.html")]
struct Pager {
    first: usize,
    last: usize,
    total: usize,
    previous: Option<String>,
    next: Option<String>,
}

impl Pager {
    fn new(offset: usize, limit: usize, total: usize, url: impl Fn(&str) -> String) -> Self {
        let end = offset.saturating_add(limit);
        Self {
            first: offset.saturating_add(1),
            last: end.min(total),
            total,
            previous: (offset > 0)
                .then(|| url(&offset.min(total).saturating_sub(limit).to_string())),
            next: (end < total).then(|| url(&end.to_string())),
        }
    }
}

#[derive(Template)]
#[template(path = "http/pages/problem.html")]
struct ProblemPage<'a> {
    frame: Frame,
    message: &'a str,
}

/// Turns an error in words into a page.
pub(super) fn dress_problem(app: &App, response: &mut Response) {
    let Some(problem) = response.extensions_mut().remove::<Problem>().filter(Problem::is_text)
    else {
        return;
    };
    let frame = Frame::new(app, problem.status.canonical_reason().unwrap_or("Error"), "");
    if let Ok(page) = render(&ProblemPage { frame, message: &problem.message }) {
        let (head, body) = page.into_parts();
        let headers = response.headers_mut();
        headers.remove(header::CONTENT_LENGTH);
        headers.remove(header::CONTENT_ENCODING);
        headers.extend(head.headers);
        *response.body_mut() = body;
    }
}
