//! Who fetches what is due. That depends on where the SDK runs, and nothing outside this folder knows which it is.

mod inline;
mod per_request;
mod resident;
mod sole_worker;

use std::sync::Arc;

use futures_util::future::BoxFuture;

use super::cached_source::CachedSource;
use super::state::SourceState;
use crate::runtime::{self, Instant, TASKS_OUTLIVE_REQUESTS};
use crate::source::Kind;

/// Makes some of a source's fetches that are in flight due again.
pub(super) type Restart<'r> = &'r dyn Fn(&mut SourceState, Instant);

pub(super) trait Scheduler: Sync {
    /// Sees to it that what is due is fetched in the background. Returns whether it will be.
    fn start(&self, source: &Arc<CachedSource>) -> bool;

    /// A caller is about to wait for fetches that may be in flight for another.
    fn join(&self, _source: &CachedSource, _restart: Restart<'_>) {}

    /// A revalidation is overdue, so the text may be of any age. Returns whether a request should wait for one.
    fn must_revalidate(&self, source: &Arc<CachedSource>) -> bool;
}

/// The scheduler of a source, for the calling thread.
pub(super) fn of(source: &CachedSource) -> &'static dyn Scheduler {
    if TASKS_OUTLIVE_REQUESTS && (runtime::exists() || source.environment.background().is_some()) {
        &resident::Resident
    } else if runtime::exists() && source.kind != Kind::Fixed {
        &per_request::PerRequest
    } else {
        &inline::Inline
    }
}

/// What is due, for a caller to do in its own future where no scheduler could start it.
pub(super) fn in_caller(source: &Arc<CachedSource>) -> Option<BoxFuture<'static, ()>> {
    inline::work(source)
}
