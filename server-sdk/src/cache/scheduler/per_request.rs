//! On a Cloudflare Worker, a task and its I/O can end with the request that began them. So each request that finds
//! work due starts a worker for just that work, and is served stale text meanwhile.

use std::sync::Arc;

use tracing::Instrument;

use super::interface::{Restart, Scheduler};
use crate::cache::cached_source::CachedSource;
use crate::cache::heartbeat::WallTime;
use crate::cache::worker::Worker;
use crate::runtime;

pub(super) struct PerRequest;

impl Scheduler for PerRequest {
    fn start(&self, source: &Arc<CachedSource>) -> bool {
        if source.is_due() {
            let worker = Worker(Arc::clone(source));
            let span = worker.span();
            runtime::spawn(async move { worker.run_for_requests().await }.instrument(span));
        }
        true
    }

    /// The other's fetch can end with its request, so the caller makes its own.
    fn join(&self, source: &CachedSource, restart: Restart<'_>) {
        restart(&mut source.state(), runtime::now());
    }

    fn must_revalidate(&self, source: &Arc<CachedSource>) -> bool {
        source.heartbeat.expect_by(WallTime::after(source.environment.policy.timeout));
        source.state().interrupt(runtime::now());
        self.start(source);
        false
    }
}
