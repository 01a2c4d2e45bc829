//! Calls without a network, for tests.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use futures_util::{Stream, StreamExt};
use http::header::ACCEPT_LANGUAGE;
use http::{HeaderMap, HeaderName, HeaderValue};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::reply::encode;
use super::{CreateContext, RequestHead, Returned, Router, Server};
use crate::error::{Envelope, Refusal, RpcError};
use crate::i18n::ServerI18n;
use crate::input::Raw;
use crate::locale::Locale;

/// Calls a router's procedures in process, through their middleware and input checks. An error comes back as
/// it was made, so a test can assert on its key or its typed message and not on its wording.
///
/// ```
/// use server_sdk::{Context, ErrorCode, Router, RpcError, ServerI18n, locale_procedure, messages};
///
/// messages! {
///     pub mod errors {
///         no_user(id: u32) = "There is no user {id}.";
///     }
/// }
///
/// async fn get_user(_: Context<()>, id: u32) -> Result<String, RpcError> {
///     Err(RpcError::localized(ErrorCode::NotFound, errors::no_user(id)))
/// }
///
/// # #[tokio::main] async fn main() -> Result<(), server_sdk::ConfigError> {
/// let router = Router::new().route("getUser", locale_procedure().query(get_user));
/// let caller = router.caller(ServerI18n::builder("en").build()?, ());
///
/// let error = caller.call::<String>("getUser", 7).await.unwrap_err();
/// assert_eq!(error.message(), Some(&errors::no_user(7)));
/// # Ok(()) }
/// ```
#[derive(Clone)]
#[must_use]
pub struct Caller {
    server: Arc<Server>,
    headers: HeaderMap,
}

impl<S: Send + Sync + 'static> Router<S> {
    /// A caller whose calls start with `state`.
    pub fn caller(&self, i18n: ServerI18n, state: S) -> Caller {
        let server = Server::new(self.procedures.clone(), i18n, CreateContext::Shared(Arc::new(state)));
        Caller { server, headers: HeaderMap::new() }
    }
}

impl Caller {
    /// Calls as a client that asks for this locale. A text that names none gives the default locale, and a warning in
    /// the log.
    pub fn locale(self, tag: impl AsRef<str>) -> Self {
        let tag = tag.as_ref();
        let header = HeaderValue::from_str(tag).ok();
        // A whole `Accept-Language` list works too.
        if header.is_none() || !tag.split([',', ';']).any(|entry| entry.trim().parse::<Locale>().is_ok()) {
            tracing::warn!(?tag, "Caller::locale is ignored: this is not a locale, such as de-CH");
        }
        self.header(ACCEPT_LANGUAGE, header.unwrap_or(HeaderValue::from_static("")))
    }

    /// Calls with this request header.
    pub fn header(mut self, name: HeaderName, value: HeaderValue) -> Self {
        self.headers.insert(name, value);
        self
    }

    /// Calls a query or a mutation.
    ///
    /// # Errors
    /// The call's own, or an internal one if its output is not an `O`.
    pub async fn call<O: DeserializeOwned>(&self, path: &str, input: impl Serialize) -> Result<O, RpcError> {
        match self.run(path, encode(&input)?).await? {
            Returned::Value(json) => decode(&json),
            Returned::Stream(_) => Err(Refusal::STREAM_REQUIRED.into()),
        }
    }

    /// Starts a subscription or a streaming query. A tracked event comes without its id.
    ///
    /// # Errors
    /// The call's own, or an internal one if it does not stream.
    pub async fn stream<O: DeserializeOwned>(
        &self,
        path: &str,
        input: impl Serialize,
    ) -> Result<impl Stream<Item = Result<O, RpcError>> + Send + Unpin + 'static, RpcError> {
        match self.run(path, encode(&input)?).await? {
            Returned::Stream(events) => Ok(events.map(|event| decode(&event?.json))),
            Returned::Value(_) => Err(RpcError::internal(format!("{path} does not stream; use `call`"))),
        }
    }

    async fn run(&self, path: &str, input: Vec<u8>) -> Result<Returned, RpcError> {
        let route = Arc::clone(self.server.route(path)?);
        let (mut parts, ()) = http::Request::new(()).into_parts();
        parts.headers.clone_from(&self.headers);
        let locale = self.server.i18n.request_locale(&parts);
        let head = RequestHead::new(Box::new(parts), locale.clone(), BTreeMap::new());
        let call = self.server.invocation(path, Ok((route, Raw::json(input))), Envelope::Trpc);
        let mut result = self.server.run(call, &head).await.map(|(_, returned)| returned);
        if let Err(error) = &mut result {
            error.settle_keys(&locale).await;
        }
        result
    }
}

fn decode<O: DeserializeOwned>(json: &[u8]) -> Result<O, RpcError> {
    serde_json::from_slice(json).map_err(RpcError::internal)
}

impl fmt::Debug for Caller {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Caller").field("procedures", &self.server.routes.keys()).finish_non_exhaustive()
    }
}
