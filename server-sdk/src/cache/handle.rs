//! What requests and the app ask of one source.

use std::ops::Deref;
use std::sync::Arc;
use std::time::Duration;

use super::cached_source::CachedSource;
use super::heartbeat::WallTime;
use super::scheduler::{self, Restart};
use super::state::SourceState;
use crate::locale::Locale;
use crate::runtime::{self, Instant};
use crate::source::{File, Kind};

/// A source in the cache. Asking something of it changes its state, and has its scheduler act on that.
#[derive(Clone)]
pub(crate) struct SourceHandle(pub(super) Arc<CachedSource>);

impl SourceHandle {
    /// Changes the state, and makes sure that a worker will act on it.
    fn ask(&self, change: impl FnOnce(&mut SourceState, Instant)) {
        change(&mut self.state(), runtime::now());
        self.start();
        self.wake.notify_one();
    }

    /// A request needs the listing.
    pub(crate) fn want_listing(&self) {
        self.ask(|state, now| state.listing.want(now));
    }

    /// A request needs `files`. With `is_whole`, later namespaces of their locales load as they appear.
    pub(crate) fn want(&self, files: &[&File], is_whole: bool) {
        self.ask(|state, now| {
            for file in files {
                state.freshness_mut(file).into_iter().for_each(|freshness| freshness.want(now));
                state.whole_locales.extend(is_whole.then(|| file.locale.clone()));
            }
        });
    }

    /// Has the listing tried at once if there is none, for the cache's `finish` to wait on.
    pub(crate) fn preload_listing(&self) {
        self.ask(|state, now| {
            if state.listing.copy().is_none() {
                state.listing.await_attempt(now);
            }
        });
    }

    /// The same for each file that is wanted and has no text.
    pub(crate) fn preload_files(&self) {
        self.ask(|state, now| {
            let lacking = state.used_files().filter(|cached| cached.freshness.copy().is_none());
            lacking.for_each(|cached| cached.freshness.await_attempt(now));
        });
    }

    pub(super) fn revalidate(&self, is_invalidated: &dyn Fn(&Locale) -> bool) {
        if self.kind != Kind::Fixed {
            self.ask(|state, now| {
                state
                    .used_files()
                    .for_each(|cached| cached.is_invalidated |= is_invalidated(&cached.file.locale));
                state.listing.revalidate(now, true);
            });
        }
    }

    /// Waits for the listing and for `files`, but not during an outage. If `patience` runs out first, an outage has
    /// begun, and no later request waits. That is not concluded if the caller `blocks_runtime`, since the source may
    /// only be waiting for the blocked thread.
    pub(crate) async fn wait(&self, files: &[&File], patience: Duration, blocks_runtime: bool) {
        let is_ready = |state: &SourceState| {
            let is_pending =
                |file: &&File| state.file(file).is_some_and(|cached| cached.freshness.is_pending());
            !state.listing.is_pending() && !files.iter().any(is_pending)
        };
        if self.kind == Kind::Fixed {
            return self.until(is_ready).await;
        }
        self.join(&|state, now| state.interrupt_pending(files, now));
        let waited =
            runtime::timeout(patience, self.until(|state| state.is_in_outage || is_ready(state))).await;
        if blocks_runtime {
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

    /// Whether a request should [wait for a revalidation](Self::revalidated) before it uses what is loaded.
    #[inline]
    pub(super) fn must_revalidate(&self, now: WallTime) -> bool {
        self.heartbeat.is_overdue(now) && scheduler::of(self).must_revalidate(&self.0)
    }

    /// Has the worker look at the clock.
    pub(crate) fn wake(&self) {
        self.wake.notify_one();
    }

    /// Waits until a worker that was late has heard from the source. If `patience` runs out first, requests take stale
    /// text for a TTL.
    pub(crate) async fn revalidated(&self, patience: Duration) {
        let revalidated = self.until(|_| !self.heartbeat.is_overdue(WallTime::now()));
        if runtime::timeout(patience, revalidated).await.is_none() {
            self.heartbeat.allow_stale_until(WallTime::after(self.environment.policy.ttl));
        }
    }

    /// Has what is due fetched in the background. Returns whether it will be.
    pub(crate) fn start(&self) -> bool {
        scheduler::of(self).start(&self.0)
    }

    pub(super) fn join(&self, restart: Restart<'_>) {
        scheduler::of(self).join(self, restart);
    }

    /// Waits until `is_done`, or until no worker can bring that about.
    pub(super) async fn until(&self, is_done: impl Fn(&SourceState) -> bool) {
        loop {
            let changed = self.changed.notified();
            if is_done(&self.state()) {
                return;
            }
            if !self.start() {
                if let Some(work) = scheduler::in_caller(&self.0) {
                    return work.await;
                } else if !self.state().has_worker {
                    return;
                }
            }
            changed.await;
        }
    }
}

impl Deref for SourceHandle {
    type Target = CachedSource;

    fn deref(&self) -> &CachedSource {
        &self.0
    }
}

impl PartialEq for SourceHandle {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
