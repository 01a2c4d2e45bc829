//! Streamed batches, for `httpBatchStreamLink`: one line for each result as it is ready.
//!
//! The first line gives each call a promise. A later line is `[id, status, value]`, where a value is
//! `[[json], ...slots]` and a slot `[key, kind, id]` says that a promise (0) or an iterable (1) fills `key`.

use std::sync::Arc;

use bytes::Bytes;
use futures_util::stream::{self, BoxStream, SelectAll};
use futures_util::{FutureExt, StreamExt};
use http::Response;

use super::calls::is_of_kind;
use super::endpoint::Endpoint;
use super::response::streamed;
use super::stream::{flatten, kept_alive};
use super::surround::Surround;
use crate::error::{ErrorCode, RpcError};
use crate::i18n::RequestLocale;
use crate::layer::ResponseBody;
use crate::rpc::{Events, Prepared, ProcedureKind, RequestHead, Returned, Route, Started};

pub(super) async fn stream_batch(
    endpoint: &Arc<Endpoint>,
    head: &RequestHead,
    calls: Vec<(&str, Prepared)>,
) -> Response<ResponseBody> {
    let translates = calls
        .iter()
        .any(|(_, prepared)| prepared.as_ref().map_or(true, |(route, _)| route.definition.translates));
    let kinds: Vec<_> =
        calls.iter().map(|(path, prepared)| (*path, is_of_kind(prepared, ProcedureKind::Mutation))).collect();
    let calls = calls.into_iter().map(|(path, prepared)| endpoint.invocation(path, prepared)).collect();
    let running = endpoint.server.start_batch(calls, head).await;
    // The headers can leave first, and must name the language that the calls will use.
    if translates {
        head.locale().locale().await;
    }
    let count = running.len();
    let promises: Vec<String> = (0..count).map(|id| format!(r#""{id}":[[0],[null,0,{id}]]"#)).collect();
    let first = plain_line(endpoint, &format!("{{{}}}", promises.join(",")));
    let (mut lines, mut mutations) = (SelectAll::new(), SelectAll::new());
    for (id, ((locale, running), (path, is_mutation))) in running.into_iter().zip(kinds).enumerate() {
        let call = Lines { endpoint: Arc::clone(endpoint), locale, path: path.into(), id, count };
        let frames = call.of(running, head.clone()).flatten_stream().boxed();
        if is_mutation { mutations.push(frames) } else { lines.push(frames) }
    }
    let mut ready = vec![first];
    // Mutations set cookies, so the headers wait for the first result. They also wait until every mutation has begun,
    // or it would be chance whether one that sets its cookie at once is in time.
    if let Some(result) = mutations.next().await {
        ready.push(result);
        head.queue_mutation().wait().await;
        ready.extend(std::iter::from_fn(|| mutations.next().now_or_never().flatten()));
    }
    lines.extend(mutations);
    let body = stream::iter(ready).chain(lines);
    streamed("application/json", ResponseBody::stream(kept_alive(body, endpoint.keep_alive, " ")))
}

fn plain_line(endpoint: &Endpoint, json: &str) -> Bytes {
    let mut line = Vec::new();
    endpoint.write_plain(&mut line, |line| line.extend_from_slice(json.as_bytes()));
    finished(line)
}

fn finished(mut line: Vec<u8>) -> Bytes {
    flatten(&mut line, 0);
    line.push(b'\n');
    line.into()
}

/// The lines of one call.
struct Lines {
    endpoint: Arc<Endpoint>,
    locale: RequestLocale,
    path: String,
    id: usize,
    /// The calls in the batch. Ids above it are free for a stream's own promise and iterable.
    count: usize,
}

impl Lines {
    async fn of(self, call: Started, head: RequestHead) -> BoxStream<'static, Bytes> {
        let id = self.id;
        let only = match self.endpoint.server.finish(call, &head, &self.locale).await {
            Ok((route, Returned::Stream(events))) => return self.iterate(route, events),
            Ok((route, Returned::Value(json))) => {
                let before = &format!(r#"[{id},0,[[{{"result":{{"data":"#);
                self.value(&route, &json, &Surround { before, after: "}}]]]", place: "2.0.0.result.data" })
            }
            Err(error) => self.error(error, &format!(r#"[{id},0,[[{{"error":"#), "}]]]").await,
        };
        stream::iter([only]).boxed()
    }

    /// A slot reaches one level down, so the iterable at `result.data` takes a promise for `result` first.
    fn iterate(self, route: Arc<Route>, events: Events) -> BoxStream<'static, Bytes> {
        let (id, result, iterable) = (self.id, self.id + self.count, self.id + 2 * self.count);
        let opening = [
            plain_line(&self.endpoint, &format!(r#"[{id},0,[[{{"result":0}}],["result",0,{result}]]]"#)),
            plain_line(&self.endpoint, &format!(r#"[{result},0,[[{{"data":0}}],["data",1,{iterable}]]]"#)),
        ];
        let next = move |running: Option<(Self, Arc<Route>, Events)>| async move {
            let (lines, route, mut events) = running?;
            let event = lines.endpoint.server.closing.run_until_cancelled(events.next()).await;
            Some(match event.unwrap_or_else(|| Some(Err(ErrorCode::ServiceUnavailable.into()))) {
                Some(Ok(event)) => {
                    let surround =
                        Surround { before: &format!("[{iterable},1,[["), after: "]]]", place: "2.0.0" };
                    (lines.value(&route, &event.json, &surround), Some((lines, route, events)))
                }
                Some(Err(error)) => (lines.error(error, &format!("[{iterable},2,"), "]").await, None),
                None => (plain_line(&lines.endpoint, &format!("[{iterable},0,[[]]]")), None),
            })
        };
        stream::iter(opening).chain(stream::unfold(Some((self, route, events)), next)).boxed()
    }

    fn value(&self, route: &Route, json: &[u8], surround: &Surround<'_>) -> Bytes {
        let mut line = Vec::new();
        self.endpoint.write_value(&mut line, route, json, surround);
        finished(line)
    }

    async fn error(&self, error: RpcError, before: &str, after: &str) -> Bytes {
        let mut line = Vec::new();
        self.endpoint
            .write_error(
                &mut line,
                error,
                &self.locale,
                Some(&self.path),
                &Surround { before, after, place: "" },
            )
            .await;
        finished(line)
    }
}
