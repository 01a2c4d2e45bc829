//! How an app hears of a fault in its translations, which no client ever sees as one.

use std::fmt;
use std::hash::{BuildHasher, Hash};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};

use crate::locale::Locale;

/// How many distinct faults met while translating are reported. Past that, only the counters tell.
const REMEMBERED: usize = 8192;
const PROBES: usize = 16;

/// A fault in the translations, given to [`on_report`](crate::Builder::on_report). It prints as one line.
///
/// Each fault is reported once, however many requests meet it.
///
/// ```
/// use server_sdk::{ReportKind, ServerI18n};
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let (log, logged) = std::sync::mpsc::channel();
/// let i18n = ServerI18n::builder("en").on_report(move |report| _ = log.send(report.clone())).build()?;
/// let english = i18n.get_translator("en").await;
/// english.t("no.such.key");
/// english.t("no.such.key");
///
/// let reports: Vec<_> = logged.try_iter().collect();
/// assert_eq!(reports.len(), 1);
/// assert_eq!((reports[0].kind(), reports[0].key()), (ReportKind::MissingKey, Some("no.such.key")));
/// # Ok(()) }
/// ```
#[derive(Clone, Debug)]
pub struct Report {
    kind: ReportKind,
    locale: Option<Locale>,
    fallback_locale: Option<Locale>,
    key: Option<String>,
    tenant: Option<Arc<str>>,
    message: String,
}

/// The sorts of [`Report`].
///
/// ```
/// use server_sdk::{ReportKind, ServerI18n};
///
/// // An untranslated key is for the translators, and wakes nobody.
/// let builder = ServerI18n::builder("en").on_report(|report| match report.kind() {
///     ReportKind::Fallback | ReportKind::EmptyMessage => println!("to translate: {report}"),
///     _ => eprintln!("to mend: {report}"),
/// });
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ReportKind {
    /// No catalog has the key.
    MissingKey,
    /// A message has no text.
    EmptyMessage,
    /// A message does not parse, or cannot be formatted with the arguments given.
    BadMessage,
    /// A file repeats a key, or two files claim one locale.
    Duplicate,
    /// A source or one of its files could not be loaded.
    LoadFailed,
    /// A file is in a format or a dialect that is not read, or its name does not say whose it is.
    NotRead,
    /// A reader got a message in another language. `de-AT` reading `de` is no such case.
    Fallback,
}

impl Report {
    pub(crate) fn new(kind: ReportKind, locale: Option<&Locale>, key: Option<&str>, message: String) -> Self {
        Self {
            kind,
            locale: locale.cloned(),
            fallback_locale: None,
            key: key.map(str::to_owned),
            tenant: None,
            message,
        }
    }

    /// The sort of fault.
    pub fn kind(&self) -> ReportKind {
        self.kind
    }

    /// The locale that it concerns.
    pub fn locale(&self) -> Option<&Locale> {
        self.locale.as_ref()
    }

    /// For a [`Fallback`](ReportKind::Fallback), the locale whose text was shown to a reader of [`locale`](Self::locale).
    ///
    /// ```
    /// use server_sdk::ServerI18n;
    /// use server_sdk::source::Embedded;
    ///
    /// let files = Embedded::new(&[("en.json", br#"{"new": "New"}"#), ("de.json", br#"{"old": "Alt"}"#)]);
    /// let (sender, reports) = std::sync::mpsc::channel();
    /// let i18n = ServerI18n::builder("en").source(files).on_report(move |report| _ = sender.send(report.clone()));
    /// assert_eq!(i18n.build()?.get_translator_blocking("de").t("new"), "New");
    ///
    /// let report = reports.try_recv()?;
    /// assert_eq!(report.key(), Some("new"));
    /// assert_eq!(report.locale().unwrap(), "de");
    /// assert_eq!(report.fallback_locale().unwrap(), "en");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn fallback_locale(&self) -> Option<&Locale> {
        self.fallback_locale.as_ref()
    }

    /// The key that it concerns.
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    /// The [tenant](crate::Builder::tenants) whose own text or source it concerns.
    ///
    /// ```
    /// let builder = server_sdk::ServerI18n::builder("en").on_report(|report| match report.tenant() {
    ///     Some(tenant) => println!("for the administrators of {tenant:?}: {report}"),
    ///     None => eprintln!("for us: {report}"),
    /// });
    /// ```
    pub fn tenant(&self) -> Option<&str> {
        self.tenant.as_deref()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tenant.iter().try_for_each(|tenant| write!(f, "tenant {tenant:?}: "))?;
        OneLine(&self.message).fmt(f)
    }
}

