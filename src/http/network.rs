//! `/network`.

use super::call::Call;
use super::problem::{Problem, Reply};
use super::route::Route;
use super::work::Lane;
use crate::services::network::{DEFAULT_HOPS, Format, Network, Selection, Table};
use axum::http::{HeaderValue, header};

const GRAPHML: &str = "application/graphml+xml";
const CSV: &str = "text/csv";

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::get("/network", "Agents and their links, for network tools", network)
            .optional("iri", "Only this agent and those near it")
            .optional("hops", "With iri: how many links to follow; 2 unless told")
            .optional("at", "A year: only the links that held then, and those with no dates")
            .optional("format", "Instead of Accept: graphml (the default) or csv")
            .optional("table", "One of Gephi's tables, as CSV: edges (the default) or nodes")
            .gives([GRAPHML, CSV]),
    ]
}

async fn network(call: Call) -> Reply {
    let is_csv = match call.choice("format")? {
        Some(Format::Graphml) if call.parameter("table")?.is_some() => {
            return Err(Problem::bad_request("a table is CSV, and GraphML holds both tables"));
        }
        Some(format) => Format::Csv == format,
        None => super::negotiate::best(&call.headers, &[GRAPHML, CSV]) == Some(1),
    };
    let table = call.choice("table")?.or(is_csv.then_some(Table::Edges));
    let around = match call.parameter("iri")? {
        Some(_) => Some((call.node("iri")?, call.number("hops", DEFAULT_HOPS)?)),
        None => None,
    };
    let lane = if around.is_some() { Lane::Read } else { Lane::Dump };
    let selection = Selection { around, year: call.year()? };
    let mut response = call
        .stream(lane, move |call, output| {
            let index = call.app.store.index()?;
            let agents = call.agents(&index);
            let network = Network::new(&agents, selection)?;
            output.media_type = if table.is_some() { CSV } else { GRAPHML };
            Ok(match table {
                Some(table) => network.write_table(table, output).map(drop),
                None => network.write_graphml(output).map(drop),
            }?)
        })
        .await?;
    let disposition = match table {
        None => "attachment; filename=\"kindred.graphml\"",
        Some(Table::Nodes) => "attachment; filename=\"nodes.csv\"",
        Some(Table::Edges) => "attachment; filename=\"edges.csv\"",
    };
    response
        .headers_mut()
        .insert(header::CONTENT_DISPOSITION, HeaderValue::from_static(disposition));
    Ok(response)
}
