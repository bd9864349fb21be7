//! Answers a query. Rarity of words says little about names, so a score depends on the query and
//! the name alone, and means the same in every store.

use super::index::{self, Card, FIELDS, Traits};
use super::{Hit, Likeness, Query, Results, node_of, text};
use crate::budget;
use crate::error::{Error, Result};
use crate::services::agent::id_of;
use rustc_hash::FxHashMap;
use tantivy::postings::{BlockSegmentPostings, TermInfo};
use tantivy::query::{DfaWrapper, FuzzyTermQuery};
use tantivy::schema::{Field, IndexRecordOption, Value};
use tantivy::{
    DocAddress, DocId, InvertedIndexReader, Searcher, SegmentReader, TantivyDocument, Term,
};

/// What one word of the query earns, out of [`EXACT`].
const EXACT: u16 = 10;
const PREFIX: u16 = 8;
const TYPO: u16 = 7;

/// What a whole name earns, out of 100.
const IN_ORDER: f32 = 100.0;
const REORDERED: f32 = 98.0;
const BARE_IN_ORDER: f32 = 92.0;
const BARE_REORDERED: f32 = 90.0;
const WORDS: f32 = 80.0;
const IDENTIFIER_PREFIX: f32 = 40.0;
const VARIANT_FACTOR: f32 = 0.95;
/// Puts a placeholder below every described agent of the same name.
const PLACEHOLDER_FACTOR: f32 = 0.84;

const MIN_IDENTIFIER_PREFIX: usize = 5;

pub(super) fn find(searcher: &Searcher, query: Query) -> Result<Results> {
    if query.text.chars().count() > text::MAX_CHARACTERS {
        return Err(Error::limit(format!(
            "the query is longer than the limit of {} characters",
            text::MAX_CHARACTERS
        )));
    }
    let mut best = Plan::new(query, false)?.run(searcher)?;
    if best.is_empty() {
        best = Plan::new(query, true)?.run(searcher)?;
    }
    let total = best.len();
    let ranking = |a: &Found, b: &Found| {
        b.score.total_cmp(&a.score).then((a.order, a.agent).cmp(&(b.order, b.agent)))
    };
    let end = query.offset.saturating_add(query.limit);
    if end < total {
        best.select_nth_unstable_by(end, ranking);
        best.truncate(end);
    }
    best.sort_unstable_by(ranking);
    let hits = best.iter().skip(query.offset).map(|found| found.hit(searcher));
    Ok(Results { total, hits: hits.collect::<Result<_>>()? })
}

/// A name that fits.
#[derive(Clone, Copy)]
struct Found {
    address: DocAddress,
    agent: u64,
    order: u64,
    score: f32,
    likeness: Likeness,
    is_placeholder: bool,
    is_variant: bool,
}

impl Found {
    fn hit(&self, searcher: &Searcher) -> Result<Hit> {
        let document: TantivyDocument = searcher.doc(self.address)?;
        let card = document.get_first(FIELDS.card).and_then(|card| card.as_str());
        let Card { id, kind, label, name } =
            serde_json::from_str(card.unwrap_or_default()).map_err(Error::io)?;
        let node = match id.strip_prefix("_:") {
            Some(label) => oxrdf::BlankNode::new_unchecked(label).into(),
            None => oxrdf::NamedNode::new_unchecked(id).into(),
        };
        let name = name.unwrap_or_else(|| label.clone());
        let Self { is_placeholder, is_variant, likeness, score, .. } = *self;
        Ok(Hit { node, label, kind, name, is_variant, is_placeholder, likeness, score })
    }
}

struct Word {
    text: String,
    /// Accepts the words that are one typo away.
    typos: Option<DfaWrapper>,
}

struct Plan<'a> {
    query: Query<'a>,
    words: Vec<Word>,
    /// How many of the words a name must have.
    required: usize,
    /// Terms that settle a score by themselves.
    wholes: Vec<(Term, Likeness, f32)>,
    identifier: String,
}

/// How the words so far fit one name.
#[derive(Clone, Copy, Default)]
struct Tally {
    /// The number of the last word that it has, from 1.
    last: u16,
    words: u16,
    points: u16,
}

