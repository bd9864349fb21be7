//! Remembering answers by term.

use crate::infer::Interned;
use indexmap::IndexMap;
use oxrdf::TermRef;
use rustc_hash::FxBuildHasher;
use std::cell::RefCell;

/// Answers that are worked out once for each term.
pub(super) struct Memo<T>(RefCell<IndexMap<Interned, T, FxBuildHasher>>);

impl<T: Clone> Memo<T> {
    pub fn new() -> Self {
        Self(RefCell::default())
    }

    pub fn try_get<'t, E>(
        &self,
        key: impl Into<TermRef<'t>>,
        work_out: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        let key = key.into();
        if let Some(known) = self.0.borrow().get(&key) {
            return Ok(known.clone());
        }
        let answer = work_out()?;
        self.0.borrow_mut().insert(Interned(key.into_owned()), answer.clone());
        Ok(answer)
    }

    pub fn get<'t>(&self, key: impl Into<TermRef<'t>>, work_out: impl FnOnce() -> T) -> T {
        let Ok(answer) = self.try_get(key, || Ok::<_, std::convert::Infallible>(work_out()));
        answer
    }
}
