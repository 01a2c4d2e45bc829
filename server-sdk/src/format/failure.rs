//! The fault of one message, which is not the fault of the request.

use std::fmt;

/// Why a message gives no text, so that the next one in the fallback chain is tried.
#[derive(Clone, Debug)]
pub(crate) struct Failure(Box<str>);

impl Failure {
    #[cold]
    pub(crate) fn new(reason: impl fmt::Display) -> Self {
        Self(reason.to_string().into())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
