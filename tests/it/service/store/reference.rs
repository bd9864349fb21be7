//! SPARQL's algebra, evaluated from the inside out as the specification defines it. It is slow, and
//! shares no code with the planner. Only the values of expressions come from Oxigraph.

use oxrdf::vocab::xsd;
use oxrdf::{GraphName, Literal, NamedNode, Quad, Term, Variable};
use spargebra::algebra::{
    AggregateExpression, AggregateFunction, Expression, GraphPattern, OrderExpression,
    PropertyPathExpression as Path,
};
use spargebra::term::{TermPattern, TriplePattern};
use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap};

pub type Row = BTreeMap<Variable, Term>;
pub type Graph = Vec<[Term; 3]>;

pub struct Dataset {
    pub default: Graph,
    pub named: Vec<(Term, Graph)>,
}

/// Where a pattern is evaluated: in which graph, and with what an `EXISTS` hands in.
#[derive(Clone, Copy)]
pub struct At<'a> {
    pub dataset: &'a Dataset,
    pub graph: &'a Graph,
    pub outer: &'a Row,
}

pub fn merge<'a>(quads: impl Iterator<Item = &'a Quad>) -> Graph {
    let triple = |quad: &Quad| {
        [quad.subject.clone().into(), quad.predicate.clone().into(), quad.object.clone()]
    };
    distinct(quads.map(triple))
}

pub fn named(quads: &[Quad], names: Vec<NamedNode>) -> Vec<(Term, Graph)> {
    let graph = |name: NamedNode| {
        let own = GraphName::from(name.clone());
        (name.into(), merge(quads.iter().filter(|quad| quad.graph_name == own)))
    };
    names.into_iter().map(graph).collect()
}

pub fn distinct<T: std::hash::Hash + Eq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    indexmap::IndexSet::<T>::from_iter(items).into_iter().collect()
}

fn joined(a: &Row, b: &Row) -> Option<Row> {
    let agrees = b.iter().all(|(name, term)| a.get(name).is_none_or(|other| other == term));
    agrees.then(|| a.clone().into_iter().chain(b.clone()).collect())
}

fn join(left: &[Row], right: &[Row]) -> Vec<Row> {
    left.iter().flat_map(|a| right.iter().filter_map(|b| joined(a, b))).collect()
}

fn constant(term: &TermPattern) -> Result<Term, Variable> {
    match term {
        TermPattern::NamedNode(node) => Ok(node.clone().into()),
        TermPattern::Literal(literal) => Ok(literal.clone().into()),
        TermPattern::Variable(variable) => Err(variable.clone()),
        TermPattern::BlankNode(node) => Err(Variable::new_unchecked(node.to_string())),
    }
}

fn matched<const N: usize>(pattern: &[TermPattern; N], terms: &[Term; N]) -> Option<Row> {
    pattern.iter().zip(terms).try_fold(Row::new(), |row, (slot, term)| match constant(slot) {
        Ok(constant) => (constant == *term).then_some(row),
        Err(variable) => joined(&row, &Row::from([(variable, term.clone())])),
    })
}

fn projected(row: &Row, variables: &[Variable]) -> Row {
    row.clone().into_iter().filter(|(name, _)| variables.contains(name)).collect()
}

/// For the terms that the random queries have.
fn order(a: Option<&Term>, b: Option<&Term>) -> Ordering {
    let key = |term: &Term| match term {
        Term::Literal(literal) => {
            match (literal.value().parse::<i64>(), literal.datatype() == xsd::STRING) {
                (Ok(number), false) => (1, number, String::new()),
                (_, is_text) => (2 + u8::from(is_text), 0, literal.value().to_owned()),
            }
        }
        node => (0, 0, node.to_string().replace('>', "")),
    };
    a.map(key).cmp(&b.map(key))
}

