//! actix-web never hands over a connection: a WebSocket is a request and a response whose bodies do not end.
//! A small pipe joins those two into the byte stream that the service reads and writes.

use actix_web::http::{ConnectionType, StatusCode};
use actix_web::{HttpResponse, web};
use futures_util::StreamExt;
use http::Request;
use http::request::Parts;
use server_sdk::RpcService;
use server_sdk::adapter::Upgrade;
use tokio::io::AsyncWriteExt;
use tokio_util::io::ReaderStream;

use crate::bridge;

/// tungstenite moves the rest of a reply after each write, so a small pipe makes a large reply slow.
const PIPE_SIZE: usize = 64 << 10;

pub(crate) async fn serve(
    service: &RpcService,
    mut request: Parts,
    mut payload: web::Payload,
) -> HttpResponse {
    let (ours, theirs) = tokio::io::duplex(PIPE_SIZE);
    request.extensions.insert(Upgrade::new(theirs));
    let mut response = bridge::response(service.handle(Request::from_parts(request, String::new())).await);
    if response.status() != StatusCode::SWITCHING_PROTOCOLS {
        return response;
    }
    let (outgoing, mut incoming) = tokio::io::split(ours);
    actix_web::rt::spawn(async move {
        while let Some(Ok(chunk)) = payload.next().await
            && incoming.write_all(&chunk).await.is_ok()
        {}
        _ = incoming.shutdown().await;
    });
    response.head_mut().set_connection_type(ConnectionType::Upgrade);
    response.set_body(actix_web::body::BodyStream::new(ReaderStream::new(outgoing))).map_into_boxed_body()
}
