//! A handler's error, on its way to `localize`.

use std::error::Error;
use std::fmt;

use axum::body::Body;
use axum::response::{IntoResponse, Response};
use server_sdk::{LocalizedError, RpcError};

/// The error type of a plain handler. `?` makes one from any [`LocalizedError`], and
/// [`localize`](crate::localize()) sends it as translated `application/problem+json`.
///
/// Outside `localize` the response has the right status and headers, and no body. It holds the `Problem` among its
/// extensions, where a middleware can find it and write a body of its own.
///
/// ```
/// use server_sdk::{ErrorCode, RpcError};
/// use server_sdk_axum::Problem;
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
    /// use server_sdk_axum::Problem;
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
        fmt::Display::fmt(&self.0, f)
    }
}

/// Its source is the [`RpcError`], so code that walks a chain of errors finds the code and the key.
///
/// ```
/// use server_sdk::{ErrorCode, RpcError};
/// use server_sdk_axum::Problem;
///
/// let boxed: Box<dyn std::error::Error> = Problem::from(ErrorCode::Conflict).into();
/// assert!(boxed.source().is_some_and(|source| source.is::<RpcError>()));
/// ```
impl Error for Problem {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&self.0)
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let mut response = Response::new(Body::empty());
        *response.status_mut() = self.0.status();
        if !self.0.headers().is_empty() {
            response.headers_mut().clone_from(self.0.headers());
        }
        response.extensions_mut().insert(self);
        response
    }
}
