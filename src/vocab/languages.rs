//! A term in the reader's language.

use super::model::{Term, Translation, Wording, fill_sentence};
use super::vocabulary::Vocabulary;

/// What to show for a term.
#[derive(Clone, Copy)]
pub(crate) struct Words<'a> {
    /// The language of the label, for a `lang` attribute.
    pub language: &'a str,
    pub label: &'a str,
    /// In the label's language, if there is one in it.
    pub definition: Option<&'a str>,
    sentence: Option<&'a str>,
}

impl Words<'_> {
    /// A link in words. Where the language has no sentence, the label stands between the names.
    pub fn in_words(&self, subject: &str, object: &str) -> String {
        match self.sentence {
            Some(sentence) => fill_sentence(sentence, subject, object),
            None => format!("{subject} – {}: {object}", self.label),
        }
    }
}

/// Whether the two are one language, whatever their regions.
fn is_same_language(a: &str, b: &str) -> bool {
    let primary = |tag: &str| tag.split('-').next().unwrap_or_default().to_ascii_lowercase();
    primary(a) == primary(b)
}

impl Vocabulary {
    /// This vocabulary's translations, then those of the one it builds on.
    pub(super) fn all_translations(&self) -> impl Iterator<Item = &Translation> {
        self.with_bases().flat_map(|vocabulary| &vocabulary.translations)
    }

    /// The term in the first of the reader's languages that has it, or else as its source gives it.
    /// `de-CH` takes `de-CH` if there is that, and else any German.
    pub(crate) fn words<'a>(&'a self, term: &'a Term, wanted: &[impl AsRef<str>]) -> Words<'a> {
        let original = Words {
            language: &self.defining(term).metadata.language,
            label: &term.label,
            definition: Some(&term.definition),
            sentence: term.designator.as_ref().map(|designator| designator.sentence.as_str()),
        };
        let translated = self.all_translations().filter_map(|translation| {
            let Wording { label, definition, sentence, .. } = translation.terms.get(&term.iri)?;
            Some(Words {
                language: &translation.language,
                label,
                definition: definition.as_deref(),
                sentence: sentence.as_deref(),
            })
        });
        let choices: Vec<_> = std::iter::once(original).chain(translated).collect();
        let best = wanted.iter().map(AsRef::as_ref).find_map(|tag| {
            let exact = choices.iter().find(|words| words.language.eq_ignore_ascii_case(tag));
            exact.or_else(|| choices.iter().find(|words| is_same_language(words.language, tag)))
        });
        best.copied().unwrap_or(original)
    }

    /// Every label and other label in a translation, with its language and its term.
    pub(crate) fn translated_labels(&self) -> impl Iterator<Item = (&str, &str, &Term)> {
        self.all_translations().flat_map(move |translation| {
            let terms = translation.terms.iter();
            let terms =
                terms.filter_map(|(iri, wording)| Some((self.term(iri.as_ref())?, wording)));
            terms.flat_map(move |(term, wording)| {
                wording.labels().map(move |label| (translation.language.as_str(), label, term))
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::vocab::ns::NAMESPACE;
    use oxrdf::NamedNode;
    use std::collections::HashMap;

    #[test]
    fn the_first_language_that_has_the_term_wins() {
        let vocabulary = Vocabulary::builtin();
        let iri = NamedNode::new_unchecked(format!("{NAMESPACE}successor"));
        let term = vocabulary.term(iri.as_ref()).unwrap();
        let label = |wanted: &[&str]| vocabulary.words(term, wanted).label;
        assert_eq!(label(&["sv", "FR-ca", "de"]), "successeur");
        assert_eq!(label(&["en-GB", "de"]), "successor");
        assert_eq!(label(&["sv"]), "successor");
        assert_eq!(vocabulary.words(term, &["de"]).in_words("A", "B"), "A – Nachfolger: B");
    }

    #[test]
    fn each_language_has_all_134_and_no_word_means_two_terms() {
        let vocabulary = Vocabulary::builtin();
        let sets = ["agents", "names", "names-sketched", "deferred"];
        let listed = || vocabulary.terms().filter(|term| sets.contains(&term.set.as_str()));
        for language in ["de", "es", "fr"] {
            let has_it = |term: &&Term| vocabulary.words(term, &[language]).language == language;
            assert_eq!(listed().filter(has_it).count(), 134, "{language}");
        }
        let mut meanings: HashMap<_, _> =
            listed().map(|term| (term.label.to_lowercase(), &term.name)).collect();
        for (_, label, term) in vocabulary.translated_labels() {
            let first = meanings.entry(label.to_lowercase()).or_insert(&term.name);
            assert_eq!(**first, term.name, "{label}");
        }
    }
}
