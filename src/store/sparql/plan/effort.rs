//! Refuses what would keep Oxigraph busy while it sets a query up, which cannot be interrupted.

use super::walk;
use crate::budget;
use crate::error::{Error, ErrorKind, Result};
use spargebra::algebra::{Expression, Function, GraphPattern};

const MAX_PATTERNS: usize = 20_000;
/// In operators, and in pieces of text of 64 bytes.
const MAX_EXPRESSION_SIZE: f64 = 1e6;
/// Classes such as `\w` span all of Unicode, and counts multiply them.
const MAX_HEAVY_REGEXES: usize = 200;
const LIGHT_PER_HEAVY_REGEX: usize = 25;

#[derive(Default)]
struct Effort {
    patterns: usize,
    expression_size: f64,
    /// In light ones.
    regexes: f64,
    has_service: bool,
}

pub(super) fn check(pattern: &GraphPattern) -> Result<()> {
    let mut effort = Effort::default();
    effort.pattern(pattern, 1.0);
    if effort.has_service {
        return Err(Error::new(
            ErrorKind::Forbidden,
            "SERVICE is not supported: Kindred opens no connection that a request names",
        ));
    }
    if effort.patterns > MAX_PATTERNS {
        return Err(Error::limit(format!(
            "with its paths and lists written out, the query has more patterns than the limit of {MAX_PATTERNS}"
        )));
    }
    if effort.expression_size > MAX_EXPRESSION_SIZE {
        return Err(Error::limit(
            "IN repeats its left side for each item, which takes the query past the limit of a million terms; use BIND for that side",
        ));
    }
    if effort.regexes > (MAX_HEAVY_REGEXES * LIGHT_PER_HEAVY_REGEX) as f64 {
        return Err(Error::limit(format!(
            "the query is past the limit of {MAX_HEAVY_REGEXES} regular expressions with classes or counts"
        )));
    }
    if effort.regexes > 0.0 {
        budget::require_patience()?;
    }
    budget::spend(effort.patterns + effort.expression_size as usize)
}

impl Effort {
    fn pattern(&mut self, pattern: &GraphPattern, copies: f64) {
        match pattern {
            GraphPattern::Bgp { patterns } => self.patterns += patterns.len(),
            GraphPattern::Path { .. } => self.patterns += 1,
            GraphPattern::Service { .. } => self.has_service = true,
            _ => {}
        }
        if copies > 1.0 {
            self.expression_size += copies * own_size(pattern);
        }
        walk::children(pattern).into_iter().for_each(|child| self.pattern(child, copies));
        walk::expressions(pattern).into_iter().for_each(|test| self.expression(test, copies));
    }

    fn expression(&mut self, expression: &Expression, copies: f64) {
        let bytes = match expression {
            Expression::NamedNode(node) => node.as_str().len(),
            Expression::Literal(literal) => {
                literal.value().len() + literal.datatype().as_str().len()
            }
            Expression::Variable(variable) | Expression::Bound(variable) => variable.as_str().len(),
            _ => 0,
        };
        self.expression_size += copies * (1 + bytes / 64) as f64;
        match expression {
            Expression::Exists(pattern) => self.pattern(pattern, copies),
            Expression::In(left, list) => {
                self.expression(left, copies * list.len().max(1) as f64);
                return list.iter().for_each(|item| self.expression(item, copies));
            }
            Expression::FunctionCall(Function::Regex | Function::Replace, arguments) => {
                let weight = if is_heavy(arguments.get(1)) { LIGHT_PER_HEAVY_REGEX } else { 1 };
                self.regexes += copies * weight as f64;
            }
            _ => {}
        }
        walk::operands(expression).into_iter().for_each(|operand| self.expression(operand, copies));
    }
}

fn own_size(pattern: &GraphPattern) -> f64 {
    if walk::children(pattern).is_empty() { pattern.to_string().len() as f64 / 16.0 } else { 1.0 }
}

fn is_heavy(regex: Option<&Expression>) -> bool {
    let Some(Expression::Literal(regex)) = regex else { return false };
    let regex = regex.value();
    regex.len() > 200 || ["{", "\\w", "\\W", "\\p", "\\P"].iter().any(|part| regex.contains(part))
}
