//! The functions and aggregates that the planner plants.

use super::order::compare;
use crate::budget;
use crate::error::Error;
use crate::store::sparql::program::{MAX, MIN, REPLACE_OPERAND};
use oxrdf::{NamedNode, Term};
use spareval::{AggregateFunctionAccumulator, QueryEvaluator};
use std::cell::RefCell;
use std::cmp::Ordering;

/// `REPLACE` can put its replacement at every position of its text, all in one step.
const MAX_REPLACE_PRODUCT: usize = 256 << 20;

thread_local! {
    /// The latest lengths of the text and the replacement at each `REPLACE` of the query.
    static LENGTHS: RefCell<Vec<[usize; 2]>> = const { RefCell::new(Vec::new()) };
}

/// The evaluator for one query on this thread.
pub(super) fn evaluator() -> QueryEvaluator {
    LENGTHS.with_borrow_mut(Vec::clear);
    let extreme = |wanted| {
        move || -> Box<dyn AggregateFunctionAccumulator + Send + Sync> {
            Box::new(Extreme { wanted, best: None })
        }
    };
    QueryEvaluator::new()
        .without_optimizations()
        .with_custom_function(NamedNode::new_unchecked(REPLACE_OPERAND), measure_operand)
        .with_custom_aggregate_function(NamedNode::new_unchecked(MIN), extreme(Ordering::Less))
        .with_custom_aggregate_function(NamedNode::new_unchecked(MAX), extreme(Ordering::Greater))
}

/// Takes a slot and an operand, and has the operand's value. The slot is twice the number of the
/// `REPLACE`, plus one for its replacement.
fn measure_operand(arguments: &[Term]) -> Option<Term> {
    budget::checkpoint();
    let [Term::Literal(slot), operand @ Term::Literal(text)] = arguments else { return None };
    let slot = slot.value().parse::<u32>().ok()?;
    let site = usize::from(u16::try_from(slot / 2).ok()?);
    let [text_length, replacement_length] = LENGTHS.with_borrow_mut(|lengths| {
        lengths.resize(lengths.len().max(site + 1), [0; 2]);
        lengths[site][slot as usize % 2] = text.value().len();
        lengths[site]
    });
    if text_length.saturating_mul(replacement_length) > MAX_REPLACE_PRODUCT {
        budget::or_unwind(Err(Error::limit(format!(
            "the result of REPLACE could pass the limit of {} MiB",
            MAX_REPLACE_PRODUCT >> 20
        ))))
    }
    Some(operand.clone())
}

struct Extreme {
    wanted: Ordering,
    best: Option<Term>,
}

impl AggregateFunctionAccumulator for Extreme {
    fn accumulate(&mut self, term: Term) {
        if self
            .best
            .as_ref()
            .is_none_or(|best| compare(term.as_ref(), best.as_ref()) == self.wanted)
        {
            self.best = Some(term);
        }
    }

    fn finish(&mut self) -> Option<Term> {
        self.best.take()
    }
}
