//! An HTTP request becomes a WebSocket.

use std::fmt;
use std::sync::{Arc, Mutex};

use http::header::{
    CONNECTION, HOST, ORIGIN, SEC_WEBSOCKET_ACCEPT, SEC_WEBSOCKET_KEY, SEC_WEBSOCKET_VERSION, UPGRADE,
};
use http::request::Parts;
use http::{HeaderValue, Method, Response, StatusCode};
use hyper::upgrade::OnUpgrade;
use hyper_util::rt::TokioIo;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio_tungstenite::tungstenite::handshake::derive_accept_key;
use tracing::Instrument;

use super::connection::Io;
use super::socket;
use crate::error::{ErrorCode, Refusal, RpcError};
use crate::i18n::RequestLocale;
use crate::layer::ResponseBody;
use crate::runtime::timeout;
use crate::trpc::endpoint::Endpoint;
use crate::trpc::json::refuse;
use crate::trpc::response::{add_language, reply};

const VERSION: HeaderValue = HeaderValue::from_static("13");

/// The bytes of a connection after a 101 response. A server that is not built on hyper puts one in the
/// extensions of a request that asks for a WebSocket.
#[derive(Clone)]
pub struct Upgrade(Arc<Mutex<Option<Box<dyn Io>>>>);

impl Upgrade {
    /// The service reads the client's bytes from `io`, and writes its own there.
    pub fn new(io: impl AsyncRead + AsyncWrite + Send + Unpin + 'static) -> Self {
        Self(Arc::new(Mutex::new(Some(Box::new(io)))))
    }
}

impl fmt::Debug for Upgrade {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Upgrade").finish_non_exhaustive()
    }
}

pub(in crate::trpc) fn is_handshake(request: &Parts) -> bool {
    request
        .headers
        .get(UPGRADE)
        .is_some_and(|protocol| protocol.as_bytes().eq_ignore_ascii_case(b"websocket"))
}

pub(in crate::trpc) async fn upgrade(
    endpoint: &Arc<Endpoint>,
    mut request: Parts,
    locale: RequestLocale,
) -> Response<ResponseBody> {
    let given = request.extensions.remove::<Upgrade>().and_then(|upgrade| upgrade.0.lock().ok()?.take());
    let promised = request.extensions.remove::<OnUpgrade>();
    let has_our_version =
        request.headers.get(SEC_WEBSOCKET_VERSION).is_some_and(|version| version == VERSION);
    let can_upgrade = has_our_version && (given.is_some() || promised.is_some());
    let mut response = match accept(endpoint, &request, can_upgrade) {
        Err(error) => refuse(endpoint, &locale, error).await,
        Ok(response) => {
            let (tasks, endpoint, locale) = (&endpoint.server.tasks, Arc::clone(endpoint), locale.clone());
            let span = tracing::Span::current();
            _ = tasks.spawn(Box::pin(async move {
                let io = match promised {
                    // It comes when the 101 has been written, which a peer that does not read can put off.
                    Some(promised) => timeout(socket::GRACE, promised)
                        .await
                        .and_then(Result::ok)
                        .map(|io| Box::new(TokioIo::new(io)) as _),
                    None => given,
                };
                if let Some(io) = io {
                    socket::serve(endpoint, request, locale, io).instrument(span).await;
                }
            }));
            response
        }
    };
    if !has_our_version {
        response.headers_mut().insert(SEC_WEBSOCKET_VERSION, VERSION);
    }
    add_language(endpoint, &locale, response.headers_mut()).await;
    response
}

fn accept(
    endpoint: &Endpoint,
    request: &Parts,
    can_upgrade: bool,
) -> Result<Response<ResponseBody>, RpcError> {
    let key = request
        .headers
        .get(SEC_WEBSOCKET_KEY)
        .filter(|_| can_upgrade && request.method == Method::GET)
        .ok_or(Refusal::INVALID_HANDSHAKE)?;
    if !allows_origin(endpoint, request) {
        return Err(Refusal::ORIGIN_REFUSED.into());
    }
    if endpoint.server.closing.is_cancelled() {
        return Err(ErrorCode::ServiceUnavailable.into());
    }
    let mut response = reply(StatusCode::SWITCHING_PROTOCOLS, None, ResponseBody::whole(""));
    response.headers_mut().extend([
        (CONNECTION, HeaderValue::from_static("upgrade")),
        (UPGRADE, HeaderValue::from_static("websocket")),
        (SEC_WEBSOCKET_ACCEPT, derive_accept_key(key.as_bytes()).try_into().map_err(RpcError::internal)?),
    ]);
    Ok(response)
}

/// CORS does not cover WebSockets, so any page could otherwise call with its visitor's cookies.
fn allows_origin(endpoint: &Endpoint, request: &Parts) -> bool {
    let Some(origin) = request.headers.get(ORIGIN) else { return true };
    let origin = origin.to_str().unwrap_or_default();
    let host = request.headers.get(HOST).and_then(|host| host.to_str().ok());
    let is_own = origin
        .split_once("://")
        .zip(host)
        .is_some_and(|((_, theirs), ours)| theirs.eq_ignore_ascii_case(ours));
    is_own || endpoint.allowed_origins.iter().any(|allowed| allowed.eq_ignore_ascii_case(origin))
}
