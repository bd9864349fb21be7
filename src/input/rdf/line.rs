//! The line that a parser has reached, for those that do not say.

use std::cell::Cell;
use std::rc::Rc;

#[derive(Clone, Default)]
pub(super) struct Line(Rc<Cell<usize>>);

impl Line {
    pub fn advance(&self, lines: usize) {
        self.0.set(self.0.get() + lines);
    }

    pub fn number(&self) -> usize {
        self.0.get() + 1
    }
}
