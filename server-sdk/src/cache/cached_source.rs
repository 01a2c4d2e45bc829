//! One source in the cache, as requests and the app see it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use server_sdk_catalog::Dialect;
use tokio::sync::Notify;

use super::Environment;
use super::pulse::{Pulse, WallTime};
use super::schedule::{self, SoleWorker};
use super::snapshot::Unwritten;
use super::state::SourceState;
use crate::locale::Locale;
use crate::report::{Report, ReportKind};
use crate::runtime::{self, Instant, Revocable, TASKS_OUTLIVE_REQUESTS};
use crate::source::{ConfigError, File, Kind, Project, Source, Syntax};

pub(crate) struct CachedSource {
    pub(super) source: Arc<dyn Source>,
    pub(super) name: String,
    pub(crate) kind: Kind,
    pub(crate) prefix: String,
    pub(crate) is_library: bool,
    /// If the app names one.
    pub(super) dialect: Option<Dialect>,
    pub(super) environment: Arc<Environment>,
    /// Tells the worker that there is something to do.
    pub(super) wake: Notify,
    /// Tells waiters that the state has changed.
    pub(super) changed: Notify,
    /// The worker, while it runs on one of the app's runtimes.
    pub(super) task: Revocable,
    pub(super) pulse: Pulse,
    pub(super) unwritten: Unwritten,
    /// Its place among the instance's sources.
    index: usize,
    state: Mutex<SourceState>,
}

impl CachedSource {
    pub(super) fn new(
        index: usize,
        project: Project,
        environment: Arc<Environment>,
    ) -> Result<Self, ConfigError> {
        let Project { source, prefix, syntax, is_library } = project;
        let source = source?;
        let name = if is_library { format!("library {prefix}") } else { source.name() };
        let (kind, dialect) = (source.kind(), syntax.map(Syntax::dialect));
        let (wake, changed, task, pulse, unwritten, state) = Default::default();
        Ok(Self {
            source,
            name,
            kind,
            prefix,
            is_library,
            dialect,
            environment,
            wake,
            changed,
            task,
            pulse,
            unwritten,
            index,
            state,
        })
    }

    pub(super) fn state(&self) -> MutexGuard<'_, SourceState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Shows `state` to requests, as a new generation.
    pub(super) fn publish(&self, state: &SourceState) {
        self.environment.publisher.publish(self.index, state.view());
    }

    /// Changes the state, and makes sure that a worker will act on it.
    fn ask(self: &Arc<Self>, change: impl FnOnce(&mut SourceState, Instant)) {
        change(&mut self.state(), runtime::now());
        self.ensure_worker();
        self.wake.notify_one();
    }

    /// A request needs the listing.
    pub(crate) fn want_listing(self: &Arc<Self>) {
        self.ask(|state, now| state.listing.want(now));
    }

    /// A request needs `files`. With `is_whole`, later namespaces of their locales load as they appear.
    pub(crate) fn want(self: &Arc<Self>, files: &[&File], is_whole: bool) {
        self.ask(|state, now| {
            for file in files {
                state.freshness_mut(file).into_iter().for_each(|freshness| freshness.want(now));
                state.whole_locales.extend(is_whole.then(|| file.locale.clone()));
            }
        });
    }

    /// Has the listing tried at once if there is none, for [`Cache::finish`](super::Cache::finish) to wait on.
    pub(crate) fn preload_listing(self: &Arc<Self>) {
        self.ask(|state, now| {
            if state.listing.copy().is_none() {
                state.listing.await_attempt(now);
            }
        });
    }

    /// The same for each file that is wanted and has no text.
    pub(crate) fn preload_files(self: &Arc<Self>) {
        self.ask(|state, now| {
            let lacking = state.used_files().filter(|cached| cached.freshness.copy().is_none());
            lacking.for_each(|cached| cached.freshness.await_attempt(now));
        });
    }

    pub(super) fn revalidate(self: &Arc<Self>, is_invalidated: &dyn Fn(&Locale) -> bool) {
        if self.kind != Kind::Fixed {
            self.ask(|state, now| {
                state
                    .used_files()
                    .for_each(|cached| cached.is_invalidated |= is_invalidated(&cached.file.locale));
                state.listing.revalidate(now, true);
            });
        }
    }

