//! The runtime in WebAssembly: whatever a [`Host`] offers. It has one thread, and its tasks, timers and I/O belong to
//! the request that made them. Each item does what its namesake in `platform.rs` says.

use std::error::Error;
use std::ops::{Add, Sub};
use std::pin::pin;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use bytes::Bytes;
use futures_util::FutureExt;
use futures_util::future::{BoxFuture, Either, select};
use http::{Request, Response};
use http_body_util::combinators::UnsyncBoxBody;
use tokio::sync::oneshot;

pub(crate) const NAME: &str = "`server_sdk_worker::serve` or `within`";
pub(crate) const TASKS_OUTLIVE_REQUESTS: bool = false;

/// What the SDK needs of a platform that runs WebAssembly.
pub trait Host: Sync {
    /// The time since 1970.
    fn clock(&self) -> Duration;
    /// Whether the caller works for a request. The methods below are called only if so.
    fn has_request(&self) -> bool;
    /// Is ready after `duration`.
    fn sleep(&self, duration: Duration) -> BoxFuture<'static, ()>;
    /// Runs `task`, for as long as the platform allows after the request is answered or cancelled.
    fn spawn(&self, task: BoxFuture<'static, ()>);
    /// Sends a GET. It passes by any cache, follows no redirect, and decodes the body.
    fn fetch(
        &self,
        request: Request<()>,
    ) -> BoxFuture<'static, Result<Fetched, Box<dyn Error + Send + Sync>>>;
}

/// What a [`Host`] has fetched.
pub type Fetched = Response<UnsyncBoxBody<Bytes, Box<dyn Error + Send + Sync>>>;

static HOST: OnceLock<&'static dyn Host> = OnceLock::new();

/// Names the host. The first one stays.
pub fn install(host: &'static dyn Host) {
    _ = HOST.set(host);
}

/// The host, inside a request.
pub(crate) fn host() -> Option<&'static dyn Host> {
    HOST.get().copied().filter(|host| host.has_request())
}

/// The latest that the host's clock has shown.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub(crate) struct Instant(Duration);

impl Instant {
    pub(crate) fn checked_add(self, duration: Duration) -> Option<Self> {
        self.0.checked_add(duration).map(Self)
    }
}

impl Add<Duration> for Instant {
    type Output = Self;

    fn add(self, duration: Duration) -> Self {
        Self(self.0.saturating_add(duration))
    }
}

impl Sub for Instant {
    type Output = Duration;

    fn sub(self, earlier: Self) -> Duration {
        self.0.saturating_sub(earlier.0)
    }
}

#[derive(Debug, thiserror::Error)]
#[error("a task was dropped, or was not started inside {}", NAME)]
pub(crate) struct TaskFailed;

pub(crate) fn exists() -> bool {
    host().is_some()
}

fn clock() -> Duration {
    HOST.get().map_or(Duration::ZERO, |host| host.clock())
}

pub(crate) fn now() -> Instant {
    static LATEST: AtomicU64 = AtomicU64::new(0);
    let milliseconds = clock().as_millis() as u64;
    Instant(Duration::from_millis(LATEST.fetch_max(milliseconds, Relaxed).max(milliseconds)))
}

pub(crate) fn wall_clock() -> SystemTime {
    UNIX_EPOCH + clock()
}

pub(crate) async fn sleep(duration: Duration) {
    match host() {
        Some(host) => host.sleep(duration).await,
        None => std::future::pending().await,
    }
}

pub(crate) async fn timeout<F: Future>(limit: Duration, future: F) -> Option<F::Output> {
    match select(pin!(future), pin!(sleep(limit))).await {
        Either::Left((output, _)) => Some(output),
        Either::Right(_) => None,
    }
}

/// Only a timer lets the host's other requests run.
pub(crate) async fn cooperate() {
    static CALLS: AtomicU8 = AtomicU8::new(0);
    if CALLS.fetch_add(1, Relaxed) == u8::MAX && exists() {
        sleep(Duration::ZERO).await;
    }
}

pub(crate) fn spawn(future: impl Future<Output = ()> + Send + 'static) -> bool {
    host().map(|host| host.spawn(future.boxed())).is_some()
}

pub(super) fn start<F>(future: F) -> impl Future<Output = Result<F::Output, TaskFailed>> + use<F>
where
    F: Future<Output: Send> + Send + 'static,
{
    let (sender, output) = oneshot::channel();
    spawn(async move { _ = sender.send(future.await) });
    output.map(|finished| finished.map_err(|_| TaskFailed))
}

pub(crate) async fn unblock<T>(work: impl FnOnce() -> T) -> Result<T, TaskFailed> {
    Ok(work())
}
