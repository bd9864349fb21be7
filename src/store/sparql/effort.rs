//! What Oxigraph's optimizer would spend on a pattern. It cannot be interrupted, so a pattern that
//! would keep it for more than about a second is refused. The unit is one name copied or hashed.

use super::chains;
use crate::error::{Error, Result};
use spargebra::algebra::{
    AggregateExpression, Expression, Function, GraphPattern, OrderExpression,
    PropertyPathExpression,
};
use spargebra::term::GroundTerm;

const MAX_WORK: f64 = 12e6;
/// The optimizer normalizes, reorders and pushes filters, and infers types anew at each step of each.
const STAGES: f64 = 3.0;
const TRIPLE: f64 = 8.0;
/// It sorts the operands of `UNION`, `||` and `&&` by their hash, which it computes at each comparison.
const SORTING: f64 = 30.0;

#[derive(Clone, Copy, Default)]
struct Effort {
    /// The variables, counting the one that the planner adds at each step.
    names: f64,
    /// The steps that a filter may be copied to or moved past.
    steps: f64,
    /// The longest chain of joins in it.
    joins: f64,
    /// The further copies that unions and joins make of a filter.
    forks: f64,
    /// One walk over it.
    walk: f64,
    /// All the walks over its parts.
    work: f64,
    /// Compiling its regular expressions, which is done for each copy.
    compiling: f64,
}

impl std::ops::Add for Effort {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            names: self.names + other.names,
            steps: self.steps + other.steps,
            joins: self.joins.max(other.joins),
            forks: self.forks + other.forks,
            walk: self.walk + other.walk,
            work: self.work + other.work,
            compiling: self.compiling + other.compiling,
        }
    }
}

impl Effort {
    fn walk(walk: f64) -> Self {
        Self { walk, ..Self::default() }
    }

    fn names(names: usize) -> Self {
        Self { names: names as f64, walk: names as f64, ..Self::default() }
    }

    fn times(self, times: f64) -> Self {
        Self {
            walk: self.walk * times,
            work: self.work * times,
            compiling: self.compiling * times,
            ..self
        }
    }

    fn walked(self, times: f64) -> Self {
        Self { work: self.work + self.walk * times, ..self }
    }

    /// With one more step on top.
    fn step(self) -> Self {
        (self + Self { steps: 1.0, ..Self::names(1) }).walked(STAGES)
    }
}

fn total(efforts: impl IntoIterator<Item = Effort>) -> Effort {
    efforts.into_iter().fold(Effort::default(), |sum, effort| sum + effort)
}

pub(super) fn check(pattern: &GraphPattern) -> Result<()> {
    let names = Estimator { names: 0.0 }.pattern(pattern).names;
    let effort = Estimator { names }.pattern(pattern);
    if effort.compiling > MAX_WORK {
        return Err(Error::limit(
            "the query is past the limit of 200 regular expressions with classes or counts; a FILTER counts once for each UNION branch that it covers",
        ));
    }
    if effort.work > MAX_WORK {
        return Err(Error::limit(
            "the query is past the limit of what can be planned: about 700 triple patterns, 60 OPTIONALs or 60 subgroups in a group, 1,000 UNION branches, or 14 nested OPTIONALs or groupings; fewer where they come together",
        ));
    }
    Ok(())
}

struct Estimator {
    /// Of the whole query. The table of their types is copied wherever a walk forks.
    names: f64,
}

impl Estimator {
    fn pattern(&self, pattern: &GraphPattern) -> Effort {
        use GraphPattern as P;
        match pattern {
            P::Bgp { patterns } if patterns.is_empty() => Effort::default().step(),
            P::Bgp { patterns } => patterns
                .iter()
                .fold(Effort::default(), |sum, triple| self.look_up(sum, triple.to_string().len())),
            P::Path { path, .. } => {
                let nesting = Effort { work: links(path).powi(2) / 2.0, ..Effort::default() };
                self.look_up(nesting, pattern.to_string().len())
            }
            P::Join { left, right } | P::Lateral { left, right } => {
                self.fork(self.pattern(left) + self.pattern(right))
            }
            P::Minus { left, right } => (self.pattern(left) + self.pattern(right)).step(),
            P::LeftJoin { left, right, expression } => {
                // It plans the right side once for each of the two ways to join it.
                let right = self.pattern(right);
                let both = self.pattern(left) + Effort { work: right.work * 2.0, ..right };
                self.fork(expression.iter().fold(both, |both, test| self.filter(both, test)))
            }
            P::Union { .. } => {
                let branches = chains::branches(pattern);
                let all = total(branches.iter().map(|branch| self.pattern(branch)));
                let forks = Effort {
                    forks: branches.len() as f64,
                    ..Effort::walk(all.steps * self.names / 4.0)
                };
                (all.walked(SORTING) + forks).step()
            }
            P::Filter { inner, expr } => self.filter(self.pattern(inner), expr).step(),
            P::Extend { inner, expression, .. } => {
                (self.pattern(inner) + self.expression(expression)).step()
            }
            P::Values { variables, bindings } => {
                let cells = bindings.iter().flatten().flatten().map(|term| match term {
                    GroundTerm::NamedNode(node) => text(node.as_str().len()),
                    GroundTerm::Literal(literal) => text(literal.value().len()),
                });
                (total(cells) + Effort::names(variables.len())).step()
            }
            P::OrderBy { inner, expression } => {
                expression.iter().fold(self.pattern(inner), |rows, key| {
                    let (OrderExpression::Asc(key) | OrderExpression::Desc(key)) = key;
                    (rows + self.expression(key)).step()
                })
            }
            P::Group { inner, variables, aggregates } => {
                let operands = aggregates.iter().map(|(_, aggregate)| match aggregate {
                    AggregateExpression::FunctionCall { expr, .. } => self.expression(expr),
                    AggregateExpression::CountSolutions { .. } => Effort::default(),
                });
                // It infers the types of a grouping's input twice.
                let input = self.pattern(inner);
                (input
                    + Effort::walk(input.walk)
                    + total(operands)
                    + Effort::names(variables.len()))
                .step()
            }
            P::Project { inner, variables } => {
                let search = Effort::walk((variables.len().pow(2) / 16) as f64);
                (self.pattern(inner) + Effort::walk(variables.len() as f64) + search).step()
            }
            P::Graph { inner, name } => {
                let inner = self.pattern(inner);
                inner + text(name.to_string().len()).times(inner.steps)
            }
            P::Distinct { inner }
            | P::Reduced { inner }
            | P::Slice { inner, .. }
            | P::Service { inner, .. } => self.pattern(inner),
        }
    }

