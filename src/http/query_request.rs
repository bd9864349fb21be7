//! The parameters of a query or an update, which the page and the protocol share.

use super::call::Call;
use super::problem::Reply;
use crate::store::sparql::{DatasetChoice, Query};
use oxrdf::NamedNode;

/// rdflib sends this as the graph of a dataset that names none.
const RDFLIB_DEFAULT: &str = "urn:x-rdflib:default";

/// Takes the names of the two parameters that list graphs.
pub(super) fn dataset_choice(call: &Call, default: &str, named: &str) -> Reply<DatasetChoice> {
    let graphs = |parameter| -> Reply<Vec<NamedNode>> {
        Ok(call.iris(parameter)?.into_iter().filter(|name| *name != RDFLIB_DEFAULT).collect())
    };
    Ok(DatasetChoice {
        default_graphs: graphs(default)?,
        named_graphs: graphs(named)?,
        infer: call.flag("infer", true)?,
        vocabulary: call.flag("vocabulary", true)?,
    })
}

pub(super) fn parse_query(call: &Call, text: &str) -> Reply<Query> {
    let choice = dataset_choice(call, "default-graph-uri", "named-graph-uri")?;
    Ok(Query::parse(text, Some(call.address()?.as_str()), &choice)?)
}
