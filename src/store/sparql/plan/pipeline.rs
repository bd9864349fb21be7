//! A plan under construction: steps that each row passes one after the other.

use super::scope::{Scope, Variables};
use crate::store::sparql::program::Hook;
use oxrdf::Variable;
use spargebra::algebra::{Expression, GraphPattern};

pub(super) struct Pipeline {
    steps: Option<GraphPattern>,
    pub scope: Scope,
    /// An estimate of how many rows come out.
    pub rows: f64,
    /// The filters whose variables do not all have their final values yet.
    pub waiting: Vec<Waiting>,
}

pub(super) struct Waiting {
    pub test: Expression,
    /// `None` for a test that must stay at the end of its group.
    pub needs: Option<Variables>,
    /// How many groups with filters lie around its own.
    pub depth: usize,
}

/// One row that binds nothing.
pub(super) fn unit() -> GraphPattern {
    GraphPattern::Values { variables: Vec::new(), bindings: vec![Vec::new()] }
}

pub(super) fn call(
    hook: Hook,
    subject: Option<&Variable>,
    object: Option<&Variable>,
) -> GraphPattern {
    GraphPattern::Bgp { patterns: vec![hook.triple(subject, object)] }
}

impl Pipeline {
    pub fn new(scope: Scope, rows: f64) -> Self {
        Self { steps: None, scope, rows, waiting: Vec::new() }
    }

    /// A pipeline that starts from each row of this one.
    pub fn branch(&self) -> Self {
        Self::new(self.scope.clone(), self.rows)
    }

    pub fn is_empty(&self) -> bool {
        self.steps.is_none()
    }

    /// Evaluates the step once for each row, starting from that row.
    pub fn then(&mut self, step: GraphPattern) {
        self.steps = Some(match self.steps.take() {
            None => step,
            Some(steps) => GraphPattern::Lateral { left: Box::new(steps), right: Box::new(step) },
        });
    }

    /// Like [`Self::then`], but a row for which the step gives nothing is kept.
    pub fn then_maybe(&mut self, step: GraphPattern) {
        let right = Box::new(step);
        let optional = GraphPattern::LeftJoin { left: Box::new(unit()), right, expression: None };
        self.wrap(|left| GraphPattern::Lateral { left, right: Box::new(optional) });
    }

    pub fn filter(&mut self, expr: Expression) {
        self.wrap(|inner| GraphPattern::Filter { inner, expr });
    }

    pub fn bind(&mut self, variable: Variable, expression: Expression) {
        self.wrap(|inner| GraphPattern::Extend { inner, variable, expression });
    }

    fn wrap(&mut self, operator: impl FnOnce(Box<GraphPattern>) -> GraphPattern) {
        self.steps = Some(operator(Box::new(self.take())));
    }

    /// Every row begins at a look-up, which is where the budget is checked.
    pub fn take(&mut self) -> GraphPattern {
        self.steps.take().unwrap_or_else(|| call(Hook::Tick, None, None))
    }
}
