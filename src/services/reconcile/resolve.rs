//! From whatever a client gives as an id to the agent.

use crate::error::Result;
use crate::services::agent::{Agents, Identity};
use crate::services::search::{Likeness, Query, Search, node_of};
use std::rc::Rc;

/// The agent that has the IRI, or else the only one that has the identifier.
pub(crate) fn resolve<'a>(
    search: &Search,
    agents: &Agents<'a>,
    id: &str,
) -> Result<Option<Rc<Identity<'a>>>> {
    let by_iri = node_of(id).and_then(|node| agents.described(&node));
    if by_iri.as_ref().is_some_and(|agent| agent.kind.is_some()) || !Search::takes(id) {
        return Ok(by_iri);
    }
    let hits = search.find(Query { text: id, limit: 3, ..Query::default() })?.hits;
    let mut holders = hits.iter().filter(|hit| hit.likeness == Likeness::Identifier);
    Ok(match (holders.next(), holders.next()) {
        (Some(only), None) => agents.described(&only.node),
        _ => by_iri,
    })
}
