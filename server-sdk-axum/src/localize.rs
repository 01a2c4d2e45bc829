//! Wraps a whole app.

use std::convert::Infallible;
use std::panic::AssertUnwindSafe;

use axum::Router;
use axum::body::Body;
use axum::extract::Request;
use axum::http::Method;
use axum::http::header::{CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use futures_util::FutureExt;
use server_sdk::adapter::{
    add_language_headers, locale_redirect, localize_request, panic_error, problem_body,
};
use server_sdk::{RequestLocale, ServerI18n};
use tower::{Service, service_fn};

use crate::{Problem, rejection};

/// Gives every request of `app` a locale, and sends its errors as translated `application/problem+json`: each
/// [`Problem`], axum's own rejections, a panic, and an error status with no body. Any other response only gains
/// `Content-Language` and `Vary`.
///
/// It wraps the router instead of being a layer on it, because a locale prefix must leave the path before
/// routing. So call it last, after `with_state`.
///
/// ```
/// use tower::ServiceExt;
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let i18n = server_sdk::ServerI18n::builder("en").build()?;
/// let app = server_sdk_axum::localize(i18n, axum::Router::new());
///
/// let request = axum::http::Request::get("/nowhere").header("accept-language", "de").body(String::new())?;
/// let response = app.oneshot(request).await?;
/// assert_eq!(response.headers()["content-type"], "application/problem+json");
/// assert_eq!(response.headers()["content-language"], "de");
/// # Ok(()) }
/// ```
pub fn localize(i18n: ServerI18n, app: Router) -> Router {
    // This turns the handlers into routes once, and not for each request.
    let app: Router = app.with_state(());
    Router::new().fallback_service(service_fn(move |request| serve(i18n.clone(), app.clone(), request)))
}

async fn serve(i18n: ServerI18n, mut app: Router, request: Request) -> Result<Response, Infallible> {
    let (mut parts, body) = request.into_parts();
    if let Some(redirect) = locale_redirect(&i18n, &parts).await {
        return Ok(redirect.map(Body::new));
    }
    let locale = localize_request(&i18n, &mut parts).await;
    parts.extensions.insert(locale.clone());
    // For the log. The clone shares the request's bytes.
    let (method, target) = (parts.method.clone(), parts.uri.path_and_query().cloned());
    let called = AssertUnwindSafe(app.call(Request::from_parts(parts, body))).catch_unwind().await;
    let mut response = called.unwrap_or_else(|panic| Ok(Problem(panic_error(panic)).into_response()))?;
    let is_failure = response.status().is_client_error() || response.status().is_server_error();
    if is_failure && response.headers().get(CONTENT_TYPE).is_none_or(|label| label != "application/json") {
        let path = target.as_ref().map_or("", |target| target.path());
        response = Box::pin(translate(&locale, response, (&method, path))).await;
    }
    add_language_headers(&locale, response.headers_mut()).await;
    Ok(response)
}

/// Replaces the body, and keeps the headers that do not describe it.
async fn translate(locale: &RequestLocale, response: Response, route: (&Method, &str)) -> Response {
    let (mut head, mut body) = response.into_parts();
    let marked = head.extensions.remove().map(|Problem(error)| error);
    let Some(error) = marked.or_else(|| rejection::recognise(&head, &mut body)) else {
        return Response::from_parts(head, body);
    };
    let (status, label, body) = problem_body(locale, error, route).await;
    head.status = status;
    head.headers.remove(CONTENT_LENGTH);
    head.headers.remove(CONTENT_ENCODING);
    head.headers.insert(CONTENT_TYPE, label);
    Response::from_parts(head, Body::new(body))
}
