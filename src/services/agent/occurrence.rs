//! One occurrence of a link: its dates, its role and its evidence.

use super::Node;
use crate::dates::{Date, When};
use crate::store::Index;
use crate::vocab::ns::{dcterms, k};
use oxrdf::vocab::xsd;
use oxrdf::{LiteralRef, TermRef};

/// A date as a source gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Dated {
    /// ISO 8601 where it is one plain date, and else as given.
    pub text: String,
    pub when: Option<When>,
}

impl Dated {
    pub fn parse(text: &str) -> Self {
        let text = text.trim().trim_start_matches("(edtf)").trim();
        let when = When::parse(text);
        let text = match &when {
            Some(When::On(date)) if !date.approximate && !date.probable => date.iso(),
            _ => text.to_owned(),
        };
        Self { text, when }
    }

    pub fn of(literal: LiteralRef) -> Self {
        let dated = Self::parse(literal.value());
        // Wikidata's RDF gives a year as midnight on 1 January.
        match dated.when {
            Some(When::On(Date { year, month: Some(1), day: Some(1), .. }))
                if literal.datatype() == xsd::DATE_TIME =>
            {
                Self::parse(&Date::of_year(year).iso())
            }
            _ => dated,
        }
    }

    /// The year alone, where there is one.
    pub fn year(&self) -> String {
        let Some(When::On(date)) = self.when else { return self.text.clone() };
        let about = if date.approximate { "c. " } else { "" };
        let doubt = if date.probable { "?" } else { "" };
        match date.year {
            year @ 1.. => format!("{about}{year}{doubt}"),
            year => format!("{about}{}{doubt} BC", 1 - year),
        }
    }

    /// ISO 8601, if it is one plain date.
    pub fn iso(&self) -> Option<&str> {
        matches!(self.when, Some(When::On(date)) if date.iso() == self.text).then_some(&self.text)
    }

    /// Whether both can be read, and this is the earlier whichever days they are.
    pub fn is_surely_before(&self, other: &Self) -> bool {
        self.when.as_ref().zip(other.when.as_ref()).is_some_and(|(a, b)| a.is_surely_before(b))
    }

    /// Whether this says all that the other does.
    fn includes(&self, other: &Self) -> bool {
        self.text.starts_with(&other.text) && (self.text == other.text || other.iso().is_some())
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Occurrence<'a> {
    /// The `k:Relationship` nodes that tell of it.
    pub nodes: Vec<Node<'a>>,
    pub start: Option<Dated>,
    pub end: Option<Dated>,
    /// A date that is neither a start nor an end, or cannot be read.
    pub date: Option<Dated>,
    pub roles: Vec<&'a str>,
    /// The roles are words for the link as the agent at its other end has it, such as `father`
    /// on the father's own page.
    pub has_roles_reversed: bool,
    pub evidence: Vec<TermRef<'a>>,
}

/// The two ends of `1901-1950`, `1901-` or `12.03.1901-1950`.
pub(super) fn span(text: &str) -> Option<[Option<Dated>; 2]> {
    let end = |text: &str| match text.trim().trim_matches('.') {
        "" => Some(None),
        text => {
            Some(Dated::parse(text)).filter(|end| end.when.is_some() && text.len() > 2).map(Some)
        }
    };
    let mut cuts = text.match_indices(['-', '–']).take(8);
    let ends =
        cuts.find_map(|(at, dash)| Some([end(&text[..at])?, end(&text[at + dash.len()..])?]));
    ends.filter(|ends| ends.iter().any(Option::is_some))
}

impl<'a> Occurrence<'a> {
    pub(super) fn read(index: &'a Index, node: Node<'a>) -> Self {
        let literals = |property| {
            index.objects(node, property).filter_map(|value| match value {
                TermRef::Literal(literal) => Some(literal),
                _ => None,
            })
        };
        let first = |property| literals(property).min_by_key(|date| date.value());
        let mut occurrence = Self {
            nodes: vec![node],
            start: first(k::RELATIONSHIP_START).map(Dated::of),
            end: first(k::RELATIONSHIP_END).map(Dated::of),
            date: first(k::RELATIONSHIP_DATE).map(Dated::of),
            roles: literals(k::ROLE).map(LiteralRef::value).collect(),
            has_roles_reversed: false,
            evidence: index.objects(node, dcterms::SOURCE).collect(),
        };
        occurrence.roles.sort_unstable();
        if let (None, None, Some(given)) =
            (&occurrence.start, &occurrence.end, first(k::RELATIONSHIP_DATE))
        {
            // In GND's `-1950` the dash marks an end, and is no sign.
            let is_one_date = Date::parse(given.value()).is_some_and(|date| date.year > -1000);
            if let Some(ends) = span(given.value()).filter(|_| !is_one_date) {
                [occurrence.start, occurrence.end] = ends;
                occurrence.date = None;
            }
        }
        occurrence
    }

