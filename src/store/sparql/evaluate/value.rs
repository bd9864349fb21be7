//! A term while a query runs.

use crate::store::canonical;
use crate::store::index::{Id, Index};
use crate::store::sparql::program::Hook;
use oxrdf::{NamedNodeRef, Term, TermRef};
use std::rc::Rc;

/// A term that the index has is always its number, so equal terms are equal values.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::store::sparql) enum Value {
    Indexed(Id),
    Other(Rc<Term>),
    Hook(Hook),
}

pub(in crate::store::sparql) type Row = Vec<Option<Value>>;

/// Turns terms into values and back.
#[derive(Clone, Copy)]
pub(in crate::store::sparql) struct Dictionary<'a>(pub Option<&'a Index>);

impl<'a> Dictionary<'a> {
    pub fn value(self, term: Term) -> Value {
        self.of_canonical(canonical(term))
    }

    pub fn of_canonical(self, term: Term) -> Value {
        let id = self.0.and_then(|index| index.id(term.as_ref()));
        id.map_or_else(|| Value::Other(Rc::new(term)), Value::Indexed)
    }

    #[inline]
    pub fn term<'v>(self, value: &'v Value) -> TermRef<'v>
    where
        'a: 'v,
    {
        match (value, self.0) {
            (Value::Indexed(id), Some(index)) => index.term(*id),
            (Value::Other(term), _) => Term::as_ref(term),
            // No result and no expression has a variable that a hook is bound to.
            _ => NamedNodeRef::new_unchecked("urn:kindred:hook").into(),
        }
    }
}
