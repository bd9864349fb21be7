//! When an agent began and ended, from wherever its sources keep that.

use super::identity::Identity;
use super::joins::is_used;
use super::kind::Kind;
use super::occurrence::{Dated, span};
use super::reader::Agents;
use super::{Node, iri};
use crate::infer::as_node;
use crate::vocab::ns::k;
use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{NamedNodeRef, TermRef, TripleRef};

const MAX_DATES: usize = 20;

const BIO_EVENT: NamedNodeRef = iri!("http://purl.org/vocab/bio/0.1/event");
const ULAN_BIOGRAPHY: NamedNodeRef = iri!("http://vocab.getty.edu/ontology#biographyPreferred");
const TIME_SPAN: NamedNodeRef = iri!("http://www.cidoc-crm.org/cidoc-crm/P4_has_time-span");

/// What gives an event, a time-span or a date node its date.
const DATE_TEXTS: [NamedNodeRef; 5] = [
    iri!("http://purl.org/vocab/bio/0.1/date"),
    iri!(rico: "normalizedDateValue"),
    iri!("http://www.cidoc-crm.org/cidoc-crm/P82_at_some_time_within"),
    rdfs::LABEL,
    iri!("http://www.cidoc-crm.org/cidoc-crm/P82a_begin_of_the_begin"),
];

/// Where the sources keep one end of a life.
struct Event {
    of_person: NamedNodeRef<'static>,
    of_body: NamedNodeRef<'static>,
    /// These lead to a node that has the date.
    by_node: [NamedNodeRef<'static>; 3],
    bio_class: NamedNodeRef<'static>,
    ulan_estimate: NamedNodeRef<'static>,
}

const BIRTH: Event = Event {
    of_person: k::DATE_OF_BIRTH,
    of_body: k::DATE_OF_ESTABLISHMENT,
    by_node: [
        iri!("http://purl.org/vocab/bio/0.1/birth"),
        iri!(rico: "hasBirthDate"),
        iri!("http://www.cidoc-crm.org/cidoc-crm/P98i_was_born"),
    ],
    bio_class: iri!("http://purl.org/vocab/bio/0.1/Birth"),
    ulan_estimate: iri!("http://vocab.getty.edu/ontology#estStart"),
};

const DEATH: Event = Event {
    of_person: k::DATE_OF_DEATH,
    of_body: k::DATE_OF_TERMINATION,
    by_node: [
        iri!("http://purl.org/vocab/bio/0.1/death"),
        iri!(rico: "hasDeathDate"),
        iri!("http://www.cidoc-crm.org/cidoc-crm/P100i_died_in"),
    ],
    bio_class: iri!("http://purl.org/vocab/bio/0.1/Death"),
    ulan_estimate: iri!("http://vocab.getty.edu/ontology#estEnd"),
};

/// ULAN gives the living an end after this year.
const LAST_ESTIMATE: &str = "2030";

/// Birth and death, or establishment and termination. Sources may differ; the first is the one to show.
#[derive(Clone, Debug, Default)]
pub(crate) struct Life {
    pub starts: Vec<Dated>,
    pub ends: Vec<Dated>,
}

impl Life {
    /// `1809–1882`, `1956–` or `–1910`.
    pub fn years(&self) -> Option<String> {
        let [start, end] = [&self.starts, &self.ends].map(|dates| dates.first().map(Dated::year));
        (start.is_some() || end.is_some())
            .then(|| format!("{}–{}", start.unwrap_or_default(), end.unwrap_or_default()))
    }

    /// Whether it began after the date, by every source.
    pub fn starts_after(&self, date: &Dated) -> bool {
        !self.starts.is_empty() && self.starts.iter().all(|start| date.is_surely_before(start))
    }

    /// Whether it ended before the date, by every source.
    pub fn ends_before(&self, date: &Dated) -> bool {
        !self.ends.is_empty() && self.ends.iter().all(|end| end.is_surely_before(date))
    }

    /// Whether it ended before the other began, by every source.
    pub fn is_over_before(&self, other: &Self) -> bool {
        !other.starts.is_empty() && other.starts.iter().all(|start| self.ends_before(start))
    }
}

impl<'a> Agents<'a> {
    pub fn life(&self, agent: &Identity<'a>) -> Life {
        let mut life = Life { starts: self.dates(agent, &BIRTH), ends: self.dates(agent, &DEATH) };
        if agent.kind != Some(Kind::Person) || !life.starts.is_empty() && !life.ends.is_empty() {
            return life;
        }
        let names = self.preferred_names(agent);
        let in_name = names.iter().find_map(|name| years_in_name(name.value())).unwrap_or_default();
        let lists = [(&mut life.starts, &BIRTH), (&mut life.ends, &DEATH)];
        for ((dates, event), year) in lists.into_iter().zip(in_name) {
            if dates.is_empty() {
                dates.extend(
                    year.or_else(|| {
                        self.has_distant_dates().then(|| self.estimate(agent, event))?
                    }),
                );
            }
        }
        life
    }

