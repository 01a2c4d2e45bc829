//! The errors that the SDK itself gives to a request that breaks the protocol or a limit.

use super::{ErrorCases, ErrorCode, Issue, RpcError};
use crate::format::Value;

#[derive(Clone, Copy)]
pub(crate) struct Refusal {
    code: ErrorCode,
    key: &'static str,
    /// The name and the JSON type of its parameter, if it has one.
    param: &'static [(&'static str, &'static str)],
}

macro_rules! refusals {
    ($($name:ident = $code:ident, $key:literal $(, $param:ident: $ty:ident)?;)+) => {
        impl Refusal {
            $(pub(crate) const $name: Self = Self {
                code: ErrorCode::$code,
                key: concat!("sdk.protocol.", $key),
                param: &[$((stringify!($param), stringify!($ty)))?],
            };)+
            const ALL: &[Self] = &[$(Self::$name),+];
        }
    };
}

refusals! {
    PROCEDURE_NOT_FOUND = NotFound, "procedureNotFound", path: string;
    WRONG_METHOD = MethodNotSupported, "wrongMethod", allowed: string;
    CONTENT_TYPE = UnsupportedMediaType, "contentType", expected: string;
    CONTENT_ENCODING = UnsupportedMediaType, "contentEncoding";
    MALFORMED_JSON = BadRequest, "malformedJson";
    MALFORMED_FORM = BadRequest, "malformedForm";
    UNREADABLE_BODY = BadRequest, "unreadableBody";
    BODY_TOO_LARGE = PayloadTooLarge, "bodyTooLarge", limit: number;
    TOO_DEEP = BadRequest, "tooDeep", limit: number;
    BATCH_TOO_LARGE = BadRequest, "batchTooLarge", limit: number;
    TOO_MANY_CALLS = TooManyRequests, "tooManyCalls", limit: number;
    BATCH_INPUT = BadRequest, "batchInput";
    INPUT_PARAMETER = BadRequest, "inputParameter";
    MIXED_BATCH = BadRequest, "mixedBatch";
    SUBSCRIPTION_IN_BATCH = BadRequest, "subscriptionInBatch";
    STREAM_WITHOUT_BATCH = BadRequest, "streamWithoutBatch";
    STREAM_REQUIRED = UnsupportedMediaType, "streamRequired";
    SUPERJSON = BadRequest, "superjson";
    CONNECTION_PARAMS = ParseError, "connectionParams";
    INVALID_MESSAGE = ParseError, "invalidMessage";
    DUPLICATE_ID = BadRequest, "duplicateId";
    INVALID_HANDSHAKE = BadRequest, "invalidHandshake";
    ORIGIN_REFUSED = Forbidden, "originRefused";
    INVALID_SIGNATURE = Unauthorized, "invalidSignature";
    INVALID_PATH = BadRequest, "invalidPath";
    INVALID_QUERY = BadRequest, "invalidQuery";
    INVALID_INPUT = BadRequest, "invalidInput";
}

impl Refusal {
    pub(crate) fn with<'v>(self, value: impl Into<Value<'v>>) -> RpcError {
        RpcError::from(self).with_param(self.param.first().map_or("value", |(name, _)| name), value)
    }

    #[inline]
    pub(super) fn is(self, error: &RpcError) -> bool {
        error.code() == self.code && error.key() == Some(self.key)
    }

    pub(crate) fn invalid_input(issues: impl IntoIterator<Item = Issue>) -> RpcError {
        issues.into_iter().fold(Self::INVALID_INPUT.into(), RpcError::with_issue)
    }

    pub(crate) fn describe(self, cases: &mut ErrorCases) {
        let params = self.param.iter().map(|&(name, ty)| (name, serde_json::json!({ "type": ty })));
        cases.add(self.into(), &params.collect::<Vec<_>>());
    }

    /// Lists every error that the SDK can give.
    pub(crate) fn describe_all(cases: &mut ErrorCases) {
        ErrorCode::ALL.iter().for_each(|&code| cases.add(code.into(), &[]));
        Self::ALL.iter().for_each(|refusal| refusal.describe(cases));
    }
}

impl From<Refusal> for RpcError {
    fn from(refusal: Refusal) -> Self {
        Self::localized(refusal.code, refusal.key)
    }
}
