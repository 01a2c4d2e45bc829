//! One HTTP request and its response: which form of the protocol it is.

use std::sync::Arc;

use bytes::Bytes;
use http::request::Parts;
use http::{Method, Response, StatusCode};

use super::calls::{check_label, is_of_kind, prepare_batch, prepare_one};
use super::endpoint::Endpoint;
use super::json::{answer_batch, answer_one, refuse};
use super::jsonl::stream_batch;
use super::response::{add_language, reply};
use super::sse::{refuse_in_stream, subscribe};
use super::target::{Accepts, Query, procedure_path};
use crate::error::{Refusal, RpcError};
use crate::i18n::RequestLocale;
use crate::layer::ResponseBody;
use crate::rpc::{Batching, ProcedureKind, RequestHead};

pub(super) async fn respond(
    endpoint: &Arc<Endpoint>,
    parts: Box<Parts>,
    locale: RequestLocale,
    body: Result<Bytes, RpcError>,
) -> Response<ResponseBody> {
    #[cfg(feature = "websocket")]
    if super::websocket::is_handshake(&parts) {
        locale.keep_headers(&parts.headers);
        return Box::pin(super::websocket::upgrade(endpoint, *parts, locale)).await;
    }
    let (query, accepts) = (Query::of(&parts.uri), Accepts::of(&parts.headers));
    let (params, checked) = query
        .connection_params()
        .map_or_else(|error| (Default::default(), Err(error)), |params| (params, Ok(())));
    let (is_batch, input) = (query.is_batch, if parts.method == Method::GET { query.input() } else { body });
    let head = RequestHead::new(parts, locale, params);
    let path = checked
        .and_then(|()| check_label(&head, is_batch))
        .and_then(|()| procedure_path(head.uri(), &endpoint.base_path));

    let mut response = match (path, accepts) {
        _ if head.method() == Method::HEAD => reply(StatusCode::NO_CONTENT, None, ResponseBody::whole("")),
        (Ok(paths), _) if is_batch => match prepare_batch(endpoint, &head, &paths, input) {
            Ok(calls) if accepts == Accepts::Lines => Box::pin(stream_batch(endpoint, &head, calls)).await,
            Ok(calls) => Box::pin(answer_batch(endpoint, &head, calls)).await,
            Err(error) => refuse(endpoint, head.locale(), error).await,
        },
        (Err(error), Accepts::Events) => Box::pin(refuse_in_stream(endpoint, &head, error)).await,
        (Err(error), _) => refuse(endpoint, head.locale(), error).await,
        (Ok(_), Accepts::Lines) => {
            refuse(endpoint, head.locale(), Refusal::STREAM_WITHOUT_BATCH.into()).await
        }
        (Ok(path), _) => match prepare_one(endpoint, &head, &path, input) {
            prepared if accepts == Accepts::Events || is_of_kind(&prepared, ProcedureKind::Subscription) => {
                Box::pin(subscribe(endpoint, &head, &path, prepared)).await
            }
            prepared => answer_one(endpoint, &head, &path, prepared).await,
        },
    };
    let contents = match (is_batch, accepts) {
        (true, Accepts::Lines) => Batching::StreamedBatch,
        (true, _) => Batching::Batch,
        (false, _) => Batching::OneCall,
    };
    head.finish(&mut response, contents);
    add_language(endpoint, head.locale(), response.headers_mut()).await;
    response
}
