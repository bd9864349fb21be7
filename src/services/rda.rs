//! Agents, names and links in the current elements of the [RDA Registry](https://www.rdaregistry.info/).

use super::agent::{Agents, Identity, Kind, Meaning, Node, Scope};
use crate::budget;
use crate::error::{Error, ErrorKind, Result};
use crate::vocab::ns::{CONTROL_NUMBER, NAMESPACE, expand, k, owl};
use crate::vocab::write::QuadWriter;
use indexmap::IndexSet;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{GraphNameRef, Literal, NamedNode, Term, Triple};
use oxrdfio::RdfFormat;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::io::Write;
use std::sync::LazyLock;

/// Whose terms to write.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
pub(crate) enum Terms {
    /// The statements as they are, and Kindred's terms
    #[default]
    Kindred,
    /// Agents, names and links in the RDA Registry's elements, and nothing else
    Rda,
}

/// RDA's classes of agent, the narrowest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    Person,
    Family,
    Body,
    Collective,
    Agent,
}

impl Class {
    fn of(kind: Option<Kind>) -> Self {
        match kind {
            Some(Kind::Person) => Self::Person,
            Some(Kind::Family) => Self::Family,
            Some(Kind::CorporateBody | Kind::Jurisdiction) => Self::Body,
            Some(Kind::Agent) | None => Self::Agent,
        }
    }

    fn named(name: &str) -> Self {
        match name {
            "person" => Self::Person,
            "family" => Self::Family,
            "body" => Self::Body,
            "collective" => Self::Collective,
            _ => Self::Agent,
        }
    }

    fn is_within(self, broader: Self) -> bool {
        self == broader
            || broader == Self::Agent
            || broader == Self::Collective && matches!(self, Self::Family | Self::Body)
    }

    fn elements(self) -> Elements {
        let (class, [name, variant_name, access_point, variant_access_point, identifier]) =
            match self {
                Self::Person => ("C10004", ["P50117", "P50103", "P50411", "P50412", "P50094"]),
                Self::Family => ("C10008", ["P50065", "P50054", "P50409", "P50410", "P50052"]),
                Self::Body => ("C10005", ["P50041", "P50025", "P50407", "P50408", "P50006"]),
                _ => ("C10002", ["P50413", "P50415", "P50403", "P50404", "P50383"]),
            };
        let life = match self {
            Self::Person => Some(["P50121", "P50120"]),
            Self::Body => Some(["P50037", "P50038"]),
            _ => None,
        };
        let names = [name, variant_name];
        Elements {
            class,
            names,
            access_points: [access_point, variant_access_point],
            identifier,
            life,
        }
    }
}

