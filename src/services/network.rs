//! Agents and their links for network tools: [GraphML](http://graphml.graphdrawing.org/), or the two
//! tables that Gephi imports.

use super::agent::{Agents, Identity, Link, Node, Occurrence, Scope, id_of, text_of};
use super::display::SpreadsheetWriter;
use crate::budget;
use crate::error::Result;
use crate::vocab::Vocabulary;
use indexmap::IndexSet;
use oxrdf::{NamedNodeRef, NamedOrBlankNode};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::io::{self, Write};
use std::rc::Rc;
use std::sync::LazyLock;

pub(crate) const DEFAULT_HOPS: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    Graphml,
    /// One of Gephi's two tables
    Csv,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Table {
    Nodes,
    Edges,
}

/// Which part of the network to write.
pub(crate) struct Selection {
    /// One agent, and how many links to follow from it. Without it, every agent.
    pub around: Option<(NamedOrBlankNode, usize)>,
    pub year: Option<i32>,
}

const NODE_KEYS: [&str; 4] = ["label", "kind", "start", "end"];
const EDGE_KEYS: [&str; 6] = ["label", "designator", "start", "end", "date", "role"];

struct Edge<'a> {
    ends: [Node<'a>; 2],
    values: [String; 6],
}

/// The place of each term in the vocabulary, which lists a designator before its reciprocal.
static PLACES: LazyLock<FxHashMap<NamedNodeRef<'static>, usize>> = LazyLock::new(|| {
    Vocabulary::in_force().all_terms().map(|term| term.iri.as_ref()).zip(0..).collect()
});

/// Both ends have each link. It is written from the end whose designator comes first, so that all
/// links of one kind run the same way.
fn is_leading(from: Node, link: &Link) -> bool {
    let own = link.meaning.predicate;
    match Vocabulary::in_force().reciprocal(own).map(|term| term.iri.as_ref()) {
        Some(reciprocal) if reciprocal != own => {
            let place = |term: NamedNodeRef| PLACES.get(&term).copied();
            place(own) < place(reciprocal)
        }
        _ => text_of(from) <= text_of(link.target),
    }
}

pub(crate) struct Network<'r, 'a> {
    agents: &'r Agents<'a>,
    year: Option<i32>,
    /// `None` for every agent.
    chosen: Option<IndexSet<Node<'a>, FxBuildHasher>>,
}

impl<'r, 'a> Network<'r, 'a> {
    pub fn new(agents: &'r Agents<'a>, Selection { around, year }: Selection) -> Result<Self> {
        let Some((centre, hops)) = around else { return Ok(Self { agents, year, chosen: None }) };
        let mut chosen = IndexSet::from_iter([agents.require(&centre)?.head()]);
        let mut level = 0..1;
        for _ in 0..hops {
            for position in level.clone() {
                budget::check()?;
                let agent = agents.identity(chosen[position]);
                chosen.extend(agents.neighbours(&agent, year)?);
            }
            level = level.end..chosen.len();
            if level.is_empty() {
                break;
            }
        }
        Ok(Self { agents, year, chosen: Some(chosen) })
    }