    /// Waits for the listing and for `files`, but not during an outage. If `patience` runs out first, that is
    /// the start of one, and no later request waits for them, unless the caller `may_be_the_cause`.
    pub(crate) async fn wait(self: &Arc<Self>, files: &[&File], patience: Duration, may_be_the_cause: bool) {
        let is_ready = |state: &SourceState| {
            let is_pending =
                |file: &&File| state.file(file).is_some_and(|cached| cached.freshness.is_pending());
            !state.listing.is_pending() && !files.iter().any(is_pending)
        };
        if self.kind == Kind::Fixed {
            return self.until(is_ready).await;
        }
        self.take_over(|state, now| state.interrupt_pending(files, now));
        let waited =
            runtime::timeout(patience, self.until(|state| state.is_in_outage || is_ready(state))).await;
        if may_be_the_cause {
            return;
        }
        let mut state = self.state();
        // A request that came with little patience left has not seen an outage.
        if waited.is_none() && patience >= self.environment.policy.max_wait / 4 && !is_ready(&state) {
            tracing::warn!(
                source = self.name,
                "translations are slow to load; requests take the fallback meanwhile"
            );
            state.is_in_outage = true;
            state.listing.stop_waiting();
            for file in files {
                state.freshness_mut(file).into_iter().for_each(|freshness| freshness.stop_waiting());
            }
            self.publish(&state);
            self.changed.notify_waiters();
        }
    }

    /// Whether a request should [`catch_up`](Self::catch_up). Where requests do the refreshing, this starts it instead.
    #[inline]
    pub(super) fn is_behind(self: &Arc<Self>, now: WallTime) -> bool {
        let is_behind = self.pulse.is_behind(now);
        if is_behind && !TASKS_OUTLIVE_REQUESTS {
            self.pulse.expect_by(WallTime::after(self.environment.policy.timeout));
            self.take_over(SourceState::interrupt);
            self.ensure_worker();
        }
        is_behind && TASKS_OUTLIVE_REQUESTS
    }

    /// Has the worker look at the clock.
    pub(crate) fn rouse(&self) {
        self.wake.notify_one();
    }

    /// Waits until a worker that was late has heard from the source. If `patience` runs out first, no request waits
    /// for that again within the TTL.
    pub(crate) async fn catch_up(self: &Arc<Self>, patience: Duration) {
        let caught_up = self.until(|_| !self.pulse.is_behind(WallTime::now()));
        if runtime::timeout(patience, caught_up).await.is_none() {
            self.pulse.excuse_until(WallTime::after(self.environment.policy.ttl));
        }
    }

    /// Where a fetch can end with the request that began it, `interrupt` has the caller make its own.
    pub(super) fn take_over(&self, interrupt: impl FnOnce(&mut SourceState, Instant)) {
        if !TASKS_OUTLIVE_REQUESTS && self.kind != Kind::Fixed {
            interrupt(&mut self.state(), runtime::now());
        }
    }

    /// Waits until `is_done`, or until no worker can bring that about.
    pub(super) async fn until(self: &Arc<Self>, is_done: impl Fn(&SourceState) -> bool) {
        loop {
            let changed = self.changed.notified();
            if is_done(&self.state()) {
                return;
            }
            if self.ensure_worker() {
                changed.await;
                continue;
            }
            // What is in the binary needs no runtime, so the caller does the work itself.
            match (self.kind == Kind::Fixed).then(|| SoleWorker::new(self)).flatten() {
                Some(worker) => return worker.run_until_idle().await,
                None if self.state().has_worker => changed.await,
                None => return,
            }
        }
    }

    /// Starts a worker in the background if one is needed and none runs. Returns whether one runs now.
    pub(crate) fn ensure_worker(self: &Arc<Self>) -> bool {
        if !TASKS_OUTLIVE_REQUESTS && runtime::exists() {
            // What is in the binary is left to the caller.
            return (self.kind != Kind::Fixed).then(|| schedule::visit(self)).is_some();
        }
        if runtime::exists() || self.environment.background().is_some() {
            return SoleWorker::new(self).map_or_else(|| self.state().has_worker, SoleWorker::spawn);
        }
        let state = self.state();
        let (has_worker, is_needed) = (state.has_worker, state.listing.is_used() && self.kind != Kind::Fixed);
        drop(state);
        if is_needed && !has_worker && !self.environment.stop.is_cancelled() {
            let message = || format!("{}: translations load only inside {}", self.name, runtime::NAME);
            self.environment
                .reporter
                .once(&self.name, || Report::new(ReportKind::LoadFailed, None, None, message()));
        }
        has_worker
    }
}
