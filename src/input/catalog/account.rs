//! The account of every record and every link of a load.

use std::collections::BTreeMap;

use crate::input::record::{Identity, Kind, NoAgent, NotAName};
use crate::input::tally::{Tally, account, counted};

/// The account names this many unknown terms, the most used first.
const NAMED_TERMS: usize = 20;

/// Why a record gives no agent, in the order in which the account lists them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Skip {
    Work,
    Subject,
    NoAgent,
    Reference,
    NoHeading,
    Deleted,
    Missing,
    OlderVersion,
    NotAuthority,
    Unreadable,
}

impl Skip {
    fn words(self) -> &'static str {
        match self {
            Self::Work => "work|works",
            Self::Subject => "subject|subjects",
            Self::NoAgent => "that is no agent|that are no agents",
            Self::Reference => "reference record|reference records",
            Self::NoHeading => "with no heading",
            Self::Deleted => "deleted",
            Self::Missing => "missing",
            Self::OlderVersion => "older version|older versions",
            Self::NotAuthority => "that is no authority record|that are no authority records",
            Self::Unreadable => "unreadable",
        }
    }
}

/// What a format calls its records and its links.
pub(crate) trait Wording {
    /// As in `record|records`.
    fn noun(&self) -> &'static str;

    fn account_for_links(&self, resolution: &Resolution) -> Option<String>;
}

#[derive(Default)]
pub(crate) struct Account {
    agents: [u64; Kind::ALL.len()],
    skipped: BTreeMap<Skip, u64>,
    /// By the term in lower case: its first spelling, and how often it is used.
    unknown_terms: BTreeMap<String, (String, u64)>,
}

/// Where links led.
#[derive(Clone, Default)]
pub(crate) struct Resolution {
    pub(super) to_records: u64,
    pub(super) to_iris: u64,
    pub(super) to_placeholders: u64,
    pub(super) ambiguous: u64,
}

/// What a load did beyond its own records.
#[derive(Default)]
pub(super) struct Aftermath {
    /// Those that the load's links point at.
    pub placeholders: u64,
    pub stored_links_changed: u64,
    pub statements_moved: u64,
    pub new_iris: u64,
}

impl Account {
    pub fn skip(&mut self, why: Skip, records: u64) {
        if records > 0 {
            *self.skipped.entry(why).or_default() += records;
        }
    }

    pub fn count_unknown(&mut self, terms: impl IntoIterator<Item = String>) {
        for term in terms {
            self.unknown_terms.entry(term.to_lowercase()).or_insert((term, 0)).1 += 1;
        }
    }

    pub(super) fn count(&mut self, identity: &Identity) {
        let why = match &identity.agent {
            Ok(agent) => return self.agents[agent.heading.kind as usize] += 1,
            Err(NoAgent::OnlyLinks) => return,
            Err(NoAgent::Deleted) => Skip::Deleted,
            Err(NoAgent::Reference) => Skip::Reference,
            Err(NoAgent::Heading(NotAName::Work)) => Skip::Work,
            Err(NoAgent::Heading(NotAName::Subject)) => Skip::Subject,
            Err(NoAgent::Heading(NotAName::Empty)) => Skip::NoHeading,
        };
        self.skip(why, 1);
    }

    /// A line for the records, one for the links and one for unknown terms, where there are any.
    pub(super) fn report(&self, wording: &dyn Wording, resolution: &Resolution) -> Vec<String> {
        let mapped = Kind::ALL.map(|kind| (self.agents[kind as usize], kind.words()));
        let skipped: Vec<_> =
            self.skipped.iter().map(|(why, count)| (*count, why.words())).collect();
        let has_records = self.agents.iter().any(|count| *count > 0) || !skipped.is_empty();
        let records = has_records.then(|| account(wording.noun(), &mapped, &skipped));
        let lines = [records, wording.account_for_links(resolution), self.report_unknown_terms()];
        lines.into_iter().flatten().collect()
    }

    pub fn report_unknown_terms(&self) -> Option<String> {
        let mut terms: Vec<_> = self.unknown_terms.values().collect();
        terms.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
        let named =
            terms.iter().take(NAMED_TERMS).map(|(term, count)| format!("\"{term}\" ({count})"));
        let named = named.collect::<Vec<_>>().join(", ");
        let more = if terms.len() > NAMED_TERMS { " and more" } else { "" };
        let total = counted((terms.len() as u64, "unknown term|unknown terms"));
        (!terms.is_empty()).then(|| format!("{total}, which --aliases can define: {named}{more}"))
    }
}

impl Resolution {
    pub fn tallies(&self) -> Vec<Tally> {
        vec![
            (self.to_records, "link to a record|links to records"),
            (self.to_iris, "link to an IRI|links to IRIs"),
            (self.to_placeholders, "link to a placeholder|links to placeholders"),
            (self.ambiguous, "ambiguous link|ambiguous links"),
        ]
    }
}

impl Aftermath {
    pub fn report(&self) -> impl Iterator<Item = String> {
        let changes = [
            (
                self.stored_links_changed,
                "link of an earlier record was resolved anew|links of earlier records were resolved anew",
            ),
            (
                self.statements_moved,
                "statement moved from a placeholder to its record|statements moved from placeholders to their records",
            ),
            (
                self.new_iris,
                "agent of an earlier load has a new IRI|agents of earlier loads have new IRIs",
            ),
        ];
        changes.into_iter().filter(|(count, _)| *count > 0).map(counted)
    }
}