impl At<'_> {
    pub fn rows(self, pattern: &GraphPattern) -> Vec<Row> {
        let mut rows = self.unrestricted(pattern);
        use GraphPattern::{Bgp, Graph, Path, Project, Values};
        if matches!(
            pattern,
            Bgp { .. } | Path { .. } | Values { .. } | Graph { .. } | Project { .. }
        ) {
            rows.retain(|row| joined(row, self.outer).is_some());
        }
        rows
    }

    fn unrestricted(self, pattern: &GraphPattern) -> Vec<Row> {
        use GraphPattern as P;
        match pattern {
            P::Bgp { patterns } => patterns
                .iter()
                .fold(vec![Row::new()], |rows, triple| join(&rows, &self.triple(triple))),
            P::Path { subject, path, object } => {
                let ends = [subject.clone(), object.clone()];
                let constants = Vec::from_iter(ends.iter().flat_map(constant));
                self.pairs(path, &constants)
                    .iter()
                    .filter_map(|pair| matched(&ends, pair))
                    .collect()
            }
            P::Values { variables, bindings } => Vec::from_iter(bindings.iter().map(|cells| {
                let cells = variables.iter().zip(cells);
                cells
                    .filter_map(|(name, cell)| Some((name.clone(), cell.clone()?.into())))
                    .collect()
            })),
            P::Join { left, right } => join(&self.rows(left), &self.rows(right)),
            P::Union { left, right } => [self.rows(left), self.rows(right)].concat(),
            P::LeftJoin { left, right, expression } => {
                let right = self.rows(right);
                let extended = |row: Row| {
                    let mut rows = join(std::slice::from_ref(&row), &right);
                    rows.retain(|row| expression.iter().all(|test| self.holds(test, row)));
                    if rows.is_empty() { vec![row] } else { rows }
                };
                self.rows(left).into_iter().flat_map(extended).collect()
            }
            P::Minus { left, right } => {
                let right = self.rows(right);
                let removes = |a: &Row, b: &Row| {
                    joined(a, b).is_some() && a.keys().any(|name| b.contains_key(name))
                };
                self.rows(left)
                    .into_iter()
                    .filter(|a| !right.iter().any(|b| removes(a, b)))
                    .collect()
            }
            P::Filter { expr, inner } => {
                self.rows(inner).into_iter().filter(|row| self.holds(expr, row)).collect()
            }
            P::Extend { inner, variable, expression } => {
                Vec::from_iter(self.rows(inner).into_iter().map(|mut row| {
                    row.extend(self.value(expression, &row).map(|value| (variable.clone(), value)));
                    row
                }))
            }
            P::Graph { name, inner } => {
                let name = [TermPattern::from(name.clone())];
                let in_graph = |(its_name, graph): &(Term, Graph)| {
                    let row = Vec::from_iter(matched(&name, std::array::from_ref(its_name)));
                    join(&row, &At { graph, ..self }.rows(inner))
                };
                self.dataset.named.iter().flat_map(in_graph).collect()
            }
            P::OrderBy { inner, expression } => self.sorted(self.rows(inner), expression),
            P::Project { inner, variables } => {
                let rows = At { outer: &projected(self.outer, variables), ..self }.rows(inner);
                rows.iter().map(|row| projected(row, variables)).collect()
            }
            P::Distinct { inner } | P::Reduced { inner } => distinct(self.rows(inner)),
            P::Slice { inner, start, length } => self
                .rows(inner)
                .into_iter()
                .skip(*start)
                .take(length.unwrap_or(usize::MAX))
                .collect(),
            P::Group { inner, variables, aggregates } => {
                let mut groups = HashMap::<Row, Vec<Row>>::new();
                groups.extend(variables.is_empty().then(Default::default));
                for row in self.rows(inner) {
                    groups.entry(projected(&row, variables)).or_default().push(row);
                }
                Vec::from_iter(groups.into_iter().map(|(mut key, rows)| {
                    key.extend(aggregates.iter().filter_map(|(name, aggregate)| {
                        Some((name.clone(), self.aggregate(aggregate, &rows)?))
                    }));
                    key
                }))
            }
            P::Lateral { .. } | P::Service { .. } => unimplemented!(),
        }
    }

    fn triple(self, TriplePattern { subject, predicate, object }: &TriplePattern) -> Vec<Row> {
        let pattern = [subject.clone(), predicate.clone().into(), object.clone()];
        self.graph.iter().filter_map(|triple| matched(&pattern, triple)).collect()
    }

    /// A path of no steps leads from each node of the graph, and from the pattern's `constants`.
    fn pairs(self, path: &Path, constants: &[Term]) -> Vec<[Term; 2]> {
        let links = |fits: &dyn Fn(&Term) -> bool| {
            let triples = self.graph.iter().filter(|[_, predicate, _]| fits(predicate));
            triples.map(|[subject, _, object]| [subject.clone(), object.clone()]).collect()
        };
        let chained = |first: &[[Term; 2]], second: &[[Term; 2]]| -> Vec<[Term; 2]> {
            let onwards = |[start, middle]: &[Term; 2]| {
                let fitting = second.iter().filter(|[from, _]| from == middle);
                Vec::from_iter(fitting.map(|[_, end]| [start.clone(), end.clone()]))
            };
            first.iter().flat_map(onwards).collect()
        };
        let nodes = self.graph.iter().flat_map(|[subject, _, object]| [subject, object]);
        let no_steps = nodes.chain(constants).map(|node| [node.clone(), node.clone()]);
        let of = |path| self.pairs(path, constants);
        match path {
            Path::NamedNode(iri) => links(&|predicate| *predicate == iri.clone().into()),
            Path::NegatedPropertySet(iris) => {
                links(&|predicate| iris.iter().all(|iri| *predicate != iri.clone().into()))
            }
            Path::Reverse(path) => of(path).into_iter().map(|[a, b]| [b, a]).collect(),
            Path::Sequence(first, second) => chained(&of(first), &of(second)),
            Path::Alternative(left, right) => [of(left), of(right)].concat(),
            Path::ZeroOrOne(path) => distinct(no_steps.chain(of(path))),
            Path::ZeroOrMore(path) => distinct(no_steps.chain(of(&Path::OneOrMore(path.clone())))),
            Path::OneOrMore(path) => {
                let mut all = distinct(of(path));
                loop {
                    let more = distinct([all.clone(), chained(&all, &all)].concat());
                    if more.len() == all.len() {
                        return all;
                    }
                    all = more;
                }
            }
        }
    }

    fn sorted(self, mut rows: Vec<Row>, keys: &[OrderExpression]) -> Vec<Row> {
        for key in keys.iter().rev() {
            let (OrderExpression::Asc(expression) | OrderExpression::Desc(expression)) = key;
            let mut keyed =
                Vec::from_iter(rows.into_iter().map(|row| (self.value(expression, &row), row)));
            keyed.sort_by(|(a, _), (b, _)| match key {
                OrderExpression::Asc(_) => order(a.as_ref(), b.as_ref()),
                OrderExpression::Desc(_) => order(b.as_ref(), a.as_ref()),
            });
            rows = keyed.into_iter().map(|(_, row)| row).collect();
        }
        rows
    }

    fn aggregate(self, aggregate: &AggregateExpression, rows: &[Row]) -> Option<Term> {
        let count = |count: usize| Some(Literal::from(count as u64).into());
        let AggregateExpression::FunctionCall { name, expr, distinct: is_distinct } = aggregate
        else {
            let visible = |row: &Row| {
                let named = row.iter().filter(|(name, _)| !name.as_str().starts_with("_:"));
                Vec::from_iter(named.map(|(name, term)| (name.clone(), term.clone())))
            };
            let is_distinct = *aggregate == AggregateExpression::CountSolutions { distinct: true };
            return count(if is_distinct {
                distinct(rows.iter().map(visible)).len()
            } else {
                rows.len()
            });
        };
        let mut values = Vec::from_iter(rows.iter().map(|row| self.value(expr, row)));
        if *is_distinct {
            values = distinct(values);
        }
        if *name == AggregateFunction::Count {
            return count(values.iter().flatten().count());
        }
        let values = values.into_iter().collect::<Option<Vec<_>>>()?.into_iter();
        let number = |term| Literal::try_from(term).unwrap().value().parse::<usize>().unwrap();
        match name {
            AggregateFunction::Min => values.min_by(|a, b| order(Some(a), Some(b))),
            AggregateFunction::Max => values.max_by(|a, b| order(Some(a), Some(b))),
            _ => count(values.map(number).sum()),
        }
    }

    fn holds(self, test: &Expression, row: &Row) -> bool {
        let [yes, no] = [true, false].map(|answer| Box::new(Literal::from(answer).into()));
        let test = Expression::If(Box::new(test.clone()), yes, no);
        self.value(&test, row) == Some(Literal::from(true).into())
    }

    fn value(self, expression: &Expression, row: &Row) -> Option<Term> {
        let row: Row = self.outer.clone().into_iter().chain(row.clone()).collect();
        let mut expression = expression.clone();
        At { outer: &row, ..self }.answer_exists(&mut expression);
        let values = row.iter().map(|(name, term)| (name, term.clone()));
        // Oxigraph converts only whole patterns to the form that it evaluates.
        let filter = GraphPattern::Filter { expr: expression, inner: Box::default() };
        let sparopt::algebra::GraphPattern::Filter { expression, .. } = (&filter).into() else {
            unreachable!()
        };
        spareval::QueryEvaluator::new().evaluate_expression(&expression, values)
    }

    fn answer_exists(self, expression: &mut Expression) {
        match expression {
            Expression::Exists(pattern) => {
                *expression = Literal::from(!self.rows(pattern).is_empty()).into();
            }
            Expression::Not(a) | Expression::If(a, _, _) => self.answer_exists(a),
            Expression::And(a, b) | Expression::Or(a, b) => {
                self.answer_exists(a);
                self.answer_exists(b);
            }
            _ => {}
        }
    }
}
