//! A router at work: its routes, how their state is made, and shutdown. Each transport decodes a request, has
//! the server run its calls, and encodes the replies.
//!
//! A web server drops the future of a request whose client has gone. A mutation must outlive that, from its wait for
//! `create_context` to its end, and [`Server::protect`] is the one place that sees to it.

use std::collections::BTreeMap;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::time::Duration;

use foldhash::HashMap;
use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use tokio_util::sync::CancellationToken;

#[cfg(feature = "rest")]
use super::name;
use super::telemetry;
use super::{AppState, CallResult, Definition, Invocation, Prepared, RequestHead, Route};
use crate::error::{Envelope, ErrorCode, LocalizedError, Refusal, RpcError, Site, TranslatedError};
use crate::i18n::{RequestLocale, ServerI18n};
use crate::limits::Limits;
use crate::runtime::{Tasks, Uncancellable};

/// Longer than this, an unknown path is cut before it is echoed.
const MAX_ECHO: usize = 256;
/// How long a busy server takes mutations over HTTP after shutdown has begun, for those already on their way.
const HTTP_GRACE: Duration = Duration::from_secs(3);

/// One call of several, which [`Server::finish`] brings to its end.
pub(crate) enum Started {
    /// A query or a subscription runs only while it is awaited.
    Waiting(Invocation, Result<AppState, RpcError>),
    Running(BoxFuture<'static, CallResult>),
}

pub(crate) struct Server {
    pub(crate) routes: HashMap<String, Arc<Route>>,
    pub(crate) i18n: ServerI18n,
    create_context: CreateContext,
    /// Cancelled when shutdown begins.
    pub(crate) closing: CancellationToken,
    /// What shutdown waits for.
    pub(crate) tasks: Tasks,
}

pub(crate) enum CreateContext {
    Shared(AppState),
    Function(Arc<MakeState>),
}

type MakeState = dyn Fn(RequestHead) -> BoxFuture<'static, Result<AppState, RpcError>> + Send + Sync;

impl CreateContext {
    pub(crate) fn function<S, E, F>(create: impl Fn(RequestHead) -> F + Send + Sync + 'static) -> Self
    where
        S: Send + Sync + 'static,
        E: LocalizedError,
        F: Future<Output = Result<S, E>> + Send + 'static,
    {
        Self::Function(Arc::new(move |head| {
            let state = create(head);
            Box::pin(async { state.await.map(|state| Arc::new(state) as AppState).map_err(Into::into) })
        }))
    }
}

impl Server {
    pub(crate) fn new(
        procedures: BTreeMap<String, Definition>,
        i18n: ServerI18n,
        create_context: CreateContext,
    ) -> Arc<Self> {
        telemetry::describe();
        let route = |(path, definition): (String, _)| (path.clone(), Arc::new(Route::new(path, definition)));
        let routes = procedures.into_iter().map(route).collect();
        Arc::new(Self {
            routes,
            i18n,
            create_context,
            closing: CancellationToken::new(),
            tasks: Tasks::default(),
        })
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.i18n.shared().limits
    }

    pub(crate) fn route(&self, path: &str) -> Result<&Arc<Route>, RpcError> {
        self.routes.get(path).ok_or_else(|| Refusal::PROCEDURE_NOT_FOUND.with(echo(path)))
    }

    #[cfg(feature = "rest")]
    pub(crate) fn needs_bearer(&self, path: &str) -> bool {
        self.routes.get(path).is_some_and(|route| route.definition.settings.needs_bearer)
    }

    /// Records a request that names no procedure.
    #[cfg(feature = "rest")]
    pub(crate) fn record_unrouted(head: &RequestHead, error: &RpcError) {
        telemetry::Measure::start(&name::UNKNOWN, head, head.locale()).fail(error);
    }

    /// A call of `path`, whose error is to be sent in `envelope`.
    pub(crate) fn invocation(&self, path: &str, prepared: Prepared, envelope: Envelope) -> Invocation {
        let refused = prepared.is_err().then(|| self.routes.get(path).cloned()).flatten();
        Invocation { prepared, refused, envelope, last_event_id: None, turn: None }
    }

    /// The state for the calls of a request. If none of them can run, `create_context` does not either.
    pub(crate) async fn make_state(&self, head: &RequestHead, can_run: bool) -> Result<AppState, RpcError> {
        match &self.create_context {
            _ if !can_run => Err(ErrorCode::BadRequest.into()),
            // Else a steady flow of mutations would hold shutdown for ever. A socket opens with a GET, and keeps its own time.
            _ if !head.method().is_safe() && self.tasks.is_closed() => {
                Err(ErrorCode::ServiceUnavailable.into())
            }
            CreateContext::Shared(state) => Ok(Arc::clone(state)),
            CreateContext::Function(create) => AssertUnwindSafe(async { create(head.clone()).await })
                .catch_unwind()
                .await
                .map_err(RpcError::from_panic)?,
        }
    }

