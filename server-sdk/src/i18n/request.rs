//! The locale of one request, chosen and loaded only when something asks for it.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use http::HeaderMap;

use super::chain::{LiveChain, Needs};
use super::notes::{Notes, Provenance};
use super::shared::Waited;
use super::tenants::OpenTenant;
use super::{ServerI18n, Translator};
use crate::format::TimeZone;
use crate::locale::{Locale, Preferences};
use crate::source::Kind;

/// The locale of one request. Nothing is loaded until a method needs it. Clones share one choice, so that a
/// switch after sign-in reaches the error that the request may end in.
///
/// [`LocaleLayer`](crate::LocaleLayer) puts one in each request's extensions.
///
/// ```
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// let (request, ()) = http::Request::get("/").header("accept-language", "en").body(())?.into_parts();
/// let locale = i18n.request_locale(&request);
///
/// locale.set_locale("de"); // From the user's profile.
/// assert_eq!(locale.translator().await.t("users.admin"), "Verwalterin");
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct RequestLocale(Arc<Inner>);

struct Inner {
    i18n: ServerI18n,
    preferences: Preferences,
    waited: Waited,
    /// The chain that `preferences` chose.
    chosen: OnceLock<Arc<LiveChain>>,
    /// Most requests change nothing, and so take no lock.
    changes: OnceLock<Box<Mutex<Changes>>>,
    notes: OnceLock<Box<Mutex<Notes>>>,
    /// What this one was forked from. A call can fail with a text that `create_context` translated.
    origin: Option<RequestLocale>,
    /// As they arrived, and as they reached the procedures. They are kept only if the app has a hook to show them to.
    headers: [OnceLock<Arc<HeaderMap>>; 2],
}

/// Among an instance's extensions, it says that a hook reads the headers of requests.
#[derive(Clone)]
pub(crate) struct KeepsHeaders;

#[derive(Clone, Default)]
struct Changes {
    locale: Option<Arc<str>>,
    zone: Option<TimeZone>,
    tenant: Option<Arc<OpenTenant>>,
}

impl RequestLocale {
    pub(crate) fn new(i18n: ServerI18n, preferences: Preferences) -> Self {
        Self::within(None, i18n, preferences)
    }

    fn within(origin: Option<Self>, i18n: ServerI18n, preferences: Preferences) -> Self {
        Self(Arc::new(Inner {
            i18n,
            preferences,
            waited: Waited::default(),
            chosen: OnceLock::new(),
            changes: OnceLock::new(),
            notes: OnceLock::new(),
            origin,
            headers: Default::default(),
        }))
    }

    /// Keeps a copy of `headers` for the hooks, if the app has any.
    pub(crate) fn keep_headers(&self, headers: &HeaderMap) {
        self.share_headers(|| headers.clone());
    }

    /// The same for a caller that can give its headers up, since it gets them back to share.
    pub(crate) fn share_headers(&self, headers: impl FnOnce() -> HeaderMap) -> Option<Arc<HeaderMap>> {
        self.i18n().shared().extensions.get::<KeepsHeaders>()?;
        let ([arrived, routed], shared) = (&self.0.headers, Arc::new(headers()));
        _ = arrived.set(Arc::clone(&shared)).or_else(|later| routed.set(later));
        Some(shared)
    }

    pub(crate) fn headers(&self) -> Option<&HeaderMap> {
        self.0.headers.iter().rev().find_map(OnceLock::get).map(|headers| &**headers)
    }

    /// A choice of its own for the same request.
    fn sibling(&self, preferences: Preferences) -> Self {
        let sibling = Self::within(Some(self.clone()), self.0.i18n.clone(), preferences);
        if let Some(headers) = self.0.headers.iter().rev().find_map(OnceLock::get) {
            _ = sibling.0.headers[0].set(Arc::clone(headers));
        }
        sibling
    }

    /// The same choice for one call of several, whose changes are its own.
    pub(crate) fn fork(&self) -> Self {
        let fork = self.sibling(self.0.preferences.clone());
        if let Some(changes) = self.changes() {
            *fork.change() = changes.clone();
        }
        fork
    }

    /// A [fork](Self::fork) that is spared a negotiation of its own. It is not for a socket, whose later calls may
    /// have more locales to choose from.
    pub(crate) fn fork_in_batch(&self) -> Self {
        let fork = self.fork();
        if let Some(chosen) = self.chosen_chain() {
            _ = fork.0.chosen.set(Arc::clone(chosen));
        }
        fork
    }

    /// The same request with `tag` before everything else that it asks for.
    pub(crate) fn preferring(&self, tag: &str) -> Self {
        let mut preferences = self.0.preferences.clone();
        preferences.prefer(tag);
        let sibling = self.sibling(preferences);
        if let Some(changes) = self.changes() {
            *sibling.change() = Changes { locale: None, ..changes.clone() };
        }
        sibling
    }

    /// Whether `tag` names a locale on offer. Only what could be one makes this wait for the list.
    pub(crate) async fn is_on_offer(&self, tag: &str) -> bool {
        if Locale::likely(tag).is_some() {
            self.i18n().shared().listed(&self.0.waited).await;
        }
        self.i18n().shared().with_chains(|chains| chains.offer.exact(tag).is_some())
    }

