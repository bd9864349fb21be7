//! The terms of a vocabulary, with every name resolved.

use super::ns::owl;
use indexmap::IndexMap;
use oxrdf::{NamedNode, NamedNodeRef};
use serde::Deserialize;
use std::fmt;

#[derive(Deserialize, Clone, Debug)]
#[serde(deny_unknown_fields)]
pub(crate) struct Metadata {
    /// The stem of the output files.
    pub name: String,
    pub namespace: String,
    pub prefix: String,
    pub title: String,
    /// The language of the labels, definitions and notes, other than those of a translation.
    #[serde(default = "english")]
    pub language: String,
    pub description: Option<String>,
    pub version: Option<String>,
    /// Versions whose IRIs must go on working.
    #[serde(default)]
    pub earlier_versions: Vec<String>,
    #[serde(default, deserialize_with = "date")]
    pub created: Option<String>,
    #[serde(default, deserialize_with = "date")]
    pub modified: Option<String>,
    pub creator: Option<String>,
    pub license: Option<String>,
    #[serde(default)]
    pub sources: Vec<String>,
    #[serde(default)]
    pub notes: Vec<String>,
}

fn english() -> String {
    "en".to_owned()
}

/// A date with or without quotation marks: TOML has both.
fn date<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    Ok(Some(match toml::Value::deserialize(deserializer)? {
        toml::Value::String(text) => text,
        toml::Value::Datetime(date) => date.to_string(),
        other => other.to_string(),
    }))
}

impl Metadata {
    /// Versions and sets stand beside `…/terms/`, as the routes do, and else inside the namespace.
    fn document_iri(&self, path: &str) -> NamedNode {
        NamedNode::new_unchecked(match self.namespace.strip_suffix("/terms/") {
            Some(root) => format!("{root}/vocab/{path}"),
            None => format!("{}/{path}", self.namespace.trim_end_matches(['#', '/'])),
        })
    }

    pub fn version_iri(&self) -> Option<NamedNode> {
        Some(self.document_iri(self.version.as_ref()?))
    }

    pub fn translation_iri(&self, language: &str) -> NamedNode {
        self.document_iri(&format!("languages/{language}"))
    }

    pub fn set_iri(&self, set: &str) -> NamedNode {
        self.document_iri(&format!("sets/{set}"))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Set {
    pub name: String,
    pub title: String,
    pub description: String,
    pub provisional: bool,
    /// The version that added the set, unless the first had it.
    pub since: Option<String>,
    /// The super-property of each designator of the set that names no other.
    pub top: Option<NamedNode>,
}

#[derive(Deserialize, Clone, Copy, Debug, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Kind {
    Class,
    Object,
    Datatype,
    Annotation,
}

impl Kind {
    pub fn owl_type(self) -> NamedNodeRef<'static> {
        match self {
            Self::Class => owl::CLASS,
            Self::Object => owl::OBJECT_PROPERTY,
            Self::Datatype => owl::DATATYPE_PROPERTY,
            Self::Annotation => owl::ANNOTATION_PROPERTY,
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Class => "class",
            Self::Object => "object property",
            Self::Datatype => "datatype property",
            Self::Annotation => "annotation property",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub iri: NamedNode,
    /// The local name, or for a reused term its prefixed name.
    pub name: String,
    pub kind: Kind,
    pub label: String,
    pub definition: String,
    pub note: Option<String>,
    pub set: String,
    pub sections: Vec<String>,
    pub frad: Vec<String>,
    pub see_also: Vec<NamedNode>,
    /// Super-classes or super-properties.
    pub parents: Vec<NamedNode>,
    /// The domain; several classes are a union.
    pub subject: Vec<NamedNode>,
    /// The range; several classes are a union.
    pub object: Vec<NamedNode>,
    /// Another vocabulary defines the term, and `definition` says how this one uses it.
    pub reused: bool,
    /// A plain property that holds both ways. A designator says so by its reciprocal.
    pub symmetric: bool,
    pub designator: Option<Designator>,
    pub place: Place,
}

/// What a relationship with a reciprocal has beyond a plain property.
#[derive(Clone, Debug)]
pub(crate) struct Designator {
    /// The term itself, when it is symmetric.
    pub reciprocal: NamedNode,
    /// A clause with the placeholders `{subject}` and `{object}`.
    pub sentence: String,
    pub listed_under: Option<NamedNode>,
    pub older_labels: Vec<String>,
    /// Not empty when the designator joins two names of one agent: the kinds of that agent.
    pub names_of: Vec<NamedNode>,
    /// A link and the same link the other way round contradict each other.
    pub one_way: bool,
    /// Both ends are the same one of the allowed kinds.
    pub same_kind: bool,
    /// Another kind of agent at an end is a warning and not a violation.
    pub advisory_ends: bool,
}

impl Designator {
    /// The link in words, with the two names in their places.
    pub fn in_words(&self, subject: &str, object: &str) -> String {
        fill_sentence(&self.sentence, subject, object)
    }
}

pub(super) fn fill_sentence(sentence: &str, subject: &str, object: &str) -> String {
    // Split first, so that a name that contains a placeholder stays as it is.
    let pieces = sentence.split("{subject}");
    let pieces: Vec<_> = pieces.map(|piece| piece.replace("{object}", object)).collect();
    pieces.join(subject)
}

/// Terms in one more language. They may be those of the vocabulary that this one builds on.
#[derive(Clone, Debug)]
pub(crate) struct Translation {
    pub language: String,
    /// Who made it, and from what.
    pub notes: Vec<String>,
    pub terms: IndexMap<NamedNode, Wording>,
}

#[derive(Clone, Debug)]
pub(crate) struct Wording {
    pub label: String,
    /// Other words for the term, such as its feminine form.
    pub other_labels: Vec<String>,
    pub definition: Option<String>,
    pub sentence: Option<String>,
    pub place: Place,
}

impl Wording {
    pub fn labels(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&self.label).chain(&self.other_labels).map(String::as_str)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub file: String,
    pub line: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}", self.file, self.line)
    }
}

/// Everything that is wrong with a set of source files, a line each.
#[derive(Debug, Default)]
pub(crate) struct Problems(Vec<(Place, String)>);

impl Problems {
    pub(super) fn add(&mut self, place: &Place, cause: impl Into<String>) {
        self.0.push((place.clone(), cause.into()));
    }

    pub(super) fn into_result(mut self) -> Result<(), Self> {
        self.0.sort();
        self.0.dedup();
        if self.0.is_empty() { Ok(()) } else { Err(self) }
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let lines: Vec<_> =
            self.0.iter().map(|(place, cause)| format!("{place}: {cause}")).collect();
        formatter.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Problems {}
