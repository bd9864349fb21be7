//! Whom a finding is about.

use crate::vocab::ns::{NAMESPACE, shorten};
use oxrdf::Term;
use std::fmt;

/// An agent, a name or a work that a finding is about.
#[derive(Debug)]
pub(crate) struct Party {
    pub node: Term,
    pub label: Option<String>,
    /// The control number of its MARC record.
    pub record: Option<String>,
}

/// An IRI without its brackets; anything else as N-Triples writes it.
pub(crate) fn id(term: &Term) -> String {
    match term {
        Term::NamedNode(iri) => iri.as_str().to_owned(),
        other => other.to_string(),
    }
}

impl fmt::Display for Party {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match &self.label {
            Some(label) => write!(formatter, "“{label}”")?,
            None => match &self.node {
                Term::NamedNode(iri) if iri.as_str().starts_with(NAMESPACE) => {
                    formatter.write_str(&shorten(iri.as_str()))?
                }
                node => node.fmt(formatter)?,
            },
        }
        self.record.iter().try_for_each(|record| write!(formatter, " ({record})"))
    }
}
