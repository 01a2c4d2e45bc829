//! The span and the duration of each call, by OpenTelemetry's conventions for RPC.

use std::sync::Arc;

use futures_util::{StreamExt, stream};
use metrics::{IntoF64, Level, Metadata, Unit};
use tracing::field::{Empty, display};
use tracing::{Span, level_filters};

use super::name::{DURATION, ProcedureName, SYSTEM};
use super::{Events, RequestHead};
use crate::error::{ErrorCode, RpcError};
use crate::i18n::RequestLocale;
use crate::runtime::{self, Instant};

pub(super) fn describe() {
    metrics::describe_histogram!(DURATION, Unit::Seconds, "How long each call of a procedure took.");
}

/// One call, which is recorded when this is dropped.
pub(super) struct Measure {
    method: Arc<ProcedureName>,
    start: Instant,
    /// The span, and the locale to put on it in the end, if a subscriber wants it.
    traced: Option<Box<(Span, RequestLocale)>>,
    /// How it has ended, or how it would if it were dropped now.
    failure: Option<ErrorCode>,
}

impl Measure {
    pub(super) fn start(method: &Arc<ProcedureName>, head: &RequestHead, locale: &RequestLocale) -> Self {
        let is_wanted = level_filters::LevelFilter::current() >= tracing::Level::INFO;
        let span =
            is_wanted.then(|| head.span().in_scope(|| span(&method.path))).filter(|span| !span.is_disabled());
        Self {
            method: Arc::clone(method),
            start: runtime::now(),
            traced: span.map(|span| Box::new((span, locale.clone()))),
            failure: Some(ErrorCode::ClientClosedRequest),
        }
    }

    pub(super) fn span(&self) -> Option<Span> {
        self.traced.as_ref().map(|traced| traced.0.clone())
    }

    pub(super) fn succeed(&mut self) {
        self.failure = None;
    }

    pub(super) fn fail(&mut self, error: &RpcError) {
        self.failure = Some(error.code());
        if let Some((span, _)) = self.traced.as_deref() {
            span.record("i18n.key", error.key());
            // A client's mistake is no fault of the server's span.
            span.record("otel.status_code", error.status().is_server_error().then_some("ERROR"));
        }
    }

    /// The call goes on for as long as its stream does. A subscriber that leaves is no failure.
    pub(super) fn through(mut self, events: Events) -> Events {
        self.succeed();
        let (mut events, mut running) = (events, Some(self));
        let next = move |cx: &mut std::task::Context<'_>| {
            let span = running.as_ref().and_then(Self::span);
            let _entered = span.as_ref().map(Span::enter);
            let event = std::task::ready!(events.poll_next_unpin(cx));
            match &event {
                Some(Ok(_)) => {}
                Some(Err(error)) => running.take().into_iter().for_each(|mut measure| measure.fail(error)),
                None => running = None,
            }
            event.into()
        };
        stream::poll_fn(next).boxed()
    }
}

impl Drop for Measure {
    fn drop(&mut self) {
        const METADATA: Metadata<'_> = Metadata::new(module_path!(), Level::INFO, Some(module_path!()));
        let key = self.method.key(self.failure);
        metrics::with_recorder(|recorder| {
            recorder.register_histogram(key, &METADATA).record(SecondsSince(self.start))
        });
        if let Some((span, locale)) = self.traced.as_deref() {
            let status = self.failure.map_or("OK", ErrorCode::as_str);
            span.record("rpc.status_code", status);
            span.record("rpc.response.status_code", status);
            span.record("error.type", self.failure.map(ErrorCode::as_str));
            span.record("i18n.locale", display(locale.locale_so_far()));
        }
    }
}

/// A histogram that nothing listens to never asks for its value, so then the clock is not read.
struct SecondsSince(Instant);

impl IntoF64 for SecondsSince {
    fn into_f64(self) -> f64 {
        (runtime::now() - self.0).as_secs_f64()
    }
}

fn span(method: &str) -> Span {
    tracing::info_span!(
        "call",
        otel.name = method,
        otel.kind = "server",
        otel.status_code = Empty,
        rpc.system.name = SYSTEM,
        rpc.method = method,
        rpc.status_code = Empty,
        rpc.response.status_code = Empty,
        "error.type" = Empty,
        i18n.locale = Empty,
        i18n.key = Empty,
    )
}
