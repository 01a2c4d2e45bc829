//! Who fetches what is due. That depends on where the SDK runs, and nothing outside this folder knows which it is.

mod inline;
mod interface;
mod on_demand;
mod per_request;
mod resident;
mod sole_worker;

use std::sync::Arc;

use futures_util::future::BoxFuture;

pub(super) use self::interface::Restart;
use self::interface::Scheduler;
use super::cached_source::CachedSource;
use crate::runtime::{self, TASKS_OUTLIVE_REQUESTS};
use crate::source::Kind;

/// The scheduler of a source, for the calling thread.
pub(super) fn of(source: &CachedSource) -> &'static dyn Scheduler {
    if TASKS_OUTLIVE_REQUESTS && (runtime::exists() || source.environment.background().is_some()) {
        if source.environment.tenant().is_some() { &on_demand::OnDemand } else { &resident::Resident }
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
