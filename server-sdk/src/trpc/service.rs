//! A router as a tower service.

use std::collections::BTreeSet;
use std::convert::Infallible;
use std::error::Error;
use std::fmt;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use bytes::Bytes;
use futures_util::future::BoxFuture;
use http::request::Parts;
use http::{Method, Request, Response};
use http_body::Body;

use super::endpoint::Endpoint;
use super::exchange::respond;
use crate::error::LocalizedError;
use crate::i18n::ServerI18n;
use crate::layer::{ResponseBody, locale_of, read_body};
use crate::rpc::{CreateContext, RequestHead, Route, Router, Server};

/// Serves a [`Router`] to the stock tRPC client, over every link. It is a tower service from `http::Request`
/// to `http::Response`, so it runs on bare hyper, and each adapter mounts it in one line.
///
/// ```
/// use server_sdk::{PublicContext, RequestHead, Router, RpcError, RpcService, ServerI18n, public_procedure};
///
/// struct Visitor {
///     name: Option<String>,
/// }
///
/// async fn name(ctx: PublicContext<Visitor>) -> Result<Option<String>, RpcError> {
///     Ok(ctx.name.clone())
/// }
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let router = Router::new().route("name", public_procedure().query(name));
/// let service = RpcService::new(router, ServerI18n::builder("en").build()?, async |request: RequestHead| {
///     Ok::<_, RpcError>(Visitor { name: request.cookie("name") })
/// });
///
/// let request = http::Request::get("/name").header("cookie", "name=Ada").body(String::new())?;
/// let response = service.handle(request).await;
/// assert_eq!(response.body().as_bytes().unwrap(), r#"{"result":{"data":"Ada"}}"#);
/// # Ok(()) }
/// ```
#[derive(Clone)]
#[must_use]
pub struct RpcService(Arc<Endpoint>);

impl RpcService {
    /// A service that calls `create_context` once for each request or socket, to make the state of its calls.
    pub fn new<S, F, Fut, E>(router: Router<S>, i18n: ServerI18n, create_context: F) -> Self
    where
        S: Send + Sync + 'static,
        F: Fn(RequestHead) -> Fut + Send + Sync + 'static,
        Fut: Future<Output = Result<S, E>> + Send + 'static,
        E: LocalizedError,
    {
        Self::of(Server::new(router.procedures, i18n, CreateContext::function(create_context)))
    }