    fn look_up(&self, before: Effort, bytes: usize) -> Effort {
        let own =
            Effort { names: 1.0, joins: before.joins + 1.0, walk: TRIPLE, ..Effort::default() };
        let copies = Effort { work: self.names * STAGES, ..text(bytes) };
        (before + own + copies).step()
    }

    /// To size a side of a join, it walks that side once for each join in it.
    fn fork(&self, sides: Effort) -> Effort {
        (sides + Effort { forks: 1.0, joins: sides.joins + 1.0, ..Effort::walk(self.names / 4.0) })
            .walked(sides.joins * 2.0)
            .step()
    }

    fn filter(&self, rows: Effort, test: &Expression) -> Effort {
        let test = self.expression(test);
        let copies = Effort { compiling: test.compiling * rows.forks, ..Effort::default() };
        rows + copies
            + Effort { walk: 0.0, ..test.walked(rows.steps * STAGES + rows.forks * SORTING / 4.0) }
    }

    fn expression(&self, expression: &Expression) -> Effort {
        use Expression as E;
        let all = |operands: &[E]| total(operands.iter().map(|operand| self.expression(operand)));
        let operands = match expression {
            E::NamedNode(node) => return text(node.as_str().len()),
            E::Literal(literal) => {
                return text(literal.value().len() + literal.datatype().as_str().len());
            }
            E::Variable(variable) | E::Bound(variable) => return text(variable.as_str().len()),
            E::Exists(pattern) => self.pattern(pattern),
            // The left side is copied for each item.
            E::In(left, list) => {
                (self.expression(left).times(list.len().max(1) as f64) + all(list)).walked(SORTING)
            }
            E::Or(..) | E::And(..) => {
                let operands = chains::operands(expression).into_iter();
                total(operands.map(|operand| self.expression(operand))).walked(SORTING)
            }
            E::Equal(a, b)
            | E::SameTerm(a, b)
            | E::Greater(a, b)
            | E::GreaterOrEqual(a, b)
            | E::Less(a, b)
            | E::LessOrEqual(a, b)
            | E::Add(a, b)
            | E::Subtract(a, b)
            | E::Multiply(a, b)
            | E::Divide(a, b) => self.expression(a) + self.expression(b),
            E::UnaryPlus(a) | E::UnaryMinus(a) | E::Not(a) => self.expression(a),
            E::If(a, b, c) => self.expression(a) + self.expression(b) + self.expression(c),
            E::FunctionCall(Function::Regex | Function::Replace, list) => {
                all(list) + compiling(list.get(1))
            }
            E::Coalesce(list) | E::FunctionCall(_, list) => all(list),
        };
        (operands + Effort::walk(1.0)).walked(1.0)
    }
}

/// Classes such as `\w` span all of Unicode, and counts multiply them.
fn compiling(regex: Option<&Expression>) -> Effort {
    let Some(Expression::Literal(regex)) = regex else { return Effort::default() };
    let regex = regex.value();
    let is_heavy = regex.len() > 200
        || regex.contains('{')
        || ["\\w", "\\W", "\\p", "\\P"].iter().any(|class| regex.contains(class));
    Effort { compiling: MAX_WORK / if is_heavy { 200.0 } else { 5000.0 }, ..Effort::default() }
}

fn links(path: &PropertyPathExpression) -> f64 {
    use PropertyPathExpression as P;
    match path {
        P::NamedNode(_) | P::NegatedPropertySet(_) => 1.0,
        P::Reverse(a) | P::ZeroOrMore(a) | P::OneOrMore(a) | P::ZeroOrOne(a) => links(a),
        P::Sequence(a, b) | P::Alternative(a, b) => links(a) + links(b),
    }
}

fn text(bytes: usize) -> Effort {
    Effort::walk(1.0 + bytes as f64 / 64.0)
}
