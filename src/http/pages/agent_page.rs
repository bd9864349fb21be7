//! The page of one agent.

use super::picture::{Figure, MAX_NEIGHBOURS, Picture, dated};
use super::{Frame, Pager, capitalized, figure, render};
use crate::http::call::Call;
use crate::http::problem::Reply;
use crate::services::agent::{
    Address, Agents, Branch, Dated, Group, Identity, Lineage, Node, Occurrence, Profile, Role,
    Value, Window, id_of,
};
use crate::services::explain::term_text;
use crate::services::schema_org;
use crate::store::Graphs;
use crate::vocab::ns::shorten;
use crate::vocab::reference::{Link, web_address};
use askama::Template;
use oxrdf::TermRef;
use rustc_hash::FxHashSet;

const LINKS_PER_GROUP: usize = 20;
/// Fifty variant names must not push everything else off the screen.
const OTHERS_PER_GROUP: usize = 8;
const PER_PAGE: usize = 100;

const HEADINGS: [(&[Role], &str); 6] = [
    (&[Role::Link], "See also"),
    (&[Role::Name], "Names"),
    (&[Role::Attribute], "Attributes"),
    (&[Role::Identifier, Role::Source], "Identifiers and sources"),
    (&[Role::Incoming], "Mentioned by"),
    (&[Role::Other], "Other statements"),
];

#[derive(Template)]
#[template(path = "http/pages/agent.html")]
struct AgentPage<'a> {
    frame: Frame,
    profile: Profile<'a>,
    id: String,
    is_placeholder: bool,
    /// The agent's other IRIs.
    same_as: Vec<Link>,
    /// The parameter `at`, or nothing.
    year: String,
    /// Whether a year would make a difference.
    has_dates: bool,
    /// Whether naming the source of each link tells the reader anything.
    has_several_sources: bool,
    /// JSON-LD that is safe inside a `script` element.
    for_search_engines: Option<String>,
    /// For a wide and for a narrow screen.
    pictures: Option<(Picture, Picture)>,
    /// Each with its title, and whether it goes on.
    lineages: Vec<(&'static str, Picture, bool)>,
    /// On the page of one predicate.
    pager: Option<Pager>,
}

pub(super) fn page<'a>(
    call: &Call,
    agents: &Agents<'a>,
    agent: &Identity<'a>,
    graphs: Option<&Graphs>,
) -> Reply {
    let predicate = call.iris("p")?.pop();
    let is_whole = predicate.is_none();
    let window = Window {
        predicate,
        is_incoming: call.flag("incoming", false)?,
        offset: if is_whole { 0 } else { call.number("offset", 0)? },
        limit: if is_whole { LINKS_PER_GROUP } else { PER_PAGE },
        year: call.year()?,
    };
    let profile = agents.profile(agent, &window, graphs)?;
    let values = || profile.groups.iter().flat_map(|group| &group.values);
    let sources = FxHashSet::from_iter(values().flat_map(|value| &value.sources));
    let mut page = AgentPage {
        frame: Frame::new(&call.app, &profile.name, ""),
        id: term_text(agent.head().into()),
        is_placeholder: agents.is_placeholder(agent),
        same_as: if is_whole { other_addresses(agent) } else { Vec::new() },
        year: window.year.map(|year| year.to_string()).unwrap_or_default(),
        has_dates: values().flat_map(|value| &value.occurrences).any(Occurrence::is_dated),
        has_several_sources: sources.len() > 1 || agent.descriptions.len() > 1,
        for_search_engines: None,
        pictures: None,
        lineages: Vec::new(),
        pager: None,
        profile,
    };
    if let Some(predicate) = &window.predicate {
        let total = page.profile.groups.first().map_or(0, |group| group.total);
        page.pager = Some(Pager::new(window.offset, PER_PAGE, total, |offset| {
            let incoming = if window.is_incoming { "true" } else { "" };
            page.url(
                "/agent",
                &[("p", predicate.as_str()), ("incoming", incoming), ("offset", offset)],
            )
        }));
        return render(&page);
    }
    let description = schema_org::describe(agents, agent, &page.profile);
    page.for_search_engines = description.as_ref().map(schema_org::for_a_page);
    for group in page.profile.groups.iter_mut().filter(|group| group.role != Role::Link) {
        // A link to the rest takes a line too.
        if group.total > OTHERS_PER_GROUP + 2 {
            group.values.truncate(OTHERS_PER_GROUP);
        }
    }
    page.pictures = page.neighbourhood();
    for lineage in agents.lineages(agent, window.year)? {
        page.lineages.push((lineage.title, page.lineage(agents, &lineage), lineage.is_cut));
    }
    render(&page)
}

