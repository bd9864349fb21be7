//! Chains of `UNION`, `||` and `&&`. The parser nests them to the left, and Oxigraph's optimizer
//! sorts all that it has gathered at each link. As balanced trees they take it near-linear time.

use spargebra::algebra::{Expression, GraphPattern};
use std::mem;

/// The branches of a chain of `UNION`.
pub(super) fn branches(mut pattern: &GraphPattern) -> Vec<&GraphPattern> {
    let mut branches = Vec::new();
    while let GraphPattern::Union { left, right } = pattern {
        branches.push(&**right);
        pattern = left;
    }
    branches.push(pattern);
    branches
}

/// The operands of a chain of `||`, or of `&&`.
pub(super) fn operands(chain: &Expression) -> Vec<&Expression> {
    let (mut operands, mut rest) = (Vec::new(), chain);
    while let Expression::Or(left, right) | Expression::And(left, right) = rest
        && mem::discriminant(rest) == mem::discriminant(chain)
    {
        operands.push(&**right);
        rest = left;
    }
    operands.push(rest);
    operands
}

/// Joins neighbours in rounds, until one is left.
pub(super) fn balanced<T>(mut items: Vec<T>, join: impl Fn(Box<T>, Box<T>) -> T) -> Option<T> {
    while items.len() > 1 {
        let mut rest = items.into_iter();
        items = Vec::new();
        while let Some(left) = rest.next() {
            items.push(match rest.next() {
                Some(right) => join(Box::new(left), Box::new(right)),
                None => left,
            });
        }
    }
    items.pop()
}
