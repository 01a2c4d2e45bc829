//! On a server, one worker runs for as long as the instance does, and revalidates when each TTL is over.

use std::future::poll_fn;
use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use futures_util::{FutureExt, StreamExt};
use tokio::sync::Semaphore;
use tracing::Instrument;

use super::interface::Scheduler;
use super::sole_worker::SoleWorker;
use crate::cache::cached_source::CachedSource;
use crate::cache::heartbeat::WallTime;
use crate::cache::worker::{CONCURRENT_READS, InFlight, Worker, gather};
use crate::runtime;
use crate::source::Kind;

/// How long finished reads are gathered before they are put to use, for each file that the source has.
const ROUND_PER_FILE: Duration = Duration::from_micros(10);
/// A worker may be late by half the TTL, within these bounds, before it counts as having been frozen.
const SLACK: (Duration, Duration) = (Duration::from_secs(1), Duration::from_secs(5));

pub(super) struct Resident;

impl Scheduler for Resident {
    fn start(&self, source: &Arc<CachedSource>) -> bool {
        let Some(sole) = SoleWorker::new(source) else { return source.state().has_worker };
        let span = sole.worker().span();
        let work = async move { run(sole.worker()).await }.instrument(span).boxed();
        match source.environment.background() {
            Some(background) => background.spawn(work),
            None => source.task.spawn(work),
        }
    }

    /// The process was frozen. The worker finds that out too, as soon as it runs.
    fn must_revalidate(&self, _: &Arc<CachedSource>) -> bool {
        true
    }
}

async fn run(worker: &Worker) {
    let (Worker(source), permits) = (worker, Semaphore::new(CONCURRENT_READS));
    let slack = (source.environment.policy.ttl / 2).clamp(SLACK.0, SLACK.1);
    let is_late = |now| source.kind != Kind::Fixed && source.heartbeat.is_late(now);
    let mut in_flight = InFlight::new();
    loop {
        let woken = WallTime::now();
        if is_late(woken) {
            // Its connections may be dead by now, its time limits over and its answers old.
            in_flight.clear();
            let (mut state, now) = (source.state(), runtime::now());
            state.interrupt(now);
            state.listing.revalidate(now, true);
            source.heartbeat.set_revalidating(true);
        }
        worker.start_due(&mut in_flight, &permits);
        let due = source.state().next_start().map(|next| next - runtime::now());
        let idle = due.into_iter().chain((!in_flight.is_empty()).then_some(slack / 2)).min();
        let beat = |now: WallTime| {
            source.heartbeat.expect_by(idle.map_or(WallTime::NEVER, |idle| now.plus(idle).plus(slack)));
        };
        beat(woken);
        if !source.state().is_awaited() && source.heartbeat.set_revalidating(false) {
            source.changed.notify_waiters();
        }
        let landing = poll_fn(|cx| {
            if in_flight.is_empty() || is_late(WallTime::now()) {
                return Poll::Ready(None);
            }
            let landed = in_flight.poll_next_unpin(cx);
            // A source that blocks the thread looks like a freeze, and must not be started anew for ever.
            if source.heartbeat.is_revalidating() {
                beat(WallTime::now());
            }
            landed.map(|landed| Some(landed.flatten()))
        });
        tokio::select! {
            () = source.environment.stop.cancelled() => return,
            () = source.wake.notified() => {}
            Some(first) = landing => {
                // A round takes time for each file of the source, so one round for each would be quadratic.
                let window = ROUND_PER_FILE * source.state().files().len() as u32;
                let mut outcomes = Vec::from_iter(first);
                runtime::timeout(window, gather(&mut in_flight, &mut outcomes)).await;
                worker.record(outcomes);
            }
            () = runtime::sleep(idle.unwrap_or_default()), if idle.is_some() => {}
        }
    }
}
