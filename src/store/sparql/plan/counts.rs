//! Answers `COUNT` over one triple pattern from the index, without making the rows.

use super::pipeline::Pipeline;
use super::{Planner, cost, scope};
use crate::budget;
use crate::error::Result;
use crate::store::index::Mark;
use crate::store::sparql::program::{Select, Source};
use oxrdf::{Literal, Variable};
use spargebra::algebra::{AggregateExpression, AggregateFunction, Expression, GraphPattern};

/// How many marks are read in the time of one step of a query.
const MARKS_PER_STEP: u64 = 256;

impl Planner<'_> {
    /// Says whether the grouping was such a count.
    pub(super) fn append_counts(
        &mut self,
        pipeline: &mut Pipeline,
        group: &GraphPattern,
    ) -> Result<bool> {
        let GraphPattern::Group { inner, variables: keys, aggregates } = group else {
            return Ok(false);
        };
        let (GraphPattern::Bgp { patterns }, Some(index)) = (&**inner, self.index) else {
            return Ok(false);
        };
        let [triple] = &patterns[..] else { return Ok(false) };
        let places = cost::variables(triple);
        let place_of = |variable| places.iter().position(|place| *place == Some(variable));
        let counts_rows = |aggregate| match aggregate {
            &AggregateExpression::CountSolutions { distinct: false } => true,
            AggregateExpression::FunctionCall {
                name: AggregateFunction::Count,
                expr: Expression::Variable(variable),
                distinct: false,
            } => place_of(variable).is_some(),
            _ => false,
        };
        let is_plain_count = self.dataset.default.is_none()
            && pipeline.scope.possible.is_empty()
            && places.iter().flatten().count() == scope::possible(inner).len()
            && aggregates.iter().all(|(_, aggregate)| counts_rows(aggregate));
        if !is_plain_count {
            return Ok(false);
        }
        let source = match &keys[..] {
            [] => {
                let mut count = 0;
                if let Some(pattern) = cost::constants(triple, index) {
                    if self.dataset.kinds != Mark::ANY && pattern != [None; 3] {
                        budget::spend((index.count(pattern, Mark::ANY) / MARKS_PER_STEP) as usize)?;
                    }
                    count = index.count(pattern, self.dataset.kinds);
                }
                Source::Values(vec![vec![Some(Literal::from(count).into()); aggregates.len()]])
            }
            [key] => match place_of(key) {
                Some(place) => Source::Counted { triple: Box::new(triple.clone()), place },
                None => return Ok(false),
            },
            _ => return Ok(false),
        };
        let counts = aggregates.iter().map(|(variable, _)| variable);
        let columns: Vec<Variable> = keys.iter().chain(counts).cloned().collect();
        let certain = columns.iter().cloned().collect();
        self.append_select(pipeline, Select { columns, source }, Vec::new(), &[], &certain)?;
        Ok(true)
    }
}
