//! Text for one locale.

use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use super::chain::LiveChain;
use super::notes::Provenance;
use super::request::RequestLocale;
use super::resolve::{Resolved, Resolver, shown_key};
use super::shared::Shared;
use super::{AsMessage, Message, builtin};
use crate::format::{self, Args, Formatter, Lookup, Part, Sink, Tags, TimeZone};
use crate::limits::Limits;
use crate::locale::{Locale, Preferences};

/// Translates into one locale. It is cheap to clone, never waits, and always has the newest text that the
/// instance has loaded.
///
/// ```
/// use server_sdk::source::Embedded;
/// use server_sdk::{args, create_server_i18n};
///
/// const GERMAN: &[u8] = br#"{"cart": {"items": "{count, plural, one {# Ding} other {# Dinge}}"}}"#;
///
/// # #[tokio::main] async fn main() -> Result<(), server_sdk::ConfigError> {
/// let i18n = create_server_i18n(Embedded::new(&[("de.json", GERMAN)]), "en")?;
/// let t = i18n.get_translator("de").await;
/// assert_eq!(t.t_with("cart.items", args! { count = 1200 }), "1.200 Dinge");
/// assert_eq!(t.scope("cart").t_with("items", args! { count = 1 }), "1 Ding");
/// assert_eq!(t.t("no.such.key"), "no.such.key");
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct Translator {
    pub(super) shared: Arc<Shared>,
    pub(super) live: Arc<LiveChain>,
    /// The formats of the reader's region, where that is not the locale's own.
    region: Option<Arc<Formatter>>,
    /// Ends in a dot.
    prefix: Option<Arc<str>>,
    zone: Option<TimeZone>,
    request: Option<RequestLocale>,
}

/// The text of a message, and the language that the fallback chain found it in.
///
/// [`Translator::translate`] returns it, for a caller that has to know whether a text fell back.
///
/// ```
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// let german = i18n.get_translator("de").await;
///
/// let found = german.translate("users.admin").unwrap();
/// assert_eq!((found.text(), found.locale().as_str()), ("Verwalterin", "de"));
/// assert_eq!(german.translate("no.such.key"), None);
/// # Ok(()) }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Translation {
    pub(crate) text: String,
    pub(crate) locale: Locale,
}

impl Translation {
    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its language.
    pub fn locale(&self) -> &Locale {
        &self.locale
    }
}

impl fmt::Display for Translation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl From<Translation> for String {
    fn from(translation: Translation) -> Self {
        translation.text
    }
}

impl Translator {
    #[inline]
    pub(super) fn new(
        shared: &Arc<Shared>,
        live: Arc<LiveChain>,
        preferences: &Preferences,
        request: Option<RequestLocale>,
        zone: Option<TimeZone>,
    ) -> Self {
        let region = shared.region(preferences, live.locale());
        Self { shared: Arc::clone(shared), live, region, prefix: None, zone, request }
    }

    /// The locale that it translates into.
    pub fn locale(&self) -> &Locale {
        self.live.locale()
    }

    /// The text of a key or a typed message: plain, with tags as written. If there is none, the key.
    #[inline]
    pub fn t(&self, message: impl AsMessage) -> String {
        self.text(message.lookup())
    }

    /// The text of a key with arguments.
    #[inline]
    pub fn t_with(&self, key: &str, args: Args<'_>) -> String {
        self.text(Lookup { key, args: &args, default: None })
    }

    /// Appends what [`t`](Self::t) returns to a buffer. With room in the buffer, a message of text, numbers and
    /// plurals allocates nothing.
    #[inline]
    pub fn write(&self, buffer: &mut String, message: impl AsMessage) {
        self.append(&mut Sink { text: buffer, opaque: None }, message.lookup());
    }

    /// Calls `read` with what [`t`](Self::t) returns. Plain text is lent by its catalog, and not copied.
    ///
    /// ```
    /// use std::io::Write;
    ///
    /// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
    /// let (german, mut page) = (i18n.get_translator("de").await, Vec::new());
    ///
    /// german.with_text("users.admin", |text| page.write_all(text.as_bytes()))?;
    /// assert_eq!(page, b"Verwalterin");
    /// # Ok(()) }
    /// ```
    #[inline]
    pub fn with_text<T>(&self, message: impl AsMessage, read: impl FnOnce(&str) -> T) -> T {
        let mut sink = Sink { text: &mut String::new(), opaque: None };
        self.show(&mut sink, message.lookup(), |lent, written| read(lent.unwrap_or(written)))
    }