/// Prints text with its control characters escaped, so that it cannot forge a line of a log.
pub(crate) struct OneLine<'a>(pub(crate) &'a str);

impl fmt::Display for OneLine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0
            .chars()
            .try_for_each(|next| if next.is_control() { next.escape_default().fmt(f) } else { next.fmt(f) })
    }
}

pub(crate) type ReportHook = dyn Fn(&Report) + Send + Sync;

pub(crate) struct Reporter {
    common: Arc<Common>,
    tenant: Option<Arc<str>>,
}

struct Common {
    hook: Option<Box<ReportHook>>,
    faults: Seen,
    /// Apart from the faults, which one half-translated locale would otherwise crowd out.
    fallbacks: Seen,
    /// Apart too, so that no tenant can silence the app's own reports.
    of_tenants: LazyLock<Seen>,
}

impl Reporter {
    pub(crate) fn new(hook: Option<Box<ReportHook>>) -> Self {
        let common = Common {
            hook,
            faults: Seen::new(),
            fallbacks: Seen::new(),
            of_tenants: LazyLock::new(Seen::new),
        };
        Self { common: Arc::new(common), tenant: None }
    }

    /// One that names this tenant in each report.
    pub(crate) fn of_tenant(&self, name: &str) -> Self {
        Self { common: Arc::clone(&self.common), tenant: Some(name.into()) }
    }

    pub(crate) fn tenant(&self) -> Option<&Arc<str>> {
        self.tenant.as_ref()
    }

    pub(crate) fn send(&self, report: &Report) {
        let report = &Report { tenant: self.tenant.clone(), ..report.clone() };
        match report.kind {
            // Translation services export every untranslated message as an empty one.
            ReportKind::EmptyMessage => tracing::debug!("{report}"),
            // Text is usually released before its translations are.
            ReportKind::Fallback => tracing::info!("{report}"),
            ReportKind::LoadFailed => tracing::error!("{report}"),
            _ => tracing::warn!("{report}"),
        }
        if let Some(hook) = &self.common.hook {
            _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| hook(report)));
        }
    }

    /// Sends a report the first time that `identity` comes up.
    pub(crate) fn once(&self, identity: impl Hash, report: impl FnOnce() -> Report) {
        if self.is_new(identity) {
            self.send(&report());
        }
    }

    /// Whether this is the first time that the fault `identity` comes up.
    pub(crate) fn is_new(&self, identity: impl Hash) -> bool {
        match &self.tenant {
            Some(tenant) => self.common.of_tenants.insert((tenant, identity)),
            None => self.common.faults.insert(identity),
        }
    }

    /// Reports, the first time, that a reader of `wanted` got `key` in `shown`.
    pub(crate) fn fallback(&self, key: &str, wanted: &Locale, shown: &Locale) {
        let key = &key[..key.floor_char_boundary(512)];
        if self.common.fallbacks.insert((key, wanted, shown)) {
            let message = format!("{key:?} is shown in {shown} to readers of {wanted}");
            let report = Report::new(ReportKind::Fallback, Some(wanted), Some(key), message);
            self.send(&Report { fallback_locale: Some(shown.clone()), ..report });
        }
    }
}

/// The hashes of what has been reported: a set of fixed size that takes no lock.
struct Seen {
    slots: Box<[AtomicU64]>,
    hasher: foldhash::quality::RandomState,
}

impl Seen {
    fn new() -> Self {
        Self { slots: (0..REMEMBERED).map(|_| AtomicU64::new(0)).collect(), hasher: Default::default() }
    }

    /// Whether `identity` is new, and there was room for it.
    fn insert(&self, identity: impl Hash) -> bool {
        let hash = self.hasher.hash_one(identity) | 1;
        for probe in 0..PROBES {
            let slot = &self.slots[((hash >> 1) as usize).wrapping_add(probe) % REMEMBERED];
            match slot.load(Relaxed) {
                0 if slot.compare_exchange(0, hash, Relaxed, Relaxed).is_ok() => return true,
                _ if slot.load(Relaxed) == hash => return false,
                _ => {}
            }
        }
        false
    }
}
