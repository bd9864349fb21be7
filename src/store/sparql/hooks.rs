//! Functions that the planner plants in a query, to get a say inside Oxigraph's loops.

use crate::budget;
use crate::error::Error;
use oxrdf::{Literal, NamedNode, Term};
use spargebra::algebra::{Expression, Function};
use std::cell::RefCell;

const CHECKPOINT: &str = "urn:kindred:function:checkpoint";
const REPLACE_OPERAND: &str = "urn:kindred:function:replace-operand";

/// `REPLACE` can put its replacement at every position of its text, all in one step.
const MAX_REPLACE_PRODUCT: usize = 256 << 20;

thread_local! {
    /// The latest lengths of the text and the replacement at each `REPLACE` of the query.
    static LENGTHS: RefCell<Vec<[usize; 2]>> = const { RefCell::new(Vec::new()) };
}

type Hook = fn(&[Term]) -> Option<Term>;

/// The functions to register, for one evaluation on this thread.
pub(super) fn functions() -> [(NamedNode, Hook); 2] {
    LENGTHS.with_borrow_mut(Vec::clear);
    let checkpoint: Hook = |_| {
        budget::checkpoint();
        None
    };
    [(CHECKPOINT, checkpoint), (REPLACE_OPERAND, measure_operand)]
        .map(|(name, hook)| (NamedNode::new_unchecked(name), hook))
}

fn call(name: &str, arguments: Vec<Expression>) -> Expression {
    Expression::FunctionCall(Function::Custom(NamedNode::new_unchecked(name)), arguments)
}

/// Checks the budget, and has no value.
pub(super) fn checkpoint() -> Expression {
    call(CHECKPOINT, Vec::new())
}

/// Has the value of `operand`: the text (0) or the replacement (1) of the `REPLACE` numbered `site`.
pub(super) fn replace_operand(site: u16, which: u32, operand: Expression) -> Expression {
    call(REPLACE_OPERAND, vec![Literal::from(u32::from(site) * 2 + which).into(), operand])
}

fn measure_operand(arguments: &[Term]) -> Option<Term> {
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