    /// The instance.
    pub fn i18n(&self) -> &ServerI18n {
        &self.0.i18n
    }

    /// The locale. This waits for the list of locales on offer, but for no catalog.
    pub async fn locale(&self) -> Locale {
        self.i18n().shared().listed(&self.0.waited).await;
        self.locale_so_far()
    }

    /// A translator for the locale.
    pub async fn translator(&self) -> Translator {
        self.translator_for(Needs::Usual).await
    }

    /// Switches to the locale on offer that is closest to `tag`. If none is close, nothing changes.
    pub fn set_locale(&self, tag: impl AsRef<str>) {
        self.change().locale = Some(tag.as_ref().into());
    }

    /// Uses the wording of this [tenant](crate::Builder::tenants) from now on, for errors too. Call it once you know
    /// who is asking. For a tenant that has no source, the wording is the base's.
    ///
    /// ```
    /// use server_sdk::{RequestHead, RpcError};
    ///
    /// # async fn organisation_of(_: &RequestHead) -> Result<String, RpcError> { Ok("acme".into()) }
    /// async fn create_context(request: RequestHead) -> Result<String, RpcError> {
    ///     let organisation = organisation_of(&request).await?;
    ///     request.locale().set_tenant(&organisation);
    ///     Ok(organisation)
    /// }
    /// ```
    pub fn set_tenant(&self, name: impl AsRef<str>) {
        let tenant = self.i18n().shared().tenant(name.as_ref());
        self.change().tenant = tenant;
    }

    /// Shows dates in `zone` from now on.
    pub fn set_time_zone(&self, zone: TimeZone) {
        self.change().zone = Some(zone);
    }

    /// The locale of a response that needed no translation. It never starts a request to a remote source.
    pub(crate) async fn content_language(&self) -> Locale {
        if let Some(chain) = self.chosen_chain() {
            return chain.locale().clone();
        }
        let shared = self.i18n().shared();
        if shared.cache.sources.iter().all(|source| source.kind != Kind::Remote) {
            shared.listed(&self.0.waited).await;
        }
        self.locale_so_far()
    }

    pub(crate) fn locale_so_far(&self) -> Locale {
        let switched = self.switched();
        let preferences = switched.as_ref().unwrap_or(&self.0.preferences);
        self.i18n()
            .shared()
            .with_chains(|chains| chains.offer.locales()[preferences.choose(&chains.offer)].clone())
    }

    pub(crate) async fn translator_for(&self, needs: Needs<'_>) -> Translator {
        match self.whole_translator() {
            Some(translator) => translator,
            None => Box::pin(self.load(needs)).await,
        }
    }

    /// A translator with no wait, if the request has changed nothing and every file of its locale is loaded.
    pub(crate) fn whole_translator(&self) -> Option<Translator> {
        let (shared, live) = (self.i18n().shared(), self.chosen_chain()?);
        let is_whole = shared.chain(live).pending.is_empty();
        is_whole
            .then(|| Translator::new(shared, Arc::clone(live), &self.0.preferences, Some(self.clone()), None))
    }

    /// The request's first choice of chain, unless it has changed its locale, its time zone or its tenant.
    fn chosen_chain(&self) -> Option<&Arc<LiveChain>> {
        if self.0.changes.get().is_some() {
            return None;
        }
        self.0.chosen.get().or_else(|| {
            let live = self.i18n().shared().chosen(&self.0.preferences)?;
            Some(self.0.chosen.get_or_init(|| live))
        })
    }

    async fn load(&self, needs: Needs<'_>) -> Translator {
        let (shared, switched) = (self.i18n().shared(), self.switched());
        let preferences = switched.as_ref().unwrap_or(&self.0.preferences);
        let Changes { zone, tenant, .. } = self.changes().map(|changes| changes.clone()).unwrap_or_default();
        let wanted = (preferences, tenant.as_deref());
        let live = shared.chain_for(self.chosen_chain().cloned(), wanted, needs, &self.0.waited).await;
        Translator::new(shared, live, preferences, Some(self.clone()), zone)
    }

    fn switched(&self) -> Option<Preferences> {
        let tag = self.changes()?.locale.clone()?;
        let mut preferences = self.0.preferences.clone();
        preferences.prefer(&tag);
        Some(preferences)
    }

    /// Remembers where `text` came from, in case it becomes the message of an error.
    pub(super) fn note(&self, text: &str, provenance: Provenance) {
        let notes = self.0.notes.get_or_init(Box::default);
        notes.lock().unwrap_or_else(PoisonError::into_inner).add(text, provenance);
    }

    pub(crate) fn provenance(&self, text: &str) -> Option<Provenance> {
        let own = self
            .0
            .notes
            .get()
            .and_then(|notes| notes.lock().unwrap_or_else(PoisonError::into_inner).find(text));
        own.or_else(|| self.0.origin.as_ref()?.provenance(text))
    }

    fn changes(&self) -> Option<MutexGuard<'_, Changes>> {
        self.0.changes.get().map(|_| self.change())
    }

    fn change(&self) -> MutexGuard<'_, Changes> {
        self.0.changes.get_or_init(Box::default).lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for RequestLocale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RequestLocale").field("preferences", &self.0.preferences).finish_non_exhaustive()
    }
}
