//! The summary of a load, in words.

use crate::input::record::Kind;
use crate::input::tally::{counted, listed};
use std::fmt;
use std::sync::{Arc, OnceLock};

/// Asks a [`Reader`](crate::input::Reader) for a summary, which costs a little time and memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct SummaryRequest {
    /// The summary is also the last of the notices.
    pub(in crate::input) is_told: bool,
    pub(in crate::input) result: Arc<OnceLock<Summary>>,
}

impl SummaryRequest {
    pub fn told() -> Self {
        Self { is_told: true, ..Self::default() }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Summary {
    pub(super) has_statements: bool,
    pub(super) agents: [u64; Kind::ALL.len()],
    /// Those that links name and no record describes.
    pub(super) placeholders: u64,
    pub(super) links: u64,
    pub(super) has_deletions: bool,
    /// The commonest properties between agents that lead to no term of Kindred's.
    pub(super) unrecognized: Vec<(String, u64)>,
    /// The links that `--assume-agents` would add.
    pub(super) assumable: u64,
    /// The input was too large to remember every agent.
    pub(super) is_estimate: bool,
}

impl Summary {
    /// Whether the input holds statements or records, but no agent and no link.
    pub fn understood_nothing(&self) -> bool {
        self.has_statements
            && !self.has_deletions
            && self.links + self.placeholders == 0
            && self.agents.iter().all(|count| *count == 0)
    }

    fn recognized(&self) -> String {
        let links = counted((self.links, "link|links"));
        let kinds = listed(&Kind::ALL.map(|kind| (self.agents[kind as usize], kind.words())));
        let about = if self.is_estimate { "about " } else { "" };
        let agents = counted((self.agents.iter().sum(), "agent|agents"));
        let described = format!("Recognized {about}{agents} ({kinds}) and {links}");
        match (kinds.is_empty(), self.placeholders) {
            (true, 0) => format!("Recognized {links}, and no agent whose kind is given"),
            (true, named) => {
                format!("Recognized {links} among {}", counted((named, "agent|agents")))
            }
            (false, 0) => described,
            (false, named) => {
                let words = "more agent is named only in links|more agents are named only in links";
                format!("{described}; {}", counted((named, words)))
            }
        }
    }

    /// One line of ASCII, for a header.
    pub fn as_header(&self) -> String {
        let line = self.to_string().replace('\n', "; ");
        percent_encoding::utf8_percent_encode(&line, percent_encoding::CONTROLS).to_string()
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if self.understood_nothing() {
            formatter.write_str("warning: no agent and no link was recognized in the input")?;
        } else if !self.has_statements {
            formatter.write_str("The input holds no statements")?;
        } else {
            formatter.write_str(&self.recognized())?;
        }
        if !self.unrecognized.is_empty() {
            let named =
                self.unrecognized.iter().map(|(name, count)| format!("{name:.200} ({count})"));
            let named = named.collect::<Vec<_>>().join(", ");
            write!(formatter, "\nNot recognized between agents: {named}")?;
        }
        if self.assumable > 0 {
            let links = counted((self.assumable, "link|links"));
            write!(formatter, "\n--assume-agents would add {links}")?;
        }
        Ok(())
    }
}