/// The elements for one class. Of each pair of names, the preferred comes before the variant.
struct Elements {
    class: &'static str,
    names: [&'static str; 2],
    access_points: [&'static str; 2],
    identifier: &'static str,
    life: Option<[&'static str; 2]>,
}

/// A row of vocab/rda-elements.csv.
struct LinkElement {
    ends: [Class; 2],
    element: NamedNode,
    inverse: NamedNode,
}

fn element(number: &str) -> NamedNode {
    NamedNode::new_unchecked(expand(&format!("rdaa:{number}")))
}

/// By the IRI of the designator.
static LINK_ELEMENTS: LazyLock<FxHashMap<String, Vec<LinkElement>>> = LazyLock::new(|| {
    let lines = include_str!("../../vocab/rda-elements.csv").lines();
    let mut table = FxHashMap::<_, Vec<_>>::default();
    for line in lines.filter(|line| !line.starts_with('#')).skip(1) {
        if let [designator, from, to, number, inverse, ..] = Vec::from_iter(line.split(','))[..] {
            table.entry([NAMESPACE, designator].concat()).or_default().push(LinkElement {
                ends: [from, to].map(Class::named),
                element: element(number),
                inverse: element(inverse),
            });
        }
    }
    table
});

/// The most specific element that is true of the link, and whether it only says "related".
fn link_element<'a>(
    agents: &Agents<'a>,
    meaning: &Meaning<'a>,
    [from, to]: [Class; 2],
) -> Option<(&'static LinkElement, bool)> {
    let rows = meaning.forwards.iter().flat_map(|designator| {
        let rows = LINK_ELEMENTS.get(designator.as_str()).into_iter().flatten();
        rows.map(move |row| (*designator, row))
    });
    let fitting = rows.filter(|(_, row)| from.is_within(row.ends[0]) && to.is_within(row.ends[1]));
    let (designator, row) = fitting.min_by_key(|(designator, row)| {
        (Reverse(agents.meaning(*designator).forwards.len()), row.ends)
    })?;
    Some((row, designator == k::RELATED_AGENT))
}

fn links<'a>(
    agents: &Agents<'a>,
    agent: &Identity<'a>,
    year: Option<i32>,
) -> Result<Vec<(&'static LinkElement, Node<'a>)>> {
    let mut found = Vec::new();
    for links in
        agents.links(agent, Scope::Designators, year)?.chunk_by(|a, b| a.target == b.target)
    {
        let target = links[0].target;
        let ends = [agent.kind, agents.identity(target).kind].map(Class::of);
        let rows =
            Vec::from_iter(links.iter().filter_map(|l| link_element(agents, &l.meaning, ends)));
        let has_specific = rows.iter().any(|(_, is_general)| !is_general);
        let rows = rows.into_iter().filter(|(_, is_general)| !(has_specific && *is_general));
        found.extend(rows.map(|(row, _)| (row, target)));
    }
    Ok(found)
}

fn class_triple(agent: &Identity) -> Triple {
    let class = format!("rdac:{}", Class::of(agent.kind).elements().class);
    Triple::new(agent.head(), rdf::TYPE, NamedNode::new_unchecked(expand(&class)))
}

/// Parts of the IRIs of agents whose records give a plain name.
const WITHOUT_HEADINGS: [&str; 3] = ["//www.wikidata.org/", "//ror.org/", "agent/sheet/"];

/// All but the links.
fn attributes<'a>(agents: &Agents<'a>, agent: &Identity<'a>) -> IndexSet<Triple> {
    let elements = Class::of(agent.kind).elements();
    let mut triples = IndexSet::from([class_triple(agent)]);
    let mut state = |number, value: Term| {
        triples.insert(Triple::new(agent.head(), element(number), value));
    };
    // The heading of a record has its dates and qualifiers, and so is more than a name.
    let is_record = |node: &&Node| {
        agents.index.objects(**node, CONTROL_NUMBER).next().is_some()
            && !WITHOUT_HEADINGS.iter().any(|source| node.to_string().contains(source))
    };
    let records = agent.members.iter().filter(is_record);
    let headings =
        Vec::from_iter(records.flat_map(|record| agents.index.objects(*record, rdfs::LABEL)));
    let [preferred, variant] =
        if headings.is_empty() { elements.names } else { elements.access_points };
    let names = agents.preferred_names(agent);
    let mut languages = IndexSet::new();
    for name in &names {
        let is_heading = headings.contains(&(*name).into());
        let [preferred, variant] = if is_heading { elements.access_points } else { elements.names };
        let is_first_in_its_language = languages.insert((is_heading, name.language()));
        state(if is_first_in_its_language { preferred } else { variant }, (*name).into());
    }
    let mut variants = agents.variant_names(agent, &names);
    if let Some(label) = names.is_empty().then(|| agents.label(agent)).flatten() {
        variants.retain(|name| name.value() != label);
        state(preferred, Literal::from(label).into());
    }
    variants.into_iter().for_each(|name| state(variant, name.into()));
    for identifier in agents.identifiers(agent) {
        state(elements.identifier, Literal::from(identifier).into());
    }
    let life = agents.life(agent);
    for (number, dates) in elements.life.into_iter().flatten().zip([life.starts, life.ends]) {
        dates.into_iter().take(1).for_each(|date| state(number, Literal::from(date.text).into()));
    }
    // An authority node is a heading, which is not the same as the agent.
    let is_heading = |node: Node| {
        agents.index.triples(None, Some(k::AUTHORITY), Some(node.into())).next().is_some()
    };
    let others =
        agent.members[1..].iter().filter(|node| node.is_named_node() && !is_heading(**node));
    triples.extend(others.map(|other| Triple::new(agent.head(), owl::SAME_AS, *other)));
    triples
}

/// One agent, with the reciprocal of each link and the class of the agent at its other end.
pub(crate) fn of_agent<'a>(
    agents: &Agents<'a>,
    agent: &Identity<'a>,
    year: Option<i32>,
) -> Result<Vec<Triple>> {
    let mut triples = attributes(agents, agent);
    let links = links(agents, agent, year)?;
    let is_linked = agents.neighbours(agent, None)?.next().is_some();
    if agent.kind.is_none() && (!is_linked || agents.is_relationship(agent.head())) {
        return Err(Error::new(ErrorKind::NotFound, format!("{} is not an agent", agent.head())));
    }
    triples
        .extend(links.iter().map(|(row, to)| Triple::new(agent.head(), row.element.clone(), *to)));
    for (row, target) in links {
        triples.insert(class_triple(&agents.identity(target)));
        triples.insert(Triple::new(target, row.inverse.clone(), agent.head()));
    }
    Ok(triples.into_iter().collect())
}

/// Writes every agent, and says how many there were. Each end of a link states its own direction.
pub(crate) fn write(agents: &Agents, format: RdfFormat, output: impl Write) -> Result<u64> {
    let mut writer = QuadWriter::new(format, output);
    let mut count = 0;
    for agent in agents.all_with_ends() {
        budget::check()?;
        let mut triples = attributes(agents, &agent);
        for (row, target) in links(agents, &agent, None)? {
            triples.insert(Triple::new(agent.head(), row.element.clone(), target));
        }
        for triple in &triples {
            writer.write(triple.as_ref().in_graph(GraphNameRef::DefaultGraph))?;
        }
        count += 1;
    }
    writer.finish()?.flush()?;
    Ok(count)
}
