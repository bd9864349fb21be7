//! Plans a query, in place of Oxigraph's optimizer, which has no statistics, takes more than cubic
//! time, and cannot be interrupted.
//!
//! [`prepare`] runs the passes that need no data: `effort`, `paths`, `graphs` and `expressions`.
//! [`plan`] then orders the `joins`, and sets `tables` and `counts` apart.

pub(super) mod cost;
mod counts;
mod effort;
mod expressions;
mod graphs;
mod joins;
mod paths;
mod pipeline;
mod scope;
mod tables;
mod walk;

use super::dataset::Dataset;
use super::program::{Program, Select, Sort, Source, Table};
use crate::error::Result;
use crate::store::index::Index;
use oxiri::Iri;
use oxrdf::Variable;
use pipeline::Pipeline;
use scope::Scope;
use spargebra::algebra::{Expression, Function, GraphPattern, OrderExpression};

/// Refuses a pattern that is past the limits, and rewrites any other for [`plan`].
pub(super) fn prepare(pattern: &mut GraphPattern) -> Result<()> {
    effort::check(pattern)?;
    paths::expand(pattern);
    graphs::push_down(pattern);
    expressions::rewrite(pattern);
    Ok(())
}

/// Whether the same data always gives the same rows.
pub(super) fn is_deterministic(pattern: &GraphPattern) -> bool {
    use Function::{BNode, Now, Rand, StrUuid, Uuid};
    !walk::any_expression(pattern, |part| {
        matches!(part, Expression::FunctionCall(Rand | Uuid | StrUuid | BNode | Now, _))
    })
}

pub(super) fn plan(
    pattern: GraphPattern,
    base: Option<&Iri<String>>,
    dataset: &Dataset,
    index: Option<&Index>,
) -> Result<Program> {
    let mut planner = Planner { base, dataset, index, tables: Vec::new() };
    let root = planner.select(pattern, Scope::default())?;
    Ok(Program { root, tables: planner.tables })
}

struct Planner<'a> {
    base: Option<&'a Iri<String>>,
    dataset: &'a Dataset,
    index: Option<&'a Index>,
    tables: Vec<Table>,
}

/// A `SELECT` taken apart.
struct Clauses {
    columns: Vec<Variable>,
    body: GraphPattern,
    order: Vec<OrderExpression>,
    is_distinct: bool,
    offset: usize,
    limit: Option<usize>,
}

impl Clauses {
    /// Any other pattern counts as `SELECT *` of it, with the parameters among its columns.
    fn of(pattern: GraphPattern, parameters: &Scope) -> Self {
        use GraphPattern as P;
        let (pattern, offset, limit) = match pattern {
            P::Slice { inner, start, length } => (*inner, start, length),
            other => (other, 0, None),
        };
        let (pattern, is_distinct) = match pattern {
            P::Distinct { inner } | P::Reduced { inner } => (*inner, true),
            other => (other, false),
        };
        let (pattern, columns) = match pattern {
            P::Project { inner, variables } => (*inner, variables),
            other => {
                let columns =
                    scope::sorted(scope::possible(&other).iter().chain(&parameters.possible));
                (other, columns)
            }
        };
        let (body, order) = match pattern {
            P::OrderBy { inner, expression } => (*inner, expression),
            other => (other, Vec::new()),
        };
        Self { columns, body, order, is_distinct, offset, limit }
    }
}

impl Planner<'_> {
    /// Plans a pattern that is evaluated by itself, with values for the variables of `parameters`.
    fn select(&mut self, pattern: GraphPattern, parameters: Scope) -> Result<Select> {
        if let GraphPattern::Values { variables, bindings } = pattern {
            return Ok(Select { columns: variables, source: Source::Values(bindings) });
        }
        let Clauses { columns, body, order, is_distinct, offset, limit } =
            Clauses::of(pattern, &parameters);
        let mut pipeline = Pipeline::new(parameters, 1.0);
        self.append(&mut pipeline, body)?;
        if order.is_empty() {
            let mut pattern = project(&mut pipeline, &columns);
            if is_distinct {
                pattern = GraphPattern::Distinct { inner: Box::new(pattern) };
            }
            let pattern =
                GraphPattern::Slice { inner: Box::new(pattern), start: offset, length: limit };
            return Ok(self.for_oxigraph(pattern, columns));
        }
        let mut all = columns.clone();
        let mut keys = Vec::new();
        for (position, key) in order.into_iter().enumerate() {
            let descends = matches!(key, OrderExpression::Desc(_));
            let variable = match key {
                OrderExpression::Asc(Expression::Variable(variable))
                | OrderExpression::Desc(Expression::Variable(variable)) => variable,
                OrderExpression::Asc(mut key) | OrderExpression::Desc(mut key) => {
                    let variable = Variable::new_unchecked(format!("key {position}"));
                    self.plan_exists(&mut key, &pipeline)?;
                    pipeline.bind(variable.clone(), key);
                    variable
                }
            };
            let column = all.iter().position(|column| *column == variable).unwrap_or(all.len());
            all.extend((column == all.len()).then_some(variable));
            keys.push((column, descends));
        }
        let input = self.for_oxigraph(project(&mut pipeline, &all), all);
        let sort = Sort { input, keys, is_distinct, offset, limit };
        Ok(Select { columns, source: Source::Sorted(Box::new(sort)) })
    }

    fn for_oxigraph(&self, pattern: GraphPattern, columns: Vec<Variable>) -> Select {
        let query =
            spargebra::Query::Select { dataset: None, pattern, base_iri: self.base.cloned() };
        Select { columns, source: Source::Pattern(Box::new(query)) }
    }
}

fn project(pipeline: &mut Pipeline, columns: &[Variable]) -> GraphPattern {
    GraphPattern::Project { inner: Box::new(pipeline.take()), variables: columns.to_vec() }
}
