//! The app's two hooks on errors. A hook that panics is passed over.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use serde_json::Value;

use super::TranslatedError;
use crate::i18n::{Builder, KeepsHeaders};

#[derive(Clone)]
struct OnError(Arc<dyn Fn(&TranslatedError<'_>) + Send + Sync>);

#[derive(Clone)]
struct FormatErrorHook(Arc<Reshape>);

type Reshape = dyn Fn(&TranslatedError<'_>, &mut Value) + Send + Sync;

impl Builder {
    /// Calls `hook` with every error that is sent to a client, for an error tracker. The cause of an internal
    /// error or a panic is the `source` of [`TranslatedError::error`].
    pub fn on_error(mut self, hook: impl Fn(&TranslatedError<'_>) + Send + Sync + 'static) -> Self {
        self.extensions.insert(KeepsHeaders);
        self.extensions.insert(OnError(Arc::new(hook)));
        self
    }

    /// Lets `hook` change the JSON of every error, in both envelopes. A changed `data.httpStatus` or `status`
    /// becomes the status of the response.
    ///
    /// ```
    /// let i18n = server_sdk::ServerI18n::builder("en")
    ///     .format_error(|error, json| json["help"] = format!("/{}/help", error.locale()).into())
    ///     .build()?;
    /// # Ok::<(), server_sdk::ConfigError>(())
    /// ```
    pub fn format_error(
        mut self,
        hook: impl Fn(&TranslatedError<'_>, &mut Value) + Send + Sync + 'static,
    ) -> Self {
        self.extensions.insert(KeepsHeaders);
        self.extensions.insert(FormatErrorHook(Arc::new(hook)));
        self
    }
}

impl TranslatedError<'_> {
    pub(super) fn notify(&self) {
        if let Some(OnError(hook)) = self.request.i18n().shared().extensions.get() {
            _ = catch_unwind(AssertUnwindSafe(|| hook(self)));
        }
    }

    /// Lets the format hook rewrite the JSON that `out` holds from `start`, and returns what it made.
    pub(super) fn reshape(&self, out: &mut Vec<u8>, start: usize) -> Option<Value> {
        let FormatErrorHook(hook) = self.request.i18n().shared().extensions.get()?;
        let mut json: Value = serde_json::from_slice(&out[start..]).ok()?;
        catch_unwind(AssertUnwindSafe(|| hook(self, &mut json))).ok()?;
        out.truncate(start);
        serde_json::to_writer(out, &json).ok()?;
        Some(json)
    }
}
