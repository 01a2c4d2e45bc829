//! The settings of an instance.

use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use server_sdk_syntax::SyntaxError;
use server_sdk_syntax::ast::Format;
use server_sdk_syntax::style::{DateStyle, NumberStyle};

use super::ServerI18n;
use super::shared::Shared;
use super::tenants::{FindTenant, Tenants};
use crate::cache::{Cache, Policy};
use crate::format::{Formatter, Settings, TimeZone};
use crate::limits::Limits;
use crate::locale::{Detect, Detector, Locale};
use crate::report::{Report, ReportHook, Reporter};
use crate::source::{Bounds, ConfigError, Library, Project};

/// A shorter TTL would have the background task do nothing but ask.
const MIN_TTL: Duration = Duration::from_millis(100);

/// The settings of a [`ServerI18n`]. A wrong one is returned by [`build`](Self::build).
///
/// ```
/// use std::time::Duration;
///
/// use server_sdk::{Detect, ServerI18n, embed};
///
/// let i18n = ServerI18n::builder("en")
///     .source("https://i18n.example.com/shop")
///     .source(embed!("lang"))
///     .detect(Detect::cookie("locale"))
///     .ttl(Duration::from_secs(30))
///     .snapshot_dir("snapshots")
///     .build()?;
/// # Ok::<(), server_sdk::ConfigError>(())
/// ```
#[must_use]
pub struct Builder {
    default_locale: String,
    sources: Vec<Project>,
    libraries: Vec<Project>,
    places: Vec<Detect>,
    locales: Option<Vec<String>>,
    has_pseudo_locale: bool,
    has_regional_formats: bool,
    find_tenant: Option<Box<FindTenant>>,
    namespaces: Option<Vec<String>>,
    aliases: Vec<(String, String)>,
    formats: Vec<(String, Result<Format, SyntaxError>)>,
    policy: Policy,
    settings: Settings,
    limits: Limits,
    on_report: Option<Box<ReportHook>>,
    pub(crate) extensions: http::Extensions,
    /// What is wrong with one of those.
    pub(crate) fault: Option<ConfigError>,
}

impl ServerI18n {
    /// Starts an instance with several sources, or with other settings.
    pub fn builder(default_locale: impl AsRef<str>) -> Builder {
        Builder::new(default_locale.as_ref())
    }
}

impl Builder {
    pub(super) fn new(default_locale: &str) -> Self {
        Self {
            default_locale: default_locale.to_owned(),
            sources: Vec::new(),
            libraries: Vec::new(),
            places: Vec::new(),
            locales: None,
            has_pseudo_locale: false,
            has_regional_formats: false,
            find_tenant: None,
            namespaces: None,
            aliases: Vec::new(),
            formats: Vec::new(),
            policy: Policy::default(),
            settings: Settings::default(),
            limits: Limits::default(),
            on_report: None,
            extensions: http::Extensions::new(),
            fault: None,
        }
    }

    /// Adds a source, which answers after those added before it.
    pub fn source(mut self, source: impl Into<Project>) -> Self {
        self.sources.push(source.into());
        self
    }

    /// Adds the catalogs of a library, which answer after every source.
    pub fn library(mut self, library: Library) -> Self {
        self.libraries.extend(library.into_projects());
        self
    }

    /// Gives each tenant wording of its own. `find` gets a name that was passed to
    /// [`set_tenant`](crate::RequestLocale::set_tenant) or [`ServerI18n::tenant`], and returns the source of that
    /// tenant's overrides, or `None` if it has none. They load on first use.
    ///
    /// `find` runs inside a request, and other first requests wait for it. So it should only make the source, and leave
    /// all I/O to that. It never gets a name that could leave a folder, such as `../x`.
    ///
    /// ```
    /// use server_sdk::ServerI18n;
    /// use server_sdk::source::Directory;
    ///
    /// let i18n = ServerI18n::builder("en")
    ///     .source("./locales")
    ///     .tenants(|tenant: &str| Some(Directory::new(format!("tenants/{tenant}"))))
    ///     .build()?;
    /// # Ok::<(), server_sdk::ConfigError>(())
    /// ```
    pub fn tenants<S: Into<Project>>(
        mut self,
        find: impl Fn(&str) -> Option<S> + Send + Sync + 'static,
    ) -> Self {
        self.find_tenant = Some(Box::new(move |name| find(name).map(Into::into)));
        self
    }

    /// Writes numbers and dates as the reader's region does, even if that region is not on offer.
    ///
    /// ```
    /// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// let i18n = server_sdk::ServerI18n::builder("en").regional_formats(true).build()?;
    ///
    /// let swiss = i18n.get_translator("de-CH").await;
    /// assert_eq!((swiss.locale().as_str(), &*swiss.format_number(0.5, "")?), ("de", "0.5"));
    /// # Ok(()) }
    /// ```
    pub fn regional_formats(mut self, is_on: bool) -> Self {
        self.has_regional_formats = is_on;
        self
    }

    /// Adds a place to look for the locale, after those added before it and before `Accept-Language`.
    pub fn detect(mut self, place: Detect) -> Self {
        self.places.push(place);
        self
    }

    /// Offers exactly these locales and the default, whatever the sources hold.
    pub fn locales(mut self, tags: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.locales = Some(tags.into_iter().map(|tag| tag.as_ref().to_owned()).collect());
        self
    }

