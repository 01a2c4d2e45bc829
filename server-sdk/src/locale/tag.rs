//! A language tag in canonical form.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use http::HeaderValue;
use icu_locale::{LanguageIdentifier, LocaleDirectionality};
use server_sdk_catalog::tag::{self, Lineage, MAX_LENGTH};

/// A language, with its script and region where they matter. Cheap to clone.
///
/// Parsing takes the spellings found in headers and file names. Printing gives canonical BCP 47.
///
/// ```
/// use server_sdk::Locale;
///
/// assert_eq!("pt_br".parse::<Locale>()?, "pt-BR");
/// assert_eq!("iw".parse::<Locale>()?, "he");
/// assert_eq!("sr_RS@latin".parse::<Locale>()?, "sr-Latn-RS");
/// # Ok::<(), server_sdk::InvalidLocale>(())
/// ```
#[derive(Clone)]
pub struct Locale(Arc<Inner>);

struct Inner {
    tag: Box<str>,
    id: LanguageIdentifier,
    header: HeaderValue,
    lineage: Lineage,
}

impl Locale {
    fn new(id: LanguageIdentifier) -> Self {
        let tag: Box<str> = id.to_string().into();
        let header = HeaderValue::from_str(&tag).unwrap_or(HeaderValue::from_static("und"));
        Self(Arc::new(Inner { lineage: Lineage::of(&id), tag, id, header }))
    }

    pub(crate) fn english() -> Self {
        Self::new(icu_locale::langid!("en"))
    }

    pub(crate) fn pseudo() -> Self {
        Self::new(icu_locale::langid!("en-XA"))
    }

    /// The canonical tag, such as `zh-Hant`.
    pub fn as_str(&self) -> &str {
        &self.0.tag
    }

    /// The language alone, such as `zh`.
    pub fn language(&self) -> &str {
        self.0.id.language.as_str()
    }

    /// The direction of its text, for HTML's `dir` attribute.
    pub fn direction(&self) -> Direction {
        if LocaleDirectionality::new_extended().is_right_to_left(self.id()) {
            Direction::RightToLeft
        } else {
            Direction::LeftToRight
        }
    }

    pub(crate) fn id(&self) -> &LanguageIdentifier {
        &self.0.id
    }

    pub(crate) fn header_value(&self) -> &HeaderValue {
        &self.0.header
    }

    pub(super) fn lineage(&self) -> &Lineage {
        &self.0.lineage
    }

    /// Its language, script and region, if it names a region.
    pub(crate) fn regional(&self) -> Option<Self> {
        let LanguageIdentifier { language, script, region, variants } = self.id();
        region.map(|_| {
            if variants.is_empty() { self.clone() } else { Self::new((*language, *script, *region).into()) }
        })
    }

    pub(crate) fn is_pseudo(&self) -> bool {
        self.as_str() == "en-XA"
    }

    /// The locale that a path's segment is likely named for.
    pub(crate) fn likely(name: &str) -> Option<Self> {
        tag::likely(name).map(Self::new)
    }
}

impl FromStr for Locale {
    type Err = InvalidLocale;

    fn from_str(text: &str) -> Result<Self, InvalidLocale> {
        tag::parse(text).map(Self::new).ok_or_else(|| InvalidLocale(text.chars().take(MAX_LENGTH).collect()))
    }
}

impl TryFrom<&unic_langid::LanguageIdentifier> for Locale {
    type Error = InvalidLocale;

    fn try_from(id: &unic_langid::LanguageIdentifier) -> Result<Self, InvalidLocale> {
        id.to_string().parse()
    }
}

impl TryFrom<unic_langid::LanguageIdentifier> for Locale {
    type Error = InvalidLocale;

    fn try_from(id: unic_langid::LanguageIdentifier) -> Result<Self, InvalidLocale> {
        Self::try_from(&id)
    }
}

impl From<&Locale> for unic_langid::LanguageIdentifier {
    fn from(locale: &Locale) -> Self {
        locale.as_str().parse().unwrap_or_default()
    }
}

impl From<Locale> for unic_langid::LanguageIdentifier {
    fn from(locale: Locale) -> Self {
        Self::from(&locale)
    }
}

impl AsRef<str> for Locale {
    fn as_ref(&self) -> &str {
        self.as_str()
    }
}

impl fmt::Display for Locale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Locale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

impl PartialEq for Locale {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.id == other.0.id
    }
}

impl Eq for Locale {}

impl PartialEq<str> for Locale {
    fn eq(&self, other: &str) -> bool {
        self.as_str() == other
    }
}

impl PartialEq<&str> for Locale {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl PartialOrd for Locale {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Locale {
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_str().cmp(other.as_str())
    }
}

impl Hash for Locale {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
}

impl serde::Serialize for Locale {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl<'de> serde::Deserialize<'de> for Locale {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

impl schemars::JsonSchema for Locale {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "Locale".into()
    }

    fn inline_schema() -> bool {
        true
    }

    fn json_schema(generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
        String::json_schema(generator)
    }
}

/// Text that is not a language tag.
///
/// ```
/// let error = "not a tag".parse::<server_sdk::Locale>().unwrap_err();
/// assert!(error.to_string().contains("not a tag"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a language tag such as \"en\" or \"pt-BR\"")]
pub struct InvalidLocale(String);

/// The direction of a locale's text. It prints as `ltr` or `rtl`.
///
/// ```
/// let arabic: server_sdk::Locale = "ar".parse()?;
/// assert_eq!(format!(r#"<html dir="{}">"#, arabic.direction()), r#"<html dir="rtl">"#);
/// # Ok::<(), server_sdk::InvalidLocale>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, schemars::JsonSchema)]
#[non_exhaustive]
pub enum Direction {
    /// As in English.
    #[serde(rename = "ltr")]
    LeftToRight,
    /// As in Arabic and Hebrew.
    #[serde(rename = "rtl")]
    RightToLeft,
}

impl fmt::Display for Direction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::RightToLeft { "rtl" } else { "ltr" })
    }
}
