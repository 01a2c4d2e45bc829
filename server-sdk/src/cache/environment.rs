//! What all the sources of an instance share: its settings, and where they tell of what they have loaded.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use tokio::sync::broadcast;
use tokio_util::sync::CancellationToken;

use super::generation::Publisher;
use crate::format::Formatters;
use crate::locale::Locale;
use crate::report::Reporter;
use crate::runtime::Background;
use crate::source::ListRequest;

#[derive(Debug)]
pub(crate) struct Policy {
    pub(crate) ttl: Duration,
    pub(crate) max_wait: Duration,
    pub(crate) timeout: Duration,
    pub(crate) snapshot_dir: Option<PathBuf>,
    pub(crate) listing: ListRequest,
    pub(crate) max_depth: usize,
    pub(crate) formatters: Formatters,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            ttl: Duration::from_secs(60),
            max_wait: Duration::from_secs(2),
            timeout: Duration::from_secs(10),
            snapshot_dir: None,
            listing: ListRequest::default(),
            max_depth: server_sdk_syntax::DEFAULT_DEPTH,
            formatters: Formatters::default(),
        }
    }
}

/// What the sources of one instance have in common. Each tenant has one of its own.
pub(crate) struct Environment {
    pub(crate) policy: Arc<Policy>,
    pub(crate) reporter: Reporter,
    pub(crate) stop: CancellationToken,
    pub(super) publisher: Publisher,
    pub(super) updates: broadcast::Sender<Update>,
    /// Where the workers run from the first blocking call on. It holds `None` if no thread could be started.
    pub(super) background: OnceLock<Option<Background>>,
}

impl Environment {
    pub(crate) fn tenant(&self) -> Option<&Arc<str>> {
        self.reporter.tenant()
    }

    pub(crate) fn background(&self) -> Option<&Background> {
        self.background.get()?.as_ref()
    }
}

/// News that a locale's text has changed, or that it has gained or lost a file.
///
/// It comes from [`ServerI18n::updates`](crate::ServerI18n::updates). Use it to drop pages that you have cached.
///
/// ```
/// use futures_util::StreamExt;
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let folder = std::env::temp_dir().join(format!("updates-{}", std::process::id()));
/// std::fs::create_dir_all(&folder)?;
/// std::fs::write(folder.join("en.json"), r#"{"hello": "Hello"}"#)?;
/// let i18n = server_sdk::create_server_i18n(&folder, "en")?;
/// i18n.preload().await?;
///
/// let mut updates = i18n.updates();
/// std::fs::write(folder.join("en.json"), r#"{"hello": "Hello there"}"#)?;
/// i18n.refresh().await?;
/// assert_eq!(updates.next().await.unwrap().locale(), "en");
/// # std::fs::remove_dir_all(folder)?;
/// # Ok(()) }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Update {
    pub(super) locale: Locale,
    pub(super) source: String,
    pub(super) tenant: Option<Arc<str>>,
}

impl Update {
    /// The locale.
    pub fn locale(&self) -> &Locale {
        &self.locale
    }

    /// The name of the source.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The [tenant](crate::Builder::tenants) whose own text it is.
    pub fn tenant(&self) -> Option<&str> {
        self.tenant.as_deref()
    }
}
