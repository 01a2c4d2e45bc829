//! The task that talks to a source. Requests only ask it for things, so a cancelled request cancels no load.
//! A [`scheduler`](super::scheduler) says when it works.

mod candidate;
mod fetch;
mod snapshot;

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use futures_util::stream::{BoxStream, SelectAll};
use futures_util::{FutureExt, StreamExt};
use server_sdk_catalog::{DiagnosticKind, Lines, Locales};
use tokio::sync::Semaphore;
use tracing::Span;

use self::candidate::report_kind;
use super::accepted::Outcome;
use super::cached_source::CachedSource;
use super::environment::Update;
use super::heartbeat::WallTime;
use super::state::Read;
use crate::locale::Locale;
use crate::report::{Report, ReportKind};
use crate::runtime;
use crate::source::{Kind, Listing, SourceError};

pub(super) const CONCURRENT_READS: usize = 64;
/// A folder is cheap to list, and whoever edits it is waiting.
const LOCAL_INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct Worker(pub(super) Arc<CachedSource>);

/// Listings and reads that are in flight. A listing yields `None`, having recorded its own outcome.
pub(super) type InFlight<'w> = SelectAll<BoxStream<'w, Option<(Read, Outcome)>>>;

/// Collects the outcomes of all that is in flight.
pub(super) async fn gather(in_flight: &mut InFlight<'_>, outcomes: &mut Vec<(Read, Outcome)>) {
    while let Some(outcome) = in_flight.next().await {
        outcomes.extend(outcome);
    }
}

impl Worker {
    pub(super) fn span(&self) -> Span {
        tracing::info_span!(parent: None, "translations", source = self.0.name)
    }

    /// Does what is due, and notes when a request should next start a worker: when more is due, or when what is in
    /// flight must have been lost.
    pub(super) async fn run_for_requests(&self) {
        let expect_request = || {
            let state = self.0.state();
            let due = state.next_start().map(|next| next - runtime::now());
            let lost = state.is_in_flight().then_some(self.0.environment.policy.timeout);
            self.0
                .heartbeat
                .expect_by(due.into_iter().chain(lost).min().map_or(WallTime::NEVER, WallTime::after));
        };
        self.run_until_idle(expect_request).await;
    }

    /// Does what is due, and ends when nothing is in flight. `after_start` runs each time that fetches have started.
    pub(super) async fn run_until_idle(&self, after_start: impl Fn()) {
        let permits = Semaphore::new(CONCURRENT_READS);
        let mut in_flight = InFlight::new();
        loop {
            self.start_due(&mut in_flight, &permits);
            after_start();
            let Some(first) = in_flight.next().await else { return };
            let mut outcomes = Vec::from_iter(first);
            gather(&mut in_flight, &mut outcomes).now_or_never();
            self.record(outcomes);
        }
    }

