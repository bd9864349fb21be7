//! Plans what cannot start from each row, such as a subquery or the right side of `MINUS`, as a
//! table that the rows look themselves up in.

use super::pipeline::{Pipeline, call};
use super::scope::{self, Scope, Variables};
use super::{Planner, cost};
use crate::error::{Error, Result};
use crate::store::sparql::program::{GRAPH_VARIABLE, Hook, Select, Source, Table};
use oxrdf::Variable;
use spargebra::algebra::{Expression, GraphPattern};

/// Working a table out for one more set of values costs about as much as this many of its rows.
const ROWS_PER_EVALUATION: f64 = 20.0;
/// With no more rows than this to join, that is never too slow.
const FEW_ROWS: f64 = 50.0;

impl Planner<'_> {
    /// Joins the pattern as a table. No value of `withheld` is handed to it.
    pub(super) fn append_table(
        &mut self,
        pipeline: &mut Pipeline,
        pattern: GraphPattern,
        withheld: &Variables,
    ) -> Result<()> {
        let certain = scope::certain(&pattern);
        let shared = &certain & &pipeline.scope.possible;
        let mut inside = correlated_scope(&pipeline.scope, &pattern);
        // The rows of a slice depend on all the others, so it cannot be narrowed first.
        let may_narrow =
            !matches!(pattern, GraphPattern::Slice { .. } | GraphPattern::Values { .. });
        let alone = cost::rows(&pattern, &inside, self.index);
        if may_narrow && pipeline.rows <= FEW_ROWS.max(alone / ROWS_PER_EVALUATION) {
            inside.possible.extend(shared.difference(withheld).cloned());
        }
        let maybe_shared = &scope::possible(&pattern) & &pipeline.scope.possible;
        let keys = scope::sorted(maybe_shared.difference(&inside.possible));
        let parameters = scope::sorted(&inside.possible);
        let select = self.select(pattern, inside)?;
        self.append_select(pipeline, select, parameters, &keys, &certain)
    }

    pub(super) fn append_select(
        &mut self,
        pipeline: &mut Pipeline,
        select: Select,
        parameters: Vec<Variable>,
        keys: &[Variable],
        certain: &Variables,
    ) -> Result<()> {
        let columns = select.columns.clone();
        let table = self.add_table(pipeline, select, parameters, keys)?;
        pipeline.then(call(Hook::Rows(table), None, None));
        for (column, variable) in columns.into_iter().enumerate() {
            let column = number(column)?;
            let cell = call(Hook::Cell(table, column), None, Some(&variable));
            if certain.contains(&variable) {
                pipeline.then(cell);
                pipeline.scope.certain.insert(variable.clone());
            } else {
                let none = call(Hook::NoCell(table, column), None, None);
                pipeline.then(GraphPattern::Union { left: Box::new(cell), right: Box::new(none) });
            }
            pipeline.scope.possible.insert(variable);
        }
        Ok(())
    }

    /// `shared` has the variables that both sides may bind.
    pub(super) fn minus(
        &mut self,
        pipeline: &mut Pipeline,
        right: GraphPattern,
        shared: &Variables,
    ) -> Result<()> {
        if shared.iter().all(|variable| variable.as_str().starts_with(GRAPH_VARIABLE)) {
            return Ok(());
        }
        let scope = &pipeline.scope;
        let on_right = scope::possible(&right);
        let is_not_exists = shared.is_subset(&scope.certain)
            && shared.is_subset(&scope::certain(&right))
            && scope.joined().all(|joined| shared.contains(joined) || !on_right.contains(joined));
        if is_not_exists {
            let mut test = pipeline.branch();
            self.append(&mut test, right)?;
            pipeline.filter(Expression::Not(Box::new(Expression::Exists(Box::new(test.take())))));
            return Ok(());
        }
        let inside = correlated_scope(scope, &right);
        let parameters = scope::sorted(&inside.possible);
        let keys = scope::sorted(shared);
        let select = self.select(right, inside)?;
        let table = self.add_table(pipeline, select, parameters, &keys)?;
        pipeline.then(call(Hook::NoRow(table), None, None));
        Ok(())
    }

    /// Adds the table, and the steps that hand it its arguments.
    fn add_table(
        &mut self,
        pipeline: &mut Pipeline,
        select: Select,
        parameters: Vec<Variable>,
        keys: &[Variable],
    ) -> Result<u16> {
        let table = number(self.tables.len())?;
        for (position, argument) in parameters.iter().chain(keys).enumerate() {
            // The look-up would bind a variable that has no value, so it gets a copy.
            let copy = Variable::new_unchecked(format!("argument {table} {position}"));
            pipeline.bind(copy.clone(), argument.clone().into());
            pipeline.then(call(Hook::Argument(table), Some(&copy), None));
        }
        let column = |key| select.columns.iter().position(|column| column == key);
        let keys = keys.iter().filter_map(column).collect();
        self.tables.push(Table { select, parameters, keys });
        Ok(table)
    }

    /// Joins a subquery. One that no row comes before needs no table.
    pub(super) fn subquery(
        &mut self,
        pipeline: &mut Pipeline,
        pattern: GraphPattern,
    ) -> Result<()> {
        if !pipeline.is_empty() || !pipeline.scope.possible.is_empty() {
            return self.append_table(pipeline, pattern, &Variables::default());
        }
        let mut after = Scope::default();
        after.extend(&pattern);
        match self.select(pattern, Scope::default())? {
            Select { source: Source::Pattern(query), .. } => {
                if let spargebra::Query::Select { pattern, .. } = *query {
                    pipeline.then(pattern);
                }
            }
            select => self.append_select(pipeline, select, Vec::new(), &[], &after.certain)?,
        }
        pipeline.scope = after;
        Ok(())
    }
}

/// The scope in which the pattern is worked out apart: only what is handed in has a value.
fn correlated_scope(outer: &Scope, pattern: &GraphPattern) -> Scope {
    if outer.correlated.is_empty() {
        return Scope::default();
    }
    let correlated = &outer.correlated & &scope::mentioned(pattern);
    Scope { possible: correlated.clone(), certain: &correlated & &outer.certain, correlated }
}

fn number(position: usize) -> Result<u16> {
    u16::try_from(position).map_err(|_| {
        Error::limit(format!("the query passes the limit of {} subqueries or columns", u16::MAX))
    })
}