    /// Whether any date is kept on a node of its own. In most data none is.
    fn has_distant_dates(&self) -> bool {
        *self.has_distant_dates.get_or_init(|| {
            let mut paths =
                [BIO_EVENT, ULAN_BIOGRAPHY].into_iter().chain(BIRTH.by_node).chain(DEATH.by_node);
            paths.any(|predicate| is_used(self.index, predicate))
        })
    }

    fn dates(&self, agent: &Identity<'a>, event: &Event) -> Vec<Dated> {
        let values = |property| {
            agent.members.iter().flat_map(move |node| self.index.objects(*node, property))
        };
        let read = |values: Vec<TermRef<'a>>| {
            let dates = values.into_iter().take(MAX_DATES).filter_map(|value| self.date_of(value));
            Some(Vec::from_iter(dates)).filter(|dates| !dates.is_empty())
        };
        let further = || {
            let is_this_event = |value: &TermRef| {
                as_node(*value).is_some_and(|node| {
                    self.index.contains(TripleRef::new(node, rdf::TYPE, event.bio_class))
                })
            };
            let events = values(BIO_EVENT).filter(is_this_event);
            read(event.by_node.into_iter().flat_map(values).chain(events).collect())
        };
        // RiC-O has one property for the beginning of anything, which is aligned to a body's.
        let mut dates = read(values(event.of_person).collect())
            .or_else(|| {
                (self.has_distant_dates() && matches!(agent.kind, Some(Kind::Person) | None))
                    .then(further)?
            })
            .or_else(|| read(values(event.of_body).collect()))
            .unwrap_or_default();
        dates.sort_by_key(|date| date.when.is_none());
        dates
    }

    fn date_of(&self, value: TermRef<'a>) -> Option<Dated> {
        let text_of = |node: Node| {
            let mut texts = DATE_TEXTS.into_iter().flat_map(|text| self.index.objects(node, text));
            texts.find_map(|text| match text {
                TermRef::Literal(text) => Some(Dated::of(text)).filter(|date| date.when.is_some()),
                _ => None,
            })
        };
        if let TermRef::Literal(text) = value {
            return (!crate::dates::is_placeholder(text.value())).then(|| Dated::of(text));
        }
        let node = as_node(value)?;
        let spans = self.index.objects(node, TIME_SPAN).filter_map(as_node);
        spans.chain([node]).find_map(text_of)
    }

    fn estimate(&self, agent: &Identity<'a>, event: &Event) -> Option<Dated> {
        let biographies = agent.members.iter().flat_map(|n| self.index.objects(*n, ULAN_BIOGRAPHY));
        let mut years = biographies
            .filter_map(as_node)
            .flat_map(|biography| self.index.objects(biography, event.ulan_estimate));
        let year = years.find_map(|year| self.date_of(year))?;
        let is_past = year.is_surely_before(&Dated::parse(LAST_ESTIMATE));
        is_past.then(|| Dated::parse(&format!("{}~", year.text)))
    }
}

/// Most older records give a person's years only in the access point: `Twain, Mark, 1835-1910`
/// or `Darwin, Charles (1809-1882 ; naturaliste)`. A period of activity gives none.
fn years_in_name(name: &str) -> Option<[Option<Dated>; 2]> {
    let parts = name.split([',', '(', ')', ';']).skip(1).map(str::trim);
    let mut parts = parts.filter(|part| part.contains(|letter: char| letter.is_ascii_digit()));
    parts.find_map(|part| {
        let after = |words: [&str; 2]| {
            let date = Dated::parse(words.iter().find_map(|word| part.strip_prefix(word))?);
            date.when.is_some().then_some(date)
        };
        let born = after(["b. ", "born "]).map(|date| [Some(date), None]);
        let died = after(["d. ", "died "]).map(|date| [None, Some(date)]);
        // In `100-44 B.C.` the era belongs to both years.
        born.or(died).or_else(|| span(part).filter(|_| !part.contains("B.C")))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_access_point_gives_the_years_of_a_life_and_no_others() {
        for (name, expected) in [
            ("Twain, Mark, 1835-1910.", Some("1835–1910")),
            ("Darwin, Charles (1809-1882 ; naturaliste)", Some("1809–1882")),
            ("Roe, Jane (1950-....)", Some("1950–")),
            ("Roe, Jane, -1910", Some("–1910")),
            ("Roe, Jane, b. 1850", Some("1850–")),
            ("Roe, Jane, approximately 1500-1560?", Some("c. 1500–1560?")),
            ("Roe, Jane, active 1850-1870", None),
            ("Roe, Jane, 1850", None),
            ("Blink-182", None),
        ] {
            let life = years_in_name(name).map(|[start, end]| Life {
                starts: Vec::from_iter(start),
                ends: Vec::from_iter(end),
            });
            assert_eq!(life.and_then(|life| life.years()).as_deref(), expected, "{name}");
        }
    }
}
