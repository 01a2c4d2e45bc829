//! Subscriptions over server-sent events, for `httpSubscriptionLink`.
//!
//! Every error travels inside a 200 stream: `EventSource` shows a page nothing of any other response.

use std::sync::Arc;

use bytes::Bytes;
use futures_util::{Stream, StreamExt, stream};
use http::Response;

use super::endpoint::Endpoint;
use super::response::streamed;
use super::resume;
use super::stream::{flatten, kept_alive};
use super::surround::{Surround, extend};
use super::target::Query;
use crate::error::{Refusal, RpcError};
use crate::i18n::RequestLocale;
use crate::layer::ResponseBody;
use crate::rpc::{Encoded, Events, Prepared, ProcedureKind, RequestHead, Returned, Route};

const PING: &str = "event: ping\ndata: \n\n";
/// Without its empty `data` line this is never dispatched, and the client subscribes again for ever.
const RETURN: &str = "event: return\ndata: \n\n";

pub(super) async fn subscribe(
    endpoint: &Arc<Endpoint>,
    head: &RequestHead,
    path: &str,
    prepared: Prepared,
) -> Response<ResponseBody> {
    let mut prepared = prepared.and_then(|(route, input)| match route.definition.kind {
        ProcedureKind::Subscription => Ok((route, input)),
        _ => Err(Refusal::PROCEDURE_NOT_FOUND.with(path)),
    });
    let id_in_query = Query::of(head.uri()).last_event_id();
    let in_header =
        head.headers().get("last-event-id").map(|id| String::from_utf8_lossy(id.as_bytes()).into_owned());
    let id = prepared
        .as_mut()
        .ok()
        .and_then(|(route, input)| resume::last_event_id(in_header.or(id_in_query), route, input));
    let mut call = endpoint.invocation(path, prepared);
    call.last_event_id = id;
    let error = match endpoint.server.run(call, head).await {
        Ok((route, Returned::Stream(events))) => {
            return event_stream(
                endpoint,
                events_of(Arc::clone(endpoint), route, head.locale().clone(), events),
            );
        }
        Ok((_, Returned::Value(_))) => RpcError::internal("a subscription gave a single value"),
        Err(error) => error,
    };
    event_stream(endpoint, stream::iter([error_event(endpoint, error, head.locale(), Some(path)).await]))
}

pub(super) async fn refuse_in_stream(
    endpoint: &Endpoint,
    head: &RequestHead,
    error: RpcError,
) -> Response<ResponseBody> {
    event_stream(endpoint, stream::iter([error_event(endpoint, error, head.locale(), None).await]))
}

fn event_stream(
    endpoint: &Endpoint,
    events: impl Stream<Item = Bytes> + Send + 'static,
) -> Response<ResponseBody> {
    // JavaScript's timers fire at once when they are given more than this.
    let silence =
        endpoint.keep_alive.saturating_add(endpoint.ping_timeout()).as_millis().min(i32::MAX as u128);
    // A browser waits three seconds to reconnect unless it is told otherwise.
    let connected =
        format!("retry: 1000\nevent: connected\ndata: {{\"reconnectAfterInactivityMs\":{silence}}}\n\n");
    let all = stream::iter([connected.into()]).chain(events);
    streamed("text/event-stream", ResponseBody::stream(kept_alive(all, endpoint.keep_alive, PING)))
}

/// At shutdown the stream ends with no `return`, which makes the client reconnect.
fn events_of(
    endpoint: Arc<Endpoint>,
    route: Arc<Route>,
    locale: RequestLocale,
    events: Events,
) -> impl Stream<Item = Bytes> {
    stream::unfold(Some((endpoint, route, locale, events)), async |running| {
        let (endpoint, route, locale, mut events) = running?;
        Some(match endpoint.server.closing.run_until_cancelled(events.next()).await? {
            Some(Ok(event)) => {
                (data_event(&endpoint, &route, &event), Some((endpoint, route, locale, events)))
            }
            Some(Err(error)) => (error_event(&endpoint, error, &locale, Some(&route.path)).await, None),
            None => (RETURN.into(), None),
        })
    })
}

fn data_event(endpoint: &Endpoint, route: &Route, event: &Encoded) -> Bytes {
    let mut out = b"data: ".to_vec();
    endpoint.write_value(&mut out, route, &event.json, &Surround::NONE);
    flatten(&mut out, 0);
    if let Some(id) = &event.id {
        extend(&mut out, &[b"\nid: ", id.as_bytes()]);
    }
    out.extend_from_slice(b"\n\n");
    out.into()
}

async fn error_event(
    endpoint: &Endpoint,
    error: RpcError,
    locale: &RequestLocale,
    path: Option<&str>,
) -> Bytes {
    let mut out = b"event: serialized-error\ndata: ".to_vec();
    endpoint.write_error(&mut out, error, locale, path, &Surround::NONE).await;
    out.extend_from_slice(b"\n\n");
    out.into()
}