    /// The text and its language, or `None` where [`t`](Self::t) would return the key.
    pub fn translate(&self, message: impl AsMessage) -> Option<Translation> {
        self.translation(message.lookup(), false)
    }

    /// Whether any catalog of the fallback chain has the key.
    pub fn has(&self, key: &str) -> bool {
        let is_foreign = |lookup: Lookup<'_>, resolver: Resolver<'_>| {
            resolver
                .chain
                .catalogs
                .iter()
                .any(|catalog| catalog.format_foreign(lookup.key, lookup.args).is_some())
        };
        self.raw(key).is_some() || self.resolving(key.lookup(), false, is_foreign)
    }

    /// The message as its catalog has it, placeholders and all.
    pub fn raw(&self, key: &str) -> Option<String> {
        self.resolving(key.lookup(), false, |lookup, resolver| {
            let key = resolver.chain.dotted(lookup.key);
            let found = resolver.chain.catalogs.iter().find_map(|catalog| catalog.find_any(&key));
            found.map(|found| found.source.to_owned())
        })
    }

    /// A translator that puts `prefix` and a dot before each key. A typed message keeps its own key.
    ///
    /// ```
    /// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
    /// let german = i18n.get_translator("de").await;
    /// assert_eq!(german.scope("users").t("admin"), "Verwalterin");
    /// # Ok(()) }
    /// ```
    #[must_use]
    pub fn scope(&self, prefix: &str) -> Self {
        let outer = self.prefix.as_deref().unwrap_or_default();
        let prefix = prefix.trim_end_matches('.');
        Self {
            prefix: if prefix.is_empty() {
                self.prefix.clone()
            } else {
                Some(format!("{outer}{prefix}.").into())
            },
            ..self.clone()
        }
    }

    /// A translator that shows dates in `zone`.
    #[must_use]
    pub fn with_time_zone(&self, zone: TimeZone) -> Self {
        Self { zone: Some(zone), ..self.clone() }
    }

    /// The message as a tree of text and tags. Arguments are always text.
    pub fn rich(&self, message: impl AsMessage) -> Vec<Part> {
        let (mut text, mut opaque) = (String::new(), Vec::new());
        self.append(&mut Sink { text: &mut text, opaque: Some(&mut opaque) }, message.lookup());
        format::parts(&text, &opaque, self.shared.settings.max_depth)
    }

    /// The message as HTML. Text and arguments are escaped, and only what `tags` allows is markup.
    ///
    /// ```
    /// use server_sdk::rich::{Element, Tags};
    /// use server_sdk::{ServerI18n, messages};
    ///
    /// messages! {
    ///     pub mod signup {
    ///         consent(name: &str) = "{name}, read the <terms>terms</terms>.";
    ///     }
    /// }
    ///
    /// # #[tokio::main] async fn main() -> Result<(), server_sdk::ConfigError> {
    /// # let t = ServerI18n::builder("en").build()?.get_translator("en").await;
    /// let tags = Tags::new().element("terms", Element::new("a").attribute("href", "/terms"));
    /// assert_eq!(t.html(signup::consent("<b>"), &tags), r#"&lt;b&gt;, read the <a href="/terms">terms</a>."#);
    /// # Ok(()) }
    /// ```
    pub fn html(&self, message: impl AsMessage, tags: &Tags) -> String {
        tags.render(&self.rich(message))
    }

    pub(crate) fn unscoped(&self) -> Self {
        Self { prefix: None, ..self.clone() }
    }

    pub(crate) fn request(&self) -> Option<&RequestLocale> {
        self.request.as_ref()
    }

    /// Whether the text of `key` is the SDK's own, and not one that the app has put in its place.
    pub(crate) fn is_builtin(&self, key: &str) -> bool {
        let chain = self.shared.chain(&self.live);
        let first = chain.catalogs.iter().find(|catalog| catalog.find(key, &Args::new()).is_some());
        first
            .is_some_and(|first| builtin::catalog(first.locale()).is_some_and(|own| Arc::ptr_eq(&own, first)))
    }

    pub(crate) fn limits(&self) -> &Limits {
        &self.shared.limits
    }

    /// The settings of the modules above this one.
    #[cfg(feature = "rest")]
    pub(crate) fn extensions(&self) -> &http::Extensions {
        &self.shared.extensions
    }

    /// The text of an error, which may not be blank. A miss is reported.
    pub(crate) fn error_text(&self, message: &Message<'_>) -> Option<Translation> {
        self.translation(message.lookup(), true)
    }