/// One link for each address, however many spellings of it the sources have.
fn other_addresses(agent: &Identity) -> Vec<Link> {
    let text = |node: Node| Address::of(node).map_or_else(|| id_of(node), |known| known.in_words());
    let mut seen = FxHashSet::from_iter([text(agent.head())]);
    let others =
        agent.members.iter().filter(|node| node.is_named_node() && seen.insert(text(**node)));
    let mut links = Vec::from_iter(others.map(|node| Link {
        text: text(*node),
        href: web_address(&id_of(*node)).map(str::to_owned),
    }));
    links.sort_by_cached_key(|link| (link.text.contains(':'), link.text.to_lowercase()));
    links
}

impl<'a> AgentPage<'a> {
    fn centre(&self) -> Figure {
        let class = self.profile.class.map(str::to_lowercase);
        let designator =
            Vec::from_iter(class.into_iter().chain(self.profile.life.years())).join(", ");
        Figure { name: self.profile.name.clone(), href: None, designator, is_inferred: false }
    }

    /// Takes from each designator in turn, so that many members do not crowd out one founder.
    fn neighbourhood(&self) -> Option<(Picture, Picture)> {
        let groups = self.profile.groups.iter().filter(|group| group.role == Role::Link);
        let mut links = Vec::from_iter(groups.flat_map(|group| {
            group.values.iter().enumerate().map(move |(turn, value)| (turn, group, value))
        }));
        links.sort_by_key(|(turn, ..)| *turn);
        links.truncate(MAX_NEIGHBOURS);
        links.sort_by_key(|(turn, group, _)| (&group.label, *turn));
        let neighbours = Vec::from_iter(links.into_iter().map(|(_, group, value)| Figure {
            name: value.text.clone(),
            href: self.href(value.term, value.has_page),
            designator: dated(&group.label, &value.occurrences),
            is_inferred: value.inferred.is_some(),
        }));
        (!neighbours.is_empty()).then(|| {
            let wide = Picture::neighbourhood(self.centre(), neighbours.clone());
            (wide, Picture::tree(self.centre(), neighbours))
        })
    }

