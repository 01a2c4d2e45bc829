//! What the cache tells the app: its state, its failures and its changes.

use std::collections::HashSet;
use std::fmt;
use std::time::Duration;

use server_sdk_catalog::{DiagnosticKind, Lines};

use super::cached_file::CachedFile;
use super::cached_source::CachedSource;
use super::state::SourceState;
use crate::locale::Locale;
use crate::runtime;
use crate::source::SourceError;

/// The state of an instance's translations, for a readiness check.
///
/// [`ServerI18n::status`](crate::ServerI18n::status) takes it at one moment, without asking any source.
///
/// ```
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// i18n.preload().await?;
///
/// let status = i18n.status();
/// assert!(status.is_ready() && status.errors().is_empty());
/// # Ok(()) }
/// ```
#[derive(Clone, Debug, Default)]
pub struct Status {
    catalogs: Vec<CatalogStatus>,
    errors: Vec<SourceError>,
    lacks_listing: bool,
}

impl Status {
    /// Whether every source has been listed and every catalog asked for so far has text, however old.
    pub fn is_ready(&self) -> bool {
        !self.lacks_listing && self.catalogs.iter().all(|catalog| catalog.age.is_some())
    }

    /// Each file that has been asked for, by source and locale.
    pub fn catalogs(&self) -> &[CatalogStatus] {
        &self.catalogs
    }

    /// Why each listing and file whose last load failed did so.
    pub fn errors(&self) -> &[SourceError] {
        &self.errors
    }

    pub(super) fn add(&mut self, source: &CachedSource, matters: &dyn Fn(&Locale) -> bool) {
        let (state, now) = (source.state(), runtime::wall_clock());
        self.lacks_listing |= state.listing.copy().is_none();
        self.errors.extend(state.listing.error().cloned());
        self.errors.extend(of_listing(source, &state, DiagnosticKind::Unopened));
        // A CDN sends `{}` for an empty namespace and for a failure. Text in a sibling shows that it is not failing.
        let has_text = |cached: &&CachedFile| cached.freshness.copy().is_some();
        let with_text: HashSet<&Locale> =
            state.files().filter(has_text).map(|cached| &cached.file.locale).collect();
        let is_empty_namespace = |cached: &&CachedFile| {
            cached.came_empty && !has_text(cached) && with_text.contains(&cached.file.locale)
        };
        let used = state.files().filter(|cached| cached.freshness.is_used() && matters(&cached.file.locale));
        for cached in used.filter(|cached| !is_empty_namespace(cached)) {
            let (copy, error) = (cached.freshness.copy(), cached.freshness.error());
            self.errors.extend(error.cloned());
            self.catalogs.push(CatalogStatus {
                locale: cached.file.locale.clone(),
                namespace: cached.file.namespace.clone(),
                source: source.name.clone(),
                is_from_snapshot: cached.is_from_snapshot(),
                age: copy.map(|copy| now.duration_since(copy.confirmed).unwrap_or_default()),
                last_error: error.or(state.listing.error()).cloned(),
            });
        }
    }

    /// Counts it as an error that a file of `source` is in a format or a dialect that is not read.
    pub(super) fn add_foreign(&mut self, source: &CachedSource) {
        let state = source.state();
        self.errors.extend(of_listing(source, &state, DiagnosticKind::Foreign));
        self.errors.extend(state.files().filter_map(|cached| cached.freshness.copy()?.foreign.clone()));
    }

    pub(super) fn into_result(self) -> Result<(), LoadError> {
        if self.errors.is_empty() { Ok(()) } else { Err(LoadError(self.errors)) }
    }
}

/// The faults of one kind that the listing of `source` names.
fn of_listing(source: &CachedSource, state: &SourceState, kind: DiagnosticKind) -> Vec<SourceError> {
    let all = state.listing.copy().into_iter().flat_map(|listing| &listing.diagnostics);
    let place = |path| format!("{}/{path}", source.name);
    all.filter(|(_, found)| found.kind == kind)
        .map(|(path, found)| SourceError::new(found.describe(&place(path), &Lines::new(""))))
        .collect()
}

/// The state of one catalog file.
///
/// ```
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let i18n = server_sdk::create_server_i18n(server_sdk::embed!("examples/locales"), "en")?;
/// i18n.get_translator("en").await;
///
/// // German has not been needed, so it has not been loaded.
/// let loaded: Vec<String> = i18n.status().catalogs().iter().map(|file| file.locale().to_string()).collect();
/// assert_eq!(loaded, ["en"]);
/// # Ok(()) }
/// ```
#[derive(Clone, Debug)]
pub struct CatalogStatus {
    locale: Locale,
    namespace: Option<String>,
    source: String,
    is_from_snapshot: bool,
    age: Option<Duration>,
    last_error: Option<SourceError>,
}

impl CatalogStatus {
    /// Its locale.
    pub fn locale(&self) -> &Locale {
        &self.locale
    }

    /// Its namespace.
    pub fn namespace(&self) -> Option<&str> {
        self.namespace.as_deref()
    }

    /// The name of its source.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// Whether the text is from a snapshot that the source has not confirmed yet.
    pub fn is_from_snapshot(&self) -> bool {
        self.is_from_snapshot
    }

    /// The time since the source last confirmed the text. `None` if there is no text.
    pub fn age(&self) -> Option<Duration> {
        self.age
    }

    /// Why the last attempt to load it or to list its source failed, if it did.
    pub fn last_error(&self) -> Option<&SourceError> {
        self.last_error.as_ref()
    }
}

/// Everything that a `preload` or a `refresh` could not load. What did load is in use.
///
/// ```
/// use server_sdk::source::Embedded;
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let files = Embedded::new(&[("en.json", br#"{"hello": "Hello"}"#), ("de.json", br#"{"hello": "#)]);
/// let error = server_sdk::create_server_i18n(files, "en")?.preload().await.unwrap_err();
/// assert!(error.errors()[0].to_string().contains("de.json:1:"));
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct LoadError(Vec<SourceError>);

impl LoadError {
    pub(crate) fn of(error: SourceError) -> Self {
        Self(vec![error])
    }

    /// Each failure.
    pub fn errors(&self) -> &[SourceError] {
        &self.0
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("cannot load translations:")?;
        self.0.iter().try_for_each(|error| write!(f, "\n  {error}"))
    }
}

/// The same as `Display`, since `main` prints the errors that it returns this way.
impl fmt::Debug for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for LoadError {}