impl<'a> Plan<'a> {
    /// A second try also takes a typo in a prefix, and may do without some words.
    fn new(query: Query<'a>, is_second_try: bool) -> Result<Self> {
        let (fields, mut texts) = (&*FIELDS, text::words(query.text));
        let (in_order, unordered) = (index::in_order(&texts), text::unordered(query.text));
        let identifier = text::identifier(query.text);
        let mut wholes = vec![(
            Term::from_field_text(fields.identifier, &identifier),
            Likeness::Identifier,
            IN_ORDER,
        )];
        if let Some(node) = node_of(query.text.trim()) {
            let own = Term::from_field_u64(fields.agent, index::key(node.as_ref()));
            let other = Term::from_field_text(fields.identifier, &text::identifier(&id_of(&node)));
            wholes.extend([own, other].map(|term| (term, Likeness::Identifier, IN_ORDER)));
        }
        if !texts.is_empty() {
            let names = [
                (fields.whole_name, &in_order, Likeness::WholeName, IN_ORDER),
                (fields.whole_name, &unordered, Likeness::WholeName, REORDERED),
                (fields.bare_name, &in_order, Likeness::BareName, BARE_IN_ORDER),
                (fields.bare_name, &unordered, Likeness::BareName, BARE_REORDERED),
            ];
            wholes.extend(names.map(|(field, text, likeness, score)| {
                (Term::from_field_text(field, text), likeness, score)
            }));
        }
        texts.sort_unstable();
        texts.dedup();
        let count = texts.len();
        let required = match count {
            3.. if is_second_try && query.is_lenient => count.div_ceil(2),
            // There a character is a word, so a typo is a word that is missing.
            3.. if is_second_try && query.text.contains(text::is_unspaced) => count - 1,
            _ => count,
        };
        let word = |text: String| {
            // A short word is one typo from too many others, unless a second word narrows them.
            let letters = if text.contains(char::is_numeric) { 0 } else { text.chars().count() };
            let term = Term::from_field_text(fields.word, &text);
            let typos = match letters {
                5.. if is_second_try => Some(FuzzyTermQuery::new_prefix(term, 1, true)),
                _ if letters >= 4
                    || letters >= 2 && count > 1 && (letters == 3 || is_second_try) =>
                {
                    Some(FuzzyTermQuery::new(term, 1, true))
                }
                _ => None,
            };
            budget::check()?;
            Ok(Word { text, typos: typos.map(|typos| typos.automaton()).transpose()? })
        };
        let words = texts.into_iter().map(word).collect::<Result<_>>()?;
        Ok(Self { query, words, required, wholes, identifier })
    }

    /// The best name of each agent that fits.
    fn run(&self, searcher: &Searcher) -> Result<Vec<Found>> {
        let mut best = FxHashMap::<u64, Found>::default();
        for (number, segment) in (0..).zip(searcher.segment_readers()) {
            let columns = segment.fast_fields();
            let column = |name| columns.u64(name).map(|column| column.first_or_default_col(0));
            let (agents, orders, traits) =
                (column(index::AGENT)?, column(index::ORDER)?, column(index::TRAITS)?);
            let allowed = self.allowed(segment)?;
            let mut offer = |doc: DocId, likeness, score: &dyn Fn(Traits) -> f32| {
                if segment.is_deleted(doc)
                    || allowed.as_ref().is_some_and(|allowed| !allowed[doc as usize])
                {
                    return;
                }
                let traits = Traits::unpack(traits.get_val(doc));
                let Traits { is_variant, is_placeholder, .. } = traits;
                let mut score = score(traits);
                score *= if is_variant { VARIANT_FACTOR } else { 1.0 };
                score *= if is_placeholder { PLACEHOLDER_FACTOR } else { 1.0 };
                let (address, agent, order) =
                    (DocAddress::new(number, doc), agents.get_val(doc), orders.get_val(doc));
                let found =
                    Found { address, agent, order, score, likeness, is_placeholder, is_variant };
                let known = best.entry(agent).or_insert(found);
                let likeness = known.likeness.max(likeness);
                *known = Found { likeness, ..if score > known.score { found } else { *known } };
            };
            for (term, likeness, score) in &self.wholes {
                with_term(segment, term, |doc| offer(doc, *likeness, &|_| *score))?;
            }
            if self.identifier.len() >= MIN_IDENTIFIER_PREFIX
                && self.identifier.contains(char::is_numeric)
                // An address is whole: the IRI of another agent may well begin with it.
                && !self.query.text.contains("://")
            {
                with_prefix(segment, FIELDS.identifier, &self.identifier, |doc, _| {
                    offer(doc, Likeness::Near, &|_| IDENTIFIER_PREFIX);
                })?;
            }
            for (doc, tally) in self.tallies(segment)? {
                let quality = f32::from(tally.points) / f32::from(EXACT) / self.words.len() as f32;
                let likeness = if quality < 1.0 { Likeness::Near } else { Likeness::Words };
                offer(doc, likeness, &|traits| {
                    let coverage = (f32::from(tally.words) / traits.words.max(1) as f32).min(1.0);
                    WORDS * quality * (0.7 + 0.3 * coverage)
                });
            }
        }
        Ok(best.into_values().collect())
    }

