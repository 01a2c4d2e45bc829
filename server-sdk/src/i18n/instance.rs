//! The handle that an app holds.

use std::fmt;
use std::sync::Arc;

use futures_util::{Stream, StreamExt, stream};
use http::HeaderMap;
use http::request::Parts;
use tokio::sync::broadcast::error::RecvError;
use tokio_util::sync::DropGuard;

use super::chain::Needs;
use super::shared::{Shared, Waited};
use super::tenants::OpenTenant;
use super::{RequestLocale, Translator};
use crate::cache::{LoadError, SourceHandle, Status, Update};
use crate::format::escape;
use crate::locale::{Language, Locale, Preferences};
use crate::source::{ConfigError, Project};

/// Makes an instance with one source. Nothing is read or fetched yet.
///
/// `project` is `"org/project"` or a UUID on the Better i18n CDN, the URL of your own CDN, a folder
/// (`"./locales"`, an absolute path or a `Path`), or any [`Source`](crate::source::Source).
///
/// ```no_run
/// # #[tokio::main] async fn main() -> Result<(), server_sdk::ConfigError> {
/// # let headers = http::HeaderMap::new();
/// let i18n = server_sdk::create_server_i18n("my-org/api", "en")?;
///
/// let locale = i18n.detect_locale_from_headers(&headers).await;
/// let text = i18n.get_translator(&locale).await.t("errors.notFound");
/// # Ok(()) }
/// ```
///
/// # Errors
/// If `project` is none of these, or `default_locale` is not a language tag.
pub fn create_server_i18n(
    project: impl Into<Project>,
    default_locale: impl AsRef<str>,
) -> Result<ServerI18n, ConfigError> {
    ServerI18n::builder(default_locale).source(project).build()
}

/// An app's translations: its sources, their cache and its settings. Clones share them, and background work
/// ends with the last clone. Loading needs a tokio runtime, unless the catalogs are embedded or the app
/// calls [`get_translator_blocking`](Self::get_translator_blocking).
///
/// Make one at start-up and keep it, since a new instance starts with an empty cache.
///
/// ```
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
///
/// let locales = i18n.get_locales().await;
/// assert_eq!(locales, ["en", "de"]);
/// assert_eq!(i18n.get_translator("de-CH").await.t("users.admin"), "Verwalterin");
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct ServerI18n(Arc<Handle>);

struct Handle {
    shared: Arc<Shared>,
    _stop: DropGuard,
}

impl ServerI18n {
    pub(super) fn new(shared: Shared) -> Self {
        let _stop = shared.cache.environment.stop.clone().drop_guard();
        Self(Arc::new(Handle { shared: Arc::new(shared), _stop }))
    }

