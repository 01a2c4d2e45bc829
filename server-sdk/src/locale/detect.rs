//! The places in a request that can name a locale.

use std::fmt;
use std::sync::Arc;

use http::header::{ACCEPT_LANGUAGE, COOKIE};
use http::request::Parts;
use http::{HeaderMap, HeaderName, HeaderValue};

use server_sdk_catalog::tag::MAX_LENGTH;

use super::{Locale, Offer};

/// A place to look for the locale before `Accept-Language`.
///
/// ```
/// use server_sdk::{Detect, ServerI18n};
///
/// let i18n = ServerI18n::builder("en")
///     .detect(Detect::path_prefix())
///     .detect(Detect::query("lang"))
///     .detect(Detect::cookie("locale"))
///     .build()?;
/// # Ok::<(), server_sdk::ConfigError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Detect(Carrier);

#[derive(Clone, Debug)]
enum Carrier {
    PathPrefix(Option<Pages>),
    Query(String),
    Cookie(String),
    Header(HeaderName),
    Custom(Custom, Vec<HeaderName>),
}

#[derive(Clone)]
struct Custom(Arc<FindLocale>);

type FindLocale = dyn Fn(&Parts) -> Option<String> + Send + Sync;

impl fmt::Debug for Custom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("function")
    }
}

/// Tells which paths are redirected to a locale.
#[derive(Clone)]
struct Pages(Arc<IsPage>);

type IsPage = dyn Fn(&str) -> bool + Send + Sync;

impl fmt::Debug for Pages {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("function")
    }
}

impl Detect {
    /// The first segment of the path, if it is a locale on offer. It is removed before routing.
    pub fn path_prefix() -> Self {
        Self(Carrier::PathPrefix(None))
    }

    /// As [`path_prefix`](Self::path_prefix), and the adapters' `localize` redirects a page that has no prefix to the
    /// reader's locale: `/posts?page=2` to `/de/posts?page=2`, with a 307 and `Vary`.
    ///
    /// A page is a `GET` or `HEAD` whose `Accept` names `text/html`, as a browser's does and no tRPC client's, and
    /// whose path, as it was sent, passes `is_page`. [`LocaleLayer`](crate::LocaleLayer) does not redirect.
    ///
    /// ```
    /// use server_sdk::{Detect, ServerI18n};
    ///
    /// let is_page = |path: &str| path != "/metrics" && !path.starts_with("/assets/");
    /// let i18n = ServerI18n::builder("en")
    ///     .detect(Detect::path_prefix_or_redirect(is_page))
    ///     .detect(Detect::cookie("locale"))
    ///     .build()?;
    /// # Ok::<(), server_sdk::ConfigError>(())
    /// ```
    pub fn path_prefix_or_redirect(is_page: impl Fn(&str) -> bool + Send + Sync + 'static) -> Self {
        Self(Carrier::PathPrefix(Some(Pages(Arc::new(is_page)))))
    }

    /// A parameter of the query string.
    pub fn query(name: impl Into<String>) -> Self {
        Self(Carrier::Query(name.into()))
    }

    /// A cookie.
    pub fn cookie(name: impl Into<String>) -> Self {
        Self(Carrier::Cookie(name.into()))
    }

    /// A header that holds one language tag.
    pub fn header(name: HeaderName) -> Self {
        Self(Carrier::Header(name))
    }

    /// Your own function. `reads` lists the headers that it looks at, which go into `Vary`.
    pub fn custom(
        reads: impl IntoIterator<Item = HeaderName>,
        find: impl Fn(&Parts) -> Option<String> + Send + Sync + 'static,
    ) -> Self {
        Self(Carrier::Custom(Custom(Arc::new(find)), reads.into_iter().collect()))
    }
}

/// An app's places, in its order.
#[derive(Debug)]
pub(crate) struct Detector {
    places: Vec<Carrier>,
    vary: HeaderValue,
}

impl Detector {
    pub(crate) fn new(places: Vec<Detect>) -> Self {
        let places: Vec<Carrier> = places.into_iter().map(|detect| detect.0).collect();
        let mut names = vec![ACCEPT_LANGUAGE];
        for place in &places {
            match place {
                Carrier::PathPrefix(_) | Carrier::Query(_) => {}
                Carrier::Cookie(_) => names.push(COOKIE),
                Carrier::Header(name) => names.push(name.clone()),
                Carrier::Custom(_, reads) => names.extend_from_slice(reads),
            }
        }
        names.sort_by(|a, b| a.as_str().cmp(b.as_str()));
        names.dedup();
        let vary = HeaderValue::try_from(names.join(", ")).unwrap_or(HeaderValue::from_static("*"));
        Self { places, vary }
    }

    /// Every header that detection may read.
    pub(crate) fn vary(&self) -> &HeaderValue {
        &self.vary
    }

