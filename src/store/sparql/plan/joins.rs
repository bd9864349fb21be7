//! Turns a pattern into a pipeline: joins in the order that the index's counts suggest, each member
//! starting from the rows of those before it, and each filter as early as it can go.

use super::pipeline::{Pipeline, Waiting, call};
use super::scope::{self, Scope, Variables};
use super::{Planner, cost, walk};
use crate::budget;
use crate::error::Result;
use crate::store::sparql::program::Hook;
use spargebra::algebra::{AggregateExpression, Expression, GraphPattern};
use std::mem;

/// A longer `VALUES` is looked up as a table, instead of being read for each row.
const MAX_VALUES_TO_READ: usize = 8;

struct Member {
    pattern: GraphPattern,
    variables: Variables,
    /// Whether it would multiply the rows so far, and how many rows it gives for each.
    cost: (bool, f64),
}

impl Planner<'_> {
    /// Joins the pattern to the rows of the pipeline.
    pub(super) fn append(&mut self, pipeline: &mut Pipeline, pattern: GraphPattern) -> Result<()> {
        use GraphPattern as P;
        budget::check()?;
        let conflicts = pipeline.scope.conflicts(&pattern);
        if !conflicts.is_empty() {
            return self.append_table(pipeline, pattern, &conflicts);
        }
        match pattern {
            P::Bgp { ref patterns } if patterns.len() != 1 => self.join(pipeline, pattern)?,
            P::Join { .. } => self.join(pipeline, pattern)?,
            P::Bgp { .. } | P::Path { .. } | P::Graph { .. } | P::Service { .. } => {
                pipeline.scope.extend(&pattern);
                pipeline.then(pattern);
            }
            P::Values { ref bindings, .. }
                if bindings.len() <= MAX_VALUES_TO_READ || pipeline.scope.possible.is_empty() =>
            {
                pipeline.scope.extend(&pattern);
                pipeline.then(pattern);
                pipeline.then(call(Hook::Tick, None, None));
            }
            P::Values { .. } => self.append_table(pipeline, pattern, &conflicts)?,
            P::Union { .. } => self.union(pipeline, pattern)?,
            P::Filter { expr, inner } => self.filtered(pipeline, *inner, Some(expr))?,
            P::Extend { inner, variable, mut expression } => {
                self.append(pipeline, *inner)?;
                self.plan_exists(&mut expression, pipeline)?;
                pipeline.scope.possible.insert(variable.clone());
                pipeline.bind(variable, expression);
            }
            P::LeftJoin { left, right, expression } => {
                self.append(pipeline, *left)?;
                let mut optional = pipeline.branch();
                self.filtered(&mut optional, *right, expression)?;
                pipeline.then_maybe(optional.take());
                pipeline.scope.possible = optional.scope.possible;
            }
            P::Minus { left, right } => {
                let shared = &scope::possible(&left) & &scope::possible(&right);
                self.append(pipeline, *left)?;
                self.minus(pipeline, *right, &shared)?;
            }
            P::Lateral { left, right } => {
                let handed_in = &scope::possible(&left) | &pipeline.scope.correlated;
                self.append(pipeline, *left)?;
                let outer = mem::replace(&mut pipeline.scope.correlated, handed_in);
                self.append(pipeline, *right)?;
                pipeline.scope.correlated = outer;
            }
            // Oxigraph's grouping forgets the row that it started from.
            P::Group { .. } if !pipeline.is_empty() => {
                let nothing_pushed = pipeline.scope.possible.clone();
                self.append_table(pipeline, pattern, &nothing_pushed)?;
            }
            P::Group { .. } => self.group(pipeline, pattern)?,
            P::OrderBy { inner, .. } => self.append(pipeline, *inner)?,
            P::Project { .. } | P::Distinct { .. } | P::Reduced { .. } | P::Slice { .. } => {
                self.subquery(pipeline, pattern)?;
            }
        }
        self.apply_filters(pipeline, |waiting, scope| {
            waiting.needs.as_ref().is_some_and(|needs| needs.is_subset(&scope.certain))
        })
    }

    /// Orders the members greedily: always the connected one with the fewest rows.
    fn join(&mut self, pipeline: &mut Pipeline, pattern: GraphPattern) -> Result<()> {
        let mut members = Vec::new();
        flatten(pattern, &mut members);
        members.iter_mut().for_each(|member| self.estimate(member, &pipeline.scope));
        while let Some(cheapest) = (0..members.len()).min_by(|a, b| {
            let [a, b] = [a, b].map(|position| members[*position].cost);
            a.0.cmp(&b.0).then(a.1.total_cmp(&b.1))
        }) {
            let Member { pattern, variables, cost: (_, rows) } = members.remove(cheapest);
            let new = &variables - &pipeline.scope.certain;
            let was_first = pipeline.scope.possible.is_empty();
            let rows_before = pipeline.rows;
            self.append(pipeline, pattern)?;
            pipeline.rows = rows_before * rows.min(f64::MAX);
            let changed = |member: &&mut Member| was_first || !member.variables.is_disjoint(&new);
            for member in members.iter_mut().filter(changed) {
                self.estimate(member, &pipeline.scope);
            }
        }
        Ok(())
    }

    fn estimate(&self, member: &mut Member, scope: &Scope) {
        let rows = cost::rows(&member.pattern, scope, self.index);
        let is_apart = !scope.possible.is_empty() && member.variables.is_disjoint(&scope.possible);
        member.cost = (rows.is_infinite() || rows > 1.0 && is_apart, rows);
    }

    fn union(&mut self, pipeline: &mut Pipeline, pattern: GraphPattern) -> Result<()> {
        let mut scope = pipeline.scope.clone();
        scope.extend(&pattern);
        let mut branches = Vec::new();
        let mut open = vec![pattern];
        while let Some(pattern) = open.pop() {
            if let GraphPattern::Union { left, right } = pattern {
                open.extend([*right, *left]);
            } else {
                let mut branch = pipeline.branch();
                self.append(&mut branch, pattern)?;
                branches.push(branch.take());
            }
        }
        let union = walk::balanced(branches, |left, right| GraphPattern::Union { left, right });
        pipeline.then(union.unwrap_or_default());
        pipeline.scope = scope;
        Ok(())
    }

    fn filtered(
        &mut self,
        pipeline: &mut Pipeline,
        inner: GraphPattern,
        test: Option<Expression>,
    ) -> Result<()> {
        let depth = pipeline.waiting.last().map_or(0, |waiting| waiting.depth + 1);
        let mut open = Vec::from_iter(test);
        let bound_inside =
            if open.is_empty() { Variables::default() } else { scope::possible(&inner) };
        while let Some(test) = open.pop() {
            if let Expression::And(left, right) = test {
                open.extend([*right, *left]);
            } else {
                let mut used = Variables::default();
                scope::add_used(&test, &mut used);
                let needs = (!scope::is_volatile(&test)).then(|| &used & &bound_inside);
                pipeline.waiting.push(Waiting { test, needs, depth });
            }
        }
        self.append(pipeline, inner)?;
        self.apply_filters(pipeline, |waiting, _| waiting.depth >= depth)
    }

    fn apply_filters(
        &mut self,
        pipeline: &mut Pipeline,
        is_due: impl Fn(&Waiting, &Scope) -> bool,
    ) -> Result<()> {
        let due = pipeline.waiting.extract_if(.., |waiting| is_due(waiting, &pipeline.scope));
        for Waiting { mut test, .. } in Vec::from_iter(due) {
            self.plan_exists(&mut test, pipeline)?;
            pipeline.filter(test);
        }
        Ok(())
    }

    /// Plans each `EXISTS` of an expression that sees the rows of the pipeline.
    pub(super) fn plan_exists(
        &mut self,
        expression: &mut Expression,
        pipeline: &Pipeline,
    ) -> Result<()> {
        for pattern in walk::exists_patterns_mut(expression) {
            let mut test = pipeline.branch();
            test.scope.correlated = test.scope.possible.clone();
            self.append(&mut test, mem::take(pattern))?;
            *pattern = test.take();
        }
        Ok(())
    }

    fn group(&mut self, pipeline: &mut Pipeline, pattern: GraphPattern) -> Result<()> {
        if self.append_counts(pipeline, &pattern)? {
            return Ok(());
        }
        let mut after = Scope::default();
        after.extend(&pattern);
        let GraphPattern::Group { inner, variables, mut aggregates } = pattern else {
            return Ok(());
        };
        let mut input = pipeline.branch();
        self.append(&mut input, *inner)?;
        for (_, aggregate) in &mut aggregates {
            if let AggregateExpression::FunctionCall { expr, .. } = aggregate {
                self.plan_exists(expr, &input)?;
            }
        }
        pipeline.rows = if variables.is_empty() { pipeline.rows } else { input.rows };
        pipeline.then(GraphPattern::Group { inner: Box::new(input.take()), variables, aggregates });
        pipeline.scope = after;
        Ok(())
    }
}

fn flatten(pattern: GraphPattern, members: &mut Vec<Member>) {
    match pattern {
        GraphPattern::Join { left, right } => {
            flatten(*left, members);
            flatten(*right, members);
        }
        GraphPattern::Bgp { patterns } if patterns.len() != 1 => {
            let alone =
                patterns.into_iter().map(|triple| GraphPattern::Bgp { patterns: vec![triple] });
            alone.for_each(|triple| flatten(triple, members));
        }
        pattern => {
            members.push(Member {
                variables: scope::possible(&pattern),
                pattern,
                cost: (false, 0.0),
            });
        }
    }
}