    /// Which names belong to agents of the wanted classes, if any are wanted.
    fn allowed(&self, segment: &SegmentReader) -> Result<Option<Vec<bool>>> {
        let mut allowed: Option<Vec<bool>> = None;
        for choices in self.query.classes {
            let mut next = vec![false; segment.max_doc() as usize];
            for class in choices {
                with_term(segment, &Term::from_field_text(FIELDS.class, class.as_str()), |doc| {
                    next[doc as usize] =
                        allowed.as_ref().is_none_or(|allowed| allowed[doc as usize]);
                })?;
            }
            allowed = Some(next);
        }
        Ok(allowed)
    }

    /// The names that have enough of the words.
    fn tallies(&self, segment: &SegmentReader) -> Result<Vec<(DocId, Tally)>> {
        budget::reserve(segment.max_doc() as usize * size_of::<Tally>())?;
        let mut tallies = vec![Tally::default(); segment.max_doc() as usize];
        let mut enough = Vec::new();
        let inverted = segment.inverted_index(FIELDS.word)?;
        for (number, word) in (1..).zip(&self.words) {
            // A word counts once for a name, so its best form must come first.
            let mut count = |doc: DocId, points| {
                let tally = &mut tallies[doc as usize];
                if tally.last != number {
                    *tally = Tally {
                        last: number,
                        words: tally.words + 1,
                        points: tally.points + points,
                    };
                    if usize::from(tally.words) == self.required {
                        enough.push(doc);
                    }
                }
            };
            with_prefix(segment, FIELDS.word, &word.text, |doc, is_whole| {
                count(doc, if is_whole { EXACT } else { PREFIX });
            })?;
            if let Some(typos) = &word.typos {
                let mut postings = Postings::new(&inverted);
                let mut terms = inverted.terms().search(typos).into_stream()?;
                while terms.advance() {
                    postings.each(terms.value(), |doc| count(doc, TYPO))?;
                }
            }
        }
        Ok(enough.into_iter().map(|doc| (doc, tallies[doc as usize])).collect())
    }
}

/// Reads the documents of one term after another, with one set of buffers: a short prefix has thousands.
struct Postings<'a> {
    inverted: &'a InvertedIndexReader,
    blocks: Option<BlockSegmentPostings>,
}

impl<'a> Postings<'a> {
    fn new(inverted: &'a InvertedIndexReader) -> Self {
        Self { inverted, blocks: None }
    }

    fn each(&mut self, term: &TermInfo, mut each: impl FnMut(DocId)) -> Result<()> {
        budget::check()?;
        let blocks = match &mut self.blocks {
            Some(blocks) => {
                self.inverted.reset_block_postings_from_terminfo(term, blocks)?;
                blocks
            }
            none => none.insert(
                self.inverted.read_block_postings_from_terminfo(term, IndexRecordOption::Basic)?,
            ),
        };
        let mut left = term.doc_freq as usize;
        loop {
            blocks.docs().iter().copied().for_each(&mut each);
            left = left.saturating_sub(blocks.docs().len());
            if left == 0 || blocks.docs().is_empty() {
                return Ok(());
            }
            blocks.advance();
        }
    }
}

fn with_term(segment: &SegmentReader, term: &Term, each: impl FnMut(DocId)) -> Result<()> {
    let inverted = segment.inverted_index(term.field())?;
    inverted.get_term_info(term)?.map_or(Ok(()), |info| Postings::new(&inverted).each(&info, each))
}

/// `each` also learns whether the term is the prefix itself, which comes first.
fn with_prefix(
    segment: &SegmentReader,
    field: Field,
    prefix: &str,
    mut each: impl FnMut(DocId, bool),
) -> Result<()> {
    let inverted = segment.inverted_index(field)?;
    let mut postings = Postings::new(&inverted);
    let mut terms = inverted.terms().range().ge(prefix).into_stream()?;
    while terms.advance() && terms.key().starts_with(prefix.as_bytes()) {
        let is_whole = terms.key().len() == prefix.len();
        postings.each(terms.value(), |doc| each(doc, is_whole))?;
    }
    Ok(())
}
