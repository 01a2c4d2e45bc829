//! actix-web has its own versions of the `http` types. This converts them, each way.

use actix_web::dev::RequestHead;
use actix_web::error::PayloadError;
use actix_web::http::{StatusCode, header};
use actix_web::{HttpMessage, HttpRequest, HttpResponse};
use bytes::Bytes;
use futures_util::{Stream, TryStreamExt};
use http::request::Parts;
use http::{HeaderMap, HeaderName, HeaderValue, Request, Response};
use http_body::{Body, Frame};
use http_body_util::{BodyExt, StreamBody};
use server_sdk::{RequestLocale, ResponseBody};

pub(crate) fn headers<'h>(
    theirs: impl IntoIterator<Item = (&'h header::HeaderName, &'h header::HeaderValue)>,
) -> HeaderMap {
    let convert = |(name, value): (&header::HeaderName, &header::HeaderValue)| {
        Some((HeaderName::from_bytes(name.as_ref()).ok()?, HeaderValue::from_bytes(value.as_bytes()).ok()?))
    };
    theirs.into_iter().filter_map(convert).collect()
}

/// Sets each of `ours` in `theirs`, in place of what has the same name.
pub(crate) fn set_headers(theirs: &mut header::HeaderMap, ours: &HeaderMap) {
    ours.keys().for_each(|name| _ = theirs.remove(name.as_str()));
    append_headers(theirs, ours);
}

fn append_headers(theirs: &mut header::HeaderMap, ours: &HeaderMap) {
    for (name, value) in ours {
        if let (Ok(name), Ok(value)) =
            (header::HeaderName::from_bytes(name.as_ref()), header::HeaderValue::from_bytes(value.as_bytes()))
        {
            theirs.append(name, value);
        }
    }
}

/// The head of a request, with `path` for its path.
pub(crate) fn parts(head: &RequestHead, path: &str, is_wanted: impl Fn(&str) -> bool) -> Parts {
    let (mut parts, ()) = Request::new(()).into_parts();
    // HTTP/2 has no `Host` header, and names the host here.
    let origin = head.uri.scheme_str().zip(head.uri.authority());
    let mut target = origin.map(|(scheme, authority)| format!("{scheme}://{authority}")).unwrap_or_default();
    target.reserve_exact(path.len() + head.uri.query().map_or(0, |query| query.len() + 1));
    target.push_str(path);
    target.extend(head.uri.query().into_iter().flat_map(|query| ["?", query]));
    parts.uri = target.try_into().unwrap_or_default();
    parts.method = head.method.as_str().parse().unwrap_or_default();
    parts.headers = headers(head.headers.iter().filter(|(name, _)| is_wanted(name.as_str())));
    parts
}

/// The same, with the locale that `localize` chose, the peer's address and any `http::Extensions` that a
/// middleware has attached.
pub(crate) fn located(request: &HttpRequest, path: &str) -> Parts {
    located_with(request, path, |_| true)
}

/// The same with only some of the headers.
pub(crate) fn located_with(request: &HttpRequest, path: &str, is_wanted: impl Fn(&str) -> bool) -> Parts {
    let (mut parts, attached) = (parts(request.head(), path, is_wanted), request.extensions());
    parts.extensions = attached.get::<http::Extensions>().cloned().unwrap_or_default();
    attached.get::<RequestLocale>().map(|locale| parts.extensions.insert(locale.clone()));
    request.peer_addr().map(|address| parts.extensions.insert(address));
    parts
}

pub(crate) fn body(
    payload: impl Stream<Item = Result<Bytes, PayloadError>>,
) -> impl Body<Data = Bytes, Error = PayloadError> {
    StreamBody::new(payload.map_ok(Frame::data))
}

pub(crate) fn response(ours: Response<ResponseBody>) -> HttpResponse {
    let (head, body) = ours.into_parts();
    let mut builder = HttpResponse::build(
        StatusCode::from_u16(head.status.as_u16()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR),
    );
    let body_is_stream = body.as_bytes().is_none();
    let mut response = match body.as_bytes() {
        Some(bytes) => builder.body(bytes.clone()),
        // The Compress middleware would hold events back until it had a block of them.
        None => {
            builder.insert_header((header::CONTENT_ENCODING, "identity")).streaming(body.into_data_stream())
        }
    };
    match body_is_stream {
        true => set_headers(response.headers_mut(), &head.headers),
        false => append_headers(response.headers_mut(), &head.headers),
    }
    response
}
