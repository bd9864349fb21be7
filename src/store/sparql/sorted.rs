//! A query's final `ORDER BY`, run apart from the rest of it.
//!
//! A sort on the store's own path cannot be stopped, and decodes both terms at each comparison. So
//! the rows are found on that path, and handed as if by a `SERVICE` to a second evaluation that
//! sorts them on the [`super::merged`] one.

use crate::error::{Error, Result};
use oxiri::Iri;
use oxrdf::{NamedNode, Variable};
use spareval::{QuerySolution, QuerySolutionIter, ServiceHandler};
use spargebra::algebra::{Expression, GraphPattern, OrderExpression};
use std::mem;
use std::sync::{Mutex, PoisonError};

pub(super) fn service_name() -> NamedNode {
    NamedNode::new_unchecked("urn:kindred:unsorted")
}

/// If the query ends in a sort: takes out the pattern that feeds it, projected to what is needed.
pub(super) fn detach_input(mut pattern: &mut GraphPattern) -> Option<GraphPattern> {
    while let GraphPattern::Slice { inner, .. }
    | GraphPattern::Distinct { inner }
    | GraphPattern::Reduced { inner } = pattern
    {
        pattern = inner;
    }
    let GraphPattern::Project { inner, variables } = pattern else { return None };
    let GraphPattern::OrderBy { inner: input, expression: keys } = &mut **inner else {
        return None;
    };
    let mut variables = variables.clone();
    let mut rows = mem::take(&mut **input);
    for (index, OrderExpression::Asc(key) | OrderExpression::Desc(key)) in
        keys.iter_mut().enumerate()
    {
        let variable = match key {
            Expression::Variable(variable) => variable.clone(),
            _ => {
                let variable = Variable::new_unchecked(format!("key-{index}"));
                let expression = mem::replace(key, variable.clone().into());
                rows = GraphPattern::Extend {
                    inner: Box::new(rows),
                    variable: variable.clone(),
                    expression,
                };
                variable
            }
        };
        if !variables.contains(&variable) {
            variables.push(variable);
        }
    }
    let heading = GraphPattern::Values { variables: variables.clone(), bindings: Vec::new() };
    **input = GraphPattern::Service {
        name: service_name().into(),
        inner: Box::new(heading),
        silent: false,
    };
    Some(GraphPattern::Project { inner: Box::new(rows), variables })
}

pub(super) struct Unsorted {
    variables: Vec<Variable>,
    rows: Mutex<Vec<QuerySolution>>,
}

impl Unsorted {
    pub fn collect(rows: QuerySolutionIter) -> Result<Self> {
        let variables = rows.variables().to_vec();
        let rows = rows.map(super::checked_row).collect::<Result<_>>()?;
        Ok(Self { variables, rows: Mutex::new(rows) })
    }
}

impl ServiceHandler for Unsorted {
    type Error = Error;

    fn handle(
        &self,
        _: &GraphPattern,
        _: Option<&Iri<String>>,
    ) -> Result<QuerySolutionIter<'static>> {
        let rows = mem::take(&mut *self.rows.lock().unwrap_or_else(PoisonError::into_inner));
        Ok(QuerySolutionIter::new(self.variables.as_slice().into(), rows.into_iter().map(Ok)))
    }
}
