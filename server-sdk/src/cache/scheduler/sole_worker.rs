//! A worker that has its source to itself.

use std::sync::Arc;

use crate::cache::cached_source::CachedSource;
use crate::cache::worker::Worker;
use crate::runtime;

/// While one exists, its source has no other worker.
pub(super) struct SoleWorker(Worker);

impl SoleWorker {
    /// `None` if the source has a worker, has not been needed, or belongs to an instance that is gone.
    pub(super) fn new(source: &Arc<CachedSource>) -> Option<Self> {
        let mut state = source.state();
        let is_needed =
            !state.has_worker && state.listing.is_used() && !source.environment.stop.is_cancelled();
        state.has_worker |= is_needed;
        is_needed.then(|| Self(Worker(Arc::clone(source))))
    }

    pub(super) fn worker(&self) -> &Worker {
        &self.0
    }
}

/// A worker is also dropped when its runtime shuts down before the instance does.
impl Drop for SoleWorker {
    fn drop(&mut self) {
        let Worker(source) = &self.0;
        let mut state = source.state();
        state.has_worker = false;
        state.interrupt(runtime::now());
        // A new generation makes the next request look, and so start a worker on its own runtime.
        source.publish(&state);
        source.changed.notify_waiters();
    }
}
