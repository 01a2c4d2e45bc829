//! The bounds on what a request or a catalog can cost.

use crate::locale::HeaderLimits;

/// The bounds on what a request or a catalog can cost. Each refusal names the limit that it met.
///
/// ```
/// use server_sdk::{Limits, ServerI18n};
///
/// let i18n = ServerI18n::builder("en").limits(Limits::new().body_bytes(10 << 20).batch_calls(16)).build()?;
/// # Ok::<(), server_sdk::ConfigError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Limits {
    pub(crate) body_bytes: usize,
    pub(crate) batch_calls: usize,
    #[cfg_attr(not(feature = "websocket"), expect(dead_code))]
    pub(crate) socket_calls: usize,
    pub(crate) json_depth: usize,
    pub(crate) issues: usize,
    pub(crate) accept_language: HeaderLimits,
    pub(crate) catalog_bytes: usize,
    pub(crate) message_depth: usize,
    pub(crate) message_bytes: usize,
    pub(crate) tenants: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            body_bytes: 2 << 20,
            batch_calls: 256,
            socket_calls: 256,
            json_depth: 128,
            issues: 100,
            accept_language: HeaderLimits::default(),
            catalog_bytes: 32 << 20,
            message_depth: server_sdk_syntax::DEFAULT_DEPTH,
            message_bytes: 1 << 20,
            tenants: 20_000,
        }
    }
}

impl Limits {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The size of a request body or a WebSocket message: 2 MiB.
    #[must_use]
    pub fn body_bytes(self, body_bytes: usize) -> Self {
        Self { body_bytes, ..self }
    }

    /// The calls in one batch: 256.
    #[must_use]
    pub fn batch_calls(self, batch_calls: usize) -> Self {
        Self { batch_calls, ..self }
    }

    /// The calls running at once on one WebSocket: 256.
    #[must_use]
    pub fn socket_calls(self, socket_calls: usize) -> Self {
        Self { socket_calls, ..self }
    }

    /// The nesting of JSON input: 128. Decoding recurses, so a much higher limit needs a larger stack.
    #[must_use]
    pub fn json_depth(self, json_depth: usize) -> Self {
        Self { json_depth, ..self }
    }

    /// The issues reported for one input: 100.
    #[must_use]
    pub fn issues(self, issues: usize) -> Self {
        Self { issues, ..self }
    }

    /// How much of `Accept-Language` is read: 64 entries and 4 KiB.
    #[must_use]
    pub fn accept_language(self, entries: usize, bytes: usize) -> Self {
        Self { accept_language: HeaderLimits { entries, bytes }, ..self }
    }

    /// The size of a catalog file or a manifest, after decompression: 32 MiB.
    #[must_use]
    pub fn catalog_bytes(self, catalog_bytes: usize) -> Self {
        Self { catalog_bytes, ..self }
    }

    /// The nesting of branches and references in a message: 32. A much higher limit needs a larger stack.
    #[must_use]
    pub fn message_depth(self, message_depth: usize) -> Self {
        Self { message_depth, ..self }
    }

    /// The size of one formatted message: 1 MiB.
    #[must_use]
    pub fn message_bytes(self, message_bytes: usize) -> Self {
        Self { message_bytes, ..self }
    }

    /// The [tenants](crate::Builder::tenants) whose text is kept in memory: 20,000.
    #[must_use]
    pub fn tenants(self, tenants: usize) -> Self {
        Self { tenants, ..self }
    }
}