    /// A service whose calls all share one state.
    pub fn with_state<S: Send + Sync + 'static>(router: Router<S>, i18n: ServerI18n, state: S) -> Self {
        Self::of(Server::new(router.procedures, i18n, CreateContext::Shared(Arc::new(state))))
    }

    fn of(server: Arc<Server>) -> Self {
        Self(Arc::new(Endpoint::new(server)))
    }

    fn configure(mut self, change: impl FnOnce(&mut Endpoint)) -> Self {
        change(Arc::make_mut(&mut self.0));
        self
    }

    /// What stands before the procedure's name in each path, such as `/trpc`. An adapter sets this itself.
    pub fn base_path(self, path: &str) -> Self {
        self.configure(|endpoint| endpoint.base_path = path.trim_matches('/').to_owned())
    }

    /// Speaks superjson, for a client with that transformer. Dates and 64-bit integers then arrive as `Date`
    /// and `bigint`.
    pub fn superjson(self, is_on: bool) -> Self {
        self.configure(|endpoint| endpoint.uses_superjson = is_on)
    }

    /// Takes queries and subscriptions by POST too, for a client with `methodOverride`.
    pub fn method_override(self, is_allowed: bool) -> Self {
        self.configure(|endpoint| endpoint.allows_method_override = is_allowed)
    }

    /// Takes this character for the dots in a URL too, for a client with `pathSeparator`.
    pub fn path_separator(self, separator: char) -> Self {
        self.configure(|endpoint| {
            let respell =
                |route: &Arc<Route>| (route.path.replace('.', &separator.to_string()), Arc::clone(route));
            endpoint.respelt.extend(endpoint.server.routes.values().map(respell));
        })
    }

    /// Lets pages of this origin, such as `https://app.example.com`, open a WebSocket. Without it only the
    /// server's own pages can, and clients that are not browsers.
    pub fn allow_origin(self, origin: &str) -> Self {
        let origin = origin.trim_end_matches('/');
        let has_only_host =
            origin.split_once("://").is_some_and(|(_, host)| !host.contains(['/', '?', '#', '*', ',', ' ']));
        if !has_only_host && origin != "null" {
            tracing::warn!(
                ?origin,
                "allow_origin matches no page: give one scheme and host, with no path or wildcard"
            );
        }
        self.configure(|endpoint| endpoint.allowed_origins.push(origin.to_owned()))
    }

    /// How long a stream or a socket may be silent before a ping is sent: 15 s. A connection counts as dead when
    /// it stays silent for as long again, and for at least 2 s.
    pub fn keep_alive(self, interval: Duration) -> Self {
        const SHORTEST: Duration = Duration::from_millis(10);
        if interval < SHORTEST {
            tracing::warn!(?interval, "keep_alive is raised to {SHORTEST:?}, the shortest there is");
        }
        self.configure(|endpoint| endpoint.keep_alive = interval.max(SHORTEST))
    }

    /// The path of each procedure, such as `post.create`, in order.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.0.server.routes.keys().map(String::as_str).collect::<BTreeSet<_>>().into_iter()
    }

    /// The procedures that have a [REST route](crate::Procedure::rest), as a service of their own. It shares this one's
    /// `create_context` and its shutdown.
    ///
    /// # Panics
    /// With the procedure's name, if a route cannot work: see [`Procedure::rest`](crate::Procedure::rest).
    #[cfg(feature = "rest")]
    #[track_caller]
    pub fn rest(&self) -> crate::rest::RestService {
        crate::rest::RestService::new(Arc::clone(&self.0.server))
    }

    /// Answers one request. Unlike `Service::call`, this takes a body that is not `Send`.
    pub async fn handle<B>(&self, request: Request<B>) -> Response<ResponseBody>
    where
        B: Body<Error: Into<Box<dyn Error + Send + Sync>>>,
    {
        let (parts, body) = request.into_parts();
        self.clone().serve(Box::new(parts), body).await
    }

    /// The head is boxed because each future on the way would hold a copy of it.
    async fn serve<B>(self, mut parts: Box<Parts>, body: B) -> Response<ResponseBody>
    where
        B: Body<Error: Into<Box<dyn Error + Send + Sync>>>,
    {
        let i18n = &self.0.server.i18n;
        let locale = locale_of(i18n, &mut parts).await;
        let (_expected, body) = match parts.method == Method::POST {
            true => {
                let expected = self.0.server.tasks.expect_request();
                (
                    Some(expected),
                    Box::pin(read_body(&parts.headers, body, i18n.shared().limits.body_bytes)).await,
                )
            }
            false => (None, Ok(Bytes::new())),
        };
        respond(&self.0, parts, locale, body).await
    }

    /// Ends every subscription in the way that makes its client reconnect, and waits for the mutations that
    /// have begun and for the sockets to close. Call it when the server stops accepting connections, which
    /// would otherwise wait for subscribers for ever.
    ///
    /// It ends under any load. New mutations get `SERVICE_UNAVAILABLE`: over HTTP after at most 3 s, and on an
    /// open socket after 10 s. None runs once this has returned.
    pub async fn shutdown(&self) {
        self.0.server.shutdown().await;
    }
}

impl<B> tower::Service<Request<B>> for RpcService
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
        let (parts, body) = request.into_parts();
        let (service, parts) = (self.clone(), Box::new(parts));
        Box::pin(async { Ok(service.serve(parts, body).await) })
    }
}

impl fmt::Debug for RpcService {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RpcService").field("procedures", &self.0.server.routes.keys()).finish_non_exhaustive()
    }
}
