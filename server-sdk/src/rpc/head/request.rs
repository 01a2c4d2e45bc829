//! What every call of one request shares.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cookie::Cookie;
use http::header::SET_COOKIE;
use http::request::Parts;
use http::{Extensions, HeaderMap, HeaderName, HeaderValue, Method, Response, Uri};
use http_body::Body;
use tokio::sync::oneshot;
use tracing::Span;

use super::caching;
use super::response::{Batching, ResponseHeaders};
use crate::error::RpcError;
use crate::i18n::RequestLocale;
use crate::rpc::name::ProcedureName;

/// The head of the request that a call came in, or of the one that opened its WebSocket. Cheap to clone.
///
/// ```
/// use server_sdk::{Context, Cookie, RpcError};
///
/// async fn set_theme(ctx: Context<()>, theme: String) -> Result<Option<String>, RpcError> {
///     let before = ctx.request().cookie("theme");
///     ctx.request().set_cookie(Cookie::build(("theme", theme)).path("/"))?;
///     Ok(before)
/// }
/// ```
#[derive(Clone)]
pub struct RequestHead {
    shared: Arc<Inner>,
    /// The procedure that holds this clone, and the number of its call within the request.
    call: Option<(Arc<ProcedureName>, usize)>,
}

#[derive(Debug)]
struct Inner {
    parts: Box<Parts>,
    /// The headers, if they were taken out of `parts` to be shared with the hooks.
    shared_headers: Option<Arc<HeaderMap>>,
    locale: RequestLocale,
    connection_params: BTreeMap<String, String>,
    /// The parent of each call's span. A streamed batch runs its calls after the web server has left it.
    span: Span,
    response_headers: Mutex<ResponseHeaders>,
    /// Closes when the latest mutation of this request or socket has started.
    latest_mutation: Mutex<Option<oneshot::Receiver<()>>>,
}

/// A place in the line of the mutations of one request or socket. Dropping it lets the next begin.
pub(crate) struct Turn {
    previous: Option<oneshot::Receiver<()>>,
    _held: oneshot::Sender<()>,
}

impl Turn {
    pub(crate) async fn wait(&mut self) {
        if let Some(previous) = self.previous.take() {
            _ = previous.await;
        }
    }
}

impl RequestHead {
    pub(crate) fn new(
        mut parts: Box<Parts>,
        locale: RequestLocale,
        connection_params: BTreeMap<String, String>,
    ) -> Self {
        let shared_headers = locale.share_headers(|| std::mem::take(&mut parts.headers));
        let locale = connection_params.get("locale").map(|tag| locale.preferring(tag)).unwrap_or(locale);
        let shared = Arc::new(Inner {
            parts,
            shared_headers,
            locale,
            connection_params,
            span: Span::current(),
            response_headers: Mutex::default(),
            latest_mutation: Mutex::new(None),
        });
        Self { shared, call: None }
    }

    /// The method.
    pub fn method(&self) -> &Method {
        &self.shared.parts.method
    }

    /// The path and the query.
    pub fn uri(&self) -> &Uri {
        &self.shared.parts.uri
    }

    /// The headers.
    pub fn headers(&self) -> &HeaderMap {
        self.shared.shared_headers.as_deref().unwrap_or(&self.shared.parts.headers)
    }

