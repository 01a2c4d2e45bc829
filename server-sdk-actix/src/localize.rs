//! Wraps a whole app.

use std::future::{Ready, ready};
use std::panic::AssertUnwindSafe;
use std::rc::Rc;

use actix_web::body::{BodySize, EitherBody, MessageBody};
use actix_web::dev::{Service, ServiceRequest, ServiceResponse, Transform, forward_ready};
use actix_web::error::InternalError;
use actix_web::http::header::{
    CONTENT_ENCODING, CONTENT_LANGUAGE, CONTENT_LENGTH, CONTENT_TYPE, HeaderMap, SET_COOKIE, VARY,
};
use actix_web::{Error, HttpMessage, HttpResponse};
use futures_util::FutureExt;
use futures_util::future::LocalBoxFuture;
use http::request::Parts;
use server_sdk::adapter::{
    Rejection, add_language_headers, locale_redirect, localize_request, panic_error, reads_header,
    route_problem,
};
use server_sdk::{RequestLocale, RpcError, ServerI18n};

use crate::{Problem, bridge, rejection, upgrade};

/// A middleware that gives every request a locale, and sends errors as translated `application/problem+json`:
/// each [`Problem`], actix-web's own rejections, a panic, and an error status with no body. Any other response
/// only gains `Content-Language` and `Vary`.
///
/// Put it on the `App`, where it runs before routing: `app.wrap(localize(i18n))`.
///
/// ```
/// use actix_web::{App, test};
///
/// # actix_web::rt::System::new().block_on(async {
/// let i18n = server_sdk::ServerI18n::builder("en").build().unwrap();
/// let app = test::init_service(App::new().wrap(server_sdk_actix::localize(i18n))).await;
///
/// let request = test::TestRequest::with_uri("/nowhere").insert_header(("accept-language", "de"));
/// let response = test::call_service(&app, request.to_request()).await;
/// assert_eq!(response.headers().get("content-type").unwrap(), "application/problem+json");
/// # });
/// ```
pub fn localize(i18n: ServerI18n) -> Localize {
    Localize(i18n)
}

/// The middleware that [`localize`] returns.
#[derive(Clone, Debug)]
pub struct Localize(ServerI18n);

impl<S, B> Transform<S, ServiceRequest> for Localize
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error> + 'static,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse<EitherBody<B>>;
    type Error = Error;
    type Transform = Localized<S>;
    type InitError = ();
    type Future = Ready<Result<Localized<S>, ()>>;

    fn new_transform(&self, app: S) -> Self::Future {
        ready(Ok(Localized { i18n: self.0.clone(), app: Rc::new(app) }))
    }
}

#[derive(Debug)]
pub struct Localized<S> {
    i18n: ServerI18n,
    app: Rc<S>,
}

impl<S, B> Service<ServiceRequest> for Localized<S>
where
    S: Service<ServiceRequest, Response = ServiceResponse<B>, Error = Error> + 'static,
    B: MessageBody + 'static,
{
    type Response = ServiceResponse<EitherBody<B>>;
    type Error = Error;
    type Future = LocalBoxFuture<'static, Result<Self::Response, Error>>;

    forward_ready!(app);

    fn call(&self, mut request: ServiceRequest) -> Self::Future {
        let (i18n, app) = (self.i18n.clone(), Rc::clone(&self.app));
        Box::pin(async move {
            let offers_upgrade = request.head().upgrade();
            let mut parts = bridge::located_with(request.request(), request.uri().path(), |name| {
                reads_header(&i18n, name)
            });
            if let Some(redirect) = locale_redirect(&i18n, &parts).await {
                let mut redirect = bridge::response(redirect);
                upgrade::announce_close(offers_upgrade, &mut redirect);
                return Ok(request.into_response(redirect).map_into_right_body());
            }
            let locale = detect(&i18n, &mut parts, &mut request).await;
            let called = AssertUnwindSafe(async { app.call(request).await }).catch_unwind().await;
            let mut response = match called.unwrap_or_else(|panic| Err(Problem(panic_error(panic)).into())) {
                Ok(response) => match error_of(response.response()) {
                    None => response.map_into_left_body(),
                    Some(error) => {
                        let problem = translate(&locale, error, response.headers().clone(), &parts).await;
                        response.into_response(problem).map_into_right_body()
                    }
                },
                // A middleware has failed and the request is gone, so the response travels inside an error.
                Err(failure) => {
                    let Some(error) = rejection::recognise(&failure) else { return Err(failure) };
                    let mut problem = translate(&locale, error, HeaderMap::new(), &parts).await;
                    upgrade::announce_close(offers_upgrade, &mut problem);
                    return Err(InternalError::from_response(failure, problem).into());
                }
            };
            add_language(&locale, response.headers_mut()).await;
            upgrade::announce_close(offers_upgrade, response.response_mut());
            Ok(response)
        })
    }
}

async fn detect(i18n: &ServerI18n, parts: &mut Parts, request: &mut ServiceRequest) -> RequestLocale {
    let locale = localize_request(i18n, parts).await;
    if parts.uri.path() != request.uri().path()
        && request.uri().path().starts_with('/')
        && let Ok(stripped) = parts.uri.to_string().parse()
    {
        request.match_info_mut().get_mut().update(&stripped);
        request.head_mut().uri = stripped;
    }
    request.extensions_mut().insert(locale.clone());
    locale
}

/// The error that a response stands for, unless it is the app's own.
fn error_of<B: MessageBody>(response: &HttpResponse<B>) -> Option<RpcError> {
    response.error().and_then(rejection::recognise).or_else(|| {
        let status = http::StatusCode::from_u16(response.status().as_u16()).ok()?;
        let is_bare = (status.is_client_error() || status.is_server_error())
            && matches!(response.body().size(), BodySize::None | BodySize::Sized(0))
            && !response.headers().contains_key(CONTENT_TYPE);
        is_bare.then(|| Rejection::Status(status).into())
    })
}

/// Problem details, with those of the `old` headers that do not describe the old body.
async fn translate(
    locale: &RequestLocale,
    error: RpcError,
    mut old: HeaderMap,
    request: &Parts,
) -> HttpResponse {
    // A middleware may have set cookies beside those of the error.
    let is_the_errors = |cookie: &[u8]| error.headers().get_all("set-cookie").iter().any(|own| own == cookie);
    let cookies: Vec<_> = old.remove(SET_COOKIE).filter(|cookie| !is_the_errors(cookie.as_bytes())).collect();
    error.headers().keys().for_each(|name| _ = old.remove(name.as_str()));
    cookies.into_iter().for_each(|cookie| old.append(SET_COOKIE, cookie));
    let mut response =
        bridge::response(route_problem(locale, error, (&request.method, request.uri.path())).await);
    [CONTENT_TYPE, CONTENT_LENGTH, CONTENT_ENCODING, CONTENT_LANGUAGE]
        .into_iter()
        .for_each(|name| _ = old.remove(name));
    old.into_iter().for_each(|(name, value)| response.headers_mut().append(name, value));
    response
}

async fn add_language(locale: &RequestLocale, theirs: &mut HeaderMap) {
    let mut ours =
        bridge::headers(theirs.iter().filter(|(name, _)| **name == VARY || **name == CONTENT_LANGUAGE));
    add_language_headers(locale, &mut ours).await;
    bridge::set_headers(theirs, &ours);
}
