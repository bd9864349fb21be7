//! Which variables a pattern binds, and which it must not be shown.

use super::walk;
use oxrdf::Variable;
use rustc_hash::FxHashSet;
use spargebra::algebra::{Expression, Function, GraphPattern};

pub(super) type Variables = FxHashSet<Variable>;

/// What is known of the rows that reach a point of the plan.
#[derive(Clone, Default)]
pub(super) struct Scope {
    /// The variables that may have a value.
    pub possible: Variables,
    /// Those that have one in every row.
    pub certain: Variables,
    /// Those that an `EXISTS` or a `LATERAL` hands in. They count as constants.
    pub correlated: Variables,
}

impl Scope {
    /// The rows have passed through the pattern.
    pub fn extend(&mut self, pattern: &GraphPattern) {
        self.possible.extend(possible(pattern));
        self.certain.extend(certain(pattern));
    }

    /// The variables that come from a join, and so must not change what a pattern means.
    pub fn joined(&self) -> impl Iterator<Item = &Variable> {
        self.possible.difference(&self.correlated)
    }

    /// Those of [`Self::joined`] whose values would change the meaning of the pattern's outermost
    /// operator. With none, the pattern can be evaluated once for each row, starting from that row.
    pub fn conflicts(&self, pattern: &GraphPattern) -> Variables {
        use GraphPattern as P;
        if self.joined().next().is_none() {
            return Variables::default();
        }
        let mut seen = Variables::default();
        walk::expressions(pattern).into_iter().for_each(|test| add_used(test, &mut seen));
        let safe = match pattern {
            P::Filter { inner, .. } => certain(inner),
            // It must have one value for all the rows that it is joined with.
            P::Extend { expression, .. } if is_volatile(expression) => {
                return self.joined().cloned().collect();
            }
            P::Extend { inner, variable, .. } => {
                seen.insert(variable.clone());
                certain(inner)
            }
            P::LeftJoin { left, right, .. } => {
                seen.extend(possible(right));
                certain(left)
            }
            P::Minus { left, right } => {
                seen = &possible(left) & &possible(right);
                certain(left)
            }
            P::Lateral { left, .. } => {
                seen = possible(left);
                certain(left)
            }
            P::Group { .. } => {
                seen = self.possible.clone();
                certain(pattern)
            }
            _ => Variables::default(),
        };
        let conflicts =
            self.joined().filter(|joined| seen.contains(joined) && !safe.contains(joined));
        conflicts.cloned().collect()
    }
}

pub(super) fn possible(pattern: &GraphPattern) -> Variables {
    let mut variables = Variables::default();
    pattern.on_in_scope_variable(|variable| _ = variables.insert(variable.clone()));
    variables
}

pub(super) fn certain(pattern: &GraphPattern) -> Variables {
    use GraphPattern as P;
    match pattern {
        P::Bgp { .. } | P::Path { .. } | P::Graph { .. } => possible(pattern),
        P::Values { variables, bindings } => {
            let columns = variables.iter().enumerate();
            let full =
                columns.filter(|(column, _)| bindings.iter().all(|row| row[*column].is_some()));
            full.map(|(_, variable)| variable.clone()).collect()
        }
        P::Join { left, right } | P::Lateral { left, right } => {
            let mut variables = certain(left);
            variables.extend(certain(right));
            variables
        }
        P::Union { left, right } => &certain(left) & &certain(right),
        P::Project { inner, variables } | P::Group { inner, variables, .. } => {
            let inner = certain(inner);
            variables.iter().filter(|variable| inner.contains(variable)).cloned().collect()
        }
        // `BIND` leaves its variable without a value where its expression fails.
        _ => walk::children(pattern).first().map(|first| certain(first)).unwrap_or_default(),
    }
}

/// Every variable through which a value from outside could matter to the pattern.
pub(super) fn mentioned(pattern: &GraphPattern) -> Variables {
    let mut variables = Variables::default();
    add_mentioned(pattern, &mut variables);
    variables
}

fn add_mentioned(pattern: &GraphPattern, variables: &mut Variables) {
    use GraphPattern as P;
    match pattern {
        P::Bgp { .. } | P::Path { .. } | P::Graph { .. } | P::Values { .. } | P::Project { .. } => {
            return variables.extend(possible(pattern));
        }
        P::Extend { variable, .. } => _ = variables.insert(variable.clone()),
        _ => {}
    }
    walk::children(pattern).into_iter().for_each(|child| add_mentioned(child, variables));
    walk::expressions(pattern).into_iter().for_each(|test| add_used(test, variables));
}

pub(super) fn add_used(expression: &Expression, variables: &mut Variables) {
    match expression {
        Expression::Variable(variable) | Expression::Bound(variable) => {
            variables.insert(variable.clone());
        }
        Expression::Exists(pattern) => add_mentioned(pattern, variables),
        other => walk::operands(other).into_iter().for_each(|operand| add_used(operand, variables)),
    }
}

/// Whether each evaluation may give another value.
pub(super) fn is_volatile(expression: &Expression) -> bool {
    walk::any_part(expression, |part| {
        use Function::{BNode, Rand, StrUuid, Uuid};
        matches!(part, Expression::FunctionCall(Rand | Uuid | StrUuid | BNode, _))
    })
}

/// In a fixed order, so that a query always gets the same plan.
pub(super) fn sorted<'a>(variables: impl IntoIterator<Item = &'a Variable>) -> Vec<Variable> {
    let mut sorted = Vec::from_iter(variables.into_iter().cloned());
    sorted.sort_unstable();
    sorted.dedup();
    sorted
}