    /// Runs the only call of a request, in the caller's own task and in the request's own locale.
    pub(crate) async fn run(self: &Arc<Self>, call: Invocation, head: &RequestHead) -> CallResult {
        let Some(route) = call.mutation() else {
            let state = self.make_state(head, call.prepared.is_ok()).await;
            return call.run(state, head, head.locale(), &self.tasks).await;
        };
        let report = report_unheard(route, head.locale(), call.envelope);
        let (server, head) = (Arc::clone(self), head.clone());
        let work = async move {
            let state = server.make_state(&head, true).await;
            call.run(state, &head, head.locale(), &server.tasks).await
        };
        self.protect(self.tasks.track(work).boxed(), report).await
    }

    /// Makes the state of a batch and [starts](Self::start) its calls, each with a locale of its own.
    pub(crate) async fn start_batch(
        self: &Arc<Self>,
        calls: Vec<Invocation>,
        head: &RequestHead,
    ) -> Vec<(RequestLocale, Started)> {
        let has_mutation = calls.iter().any(|call| call.mutation().is_some());
        let (server, head) = (Arc::clone(self), head.clone());
        let start_all = async move {
            let state = server.make_state(&head, calls.iter().any(|call| call.prepared.is_ok())).await;
            let start = |call| {
                let locale = head.locale().fork_in_batch();
                let started = server.start(call, state.clone(), &head, &locale);
                (locale, started)
            };
            calls.into_iter().map(start).collect()
        };
        // Each mutation that has started is protected in turn, so there is nothing more to do for one that is dropped.
        if has_mutation {
            self.protect(self.tasks.track(start_all).boxed(), async |_| {}).await
        } else {
            start_all.await
        }
    }

    /// Starts one call of several. A mutation gets a task at once, since a reader that is slow must not hold it up.
    pub(crate) fn start(
        self: &Arc<Self>,
        mut call: Invocation,
        state: Result<AppState, RpcError>,
        head: &RequestHead,
        locale: &RequestLocale,
    ) -> Started {
        let Some(route) = call.mutation() else { return Started::Waiting(call, state) };
        let report = report_unheard(route, locale, call.envelope);
        call.turn = Some(head.queue_mutation());
        let (server, head, locale) = (Arc::clone(self), head.clone(), locale.clone());
        let work = async move { call.run(state, &head, &locale, &server.tasks).await };
        let task = self.tasks.spawn(work.boxed()).map(|ended| ended.map_err(RpcError::internal)?);
        Started::Running(self.protect(task.boxed(), report).boxed())
    }

    /// `head` and `locale` are those that the call was started with.
    pub(crate) async fn finish(
        &self,
        call: Started,
        head: &RequestHead,
        locale: &RequestLocale,
    ) -> CallResult {
        match call {
            Started::Waiting(call, state) => call.run(state, head, locale, &self.tasks).await,
            Started::Running(outcome) => outcome.await,
        }
    }

    /// If what this returns is dropped, `work` goes on in a task, and its result goes to `unheard`.
    fn protect<T, F, U>(
        &self,
        work: BoxFuture<'static, T>,
        unheard: U,
    ) -> impl Future<Output = T> + use<T, F, U>
    where
        T: Send + 'static,
        U: FnOnce(T) -> F + Send + Unpin + 'static,
        F: Future<Output = ()> + Send + 'static,
    {
        let tasks = self.tasks.clone();
        Uncancellable::new(work, move |rest| drop(tasks.spawn(rest.then(unheard).boxed())))
    }

    /// Tells streams and sockets to end, and waits for them and for the mutations that have begun.
    pub(crate) async fn shutdown(&self) {
        self.closing.cancel();
        self.tasks.finish(HTTP_GRACE).await;
    }
}

/// The failure of a mutation whose client has left is still logged, and shown to the app's hook.
fn report_unheard(
    route: &Arc<Route>,
    locale: &RequestLocale,
    envelope: Envelope,
) -> impl FnOnce(CallResult) -> BoxFuture<'static, ()> + Send + Unpin + use<> {
    let (route, locale) = (Arc::clone(route), locale.clone());
    move |outcome| {
        Box::pin(async move {
            if let Err(error) = outcome {
                TranslatedError::new(error, &locale, envelope, Site::Procedure(Some(&route.path))).await;
            }
        })
    }
}

/// As much of a path as an error may repeat.
pub(crate) fn echo(path: &str) -> &str {
    &path[..path.floor_char_boundary(MAX_ECHO)]
}
