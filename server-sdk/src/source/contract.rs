//! What a source does for the cache.

use std::fmt;
use std::sync::Arc;

use async_trait::async_trait;
use bytes::Bytes;

use super::{ListRequest, Listing, ReadRequest, SourceError};
use crate::catalog::External;

/// A place that holds catalog files. It only lists and reads: the SDK parses, caches, shares loads, retries
/// and keeps the last good copy.
///
/// ```
/// use server_sdk::source::{Contents, File, ListRequest, Listing, ReadRequest, Source, SourceError, async_trait};
///
/// struct Database;
///
/// #[async_trait]
/// impl Source for Database {
///     fn name(&self) -> String {
///         "the translations table".into()
///     }
///
///     async fn list(&self, _: &ListRequest) -> Result<Listing, SourceError> {
///         let german = "de".parse().map_err(SourceError::new)?;
///         Ok(Listing::new([File::new(german, "de.json").with_revision("7")]))
///     }
///
///     async fn read(&self, _: &ReadRequest) -> Result<Contents, SourceError> {
///         Ok(Contents::new(r#"{"hello": "Hallo"}"#))
///     }
/// }
///
/// # #[tokio::main] async fn main() -> Result<(), server_sdk::ConfigError> {
/// let i18n = server_sdk::create_server_i18n(Database, "en")?;
/// assert_eq!(i18n.get_translator("de").await.t("hello"), "Hallo");
/// # Ok(()) }
/// ```
#[async_trait]
pub trait Source: Send + Sync + 'static {
    /// A name for logs, metrics and snapshots. It must not hold a secret or change from run to run.
    fn name(&self) -> String;

    /// How its files change.
    fn kind(&self) -> Kind {
        Kind::Remote
    }

    /// The files that it holds. This is called once per TTL, so it should be cheap.
    async fn list(&self, request: &ListRequest) -> Result<Listing, SourceError>;

    /// The bytes of one file.
    async fn read(&self, request: &ReadRequest) -> Result<Contents, SourceError>;

    /// Several files of one locale at once, in order, if the source has a cheaper way than one by one. A file
    /// that is `None` or past the end is then read singly.
    async fn read_batch(&self, _requests: &[ReadRequest]) -> Vec<Option<Contents>> {
        Vec::new()
    }
}

/// How the files of a [`Source`] change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Over a network. It is listed once per TTL and kept in snapshots, and an empty reply is a failure.
    Remote,
    /// On this machine. It is listed every second.
    Local,
    /// Never. It is listed once.
    Fixed,
}

/// The answer of [`Source::read`].
///
/// ```
/// use server_sdk::source::{Contents, ReadRequest};
///
/// fn answer(request: &ReadRequest, version: &str, json: Vec<u8>) -> Contents {
///     match request.etag() == Some(version) {
///         true => Contents::unchanged(),
///         false => Contents::new(json).with_etag(version),
///     }
/// }
/// ```
#[derive(Clone)]
pub struct Contents {
    pub(crate) fetched: Fetched,
    pub(crate) etag: Option<String>,
}

#[derive(Clone)]
pub(crate) enum Fetched {
    Bytes(Bytes),
    Unchanged,
    #[cfg_attr(not(feature = "fluent-templates"), expect(dead_code))]
    External(Arc<dyn External>),
}

impl Contents {
    /// The bytes of the file.
    pub fn new(bytes: impl Into<Bytes>) -> Self {
        Self { fetched: Fetched::Bytes(bytes.into()), etag: None }
    }

    /// The file still has the [tag](ReadRequest::etag) that was asked about.
    pub fn unchanged() -> Self {
        Self { fetched: Fetched::Unchanged, etag: None }
    }

    /// Tags this copy, for the next request to ask about.
    #[must_use]
    pub fn with_etag(self, etag: impl Into<String>) -> Self {
        Self { etag: Some(etag.into()), ..self }
    }

    /// The bytes, unless the file is unchanged.
    pub fn bytes(&self) -> Option<&Bytes> {
        match &self.fetched {
            Fetched::Bytes(bytes) => Some(bytes),
            _ => None,
        }
    }
}

impl fmt::Debug for Contents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Contents")
            .field("length", &self.bytes().map(Bytes::len))
            .field("etag", &self.etag)
            .finish()
    }
}
