//! A vocabulary source file, as TOML spells it. `docs/vocabulary.md` describes each key.

use super::model::{Kind, Metadata, Place};
use serde::Deserialize;
use std::collections::BTreeMap;
use toml::Spanned;

/// The name and text of one source file.
#[derive(Clone, Copy)]
pub(crate) struct SourceText<'a> {
    pub name: &'a str,
    pub text: &'a str,
}

/// Files of the repository, as part of the binary.
macro_rules! embedded {
    ($($name:literal),+ $(,)?) => {
        &[$(SourceText {
            name: $name,
            text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/", $name)),
        }),+]
    };
}
pub(super) use embedded;

impl SourceText<'_> {
    pub(super) fn place(&self, offset: usize) -> Place {
        let before = &self.text.as_bytes()[..offset.min(self.text.len())];
        Place { file: self.name.to_owned(), line: 1 + memchr::memchr_iter(b'\n', before).count() }
    }
}

#[derive(Deserialize, Default)]
#[serde(default, deny_unknown_fields)]
pub(super) struct SourceFile {
    pub vocabulary: Option<Spanned<Metadata>>,
    pub set: Vec<SetEntry>,
    pub class: Vec<Entry>,
    pub property: Vec<Entry>,
    pub reuse: Vec<Entry>,
    pub designator: Vec<Entry>,
    pub annotate: Vec<Entry>,
    pub translation: Vec<TranslationEntry>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TranslationEntry {
    pub language: Spanned<String>,
    pub note: Option<String>,
    pub terms: BTreeMap<Spanned<String>, WordingEntry>,
}

#[derive(Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "a label, a list of labels, or a table of label, definition and sentence"
)]
pub(super) enum WordingEntry {
    Labels(Texts),
    Full { label: Texts, definition: Option<String>, sentence: Option<String> },
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SetEntry {
    pub name: Spanned<String>,
    pub title: String,
    pub description: String,
    #[serde(default)]
    pub provisional: bool,
    pub since: Option<String>,
    pub top: Option<String>,
}

/// One table for every kind of term, so that a key in the wrong kind gets a message of its own.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Entry {
    pub term: Spanned<String>,
    pub label: Option<String>,
    pub definition: Option<String>,
    pub sentence: Option<String>,
    pub note: Option<String>,
    pub set: Option<String>,
    pub kind: Option<Kind>,
    pub section: Option<Texts>,
    pub subject: Option<Texts>,
    pub object: Option<Texts>,
    pub sub_class_of: Option<Texts>,
    pub sub_property_of: Option<Texts>,
    pub listed_under: Option<String>,
    pub older_labels: Option<Texts>,
    pub names_of: Option<Texts>,
    pub frad: Option<Texts>,
    pub see_also: Option<Texts>,
    pub symmetric: Option<bool>,
    pub one_way: Option<bool>,
    pub same_kind: Option<bool>,
    pub advisory_ends: Option<bool>,
    pub reciprocal: Option<Reciprocal>,
}

impl Entry {
    /// The keys that are present, other than those that every kind of entry takes.
    pub fn specific_keys(&self) -> impl Iterator<Item = &'static str> {
        [
            ("label", self.label.is_some()),
            ("definition", self.definition.is_some()),
            ("sentence", self.sentence.is_some()),
            ("set", self.set.is_some()),
            ("kind", self.kind.is_some()),
            ("section", self.section.is_some()),
            ("subject", self.subject.is_some()),
            ("object", self.object.is_some()),
            ("sub_class_of", self.sub_class_of.is_some()),
            ("sub_property_of", self.sub_property_of.is_some()),
            ("listed_under", self.listed_under.is_some()),
            ("older_labels", self.older_labels.is_some()),
            ("names_of", self.names_of.is_some()),
            ("symmetric", self.symmetric.is_some()),
            ("one_way", self.one_way.is_some()),
            ("same_kind", self.same_kind.is_some()),
            ("advisory_ends", self.advisory_ends.is_some()),
            ("reciprocal", self.reciprocal.is_some()),
        ]
        .into_iter()
        .filter_map(|(key, present)| present.then_some(key))
    }
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a string or a list of strings")]
pub(super) enum Texts {
    One(String),
    Many(Vec<String>),
}

impl Texts {
    pub fn as_slice(&self) -> &[String] {
        match self {
            Self::One(text) => std::slice::from_ref(text),
            Self::Many(texts) => texts,
        }
    }
}

pub(super) fn texts(value: &Option<Texts>) -> &[String] {
    value.as_ref().map_or(&[], Texts::as_slice)
}

pub(super) enum Reciprocal {
    /// The name of a designator with an entry of its own, or of this one when it is symmetric.
    Named(String),
    Inline(Box<Entry>),
}

// By hand, because `untagged` buffers the table and so loses its line numbers.
impl<'de> Deserialize<'de> for Reciprocal {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;
        impl<'de> serde::de::Visitor<'de> for Visitor {
            type Value = Reciprocal;

            fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                formatter.write_str("the name of a designator, or a [designator.reciprocal] table")
            }

            fn visit_str<E>(self, name: &str) -> Result<Reciprocal, E> {
                Ok(Reciprocal::Named(name.to_owned()))
            }

            fn visit_map<A: serde::de::MapAccess<'de>>(
                self,
                map: A,
            ) -> Result<Reciprocal, A::Error> {
                Deserialize::deserialize(serde::de::value::MapAccessDeserializer::new(map))
                    .map(Reciprocal::Inline)
            }
        }
        deserializer.deserialize_any(Visitor)
    }
}
