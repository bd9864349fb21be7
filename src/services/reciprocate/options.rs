//! What the user has chosen.

use oxrdf::{NamedNode, NamedNodeRef};

use super::profile::Profile;
use super::write::Container;
use crate::input::ReadOptions;
use crate::vocab::Vocabulary;
use crate::vocab::ns::k;

#[derive(Default)]
pub(crate) struct Options {
    pub reading: ReadOptions,
    pub profile: Profile,
    /// The code that goes into 040 `$d`.
    pub agency: Option<String>,
    /// Write only the records that gain a field.
    pub changed_only: bool,
    /// None for the input's own.
    pub container: Option<Container>,
    /// The designators that may be added; empty for all.
    pub only: Vec<NamedNode>,
    pub except: Vec<NamedNode>,
}

impl Options {
    /// Choosing a designator chooses those below it, except that related agent means the bare link.
    pub(super) fn allows(&self, designator: NamedNodeRef<'_>) -> bool {
        let covers = |chosen: &NamedNode| match *chosen == k::RELATED_AGENT {
            true => designator == k::RELATED_AGENT,
            false => Vocabulary::in_force().is_at_or_below(designator, chosen.as_ref()),
        };
        (self.only.is_empty() || self.only.iter().any(covers)) && !self.except.iter().any(covers)
    }
}
