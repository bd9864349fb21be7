//! On whose word a link holds.

use super::Node;
use super::address::Address;
use super::identity::{Identity, text_of};
use super::links::Link;
use super::reader::Agents;
use crate::error::Result;
use crate::infer::as_node;
use crate::store::{Graphs, Mark};
use crate::vocab::ns::shorten;
use oxrdf::{GraphName, TripleRef};
use percent_encoding::percent_decode_str;

const RECORD_GRAPHS: &str = "urn:kindred:record:";
const MAX_STATEMENTS: usize = 8;

fn host(node: Node<'_>) -> Option<&str> {
    let host = text_of(node).split_once("://")?.1.split('/').next()?;
    Some(host.trim_start_matches("www."))
}

/// The record's source, or the authority, or the graph, or the site of the node that makes the statement.
fn source_name(agent: &Identity, speaker: Node, graph: &GraphName) -> Option<String> {
    let graph = match graph {
        GraphName::NamedNode(graph) => Some(graph.as_str()),
        _ => None,
    };
    if let Some(record) = graph.and_then(|graph| graph.strip_prefix(RECORD_GRAPHS)) {
        let code = percent_decode_str(record.split('/').next()?).decode_utf8_lossy();
        return Some(Address::name_of(&code).unwrap_or(&code).to_owned());
    }
    let authority = Address::of(speaker).map(|address| address.authority().name.to_owned());
    authority.or(graph.map(shorten)).or_else(|| {
        let site = host(speaker);
        let shares_site = |other: &Node| *other != speaker && host(*other) == site;
        if agent.has(speaker)
            && speaker.is_named_node()
            && agent.descriptions.iter().any(shares_site)
        {
            return Some(shorten(text_of(speaker)));
        }
        site.map(str::to_owned)
    })
}

impl<'a> Agents<'a> {
    /// The names of the sources that state the link, at either end.
    pub(super) fn sources(
        &self,
        graphs: &Graphs,
        agent: &Identity<'a>,
        link: &Link<'a>,
    ) -> Result<Vec<String>> {
        let mut statements: Vec<(Node, TripleRef)> = Vec::new();
        for &triple in &link.triples {
            let object = as_node(triple.object).into_iter();
            let back =
                object.flat_map(|o| self.index.stated(Some(o), None, Some(triple.subject.into())));
            let back = back
                .filter(|back| self.meaning(back.predicate).backwards.contains(&triple.predicate));
            statements.extend(self.stated_as(triple).chain(back).map(|one| (one.subject, one)));
        }
        for &node in link.nodes.iter().filter(|_| link.triples.is_empty()) {
            let speaker = self.told_by(node).first().map_or(node, |told| told.subject);
            statements
                .extend(self.index.stated(Some(node), None, None).next().map(|one| (speaker, one)));
        }
        let mut names = Vec::new();
        for (speaker, triple) in statements.into_iter().take(MAX_STATEMENTS) {
            for graph in graphs.holding(triple, Mark::STATED).take(MAX_STATEMENTS) {
                names.extend(source_name(agent, speaker, &graph?));
            }
        }
        names.sort_unstable();
        names.dedup();
        Ok(names)
    }
}
