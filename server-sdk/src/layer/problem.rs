//! Errors and JSON bodies on routes that are not procedures.

use std::error::Error;

use http::header::CONTENT_TYPE;
use http::{HeaderMap, HeaderValue, Method, Response, StatusCode};
use http_body::Body;

use super::{ResponseBody, add_language_headers, media_type, read_body};
use crate::error::{Envelope, ErrorCode, Refusal, RpcError, Site, TranslatedError};
use crate::i18n::{Needs, RequestLocale};
use crate::input::{Input, Raw};

/// The response for an error: translated `application/problem+json`, with the language headers.
///
/// ```
/// use server_sdk::ErrorCode;
/// use server_sdk::adapter::{localize_request, problem_response};
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// let (mut request, ()) = http::Request::get("/").header("accept-language", "de").body(())?.into_parts();
///
/// let locale = localize_request(&i18n, &mut request).await;
/// let response = problem_response(&locale, ErrorCode::NotFound.into()).await;
/// assert_eq!((response.status().as_u16(), response.headers()["content-language"].to_str()?), (404, "de"));
/// # Ok(()) }
/// ```
pub async fn problem_response(locale: &RequestLocale, error: RpcError) -> Response<ResponseBody> {
    problem_of(locale, error, None).await
}

/// The same for a call of the procedure `path`, which the log and the hooks are told.
pub(crate) fn problem_of<'r>(
    locale: &'r RequestLocale,
    error: RpcError,
    path: Option<&'r str>,
) -> impl Future<Output = Response<ResponseBody>> {
    respond(locale, error, Site::Procedure(path))
}

/// The same on a plain route, whose method and path the log is told.
#[doc(hidden)]
pub fn route_problem<'r>(
    locale: &'r RequestLocale,
    error: RpcError,
    (method, path): (&'r Method, &'r str),
) -> impl Future<Output = Response<ResponseBody>> {
    respond(locale, error, Site::Route(method, path))
}

async fn respond(locale: &RequestLocale, error: RpcError, site: Site<'_>) -> Response<ResponseBody> {
    let (status, label, body, translated) = problem(locale, error, site).await;
    let mut response = Response::new(body);
    *response.status_mut() = status;
    response.headers_mut().clone_from(translated.error().headers());
    response.headers_mut().insert(CONTENT_TYPE, label);
    add_language_headers(locale, response.headers_mut()).await;
    response
}

/// The status, content type and body of a [`route_problem`], for an adapter whose response has the other headers.
#[doc(hidden)]
pub async fn problem_body(
    locale: &RequestLocale,
    error: RpcError,
    (method, path): (&Method, &str),
) -> (StatusCode, HeaderValue, ResponseBody) {
    let (status, label, body, _) = problem(locale, error, Site::Route(method, path)).await;
    (status, label, body)
}

async fn problem<'r>(
    locale: &'r RequestLocale,
    error: RpcError,
    site: Site<'r>,
) -> (StatusCode, HeaderValue, ResponseBody, TranslatedError<'r>) {
    let error = error.with_input_status(&locale.i18n().shared().extensions);
    let key = error.title_key();
    let translated = TranslatedError::new(error, locale, Envelope::Problem, site).await;
    let mut body = Vec::with_capacity(256);
    let t = locale.translator_for(Needs::Keys(&[key])).await;
    let (status, label) = t.with_text(key, |title| translated.write_problem(&mut body, title));
    (status, label, ResponseBody::whole(body), translated)
}

/// Reads a JSON body as a procedure reads its input: within the limits, and with an issue for each bad field.
///
/// # Errors
/// If the body is not labelled JSON, is compressed or too large, or does not decode and validate as a `T`.
pub async fn read_json<T: Input, B>(
    locale: &RequestLocale,
    headers: &HeaderMap,
    body: B,
) -> Result<T, RpcError>
where
    B: Body<Error: Into<Box<dyn Error + Send + Sync>>>,
{
    let limits = &locale.i18n().shared().limits;
    if !is_json(headers) {
        return Err(Rejection::NotJson.into());
    }
    T::decode(Raw::json(read_body(headers, body, limits.body_bytes).await?), limits).map_err(refused(locale))
}

/// Gives invalid input the app's status from the start, since a middleware may see it before it is sent.
pub(super) fn refused(locale: &RequestLocale) -> impl FnOnce(RpcError) -> RpcError {
    |error| error.with_input_status(&locale.i18n().shared().extensions)
}

pub(crate) fn is_json(headers: &HeaderMap) -> bool {
    let label = media_type(headers).to_ascii_lowercase();
    label == "application/json" || label.starts_with("application/") && label.ends_with("+json")
}

/// The internal error for a handler that panicked.
pub fn panic_error(payload: Box<dyn std::any::Any + Send>) -> RpcError {
    RpcError::from_panic(payload)
}

/// Why a framework's own extractor refused a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rejection {
    /// The body is not labelled as JSON.
    NotJson,
    /// The body is not labelled as a URL-encoded form.
    NotForm,
    /// The body is not well-formed JSON.
    MalformedJson,
    /// The body is not a well-formed form.
    MalformedForm,
    /// The body is well-formed, but not of the handler's type.
    InvalidBody,
    /// The body did not arrive whole.
    UnreadableBody,
    /// The body is larger than the framework's limit, which is given if it is known.
    TooLarge(Option<usize>),
    /// A parameter of the path does not parse.
    InvalidPath,
    /// The query string does not parse.
    InvalidQuery,
    /// The request is not one that opens a WebSocket.
    InvalidHandshake,
    /// All that is known is this 4xx or 5xx status. The error keeps it, and has the nearest code.
    Status(StatusCode),
}

impl From<Rejection> for RpcError {
    fn from(rejection: Rejection) -> Self {
        match rejection {
            Rejection::NotJson => Refusal::CONTENT_TYPE.with("application/json"),
            Rejection::NotForm => Refusal::CONTENT_TYPE.with("application/x-www-form-urlencoded"),
            Rejection::MalformedJson => Refusal::MALFORMED_JSON.into(),
            Rejection::MalformedForm => Refusal::MALFORMED_FORM.into(),
            Rejection::InvalidBody => Refusal::INVALID_INPUT.into(),
            Rejection::UnreadableBody => Refusal::UNREADABLE_BODY.into(),
            Rejection::TooLarge(Some(limit)) => Refusal::BODY_TOO_LARGE.with(limit),
            Rejection::TooLarge(None) => ErrorCode::PayloadTooLarge.into(),
            Rejection::InvalidPath => Refusal::INVALID_PATH.into(),
            Rejection::InvalidQuery => Refusal::INVALID_QUERY.into(),
            Rejection::InvalidHandshake => Refusal::INVALID_HANDSHAKE.into(),
            Rejection::Status(status) => Self::from_status(status),
        }
    }
}
