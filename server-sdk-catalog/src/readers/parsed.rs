//! A file that holds several locales, parsed once for all of them.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::flatten;
use super::translations::Translations;
use crate::tree::Tree;
use crate::{Diagnostic, Document, Reading, Unreadable};

/// One version of a file that holds several locales. It is equal only to itself.
pub struct Parsed {
    text: Arc<String>,
    /// The file's bytes, unless they are those of the text.
    encoded: Option<Vec<u8>>,
    body: Result<Body, Diagnostic>,
    digest: OnceLock<[u8; 32]>,
}

pub(crate) enum Body {
    /// The locales are under each key.
    Translations(Translations),
    /// The locales are the outermost keys.
    Roots(Tree<'static>),
}

impl Parsed {
    pub(crate) fn new(bytes: &[u8], text: String, body: Result<Body, Diagnostic>) -> Self {
        let encoded = (bytes != text.as_bytes()).then(|| bytes.to_vec());
        Self { text: Arc::new(text), encoded, body, digest: OnceLock::new() }
    }

    /// What it was parsed from.
    pub fn bytes(&self) -> &[u8] {
        self.encoded.as_deref().unwrap_or(self.text.as_bytes())
    }

    /// The digest of its bytes. Only the first call runs `hash`.
    pub fn digest(&self, hash: impl FnOnce(&[u8]) -> [u8; 32]) -> [u8; 32] {
        *self.digest.get_or_init(|| hash(self.bytes()))
    }

    /// What [`Document::read`] makes of its bytes.
    ///
    /// # Errors
    /// As `Document::read`.
    pub fn document(&self, reading: &Reading<'_>) -> Result<Document, Unreadable> {
        let read = match &self.body {
            Ok(Body::Translations(translations)) => Ok(translations.document(reading)),
            Ok(Body::Roots(root)) => flatten::document(root, &self.text, reading),
            Err(diagnostic) => Err(diagnostic.clone()),
        };
        Document::finish(read, Arc::clone(&self.text), reading.format)
    }
}

impl PartialEq for Parsed {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Parsed {}

impl fmt::Debug for Parsed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parsed").field("length", &self.bytes().len()).finish_non_exhaustive()
    }
}