    /// Offers `en-XA`, in which the default locale's text is `[ŵŕîţţéñ ļîķé ţĥîš]`. Text that stays plain there
    /// never went through a translator.
    pub fn pseudo_locale(mut self, is_offered: bool) -> Self {
        self.has_pseudo_locale = is_offered;
        self
    }

    /// Takes files that a source calls `name` as those of `locale`: `alias("cn", "zh-Hans")`.
    pub fn alias(mut self, name: impl Into<String>, locale: impl AsRef<str>) -> Self {
        self.aliases.push((name.into(), locale.as_ref().to_owned()));
        self
    }

    /// Loads only these namespaces for a translator, instead of all. An error still loads that of its key.
    pub fn namespaces(mut self, namespaces: impl IntoIterator<Item: Into<String>>) -> Self {
        self.namespaces = Some(namespaces.into_iter().map(Into::into).collect());
        self
    }

    /// How often a source is asked what has changed: 60 s by default, and at least 100 ms.
    pub fn ttl(mut self, ttl: Duration) -> Self {
        if ttl < MIN_TTL {
            tracing::warn!(?ttl, "the ttl is raised to {MIN_TTL:?}, the shortest there is");
        }
        self.policy.ttl = ttl.max(MIN_TTL);
        self
    }

    /// How long in all a request waits for remote sources when nothing is cached: 2 s.
    pub fn max_wait(mut self, max_wait: Duration) -> Self {
        self.policy.max_wait = max_wait;
        self
    }

    /// How long one fetch may take, body included: 10 s.
    pub fn fetch_timeout(mut self, timeout: Duration) -> Self {
        self.policy.timeout = timeout;
        self
    }

    /// Keeps the last good copies of remote catalogs in this folder, to start from.
    pub fn snapshot_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.policy.snapshot_dir = Some(folder.into());
        self
    }

    /// The zone that dates are shown in, unless a request sets its own: UTC.
    pub fn time_zone(mut self, zone: TimeZone) -> Self {
        self.settings.time_zone = zone;
        self
    }

    /// Names a number skeleton for messages: `number_format("price", "currency/EUR")` serves
    /// `{total, number, price}`.
    pub fn number_format(mut self, name: impl Into<String>, skeleton: &str) -> Self {
        self.formats.push((
            name.into(),
            NumberStyle::from_skeleton(skeleton.trim_start_matches("::")).map(Into::into),
        ));
        self
    }

    /// Names a date skeleton for messages: `date_format("day", "EEEEMMMMd")` serves `{when, date, day}`.
    pub fn date_format(mut self, name: impl Into<String>, skeleton: &str) -> Self {
        self.formats
            .push((name.into(), DateStyle::from_skeleton(skeleton.trim_start_matches("::")).map(Into::into)));
        self
    }

    /// Puts Unicode's isolation marks around each argument, so that its direction cannot disturb the text.
    pub fn isolate_arguments(mut self, isolate: bool) -> Self {
        self.settings.isolate = isolate;
        self
    }

    /// Changes the bounds on requests and catalogs.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Calls `hook` once for each fault in the translations, beside logging it.
    pub fn on_report(mut self, hook: impl Fn(&Report) + Send + Sync + 'static) -> Self {
        self.on_report = Some(Box::new(hook));
        self
    }

    /// Makes the instance. Nothing is read or fetched yet.
    ///
    /// # Errors
    /// If a locale, the name of a source, a skeleton or a status is not valid.
    pub fn build(self) -> Result<ServerI18n, ConfigError> {
        self.fault.map_or(Ok(()), Err)?;
        let Self { mut policy, mut settings, mut sources, limits, .. } = self;
        for (name, locale) in self.aliases {
            policy.listing.aliases.insert(name.to_ascii_lowercase(), locale.parse()?);
        }
        for (name, format) in self.formats {
            let format =
                format.map_err(|error| ConfigError::new(format_args!("the format {name:?}: {error}")))?;
            settings.formats.insert(name.into(), format);
        }
        let locale = |tag: &String| policy.listing.locale_of(tag).map_or_else(|| tag.parse::<Locale>(), Ok);
        let default = Formatter::new(locale(&self.default_locale)?);
        let locales = self.locales.map(|tags| tags.iter().map(locale).collect()).transpose()?;
        policy.listing.default_locale = default.locale().clone();
        let longest_pause =
            policy.ttl.saturating_mul(5).clamp(Duration::from_secs(30), Duration::from_secs(3600));
        policy.listing.bounds = Bounds { size: limits.catalog_bytes, longest_pause };
        policy.max_depth = limits.message_depth;
        (settings.max_length, settings.max_depth) = (limits.message_bytes, limits.message_depth);
        sources.extend(self.libraries);
        Ok(ServerI18n::new(Shared {
            tenants: self.find_tenant.map(|find| Tenants::new(find, policy.ttl, limits.tenants)),
            has_regional_formats: self.has_regional_formats,
            cache: Cache::new(sources, policy, Reporter::new(self.on_report))?,
            settings,
            default,
            locales,
            has_pseudo_locale: self.has_pseudo_locale,
            namespaces: self.namespaces,
            detector: Detector::new(self.places),
            limits,
            extensions: self.extensions,
            chains: Default::default(),
        }))
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder")
            .field("default_locale", &self.default_locale)
            .field("sources", &self.sources)
            .finish_non_exhaustive()
    }
}
