//! The data as Oxigraph's evaluator sees it. Every look-up and every match checks the budget, since
//! the evaluator's own cancellation does not stop its joins.

use super::Evaluation;
use super::store_reads::{Found, StoreReads};
use super::value::Value;
use crate::budget::checkpoint;
use crate::infer::as_node;
use crate::store::index::{Id, Mark};
use crate::store::sparql::program::Hook;
use oxrdf::{Literal, Term};
use spareval::{ExpressionTerm, InternalQuad, QueryableDataset};
use std::convert::Infallible;

enum Matches<'a, I> {
    Indexed(I),
    One(Option<InternalQuad<Value>>),
    Other(Found<'a>),
}

impl<I: Iterator<Item = InternalQuad<Value>>> Iterator for Matches<'_, I> {
    type Item = Result<InternalQuad<Value>, Infallible>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Indexed(quads) => quads.next(),
            Self::One(quad) => quad.take(),
            Self::Other(quads) => quads.next(),
        }
        .map(Ok)
    }
}

/// `None` if a term is not in the index.
#[inline]
fn ids(triple: [Option<&Value>; 3]) -> Option<[Option<Id>; 3]> {
    let id = |value: Option<&Value>| match value {
        Some(Value::Indexed(id)) => Some(Some(*id)),
        Some(_) => None,
        None => Some(None),
    };
    Some([id(triple[0])?, id(triple[1])?, id(triple[2])?])
}

impl<'a> Evaluation<'a> {
    fn store(&self) -> StoreReads<'a> {
        StoreReads::new(self.0.data, self.0.dataset)
    }

    /// The marks of the triples that the graph has, where those tell it from every other graph.
    #[inline]
    fn marks(&self, graph: Option<Option<&Value>>) -> Option<Mark> {
        let kinds = self.0.dataset.kinds;
        let Some(name) = graph? else { return self.0.dataset.default.is_none().then_some(kinds) };
        let mark = Mark::of(as_node(self.dictionary().term(name))?);
        (mark != Mark::DATA && mark.has(kinds)).then_some(mark)
    }
}

impl<'a> QueryableDataset<'a> for Evaluation<'a> {
    type InternalTerm = Value;
    type Error = Infallible;

    #[inline]
    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Value>,
        predicate: Option<&Value>,
        object: Option<&Value>,
        graph: Option<Option<&Value>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Value>, Infallible>> + use<'a> {
        checkpoint();
        let triple = [subject, predicate, object];
        match predicate {
            Some(Value::Hook(Hook::Rows(table))) => return Matches::Other(self.rows_of(*table)),
            Some(Value::Hook(hook)) => return Matches::One(self.call(*hook, subject, object)),
            _ => {}
        }
        let Some(index) = self.0.data.index else {
            return Matches::Other(self.store().quads(triple, graph));
        };
        let Some(pattern) = ids(triple) else { return Matches::One(None) };
        let Some(kinds) = self.marks(graph) else {
            return match index.rows(pattern).next() {
                Some(_) => Matches::Other(self.store().quads(triple, graph)),
                None => Matches::One(None),
            };
        };
        let graph_name = graph.flatten().cloned();
        Matches::Indexed(index.rows(pattern).filter_map(move |([s, p, o], mark)| {
            checkpoint();
            mark.has(kinds).then(|| InternalQuad {
                subject: Value::Indexed(s),
                predicate: Value::Indexed(p),
                object: Value::Indexed(o),
                graph_name: graph_name.clone(),
            })
        }))
    }

    fn internal_named_graphs(&self) -> impl Iterator<Item = Result<Value, Infallible>> + use<'a> {
        self.store().names().map(Ok)
    }

    fn contains_internal_graph_name(&self, name: &Value) -> Result<bool, Infallible> {
        Ok(self.store().has_graph(name))
    }

    fn internalize_term(&self, term: Term) -> Result<Value, Infallible> {
        checkpoint();
        let hook = if let Term::NamedNode(iri) = &term { Hook::from_iri(iri) } else { None };
        Ok(hook.map_or_else(|| self.dictionary().value(term), Value::Hook))
    }

    /// The evaluator calls this only for the cells of a result. They are taken from `output` as they
    /// are, so the term that goes back is a stand-in that costs nothing.
    #[inline]
    fn externalize_term(&self, value: Value) -> Result<Term, Infallible> {
        self.0.output.borrow_mut().push(value);
        Ok(Literal::new_simple_literal(String::new()).into())
    }

    #[inline]
    fn externalize_expression_term(&self, value: Value) -> Result<ExpressionTerm, Infallible> {
        checkpoint();
        Ok(self.dictionary().term(&value).into_owned().into())
    }

    fn internalize_expression_term(&self, term: ExpressionTerm) -> Result<Value, Infallible> {
        checkpoint();
        Ok(self.dictionary().value(term.into()))
    }
}
