//! `/explain`.

use super::call::Call;
use super::pages;
use super::problem::{Problem, Reply};
use super::reply::{self, HTML, JSON};
use super::route::Route;
use super::work::Lane;
use crate::services::explain::explain;
use oxrdf::{Term, Triple};

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/explain", "The stated triples and the axioms behind a triple", handle)
            .required("s", "The subject: an IRI or a prefixed name")
            .required("p", "The predicate")
            .required("o", "The object; a literal in N-Triples syntax")
            .gives([JSON, HTML]),
    ]
}

async fn handle(call: Call) -> Reply {
    let Term::NamedNode(predicate) = call.term("p")? else {
        return Err(Problem::bad_request("p must be an IRI"));
    };
    let triple = Triple::new(call.node("s")?, predicate, call.term("o")?);
    call.compute(Lane::Read, |call| {
        let snapshot = call.app.store.snapshot();
        let explanation = explain(&snapshot, triple)?;
        match call.negotiate(&[(JSON, false), (HTML, true)])? {
            (_, true) => pages::explain::page(call, snapshot.index()?, &explanation),
            (_, false) => Ok(reply::json(&explanation.to_json())),
        }
    })
    .await
}
