//! Tells axum's own refusals from an app's. They carry no marker, so they are known by their words.

use axum::body::{Body, HttpBody, to_bytes};
use axum::http::header::CONTENT_TYPE;
use axum::http::{StatusCode, response};
use server_sdk::adapter::Rejection;
use server_sdk::{ErrorCode, RpcError};

/// A refusal can quote the input, so it can be as long as a body.
const MAX_LENGTH: u64 = 16 << 20;

const OPENINGS: [(&str, Rejection); 14] = [
    ("Expected request with `Content-Type: application/json`", Rejection::NotJson),
    ("Form requests must have `Content-Type:", Rejection::NotForm),
    ("Failed to parse the request body as JSON", Rejection::MalformedJson),
    ("Failed to deserialize the JSON body", Rejection::InvalidBody),
    ("Failed to deserialize form", Rejection::InvalidBody),
    ("Invalid `boundary` for `multipart/form-data`", Rejection::MalformedForm),
    ("Error parsing `multipart/form-data` request", Rejection::MalformedForm),
    ("Failed to buffer the request body: length limit exceeded", Rejection::TooLarge(None)),
    ("Request payload is too large", Rejection::TooLarge(None)),
    ("length limit exceeded", Rejection::TooLarge(None)),
    ("Failed to buffer the request body", Rejection::UnreadableBody),
    ("Request body didn't contain valid UTF-8", Rejection::UnreadableBody),
    ("Failed to deserialize query string", Rejection::InvalidQuery),
    ("Invalid URL: ", Rejection::InvalidPath),
];

/// The error that a response stands for, or its body back if it is the app's own.
pub(crate) async fn recognise(head: &response::Parts, body: Body) -> Result<RpcError, Body> {
    let Some(length) = body.size_hint().exact().filter(|&length| length <= MAX_LENGTH) else {
        return Err(body);
    };
    match head.headers.get(CONTENT_TYPE) {
        None if length == 0 => ErrorCode::from_status(head.status).map(RpcError::from).ok_or(body),
        Some(label) if label.as_bytes().starts_with(b"text/plain") => {
            let text = to_bytes(body, length as usize).await.unwrap_or_default();
            let is_misuse = |opening: &str| {
                head.status == StatusCode::INTERNAL_SERVER_ERROR && text.starts_with(opening.as_bytes())
            };
            if ["Missing request extension", "Wrong number of path arguments", "No paths parameters"]
                .into_iter()
                .any(is_misuse)
            {
                return Ok(RpcError::internal(String::from_utf8_lossy(&text)));
            }
            let known = OPENINGS.iter().find(|(opening, _)| text.starts_with(opening.as_bytes()));
            known.map(|&(_, rejection)| rejection.into()).ok_or_else(|| text.into())
        }
        _ => Err(body),
    }
}