    pub(super) fn start_due<'w>(&'w self, in_flight: &mut InFlight<'w>, permits: &'w Semaphore) {
        let (mut state, now) = (self.0.state(), runtime::now());
        let mut by_locale: BTreeMap<Locale, Vec<Read>> = BTreeMap::new();
        for read in state.start_reads(now) {
            by_locale.entry(read.file.locale.clone()).or_default().push(read);
        }
        in_flight.extend(
            by_locale.into_values().map(|reads| fetch::files(&self.0, reads, permits).map(Some).boxed()),
        );
        if state.start_listing(now) {
            let tries_snapshot = state.listing.copy().is_none() && state.listing.error().is_none();
            in_flight.push(self.list(tries_snapshot).map(|()| None).into_stream().boxed());
        }
    }

    async fn list(&self, tries_snapshot: bool) {
        let (source, policy) = (&self.0, &self.0.environment.policy);
        let default_locale = &policy.listing.default_locale;
        if tries_snapshot && let Some(listing) = snapshot::restore_listing(source).await {
            let mut state = source.state();
            state.adopt(&listing, default_locale, runtime::now());
            state.listing.restore(Arc::new(listing));
            source.publish(&state);
            source.changed.notify_waiters();
        }
        let outcome = fetch::listing(source).await.map(Arc::new);
        let (known, previous_error) = {
            let state = source.state();
            // Where requests do the loading, another's listing may have come first.
            if state.listing.is_fresh() {
                return;
            }
            (state.listing.copy().cloned(), state.listing.error().cloned())
        };
        let news = outcome.clone().ok().filter(|listing| known.as_ref() != Some(listing));
        if let Some(listing) = &news {
            self.report_diagnostics(listing, known.as_deref());
            snapshot::save_listing(source, listing).await;
        }
        if let Some(listing) = news.as_ref().or(known.as_ref()) {
            snapshot::retry(source, Arc::clone(listing)).await;
        }
        self.count("listing", outcome.as_ref().err(), previous_error.as_ref(), None);

        let (mut state, now) = (source.state(), runtime::now());
        let is_news = news.is_some() || state.listing.is_pending();
        let changed = news.map(|listing| state.adopt(&listing, default_locale, now)).unwrap_or_default();
        let interval = if source.kind == Kind::Local { policy.ttl.min(LOCAL_INTERVAL) } else { policy.ttl };
        state.record_listing(outcome, now, (interval, source.kind != Kind::Fixed));
        if is_news {
            source.publish(&state);
        }
        self.announce(if known.is_some() { changed } else { HashSet::new() });
    }

    pub(super) fn record(&self, outcomes: Vec<(Read, Outcome)>) {
        if outcomes.is_empty() {
            return;
        }
        outcomes.iter().for_each(|(read, outcome)| self.count_read(read, outcome));
        let mut state = self.0.state();
        let (is_news, changed) = state.record_reads(outcomes, runtime::now(), self.0.environment.policy.ttl);
        if is_news {
            self.0.publish(&state);
        }
        self.announce(changed);
    }

    /// Tells the app of `changed` locales, and wakes whoever waits.
    fn announce(&self, changed: HashSet<Locale>) {
        for locale in changed {
            _ = self.0.environment.updates.send(Update {
                locale,
                source: self.0.name.clone(),
                tenant: self.0.environment.tenant().cloned(),
            });
        }
        self.0.changed.notify_waiters();
    }

    fn count_read(&self, Read { file, copy, .. }: &Read, outcome: &Outcome) {
        let previous = self.0.state().file(file).and_then(|cached| cached.freshness.error().cloned());
        match outcome {
            // It may be a namespace that has no messages yet. The status tells once its siblings are known.
            Outcome::Empty(error) if copy.is_none() && file.namespace.is_some() => tracing::debug!("{error}"),
            Outcome::Failed(error) | Outcome::Empty(error) => {
                self.count("file", Some(error), previous.as_ref(), Some(&file.locale));
            }
            _ => self.count("file", None, previous.as_ref(), Some(&file.locale)),
        }
    }

    /// Counts a load, and reports a failure unless it is the same as the last.
    fn count(
        &self,
        what: &'static str,
        error: Option<&SourceError>,
        previous: Option<&SourceError>,
        locale: Option<&Locale>,
    ) {
        let name = if error.is_some() { "server_sdk_load_failures_total" } else { "server_sdk_loads_total" };
        // A source's name may hold its tenant's, and there is no bound on those.
        let source = if self.0.environment.tenant().is_some() { "tenants" } else { &self.0.name };
        metrics::counter!(name, "source" => source.to_owned(), "what" => what).increment(1);
        match error {
            Some(error) if previous != Some(error) => {
                let message = format!("cannot load translations: {error}");
                self.0.environment.reporter.send(&Report::new(ReportKind::LoadFailed, locale, None, message));
            }
            None if previous.is_some() => tracing::info!("translations load again"),
            _ => {}
        }
    }

    fn report_diagnostics(&self, listing: &Listing, known: Option<&Listing>) {
        let reported: HashSet<_> = known.iter().flat_map(|known| &known.diagnostics).collect();
        for (path, diagnostic) in listing.diagnostics.iter().filter(|found| !reported.contains(found)) {
            let message = diagnostic.describe(&format!("{}/{path}", self.0.name), &Lines::new(""));
            let folder = path.split('/').next().filter(|_| diagnostic.kind == DiagnosticKind::Unopened);
            let locale = folder.and_then(|name| self.0.environment.policy.listing.likely(name)?.parse().ok());
            self.0.environment.reporter.send(&Report::new(
                report_kind(diagnostic),
                locale.as_ref(),
                None,
                message,
            ));
        }
    }
}
