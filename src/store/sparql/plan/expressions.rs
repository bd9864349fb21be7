//! Rewrites expressions: to be quick, to be bounded, and to order terms as `ORDER BY` does.

use super::walk;
use crate::store::sparql::program::{MAX, MIN, REPLACE_OPERAND};
use oxrdf::{Literal, NamedNode, Variable};
use spargebra::algebra::{
    AggregateExpression, AggregateFunction, Expression, Function, GraphPattern,
};
use std::mem;

#[derive(Default)]
struct Rewriter {
    replace_sites: u16,
    concatenations: usize,
}

pub(super) fn rewrite(pattern: &mut GraphPattern) {
    Rewriter::default().pattern(pattern);
}

impl Rewriter {
    fn pattern(&mut self, pattern: &mut GraphPattern) {
        if let GraphPattern::Group { aggregates, .. } = pattern {
            aggregates.iter_mut().for_each(|(_, aggregate)| use_total_order(aggregate));
        }
        walk::children_mut(pattern).into_iter().for_each(|child| self.pattern(child));
        walk::expressions_mut(pattern).into_iter().for_each(|test| self.expression(test));
        self.drop_languages(pattern);
    }

    /// `GROUP_CONCAT` gives a plain string. Oxigraph's keeps a language that all its parts share.
    fn drop_languages(&mut self, pattern: &mut GraphPattern) {
        let GraphPattern::Group { aggregates, .. } = pattern else { return };
        let mut renamed = Vec::new();
        for (variable, aggregate) in aggregates {
            if let AggregateExpression::FunctionCall {
                name: AggregateFunction::GroupConcat { .. },
                ..
            } = aggregate
            {
                self.concatenations += 1;
                let tagged = Variable::new_unchecked(format!("text {}", self.concatenations));
                renamed.push((mem::replace(variable, tagged.clone()), tagged));
            }
        }
        for (variable, tagged) in renamed {
            let expression = Expression::FunctionCall(Function::Str, vec![tagged.into()]);
            *pattern =
                GraphPattern::Extend { inner: Box::new(mem::take(pattern)), variable, expression };
        }
    }

    fn expression(&mut self, expression: &mut Expression) {
        use Expression as E;
        walk::operands_mut(expression).into_iter().for_each(|operand| self.expression(operand));
        let is_iri = |expression: &E| matches!(expression, E::NamedNode(_));
        match expression {
            E::Exists(pattern) => self.pattern(pattern),
            // An IRI equals only itself, and that test compares two numbers.
            E::Equal(a, b) if is_iri(a) || is_iri(b) => {
                *expression = E::SameTerm(Box::new(take(a)), Box::new(take(b)));
            }
            E::In(left, list) if !list.is_empty() && list.iter().all(is_iri) => {
                let tests = list.drain(..).map(|iri| E::SameTerm(left.clone(), Box::new(iri)));
                *expression = walk::balanced(tests.collect(), E::Or).unwrap_or_else(no);
            }
            E::FunctionCall(Function::Replace, arguments) => {
                self.replace_sites = self.replace_sites.wrapping_add(1);
                for (which, place) in [(0, 0), (1, 2)] {
                    let slot = Literal::from(u32::from(self.replace_sites) * 2 + which);
                    let measure = Function::Custom(NamedNode::new_unchecked(REPLACE_OPERAND));
                    let operand = take(&mut arguments[place]);
                    arguments[place] = E::FunctionCall(measure, vec![slot.into(), operand]);
                }
            }
            _ => {}
        }
    }
}

fn no() -> Expression {
    Literal::from(false).into()
}

fn take(expression: &mut Expression) -> Expression {
    mem::replace(expression, Expression::Coalesce(Vec::new()))
}

fn use_total_order(aggregate: &mut AggregateExpression) {
    let AggregateExpression::FunctionCall { name, .. } = aggregate else { return };
    let own = match name {
        AggregateFunction::Min => MIN,
        AggregateFunction::Max => MAX,
        _ => return,
    };
    *name = AggregateFunction::Custom(NamedNode::new_unchecked(own));
}
