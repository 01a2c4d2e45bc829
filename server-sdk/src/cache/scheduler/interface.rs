//! What the cache asks of a scheduler.

use std::sync::Arc;

use crate::cache::cached_source::CachedSource;
use crate::cache::state::SourceState;
use crate::runtime::Instant;

/// Makes some of a source's fetches that are in flight due again.
pub(in crate::cache) type Restart<'r> = &'r dyn Fn(&mut SourceState, Instant);

pub(in crate::cache) trait Scheduler: Sync {
    /// Sees to it that what is due is fetched in the background. Returns whether it will be.
    fn start(&self, source: &Arc<CachedSource>) -> bool;

    /// A caller is about to wait for fetches that may be in flight for another.
    fn join(&self, _source: &CachedSource, _restart: Restart<'_>) {}

    /// A revalidation is overdue, so the text may be of any age. Returns whether a request should wait for one.
    fn must_revalidate(&self, source: &Arc<CachedSource>) -> bool;
}
