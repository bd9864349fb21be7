//! Rewrites a query before Oxigraph sees it. Patterns are put in the order that the census
//! suggests, since Oxigraph has no statistics; and every row and every call passes a checkpoint,
//! since Oxigraph's cancellation token only turns each quad that it goes on to read into an error.

use super::cost::{self, Bound};
use super::placement::Placer;
use super::{chains, hooks};
use crate::budget;
use crate::error::{Error, ErrorKind, Result};
use crate::store::Census;
use oxrdf::Variable;
use spargebra::algebra::{
    AggregateExpression, Expression, Function, GraphPattern, OrderExpression,
};
use spargebra::term::TermPattern;
use std::mem;

/// Placing adds branches, which [`super::effort`] has not allowed for in a long query.
const MAX_CHECKPOINTS_TO_PLACE: usize = 40;

pub(super) struct Planner<'a> {
    census: &'a Census,
    checkpoints: usize,
    replace_sites: u16,
    /// The query has a loop that only the hooks of the [`super::merged`] dataset can stop.
    pub has_blind_loop: bool,
    /// Look-ups outside `GRAPH` go to the graphs that a [`Placer`] picks.
    is_placing: bool,
    /// A part of the query works only on a default graph that is the union.
    needs_union: bool,
    /// The next group is read whole, so a scan may stand in for many look-ups.
    may_scan: bool,
    is_on_disk: bool,
}

fn boxed(pattern: GraphPattern) -> Box<GraphPattern> {
    Box::new(pattern)
}

impl<'a> Planner<'a> {
    pub fn new(census: &'a Census) -> Self {
        Self {
            census,
            checkpoints: 0,
            replace_sites: 0,
            has_blind_loop: false,
            is_placing: false,
            needs_union: false,
            may_scan: false,
            is_on_disk: false,
        }
    }

    /// A plan with its look-ups placed, if the query allows one.
    pub fn placed(
        census: &'a Census,
        pattern: &GraphPattern,
        is_read_whole: bool,
        is_on_disk: bool,
    ) -> Result<Option<GraphPattern>> {
        let may_scan = cost::reads_every_row(pattern, is_read_whole);
        let (mut planner, mut placed) =
            (Self { is_placing: true, may_scan, is_on_disk, ..Self::new(census) }, pattern.clone());
        planner.plan(&mut placed)?;
        let is_short = planner.checkpoints <= MAX_CHECKPOINTS_TO_PLACE;
        Ok((is_short && !planner.needs_union && !planner.has_blind_loop).then_some(placed))
    }

    /// The pattern must have passed [`super::effort::check`].
    pub fn plan(&mut self, pattern: &mut GraphPattern) -> Result<()> {
        self.pattern(pattern, &mut Bound::default())
    }

    /// Adds what the pattern binds to `bound`.
    fn pattern(&mut self, pattern: &mut GraphPattern, bound: &mut Bound) -> Result<()> {
        match pattern {
            GraphPattern::Bgp { .. } | GraphPattern::Path { .. } | GraphPattern::Join { .. } => {
                return self.group(pattern, bound);
            }
            GraphPattern::Union { .. } => return self.union(pattern, bound),
            GraphPattern::Values { .. } => {}
            GraphPattern::LeftJoin { left, right, expression } => {
                self.pattern(left, bound)?;
                self.pattern(right, bound)?;
                expression.iter_mut().try_for_each(|test| self.expression(test, bound))?;
            }
            GraphPattern::Lateral { left, right } => {
                self.pattern(left, bound)?;
                self.pattern(right, bound)?;
            }
            GraphPattern::Minus { left, right } => {
                self.pattern(left, bound)?;
                self.plan(right)?;
            }
            GraphPattern::Filter { expr: expression, inner }
            | GraphPattern::Extend { inner, expression, .. } => {
                self.pattern(inner, bound)?;
                self.expression(expression, bound)?;
            }
            GraphPattern::OrderBy { inner, expression } => {
                self.has_blind_loop = true;
                self.pattern(inner, bound)?;
                for OrderExpression::Asc(key) | OrderExpression::Desc(key) in expression {
                    self.expression(key, bound)?;
                }
            }
            GraphPattern::Group { inner, aggregates, .. } => {
                self.pattern(inner, bound)?;
                for (_, aggregate) in aggregates {
                    match aggregate {
                        AggregateExpression::FunctionCall { expr, .. } => {
                            self.expression(expr, bound)?
                        }
                        // It would tell rows apart by the variables that placing adds.
                        AggregateExpression::CountSolutions { distinct } => {
                            self.needs_union |= *distinct
                        }
                    }
                }
            }
            GraphPattern::Project { inner, .. } => self.plan(inner)?,
            GraphPattern::Graph { inner, .. } => {
                let was_placing = mem::take(&mut self.is_placing);
                self.pattern(inner, bound)?;
                self.is_placing = was_placing;
            }
            GraphPattern::Distinct { inner }
            | GraphPattern::Reduced { inner }
            | GraphPattern::Slice { inner, .. } => self.pattern(inner, bound)?,
            GraphPattern::Service { .. } => {
                return Err(Error::new(
                    ErrorKind::Forbidden,
                    "SERVICE is not supported: Kindred opens no connection that a request names",
                ));
            }
        }
        match pattern {
            GraphPattern::Extend { variable, .. } => _ = bound.insert(variable.to_string()),
            GraphPattern::Project { .. } => bound.extend(cost::names(pattern)),
            GraphPattern::Values { .. } => {
                bound.extend(cost::names(pattern));
                *pattern = self.checked(mem::take(pattern));
            }
            GraphPattern::LeftJoin { .. } | GraphPattern::Group { .. } => {
                *pattern = self.checked(mem::take(pattern))
            }
            _ => {}
        }
        Ok(())
    }

