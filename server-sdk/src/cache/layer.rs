//! One source in the cache, as requests and the app see it.

use std::sync::atomic::AtomicIsize;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::sync::Notify;

use super::Environment;
use super::state::State;
use crate::locale::Locale;
use crate::source::{ConfigError, File, Kind, Project, Source, Syntax};

pub(crate) struct Layer {
    pub(super) source: Arc<dyn Source>,
    pub(super) name: String,
    pub(crate) kind: Kind,
    pub(crate) prefix: String,
    pub(crate) is_library: bool,
    pub(super) syntax: Option<Syntax>,
    /// How many more of its files were evidently i18next than not. It decides for a file that shows neither.
    pub(super) i18next_lead: AtomicIsize,
    pub(super) environment: Arc<Environment>,
    /// Tells the worker that there is something to do.
    pub(super) wake: Notify,
    /// Tells waiters that the state has changed.
    pub(super) changed: Notify,
    index: usize,
    state: Mutex<State>,
}

impl Layer {
    pub(super) fn new(
        index: usize,
        project: Project,
        environment: Arc<Environment>,
    ) -> Result<Self, ConfigError> {
        let Project { source, prefix, syntax, is_library } = project;
        let source = source?;
        let name = if is_library { format!("library {prefix}") } else { source.name() };
        let (i18next_lead, wake, changed, state) = Default::default();
        Ok(Self {
            kind: source.kind(),
            source,
            name,
            prefix,
            is_library,
            syntax,
            i18next_lead,
            environment,
            wake,
            changed,
            index,
            state,
        })
    }

    pub(super) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn publish(&self, state: &State) {
        self.environment.publisher.publish(self.index, state.stock());
    }

    /// Changes the state, and makes sure that a worker will act on it.
    fn ask(self: &Arc<Self>, change: impl FnOnce(&mut State)) {
        change(&mut self.state());
        self.resume();
        self.wake.notify_one();
    }

    pub(crate) fn want_listing(self: &Arc<Self>) {
        self.ask(|state| state.listing_job.want());
    }

    /// Starts to load `files`. With `is_whole`, later namespaces of their locales load as they appear.
    pub(crate) fn want(self: &Arc<Self>, files: &[&File], is_whole: bool) {
        self.ask(|state| {
            for file in files {
                state.slots.get_mut(&file.path).into_iter().for_each(|slot| slot.job.want());
                state.whole.extend(is_whole.then(|| file.locale.clone()));
            }
        });
    }

    /// Has every wanted file that has no text yet tried at once, for the cache to wait on.
    pub(crate) fn demand_wanted(self: &Arc<Self>) {
        self.ask(|state| {
            let lacking = state.slots.values_mut().filter(|slot| slot.loaded.is_none() && slot.job.is_wanted);
            lacking.for_each(|slot| slot.job.demand());
        });
    }

    pub(crate) fn demand_listing(self: &Arc<Self>) {
        self.ask(|state| {
            if state.listing.is_none() {
                state.listing_job.demand();
            }
        });
    }

    pub(super) fn revalidate(self: &Arc<Self>, suspect: &dyn Fn(&Locale) -> bool) {
        self.ask(|state| {
            if self.kind != Kind::Fixed {
                state
                    .slots
                    .values_mut()
                    .for_each(|slot| slot.is_suspect |= slot.job.is_wanted && suspect(&slot.file.locale));
                state.listing_job.schedule(Duration::ZERO, true);
            }
        });
    }

    /// Waits for the listing and for `files`, but not during an outage. If `patience` runs out first, that is
    /// the start of one, and no later request waits for them.
    pub(crate) async fn wait(self: &Arc<Self>, files: &[&File], patience: Duration) {
        let is_settled = |state: &State| {
            let is_pending =
                |file: &&File| state.slots.get(&file.path).is_some_and(|slot| !slot.job.is_settled);
            state.listing_job.is_settled && !files.iter().any(is_pending)
        };
        if self.kind == Kind::Fixed || tokio::runtime::Handle::try_current().is_err() {
            return self.until(is_settled).await;
        }
        let waited =
            tokio::time::timeout(patience, self.until(|state| state.is_stalled || is_settled(state))).await;
        let mut state = self.state();
        // A request that came with little patience left has not seen an outage.
        if waited.is_err() && patience >= self.environment.policy.max_wait / 4 && !is_settled(&state) {
            tracing::warn!(
                source = self.name,
                "translations are slow to load; requests take the fallback meanwhile"
            );
            (state.is_stalled, state.listing_job.is_settled) = (true, true);
            for file in files {
                state.slots.get_mut(&file.path).into_iter().for_each(|slot| slot.job.is_settled = true);
            }
            self.publish(&state);
            self.changed.notify_waiters();
        }
    }

    /// Waits until `is_done`, or until no worker can bring that about.
    pub(super) async fn until(self: &Arc<Self>, is_done: impl Fn(&State) -> bool) {
        loop {
            let changed = self.changed.notified();
            if is_done(&self.state()) || !self.resume() {
                return;
            }
            changed.await;
        }
    }
}
