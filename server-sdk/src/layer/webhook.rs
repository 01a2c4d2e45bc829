//! The endpoint that a publisher calls, so that new text need not wait for the TTL.

use std::convert::Infallible;
use std::error::Error;
use std::fmt;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::{Duration, UNIX_EPOCH};

use futures_util::future::BoxFuture;
use hmac::{Hmac, KeyInit, Mac};
use http::header::ALLOW;
use http::request::Parts;
use http::{HeaderValue, Method, Request, Response, StatusCode};
use http_body::Body;
use serde_json::Value;
use sha2::Sha256;

use super::{ResponseBody, problem_response, read_body};
use crate::error::{ErrorCode, Refusal, RpcError};
use crate::i18n::ServerI18n;
use crate::locale::Locale;
use crate::runtime;

const SIGNATURE: &str = "x-better-i18n-signature";
const TOLERANCE_SECONDS: u64 = 300;
/// The sender waits ten seconds. The refresh goes on after the answer.
const MAX_WAIT: Duration = Duration::from_secs(5);
const EVENTS: [&str; 3] = ["translations.published", "language.added", "language.removed"];

/// Refreshes an instance when the Better i18n CDN or `server-i18n cdn --notify` says that it has published.
/// It is a tower service, and each adapter mounts it in one line.
///
/// ```
/// let i18n = server_sdk::create_server_i18n("https://i18n.example.com/shop", "en")?;
/// let webhook = server_sdk::Webhook::new(i18n, "whsec_…");
/// # Ok::<(), server_sdk::ConfigError>(())
/// ```
#[derive(Clone)]
pub struct Webhook {
    i18n: ServerI18n,
    secret: Arc<[u8]>,
}

impl Webhook {
    /// Accepts requests signed with `secret` in the last five minutes. With an empty secret it accepts none.
    pub fn new(i18n: ServerI18n, secret: impl AsRef<[u8]>) -> Self {
        Self { i18n, secret: secret.as_ref().into() }
    }

    /// Answers one request: 204 once the new text is in use, or else problem details. If the text could not be
    /// loaded, or not within five seconds, their status is 502 or 504, so that the sender tries again.
    pub async fn handle<B>(&self, request: Request<B>) -> Response<ResponseBody>
    where
        B: Body<Error: Into<Box<dyn Error + Send + Sync>>>,
    {
        let (parts, body) = request.into_parts();
        let accepted = match parts.method {
            Method::POST => read_body(&parts.headers, body, self.i18n.shared().limits.body_bytes)
                .await
                .and_then(|body| self.verify(&parts, &body)),
            _ => Err(Refusal::WRONG_METHOD.with("POST")),
        };
        let event = match accepted {
            Ok(event) => event,
            Err(error) => {
                let mut response = self.refuse(&parts, error).await;
                response.headers_mut().insert(ALLOW, HeaderValue::from_static("POST"));
                return response;
            }
        };
        if event["eventType"].as_str().is_none_or(|name| EVENTS.contains(&name)) {
            // An edge cache may still hold the old manifest, so these are read again whatever it says.
            let named: Option<Vec<Locale>> = serde_json::from_value(event["data"]["languages"].clone()).ok();
            let is_invalidated = |locale: &Locale| {
                named.as_ref().is_none_or(|named| named.is_empty() || named.contains(locale))
            };
            let failure = match runtime::timeout(MAX_WAIT, self.i18n.reload(&is_invalidated)).await {
                Some(Ok(())) => None,
                Some(Err(cause)) => Some(RpcError::from(ErrorCode::BadGateway).with_source(cause)),
                None => Some(ErrorCode::GatewayTimeout.into()),
            };
            if let Some(error) = failure {
                return self.refuse(&parts, error).await;
            }
        }
        let mut response = Response::new(ResponseBody::whole(""));
        *response.status_mut() = StatusCode::NO_CONTENT;
        response
    }

    async fn refuse(&self, request: &Parts, error: RpcError) -> Response<ResponseBody> {
        let locale = request.extensions.get().cloned().unwrap_or_else(|| self.i18n.request_locale(request));
        problem_response(&locale, error).await
    }

    /// The event, if it is signed and recent. The header's `sha256` is ignored: it can be replayed.
    fn verify(&self, parts: &Parts, body: &[u8]) -> Result<Value, RpcError> {
        let header = parts.headers.get(SIGNATURE).and_then(|value| value.to_str().ok()).unwrap_or_default();
        let values =
            |name| header.split(',').take(16).filter_map(move |field| field.trim().strip_prefix(name));
        let time = values("t=").next().unwrap_or_default();
        let is_recent = time.parse::<u64>().is_ok_and(|time| time.abs_diff(unix_time()) <= TOLERANCE_SECONDS);
        let expected = mac(&self.secret, time, body).filter(|_| is_recent && !self.secret.is_empty());
        // `verify_slice` compares in constant time.
        let mut signatures = values("v1=").filter_map(|signature| hex::decode(signature).ok());
        if !expected
            .is_some_and(|mac| signatures.any(|signature| mac.clone().verify_slice(&signature).is_ok()))
        {
            return Err(Refusal::INVALID_SIGNATURE.into());
        }
        serde_json::from_slice(body).map_err(|_| Refusal::MALFORMED_JSON.into())
    }
}

fn unix_time() -> u64 {
    runtime::wall_clock().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs()
}

fn mac(secret: &[u8], time: &str, body: &[u8]) -> Option<Hmac<Sha256>> {
    Some(Hmac::<Sha256>::new_from_slice(secret).ok()?.chain_update(time).chain_update(".").chain_update(body))
}

impl<B> tower::Service<Request<B>> for Webhook
where
    B: Body<Data: Send, Error: Into<Box<dyn Error + Send + Sync>>> + Send + 'static,
{
    type Response = Response<ResponseBody>;
    type Error = Infallible;
    type Future = BoxFuture<'static, Result<Self::Response, Infallible>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request<B>) -> Self::Future {
        let webhook = self.clone();
        Box::pin(async move { Ok(webhook.handle(request).await) })
    }
}

impl fmt::Debug for Webhook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Webhook").finish_non_exhaustive()
    }
}