    fn dates(&self) -> [&Option<Dated>; 3] {
        [&self.start, &self.end, &self.date]
    }

    pub fn is_dated(&self) -> bool {
        self.dates().into_iter().any(Option::is_some)
    }

    pub(super) fn is_empty(&self) -> bool {
        !self.is_dated() && self.roles.is_empty() && self.evidence.is_empty()
    }

    /// Whether it may have held at some time in the year. A date that cannot be read rules out none.
    pub fn may_hold_in(&self, year: i32) -> bool {
        let year = When::On(Date::of_year(year));
        let [start, end, date] = self.dates().map(|date| date.as_ref()?.when.as_ref());
        if start.is_none() && end.is_none() {
            return date.is_none_or(|date| date.agrees_with(&year));
        }
        !start.is_some_and(|start| year.is_surely_before(start))
            && !end.is_some_and(|end| end.is_surely_before(&year))
    }

    /// Whether the other is this one again, perhaps with less detail, as when the records at both
    /// ends give a link.
    pub(super) fn includes(&self, other: &Self) -> bool {
        let has_its_dates = self.dates().into_iter().zip(other.dates()).all(|pair| match pair {
            (_, None) => true,
            (Some(ours), Some(theirs)) => ours.includes(theirs),
            (None, Some(_)) => false,
        });
        let has_its_roles = self.roles.is_empty()
            || self.has_roles_reversed != other.has_roles_reversed
            || other.roles.iter().all(|role| self.roles.contains(role));
        has_its_dates && (has_its_roles || self.dates() == other.dates())
    }

    pub(super) fn absorb(&mut self, other: Self) {
        fn add<T: PartialEq>(list: &mut Vec<T>, more: Vec<T>) {
            for item in more {
                if !list.contains(&item) {
                    list.push(item);
                }
            }
        }
        add(&mut self.nodes, other.nodes);
        if self.has_roles_reversed == other.has_roles_reversed {
            add(&mut self.roles, other.roles);
        } else if self.roles.is_empty() || self.has_roles_reversed && !other.roles.is_empty() {
            self.roles = other.roles;
            self.has_roles_reversed = other.has_roles_reversed;
        }
        add(&mut self.evidence, other.evidence);
    }

    /// How much its dates say.
    pub(super) fn detail(&self) -> usize {
        self.dates().into_iter().flatten().map(|date| date.text.len()).sum()
    }

    /// `1991 to 2001`, `since 2001`, `until 1950` or `1962`, with each date as `spell` gives it.
    pub fn period(&self, spell: impl Fn(&Dated) -> String) -> Option<String> {
        let [start, end, date] = self.dates().map(|date| date.as_ref().map(&spell));
        match (start, end) {
            (Some(start), Some(end)) if start == end => Some(start),
            (Some(start), Some(end)) => Some(format!("{start} to {end}")),
            (Some(start), None) => Some(format!("since {start}")),
            (None, Some(end)) => Some(format!("until {end}")),
            (None, None) => date,
        }
    }
}
