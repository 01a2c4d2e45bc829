//! The status that an app has chosen for invalid input.

use http::{Extensions, StatusCode};

use super::{Refusal, RpcError};
use crate::i18n::Builder;
use crate::source::ConfigError;

#[derive(Clone)]
struct InvalidInputStatus(StatusCode);

impl Builder {
    /// The HTTP status for input that does not decode or breaks a rule, on plain and REST routes and in the OpenAPI
    /// document: 400. The code stays `BAD_REQUEST`. tRPC keeps 400, and so does a body that is not well-formed.
    ///
    /// [`build`](Self::build) refuses a status that is not 4xx.
    ///
    /// ```
    /// let i18n = server_sdk::ServerI18n::builder("en").invalid_input_status(422).build()?;
    /// # Ok::<(), server_sdk::ConfigError>(())
    /// ```
    pub fn invalid_input_status(mut self, status: impl TryInto<StatusCode>) -> Self {
        match status.try_into().ok().filter(StatusCode::is_client_error) {
            Some(status) => _ = self.extensions.insert(InvalidInputStatus(status)),
            None => self.fault = Some(ConfigError::new("invalid_input_status must be from 400 to 499")),
        }
        self
    }
}

impl RpcError {
    /// Gives the SDK's error for invalid input the status among an instance's `settings`, unless it has its own.
    #[inline]
    pub(crate) fn with_input_status(self, settings: &Extensions) -> Self {
        let is_due = Refusal::INVALID_INPUT.is(&self) && !self.has_own_status();
        match is_due.then(|| settings.get()).flatten() {
            Some(&InvalidInputStatus(status)) => self.with_status(status),
            None => self,
        }
    }
}
