//! Keeps catalogs loaded and fresh.
//!
//! Each source has a [`CachedSource`], whose state says how fresh its listing and each of its files are
//! ([`freshness`] draws the states), and one [`worker`], which alone talks to it. What is loaded is published as an
//! immutable [`Generation`], so a request that finds what it needs there takes no lock.
//!
//! | When | What happens |
//! | --- | --- |
//! | a cold request | It marks the listing and then its files as wanted, and waits at most `max_wait` while they are `Cold`. |
//! | the TTL is over | The listing is fetched. Each used file that it calls changed turns `Stale` and is read, and answers meanwhile. |
//! | a fetch fails | The copy stays, if there is one. The fetch is due again after a backoff, and nobody waits for it. |
//! | a webhook | The files of its locales are invalidated and the listing is fetched, which has those read whatever it says. The webhook awaits all that. |
//! | the process was frozen | The [`heartbeat`] shows it. What was in flight starts anew, the listing is fetched, and requests wait at most `max_wait` for that. |
//!
//! Requests ask through a [`SourceHandle`], and a [`scheduler`] decides where the worker runs.

mod accepted;
mod cached_file;
mod cached_source;
mod environment;
mod freshness;
mod generation;
mod handle;
mod heartbeat;
mod recheck;
mod scheduler;
mod state;
mod status;
mod worker;

use std::sync::{Arc, OnceLock};

use server_sdk_catalog::Dialect;
use tokio::sync::broadcast;
use tokio_util::sync::CancellationToken;

use self::cached_source::CachedSource;
use self::environment::Environment;
pub(crate) use self::environment::Policy;
pub use self::environment::Update;
pub(crate) use self::generation::Generation;
use self::generation::Publisher;
pub(crate) use self::handle::SourceHandle;
use self::heartbeat::WallTime;
use self::state::SourceState;
pub use self::status::{CatalogStatus, LoadError, Status};
use crate::locale::Locale;
use crate::report::{Report, ReportKind, Reporter};
use crate::runtime::{Background, TASKS_OUTLIVE_REQUESTS};
use crate::source::{ConfigError, Kind, Project, Syntax};

/// What an app can set about loading.
pub(crate) struct Cache {
    pub(crate) environment: Arc<Environment>,
    /// In the order in which they answer.
    pub(crate) sources: Vec<SourceHandle>,
}

impl Cache {
    pub(crate) fn new(
        projects: Vec<Project>,
        policy: Policy,
        reporter: Reporter,
    ) -> Result<Self, ConfigError> {
        let (publisher, updates) = (Publisher::new(projects.len()), broadcast::Sender::new(256));
        let (policy, stop, background) = (Arc::new(policy), CancellationToken::new(), OnceLock::new());
        Self::within(Environment { policy, reporter, stop, publisher, updates, background }, projects)
    }

    /// A cache for one tenant's source, under this one's settings. A syntax that the app has named holds for it too.
    pub(crate) fn of_tenant(&self, name: &str, mut project: Project) -> Result<Self, ConfigError> {
        let Environment { policy, reporter, stop, updates, .. } = &*self.environment;
        project.syntax = project.syntax.or(self.sources.first().and_then(|first| first.syntax));
        let environment = Environment {
            policy: Arc::clone(policy),
            reporter: reporter.of_tenant(name),
            stop: stop.clone(),
            publisher: Publisher::new(1),
            updates: updates.clone(),
            background: OnceLock::new(),
        };
        Self::within(environment, vec![project])
    }

    fn within(environment: Environment, projects: Vec<Project>) -> Result<Self, ConfigError> {
        let environment = Arc::new(environment);
        let source = |(index, project)| {
            CachedSource::new(index, project, Arc::clone(&environment)).map(Arc::new).map(SourceHandle)
        };
        Ok(Self {
            sources: projects.into_iter().enumerate().map(source).collect::<Result<_, _>>()?,
            environment,
        })
    }

    /// The dialect that the app has named for the first source.
    pub(crate) fn dialect(&self) -> Option<Dialect> {
        self.sources.first()?.syntax.map(Syntax::dialect)
    }

    /// Moves every worker to the instance's own thread, where no blocked caller can hold it up.
    pub(crate) fn move_to_background(&self) -> Option<&Background> {
        let Environment { background, reporter, stop, .. } = &*self.environment;
        if !TASKS_OUTLIVE_REQUESTS {
            return None;
        }
        let mut failure = None;
        let background = background.get_or_init(|| {
            Background::start(stop.clone().cancelled_owned()).map_err(|error| failure = Some(error)).ok()
        });
        if let Some(error) = failure {
            let message = format!("cannot start a thread to load translations on: {error}");
            reporter.send(&Report::new(ReportKind::LoadFailed, None, None, message));
        }
        let background = background.as_ref()?;
        for source in &self.sources {
            source.task.revoke();
            source.start();
        }
        Some(background)
    }

    /// Whether a request should wait for a source whose worker has not been running.
    #[inline]
    pub(crate) fn must_revalidate(&self) -> bool {
        let mut now = None;
        let mut changing = self.sources.iter().filter(|source| source.kind != Kind::Fixed);
        changing.any(|source| source.must_revalidate(*now.get_or_insert_with(WallTime::now)))
    }

    pub(crate) fn generation(&self) -> Arc<Generation> {
        self.environment.publisher.current()
    }

    pub(crate) fn updates(&self) -> broadcast::Receiver<Update> {
        self.environment.updates.subscribe()
    }

    /// Has every source listed again, and the files of the invalidated locales read again whatever it says.
    pub(crate) fn revalidate(&self, is_invalidated: &dyn Fn(&Locale) -> bool) {
        self.sources.iter().for_each(|source| source.revalidate(is_invalidated));
    }

    /// Waits for the work that [`revalidate`](Self::revalidate) and a preload asked for. It fails if a listing has,
    /// or a file of a locale that `matters`.
    pub(crate) async fn finish(&self, matters: &(dyn Fn(&Locale) -> bool + Sync)) -> Result<(), LoadError> {
        for source in &self.sources {
            source.join(&SourceState::interrupt);
            source.until(|state| !state.is_awaited()).await;
        }
        self.status_of(matters).into_result()
    }

    /// Like [`finish`](Self::finish), and fails too if a file is in a format or a dialect that is not read.
    pub(crate) async fn finish_preload(&self) -> Result<(), LoadError> {
        _ = self.finish(&|_| true).await;
        let mut status = self.status();
        self.sources.iter().for_each(|source| status.add_foreign(source));
        status.into_result()
    }

    pub(crate) fn status(&self) -> Status {
        self.status_of(&|_| true)
    }

    fn status_of(&self, matters: &dyn Fn(&Locale) -> bool) -> Status {
        let mut status = Status::default();
        self.sources.iter().for_each(|source| status.add(source, matters));
        status
    }
}
