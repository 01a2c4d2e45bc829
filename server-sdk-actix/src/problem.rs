//! A handler's error, on its way to `localize`.

use std::error::Error;
use std::fmt;

use actix_web::http::StatusCode;
use actix_web::{HttpResponse, ResponseError};
use server_sdk::{LocalizedError, RpcError};

use crate::bridge;

/// The error type of a plain handler. `?` makes one from any [`LocalizedError`], and
/// [`localize`](crate::localize()) sends it as translated `application/problem+json`.
///
/// Outside `localize` the response has the right status and headers, and no body. A middleware can find the
/// `Problem` with `response.error()` and `as_error`, and write a body of its own.
///
/// ```
/// use server_sdk::{ErrorCode, RpcError};
/// use server_sdk_actix::Problem;
///
/// async fn first_note() -> Result<String, Problem> {
///     Err(RpcError::localized(ErrorCode::NotFound, "errors.notFound").with_param("id", 1))?
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Problem(pub(crate) RpcError);

impl Problem {
    /// The error, for an app that has its own envelope.
    ///
    /// ```
    /// use server_sdk::ErrorCode;
    /// use server_sdk_actix::Problem;
    ///
    /// assert_eq!(Problem::from(ErrorCode::Conflict).into_inner().code(), ErrorCode::Conflict);
    /// ```
    pub fn into_inner(self) -> RpcError {
        self.0
    }
}

impl<E: LocalizedError> From<E> for Problem {
    fn from(error: E) -> Self {
        Self(error.into())
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Its source is the [`RpcError`], so code that walks a chain of errors finds the code and the key.
///
/// ```
/// use server_sdk::{ErrorCode, RpcError};
/// use server_sdk_actix::Problem;
///
/// let boxed: Box<dyn std::error::Error> = Problem::from(ErrorCode::Conflict).into();
/// assert!(boxed.source().is_some_and(|source| source.is::<RpcError>()));
/// ```
impl Error for Problem {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&self.0)
    }
}

impl ResponseError for Problem {
    fn status_code(&self) -> StatusCode {
        StatusCode::from_u16(self.0.status().as_u16()).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }

    fn error_response(&self) -> HttpResponse {
        let mut response = HttpResponse::new(self.status_code());
        bridge::set_headers(response.headers_mut(), self.0.headers());
        response
    }
}
