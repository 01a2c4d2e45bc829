//! What the cache asks of a source.

use std::collections::HashMap;
use std::time::Duration;

use server_sdk_catalog::{Locales, tag};

use super::File;
use crate::locale::Locale;

/// What [`Source::list`](super::Source::list) is told.
#[derive(Clone, Debug)]
pub struct ListRequest {
    /// By the name in lower case.
    pub(crate) aliases: HashMap<String, Locale>,
    pub(crate) default_locale: Locale,
    pub(crate) bounds: Bounds,
}

/// What a source may cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    /// The bytes of one file.
    pub(crate) size: usize,
    /// How long a server can have its client stay away, by `Retry-After`.
    #[cfg_attr(not(any(feature = "cdn", feature = "cdn-ring")), expect(dead_code))]
    pub(crate) longest_pause: Duration,
}

impl Default for ListRequest {
    fn default() -> Self {
        Self {
            aliases: HashMap::new(),
            default_locale: Locale::english(),
            bounds: Bounds { size: 32 << 20, longest_pause: Duration::from_secs(300) },
        }
    }
}

impl ListRequest {
    /// The locale that a name stands for, by the app's aliases or as a language tag.
    pub fn locale_of(&self, name: &str) -> Option<Locale> {
        self.alias(name).or_else(|| name.parse().ok().filter(|_| !tag::has_extension(name)))
    }

    fn alias(&self, name: &str) -> Option<Locale> {
        self.aliases.get(&name.to_ascii_lowercase()).cloned()
    }

    /// The request for a whole file of the listing, under the same limit.
    pub fn read(&self, file: &File) -> ReadRequest {
        ReadRequest { file: file.clone(), etag: None, expects_change: false, bounds: self.bounds }
    }
}

impl Locales for ListRequest {
    fn aliased(&self, name: &str) -> Option<String> {
        self.alias(name).map(|locale| locale.to_string())
    }
}

/// What [`Source::read`](super::Source::read) is told.
#[derive(Clone, Debug)]
pub struct ReadRequest {
    file: File,
    pub(crate) etag: Option<String>,
    /// Whether the listing calls the file newer than the copy in the cache.
    pub(crate) expects_change: bool,
    pub(super) bounds: Bounds,
}

impl ReadRequest {
    /// The file, as the source listed it.
    pub fn file(&self) -> &File {
        &self.file
    }

    /// The tag that the source gave the copy in the cache.
    pub fn etag(&self) -> Option<&str> {
        self.etag.as_deref()
    }

    /// The most bytes that will be accepted. A source can stop reading there.
    pub fn size_limit(&self) -> usize {
        self.bounds.size
    }
}
