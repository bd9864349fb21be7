//! The [Reconciliation Service API 0.2](https://www.w3.org/community/reports/reconciliation/CG-FINAL-specs-0.2-20230410/),
//! over the search index. docs/search.md gives the rules for a match.

mod batch;
mod dates;
mod details;
mod extend;
mod resolve;
mod summary;
mod terms;
mod verdict;

pub(crate) use batch::reconcile;
pub(crate) use extend::extend;
pub(crate) use resolve::resolve;
pub(crate) use summary::{Summary, definition, suggest_entities, summarize};
pub(crate) use terms::{propose_properties, suggest_properties, suggest_types};

use super::agent::Kind;
use crate::error::{Error, Result};
use crate::vocab::ns::NAMESPACE;
use serde::Deserialize;
use serde_json::{Value, json};

/// How many suggestions one reply holds.
const SUGGESTIONS: usize = 20;

/// `origin` is the server's address, with no slash at the end.
pub(crate) fn manifest(origin: &str) -> Value {
    let service = format!("{origin}/reconcile");
    let suggest = |what: &str| {
        json!({
            "service_url": service,
            "service_path": format!("/suggest/{what}"),
            "flyout_service_path": "/flyout?id=${id}",
        })
    };
    json!({
        "versions": ["0.2"],
        "name": "Kindred",
        "serviceVersion": env!("CARGO_PKG_VERSION"),
        "identifierSpace": format!("{origin}/agent?iri="),
        "schemaSpace": NAMESPACE,
        "defaultTypes": Kind::ALL.map(terms::type_json),
        "view": {"url": format!("{service}/view?id={{{{id}}}}")},
        "preview": {"url": format!("{service}/preview?id={{{{id}}}}"), "width": 420, "height": 220},
        "suggest": {"entity": suggest("entity"), "type": suggest("type"), "property": suggest("property")},
        "extend": {
            "propose_properties": {"service_url": service, "service_path": "/properties"},
            "property_settings": extend::settings(),
        },
    })
}

/// The API lets a single value stand for a list of one.
#[derive(Deserialize)]
#[serde(
    untagged,
    expecting = "expected a value of the kind that the API describes, or a list of them"
)]
enum OneOrMore<T> {
    More(Vec<T>),
    One(T),
}

impl<T> OneOrMore<T> {
    fn as_slice(&self) -> &[T] {
        match self {
            Self::More(values) => values,
            Self::One(value) => std::slice::from_ref(value),
        }
    }
}

fn at_most(limit: usize, count: usize, what: &str) -> Result<()> {
    if count > limit {
        return Err(Error::limit(format!("there are more {what} than the limit of {limit}")));
    }
    Ok(())
}

/// Parses a parameter, whose size is bounded first because the parser cannot be stopped.
fn parse<'a, T: Deserialize<'a>>(json: &'a str) -> Result<T> {
    at_most(1 << 20, json.len(), "bytes")?;
    serde_json::from_str(json).map_err(Error::input)
}
