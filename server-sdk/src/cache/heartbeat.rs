//! Whether a source's worker keeps to its schedule. It does not when the process is frozen between requests, as on
//! AWS Lambda, or when the machine sleeps or is throttled. Only the wall clock is sure to show that.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, UNIX_EPOCH};

use crate::runtime;

/// A time by the wall clock, in milliseconds since 1970.
#[derive(Clone, Copy)]
pub(super) struct WallTime(u64);

impl WallTime {
    pub(super) const NEVER: Self = Self(u64::MAX);

    #[inline]
    pub(super) fn now() -> Self {
        let since = runtime::wall_clock().duration_since(UNIX_EPOCH).unwrap_or_default();
        Self(since.as_secs() * 1000 + u64::from(since.subsec_millis()))
    }

    pub(super) fn after(duration: Duration) -> Self {
        WallTime::now().plus(duration)
    }

    pub(super) fn plus(self, duration: Duration) -> Self {
        Self(self.0.saturating_add(duration.as_millis().try_into().unwrap_or(u64::MAX)))
    }
}

pub(super) struct Heartbeat {
    expected_by: AtomicU64,
    /// From when a worker finds that it is late until it has heard from the source.
    is_revalidating: AtomicBool,
    stale_allowed_until: AtomicU64,
}

impl Default for Heartbeat {
    fn default() -> Self {
        Self {
            expected_by: WallTime::NEVER.0.into(),
            is_revalidating: false.into(),
            stale_allowed_until: 0.into(),
        }
    }
}

impl Heartbeat {
    /// The worker will have run again by `time`.
    pub(super) fn expect_by(&self, time: WallTime) {
        self.expected_by.store(time.0, Relaxed);
    }

    pub(super) fn is_late(&self, now: WallTime) -> bool {
        now.0 > self.expected_by.load(Relaxed)
    }

    pub(super) fn is_revalidating(&self) -> bool {
        self.is_revalidating.load(Relaxed)
    }

    /// Returns whether that is a change.
    pub(super) fn set_revalidating(&self, is_revalidating: bool) -> bool {
        self.is_revalidating.swap(is_revalidating, Relaxed) != is_revalidating
    }

    /// A request has waited in vain, so none should before `time`.
    pub(super) fn allow_stale_until(&self, time: WallTime) {
        self.stale_allowed_until.store(time.0, Relaxed);
    }

    /// Whether the text may be of any age, and no request has lately waited in vain for newer.
    #[inline]
    pub(super) fn is_overdue(&self, now: WallTime) -> bool {
        (self.is_late(now) || self.is_revalidating()) && now.0 > self.stale_allowed_until.load(Relaxed)
    }
}
