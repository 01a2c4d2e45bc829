//! Replies in one piece, for `httpLink` and `httpBatchLink`.

use std::sync::Arc;

use futures_util::future::join_all;
use http::header::ALLOW;
use http::{HeaderValue, Response, StatusCode};

use super::endpoint::Endpoint;
use super::response::reply;
use super::surround::Surround;
use crate::error::{Refusal, RpcError};
use crate::i18n::RequestLocale;
use crate::layer::ResponseBody;
use crate::rpc::{CallResult, Delivery, Invocation, Prepared, RequestHead, Returned, Route};

/// Room for a typical error.
const CAPACITY: usize = 256;

/// How a call has ended. An output stays as it was encoded until its place in the body is known.
enum Ending {
    Success(Arc<Route>, Vec<u8>),
    Error(StatusCode, Vec<u8>),
}

impl Ending {
    /// About how many bytes it writes.
    fn size(&self) -> usize {
        let (Self::Success(_, json) | Self::Error(_, json)) = self;
        json.len() + 32
    }

    fn write(&self, endpoint: &Endpoint, body: &mut Vec<u8>) -> StatusCode {
        match self {
            Self::Success(route, json) => {
                body.extend_from_slice(br#"{"result":{"data":"#);
                endpoint.write_value(body, route, json, &Surround::NONE);
                body.extend_from_slice(b"}}");
                StatusCode::OK
            }
            Self::Error(status, json) => {
                body.extend_from_slice(json);
                *status
            }
        }
    }
}

pub(super) async fn answer_one(
    endpoint: &Endpoint,
    head: &RequestHead,
    path: &str,
    prepared: Prepared,
) -> Response<ResponseBody> {
    let outcome = endpoint.server.run(single(endpoint, path, prepared), head).await;
    let answer = answer(endpoint, head.locale(), path, outcome).await;
    let (status, body) = match answer {
        Ending::Error(status, body) => (status, body),
        Ending::Success(..) => {
            let mut body = Vec::with_capacity(answer.size());
            (answer.write(endpoint, &mut body), body)
        }
    };
    json_reply(endpoint, status, body, path)
}

/// The status is the one that all calls share, or else 207.
pub(super) async fn answer_batch(
    endpoint: &Endpoint,
    head: &RequestHead,
    calls: Vec<(&str, Prepared)>,
) -> Response<ResponseBody> {
    let first_path = calls.first().map_or("", |(path, _)| path);
    let answers = match <[_; 1]>::try_from(calls) {
        // Its locale is the request's own, so the response's language follows a switch.
        Ok([(path, prepared)]) => {
            let outcome = endpoint.server.run(single(endpoint, path, prepared), head).await;
            vec![answer(endpoint, head.locale(), path, outcome).await]
        }
        Err(calls) => {
            let (paths, calls): (Vec<_>, _) =
                calls.into_iter().map(|(path, prepared)| (path, single(endpoint, path, prepared))).unzip();
            let running = endpoint.server.start_batch(calls, head).await.into_iter().zip(paths);
            join_all(running.map(|((locale, call), path)| async move {
                let outcome = endpoint.server.finish(call, head, &locale).await;
                answer(endpoint, &locale, path, outcome).await
            }))
            .await
        }
    };
    let mut body = Vec::with_capacity(answers.iter().map(Ending::size).sum::<usize>() + 2);
    body.push(b'[');
    let statuses = answers.iter().enumerate().map(|(index, answer)| {
        body.extend((index > 0).then_some(b','));
        answer.write(endpoint, &mut body)
    });
    let status =
        statuses.reduce(|shared, next| if shared == next { shared } else { StatusCode::MULTI_STATUS });
    body.push(b']');
    json_reply(endpoint, status.unwrap_or(StatusCode::MULTI_STATUS), body, first_path)
}

/// One bare error for the whole request, which the client hands to each of its calls.
pub(super) async fn refuse(
    endpoint: &Endpoint,
    locale: &RequestLocale,
    error: RpcError,
) -> Response<ResponseBody> {
    let (status, body) = Box::pin(failure(endpoint, error, locale, None)).await;
    json_reply(endpoint, status, body, "")
}

/// A call that must give one value.
fn single(endpoint: &Endpoint, path: &str, prepared: Prepared) -> Invocation {
    let is_stream = prepared.as_ref().is_ok_and(|(route, _)| route.definition.delivery != Delivery::Single);
    endpoint.invocation(path, if is_stream { Err(Refusal::STREAM_REQUIRED.into()) } else { prepared })
}

async fn answer(endpoint: &Endpoint, locale: &RequestLocale, path: &str, outcome: CallResult) -> Ending {
    let error = match outcome {
        Ok((route, Returned::Value(json))) => return Ending::Success(route, json),
        Ok((_, Returned::Stream(_))) => Refusal::STREAM_REQUIRED.into(),
        Err(error) => error,
    };
    let (status, body) = failure(endpoint, error, locale, Some(path)).await;
    Ending::Error(status, body)
}

async fn failure(
    endpoint: &Endpoint,
    error: RpcError,
    locale: &RequestLocale,
    path: Option<&str>,
) -> (StatusCode, Vec<u8>) {
    let mut body = Vec::with_capacity(CAPACITY);
    body.extend_from_slice(br#"{"error":"#);
    let status = endpoint.write_error(&mut body, error, locale, path, &Surround::NONE).await;
    body.push(b'}');
    (status, body)
}

fn json_reply(endpoint: &Endpoint, status: StatusCode, body: Vec<u8>, path: &str) -> Response<ResponseBody> {
    let mut response = reply(
        status,
        Some(const { HeaderValue::from_static("application/json") }),
        ResponseBody::whole(body),
    );
    if status == StatusCode::METHOD_NOT_ALLOWED
        && let Ok(route) = endpoint.route(path)
    {
        response.headers_mut().insert(ALLOW, HeaderValue::from_static(endpoint.allowed_methods(route)));
    }
    response
}
