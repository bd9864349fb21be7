//! The parts of a pattern or of an expression, to read or to change.

use spargebra::algebra::{AggregateExpression, Expression, GraphPattern, OrderExpression};

macro_rules! parts {
    ($children:ident, $expressions:ident, $operands:ident, $exists:ident $(, $mutable:tt)?) => {
        /// The patterns directly inside, apart from those of `EXISTS`.
        pub(super) fn $children(pattern: &$($mutable)? GraphPattern) -> Vec<&$($mutable)? GraphPattern> {
            use GraphPattern as P;
            match pattern {
                P::Bgp { .. } | P::Path { .. } | P::Values { .. } => Vec::new(),
                P::Join { left, right }
                | P::LeftJoin { left, right, .. }
                | P::Lateral { left, right }
                | P::Union { left, right }
                | P::Minus { left, right } => vec![left, right],
                P::Filter { inner, .. }
                | P::Graph { inner, .. }
                | P::Extend { inner, .. }
                | P::OrderBy { inner, .. }
                | P::Project { inner, .. }
                | P::Distinct { inner }
                | P::Reduced { inner }
                | P::Slice { inner, .. }
                | P::Group { inner, .. }
                | P::Service { inner, .. } => vec![inner],
            }
        }

        /// The pattern's own expressions.
        pub(super) fn $expressions(pattern: &$($mutable)? GraphPattern) -> Vec<&$($mutable)? Expression> {
            use GraphPattern as P;
            let mut all = Vec::new();
            match pattern {
                P::Filter { expr: expression, .. }
                | P::Extend { expression, .. }
                | P::LeftJoin { expression: Some(expression), .. } => all.push(expression),
                P::OrderBy { expression: keys, .. } => {
                    for OrderExpression::Asc(key) | OrderExpression::Desc(key) in keys {
                        all.push(key);
                    }
                }
                P::Group { aggregates, .. } => {
                    for (_, aggregate) in aggregates {
                        if let AggregateExpression::FunctionCall { expr, .. } = aggregate {
                            all.push(expr);
                        }
                    }
                }
                _ => {}
            }
            all
        }

        pub(super) fn $operands(expression: &$($mutable)? Expression) -> Vec<&$($mutable)? Expression> {
            use Expression as E;
            match expression {
                E::NamedNode(_) | E::Literal(_) | E::Variable(_) | E::Bound(_) | E::Exists(_) => {
                    Vec::new()
                }
                E::Or(a, b)
                | E::And(a, b)
                | E::Equal(a, b)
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
                E::In(left, list) => std::iter::once(&$($mutable)? **left).chain(list).collect(),
                E::Coalesce(list) | E::FunctionCall(_, list) => Vec::from_iter(list),
            }
        }

        /// The patterns of the outermost `EXISTS` in the expression.
        pub(super) fn $exists(expression: &$($mutable)? Expression) -> Vec<&$($mutable)? GraphPattern> {
            let mut patterns = Vec::new();
            let mut open = vec![expression];
            while let Some(expression) = open.pop() {
                match expression {
                    Expression::Exists(pattern) => patterns.push(&$($mutable)? **pattern),
                    other => open.extend($operands(other)),
                }
            }
            patterns
        }
    };
}

parts!(children, expressions, operands, exists_patterns);
parts!(children_mut, expressions_mut, operands_mut, exists_patterns_mut, mut);

/// Calls `each` with the patterns directly inside, those of `EXISTS` too.
pub(super) fn each_inner(pattern: &mut GraphPattern, mut each: impl FnMut(&mut GraphPattern)) {
    children_mut(pattern).into_iter().for_each(&mut each);
    expressions_mut(pattern).into_iter().flat_map(exists_patterns_mut).for_each(each);
}

/// Whether the expression or any operand passes the test. It does not look into `EXISTS`.
pub(super) fn any_part(expression: &Expression, test: impl Fn(&Expression) -> bool + Copy) -> bool {
    test(expression) || operands(expression).into_iter().any(|operand| any_part(operand, test))
}

/// Whether any part of any expression, at any depth, passes the test.
pub(super) fn any_expression(
    pattern: &GraphPattern,
    test: impl Fn(&Expression) -> bool + Copy,
) -> bool {
    let own = expressions(pattern);
    let inner = own.iter().flat_map(|expression| exists_patterns(expression));
    own.iter().any(|expression| any_part(expression, test))
        || inner.chain(children(pattern)).any(|inner| any_expression(inner, test))
}

pub(super) fn join(left: GraphPattern, right: GraphPattern) -> GraphPattern {
    GraphPattern::Join { left: Box::new(left), right: Box::new(right) }
}

/// Joins neighbours in rounds until one is left, so that a row passes few links.
pub(super) fn balanced<T>(mut items: Vec<T>, join: impl Fn(Box<T>, Box<T>) -> T) -> Option<T> {
    while items.len() > 1 {
        let mut rest = items.into_iter();
        items = Vec::new();
        while let Some(left) = rest.next() {
            items.push(match rest.next() {
                Some(right) => join(Box::new(left), Box::new(right)),
                None => left,
            });
        }
    }
    items.pop()
}
