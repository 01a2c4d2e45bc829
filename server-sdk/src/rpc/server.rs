//! A router at work: its routes, how their state is made, and shutdown. Each transport decodes a request, has
//! the server run its calls, and encodes the replies.

use std::collections::BTreeMap;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::time::Duration;

use foldhash::HashMap;
use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use tokio_util::sync::CancellationToken;

use super::telemetry::{self, Measure};
use super::{AppState, Call, Definition, RequestHead, Returned, Route, dispatch};
use crate::error::{ErrorCode, LocalizedError, Refusal, RpcError};
use crate::i18n::{RequestLocale, ServerI18n};
use crate::input::Raw;
use crate::limits::Limits;
use crate::runtime::Tasks;

/// Longer than this, an unknown path is cut before it is echoed.
const MAX_ECHO: usize = 256;
/// How long a busy server takes mutations over HTTP after shutdown has begun, for those already on their way.
const HTTP_GRACE: Duration = Duration::from_secs(3);

/// A procedure and its input, or why the call cannot run.
pub(crate) type Prepared = Result<(Arc<Route>, Raw), RpcError>;

/// Clones share one shutdown.
#[derive(Clone)]
pub(crate) struct Server {
    pub(crate) routes: HashMap<String, Arc<Route>>,
    pub(crate) i18n: ServerI18n,
    create_context: CreateContext,
    /// Cancelled when shutdown begins.
    pub(crate) closing: CancellationToken,
    /// What shutdown waits for.
    pub(crate) tasks: Tasks,
}

#[derive(Clone)]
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
    ) -> Self {
        telemetry::describe();
        let route = |(path, definition): (String, _)| (path.clone(), Arc::new(Route::new(path, definition)));
        let routes = procedures.into_iter().map(route).collect();
        Self { routes, i18n, create_context, closing: CancellationToken::new(), tasks: Tasks::default() }
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.i18n.shared().limits
    }

    pub(crate) fn route(&self, path: &str) -> Result<&Arc<Route>, RpcError> {
        self.routes.get(path).ok_or_else(|| Refusal::PROCEDURE_NOT_FOUND.with(echo(path)))
    }

    #[cfg(feature = "rest")]
    pub(crate) fn is_mutation(&self, path: &str) -> bool {
        self.routes.get(path).is_some_and(|route| route.definition.kind == super::ProcedureKind::Mutation)
    }

    #[cfg(feature = "rest")]
    pub(crate) fn needs_bearer(&self, path: &str) -> bool {
        self.routes.get(path).is_some_and(|route| route.definition.settings.needs_bearer)
    }

    /// Records a request that names no procedure.
    #[cfg(feature = "rest")]
    pub(crate) fn record_unrouted(head: &RequestHead, error: &RpcError) {
        Measure::start(&telemetry::UNKNOWN, head, head.locale()).fail(error);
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

    /// Runs the call of `path`, and records it. Its own refusal comes before a failure to make the state.
    pub(crate) async fn run(
        &self,
        (path, prepared): (&str, Prepared),
        state: Result<AppState, RpcError>,
        head: &RequestHead,
        locale: &RequestLocale,
        last_event_id: Option<String>,
    ) -> Result<(Arc<Route>, Returned), RpcError> {
        let known = prepared.as_ref().map(|(route, _)| route).ok().or_else(|| self.routes.get(path));
        let mut measure =
            Measure::start(known.map_or_else(|| &*telemetry::UNKNOWN, |route| &route.method), head, locale);
        let error = match (prepared, state) {
            (Err(error), _) | (_, Err(error)) => error,
            (Ok((route, input)), Ok(state)) => {
                let call = Call {
                    route: Arc::clone(&route),
                    head: head.for_call(&route),
                    locale: locale.clone(),
                    last_event_id,
                };
                match dispatch(state, call, input, measure.span(), &self.tasks).await {
                    Ok(Returned::Stream(events)) => {
                        return Ok((route, Returned::Stream(measure.through(events))));
                    }
                    Ok(value) => {
                        measure.succeed();
                        return Ok((route, value));
                    }
                    Err(error) => error,
                }
            }
        };
        measure.fail(&error);
        head.fail(self.routes.get(path).map(|route| &**route), &error);
        Err(error)
    }

    /// Tells streams and sockets to end, and waits for them and for the mutations that have begun.
    pub(crate) async fn shutdown(&self) {
        self.closing.cancel();
        self.tasks.finish(HTTP_GRACE).await;
    }
}

/// As much of a path as an error may repeat.
pub(crate) fn echo(path: &str) -> &str {
    &path[..path.floor_char_boundary(MAX_ECHO)]
}
