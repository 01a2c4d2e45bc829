//! With no task to load in, whoever waits does the work. That is enough for catalogs that are in the binary.

use std::sync::Arc;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;

use super::interface::Scheduler;
use super::sole_worker::SoleWorker;
use crate::cache::cached_source::CachedSource;
use crate::report::{Report, ReportKind};
use crate::runtime;
use crate::source::Kind;

pub(super) struct Inline;

impl Scheduler for Inline {
    /// A worker may still be running for another thread.
    fn start(&self, source: &Arc<CachedSource>) -> bool {
        let state = source.state();
        let (has_worker, is_needed) =
            (state.has_worker, state.listing.is_used() && source.kind != Kind::Fixed);
        drop(state);
        if is_needed && !has_worker && !source.environment.stop.is_cancelled() {
            let message = || format!("{}: translations load only inside {}", source.name, runtime::NAME);
            let report = || Report::new(ReportKind::LoadFailed, None, None, message());
            source.environment.reporter.once(&source.name, report);
        }
        has_worker
    }

    fn must_revalidate(&self, _: &Arc<CachedSource>) -> bool {
        false
    }
}

pub(super) fn work(source: &Arc<CachedSource>) -> Option<BoxFuture<'static, ()>> {
    let sole = (source.kind == Kind::Fixed).then(|| SoleWorker::new(source))??;
    Some(async move { sole.worker().run_until_idle(|| {}).await }.boxed())
}