    fn members(&self) -> impl Iterator<Item = Rc<Identity<'a>>> {
        let all = self.chosen.is_none().then(|| self.agents.all_with_ends());
        let chosen = self.chosen.iter().flatten().map(|node| self.agents.identity(*node));
        all.into_iter().flatten().chain(chosen)
    }

    fn node_values(&self, agent: &Identity<'a>) -> [String; 4] {
        let life = self.agents.life(agent);
        let [start, end] = [life.starts, life.ends]
            .map(|dates| dates.into_iter().next().map(|date| date.text).unwrap_or_default());
        let kind = agent.kind.map_or("", |kind| kind.label());
        [self.agents.name(agent.head()), kind.to_owned(), start, end]
    }

    /// One for each occurrence of a link, or for the link if it has none.
    fn edges(&self, agent: &Identity<'a>) -> Result<Vec<Edge<'a>>> {
        let mut edges = Vec::new();
        for mut link in self.agents.links(agent, Scope::Designators, self.year)? {
            let is_chosen = self.chosen.as_ref().is_none_or(|chosen| chosen.contains(&link.target));
            if !is_chosen || !is_leading(agent.head(), &link) {
                continue;
            }
            if link.occurrences.is_empty() {
                link.occurrences.push(Occurrence::default());
            }
            let designator = link.meaning.predicate;
            for Occurrence { start, end, date, roles, .. } in link.occurrences {
                let [start, end, date] =
                    [start, end, date].map(|date| date.map(|date| date.text).unwrap_or_default());
                let (label, _) = self.agents.predicate_name(designator);
                let values = [label, id_of(designator), start, end, date, roles.join("; ")];
                edges.push(Edge { ends: [agent.head(), link.target], values });
            }
        }
        Ok(edges)
    }

    /// Says how many nodes and edges there were.
    pub fn write_graphml(&self, mut output: impl Write) -> Result<[u64; 2]> {
        writeln!(output, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(output, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
        for (owner, keys) in [("node", &NODE_KEYS[..]), ("edge", &EDGE_KEYS)] {
            for key in keys {
                let id = key_id(owner, key);
                writeln!(
                    output,
                    r#"<key id="{id}" for="{owner}" attr.name="{key}" attr.type="string"/>"#
                )?;
            }
        }
        writeln!(output, r#"<graph edgedefault="directed">"#)?;
        let mut nodes = 0;
        for agent in self.members() {
            budget::check()?;
            write!(output, r#"<node id="{}">"#, xml_text(&id_of(agent.head())))?;
            write_data(&mut output, "node", &NODE_KEYS, &self.node_values(&agent))?;
            nodes += 1;
        }
        let mut edges = 0;
        for agent in self.members() {
            for Edge { ends, values } in self.edges(&agent)? {
                let [source, target] = ends.map(|end| xml_text(&id_of(end)));
                write!(output, r#"<edge id="e{edges}" source="{source}" target="{target}">"#)?;
                write_data(&mut output, "edge", &EDGE_KEYS, &values)?;
                edges += 1;
            }
        }
        writeln!(output, "</graph>\n</graphml>")?;
        output.flush()?;
        Ok([nodes, edges])
    }

    /// Says how many rows there were.
    pub fn write_table(&self, table: Table, output: impl Write) -> Result<u64> {
        let header: &[&str] = match table {
            Table::Nodes => &["Id", "Label", "Kind", "Start", "End"],
            // Gephi keeps `Kind` for itself in this table, and reads `Type` as the edge's direction.
            Table::Edges => &[
                "Source",
                "Target",
                "Type",
                "Label",
                "Designator",
                "Start",
                "End",
                "Date",
                "Role",
                "SourceLabel",
                "TargetLabel",
            ],
        };
        let mut writer = SpreadsheetWriter::new(output, header)?;
        let mut count = 0;
        for agent in self.members() {
            budget::check()?;
            let rows = match table {
                Table::Nodes => {
                    vec![[&[id_of(agent.head())][..], &self.node_values(&agent)].concat()]
                }
                Table::Edges => {
                    Vec::from_iter(self.edges(&agent)?.iter().map(|Edge { ends, values }| {
                        let names = ends.map(|end| self.agents.name(end));
                        [&ends.map(id_of)[..], &["Directed".to_owned()], values, &names].concat()
                    }))
                }
            };
            for row in rows {
                writer.row(row.iter().map(String::as_str))?;
                count += 1;
            }
        }
        writer.finish()?;
        Ok(count)
    }
}

/// Gephi finds the labels under the ids `label` and `edgelabel`.
fn key_id(owner: &str, key: &str) -> String {
    if owner == "node" { key.to_owned() } else { [owner, key].concat() }
}

/// The values that are not empty, and the end of the element.
fn write_data(
    output: &mut impl Write,
    owner: &str,
    keys: &[&str],
    values: &[String],
) -> io::Result<()> {
    for (key, value) in keys.iter().zip(values).filter(|(_, value)| !value.is_empty()) {
        write!(output, r#"<data key="{}">{}</data>"#, key_id(owner, key), xml_text(value))?;
    }
    writeln!(output, "</{owner}>")
}

/// XML has no way to write most control characters, so they become U+FFFD.
fn xml_text(text: &str) -> String {
    let is_forbidden = |character: char| {
        character < ' ' && !"\t\n\r".contains(character) || "\u{fffe}\u{ffff}".contains(character)
    };
    quick_xml::escape::escape(text).replace(is_forbidden, "\u{fffd}").replace('\r', "&#13;")
}