    fn union(&mut self, pattern: &mut GraphPattern, bound: &mut Bound) -> Result<()> {
        let mut branches = Vec::from_iter(chains::branches(pattern).into_iter().rev().cloned());
        let before = bound.clone();
        for branch in &mut branches {
            let mut own = before.clone();
            self.pattern(branch, &mut own)?;
            bound.extend(own);
        }
        let union = chains::balanced(branches, |left, right| GraphPattern::Union { left, right });
        *pattern = union.unwrap_or_default();
        Ok(())
    }

    /// Orders the members of a join greedily: always the connected one with the fewest rows.
    fn group(&mut self, pattern: &mut GraphPattern, bound: &mut Bound) -> Result<()> {
        let mut members = Vec::new();
        flatten(mem::take(pattern), &mut members);
        let mut members: Vec<_> =
            members.into_iter().map(|member| (cost::names(&member), member)).collect();
        let (may_scan, mut placer) = (mem::take(&mut self.may_scan), Placer::new(self.census));
        let (mut plan, mut rows) = (None, 1.0);
        while let Some(index) = self.cheapest(&members, bound) {
            budget::check()?;
            let (names, mut member) = members.remove(index);
            let is_look_up = matches!(member, GraphPattern::Bgp { .. } | GraphPattern::Path { .. });
            let mut scans = false;
            if is_look_up {
                self.has_blind_loop |= scans_without_rows(&member);
                let rows_before = rows;
                rows *= cost::fan_out(&member, bound, self.census);
                if let (true, GraphPattern::Bgp { patterns }) = (self.is_placing, &member) {
                    scans = may_scan
                        && !names.is_disjoint(bound)
                        && cost::pays_to_scan(
                            &patterns[0],
                            rows_before,
                            self.census,
                            self.is_on_disk,
                        );
                    let any_graph = Variable::new_unchecked(format!("graph-{}", self.checkpoints));
                    member = placer.place(&patterns[0], any_graph);
                }
                member = self.checked(member);
                bound.extend(names);
            } else {
                self.pattern(&mut member, bound)?;
            }
            plan = Some(match plan {
                None => member,
                // Oxigraph joins by hashing only what it cannot run as look-ups, such as a slice.
                Some(left) if scans => {
                    let [left, right] = [left, member].map(|side| {
                        boxed(GraphPattern::Slice {
                            inner: boxed(side),
                            start: 0,
                            length: Some(usize::MAX),
                        })
                    });
                    self.checked(GraphPattern::Join { left, right })
                }
                // Oxigraph keeps the order of a lateral join, and runs it in constant memory.
                Some(left) if is_look_up => {
                    GraphPattern::Lateral { left: boxed(left), right: boxed(member) }
                }
                Some(left) => {
                    self.checked(GraphPattern::Join { left: boxed(left), right: boxed(member) })
                }
            });
        }
        *pattern = plan.unwrap_or_else(|| self.checked(GraphPattern::default()));
        Ok(())
    }