    fn lineage(&self, agents: &Agents<'a>, lineage: &Lineage<'a>) -> Picture {
        let figure = |branch: &Branch<'a>| {
            let (label, _) = agents.predicate_name(branch.designator);
            let figure = Figure {
                name: agents.name(branch.node),
                href: self.href(branch.node.into(), true),
                designator: Vec::from_iter([label].into_iter().chain(branch.period.clone()))
                    .join(", "),
                is_inferred: false,
            };
            (branch.stem, figure)
        };
        let [above, below] =
            [&lineage.above, &lineage.below].map(|b| Vec::from_iter(b.iter().map(figure)));
        Picture::lineage(self.centre(), &above, &below)
    }

    /// The headings of the page that have anything under them.
    fn sections(&self) -> Vec<(&'static str, Vec<&Group<'a>>)> {
        let sections = HEADINGS.map(|(roles, heading)| {
            let groups = self.profile.groups.iter().filter(|group| roles.contains(&group.role));
            (heading, Vec::from_iter(groups))
        });
        sections.into_iter().filter(|(_, groups)| !groups.is_empty()).collect()
    }

    /// What other vocabularies say can run to hundreds of rows, so it starts folded.
    fn is_folded(&self, groups: &[&Group]) -> bool {
        self.pager.is_none() && self.profile.class.is_some() && groups[0].role == Role::Other
    }

    fn is_incoming(&self, groups: &[&Group]) -> bool {
        groups[0].role == Role::Incoming
    }

    fn heading(&self, group: &Group) -> Link {
        let is_prefixed_name = group.label.contains(':');
        Link {
            text: if is_prefixed_name { group.label.clone() } else { capitalized(&group.label) },
            href: self.frame.term_url(group.predicate),
        }
    }

    fn term_name(&self, group: &Group) -> String {
        shorten(group.predicate.as_str())
    }

    /// A link to another agent keeps the year.
    fn href(&self, term: TermRef, has_page: bool) -> Option<String> {
        if has_page && !self.year.is_empty() {
            return Some(
                self.frame.url("/agent", &[("iri", &term_text(term)), ("at", &self.year)]),
            );
        }
        self.frame.href(term, has_page)
    }

    fn link(&self, group: &Group, value: &Value) -> Link {
        let href = (group.role != Role::Name).then(|| self.href(value.term, value.has_page));
        Link { text: value.text.clone(), href: href.flatten() }
    }

    fn explanation(&self, value: &Value) -> Option<String> {
        value.inferred.map(|triple| self.frame.explain_url(triple))
    }

    /// Its years, its dates in full where they say more, and its role.
    fn summary(&self, occurrence: &Occurrence) -> String {
        // Archives give a year as its first or its last day.
        let is_precise = |date: &Dated| {
            date.iso().is_some_and(|iso| {
                iso.len() > 5 && !iso.ends_with("-01-01") && !iso.ends_with("-12-31")
            })
        };
        let mut dates =
            [&occurrence.start, &occurrence.end, &occurrence.date].into_iter().flatten();
        let exact = occurrence.period(|date| date.text.clone()).filter(|_| dates.any(is_precise));
        let period = occurrence.period(Dated::year).map(|years| match exact {
            Some(exact) => format!("{years} ({exact})"),
            None => years,
        });
        let roles = occurrence.roles.iter().map(|role| {
            let whose =
                if occurrence.has_roles_reversed { " (seen from the other end)" } else { "" };
            format!("{role}{whose}")
        });
        Vec::from_iter(period.into_iter().chain(roles)).join(", ")
    }

    fn evidence(&self, occurrence: &Occurrence) -> Vec<Link> {
        let link = |term: &TermRef| match term {
            TermRef::Literal(text) => Link { text: text.value().to_owned(), href: None },
            node => self.frame.link(*node, false),
        };
        occurrence.evidence.iter().map(link).collect()
    }

    fn rest_url(&self, group: &Group) -> Option<String> {
        let incoming = if group.role == Role::Incoming { "true" } else { "" };
        (self.pager.is_none() && group.total > group.values.len())
            .then(|| self.url("/agent", &[("p", group.predicate.as_str()), ("incoming", incoming)]))
    }

    /// An address about this agent and this year. Empty parameters are left out.
    fn url(&self, path: &str, more: &[(&str, &str)]) -> String {
        let own = if path == "/path" { "from" } else { "iri" };
        let mut parameters = [&[(own, self.id.as_str()), ("at", &self.year)], more].concat();
        parameters.retain(|(_, value)| !value.is_empty());
        self.frame.url(path, &parameters)
    }

    fn download(&self, parameter: &str, value: &str) -> String {
        self.url("/agent", &[(parameter, value)])
    }

    fn beyond(&self, path: &str) -> String {
        self.url(path, &[])
    }

    fn own_address(&self) -> Link {
        Link { text: self.id.clone(), href: web_address(&self.id).map(str::to_owned) }
    }
}
