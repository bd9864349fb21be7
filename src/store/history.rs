//! The commits since a given moment, for snapshots and for indexes that follow the store.

use oxrdf::Quad;
use std::sync::{Arc, OnceLock};

/// What one commit changed, in every graph, the inferred one included.
#[derive(Default)]
pub(crate) struct Delta {
    pub added: Vec<Quad>,
    pub removed: Vec<Quad>,
}

/// A moment between two commits. Later commits stay in memory for as long as it is held.
#[derive(Clone, Default)]
pub(crate) struct Moment(Arc<Link>);

#[derive(Default)]
struct Link(OnceLock<(Arc<Delta>, Moment)>);

impl Moment {
    /// The commit that followed, if there has been one, and moves on past it.
    pub fn advance(&mut self) -> Option<Arc<Delta>> {
        let (delta, next) = self.0.0.get()?.clone();
        *self = next;
        Some(delta)
    }

    /// Records a commit after this moment, which is the latest, and moves on past it.
    pub(super) fn record(&mut self, delta: Delta) {
        self.0.0.get_or_init(|| (Arc::new(delta), Self::default()));
        self.advance();
    }
}

// A long history would overflow the stack if each link dropped the next.
impl Drop for Link {
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut link) = next.and_then(|(_, moment)| Arc::into_inner(moment.0)) {
            next = link.0.take();
        }
    }
}