    pub(crate) fn reads_path(&self) -> bool {
        self.places.iter().any(|place| matches!(place, Carrier::PathPrefix(_)))
    }

    /// Whether detection, or the redirect of a page, can look at the header of this lowercase name.
    pub(crate) fn reads_header(&self, name: &str) -> bool {
        let reads = |place: &Carrier| match place {
            Carrier::PathPrefix(pages) => pages.is_some() && name == "accept",
            Carrier::Query(_) => false,
            Carrier::Cookie(_) => name == COOKIE,
            Carrier::Header(own) => name == own,
            Carrier::Custom(..) => true,
        };
        name == ACCEPT_LANGUAGE.as_str() || self.places.iter().any(reads)
    }

    /// Whether this parameter of a query string names the locale.
    pub(crate) fn reads_parameter(&self, name: &str) -> bool {
        self.places.iter().any(|place| matches!(place, Carrier::Query(own) if own == name))
    }

    pub(crate) fn redirected_pages(&self) -> Option<&IsPage> {
        self.places.iter().find_map(|place| match place {
            Carrier::PathPrefix(pages) => pages.as_ref().map(|pages| &*pages.0),
            _ => None,
        })
    }

    pub(crate) fn preferences(&self, request: &Parts) -> Preferences {
        let named = self.places.iter().filter_map(|place| match place {
            Carrier::PathPrefix(_) => {
                request.uri.path().split('/').nth(1).map(|tag| Preference::Exactly(tag.into()))
            }
            Carrier::Query(name) => form_urlencoded::parse(request.uri.query()?.as_bytes())
                .find_map(|(found, value)| (found == *name).then(|| Preference::Like(value.into()))),
            Carrier::Cookie(name) => cookie(&request.headers, name).map(Preference::Like),
            Carrier::Header(name) => {
                request.headers.get(name)?.to_str().ok().map(|tag| Preference::Like(tag.into()))
            }
            Carrier::Custom(find, _) => find.0(request).map(Preference::Like),
        });
        // Each call of a batch or a socket has a copy, so what is too long to be a tag is not kept.
        let named =
            named.filter(|(Preference::Exactly(tag) | Preference::Like(tag))| tag.len() <= MAX_LENGTH);
        Preferences { named: named.collect(), accepted: accept_language(&request.headers) }
    }
}

pub(crate) fn cookie(headers: &HeaderMap, name: &str) -> Option<String> {
    headers.get_all(COOKIE).iter().find_map(|line| {
        let line = String::from_utf8_lossy(line.as_bytes());
        let found =
            cookie::Cookie::split_parse_encoded(line).flatten().find(|cookie| cookie.name() == name)?;
        Some(found.value_trimmed().to_owned())
    })
}

fn accept_language(headers: &HeaderMap) -> Option<HeaderValue> {
    let mut lines = headers.get_all(ACCEPT_LANGUAGE).iter().peekable();
    let first = lines.next()?;
    if lines.peek().is_none() {
        return Some(first.clone());
    }
    let all: Vec<&[u8]> = [first].into_iter().chain(lines).map(HeaderValue::as_bytes).collect();
    HeaderValue::from_bytes(&all.join(&b',')).ok()
}

/// What a request asks for, kept until the locales on offer are known.
#[derive(Clone, Debug, Default)]
pub(crate) struct Preferences {
    named: Vec<Preference>,
    accepted: Option<HeaderValue>,
}

#[derive(Clone, Debug)]
enum Preference {
    Exactly(String),
    Like(String),
}

impl Preferences {
    /// Puts `tag` before everything that the request said.
    pub(crate) fn prefer(&mut self, tag: &str) {
        if tag.len() <= MAX_LENGTH {
            self.named.insert(0, Preference::Like(tag.to_owned()));
        }
    }

    pub(crate) fn choose(&self, offer: &Offer) -> usize {
        let named = self.named.iter().find_map(|preference| preference.among(offer));
        named.or_else(|| Some(offer.negotiate(self.accepted.as_ref()?.as_bytes()))).unwrap_or(0)
    }

    /// The tag that [`choose`](Self::choose) follows, if it names a region.
    pub(crate) fn asked(&self, offer: &Offer) -> Option<Locale> {
        match self.named.iter().find(|preference| preference.among(offer).is_some()) {
            Some(Preference::Exactly(tag) | Preference::Like(tag)) => tag.parse::<Locale>().ok()?.regional(),
            None => offer.regional(self.accepted.as_ref()?.as_bytes()),
        }
    }
}

impl Preference {
    fn among(&self, offer: &Offer) -> Option<usize> {
        match self {
            Self::Exactly(tag) => offer.exact(tag),
            Self::Like(tag) => offer.best(tag),
        }
    }
}
