//! The REST routes as a tower service.

use std::collections::BTreeMap;
use std::convert::Infallible;
use std::error::Error;
use std::fmt;
use std::sync::Arc;
use std::task::{Context, Poll};

use bytes::Bytes;
use futures_util::future::BoxFuture;
use http::header::{CONTENT_TYPE, WWW_AUTHENTICATE};
use http::request::Parts;
use http::{HeaderValue, Method, Request, Response, StatusCode};
use http_body::Body;

use super::{Operation, Routes};
use crate::error::{Envelope, ErrorCode, Refusal, RpcError};
use crate::i18n::RequestLocale;
use crate::layer::{ResponseBody, add_language_headers, after_base, locale_of, problem_of, read_body};
use crate::rpc::{Batching, RequestHead, Returned, Server};

/// Serves the procedures that have a [REST route](crate::Procedure::rest). Take it from
/// [`RpcService::rest`](crate::RpcService::rest). It is a tower service, and each adapter mounts it in one line.
///
/// A success is the bare output as JSON, and an error is translated `application/problem+json`.
///
/// ```
/// use server_sdk::{Method, PublicContext, Router, RpcError, RpcService, ServerI18n, public_procedure};
///
/// async fn double(_: PublicContext<()>, number: i16) -> Result<i32, RpcError> {
///     Ok(i32::from(number) * 2)
/// }
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let router = Router::new().route("double", public_procedure().query(double).rest(Method::GET, "/doubles/{number}"));
/// let rest = RpcService::with_state(router, ServerI18n::builder("en").build()?, ()).rest();
///
/// let response = rest.handle(http::Request::get("/doubles/21").body(String::new())?).await;
/// assert_eq!(response.body().as_bytes().unwrap(), "42");
/// # Ok(()) }
/// ```
#[derive(Clone)]
#[must_use]
pub struct RestService {
    shared: Arc<(Arc<Server>, Routes)>,
    /// Without a slash at either end.
    base_path: Arc<str>,
}

impl RestService {
    #[track_caller]
    pub(crate) fn new(server: Arc<Server>) -> Self {
        let routes = Routes::new(server.routes.iter().map(|(name, route)| (name, &route.definition)));
        Self { shared: Arc::new((server, routes)), base_path: "".into() }
    }

    /// What stands before each route's path, such as `/api`. An adapter sets this itself.
    pub fn base_path(self, path: &str) -> Self {
        Self { base_path: path.trim_matches('/').into(), ..self }
    }

    /// Answers one request. Unlike `Service::call`, this takes a body that is not `Send`.
    pub async fn handle<B>(&self, request: Request<B>) -> Response<ResponseBody>
    where
        B: Body<Error: Into<Box<dyn Error + Send + Sync>>>,
    {
        let ((server, _), (parts, body)) = (&*self.shared, request.into_parts());
        let mut parts = Box::new(parts);
        let locale = locale_of(&server.i18n, &mut parts).await;
        if [Method::GET, Method::HEAD].contains(&parts.method) {
            return self.respond(parts, locale, Ok(Bytes::new())).await;
        }
        let _expected = server.tasks.expect_request();
        let body = read_body(&parts.headers, body, server.limits().body_bytes).await;
        self.respond(parts, locale, body).await
    }

    fn find(&self, request: &Parts) -> Result<(&Operation, Vec<String>), RpcError> {
        let whole = request.uri.path().strip_prefix('/').unwrap_or_default();
        let path = after_base(whole, &self.base_path).ok_or(ErrorCode::NotFound)?;
        self.shared.1.find(&request.method, &format!("/{path}"))
    }

    async fn respond(
        &self,
        parts: Box<Parts>,
        locale: RequestLocale,
        body: Result<Bytes, RpcError>,
    ) -> Response<ResponseBody> {
        let (operation, params) = match self.find(&parts) {
            Ok(found) => found,
            Err(error) => {
                let head = RequestHead::new(parts, locale, BTreeMap::new());
                Server::record_unrouted(&head, &error);
                return problem_of(head.locale(), error, None).await;
            }
        };
        let (server, name) = (&self.shared.0, &*operation.procedure);
        let input =
            body.and_then(|body| operation.input(&parts, &params, body, &server.i18n.shared().detector));
        let prepared = input.and_then(|input| Ok((Arc::clone(server.route(name)?), input)));
        let head = RequestHead::new(parts, locale, BTreeMap::new());
        let mut response = match server.run(server.invocation(name, prepared, Envelope::Problem), &head).await
        {
            Ok((_, Returned::Value(json))) => success(operation, json),
            Ok((_, Returned::Stream(_))) => {
                problem_of(head.locale(), Refusal::STREAM_REQUIRED.into(), Some(name)).await
            }
            Err(error) => problem_of(head.locale(), error, Some(name)).await,
        };
        head.finish(&mut response, Batching::OneCall);
        if response.status() == StatusCode::UNAUTHORIZED && server.needs_bearer(name) {
            response.headers_mut().entry(WWW_AUTHENTICATE).or_insert(HeaderValue::from_static("Bearer"));
        }
        add_language_headers(head.locale(), response.headers_mut()).await;
        response
    }
}

fn success(operation: &Operation, json: Vec<u8>) -> Response<ResponseBody> {
    let mut response =
        Response::new(ResponseBody::whole(if operation.sends_output() { json } else { Vec::new() }));
    *response.status_mut() = operation.success;
    if operation.sends_output() {
        response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static("application/json"));
    }
    response
}

impl<B> tower::Service<Request<B>> for RestService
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
        let service = self.clone();
        Box::pin(async move { Ok(service.handle(request).await) })
    }
}

impl fmt::Debug for RestService {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let routes =
            self.shared.1.operations().map(|operation| format!("{} {}", operation.method, operation.path));
        f.debug_struct("RestService").field("routes", &routes.collect::<Vec<_>>()).finish_non_exhaustive()
    }
}
