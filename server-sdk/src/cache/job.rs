//! When one thing is next fetched: a listing or a file.

use std::time::Duration;

use tokio::time::Instant;

use crate::source::SourceError;

const FIRST_RETRY: Duration = Duration::from_millis(250);
const LONGEST_RETRY: Duration = Duration::from_secs(30);

#[derive(Default)]
pub(super) struct Job {
    /// Whether anyone has ever needed it.
    pub(super) is_wanted: bool,
    /// Whether requests have stopped waiting for it: it has been tried, or has taken too long.
    pub(super) is_settled: bool,
    pub(super) error: Option<SourceError>,
    due: Option<Instant>,
    /// Whether a `refresh` or a `preload` waits for the next run.
    is_demanded: bool,
    /// While it runs: whether that run was demanded.
    run: Option<bool>,
    has_started: bool,
    failures: u32,
}

/// What a run needs to know of its job.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub(super) is_first: bool,
    pub(super) is_demanded: bool,
}

impl Job {
    pub(super) fn want(&mut self) {
        if !self.is_wanted {
            self.schedule(Duration::ZERO, false);
        }
    }

    /// Has it run after `delay` at the latest. A run in progress does not count: it may have read too early.
    pub(super) fn schedule(&mut self, delay: Duration, is_demanded: bool) {
        let due = Instant::now().checked_add(delay);
        self.due = self.due.into_iter().chain(due).min();
        self.is_wanted = true;
        self.is_demanded |= is_demanded;
    }

    /// Waits for the run in progress, or else has one started.
    pub(super) fn demand(&mut self) {
        match &mut self.run {
            Some(is_demanded) => *is_demanded = true,
            None => self.schedule(Duration::ZERO, true),
        }
    }

    pub(super) fn next_start(&self) -> Option<Instant> {
        self.due.filter(|_| self.run.is_none())
    }

    pub(super) fn start(&mut self, now: Instant) -> Option<Run> {
        self.next_start().filter(|&due| due <= now)?;
        let run = Run { is_first: !self.has_started, is_demanded: self.is_demanded };
        (self.due, self.is_demanded, self.run, self.has_started) = (None, false, Some(run.is_demanded), true);
        Some(run)
    }

    /// Ends a run. After a failure the next comes with backoff and jitter, but within the TTL.
    pub(super) fn finish(&mut self, error: Option<SourceError>, ttl: Duration) -> Run {
        self.failures = if error.is_some() { self.failures.saturating_add(1) } else { 0 };
        if error.is_some() {
            let backoff = FIRST_RETRY * (1 << (self.failures - 1).min(8));
            self.schedule(backoff.min(LONGEST_RETRY).min(ttl).mul_f64(0.5 + fastrand::f64() / 2.0), false);
        }
        (self.error, self.is_settled) = (error, true);
        Run { is_first: false, is_demanded: self.run.take() == Some(true) }
    }

    /// The run was dropped with its runtime.
    pub(super) fn interrupt(&mut self) {
        if let Some(is_demanded) = self.run.take() {
            self.schedule(Duration::ZERO, is_demanded);
        }
    }

    pub(super) fn is_running(&self) -> bool {
        self.run.is_some()
    }

    pub(super) fn is_awaited(&self) -> bool {
        self.is_demanded || self.run == Some(true)
    }
}
