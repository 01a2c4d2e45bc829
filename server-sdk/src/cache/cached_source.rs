//! One source in the cache, and all that is known of it.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tokio::sync::Notify;

use super::environment::Environment;
use super::heartbeat::Heartbeat;
use super::state::SourceState;
use crate::runtime::{self, Revocable};
use crate::source::{ConfigError, Kind, Project, Source, Syntax};

pub(crate) struct CachedSource {
    pub(super) source: Arc<dyn Source>,
    pub(super) name: String,
    pub(crate) kind: Kind,
    pub(crate) prefix: String,
    pub(crate) is_library: bool,
    /// If the app names one.
    pub(super) syntax: Option<Syntax>,
    pub(super) environment: Arc<Environment>,
    /// Tells the worker that there is something to do.
    pub(super) wake: Notify,
    /// Tells waiters that the state has changed.
    pub(super) changed: Notify,
    /// The worker, while it runs on one of the app's runtimes.
    pub(super) task: Revocable,
    pub(super) heartbeat: Heartbeat,
    unwritten: Mutex<HashMap<PathBuf, Vec<u8>>>,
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
        let kind = source.kind();
        let (wake, changed, task, heartbeat, unwritten, state) = Default::default();
        Ok(Self {
            source,
            name,
            kind,
            prefix,
            is_library,
            syntax,
            environment,
            wake,
            changed,
            task,
            heartbeat,
            unwritten,
            index,
            state,
        })
    }

    pub(super) fn state(&self) -> MutexGuard<'_, SourceState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The snapshots whose last write failed, by path. The source will not send the same text again, so it is kept here.
    /// This is held during each write, so that a retry cannot land on top of a newer snapshot.
    pub(super) fn unwritten(&self) -> MutexGuard<'_, HashMap<PathBuf, Vec<u8>>> {
        self.unwritten.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether there is something to fetch now.
    pub(super) fn is_due(&self) -> bool {
        self.state().next_start().is_some_and(|next| next <= runtime::now())
    }

    /// Shows `state` to requests, as a new generation.
    pub(super) fn publish(&self, state: &SourceState) {
        self.environment.publisher.publish(self.index, state.view());
    }
}
