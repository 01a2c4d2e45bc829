//! Work that must not be lost with the request that began it.

use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::task::{Context, Poll};
use std::time::Duration;

use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use tokio_util::task::TaskTracker;
use tokio_util::task::task_tracker::TaskTrackerToken;

use super::{TaskFailed, exists, platform, timeout};

/// Tasks that a shutdown waits for.
#[derive(Clone, Default)]
pub(crate) struct Tasks(Arc<Tracking>);

#[derive(Default)]
struct Tracking {
    running: TaskTracker,
    /// Requests that may yet start a task.
    expected: TaskTracker,
    is_closed: AtomicBool,
}

impl Tasks {
    /// Starts `future` now. It goes on if what is returned is dropped.
    pub(crate) fn spawn<T: Send + 'static>(
        &self,
        future: BoxFuture<'static, T>,
    ) -> impl Future<Output = Result<T, TaskFailed>> + use<T> {
        platform::start(self.0.running.track_future(future))
    }

    /// Has [`finish`](Self::finish) wait for `future`, wherever it runs, unless the tasks have closed.
    pub(crate) fn track<F: Future>(&self, future: F) -> impl Future<Output = F::Output> + use<F> {
        let token = (!self.is_closed()).then(|| self.0.running.token());
        future.inspect(|_| drop(token))
    }

    /// While what is returned lives, [`finish`](Self::finish) stays open, up to its `grace`.
    pub(crate) fn expect_request(&self) -> TaskTrackerToken {
        self.0.expected.token()
    }

    /// Whether new work must be refused, because nothing would wait for it.
    pub(crate) fn is_closed(&self) -> bool {
        self.0.is_closed.load(SeqCst)
    }

    /// Closes when nothing is under way, or after `grace`, and waits for all that began before that.
    pub(crate) async fn finish(&self, grace: Duration) {
        let Tracking { running, expected, is_closed } = &*self.0;
        running.close();
        expected.close();
        let quiet = async {
            expected.wait().await;
            running.wait().await;
        };
        timeout(grace, quiet).await;
        is_closed.store(true, SeqCst);
        running.wait().await;
    }
}

/// A future that is polled in place. If it is dropped before its end, what is left of it goes to a function.
pub(crate) struct Uncancellable<T, A: FnOnce(BoxFuture<'static, T>)>(Option<(BoxFuture<'static, T>, A)>);

impl<T, A: FnOnce(BoxFuture<'static, T>)> Uncancellable<T, A> {
    pub(crate) fn new(future: BoxFuture<'static, T>, adopt: A) -> Self {
        Self(Some((future, adopt)))
    }
}

impl<T, A: FnOnce(BoxFuture<'static, T>) + Unpin> Future for Uncancellable<T, A> {
    type Output = T;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<T> {
        // Taken out, so that a future that has panicked is never polled again.
        let Some((mut future, adopt)) = self.0.take() else { return Poll::Pending };
        let polled = future.poll_unpin(cx);
        self.0 = polled.is_pending().then_some((future, adopt));
        polled
    }
}

impl<T, A: FnOnce(BoxFuture<'static, T>)> Drop for Uncancellable<T, A> {
    fn drop(&mut self) {
        if let Some((future, adopt)) = self.0.take().filter(|_| exists()) {
            adopt(future);
        }
    }
}
