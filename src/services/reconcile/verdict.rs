//! Which candidate, if any, is clear enough to be matched with nobody looking.

use super::details::Evidence;
use crate::services::search::{Hit, Likeness, text};

pub(super) struct Candidate {
    pub hit: Hit,
    /// One for each property of the query.
    pub evidence: Vec<Evidence>,
}

impl Candidate {
    fn count(&self, wanted: Evidence) -> usize {
        self.evidence.iter().filter(|evidence| **evidence == wanted).count()
    }

    /// The name's score, of which the properties decide two fifths.
    pub fn score(&self) -> f32 {
        if self.evidence.is_empty() {
            return self.hit.score;
        }
        let balance = self.count(Evidence::Agrees) as f32 - self.count(Evidence::Differs) as f32;
        self.hit.score * (0.8 + 0.2 * balance / self.evidence.len() as f32)
    }

    /// `James, Henry` is not `Henry, James`, though word order counts for nothing else.
    fn has_other_surname(&self, query: &str) -> bool {
        let surname = |name: &str| Some(text::unordered(text::bare(name).split_once(',')?.0));
        surname(query).zip(surname(&self.hit.name)).is_some_and(|(given, known)| given != known)
    }
}

/// The scores of candidates that are in order, the match first if there is one. OpenRefine sorts by
/// score and looks for a match in the first alone, so no other may reach its score.
pub(super) fn scores(candidates: &[Candidate], has_match: bool) -> Vec<u8> {
    let mut scores = Vec::from_iter(candidates.iter().map(|one| one.score().round() as u8));
    if let (true, [first, others @ ..]) = (has_match, &mut scores[..]) {
        *first = others.iter().map(|score| score + 1).fold(*first, u8::max).min(100);
        others.iter_mut().for_each(|score| *score = (*score).min(99));
    }
    scores
}

/// The position of the match among all the candidates that could be one.
pub(super) fn clear_match(query: &str, candidates: &[Candidate]) -> Option<usize> {
    let is_identified =
        candidates.iter().any(|candidate| candidate.hit.likeness == Likeness::Identifier);
    let is_one_word = text::words(query).len() == 1;
    let is_contender = |candidate: &Candidate| match candidate.hit.likeness {
        Likeness::Identifier | Likeness::WholeName => true,
        Likeness::BareName => !is_identified,
        Likeness::Words | Likeness::Near => false,
    };
    let (position, best) = (candidates.iter().enumerate())
        .filter(|(_, candidate)| {
            is_contender(candidate) && (is_identified || !candidate.has_other_surname(query))
        })
        .max_by_key(|(_, candidate)| {
            (candidate.count(Evidence::Agrees), !candidate.hit.is_placeholder)
        })?;

    let is_rival = |other: &Candidate| {
        if other.hit.is_placeholder && !best.hit.is_placeholder && other.hit.label == best.hit.label
        {
            return false;
        }
        // `Robert Browning` may be short for `Browning, Robert Barrett` as well as for one with dates.
        let may_be_meant = other.hit.likeness == Likeness::Words
            && best.hit.likeness == Likeness::BareName
            && (is_one_word || other.hit.kind == best.hit.kind);
        may_be_meant || is_contender(other) && (is_identified || !other.has_other_surname(query))
    };
    let is_beaten = |rival: &Candidate| {
        rival.count(Evidence::Agrees) < best.count(Evidence::Agrees)
            && (rival.hit.is_placeholder || !best.hit.is_placeholder)
    };
    let mut rivals =
        candidates.iter().filter(|other| other.hit.node != best.hit.node && is_rival(other));
    (best.count(Evidence::Differs) == 0 && rivals.all(is_beaten)).then_some(position)
}
