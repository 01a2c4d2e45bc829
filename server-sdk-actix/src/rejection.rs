//! Tells actix-web's own refusals from an app's, by the type of the error behind a response.

use actix_web::Error;
use actix_web::error::{
    ContentTypeError, InternalError, JsonPayloadError, PathError, PayloadError, QueryPayloadError,
    UrlencodedError,
};
use server_sdk::RpcError;
use server_sdk::adapter::Rejection;

use crate::Problem;

pub(crate) fn recognise(error: &Error) -> Option<RpcError> {
    if let Some(Problem(error)) = error.as_error() {
        return Some(error.clone());
    }
    let is_path = error.as_error::<PathError>().is_some()
        || error.as_error::<InternalError<serde::de::value::Error>>().is_some();
    let rejection = (error.as_error().map(of_json))
        .or_else(|| error.as_error().map(of_form))
        .or_else(|| error.as_error().map(of_payload))
        .or_else(|| error.as_error::<QueryPayloadError>().map(|_| Rejection::InvalidQuery))
        .or_else(|| error.as_error::<ContentTypeError>().map(|_| Rejection::UnreadableBody))
        .or(is_path.then_some(Rejection::InvalidPath))?;
    // A response that cannot be serialized fails with a JSON error too.
    let is_ours = error.as_response_error().status_code().is_server_error();
    Some(if is_ours { RpcError::internal(error.to_string()) } else { rejection.into() })
}

fn of_json(error: &JsonPayloadError) -> Rejection {
    match error {
        JsonPayloadError::OverflowKnownLength { limit, .. } | JsonPayloadError::Overflow { limit } => {
            Rejection::TooLarge(Some(*limit))
        }
        JsonPayloadError::ContentType => Rejection::NotJson,
        JsonPayloadError::Deserialize(cause) if cause.is_data() => Rejection::InvalidBody,
        JsonPayloadError::Payload(cause) => of_payload(cause),
        _ => Rejection::MalformedJson,
    }
}

fn of_form(error: &UrlencodedError) -> Rejection {
    match error {
        UrlencodedError::Overflow { limit, .. } => Rejection::TooLarge(Some(*limit)),
        UrlencodedError::ContentType => Rejection::NotForm,
        UrlencodedError::Parse(_) => Rejection::InvalidBody,
        UrlencodedError::Payload(cause) => of_payload(cause),
        _ => Rejection::MalformedForm,
    }
}

fn of_payload(error: &PayloadError) -> Rejection {
    if matches!(error, PayloadError::Overflow) {
        Rejection::TooLarge(None)
    } else {
        Rejection::UnreadableBody
    }
}