    fn cheapest(&self, members: &[(Bound, GraphPattern)], bound: &Bound) -> Option<usize> {
        let costs = members.iter().map(|(names, member)| {
            let rows = cost::rows(member, bound, self.census);
            let multiplies = rows > 1.0 && !bound.is_empty() && names.is_disjoint(bound);
            (multiplies, rows)
        });
        costs
            .enumerate()
            .min_by(|(_, a), (_, b)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))
            .map(|(index, _)| index)
    }

    /// The same rows. The new variable stays unbound; unlike a filter, it is not moved elsewhere.
    fn checked(&mut self, inner: GraphPattern) -> GraphPattern {
        self.checkpoints += 1;
        let variable = Variable::new_unchecked(format!("checkpoint-{}", self.checkpoints));
        GraphPattern::Extend { inner: boxed(inner), variable, expression: hooks::checkpoint() }
    }

    fn chain(
        &mut self,
        chain: &mut Expression,
        link: fn(Box<Expression>, Box<Expression>) -> Expression,
        bound: &Bound,
    ) -> Result<()> {
        let mut operands = Vec::from_iter(chains::operands(chain).into_iter().rev().cloned());
        operands.iter_mut().try_for_each(|operand| self.expression(operand, bound))?;
        if let Some(balanced) = chains::balanced(operands, link) {
            *chain = balanced;
        }
        Ok(())
    }

    fn expression(&mut self, expression: &mut Expression, bound: &Bound) -> Result<()> {
        use Expression as E;
        let operands: Vec<&mut E> = match expression {
            E::NamedNode(_) | E::Literal(_) | E::Variable(_) | E::Bound(_) => return Ok(()),
            E::Exists(pattern) => {
                // The optimizer overlooks these variables, and would let one that is out of scope
                // bring its value in. Named after the test, which always has a value, it sees them.
                let mut operands = Vec::new();
                pattern.on_in_scope_variable(|variable| operands.push(variable.clone().into()));
                self.pattern(pattern, &mut bound.clone())?;
                operands.insert(0, mem::replace(expression, hooks::checkpoint()));
                *expression = E::Coalesce(operands);
                return Ok(());
            }
            E::Or(..) => return self.chain(expression, E::Or, bound),
            E::And(..) => return self.chain(expression, E::And, bound),
            E::Equal(a, b)
            | E::SameTerm(a, b)
            | E::Greater(a, b)
            | E::GreaterOrEqual(a, b)
            | E::Less(a, b)
            | E::LessOrEqual(a, b)
            | E::Add(a, b)
            | E::Subtract(a, b)
            | E::Multiply(a, b)
            | E::Divide(a, b) => vec![a, b],
            E::UnaryPlus(a) | E::UnaryMinus(a) | E::Not(a) => vec![a],
            E::If(a, b, c) => vec![a, b, c],
            E::In(left, list) => list.iter_mut().chain([&mut **left]).collect(),
            E::Coalesce(list) | E::FunctionCall(_, list) => list.iter_mut().collect(),
        };
        operands.into_iter().try_for_each(|operand| self.expression(operand, bound))?;
        if let E::FunctionCall(function, arguments) = expression {
            if *function == Function::Replace {
                self.replace_sites = self.replace_sites.wrapping_add(1);
                for (which, index) in [(0, 0), (1, 2)] {
                    let operand = mem::replace(&mut arguments[index], hooks::checkpoint());
                    arguments[index] = hooks::replace_operand(self.replace_sites, which, operand);
                }
            }
            // One long value, repeated in one call, must not get past the memory limit.
            if *function == Function::Concat || matches!(function, Function::Custom(_)) {
                arguments
                    .iter_mut()
                    .filter(|argument| matches!(argument, E::Variable(_)))
                    .for_each(check_before);
            }
            check_before(expression);
        }
        Ok(())
    }
}

fn check_before(expression: &mut Expression) {
    let original = mem::replace(expression, hooks::checkpoint());
    *expression = Expression::Coalesce(vec![hooks::checkpoint(), original]);
}

fn flatten(pattern: GraphPattern, members: &mut Vec<GraphPattern>) {
    match pattern {
        GraphPattern::Join { left, right } => {
            flatten(*left, members);
            flatten(*right, members);
        }
        GraphPattern::Bgp { patterns } => members.extend(
            patterns.into_iter().map(|triple| GraphPattern::Bgp { patterns: vec![triple] }),
        ),
        other => members.push(other),
    }
}

/// Whether a look-up can read the whole store between one row and the next.
fn scans_without_rows(look_up: &GraphPattern) -> bool {
    let is_open = |term: &TermPattern| cost::name(term).is_some();
    match look_up {
        GraphPattern::Path { .. } => true,
        // `?x ?p ?x` repeats a name, and Oxigraph compares only after it has read the quad.
        GraphPattern::Bgp { patterns } => patterns.iter().any(|triple| {
            let predicate = triple.predicate.clone().into();
            let [subject, object] = [&triple.subject, &triple.object];
            is_open(subject) && (subject == object || *subject == predicate)
                || is_open(object) && *object == predicate
        }),
        _ => false,
    }
}
