//! tRPC's error codes.

use std::fmt;
use std::str::FromStr;

use http::StatusCode;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

macro_rules! codes {
    ($($variant:ident, $name:literal, $key:literal, $number:literal, $status:literal;)+) => {
        /// What kind of failure an error is: the 21 codes of tRPC.
        ///
        /// A code is an error by itself, with the SDK's own text in each language.
        ///
        /// ```
        /// use server_sdk::{ErrorCode, RpcError};
        ///
        /// let error = RpcError::from(ErrorCode::Forbidden);
        /// assert_eq!((error.status().as_u16(), error.key()), (403, Some("sdk.code.forbidden")));
        /// ```
        ///
        /// It is printed, parsed and serialized as its name on the wire.
        ///
        /// ```
        /// use server_sdk::ErrorCode;
        ///
        /// assert_eq!("NOT_FOUND".parse(), Ok(ErrorCode::NotFound));
        /// assert_eq!(serde_json::json!(ErrorCode::NotFound), "NOT_FOUND");
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum ErrorCode {
            $(#[doc = concat!("`", $name, "`, HTTP ", $status, ".")] $variant,)+
        }

        impl ErrorCode {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),+];

            /// The name on the wire, such as `NOT_FOUND`.
            pub fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $name,)+ }
            }

            /// The HTTP status.
            pub fn status(self) -> StatusCode {
                let status = match self { $(Self::$variant => $status,)+ };
                StatusCode::from_u16(status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
            }

            /// The JSON-RPC number.
            pub(crate) fn number(self) -> i32 {
                match self { $(Self::$variant => $number,)+ }
            }

            /// The key of the SDK's text for it.
            pub(crate) fn key(self) -> &'static str {
                match self { $(Self::$variant => concat!("sdk.code.", $key),)+ }
            }
        }
    };
}

codes! {
    BadRequest, "BAD_REQUEST", "badRequest", -32600, 400;
    ParseError, "PARSE_ERROR", "parseError", -32700, 400;
    Unauthorized, "UNAUTHORIZED", "unauthorized", -32001, 401;
    PaymentRequired, "PAYMENT_REQUIRED", "paymentRequired", -32002, 402;
    Forbidden, "FORBIDDEN", "forbidden", -32003, 403;
    NotFound, "NOT_FOUND", "notFound", -32004, 404;
    MethodNotSupported, "METHOD_NOT_SUPPORTED", "methodNotSupported", -32005, 405;
    // tRPC has 408 here. That tells a client that its request was not acted on, and Chromium then sends it again.
    Timeout, "TIMEOUT", "timeout", -32008, 504;
    Conflict, "CONFLICT", "conflict", -32009, 409;
    PreconditionFailed, "PRECONDITION_FAILED", "preconditionFailed", -32012, 412;
    PayloadTooLarge, "PAYLOAD_TOO_LARGE", "payloadTooLarge", -32013, 413;
    UnsupportedMediaType, "UNSUPPORTED_MEDIA_TYPE", "unsupportedMediaType", -32015, 415;
    UnprocessableContent, "UNPROCESSABLE_CONTENT", "unprocessableContent", -32022, 422;
    PreconditionRequired, "PRECONDITION_REQUIRED", "preconditionRequired", -32028, 428;
    TooManyRequests, "TOO_MANY_REQUESTS", "tooManyRequests", -32029, 429;
    ClientClosedRequest, "CLIENT_CLOSED_REQUEST", "clientClosedRequest", -32099, 499;
    InternalServerError, "INTERNAL_SERVER_ERROR", "internalServerError", -32603, 500;
    NotImplemented, "NOT_IMPLEMENTED", "notImplemented", -32603, 501;
    BadGateway, "BAD_GATEWAY", "badGateway", -32603, 502;
    ServiceUnavailable, "SERVICE_UNAVAILABLE", "serviceUnavailable", -32603, 503;
    GatewayTimeout, "GATEWAY_TIMEOUT", "gatewayTimeout", -32603, 504;
}

impl ErrorCode {
    /// The code that has this HTTP status, if one does. 408 gives `Timeout`, and 504 `GatewayTimeout`.
    pub fn from_status(status: StatusCode) -> Option<Self> {
        match status {
            StatusCode::REQUEST_TIMEOUT => Some(Self::Timeout),
            StatusCode::GATEWAY_TIMEOUT => Some(Self::GatewayTimeout),
            _ => Self::ALL.iter().copied().find(|code| code.status() == status),
        }
    }
}

impl fmt::Display for ErrorCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl FromStr for ErrorCode {
    type Err = UnknownErrorCode;

    fn from_str(name: &str) -> Result<Self, UnknownErrorCode> {
        Self::ALL
            .iter()
            .copied()
            .find(|code| code.as_str() == name)
            .ok_or_else(|| UnknownErrorCode(name.into()))
    }
}

impl Serialize for ErrorCode {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl<'de> Deserialize<'de> for ErrorCode {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

/// A text that is not the name of an [`ErrorCode`].
///
/// ```
/// let error = "NotFound".parse::<server_sdk::ErrorCode>().unwrap_err();
/// assert_eq!(error.to_string(), r#""NotFound" is not one of tRPC's error codes, such as NOT_FOUND"#);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not one of tRPC's error codes, such as NOT_FOUND")]
pub struct UnknownErrorCode(Box<str>);
