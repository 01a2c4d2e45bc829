//! A tenant has no task of its own, since there can be thousands. A request that finds work due starts a worker for
//! just that work, and is served stale text meanwhile. Requests that have to wait share that worker.

use std::sync::Arc;

use tracing::Instrument;

use super::interface::Scheduler;
use super::sole_worker::SoleWorker;
use crate::cache::cached_source::CachedSource;
use crate::cache::heartbeat::WallTime;
use crate::runtime;

pub(super) struct OnDemand;

impl Scheduler for OnDemand {
    fn start(&self, source: &Arc<CachedSource>) -> bool {
        let Some(sole) = source.is_due().then(|| SoleWorker::new(source)).flatten() else {
            return source.state().has_worker;
        };
        let span = sole.worker().span();
        runtime::spawn(async move { sole.worker().run_for_requests().await }.instrument(span))
    }

    /// The process may have been frozen, and then only the wall clock shows that the TTL is over.
    fn must_revalidate(&self, source: &Arc<CachedSource>) -> bool {
        source.heartbeat.expect_by(WallTime::after(source.environment.policy.timeout));
        source.state().listing.revalidate(runtime::now(), false);
        self.start(source);
        false
    }
}
