//! Kindred's vocabulary with an agency's own on top, as one to look terms up in.
//!
//! A process has one such vocabulary in force, which the command line adopts before it reads
//! anything. A store's inferences do not depend on that: it keeps the axioms in its own graph.

use super::compile::compile;
use super::ns;
use super::source::SourceText;
use super::vocabulary::Vocabulary;
use crate::error::{Error, Result};
use oxrdf::{BlankNode, NamedOrBlankNode, Term, Triple};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Mutex, OnceLock, PoisonError};

static ADOPTED: OnceLock<(LocalSources, &'static Vocabulary)> = OnceLock::new();

/// The TOML of one vocabulary, by the name of each file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct SourceFiles(BTreeMap<String, String>);

impl SourceFiles {
    pub fn add(&mut self, name: String, text: String) {
        self.0.insert(name, text);
    }

    pub fn texts(&self) -> Vec<SourceText<'_>> {
        self.0.iter().map(|(name, text)| SourceText { name, text }).collect()
    }
}

/// Local vocabularies, each of which may build on those before it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct LocalSources(Vec<SourceFiles>);

impl FromIterator<SourceFiles> for LocalSources {
    fn from_iter<I: IntoIterator<Item = SourceFiles>>(vocabularies: I) -> Self {
        Self(vocabularies.into_iter().collect())
    }
}

impl fmt::Display for LocalSources {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let names = self.0.iter().flat_map(|files| files.0.keys().map(String::as_str));
        let names = Vec::from_iter(names).join(", ");
        formatter.write_str(if names.is_empty() { "none" } else { &names })
    }
}

impl LocalSources {
    /// Terms are borrowed for as long as the process runs, so the same sources are compiled once.
    pub fn compile(&self) -> Result<&'static Vocabulary> {
        static COMPILED: Mutex<Vec<(LocalSources, &'static Vocabulary)>> = Mutex::new(Vec::new());
        let mut compiled = COMPILED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, vocabulary)) = compiled.iter().find(|(sources, _)| sources == self) {
            return Ok(vocabulary);
        }
        let mut vocabulary = Vocabulary::builtin();
        for files in &self.0 {
            vocabulary = vocabulary.extended(&files.texts())?;
        }
        compiled.push((self.clone(), vocabulary));
        Ok(vocabulary)
    }

    /// Puts the vocabularies in force. Tables are built from them on first use, so this comes first.
    pub fn adopt(self) -> Result<()> {
        let vocabulary = self.compile()?;
        if ADOPTED.get_or_init(|| (self.clone(), vocabulary)).0 != self {
            return Err(Error::usage("another vocabulary is in force in this process"));
        }
        let locals = vocabulary.locals().map(|local| &local.metadata);
        ns::declare(locals.map(|local| (&*local.prefix, &*local.namespace)).collect());
        Ok(())
    }

    pub fn adopted() -> Option<&'static Self> {
        ADOPTED.get().map(|(sources, _)| sources)
    }
}

impl Vocabulary {
    /// The vocabulary in force: Kindred's own, under any that have been adopted.
    pub(crate) fn in_force() -> &'static Self {
        ADOPTED.get().map_or_else(Self::builtin, |(_, vocabulary)| vocabulary)
    }

    /// This vocabulary under the one that the sources define.
    fn extended(&'static self, sources: &[SourceText]) -> Result<&'static Self> {
        let local = compile(sources, || self).map_err(Error::input)?;
        let ours = &local.metadata;
        for theirs in self.with_bases().map(|vocabulary| &vocabulary.metadata) {
            if theirs.namespace == ours.namespace
                || theirs.prefix == ours.prefix
                || theirs.name == ours.name
            {
                let cause =
                    format!("its name, namespace or prefix is already that of {}", theirs.name);
                return Err(
                    Error::input(cause).at(sources.first().map_or("", |source| source.name))
                );
            }
        }
        Ok(Box::leak(Box::new(local)))
    }

    pub(crate) fn is_local(&self) -> bool {
        self.base.is_some()
    }

    /// This vocabulary and those that it builds on, without Kindred's own.
    pub(crate) fn locals(&self) -> impl Iterator<Item = &Self> {
        self.with_bases().filter(|vocabulary| vocabulary.is_local())
    }

    /// The graphs of the local vocabularies, whose axioms inference needs.
    pub(crate) fn local_triples(&self) -> Vec<Triple> {
        let mut triples = Vec::new();
        for local in self.locals() {
            // Two vocabularies may label their blank nodes alike.
            let set_apart = |node: &mut BlankNode| {
                *node = BlankNode::new_unchecked(format!(
                    "{}--{}",
                    local.metadata.prefix,
                    node.as_str()
                ));
            };
            for mut triple in local.graph() {
                if let NamedOrBlankNode::BlankNode(node) = &mut triple.subject {
                    set_apart(node);
                }
                if let Term::BlankNode(node) = &mut triple.object {
                    set_apart(node);
                }
                triples.push(triple);
            }
        }
        triples
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use oxrdf::NamedNode;

    fn extended(base: &'static Vocabulary, name: &str, label: &str) -> Result<&'static Vocabulary> {
        let text = format!(
            "[vocabulary]\nname = '{name}'\nprefix = '{name}'\ntitle = 'T'\n\
             namespace = 'http://example.org/{name}/'\n\
             [[designator]]\nterm = 'mate'\nlabel = '{label}'\ndefinition = 'D'\n\
             subject = 'k:Person'\nobject = 'k:Person'\nreciprocal = 'mate'"
        );
        base.extended(&[SourceText { name, text: &text }])
    }

    #[test]
    fn several_local_vocabularies_answer_as_one() {
        let guild = extended(Vocabulary::builtin(), "guild", "benchmate").unwrap();
        let both = extended(guild, "navy", "shipmate").unwrap();
        let iri = |name: &str| match name.split_once(':') {
            Some((local, term)) if local != "k" => format!("http://example.org/{local}/{term}"),
            _ => ns::expand(name),
        };
        let iri = |name| NamedNode::new_unchecked(iri(name));
        for (name, label) in
            [("guild:mate", "benchmate"), ("navy:mate", "shipmate"), ("k:parent", "child")]
        {
            assert_eq!(both.reciprocal(iri(name).as_ref()).unwrap().label, label);
        }
        assert!(both.is_unknown(iri("guild:mates").as_ref()));
        assert_eq!(both.all_terms().count(), Vocabulary::builtin().terms().count() + 2);
        assert_eq!(both.local_triples().len(), 2 * guild.graph().len());

        let fault = |name, label| extended(both, name, label).unwrap_err().to_string();
        assert!(fault("club", "benchmate").contains("duplicate label"));
        assert!(fault("guild", "other").contains("already"));
    }
}
