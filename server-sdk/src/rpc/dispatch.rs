//! The one function that runs a call, whatever brought it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::{BoxFuture, CatchUnwind};
use futures_util::{FutureExt, StreamExt, stream};
use tracing::{Instrument, Span};

use super::context::sealed::Load;
use super::head::request::Turn;
use super::{AppState, Call, Events, Loaded, ProcedureKind, Reply, Returned};
use crate::error::{ErrorCode, RpcError};
use crate::input::Raw;
use crate::report::OneLine;
use crate::runtime::{self, Tasks};

/// Runs a call. A panic fails only that call.
pub(crate) async fn dispatch(
    state: AppState,
    call: Call,
    input: Raw,
    span: Option<Span>,
    turn: Option<Turn>,
    tasks: &Tasks,
) -> Result<Returned, RpcError> {
    let reply = match (call.route.definition.settings.timeout, turn) {
        (Some(limit), turn) => Box::pin(within(limit, state, call, input, span, turn, tasks)).await?,
        (None, turn @ Some(_)) => in_turn(state, call, input, span, turn).await,
        (None, None) => start(state, call, input, span)?.await.map_err(RpcError::from_panic)?,
    };
    match reply? {
        Reply(Returned::Stream(events)) => Ok(Returned::Stream(until_failure(events))),
        Reply(value) => Ok(value),
    }
}

/// Waits at most `limit` for a call. A mutation goes on after that, and its failure is logged, since nobody hears of it.
async fn within(
    limit: Duration,
    state: AppState,
    call: Call,
    input: Raw,
    span: Option<Span>,
    turn: Option<Turn>,
    tasks: &Tasks,
) -> Result<Result<Reply, RpcError>, RpcError> {
    if call.route.definition.kind != ProcedureKind::Mutation {
        let finished = runtime::timeout(limit, start(state, call, input, span)?).await;
        return finished.ok_or(ErrorCode::Timeout)?.map_err(RpcError::from_panic);
    }
    let route = Arc::clone(&call.route);
    let mut running = tasks.spawn(in_turn(state, call, input, span, turn)).boxed();
    if let Some(finished) = runtime::timeout(limit, &mut running).await {
        return finished.map_err(RpcError::internal);
    }
    drop(tasks.spawn(Box::pin(async move {
        if let Ok(Err(error)) = running.await {
            tracing::error!(
                path = route.path,
                "a mutation failed after its timeout: {}",
                OneLine(&error.causes())
            );
        }
    })));
    Err(ErrorCode::Timeout.into())
}

type Running = CatchUnwind<AssertUnwindSafe<BoxFuture<'static, Result<Reply, RpcError>>>>;

fn start(state: AppState, call: Call, input: Raw, span: Option<Span>) -> Result<Running, RpcError> {
    let route = Arc::clone(&call.route);
    let start = AssertUnwindSafe(|| {
        let _entered = span.as_ref().map(Span::enter);
        (route.definition.run)(state, call, input)
    });
    let mut running = catch_unwind(start).map_err(RpcError::from_panic)?;
    if let Some(span) = span {
        running = running.instrument(span).boxed();
    }
    Ok(AssertUnwindSafe(running).catch_unwind())
}

/// The mutations of one request or socket start in the order sent: each runs up to its first wait before the next
/// begins, as on Node.
fn in_turn(
    state: AppState,
    call: Call,
    input: Raw,
    span: Option<Span>,
    mut turn: Option<Turn>,
) -> BoxFuture<'static, Result<Reply, RpcError>> {
    Box::pin(async move {
        if let Some(turn) = &mut turn {
            turn.wait().await;
        }
        let definition = &call.route.definition;
        if definition.translates {
            // Loading would be the first wait, and the handlers would race from there.
            Loaded::load(&call.locale, definition.settings.namespaces.as_deref()).await;
        }
        let mut running = start(state, call, input, span)?;
        let finished = (&mut running).now_or_never();
        drop(turn);
        match finished {
            Some(finished) => finished,
            None => running.await,
        }
        .map_err(RpcError::from_panic)?
    })
}

/// Ends a stream after its first error or panic. It also yields now and then, so that a stream that is always
/// ready cannot starve the other calls of its connection.
fn until_failure(events: Events) -> Events {
    let next = async |events: Option<Events>| {
        let mut events = events?;
        runtime::cooperate().await;
        let event = AssertUnwindSafe(events.next()).catch_unwind().await;
        let event = event.unwrap_or_else(|panic| Some(Err(RpcError::from_panic(panic))))?;
        let rest = event.is_ok().then_some(events);
        Some((event, rest))
    };
    stream::unfold(Some(events), next).boxed()
}
