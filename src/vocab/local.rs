//! Kindred's vocabulary with an agency's own on top, as one to look terms up in.

#![allow(dead_code)]

use super::compile::compile;
use super::ns;
use super::source::SourceText;
use super::vocabulary::Vocabulary;
use crate::error::{Error, Result};
use oxrdf::Triple;

impl Vocabulary {
    /// This vocabulary under the one that the sources define. Call it again to add another.
    ///
    /// The result is never freed, because terms are borrowed for as long as the process runs.
    pub(crate) fn extended(&'static self, sources: &[SourceText]) -> Result<&'static Self> {
        let local = compile(sources, || self).map_err(Error::input)?;
        let ours = &local.metadata;
        for theirs in self.with_bases().map(|vocabulary| &vocabulary.metadata) {
            if theirs.namespace == ours.namespace || theirs.prefix == ours.prefix {
                let cause = format!("its namespace or prefix is already that of {}", theirs.name);
                return Err(Error::input(cause).at(&ours.name));
            }
        }
        Ok(Box::leak(Box::new(local)))
    }

    /// The graphs of the local vocabularies, whose axioms inference needs.
    pub(crate) fn local_triples(&self) -> Vec<Triple> {
        let local = self.with_bases().filter(|vocabulary| vocabulary.base.is_some());
        local.flat_map(Self::graph).collect()
    }

    /// As [`ns::expand`], with the local prefixes too.
    pub(crate) fn expand(&self, name: &str) -> String {
        let expand_in = |vocabulary: &Self| {
            let local = name.strip_prefix(&vocabulary.metadata.prefix)?.strip_prefix(':')?;
            Some(format!("{}{local}", vocabulary.metadata.namespace))
        };
        self.with_bases().find_map(expand_in).unwrap_or_else(|| ns::expand(name))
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
        let iri = |name| NamedNode::new_unchecked(both.expand(name));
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
