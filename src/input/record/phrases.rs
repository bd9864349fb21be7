//! Relationships as sheets and archives word them: "is the parent of", "parentBodyOf", "hasMember".

use std::sync::LazyLock;

use oxrdf::{NamedNode, NamedNodeRef};

use super::aliases::{Aliases, Role, lookup_key};
use super::kind::Kind;
use crate::vocab::Vocabulary;
use crate::vocab::ns::k;

/// What may stand before a phrase that ends in one of `PREPOSITIONS`.
const COPULAS: [&str; 9] = ["", "isthe", "isan", "isa", "is", "wasthe", "wasan", "wasa", "was"];
const PREPOSITIONS: [&str; 6] = ["of", "by", "to", "with", "at", "in"];
/// What may stand before the name of the other agent's part.
const POSSESSIVES: [&str; 4] = ["hasan", "hasa", "has", "had"];

static ARCHIVAL: LazyLock<Aliases> = LazyLock::new(|| {
    let text = include_str!("../../../vocab/marc/archival.csv");
    Aliases::from_csv(text).unwrap_or_else(|cause| panic!("vocab/marc/archival.csv: {cause}"))
});

/// What some words say that the other agent is to the first.
#[derive(Debug, Clone)]
pub(crate) struct Relationship {
    /// Never empty: `k:relatedAgent` if the words say no more between these kinds.
    pub designators: Vec<NamedNode>,
    /// The designators say less than the words, which are worth keeping as the role.
    pub loses_meaning: bool,
}

impl Relationship {
    /// A link whose words are unknown.
    pub fn unknown() -> Self {
        Self { designators: vec![k::RELATED_AGENT.into()], loses_meaning: true }
    }

    pub fn is_specific(&self) -> bool {
        self.designators != [k::RELATED_AGENT]
    }

    /// Turns round each designator that fits these kinds only the other way. An archive that borrows
    /// another vocabulary's term, such as "member of the family", may use it from either end.
    pub fn facing(mut self, from: Kind, to: Kind) -> Self {
        for designator in &mut self.designators {
            let Some(term) = Vocabulary::in_force().term(designator.as_ref()) else { continue };
            let fits =
                |from: Kind, to: Kind| from.may_be_in(&term.subject) && to.may_be_in(&term.object);
            if to != Kind::Agent && !fits(from, to) && fits(to, from) {
                *designator = reciprocal(term.iri.as_ref()).unwrap_or_else(|| term.iri.clone());
            }
        }
        self
    }

    /// The kinds that the designator calls for at its two ends.
    pub fn kinds(&self) -> [Kind; 2] {
        let term = Vocabulary::in_force().term(self.designators[0].as_ref());
        term.map_or([Kind::Agent; 2], |term| {
            [&term.subject, &term.object].map(|end| Kind::within(end))
        })
    }
}

impl Aliases {
    /// None if the words are unknown.
    pub(crate) fn relationship(&self, words: &str, from: Kind, to: Kind) -> Option<Relationship> {
        let key = lookup_key(words);
        let with_preposition = COPULAS
            .iter()
            .filter(|_| PREPOSITIONS.iter().any(|preposition| key.ends_with(preposition)))
            .filter_map(|copula| key.strip_prefix(copula));
        let possessed = POSSESSIVES.iter().filter_map(|verb| key.strip_prefix(verb));
        let mut phrases =
            std::iter::once(key.as_str()).chain(with_preposition.clone()).chain(possessed);
        // "X of" is the reciprocal of "X".
        let reversed = || {
            let mut nouns = with_preposition.filter_map(|phrase| phrase.strip_suffix("of"));
            let forward = nouns.find_map(|noun| self.known_designators(noun, to, from))?;
            forward.into_iter().map(|designator| reciprocal(designator.as_ref())).collect()
        };
        let mut designators = phrases
            .find_map(|phrase| self.known_designators(phrase, from, to))
            .or_else(reversed)?;
        designators.retain(|designator| *designator != k::RELATED_AGENT);
        if designators.is_empty() {
            let says_nothing = ["related", "relatedagent", "associative"].contains(&key.as_str());
            return Some(Relationship { loses_meaning: !says_nothing, ..Relationship::unknown() });
        }
        Some(Relationship { designators, loses_meaning: false })
    }

    /// Empty if the words are a link, but not between these kinds.
    fn known_designators(&self, key: &str, from: Kind, to: Kind) -> Option<Vec<NamedNode>> {
        // To an archive "family" is any kinship, where to RDA it was a person's family.
        let mut links = if self.defines(key) { self } else { &ARCHIVAL }.meanings_of_key(key);
        links.retain(|meaning| meaning.role == Role::Link);
        if links.is_empty() {
            return None;
        }
        let holding = links.into_iter().filter(|meaning| meaning.holds(from, Some(to)));
        let mut designators: Vec<_> = holding.map(|meaning| meaning.term.clone()).collect();
        // Where the kinds decide between meanings and are not known, the first is the likeliest.
        designators.truncate(if from == Kind::Agent || to == Kind::Agent { 1 } else { usize::MAX });
        Some(designators)
    }
}

fn reciprocal(designator: NamedNodeRef) -> Option<NamedNode> {
    if designator == k::RELATED_AGENT {
        return Some(designator.into());
    }
    Some(Vocabulary::in_force().reciprocal(designator)?.iri.clone())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_phrase_keeps_its_direction() {
        for (words, expected) in [
            ("Mother", Some("parent")),
            ("is the parent of", Some("child")),
            ("has parent", Some("parent")),
            ("was a pupil of", Some("teacher")),
            ("grandchildOf", Some("grandparent")),
            ("is the successor of", Some("predecessor")),
            ("is the superior of", Some("hierarchicalSubordinate")),
            ("parentBodyOf", Some("hierarchicalSubordinate")),
            ("isPrecededBy", Some("predecessor")),
            ("is owned by", Some("owner")),
            ("is the provider of", Some("client")),
            ("is controlled by", Some("relatedAgent")),
            ("is parent", None),
            ("birthplace", None),
        ] {
            let found = Aliases::default().relationship(words, Kind::Agent, Kind::Agent);
            let name =
                found.as_ref().and_then(|found| found.designators[0].as_str().rsplit('/').next());
            assert_eq!(name, expected, "{words}");
        }
    }
}
