//! Writes property paths out as SPARQL defines them, and blank nodes as variables.
//!
//! Only `*`, `+` and `?` stay paths. Oxigraph would give one row where both sides of `p|q` match, or
//! where `!p` matches two triples, and none for a path of no steps from a term that the data lacks.

use super::walk::{self, join};
use oxrdf::{NamedNode, Variable};
use spargebra::algebra::{
    AggregateExpression, Expression, GraphPattern, PropertyPathExpression as Path,
};
use spargebra::term::{GroundTerm, NamedNodePattern, TermPattern, TriplePattern};
use std::mem;

#[derive(Default)]
struct Expander {
    made: usize,
}

pub(super) fn expand(pattern: &mut GraphPattern) {
    Expander::default().pattern(pattern);
}

impl Expander {
    fn pattern(&mut self, pattern: &mut GraphPattern) {
        hide_helpers_from_count(pattern);
        match pattern {
            GraphPattern::Bgp { patterns } => {
                for triple in patterns {
                    name_blank_node(&mut triple.subject);
                    name_blank_node(&mut triple.object);
                }
            }
            GraphPattern::Path { subject, path, object } => {
                name_blank_node(subject);
                name_blank_node(object);
                *pattern = self.path(subject, path, object);
            }
            other => walk::each_inner(other, |inner| self.pattern(inner)),
        }
    }

    fn variable(&mut self) -> Variable {
        self.made += 1;
        Variable::new_unchecked(format!("step {}", self.made))
    }

    fn path(&mut self, subject: &TermPattern, path: &Path, object: &TermPattern) -> GraphPattern {
        let triple = |predicate: NamedNodePattern| GraphPattern::Bgp {
            patterns: vec![TriplePattern {
                subject: subject.clone(),
                predicate,
                object: object.clone(),
            }],
        };
        match path {
            Path::NamedNode(predicate) => triple(predicate.clone().into()),
            Path::Reverse(path) => self.path(object, path, subject),
            Path::Sequence(first, second) => {
                let middle = self.variable().into();
                join(self.path(subject, first, &middle), self.path(&middle, second, object))
            }
            Path::Alternative(left, right) => GraphPattern::Union {
                left: Box::new(self.path(subject, left, object)),
                right: Box::new(self.path(subject, right, object)),
            },
            Path::NegatedPropertySet(excluded) => {
                let predicate = self.variable();
                let inner = Box::new(triple(predicate.clone().into()));
                GraphPattern::Filter { expr: is_none_of(predicate, excluded), inner }
            }
            Path::ZeroOrMore(_) | Path::OneOrMore(_) | Path::ZeroOrOne(_) => {
                repeated(subject, path, object)
            }
        }
    }
}

/// `COUNT(DISTINCT *)` would tell rows apart by the variables that planning adds.
fn hide_helpers_from_count(pattern: &mut GraphPattern) {
    let GraphPattern::Group { inner, aggregates, .. } = pattern else { return };
    let counts_rows = AggregateExpression::CountSolutions { distinct: true };
    if aggregates.iter().any(|(_, aggregate)| *aggregate == counts_rows) {
        let variables = super::scope::sorted(&super::scope::possible(inner));
        **inner = GraphPattern::Project { inner: mem::take(inner), variables };
    }
}

fn name_blank_node(term: &mut TermPattern) {
    if let TermPattern::BlankNode(node) = term {
        *term = Variable::new_unchecked(format!("blank {}", node.as_str())).into();
    }
}

fn is_none_of(predicate: Variable, excluded: &[NamedNode]) -> Expression {
    let excluded = excluded.iter().cloned().map(Into::into).collect();
    Expression::Not(Box::new(Expression::In(Box::new(predicate.into()), excluded)))
}

fn repeated(subject: &TermPattern, path: &Path, object: &TermPattern) -> GraphPattern {
    let whole =
        GraphPattern::Path { subject: subject.clone(), path: path.clone(), object: object.clone() };
    if !may_have_no_steps(path) {
        return whole;
    }
    let (variable, term, expression) = match (subject, object) {
        (TermPattern::Variable(variable), TermPattern::NamedNode(node))
        | (TermPattern::NamedNode(node), TermPattern::Variable(variable)) => {
            (variable, GroundTerm::from(node.clone()), Expression::from(node.clone()))
        }
        (TermPattern::Variable(variable), TermPattern::Literal(literal))
        | (TermPattern::Literal(literal), TermPattern::Variable(variable)) => {
            (variable, literal.clone().into(), literal.clone().into())
        }
        (TermPattern::Variable(_), _) => return whole,
        _ if subject == object => return GraphPattern::default(),
        _ => return whole,
    };
    let is_start = Expression::SameTerm(Box::new(variable.clone().into()), Box::new(expression));
    GraphPattern::Union {
        left: Box::new(GraphPattern::Values {
            variables: vec![variable.clone()],
            bindings: vec![vec![Some(term)]],
        }),
        right: Box::new(GraphPattern::Filter {
            expr: Expression::Not(Box::new(is_start)),
            inner: Box::new(whole),
        }),
    }
}

fn may_have_no_steps(path: &Path) -> bool {
    match path {
        Path::NamedNode(_) | Path::NegatedPropertySet(_) => false,
        Path::ZeroOrMore(_) | Path::ZeroOrOne(_) => true,
        Path::Reverse(path) | Path::OneOrMore(path) => may_have_no_steps(path),
        Path::Sequence(first, second) => may_have_no_steps(first) && may_have_no_steps(second),
        Path::Alternative(left, right) => may_have_no_steps(left) || may_have_no_steps(right),
    }
}
