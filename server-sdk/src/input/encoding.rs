//! How an input is sent.

use schemars::JsonSchema;

use crate::error::{Refusal, RpcError};
use crate::schema::InputSchema;

/// How an input is sent. No other crate can name this type, which seals [`Input`](super::Input).
#[derive(Clone, Copy, Debug)]
pub enum Encoding {
    /// As JSON of this schema.
    Json(InputSchema),
    /// As `multipart/form-data`.
    Multipart,
    /// As `application/octet-stream`.
    Binary,
}

impl Encoding {
    pub(super) const fn json<T: JsonSchema + 'static>() -> Self {
        Self::Json(InputSchema::of::<T>())
    }

    pub(crate) fn content_type(self) -> &'static str {
        match self {
            Self::Json(_) => "application/json",
            Self::Multipart => "multipart/form-data",
            Self::Binary => "application/octet-stream",
        }
    }

    pub(super) fn mismatch(self) -> RpcError {
        Refusal::CONTENT_TYPE.with(self.content_type())
    }
}