    fn translation(&self, lookup: Lookup<'_>, is_error: bool) -> Option<Translation> {
        self.resolving(lookup, is_error, |lookup, resolver| {
            let mut text = String::new();
            let resolved = resolver.resolve(&mut Sink { text: &mut text, opaque: None }, lookup);
            if resolved.is_none() && is_error {
                resolver.report_missing(lookup.key);
            }
            let Resolved { lent, origin } = resolved?;
            Some(Translation { text: lent.map_or(text, str::to_owned), locale: origin.clone() })
        })
    }

    fn text(&self, lookup: Lookup<'_>) -> String {
        let mut sink = Sink { text: &mut String::new(), opaque: None };
        self.show(&mut sink, lookup, |lent, written| {
            lent.map_or_else(|| std::mem::take(written), str::to_owned)
        })
    }

    fn append(&self, out: &mut Sink<'_>, lookup: Lookup<'_>) {
        self.show(out, lookup, |lent, written| written.extend(lent));
    }

    /// Gives `finish` the text of a message, or else its key: either lent by a catalog, or appended to `out`. The
    /// request learns of any text that is not its own locale's.
    #[inline(always)]
    fn show<T>(
        &self,
        out: &mut Sink<'_>,
        lookup: Lookup<'_>,
        finish: impl FnOnce(Option<&str>, &mut String) -> T,
    ) -> T {
        self.resolving(lookup, false, |lookup, resolver| {
            let start = out.text.len();
            let (lent, origin) =
                resolver.resolve(out, lookup).map_or((None, None), |found| (found.lent, Some(found.origin)));
            if origin.is_none() {
                resolver.report_missing(lookup.key);
                out.push_opaque(shown_key(lookup.key));
            }
            if let Some(request) = self.request.as_ref().filter(|_| origin != Some(&resolver.chain.locale)) {
                let provenance = origin.cloned().map_or(Provenance::RawKey, Provenance::Borrowed);
                request.note(lent.unwrap_or(&out.text[start..]), provenance);
            }
            finish(lent, out.text)
        })
    }

    /// Calls `resolve` with the key in its scope, and with the newest chain.
    #[inline(always)]
    pub(super) fn resolving<T>(
        &self,
        lookup: Lookup<'_>,
        needs_substance: bool,
        resolve: impl FnOnce(Lookup<'_>, Resolver<'_>) -> T,
    ) -> T {
        let mut scoped = SmallVec::<[u8; 256]>::new();
        let key = match &self.prefix {
            Some(prefix) if lookup.default.is_none() => {
                scoped.extend_from_slice(prefix.as_bytes());
                scoped.extend_from_slice(lookup.key.as_bytes());
                str::from_utf8(&scoped).unwrap_or(lookup.key)
            }
            _ => lookup.key,
        };
        let chain = self.shared.chain(&self.live);
        resolve(
            Lookup { key, ..lookup },
            Resolver {
                shared: &self.shared,
                chain: &chain,
                live: &self.live,
                formats: self.formats(),
                zone: self.zone(),
                needs_substance,
            },
        )
    }

    /// How the reader writes numbers and dates.
    #[inline]
    pub(super) fn formats(&self) -> &Formatter {
        self.region.as_ref().unwrap_or(&self.live.formatter)
    }

    #[inline]
    pub(super) fn zone(&self) -> &TimeZone {
        self.zone.as_ref().unwrap_or(&self.shared.settings.time_zone)
    }
}

impl fmt::Debug for Translator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Translator")
            .field("locale", self.locale())
            .field("prefix", &self.prefix)
            .finish_non_exhaustive()
    }
}

/// Translates a key that the compiler has checked: `t!(translator, …)` is `translator.t(msg!(…))`.
///
/// The first argument is a [`Translator`] or a procedure's [`Context`](crate::Context). The rest is as in
/// [`msg!`](crate::msg), which says how the catalog is found.
///
/// ```
/// use server_sdk::{create_server_i18n, t};
///
/// // "files": "{count, plural, one {# file} other {# files}}"
/// # let source = server_sdk::embed!("examples/locales");
/// let english = create_server_i18n(source, "en")?.get_translator_blocking("en");
/// assert_eq!(t!(english, "files", count = 2), "2 files");
/// # Ok::<(), server_sdk::ConfigError>(())
/// ```
#[macro_export]
macro_rules! t {
    ($key:literal $($rest:tt)*) => {
        ::core::compile_error!(
            "there is no global locale, so a `Translator` or a `Context` comes first: `t!(translator, \"key\", …)`"
        )
    };
    ($translator:expr, $($message:tt)+) => {
        $translator.t($crate::__private::immediate_msg!($($message)+))
    };
}