    /// The first value of a header, if it is ASCII text.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers().get(name)?.to_str().ok()
    }

    /// What the server and earlier layers have attached to the request.
    pub fn extensions(&self) -> &Extensions {
        &self.shared.parts.extensions
    }

    /// The value of a cookie.
    pub fn cookie(&self, name: &str) -> Option<String> {
        crate::locale::cookie(self.headers(), name)
    }

    /// One of the client's `connectionParams`, on SSE and WebSocket.
    pub fn connection_param(&self, name: &str) -> Option<&str> {
        self.shared.connection_params.get(name).map(String::as_str)
    }

    /// The locale of the request. A switch made in `create_context` holds for all its calls.
    pub fn locale(&self) -> &RequestLocale {
        &self.shared.locale
    }

    /// Sets a header of the response, in place of any of that name. Only `Set-Cookie` adds to those before it.
    ///
    /// A batch is as cacheable as its least cacheable call, and a call that fails or says nothing is not. A query
    /// whose `ETag` matches the request's `If-None-Match` is answered with 304.
    ///
    /// The headers of a WebSocket and of a streamed batch of queries leave before any call runs, and those of a
    /// streamed batch of mutations with its first result. A header that is set after that is logged, once for each
    /// procedure, and not sent.
    pub fn set_response_header(&self, name: HeaderName, value: HeaderValue) {
        let is_in_time = self.response_headers().set(self.call.as_ref().map(|(_, call)| *call), &name, value);
        if !is_in_time {
            self.log_late(self.call.as_ref().map(|(procedure, _)| &**procedure), &name);
        }
    }

    /// Adds a `Set-Cookie` header to the response, with the cookie's name and value percent-encoded. Once the
    /// headers [have left](Self::set_response_header), it is only logged.
    ///
    /// # Errors
    /// If an attribute holds a character that no header may.
    pub fn set_cookie<'c>(&self, cookie: impl Into<Cookie<'c>>) -> Result<(), RpcError> {
        let value = HeaderValue::try_from(cookie.into().encoded().to_string()).map_err(RpcError::internal)?;
        self.set_response_header(SET_COOKIE, value);
        Ok(())
    }

    pub(in crate::rpc) fn span(&self) -> &Span {
        &self.shared.span
    }

    /// The head for the request's next call.
    pub(in crate::rpc) fn for_call(&self, procedure: &Arc<ProcedureName>) -> Self {
        let call = self.response_headers().begin_call();
        Self { shared: Arc::clone(&self.shared), call: Some((Arc::clone(procedure), call)) }
    }

    /// Takes note that a call of `route` has failed. In a batch, the last error to name a header sets it.
    pub(in crate::rpc) fn fail(&self, procedure: Option<&ProcedureName>, error: &RpcError) {
        let is_in_time = self.response_headers().fail(error.headers());
        if !is_in_time {
            error.headers().keys().for_each(|name| self.log_late(procedure, name));
        }
    }

    /// Takes the next place in the line of mutations.
    pub(crate) fn queue_mutation(&self) -> Turn {
        let (held, passed) = oneshot::channel();
        let previous =
            self.shared.latest_mutation.lock().unwrap_or_else(PoisonError::into_inner).replace(passed);
        Turn { previous, _held: held }
    }

    /// Gives `response` the headers that have been set, and makes it a 304 if they allow that.
    pub(crate) fn finish(&self, response: &mut Response<impl Body + Default>, batching: Batching) {
        let (headers, has_failure) = {
            let mut set = self.response_headers();
            (set.take(batching, self.headers()), set.has_failure)
        };
        let Some(headers) = headers else { return };
        response.headers_mut().extend(headers);
        // The status does not tell, since a hook can send an error with any.
        if !has_failure {
            caching::omit_if_held(response, self.method(), self.headers());
        }
    }

    /// For a socket, whose response has left before it has a head.
    #[cfg(feature = "websocket")]
    pub(crate) fn already_answered(self) -> Self {
        self.response_headers().take(Batching::OneCall, self.headers());
        self
    }

    fn response_headers(&self) -> MutexGuard<'_, ResponseHeaders> {
        self.shared.response_headers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[cold]
    fn log_late(&self, procedure: Option<&ProcedureName>, name: &HeaderName) {
        let path = procedure.map_or("create_context", |procedure| &procedure.path);
        if self.locale().i18n().shared().reporter().is_new((path, name)) {
            tracing::warn!("{path} set the header {name} too late: the response's headers had left");
        }
    }
}

impl fmt::Debug for RequestHead {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RequestHead").field(&self.shared).finish()
    }
}
