//! The commits since a given moment, for snapshots and for indexes that follow the store.

use super::overlay::Overlay;
use std::sync::{Arc, OnceLock};

/// A moment between two commits. Later commits stay in memory for as long as it is held.
#[derive(Clone, Default)]
pub(crate) struct Moment(Arc<Link>);

#[derive(Default)]
struct Link(OnceLock<(Arc<Overlay>, Moment)>);

impl Moment {
    /// The commit that followed, if there has been one, and moves on past it. A commit is recorded
    /// before it is made, so it may be under way, or have failed.
    pub fn advance(&mut self) -> Option<Arc<Overlay>> {
        let (commit, next) = self.0.0.get()?.clone();
        *self = next;
        Some(commit)
    }

    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Records a commit after this moment, which is the latest, and moves on past it.
    pub(super) fn record(&mut self, commit: Arc<Overlay>) {
        self.0.0.get_or_init(|| (commit, Self::default()));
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
