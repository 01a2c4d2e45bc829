//! One file that a source lists.

use std::sync::Arc;

use server_sdk_catalog::key::required_namespace;
use server_sdk_catalog::{Conventions, FileFormat, Parsed};

use crate::locale::Locale;

/// One catalog file of a source.
///
/// ```
/// use server_sdk::source::File;
///
/// // Its keys start with `mail.`, and it is read again only when the revision changes.
/// let file = File::new("de".parse()?, "de/mail.json").with_namespace("mail").with_revision("17");
/// assert_eq!(file.namespace(), Some("mail"));
/// # Ok::<(), server_sdk::InvalidLocale>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    pub(crate) locale: Locale,
    pub(crate) path: String,
    pub(crate) namespace: Option<String>,
    pub(crate) revision: Option<String>,
    /// Whether the revision covers other files too, so that a new one need not mean new text.
    pub(crate) shares_revision: bool,
    /// The folder of an immutable copy on a CDN.
    pub(crate) version: Option<String>,
    /// Whether a manifest says that the file has no messages.
    pub(crate) is_empty: bool,
    pub(crate) assurance: Assurance,
    /// What its whole folder shows. A file of another source goes by its counterpart in the default locale.
    pub(crate) conventions: Option<Arc<Conventions>>,
    /// What a key may start with, though it need not.
    pub(crate) optional_namespace: Option<String>,
    /// Whether it is a PO file that is read only for its `msgid`s.
    pub(crate) is_source_text: bool,
    /// The whole file as it was listed, if it holds several locales.
    pub(crate) parsed: Option<Arc<Parsed>>,
}

/// How far the bytes that are read can be trusted to be those of the revision that was listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(any(feature = "cdn", feature = "cdn-ring")), expect(dead_code))]
pub(crate) enum Assurance {
    /// Both come from one place, or the address holds one version for good.
    Certain,
    /// The listing gives their SHA-256.
    Digest([u8; 32]),
    /// An edge cache may serve older bytes, and nothing would show it.
    Unknown,
}

impl File {
    /// A file with the messages of `locale`. The path identifies it within its source, and its extension gives
    /// the format: JSON, unless it is `.yml`, `.yaml`, `.toml`, `.arb`, `.po` or `.ftl`.
    pub fn new(locale: Locale, path: impl Into<String>) -> Self {
        Self {
            locale,
            path: path.into(),
            namespace: None,
            revision: None,
            shares_revision: false,
            version: None,
            is_empty: false,
            assurance: Assurance::Certain,
            conventions: None,
            optional_namespace: None,
            is_source_text: false,
            parsed: None,
        }
    }

    /// Puts `namespace` before each of its keys. It then loads only when that namespace is needed.
    #[must_use]
    pub fn with_namespace(self, namespace: impl Into<String>) -> Self {
        Self { namespace: Some(namespace.into()), ..self }
    }

    /// Any text that changes when the file does. Without one, the file is read again each time it is listed.
    #[must_use]
    pub fn with_revision(self, revision: impl Into<String>) -> Self {
        Self { revision: Some(revision.into()), ..self }
    }

    /// The locale of its messages.
    pub fn locale(&self) -> &Locale {
        &self.locale
    }

    /// Its path within the source.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Its namespace.
    pub fn namespace(&self) -> Option<&str> {
        self.namespace.as_deref()
    }

    /// The namespace that a key must start with to be in this file.
    pub(crate) fn key_namespace(&self) -> Option<&str> {
        required_namespace(self.namespace())
    }

    /// Whether these are the bytes that the listing describes, if it does.
    #[cfg(any(feature = "cdn", feature = "cdn-ring"))]
    pub(super) fn matches(&self, bytes: &[u8]) -> Option<bool> {
        let Assurance::Digest(listed) = self.assurance else { return None };
        Some(listed == *<sha2::Sha256 as sha2::Digest>::digest(bytes))
    }

    /// What `bytes` parse to, if the listing has done that already.
    pub(crate) fn parsed_from(&self, bytes: &[u8]) -> Option<&Parsed> {
        self.parsed.as_deref().filter(|parsed| std::ptr::eq(parsed.bytes(), bytes) || parsed.bytes() == bytes)
    }

    pub(crate) fn format(&self) -> FileFormat {
        FileFormat::of(&self.path).unwrap_or(FileFormat::Json)
    }
}
