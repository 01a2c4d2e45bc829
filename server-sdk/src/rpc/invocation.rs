//! One call as a transport asks for it, from its start to its record.

use std::sync::Arc;

use super::head::request::Turn;
use super::name;
use super::telemetry::Measure;
use super::{AppState, Call, ProcedureKind, RequestHead, Returned, Route, dispatch};
use crate::error::{Envelope, RpcError};
use crate::i18n::RequestLocale;
use crate::input::Raw;
use crate::runtime::Tasks;

/// A procedure and its input, or why the call cannot run.
pub(crate) type Prepared = Result<(Arc<Route>, Raw), RpcError>;

/// How a call has ended, or begun to stream.
pub(crate) type CallResult = Result<(Arc<Route>, Returned), RpcError>;

pub(crate) struct Invocation {
    pub(super) prepared: Prepared,
    /// The procedure of a call that cannot run, if there is one.
    pub(super) refused: Option<Arc<Route>>,
    pub(super) envelope: Envelope,
    pub(crate) last_event_id: Option<String>,
    /// For a mutation that has others beside it.
    pub(super) turn: Option<Turn>,
}

impl Invocation {
    /// Its procedure, if it can run and is a mutation.
    pub(crate) fn mutation(&self) -> Option<&Arc<Route>> {
        let route = self.prepared.as_ref().ok().map(|(route, _)| route);
        route.filter(|route| route.definition.kind == ProcedureKind::Mutation)
    }

    /// Runs it, and records it. Its own refusal comes before a failure to make the state.
    pub(super) async fn run(
        self,
        state: Result<AppState, RpcError>,
        head: &RequestHead,
        locale: &RequestLocale,
        tasks: &Tasks,
    ) -> CallResult {
        let Self { prepared, refused, last_event_id, turn, .. } = self;
        let known = prepared.as_ref().map_or(refused.as_ref(), |(route, _)| Some(route));
        let mut measure =
            Measure::start(known.map_or_else(|| &*name::UNKNOWN, |route| &route.name), head, locale);
        let (route, error) = match (prepared, state) {
            (Err(error), _) => (refused, error),
            (Ok((route, _)), Err(error)) => (Some(route), error),
            (Ok((route, input)), Ok(state)) => {
                let (head, locale) = (head.for_call(&route.name), locale.clone());
                let call = Call { route: Arc::clone(&route), head, locale, last_event_id };
                match dispatch(state, call, input, measure.span(), turn, tasks).await {
                    Ok(Returned::Stream(events)) => {
                        return Ok((route, Returned::Stream(measure.through(events))));
                    }
                    Ok(value) => {
                        measure.succeed();
                        return Ok((route, value));
                    }
                    Err(error) => (Some(route), error),
                }
            }
        };
        measure.fail(&error);
        head.fail(route.as_ref().map(|route| &*route.name), &error);
        Err(error)
    }
}