    pub(crate) fn shared(&self) -> &Arc<Shared> {
        &self.0.shared
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The locale of a request that asks for none on offer, and the last resort for a key.
    pub fn default_locale(&self) -> &Locale {
        self.shared().default.locale()
    }

    /// The locale on offer that suits these headers best.
    ///
    /// ```
    /// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
    /// let mut headers = http::HeaderMap::new();
    /// headers.insert("accept-language", "fr, de-AT;q=0.8".parse()?);
    /// assert_eq!(i18n.detect_locale_from_headers(&headers).await, "de");
    /// # Ok(()) }
    /// ```
    pub async fn detect_locale_from_headers(&self, headers: &HeaderMap) -> Locale {
        let (mut request, ()) = http::Request::new(()).into_parts();
        request.headers.clone_from(headers);
        self.request_locale(&request).locale().await
    }

    /// Looks at every place that the app detects a locale in. Nothing is loaded yet.
    pub fn request_locale(&self, request: &Parts) -> RequestLocale {
        let locale = RequestLocale::new(self.clone(), self.shared().detector.preferences(request));
        locale.keep_headers(&request.headers);
        locale
    }

    /// A translator for the locale on offer that is closest to `locale`, or else for the default.
    pub async fn get_translator(&self, locale: impl AsRef<str>) -> Translator {
        self.translator(locale.as_ref(), None, Needs::Usual).await
    }

    /// The same, but only these namespaces are loaded for it.
    pub async fn get_translator_for(
        &self,
        locale: impl AsRef<str>,
        namespaces: impl IntoIterator<Item: Into<String>>,
    ) -> Translator {
        let namespaces: Vec<String> = namespaces.into_iter().map(Into::into).collect();
        self.translator(locale.as_ref(), None, Needs::Namespaces(&namespaces)).await
    }

    /// [`get_translator`](Self::get_translator) for a thread, a job or a command. It needs no runtime.
    ///
    /// The first call starts one thread, which does all of this instance's loading and refreshing from then on, and
    /// ends with the last clone. A call blocks only while its locale is not loaded, and no longer than a request
    /// would wait. That is safe in async code too, though it holds up the other tasks of that thread.
    ///
    /// ```
    /// use server_sdk::create_server_i18n;
    /// use server_sdk::source::Embedded;
    ///
    /// let i18n = create_server_i18n(Embedded::new(&[("de.json", br#"{"done": "Fertig"}"#)]), "en")?;
    /// let job = std::thread::spawn(move || i18n.get_translator_blocking("de").t("done"));
    /// assert_eq!(job.join().unwrap(), "Fertig");
    /// # Ok::<(), server_sdk::ConfigError>(())
    /// ```
    pub fn get_translator_blocking(&self, locale: impl AsRef<str>) -> Translator {
        let (shared, mut preferences) = (self.shared(), Preferences::default());
        preferences.prefer(locale.as_ref());
        Translator::new(shared, shared.chain_blocking(preferences.clone()), &preferences, None, None)
    }

    pub(super) async fn translator(
        &self,
        tag: &str,
        tenant: Option<&OpenTenant>,
        needs: Needs<'_>,
    ) -> Translator {
        let (shared, mut preferences) = (self.shared(), Preferences::default());
        preferences.prefer(tag);
        let chain = shared.chain_for(None, (&preferences, tenant), needs, &Waited::default()).await;
        Translator::new(shared, chain, &preferences, None, None)
    }

    /// The locales on offer, the default first.
    pub async fn get_locales(&self) -> Vec<Locale> {
        self.shared().listed(&Waited::default()).await;
        self.shared().with_chains(|chains| chains.offer.locales().to_vec())
    }

    /// The locales on offer, with their names and the direction of their text.
    pub async fn get_languages(&self) -> Vec<Language> {
        let (locales, generation) = (self.get_locales().await, self.shared().cache.generation());
        let describe = |locale: &Locale| {
            let details = generation.sources.iter().find_map(|view| view.listing.details.get(locale));
            Language::new(locale, locale == self.default_locale())
                .described(|name| details?.get(name).cloned())
        };
        locales.iter().map(describe).collect()
    }

    /// The `<link rel="alternate" hreflang>` elements of a page that is served under each locale's
    /// [prefix](Locale::path), and without one for `x-default`.
    pub async fn hreflang_links(&self, origin: &str, path: &str) -> String {
        let (origin, locales) = (origin.trim_end_matches('/'), self.get_locales().await);
        let real = locales
            .iter()
            .filter(|locale| !locale.is_pseudo())
            .map(|locale| (locale.as_str(), locale.path(path)));
        let link = |(tag, path)| {
            format!(
                r#"<link rel="alternate" hreflang="{tag}" href="{}">"#,
                escape(&format!("{origin}{path}"))
            )
        };
        let unprefixed = ("x-default", format!("/{}", path.trim_start_matches('/')));
        real.chain([unprefixed]).map(link).collect::<Vec<_>>().join("\n")
    }

    /// Loads every locale on offer now, so that no request waits and a wrong setting can stop a deploy.
    ///
    /// ```
    /// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let i18n = server_sdk::create_server_i18n("./no-such-folder", "en")?;
    /// let error = i18n.preload().await.unwrap_err();
    /// assert!(error.to_string().contains("no-such-folder"));
    /// # Ok(()) }
    /// ```
    ///
    /// # Errors
    /// Everything that could not be loaded. It is tried again in the background. A file in a format or a dialect that
    /// is not read is an error too.
    pub async fn preload(&self) -> Result<(), LoadError> {
        let (shared, cache) = (self.shared(), &self.shared().cache);
        cache.sources.iter().for_each(SourceHandle::preload_listing);
        _ = cache.finish(&|_| true).await;
        let offered = shared.with_chains(|chains| chains.by_locale.clone());
        let all: Vec<_> = offered.iter().map(|live| Arc::clone(&shared.chain(live))).collect();
        for source in &cache.sources {
            let pending = all.iter().flat_map(|chain| shared.pending(chain, Needs::Usual));
            let files: Vec<_> =
                pending.filter(|pending| pending.source == *source).map(|pending| &*pending.file).collect();
            source.want(&files, shared.namespaces.is_none());
            source.preload_files();
        }
        cache.finish_preload().await
    }

    /// Asks every source what has changed, and returns once that is in use.
    ///
    /// # Errors
    /// Everything that could not be loaded. Its old text stays in use.
    pub async fn refresh(&self) -> Result<(), LoadError> {
        self.shared().cache.revalidate(&|_| false);
        self.shared().cache.finish(&|_| true).await
    }

    /// Has every catalog in use read again in the background, even if its source calls it unchanged. The old
    /// text answers until then.
    pub fn invalidate(&self) {
        self.shared().cache.revalidate(&|_| true);
    }

    /// Reads the files of some locales again whatever their sources say. Faults in other locales are not its own.
    pub(crate) async fn reload(
        &self,
        is_invalidated: &(dyn Fn(&Locale) -> bool + Sync),
    ) -> Result<(), LoadError> {
        self.shared().cache.revalidate(is_invalidated);
        self.shared().cache.finish(is_invalidated).await
    }

    /// News of each change to the text after its first load. A reader that lags far behind misses some.
    pub fn updates(&self) -> impl Stream<Item = Update> + Send + Unpin + use<> {
        let next = async |mut receiver: tokio::sync::broadcast::Receiver<Update>| loop {
            match receiver.recv().await {
                Ok(update) => return Some((update, receiver)),
                Err(RecvError::Lagged(_)) => {}
                Err(RecvError::Closed) => return None,
            }
        };
        stream::unfold(self.shared().cache.updates(), next).boxed()
    }

    /// What is loaded, from where, how old it is and what has failed.
    pub fn status(&self) -> Status {
        self.shared().cache.status()
    }
}

impl fmt::Debug for ServerI18n {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ServerI18n").field("default_locale", self.default_locale()).finish_non_exhaustive()
    }
}
